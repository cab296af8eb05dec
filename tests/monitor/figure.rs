//! The segments and words of Figure 2 in Bonakdarpour, Momtaz, Ničković and Saraç (RV 2024).

use skewmon::{Options, Time};
use skewmon_compiler::explain;
use skewmon_compiler::runner::Runner;
use skewmon_runtime::Segmentation;

use crate::support::{flags, spec};

const SPEC: &str = "agent a { p: bool } agent b { p: bool } property meet = eventually (a.p and b.p);";

fn figure() -> ([skewmon_runtime::Table; 2], Options) {
    let mut options = Options::default();
    (options.skew, options.end) =
        (Some(std::time::Duration::from_secs(2)), Some(Time::from_nanos(8_000_000_000)));
    let pulse = |rise, fall| flags(&[(0, [false]), (rise, [true]), (fall, [false])]);
    ([pulse(2, 5), pulse(3, 6)], options)
}

#[test]
fn segments_and_words_are_the_papers() {
    let (spec, ([a, b], options)) = (spec(SPEC), figure());
    let (runner, tables) = (Runner::new(&spec, &spec.properties[0]), [&a, &b]);
    let input = runner.input(&tables, &[], &options).unwrap();
    let Segmentation { segments, words } = Segmentation::new(&runner.plan.property, &input, 10).unwrap();

    let segments: Vec<_> =
        segments.iter().map(|segment| format!("{}..{}", segment.start, segment.end)).collect();
    assert_eq!(segments, ["0..1", "1..3", "3..4", "4..5", "5..7", "7..8"]);
    let row = |step: usize| words[step].iter().map(ToString::to_string).collect::<Vec<_>>();
    assert_eq!(row(0), ["{0, 01}", "{0, 01, 1}", "{01, 010, 1, 10}", "{0, 1, 10}", "{0, 10}", "{0}"]);
    assert_eq!(row(1), ["{0}", "{0, 01}", "{0, 01, 1}", "{01, 010, 1, 10}", "{0, 1, 10}", "{0, 10}"]);
    // The paper's examples of the asynchronous product and of `eventually` use the sets of [3, 4).
    assert_eq!(row(2)[2], "{0, 01, 010, 1, 10}");
    assert_eq!(row(3)[4], "{0, 10}");
}

#[test]
fn explain_prints_the_plan_and_the_figure() {
    let (spec, ([a, b], options)) = (spec(SPEC), figure());
    let runner = skewmon_compiler::runner::Runner::new(&spec, &spec.properties[0]);
    let plan = explain::plan(&spec, &spec.properties[0], &runner.plan, &options, "the test");
    let segments = explain::segments(&runner, &[&a, &b], &[], &options, "the test").unwrap();
    insta::assert_snapshot!(plan + &segments);
}

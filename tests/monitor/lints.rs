//! Holds what the lints claim to the reference.

use skewmon_compiler::analyse::analyse;
use skewmon_testkit::{Case, Shape};

use crate::support::cases;

/// The one value that a lint says the whole property has.
fn claimed(case: &Case) -> Option<bool> {
    let text = case.spec();
    let formula = text.rsplit_once("property f = ").unwrap().1.trim_end_matches([';', '\n']);
    let is_whole = |part: &str| formula == part || formula == format!("({part})");
    let diagnostics = analyse(&text).diagnostics;
    let mut of_whole = diagnostics.iter().filter(|found| is_whole(&text[found.labels[0].span.range()]));
    of_whole.find_map(|found| {
        let says = |words: [&str; 2]| words.iter().any(|words| found.message.contains(words));
        let (holds, fails) =
            (says(["can never fail,", "is always true"]), says(["can never hold,", "is always false"]));
        (holds || fails).then_some(holds)
    })
}

#[test]
fn what_is_said_never_to_hold_or_never_to_fail_does_not() {
    let shape = Shape { agents: 1..=2, depth: 2, states: true, skew: 0..=0, ..Shape::default() };
    let mut claims = 0;
    for case in cases(1000, shape) {
        let Some(value) = claimed(&case) else { continue };
        assert_eq!(case.as_logged(), value, "{case}");
        claims += 1;
    }
    assert!(claims > 20, "{claims}");
}

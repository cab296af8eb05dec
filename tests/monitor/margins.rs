//! Margins against the reference.

use std::time::Duration;

use skewmon::{Margin, Mode, Options, Time, Verdict};
use skewmon_compiler::runner::Runner;
use skewmon_testkit::{Case, Formula, Prefix, Shape, Window};

use crate::support::{Subject, cases, check, exact, further_shapes, options, seeds};

const HAS_SOLVER: bool = cfg!(feature = "z3");

fn margin(case: &Case, adjust: impl Fn(&mut Options)) -> Margin {
    let mut options = options(case, Mode::Exact);
    options.margin = true;
    adjust(&mut options);
    check(case, &options).margin().unwrap().clone()
}

/// Whether `figure` is not above the greatest value that the robustness `reaches`, and whether it is not below.
fn compare(case: &Case, figure: f64, reaches: impl Fn(&Case) -> bool) -> (bool, bool) {
    let is_reached = figure == f64::NEG_INFINITY || reaches(&case.at_least(figure));
    (is_reached, figure == f64::INFINITY || !reaches(&case.at_least(figure.next_up())))
}

/// Holds each figure to its safe side, and to the truth where it is said to be exact.
fn assert_right(case: &Case, margin: &Margin) {
    assert_eq!(compare(case, margin.as_logged(), Case::as_logged), (true, true), "{case}\n{margin:?}");
    let (is_safe, is_tight) = compare(case, margin.lowest(), |case| exact(case) == Verdict::True);
    assert!(is_safe && (is_tight || !margin.is_lowest_exact()), "lowest of {case}\n{margin:?}");
    let (is_tight, is_safe) = compare(case, margin.highest(), |case| exact(case) != Verdict::False);
    assert!(is_safe && (is_tight || !margin.is_exact()), "highest of {case}\n{margin:?}");
}

fn shapes(plain: Shape) -> impl Iterator<Item = Shape> {
    let plain = Shape { comparisons: 0.8, non_finite: true, ..plain };
    let always = Shape { always: true, depth: 2, ..plain.clone() };
    let clocked =
        [Shape { clocks: true, ..always.clone() }, Shape { clocks: true, states: true, ..plain.clone() }];
    further_shapes(&plain).into_iter().chain([plain, always]).chain(clocked)
}

#[test]
fn as_logged_it_is_the_references() {
    let mut finite = 0;
    for case in
        shapes(Shape { skew: 0..=0, events: 0..=14, ..Shape::default() }).flat_map(|shape| cases(500, shape))
    {
        let margin = margin(&case, |_| ());
        assert_eq!(compare(&case, margin.as_logged(), Case::as_logged), (true, true), "{case}\n{margin:?}");
        assert!(margin.is_exact() && margin.lowest() == margin.highest(), "{case}\n{margin:?}");
        assert_eq!(
            margin.closest_as_logged().is_some(),
            margin.as_logged().is_finite(),
            "{case}\n{margin:?}"
        );
        finite += usize::from(margin.as_logged().is_finite());
    }
    assert!(finite > 800, "{finite}");
}

#[test]
fn all_three_are_exact_unless_the_solver_is_missing() {
    let mut spread = 0;
    for case in shapes(Shape { events: 2..=4, ..Shape::default() }).flat_map(|shape| cases(80, shape)) {
        let margin = margin(&case, |_| ());
        assert_right(&case, &margin);
        assert!(margin.is_exact() || !HAS_SOLVER, "{case}\n{margin:?}");
        spread += usize::from(margin.lowest() < margin.highest());
    }
    assert!(spread > 100, "{spread}");
}

#[test]
fn so_are_those_of_a_state_formula_at_every_instant_or_at_some() {
    let shape =
        Shape { future: false, past: false, comparisons: 0.9, depth: 2, events: 5..=8, ..Shape::untimed() };
    for (case, prefix) in cases(300, shape).zip([Prefix::Always, Prefix::Eventually].into_iter().cycle()) {
        let case = Case { formula: case.formula.clone().prefix(prefix, Window::ALL), ..case };
        let margin = margin(&case, |_| ());
        assert_right(&case, &margin);
        assert!(margin.is_exact(), "{case}\n{margin:?}");
    }
}

#[test]
fn in_approximate_mode_and_without_a_budget_they_are_on_the_safe_side() {
    for case in shapes(Shape { events: 2..=4, ..Shape::default() }).flat_map(|shape| cases(50, shape)) {
        assert_right(&case, &margin(&case, |options| options.mode = Mode::Approximate));
        assert_right(&case, &margin(&case, |options| options.budget = Duration::ZERO));
    }
}

#[test]
fn the_signal_is_the_references_at_each_instant() {
    let shape =
        Shape { skew: 0..=0, events: 2..=8, depth: 2, comparisons: 0.8, units: &[2], ..Shape::default() };
    for case in cases(150, shape) {
        let under = |window: Window| Case {
            formula: Formula::prefix(case.formula.clone(), Prefix::Eventually, window),
            ..case.clone()
        };
        let signal = Subject::from(&under(Window::ALL)).with(Runner::robustness).unwrap();
        for time in case.start..case.end {
            let (value, there) = (
                signal.at(Time::from_nanos(time)).unwrap(),
                under(Window::closed(time - case.start, time - case.start)),
            );
            assert_eq!(compare(&there, value, Case::as_logged), (true, true), "{value} at {time} of {case}");
        }
    }
}

/// Noisy waves, in logs of many chunks. There each figure is held to the verdicts of the property with that much taken off.
#[test]
fn on_long_logs_each_is_where_the_verdict_turns() {
    let formulas = [
        "always (a[0].x + a[1].x + a[2].x > least)",
        "forall i in 0..3: always (1 - abs(a[i].x - sum(j in 0..3: a[j].x) / 3) > least)",
        "eventually (a[0].x * a[1].x - a[0].x > least)",
        "always (-a[0].x > least or eventually[0, 40us] a[1].x > least)",
    ];
    for (seed, formula) in seeds(8).zip(formulas.into_iter().cycle()) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let tables = [(); 3].map(|()| {
            let mut table = skewmon_runtime::Table::new(1, 0);
            for row in 0..5000 {
                let (time, x) = (10_000 * row + rng.i64(0..3000), (row as f64 / 9.0).sin() + rng.f64() / 2.0);
                table.push(Time::from_nanos(time), &[x], &[]).unwrap();
            }
            table
        });
        let subject = |least: f64| {
            let text = format!("agent a[3] {{ x: real }} def least = {least:e}; property f = {formula};");
            Subject::new(&text, tables.to_vec(), Duration::from_micros(25))
        };
        let mut own = subject(0.0);
        own.options.margin = true;
        let margin = own.check().unwrap().margin().unwrap().clone();
        // The comparisons are strict, so they fail at the margin itself.
        let outcomes =
            |figure: f64| [figure.next_down(), figure].map(|least| subject(least).check().unwrap());
        assert_eq!(
            outcomes(margin.as_logged()).map(|outcome| outcome.as_logged()),
            [true, false],
            "{formula}"
        );
        if margin.is_exact() || HAS_SOLVER {
            assert!(margin.is_exact(), "{formula}: {margin:?}");
            assert_eq!(
                outcomes(margin.lowest()).map(|outcome| outcome.verdict() == Verdict::True),
                [true, false],
                "{formula}"
            );
            assert_eq!(
                outcomes(margin.highest()).map(|outcome| outcome.verdict() == Verdict::False),
                [false, true],
                "{formula}"
            );
        }
    }
}

//! The approximate monitor against the reference.

use skewmon::{Mode, Predicates, Verdict};
use skewmon_testkit::{Case, Shape};

use crate::support::{approximate, cases, check, clocked_cases, exact, further_shapes, options};

/// Checks that no verdict is wrong, and returns the percentage of true and false ones decided.
fn share_decided(cases: impl Iterator<Item = Case>, predicates: Predicates) -> usize {
    let (mut conclusive, mut decided) = (0, 0);
    for case in cases {
        let mut options = options(&case, Mode::Approximate);
        options.predicates = predicates;
        let (outcome, expected) = (check(&case, &options), exact(&case));
        assert_eq!(outcome.as_logged(), case.as_logged(), "{case}");
        if outcome.verdict() != Verdict::Unknown {
            assert_eq!(outcome.verdict(), expected, "{case}");
            decided += 1;
        }
        conclusive += usize::from(expected != Verdict::Inconclusive);
    }
    100 * decided / conclusive
}

#[test]
fn bounded_verdicts_are_right_and_mostly_decided() {
    let share = share_decided(cases(3000, Shape::default()), Predicates::Auto);
    assert!(share >= 80, "{share}%");
}

#[test]
fn untimed_verdicts_are_right_and_mostly_decided() {
    let share = share_decided(cases(1500, Shape::untimed()), Predicates::Auto);
    assert!(share >= 80, "{share}%");
}

#[test]
fn so_are_those_with_edges_and_with_an_open_end() {
    for shape in further_shapes(&Shape { non_finite: true, ..Shape::default() }) {
        let share = share_decided(cases(400, shape.clone()), Predicates::Auto);
        assert!(share >= 80, "{share}% of {shape:?}");
        cases(200, Shape { always: true, ..shape.clone() }).for_each(|case| violations_are_right(&case));
        for case in cases(300, Shape { skew: 0..=0, off_grid: false, events: 0..=14, ..shape }) {
            assert_eq!(approximate(&case).verdict(), case.as_logged().into(), "{case}");
        }
    }
}

#[test]
fn so_are_those_under_clocks() {
    // One agent has all its formulas evaluated on its own clock.
    for agents in [1..=1, 2..=3] {
        let shape = Shape { agents, non_finite: true, ..Shape::default() };
        let share = share_decided(clocked_cases(500, &shape), Predicates::Auto);
        assert!(share >= 80, "{share}% of {shape:?}");
        clocked_cases(200, &Shape { always: true, ..shape }).for_each(|case| violations_are_right(&case));
    }
    for predicates in [Predicates::Product, Predicates::Fine, Predicates::Coarse] {
        let shape = Shape { clocks: true, comparisons: 1.0, non_finite: true, depth: 2, ..Shape::default() };
        let share = share_decided(cases(300, shape), predicates);
        assert!(share >= 60, "{predicates:?}: {share}%");
    }
}

#[test]
fn the_caveats_are_those_of_the_reference() {
    let (mut cut_off, mut vacuous) = (0, 0);
    for (always, events) in [(false, 0..=6), (true, 0..=6), (true, 20..=30)] {
        let plain = Shape { always, events, skew: 0..=2, ..Shape::default() };
        let clocked = clocked_cases(50, &plain);
        for case in further_shapes(&plain)
            .into_iter()
            .chain([plain])
            .flat_map(|shape| cases(150, shape))
            .chain(clocked)
        {
            let mut options = options(&case, Mode::Approximate);
            options.caveats = true;
            let outcome = check(&case, &options);
            let caveats = outcome.caveats().unwrap();
            assert_eq!(
                (caveats.is_cut_off(), caveats.is_vacuous()),
                (case.is_cut_off(), case.is_vacuous()),
                "{case}"
            );
            cut_off += usize::from(caveats.is_cut_off());
            vacuous += usize::from(caveats.is_vacuous());
        }
    }
    assert!(cut_off > 50 && vacuous > 10, "{cut_off} and {vacuous}");
}

#[test]
fn every_predicate_method_is_sound_even_with_nan() {
    for predicates in [Predicates::Auto, Predicates::Product, Predicates::Fine, Predicates::Coarse] {
        for shape in [Shape::untimed(), Shape::default(), Shape { states: true, ..Shape::default() }] {
            let shape = Shape { comparisons: 1.0, non_finite: true, depth: 2, ..shape };
            let share = share_decided(cases(400, shape), predicates);
            assert!(share >= 60, "{predicates:?}: {share}%");
        }
    }
}

#[test]
fn without_skew_every_verdict_is_decided() {
    for case in cases(
        4000,
        Shape { skew: 0..=0, off_grid: false, events: 0..=14, non_finite: true, ..Shape::default() },
    ) {
        assert_eq!(approximate(&case).verdict(), case.as_logged().into(), "{case}");
    }
}

#[test]
fn without_skew_the_violations_are_exactly_the_failures() {
    let shape = Shape { skew: 0..=0, off_grid: false, events: 2..=14, always: true, ..Shape::default() };
    for case in cases(3000, shape) {
        let outcome = approximate(&case);
        assert!(outcome.violations().iter().all(|violation| violation.certain), "{case}\n{outcome:?}");
        violations_are_right(&case);
    }
}

fn violations_are_right(case: &Case) {
    let outcome = approximate(case);
    let stretches: Vec<_> =
        outcome.violations().iter().map(|v| (v.from.as_nanos(), v.to.as_nanos())).collect();
    assert!(!case.may_fail_outside(&stretches), "{case}\n{outcome:?}");
    assert!(stretches.is_sorted_by(|a, b| a.1 < b.0), "{case}\n{outcome:?}");
    assert_eq!(stretches.is_empty(), outcome.verdict() == Verdict::True, "{case}\n{outcome:?}");
    for (violation, (from, to)) in outcome.violations().iter().zip(stretches) {
        assert!(!violation.certain || case.must_fail_within(from, to), "{case}\n{outcome:?}");
    }
}

#[test]
fn violations_cover_every_failure_and_certain_ones_are_real() {
    cases(2000, Shape { always: true, ..Shape::default() }).for_each(|case| violations_are_right(&case));
}

#[test]
fn verdicts_on_long_logs_agree_with_sampled_retimings() {
    let mut decided = 0;
    for case in cases(200, Shape::long()).chain(clocked_cases(40, &Shape::long())) {
        let outcome = approximate(&case);
        assert_eq!(outcome.as_logged(), case.as_logged(), "{case}");
        if outcome.verdict() != Verdict::Unknown {
            assert!(case.sampled_outcomes(1, 20).all(|holds| outcome.verdict() == holds.into()), "{case}");
            decided += 1;
        }
    }
    assert!(decided >= 30, "{decided}");
}

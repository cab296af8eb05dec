//! The exact stages, each alone and all together, against the reference.

use std::time::Duration;

use skewmon::{Mode, Options, Outcome, Retiming, Stage, Time, Undecided, Verdict};
use skewmon_compiler::runner::Runner;
use skewmon_runtime::Table;
use skewmon_testkit::{Case, Shape};

use crate::support::{Subject, cases, check, exact, further_shapes, options, spec};

const HAS_SOLVER: bool = cfg!(feature = "z3");

fn alone(stage: Stage, case: &Case) -> Outcome {
    Subject::from(case).alone(stage)
}

fn cascade(case: &Case) -> Outcome {
    check(case, &options(case, Mode::Exact))
}

/// Checks by the reference that an inconclusive verdict has two retimings with opposite outcomes.
fn witness_is_real(case: &Case, outcome: &Outcome) {
    assert_eq!(outcome.witness().is_some(), outcome.verdict() == Verdict::Inconclusive, "{case}");
    let Some(witness) = outcome.witness() else { return };
    let times = |retiming: &Retiming| {
        let mut times = case.logged_times();
        retiming
            .moves()
            .iter()
            .for_each(|moved| times[moved.agent_index][moved.row] = moved.retimed.as_nanos());
        times
    };
    for (retiming, holds) in [(witness.holds(), true), (witness.fails(), false)] {
        match retiming.map(times) {
            Some(times) => {
                assert!(case.allows(&times) && case.holds_under(&times) == holds, "{case}\n{witness:?}")
            }
            None => {
                let mut constants =
                    case.logged_times().into_iter().flatten().chain([case.skew, case.start, case.end]);
                assert!(constants.any(|nanos| nanos % 1000 != 0), "round times need no fractions: {case}");
            }
        }
    }
}

fn is_exact(case: &Case, outcome: &Outcome) {
    assert_eq!(outcome.verdict(), exact(case), "{case}\n{outcome:?}");
    witness_is_real(case, outcome);
}

#[test]
fn probes_alone_find_most_witnesses_and_no_false_one() {
    let (mut inconclusive, mut found) = (0, 0);
    for case in cases(500, Shape::default()) {
        let outcome = alone(Stage::Witness, &case);
        if outcome.verdict() != Verdict::Unknown {
            is_exact(&case, &outcome);
            found += 1;
        }
        inconclusive += usize::from(exact(&case) == Verdict::Inconclusive);
    }
    assert!(100 * found >= 70 * inconclusive, "{found} of {inconclusive}");
}

#[test]
fn the_lattice_alone_decides_every_untimed_formula() {
    for comparisons in [0.3, 1.0] {
        for case in cases(500, Shape { comparisons, non_finite: true, ..Shape::untimed() }) {
            is_exact(&case, &alone(Stage::Lattice, &case));
        }
    }
}

#[test]
#[cfg(feature = "z3")]
fn the_solver_alone_decides_every_formula() {
    let further = further_shapes(&Shape::default()).into_iter().flat_map(|shape| cases(250, shape));
    for case in cases(600, Shape::default()).chain(cases(150, Shape::untimed())).chain(further) {
        is_exact(&case, &check(&case, &options(&case, Mode::Solver)));
    }
}

#[test]
fn the_cascade_is_exact_unless_it_lacks_the_solver() {
    let [any, always] = [false, true].map(|always| Shape { always, ..Shape::default() });
    let further = [&any, &always].map(further_shapes).into_iter().flatten().map(|shape| (200, shape));
    for (count, shape) in [any, always, Shape::untimed()].map(|shape| (600, shape)).into_iter().chain(further)
    {
        for case in cases(count, shape.clone()) {
            let outcome = cascade(&case);
            if HAS_SOLVER || !shape.bounded || outcome.undecided() != Some(Undecided::NoSolver) {
                is_exact(&case, &outcome);
            }
            for violation in outcome.violations().iter().filter(|violation| violation.certain && shape.always)
            {
                assert!(case.must_fail_within(violation.from.as_nanos(), violation.to.as_nanos()), "{case}");
            }
        }
    }
}

fn slices_change_no_verdict(stage: Stage, count: u64, shape: Shape) {
    let (bounded, units) = (stage == Stage::Solver, &[1_000_000]);
    for case in cases(count, Shape { bounded, depth: 2, events: 20..=50, units, off_grid: false, ..shape }) {
        let (outcome, whole) = (cascade(&case), alone(stage, &case));
        assert_eq!((outcome.verdict(), whole.undecided()), (whole.verdict(), None), "{case}");
        witness_is_real(&case, &outcome);
    }
}

#[test]
fn cutting_a_long_log_into_slices_changes_no_untimed_verdict() {
    slices_change_no_verdict(Stage::Lattice, 200, Shape::long());
}

#[test]
#[cfg(feature = "z3")]
fn cutting_a_long_log_into_slices_changes_no_bounded_verdict() {
    slices_change_no_verdict(Stage::Solver, 100, Shape::long());
    further_shapes(&Shape::long())
        .into_iter()
        .for_each(|shape| slices_change_no_verdict(Stage::Solver, 40, shape));
}

#[test]
fn without_a_budget_an_open_verdict_is_unknown_with_the_reason() {
    let case = cases(50, Shape::default()).find(|case| exact(case) == Verdict::Inconclusive).unwrap();
    let mut options = options(&case, Mode::Exact);
    options.budget = Duration::ZERO;
    let outcome = check(&case, &options);
    assert_eq!((outcome.verdict(), outcome.undecided()), (Verdict::Unknown, Some(Undecided::OutOfTime)));
}

#[test]
fn the_tolerance_is_the_last_skew_with_a_conclusive_verdict() {
    for case in cases(150, Shape { bounded: HAS_SOLVER, events: 2..=4, ..Shape::default() }) {
        let found = Subject::from(&case).with(Runner::tolerance).unwrap();
        let at = |skew: i64| exact(&Case { skew, ..case.clone() });
        assert_eq!((found.as_logged(), found.undecided()), (case.as_logged(), None), "{case}");
        let skew = found.skew().map_or(3 * (case.end - case.start), |skew| skew.as_nanos() as i64);
        assert_eq!(at(skew), case.as_logged().into(), "{case}\n{found:?}");
        assert!(found.skew().is_none() || at(skew + 1) == Verdict::Inconclusive, "{case}\n{found:?}");
    }
}

#[test]
fn an_early_race_settles_a_look_into_the_past_however_long_the_log() {
    let spec = spec(
        "agent t[4] { x: real } def total = sum(i in 0..4: t[i].x);
         property f = always (total < 32 -> once total > 42);",
    );
    // No probe finds the retiming, and the whole log has too many cuts to walk.
    let mut rng = fastrand::Rng::with_seed(2);
    let tables = [(); 4].map(|()| {
        let mut table = Table::new(1, 0);
        for row in 0..20_000 {
            let x = if row == 0 { 10.0 } else { 7.5 + 5.0 * rng.f64() };
            table.push(Time::from_nanos(10 * row), &[x], &[]).unwrap();
        }
        table
    });
    let mut options = Options::default();
    options.skew = Some(Duration::from_nanos(50));
    let outcome = Runner::new(&spec, &spec.properties[0]).check(&tables.each_ref(), &[], &options).unwrap();
    assert_eq!((outcome.verdict(), outcome.as_logged()), (Verdict::Inconclusive, true));
}

//! The exact stages, each alone and all together, against the reference.

use std::time::Duration;

use skewmon::{Mode, Options, Outcome, Retiming, Stage, Time, Undecided, Verdict};
use skewmon_compiler::runner::Runner;
use skewmon_runtime::Table;
use skewmon_testkit::{Case, Shape};

use crate::support::{
    Subject, cases, check, clocked_cases, clocked_shapes, exact, flags, further_shapes, options, spec,
};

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
                let is_round =
                    constants.all(|nanos| nanos % if case.clocks.is_empty() { 1000 } else { 1_000_000 } == 0);
                assert!(!is_round, "round times need no fractions: {case}");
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
    probes_find_most(cases(500, Shape::default()));
}

fn probes_find_most(cases: impl Iterator<Item = Case>) {
    let (mut inconclusive, mut found) = (0, 0);
    for case in cases {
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
fn under_clocks_probes_find_most_witnesses_and_no_false_one() {
    probes_find_most(clocked_cases(150, &Shape::default()));
}

#[test]
fn under_clocks_the_lattice_decides_every_untimed_formula_but_where_a_drift_may_matter() {
    for comparisons in [0.3, 1.0] {
        let shape = Shape { clocks: true, comparisons, non_finite: true, events: 3..=6, ..Shape::untimed() };
        for case in cases(400, Shape { drifts: &[None], ..shape.clone() }) {
            is_exact(&case, &alone(Stage::Lattice, &case));
        }
        let outcomes = cases(200, shape).map(|case| (alone(Stage::Lattice, &case), case));
        let decided = outcomes.filter(|(outcome, _)| outcome.undecided() != Some(Undecided::NoSolver));
        assert!(decided.map(|(outcome, case)| is_exact(&case, &outcome)).count() >= 160);
    }
}

#[test]
fn under_clocks_one_instant_needs_no_solver_whatever_the_drift() {
    let shape = Shape {
        clocks: true,
        always: true,
        future: false,
        past: false,
        comparisons: 0.6,
        ..Shape::untimed()
    };
    for case in cases(400, Shape { depth: 2, events: 3..=6, ..shape }).filter(Case::as_logged) {
        is_exact(&case, &alone(Stage::Lattice, &case));
    }
}

#[test]
#[cfg(feature = "z3")]
fn under_clocks_the_solver_alone_decides_every_formula() {
    for agents in [1..=1, 2..=3] {
        for case in clocked_cases(200, &Shape { agents, ..Shape::default() }) {
            is_exact(&case, &check(&case, &options(&case, Mode::Solver)));
        }
    }
}

#[test]
fn the_cascade_is_exact_unless_it_lacks_the_solver() {
    let [any, always] = [false, true].map(|always| Shape { always, ..Shape::default() });
    let further = [any.clone(), always.clone()]
        .into_iter()
        .flat_map(|shape| [further_shapes(&shape), clocked_shapes(&shape)])
        .flatten()
        .map(|shape| (200, shape));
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
fn nor_does_it_under_clocks_whose_drift_ties_the_slices_together() {
    slices_change_no_verdict(Stage::Lattice, 100, Shape { clocks: true, drifts: &[None], ..Shape::long() });
    let drifts = &[None, Some(0), Some(10_000), Some(100_000)];
    for shape in
        clocked_shapes(&Shape { drifts, skew: 1..=2, ..Shape::long() }).into_iter().filter(|_| HAS_SOLVER)
    {
        slices_change_no_verdict(Stage::Solver, 50, shape);
    }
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
fn under_clocks_it_is_the_last_factor_with_one() {
    let (drifts, units) = (if HAS_SOLVER { Shape::default().drifts } else { &[None] }, &[1_000_000_000]);
    let shape = Shape {
        clocks: true,
        drifts,
        units,
        off_grid: false,
        bounded: HAS_SOLVER,
        events: 2..=3,
        ..Shape::default()
    };
    let mut bounded = 0;
    for case in cases(60, shape) {
        let found = Subject::from(&case).with(Runner::tolerance).unwrap();
        let at = |millionths: i64| {
            let mut case = case.clone();
            case.clocks.iter_mut().for_each(|clock| clock.error = clock.error / 1_000_000 * millionths);
            exact(&case)
        };
        assert_eq!((found.as_logged(), found.undecided()), (case.as_logged(), None), "{case}");
        let factor = found.factor().unwrap();
        let millionths = (factor.min(1e4) * 1e6).round() as i64;
        assert_eq!(at(millionths), case.as_logged().into(), "{case}\n{found:?}");
        assert!(factor.is_infinite() || at(millionths + 1) == Verdict::Inconclusive, "{case}\n{found:?}");
        bounded += usize::from(factor.is_finite());
    }
    assert!(bounded > 20, "{bounded}");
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

#[test]
fn a_probe_finds_an_offset_that_is_far_less_than_the_error() {
    // The clocks must be 7 to 9 s apart, of the 200 s that they may be.
    let pulse = |time: i64| flags(&[(0, [false]), (time, [true]), (time + 500, [false])]);
    let text = "agent a { p: bool } agent b { p: bool }
        property f = always (rise(a.p) -> eventually[1s, 3s] rise(b.p));";
    let mut subject = Subject::new(text, vec![pulse(1000), pulse(1010)], Duration::ZERO);
    let clock = skewmon::Clock::new(Duration::from_secs(100)).unwrap().with_drift(0.0).unwrap();
    (subject.options.skew, subject.options.clocks) = (None, vec![Some(clock); 2]);
    assert_eq!(subject.alone(Stage::Witness).verdict(), Verdict::Inconclusive);
}

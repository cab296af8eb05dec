//! The budget, cancelling, and each limit of the exact stages.

use std::time::Duration;

use skewmon::{Cancel, Error, Mode, Outcome, Predicates, Stage, Time, Undecided, Verdict};
use skewmon_compiler::runner::Runner;
use skewmon_runtime::Table;

use crate::support::{Subject, rising_together};

const DAY: i64 = 86_400_000_000_000;

fn ending(outcome: &Outcome) -> (Verdict, Option<Undecided>) {
    (outcome.verdict(), outcome.undecided())
}

/// Two drones on circles a little more than 1 apart, with `rows_a_skew` rows in each skew. Only
/// testing the combinations of their rows shows that they stay apart.
fn orbit(rows: i64, rows_a_skew: u64) -> Subject {
    let circle = |radius: f64| {
        let mut table = Table::new(2, 0);
        for row in 0..rows {
            let (y, x) = (row as f64 / 20.0).sin_cos();
            table.push(Time::from_nanos(1000 * row + row % 7), &[radius * x, radius * y], &[]).unwrap();
        }
        table
    };
    let text = "agent d[2] { x: real, y: real }
                property apart = always (sqrt((d[0].x - d[1].x)^2 + (d[0].y - d[1].y)^2) > 1);";
    Subject::new(text, vec![circle(10.0), circle(11.05)], Duration::from_micros(rows_a_skew))
}

#[test]
fn the_budget_covers_fine_and_product_except_in_approximate_mode() {
    for predicates in [Predicates::Fine, Predicates::Product] {
        let mut subject = orbit(300, 20);
        subject.options.predicates = predicates;
        assert_eq!(subject.check().unwrap().decided_by(), Some(Stage::Approximate));
        subject.options.budget = Duration::ZERO;
        let outcome = subject.check().unwrap();
        assert_eq!(
            (ending(&outcome), outcome.as_logged()),
            ((Verdict::Unknown, Some(Undecided::OutOfTime)), true)
        );
        subject.options.mode = Mode::Approximate;
        assert_eq!(subject.check().unwrap().verdict(), Verdict::True);
    }
}

#[test]
fn past_the_budget_one_batch_of_combinations_is_still_tested() {
    let mut subject = orbit(300, 6);
    subject.options.budget = Duration::ZERO;
    assert_eq!(subject.check().unwrap().verdict(), Verdict::True);
    subject.options.predicates = Predicates::Coarse;
    assert_eq!(subject.check().unwrap().verdict(), Verdict::Unknown);
}

#[test]
fn the_budget_covers_every_probe_of_a_tolerance() {
    let mut subject = orbit(300, 0);
    subject.options.budget = Duration::ZERO;
    let found = subject.with(Runner::tolerance).unwrap();
    assert_eq!(
        (found.as_logged(), found.skew(), found.undecided()),
        (true, Some(Duration::ZERO), Some(Undecided::OutOfTime))
    );
}

/// Runs `work` with no end to its budget, and cancels it from another thread.
fn cancelled<T: Send>(
    mut subject: Subject,
    work: impl FnOnce(&Subject) -> Result<T, Error> + Send,
) -> Option<Error> {
    let cancel = Cancel::new();
    (subject.options.budget, subject.options.cancel) = (Duration::MAX, Some(cancel.clone()));
    std::thread::scope(|scope| {
        let worker = scope.spawn(|| work(&subject).err());
        std::thread::sleep(Duration::from_millis(50));
        cancel.cancel();
        worker.join().unwrap()
    })
}

/// Each of these would take minutes or more.
#[test]
fn another_thread_can_cancel_the_approximation_the_search_and_a_tolerance() {
    let mut sweep = orbit(400_000, 120);
    (sweep.options.mode, sweep.options.predicates) = (Mode::Approximate, Predicates::Product);
    assert_eq!(cancelled(sweep, Subject::check), Some(Error::Cancelled));
    assert_eq!(cancelled(all_or_not_all(20, 20), Subject::check), Some(Error::Cancelled));
    assert_eq!(
        cancelled(all_or_not_all(20, 20), |subject| subject.with(Runner::tolerance)),
        Some(Error::Cancelled)
    );
}

/// A truth that the approximation cannot see, about the first few of some agents.
fn all_or_not_all(agents: usize, racing: usize) -> Subject {
    let formula =
        format!("always ((forall i in 0..{racing}: n[i].up) or exists i in 0..{racing}: not n[i].up)");
    rising_together(agents, racing, &formula)
}

#[test]
fn the_lattice_declines_past_twenty_racing_agents() {
    assert_eq!(all_or_not_all(21, 21).alone(Stage::Lattice).undecided(), Some(Undecided::TooLarge));
    let mut subject = all_or_not_all(20, 20);
    subject.options.budget = Duration::from_millis(50);
    assert_eq!(subject.alone(Stage::Lattice).undecided(), Some(Undecided::OutOfTime));
}

#[test]
fn a_slice_is_declined_past_its_limit_on_events() {
    let mut table = Table::new(0, 1);
    (0..=(1 << 23) + 1).for_each(|row| _ = table.push(Time::from_nanos(row), &[], &[row % 2 == 0]).unwrap());
    let subject = Subject::new("agent a { p: bool } property f = p;", vec![table], Duration::from_nanos(1));
    assert_eq!(subject.alone(Stage::Lattice).undecided(), Some(Undecided::TooLarge));
}

/// Two agents whose flags are up for 5 s, `pulses` times in `days`, at times that are not round.
fn pulses(formula: &str, pulses: i64, days: i64) -> Subject {
    let (mut random, period) = (fastrand::Rng::with_seed(1), days * DAY / (pulses + 1));
    let tables = [(); 2].map(|()| {
        let mut table = Table::new(0, 1);
        table.push(Time::ZERO, &[], &[false]).unwrap();
        for rise in (1..=pulses).map(|pulse| period * pulse + random.i64(0..10_000_000)) {
            table.push(Time::from_nanos(rise), &[], &[true]).unwrap();
            table.push(Time::from_nanos(rise + 5_000_000_000), &[], &[false]).unwrap();
        }
        table
    });
    let text = format!("agent a {{ p: bool }} agent b {{ p: bool }} property f = {formula};");
    Subject::new(&text, tables.into(), Duration::from_millis(100))
}

#[test]
fn a_race_is_found_in_a_trace_of_years() {
    let subject = pulses("always (a.p -> b.p) or always (b.p -> a.p)", 30, 3650);
    assert_eq!(subject.alone(Stage::Lattice).verdict(), Verdict::Inconclusive);
}

/// Between two rows a nanosecond apart, the other agent must fit a pulse. The trace lasts `days`.
fn between_nanoseconds(days: i64) -> Subject {
    let flags = |rows: &[(i64, bool)]| {
        let mut table = Table::new(0, 1);
        rows.iter().for_each(|&(time, p)| _ = table.push(Time::from_nanos(time), &[], &[p]).unwrap());
        table
    };
    let fixed = flags(&[(0, false), (100, true), (101, false)]);
    let moving = flags(&[(0, false), (102, true), (103, false), (days * DAY, true), (days * DAY + 1, true)]);
    let text = "reference a; agent a { p: bool } agent b { p: bool }
                property f = eventually (a.p and not b.p and eventually (a.p and b.p and eventually (a.p and not b.p)));";
    Subject::new(text, vec![fixed, moving], Duration::from_nanos(10))
}

#[test]
fn fractions_of_a_nanosecond_are_replayed_as_far_as_the_length_allows() {
    let stages = [Stage::Lattice].into_iter().chain(cfg!(feature = "z3").then_some(Stage::Solver));
    for stage in stages {
        assert_eq!(ending(&between_nanoseconds(1500).alone(stage)), (Verdict::Inconclusive, None));
        assert_eq!(
            ending(&between_nanoseconds(3000).alone(stage)),
            (Verdict::Unknown, Some(Undecided::TooFine))
        );
    }
}

#[cfg(feature = "z3")]
mod solver {
    use super::*;

    #[test]
    fn a_truth_is_proved_on_a_month_of_events() {
        let formula =
            "always (once a.p and once[0, 1s] (a.p and b.p) -> once[0, 1s] b.p and once[0, 1s] a.p)";
        let outcome = pulses(formula, 50, 90).check().unwrap();
        assert_eq!((outcome.verdict(), outcome.decided_by()), (Verdict::True, Some(Stage::Solver)));
    }

    #[test]
    fn the_solver_declines_past_its_limit_on_nesting() {
        let nested = |depth: usize| {
            let formula = format!("{} (n[0].up and n[1].up)", "eventually[0, 0] ".repeat(depth));
            rising_together(2, 2, &formula).alone(Stage::Solver).undecided()
        };
        assert_eq!((nested(115), nested(125)), (None, Some(Undecided::TooLarge)));
    }

    #[test]
    fn the_solver_declines_past_its_limit_on_size() {
        let mut subject = orbit(600, 100);
        (subject.options.predicates, subject.options.budget) = (Predicates::Coarse, Duration::MAX);
        let text =
            "agent d[2] { x: real, y: real } property f = always (d[0].x < d[1].y or d[0].y < d[1].x + 20);";
        subject = Subject { runner: Subject::new(text, vec![], Duration::ZERO).runner, ..subject };
        assert_eq!(subject.alone(Stage::Solver).undecided(), Some(Undecided::TooLarge));
    }
}

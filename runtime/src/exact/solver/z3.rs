//! Has z3 solve a script, under a watch on the time and the memory.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;

use z3::ast::Int;
use z3::{Context, Params, SatResult, Solver, StatisticsValue, Tactic};

use crate::Undecided;
use crate::budget::Budget;
use crate::exact::timeline::EventId;

/// The most memory that z3 may hold, in MiB. It counts for all threads of the process together.
pub(super) const MAX_MEBIBYTES: f64 = 2048.0;

/// About how long z3 takes, for each byte of a script, to read it and to clear up afterwards.
/// Neither can be interrupted.
const READING: Duration = Duration::from_nanos(100);
const CLEARING_UP: Duration = Duration::from_nanos(50);

/// How often the time and the memory are looked at.
const TICK: Duration = Duration::from_millis(20);

/// The value of each of the events `wanted` in a model of `script`, or `None` if it has no model.
pub(super) fn solve(
    script: String,
    wanted: &[EventId],
    most_mebibytes: f64,
    budget: &Budget,
) -> Result<Option<Vec<i64>>, Undecided> {
    let bytes = u32::try_from(script.len()).map_err(|_| Undecided::TooLarge)?;
    if budget.remaining() <= (READING + CLEARING_UP) * bytes {
        return Err(Undecided::OutOfTime);
    }
    let solver = new_solver();
    solver.from_string(script);
    match watched_check(&solver, budget.alarm(CLEARING_UP * bytes), most_mebibytes)? {
        SatResult::Unsat => Ok(None),
        // Difference constraints are decidable, so it gives up only for lack of memory.
        SatResult::Unknown => Err(Undecided::TooLarge),
        SatResult::Sat => {
            let model = solver.get_model().ok_or(Undecided::ReplayFailed)?;
            let time = |event: &EventId| model.eval(&Int::new_const(format!("t{}", event.0)), true)?.as_i64();
            wanted.iter().map(time).collect::<Option<_>>().map(Some).ok_or(Undecided::ReplayFailed)
        }
    }
}

fn new_solver() -> Solver {
    let (solver, mut params) = (Tactic::new("smt").solver(), Params::new());
    // By default z3 replaces the process's SIGINT handler while it solves, with no regard to threads.
    params.set_bool("ctrl_c", false);
    solver.set_params(&params);
    solver
}

/// Solves, while another thread interrupts z3 once it is past a limit.
///
/// z3's own limits do not serve: its time-out cannot be cancelled, and 4.8.12 does not hold a search
/// to `max_memory`.
fn watched_check(
    solver: &Solver,
    is_time_up: impl Fn() -> bool + Send,
    most_mebibytes: f64,
) -> Result<SatResult, Undecided> {
    let context = Context::thread_local();
    let handle = context.handle();
    let (result, passed) = thread::scope(|scope| {
        // Dropping the sender, even in a panic, ends the watch.
        let (solving, over) = mpsc::channel::<()>();
        let watch = move || {
            let mut passed = None;
            while over.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                passed = passed
                    .or_else(|| is_time_up().then_some(Undecided::OutOfTime))
                    .or_else(|| (mebibytes_held() > most_mebibytes).then_some(Undecided::TooLarge));
                // It is repeated, since z3 forgets an interruption that comes before its search begins.
                passed.inspect(|_| handle.interrupt());
            }
            passed
        };
        let watch = thread::Builder::new().spawn_scoped(scope, watch).map_err(|_| Undecided::TooLarge)?;
        let result = solver.check();
        drop(solving);
        watch.join().map(|passed| (result, passed)).map_err(|_| Undecided::TooLarge)
    })?;
    if passed.is_some() {
        // An interruption that came too late would hit the next script, unless a search clears it.
        new_solver().check();
    }
    passed.map_or(Ok(result), Err)
}

/// What z3 holds in the whole process, which the statistics of any solver tell.
fn mebibytes_held() -> f64 {
    match new_solver().get_statistics().value("memory") {
        Some(StatisticsValue::Double(mebibytes)) => mebibytes,
        Some(StatisticsValue::UInt(mebibytes)) => mebibytes.into(),
        None => 0.0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Cancel;

    /// More pigeons than holes, which takes a search far longer than any test.
    fn endless() -> String {
        let pigeons = || (0..40).map(|pigeon| format!("t{pigeon} "));
        let declared = pigeons().map(|name| format!("(declare-const {name} Int) (assert (< 0 {name} 40))"));
        format!("{} (assert (distinct {}))", declared.collect::<String>(), pigeons().collect::<String>())
    }

    fn solves_the_next_script() {
        let script = "(declare-const t0 Int) (assert (< 6 t0 8))".into();
        assert_eq!(solve(script, &[EventId(0)], MAX_MEBIBYTES, &Budget::new(None)), Ok(Some(alloc::vec![7])));
    }

    #[test]
    fn a_search_is_stopped_at_the_limit_on_memory() {
        assert_eq!(solve(endless(), &[], 1.0, &Budget::new(None)), Err(Undecided::TooLarge));
        solves_the_next_script();
    }

    #[test]
    fn a_search_is_stopped_when_the_budget_is_spent() {
        let budget = Budget::new(Some(Duration::from_millis(100)));
        assert_eq!(solve(endless(), &[], MAX_MEBIBYTES, &budget), Err(Undecided::OutOfTime));
        solves_the_next_script();
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_search_catches_no_signal_and_can_be_cancelled() {
        let catches_sigint = || {
            let status = std::fs::read_to_string("/proc/self/status").unwrap();
            let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
            u64::from_str_radix(caught.trim(), 16).unwrap() & 0b10 != 0
        };
        let cancel = Cancel::new();
        let budget = Budget::new(None).cancelled_by(Some(cancel.clone()));
        let search = thread::spawn(move || solve(endless(), &[], MAX_MEBIBYTES, &budget));
        let caught = (0..20).any(|_| {
            thread::sleep(TICK);
            catches_sigint()
        });
        cancel.cancel();
        assert_eq!((search.join().unwrap(), caught), (Err(Undecided::OutOfTime), false));
    }
}

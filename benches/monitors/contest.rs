//! Timing on a machine that has other things to do.

use std::array;
use std::time::{Duration, Instant};

/// A piece of work that checks its own result.
pub type Job<'a> = Box<dyn Fn() + 'a>;

const FEWEST_ROUNDS: usize = 5;
/// Long enough to outlast most busy spells.
const TIME_ALLOWED: Duration = Duration::from_secs(if cfg!(debug_assertions) { 0 } else { 4 });

/// The shortest time of each job, in seconds. They take turns, so that a busy spell slows them all.
pub fn best_times<const N: usize>(jobs: [&dyn Fn(); N]) -> [f64; N] {
    best_times_within(TIME_ALLOWED, jobs)
}

/// Like [`best_times`], with more rounds than the fewest only while `allowed` lasts.
pub fn best_times_within<const N: usize>(allowed: Duration, jobs: [&dyn Fn(); N]) -> [f64; N] {
    let begun = Instant::now();
    let mut best = [f64::INFINITY; N];
    for round in 0.. {
        if round >= FEWEST_ROUNDS && begun.elapsed() > allowed {
            break;
        }
        best = array::from_fn(|index| {
            let started = Instant::now();
            jobs[index]();
            best[index].min(started.elapsed().as_secs_f64())
        });
    }
    best
}

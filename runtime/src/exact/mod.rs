//! Exact verdicts. The log as it stands is one retiming, so the only question is whether another
//! gives the opposite outcome.
//!
//! [`slices`] cuts that question into small [`Problem`]s around the stretches that the
//! approximation left open. Each goes to the probes, the lattice walk and the solver in turn.

mod budget;
mod cascade;
mod coexist;
mod keys;
mod lattice;
mod probes;
mod problem;
mod race;
mod slices;
#[cfg(feature = "z3")]
mod solver;
mod timeline;

pub(crate) use budget::Budget;
pub(crate) use cascade::{Finding, Search};
use problem::Problem;

use alloc::vec::Vec;

use crate::Undecided;

/// What a stage makes of a problem.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Answer {
    /// With its events at these times, the problem's formula was replayed and holds.
    Found(Vec<i64>),
    /// It was replayed and holds, but with some event between two nanoseconds.
    FoundBetweenNanoseconds,
    /// It holds under no retiming.
    Impossible,
}

/// An answer, or why the stage has none.
type Attempt = Result<Answer, Undecided>;

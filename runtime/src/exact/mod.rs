//! Exact verdicts. The log as it stands is one retiming, so the only question is whether another
//! gives the opposite outcome.
//!
//! [`slices`] cuts that question into small [`problem`]s around the stretches that the
//! approximation left open. Each goes to the probes, the lattice walk and the solver in turn.

mod cascade;
mod chain;
mod coexist;
mod keys;
mod lattice;
mod path;
mod probes;
mod problem;
mod race;
mod slices;
#[cfg(feature = "z3")]
mod solver;
mod spread;
mod timeline;

pub(crate) use cascade::{Effort, Finding, Search};
pub(crate) use keys::Keys;

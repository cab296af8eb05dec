//! The monitoring engines behind skewmon.
//!
//! Applications depend on `skewmon`, which exports the stable part of this crate. The rest serves
//! generated code and the other skewmon crates, and may change in any release.
#![no_std]
// A new operator must be an error wherever it needs a rule, and not take a default in silence.
#![warn(clippy::wildcard_enum_match_arm)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod approximate;
mod budget;
mod check;
mod clock;
mod error;
mod exact;
mod index;
mod margin;
mod plan;
pub mod predicate;
mod stream;
mod trace;

pub use approximate::{Band, Evaluator, MAX_COMBINATIONS, OperatorId, Segmentation, WordSet};
#[cfg(feature = "std")]
pub use budget::Cancel;
pub use check::{
    Caveats, Mode, Move, Options, Outcome, Retiming, Stage, Tolerance, Undecided, Verdict, Violation,
    Witness, extent,
};
pub use clock::{Clock, Clocks, MAX_ERROR};
pub use error::Error;
pub use margin::{Closest, Margin, Robustness};
pub use plan::{
    Atom, AtomId, Bound, Companion, Edge, Goal, Method, Part, Predicates, Property, Regrouped, Role, Step,
    StepId, Window,
};
pub use stream::{Feed, Report, Stream, Unwatched};
pub use trace::{
    AgentId, Agents, CheckInput, Column, Derivation, Derived, IntoTime, Length, Log, MAX_NANOS, Name, Pushed,
    Row, Table, Time,
};

//! Signal Temporal Logic monitors that allow for clock skew.
#![no_std]

pub use skewmon_macros::stl;
pub use skewmon_runtime::{
    Error, IntoTime, Log, Mode, Options, Outcome, Predicates, Row, Stage, Time, Verdict, Violation,
};

#[doc(hidden)]
pub mod __private;

//! The monitoring engines behind skewmon.
//!
//! Applications depend on `skewmon`, which exports the stable part of this crate. The rest serves
//! generated code and the command line, and may change in any release.
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod error;
pub mod number;
mod options;
mod outcome;
mod table;
mod time;
mod window;

pub use error::Error;
pub use options::{Mode, Options, Predicates};
pub use outcome::{Outcome, Stage, Verdict, Violation};
pub use table::{Pushed, Table, extent};
pub use time::{IntoTime, MAX_NANOS, Time};
pub use window::{Bound, Length, Window};

//! The monitoring engines behind skewmon.
//!
//! Applications depend on `skewmon`, which exports the stable part of this crate. The rest serves
//! generated code and the command line, and may change in any release.
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod approximate;
mod atoms;
mod bands;
mod bounds;
mod check;
mod claims;
mod error;
mod frame;
mod lane;
mod log;
pub mod number;
mod options;
mod outcome;
pub mod predicate;
mod property;
mod scene;
mod search;
mod segmentation;
mod table;
mod tally;
mod time;
mod view;
mod window;
mod words;

pub use atoms::combinations::MAX_COMBINATIONS;
pub use bands::{Band, bands};
pub use error::Error;
pub use frame::{Frame, Node};
pub use log::{Log, Row};
pub use options::{Mode, Options, Predicates};
pub use outcome::{Outcome, Stage, Verdict, Violation};
pub use property::{Agents, Atom, Goal, Method, Property, Step};
pub use scene::Scene;
pub use segmentation::Segmentation;
pub use table::{Pushed, Table, extent};
pub use time::{IntoTime, MAX_NANOS, Time};
pub use window::{Bound, Length, Window};
pub use words::WordSet;

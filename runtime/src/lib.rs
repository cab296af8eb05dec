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
mod exact;
mod frame;
mod lane;
mod log;
mod logged;
pub mod number;
mod options;
mod outcome;
pub mod predicate;
mod property;
mod scene;
mod search;
mod segmentation;
mod step;
mod stream;
mod table;
mod tally;
mod time;
mod tolerance;
mod vector;
mod view;
mod window;
mod witness;
mod words;

pub use atoms::combinations::MAX_COMBINATIONS;
pub use bands::{Band, bands};
pub use error::Error;
pub use frame::{Frame, Node};
pub use log::{Log, Row};
pub use options::{Mode, Options, Predicates};
pub use outcome::{Outcome, Stage, Undecided, Verdict, Violation};
pub use property::{Agents, Atom, Method, Property};
pub use scene::Scene;
pub use segmentation::Segmentation;
pub use step::{Goal, Step};
pub use stream::{Feed, Report, Stream, Unwatched};
pub use table::{Pushed, Table, extent};
pub use time::{IntoTime, MAX_NANOS, Time};
pub use tolerance::Tolerance;
pub use window::{Bound, Length, Window};
pub use witness::{Move, Retiming, Witness};
pub use words::WordSet;

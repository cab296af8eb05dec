//! Signal Temporal Logic monitors that allow for clock skew.
//!
//! [`stl!`] compiles a spec into a module. Fill its `Trace` with each agent's rows, and ask its
//! `Monitor` whether a property holds under every timing that the skew allows.
//!
//! ```
//! use std::time::Duration;
//! use skewmon::{Verdict, stl};
//!
//! stl! {
//!     pub mod plant {
//!         skew 400ms;
//!         param floor = 10;
//!         agent tank[2] { level: real }
//!         property supply = always (tank[0].level + tank[1].level > floor);
//!     }
//! }
//!
//! let mut trace = plant::Trace::new();
//! trace.tank[0].push(Duration::ZERO, plant::Tank { level: 8.6 })?;
//! trace.tank[1].push(Duration::ZERO, plant::Tank { level: 9.7 })?;
//!
//! let mut monitor = plant::Monitor::default();
//! monitor.params.floor = 12.0;
//! assert_eq!(monitor.supply(&trace)?.verdict(), Verdict::True);
//! # Ok::<(), skewmon::Error>(())
//! ```
//!
//! With the cargo feature `load`, the module `load` takes specs at run time, reads log files and
//! writes reports.
#![cfg_attr(not(feature = "load"), no_std)]

extern crate alloc;

#[cfg(feature = "load")]
pub mod load;
mod monitoring;
mod streaming;

pub use monitoring::Monitoring;
pub use skewmon_macros::stl;
#[cfg(feature = "std")]
pub use skewmon_runtime::Cancel;
pub use skewmon_runtime::{
    Caveats, Clock, Closest, Error, Feed, IntoTime, Log, Margin, Mode, Move, Options, Outcome, Predicates,
    Report, Retiming, Robustness, Row, Stage, Time, Tolerance, Undecided, Unwatched, Verdict, Violation,
    Witness,
};
pub use streaming::Streaming;

#[doc(hidden)]
pub mod __private;

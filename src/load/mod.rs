//! Specs loaded at run time, log files and reports: what the command line does, as a library.
//!
//! A [`Spec`] is made from text or a file. A [`Monitor`] has the choice of its properties, its params
//! and the options. That reads [`Logs`] and checks them, for [`Results`].
//!
//! ```
//! use skewmon::Verdict;
//! use skewmon::load::{Columns, Monitor, Source, Spec};
//!
//! let spec = Spec::new(
//!     "skew 100ms;
//!      agent tank[2] { level: real }
//!      property supply = always (tank[0].level + tank[1].level > 10);",
//! )?;
//! let tank = |name, levels: [f64; 2]| {
//!     Source::columns(Columns::new(name).seconds("time", [0.0, 1.0]).reals("level", levels))
//! };
//!
//! let monitor = Monitor::new(&spec);
//! let logs = monitor.read(&[tank("tank0", [9.0, 2.0]), tank("tank1", [2.0, 9.0])])?;
//! let results = monitor.check(&logs)?;
//! assert_eq!(results.outcome("supply")?.verdict(), Verdict::Inconclusive);
//! print!("{results}");
//! # Ok::<(), skewmon::load::Error>(())
//! ```
//!
//! Nothing here prints. Warnings are values: [`Spec::warnings`], [`Results::warnings`] and
//! [`Watch::next_notice`].

mod diagnostics;
mod error;
mod inspection;
mod live;
mod logs;
mod monitor;
mod parallel;
mod results;
mod robustness;
mod setup;
mod spec;
mod stream;
mod tolerances;
mod trace;
mod watch;

pub use diagnostics::{Diagnostic, Diagnostics};
pub use error::{Error, NameKind};
pub use inspection::Inspection;
pub use logs::Logs;
pub use monitor::Monitor;
pub use results::Results;
pub use setup::Progress;
pub use skewmon_logs::live::{LiveInput, Notice};
pub use skewmon_logs::{
    Columns, DateOrder, DecimalSeparator, Error as LogError, ErrorKind as LogErrorKind, Message, Place,
    Position, ReadOptions, Setting, SettingRef, Source, Stamp, Text, TimeUnit, Warning, WarningKind,
};
pub use skewmon_report::witness::WitnessEntry;
pub use skewmon_report::{Mention, Wording};
pub use spec::Spec;
pub use stream::{Stream, Value};
pub use tolerances::Tolerances;
pub use trace::read_trace;
pub use watch::{ReportLine, Watch};

#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;

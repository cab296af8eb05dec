//! Reads the logs that skewmon checks: files, pipes and columns in memory, whole or as they arrive.
//!
//! Applications depend on `skewmon`, which exports the stable part of this crate. The rest may
//! change in any release.
//!
//! ```
//! use std::sync::Arc;
//! use skewmon_logs::{Columns, LogReader, ReadOptions, Source};
//!
//! let text = "agent tank { level: real } property filled = always tank.level > 0;";
//! let spec = Arc::new(skewmon_compiler::analyse::analyse(text).spec.unwrap());
//! let reader = LogReader::new(&spec, &spec.properties, &ReadOptions::new().column("tank", "level", "h"))?;
//! let columns = Columns::new("tank").seconds("time", [0.0, 0.5]).reals("h", [Some(1.5), None]);
//! let logs = reader.read(&[Source::columns(columns)], None)?;
//! assert_eq!(logs.agents[0].table.reals(0), [1.5, 1.5]);
//! # Ok::<(), skewmon_logs::Error>(())
//! ```
//!
//! Each module uses only those above it:
//!
//! | Module | Job |
//! | --- | --- |
//! | `notation` | Units of time, decimal separators and orders of dates. |
//! | `message` | Errors and warnings, with their places and the settings that they mention. |
//! | `cell` | From the text of one cell to a number, a Boolean or a time. |
//! | `options` | The caller's options, and what they mean for one spec. |
//! | `input` | From a file or a pipe to lines of text. |
//! | `layout` | From the names of columns to the time, the agent and the signals. |
//! | `rows` | From a record of cells to a row of a table: the rules that hold for every format. |
//! | `format` | From a source to records, with a folder for each format. |
//! | `batch`, `live` | Finished logs as tables, and lines as they arrive into a stream. |
//! | `inspect` | What is in logs for which there is no spec yet, and a declaration that reads them. |
//! | `foreign` | What the Python package needs to have its columns read where they are. |

mod batch;
mod cell;
#[doc(hidden)]
pub mod foreign;
mod format;
mod input;
pub mod inspect;
mod layout;
pub mod live;
mod message;
mod notation;
mod options;
mod rows;
#[cfg(test)]
mod tests;

pub use batch::log::Log;
pub use batch::logs::Logs;
pub use batch::read::LogReader;
pub use batch::source::Source;
pub use cell::axis::Axis;
#[doc(hidden)]
pub use cell::variants::{NO_VARIANT, Variants};
pub use format::memory::Columns;
#[doc(hidden)]
pub use format::panics::is_catching_panics;
pub use input::progress::{OnProgress, Progress};
#[doc(hidden)]
pub use layout::matching::written_header;
pub use message::{
    Error, ErrorKind, Message, Place, Position, Setting, SettingRef, Text, Warning, WarningKind, phrases,
};
pub use notation::{DateOrder, DecimalSeparator, Stamp, TimeUnit};
pub use options::agent_names::file_stem;
pub use options::{ReadOptions, check_time_zone};

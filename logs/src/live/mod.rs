//! Rows as they arrive, by the rules that hold for log files.
//!
//! A [`LiveReader`] takes lines that are pushed to it, or that it reads from a [`LiveInput`], and
//! gives their rows to a stream. A line that it cannot read is lost, with a [`Notice`], and it goes on.

mod agents;
mod input;
mod reader;

pub use agents::{LiveLog, RowTarget};
pub use input::LiveInput;
pub use reader::{LiveReader, Notice, start_time};

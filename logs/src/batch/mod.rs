//! Finished logs, read into a table for each agent.

mod common_axis;
mod coverage;
pub mod log;
pub mod logs;
pub mod read;
pub mod source;

//! Finished logs, read into a table for each agent.

mod common_axis;
mod completeness;
mod contents;
mod coverage;
pub mod folder;
pub mod log;
pub mod logs;
mod merge;
mod part;
mod presence;
pub mod read;
pub mod source;
mod succession;

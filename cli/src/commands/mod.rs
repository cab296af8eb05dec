//! The subcommands, one a file.

pub mod check;
pub mod compile;
pub mod completions;
pub mod explain;
pub mod inspect;
pub mod lint;
pub mod tolerance;
pub mod watch;

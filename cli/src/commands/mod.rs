//! The subcommands, one a file.

pub mod check;
pub mod compile;
pub mod explain;
pub mod lint;
pub mod tolerance;

//! The rules for rows, which hold for every format, in files and in streams.
//!
//! A format hands each [`record`] to the [`reader`], which finds its agent, its time and its values.
//! The [`assembler`] then fills the empty cells and gives the row to a table or a stream.

pub mod agreement;
pub mod assembler;
pub mod inferred;
pub mod reader;
pub mod record;
pub mod refusal;
mod repeated_hour;
pub mod resemblance;
pub mod tables;
mod timeline;
mod timing;
pub mod warnings;

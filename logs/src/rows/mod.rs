//! The rules for rows, which hold for every format, in files and in streams.
//!
//! A format hands each [`record`] to the [`reader`], which finds its agent, its time and its values.
//! The [`assembler`] then fills the empty cells and gives the row to a table or a stream. A table
//! holds one [`part`] of an agent's log.

pub mod agreement;
pub mod assembler;
pub mod census;
pub mod columns;
pub mod inferred;
pub mod mixture;
pub mod part;
pub mod reader;
pub mod record;
#[allow(dead_code, reason = "the formats of recordings are optional")]
pub mod recording;
pub mod refusal;
mod repeated_hour;
pub mod resemblance;
mod restart;
pub mod tables;
pub mod timeline;
pub mod timing;
pub mod warnings;

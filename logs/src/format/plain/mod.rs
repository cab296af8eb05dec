//! The fast path for text: lines that are written just like a row which the general decoder has read.
//!
//! A row is *plain* if no rule applies to it: it has a later time than the one before, and a number or
//! a Boolean in each cell that is read. The fast path never refuses, counts or settles anything. At
//! a line that is not plain it stops, and the general decoder takes that line.
//!
//! `patterns` learns how such lines look, and reads one with `scan` and `date`. `runs` reads many at
//! once, on several threads where that pays.

mod date;
mod patterns;
pub mod runs;
mod scan;
mod shape;

pub use patterns::{Patterns, Scratch};
pub use shape::{Example, Syntax};

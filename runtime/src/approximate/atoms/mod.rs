//! The leaves of a formula: from rows to claims.

mod blocks;
pub(crate) mod combinations;
mod diagonals;
pub(crate) mod edge;
mod envelope;
mod extremes;
pub(crate) mod inputs;
pub(crate) mod local;
pub(crate) mod minmax;
mod narrowing;
mod pass;
pub(crate) mod product;
mod segments;
pub(crate) mod shared;
mod stretches;
mod tiles;

pub(crate) use pass::{Pass, Progress, RowRange, local_rows};

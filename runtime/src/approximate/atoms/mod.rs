//! The leaves of a formula: from rows to claims.

pub(crate) mod combinations;
pub(crate) mod edge;
mod envelope;
mod extremes;
pub(crate) mod local;
mod minmax;
mod pass;
pub(crate) mod product;
mod segments;
pub(crate) mod shared;
mod tiles;

pub(crate) use pass::{Pass, Progress, RowRange, local_rows};

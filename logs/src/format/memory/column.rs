//! What the reader asks of a column in memory, whoever holds it.

use std::borrow::Cow;
use std::fmt::Debug;
use std::ops::Range;

use crate::cell::axis::Axis;
use crate::notation::TimeUnit;
use crate::rows::record::Cell;

/// The cells of one column, which are read where they are.
pub trait Column: Debug + Send + Sync {
    /// How many cells it has.
    fn rows(&self) -> usize;

    /// One of them. Text may have padding.
    fn cell(&self, row: usize) -> Cell<'_>;

    /// The cells of some rows all at once, for speed. They must be those that [`Self::cell`] gives.
    fn block(&self, _rows: Range<usize>) -> Block<'_> {
        Block::Cells
    }

    /// What it holds, if that cannot be read. It is then an error if the column is in use.
    fn unread(&self) -> Option<&str> {
        None
    }
}

/// The cells of some consecutive rows.
#[derive(Debug)]
pub enum Block<'a> {
    /// Floats. For a NaN the cell is asked, and may be empty.
    Reals(Cow<'a, [f64]>),
    /// Whole numbers.
    Integers(Cow<'a, [i64]>),
    /// Booleans.
    Bools(Vec<bool>),
    /// Counts of a unit on an axis. For `i64::MIN` the cell is asked.
    Times(Cow<'a, [i64]>, TimeUnit, Axis),
    /// A number for each cell, which no different cell of the block has.
    Keys(Vec<i64>),
    /// Each cell has to be asked for.
    Cells,
}

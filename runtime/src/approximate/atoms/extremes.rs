//! The minimum and maximum of a window that slides over a column, in amortised constant time.

use alloc::vec::Vec;

use super::RowRange;
use super::inputs::Series;
use crate::predicate::bounds::Bounds;
use crate::predicate::number::Number;

const EMPTY: Bounds = Bounds { low: f64::INFINITY, high: f64::NEG_INFINITY };

/// The window is split at `pivot`: rows leave from the part before it and join the part after.
#[derive(Clone, Debug, Default)]
pub(super) struct Extremes {
    pivot: usize,
    /// At place `k`, the extremes of the `k + 1` rows before the pivot.
    before: Vec<Bounds>,
    /// The extremes of the rows from the pivot up to `end`.
    after: Bounds,
    end: usize,
}

impl Extremes {
    /// Starts again, anywhere in any column.
    pub fn reset(&mut self) {
        self.pivot = 0;
    }

    /// The extremes of these rows. Neither end of the range may move back.
    #[inline]
    pub fn of(&mut self, Series { values, first, .. }: Series<'_>, rows: RowRange) -> Bounds {
        let rows = RowRange { low: rows.low - first, high: rows.high - first };
        if rows.low >= self.pivot {
            let mut so_far = EMPTY;
            self.before.clear();
            self.before.extend(values[rows.low..=rows.high].iter().rev().map(|&value| {
                so_far = so_far.hull(Bounds::of(value));
                so_far
            }));
            (self.pivot, self.end, self.after) = (rows.high + 1, rows.high + 1, EMPTY);
        }
        while self.end <= rows.high {
            self.after = self.after.hull(Bounds::of(values[self.end]));
            self.end += 1;
        }
        self.before[self.pivot - 1 - rows.low].hull(self.after)
    }
}

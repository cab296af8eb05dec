//! From the cells that one agent has in a block of rows to its times and values.

use std::ops::Range;

use skewmon_runtime::Time;
use skewmon_runtime::predicate::simd::vectorised;

use super::column::{Block, Column};
use super::nanos::{self, NO_TIME};
use super::trimmed;
use crate::cell::axis::Axis;
use crate::notation::TimeUnit;
use crate::rows::inferred::InferredFormat;
use crate::rows::part::SignalState;
use crate::rows::record::Cell;

/// How many keys' meanings are remembered within a block.
const REMEMBERED: usize = 64;

/// The form that an agent's times must keep to.
#[derive(Clone, Copy, Debug)]
pub enum TimeForm {
    /// Numbers that count this unit.
    Number(TimeUnit),
    /// Cells of a type for times, on this axis.
    Typed(Axis),
}

/// Some rows of a block, counted from its first.
#[derive(Clone, Copy, Debug)]
pub enum Picked<'a> {
    /// The first so many.
    First(usize),
    /// These, in order.
    Listed(&'a [usize]),
}

impl Picked<'_> {
    /// How many there are.
    pub fn len(self) -> usize {
        match self {
            Self::First(count) => count,
            Self::Listed(rows) => rows.len(),
        }
    }

    /// The one at a place among them.
    #[inline]
    pub fn row(self, place: usize) -> usize {
        if let Self::Listed(rows) = self { rows[place] } else { place }
    }

    #[inline]
    fn convert<T: Copy, U: Copy + Default>(self, cells: &[T], out: &mut Vec<U>, convert: impl Fn(T) -> U) {
        match self {
            Self::First(count) => {
                // `extend` would not be inlined, and so not be compiled for wider vectors.
                out.resize(count, U::default());
                let pairs = out.iter_mut().zip(&cells[..count]);
                vectorised(count, || pairs.for_each(|(out, &cell)| *out = convert(cell)));
            }
            Self::Listed(rows) => {
                out.clear();
                out.extend(rows.iter().map(|&row| convert(cells[row])));
            }
        }
    }
}

/// One column's cells in a block of rows.
pub struct ColumnBlock<'a> {
    column: &'a dyn Column,
    first: usize,
    block: Block<'a>,
}

impl<'a> ColumnBlock<'a> {
    /// The cells of `column` in `rows`.
    pub fn new(column: &'a dyn Column, rows: Range<usize>) -> Self {
        Self { column, first: rows.start, block: column.block(rows) }
    }

    /// Fills `out` with the `meaning` of each picked cell, which must depend on the cell alone.
    pub fn meanings<T: Copy>(&self, picked: Picked, out: &mut Vec<T>, mut meaning: impl FnMut(Cell) -> T) {
        let rows = (0..picked.len()).map(|place| picked.row(place));
        let mut of_row = |row| meaning(trimmed(self.column.cell(self.first + row)));
        out.clear();
        let keys: &[i64] = match &self.block {
            Block::Integers(numbers) => numbers,
            Block::Keys(keys) => keys,
            _ => return out.extend(rows.map(of_row)),
        };
        let mut known = [None; REMEMBERED];
        out.extend(rows.map(|row| match &mut known[keys[row] as usize % REMEMBERED] {
            Some((key, value)) if *key == keys[row] => *value,
            slot => slot.insert((keys[row], of_row(row))).1,
        }));
    }

    /// Fills `out` with the times, and says how many of them are plain and go on from `latest`.
    pub fn times(
        &self,
        picked: Picked,
        form: TimeForm,
        shift: i64,
        latest: Time,
        out: &mut Vec<Time>,
    ) -> usize {
        let time = |nanos: Option<i64>| Time::from_nanos(nanos.unwrap_or(NO_TIME));
        let of_cell = |cell: Cell| match (cell, form) {
            (Cell::Real(count), TimeForm::Number(unit)) => nanos::exactly(count, unit),
            (Cell::Integer(count), TimeForm::Number(unit)) => count.checked_mul(unit.nanos()),
            (Cell::Time(nanos, axis), TimeForm::Typed(own)) if axis == own => Some(nanos),
            _ => None,
        };
        match (&self.block, form) {
            (Block::Reals(counts), TimeForm::Number(unit)) => {
                let scale = unit.nanos() as f64;
                picked.convert(counts, out, move |count| Time::from_nanos(nanos::quickly(count, scale)));
                let first_doubt = place_of(out.iter(), |time| time.as_nanos() == NO_TIME);
                for (place, found) in out.iter_mut().enumerate().skip(first_doubt) {
                    *found = time(nanos::exactly(counts[picked.row(place)], unit));
                }
            }
            (Block::Integers(counts), TimeForm::Number(unit)) => {
                picked.convert(counts, out, |count| time(count.checked_mul(unit.nanos())));
            }
            (Block::Times(counts, unit, axis), TimeForm::Typed(own)) if *axis == own => {
                picked.convert(counts, out, |count| time(count.checked_mul(unit.nanos())));
            }
            _ => self.meanings(picked, out, |cell| time(of_cell(cell))),
        }
        if shift != 0 {
            let shifted = |nanos: i64| nanos.checked_add(shift).filter(|_| nanos != NO_TIME);
            out.iter_mut().for_each(|found| *found = time(shifted(found.as_nanos())));
        }
        // No time comes before the one that stands for none.
        match out.split_first() {
            Some((&first, later)) if latest < first => 1 + place_of(out.iter().zip(later), |(a, b)| b <= a),
            _ => 0,
        }
    }

    /// Fills `out` with a signal's values, and says how many of them are plain. A Boolean is 0 or 1.
    pub fn values(
        &self,
        picked: Picked,
        signal: &SignalState,
        inferred: &mut InferredFormat,
        out: &mut Vec<f64>,
    ) -> usize {
        match &self.block {
            Block::Reals(numbers) if signal.is_number() => picked.convert(numbers, out, |number| number),
            Block::Integers(numbers) if signal.is_number() && signal.equated.is_none() => {
                picked.convert(numbers, out, |number| number as f64);
            }
            _ => self.meanings(picked, out, |cell| signal.plain_value(cell, inferred).unwrap_or(f64::NAN)),
        }
        place_of(out.iter(), |value| value.is_nan())
    }

    /// Fills `out` with the cells, if they are all Booleans.
    pub fn bools(&self, picked: Picked, out: &mut Vec<bool>) -> bool {
        let Block::Bools(cells) = &self.block else { return false };
        picked.convert(cells, out, |cell| cell);
        true
    }
}

/// The place of the first item that `is_odd`, or else their number.
#[inline]
fn place_of<T>(mut items: impl ExactSizeIterator<Item = T> + Clone, is_odd: impl Fn(T) -> bool) -> usize {
    // Mostly none is, and a loop that cannot stop early is vectorised.
    let count = items.len();
    let has_any = vectorised(count, || items.clone().fold(false, |any, item| any | is_odd(item)));
    has_any.then(|| items.position(is_odd)).flatten().unwrap_or(count)
}

//! Fine: a predicate on each combination of rows that can coexist.

use alloc::vec::Vec;

use super::{RowRange, local_rows};
use crate::predicate::{BATCH, Registers, Rows, full_mask};
use crate::{Atom, Method, Scene};

/// A segment with more combinations than this is left to Coarse.
pub const MAX_COMBINATIONS: usize = 1 << 16;

/// Working space for evaluating an atom on chosen rows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Combinations {
    /// A batch of combinations, each with a row for every agent of the atom.
    chosen: Vec<usize>,
    next: Vec<usize>,
    ranges: Vec<RowRange>,
    columns: Vec<Vec<f64>>,
    slots: Vec<usize>,
    /// The latest combination that did not have the value. It often refutes the next segment too.
    counterexample: Vec<usize>,
}

/// The number of combinations of one row from each range.
pub(crate) fn count(ranges: impl IntoIterator<Item = RowRange>) -> usize {
    ranges.into_iter().fold(1, |count, rows| count.saturating_mul(rows.count()))
}

impl Combinations {
    /// To be called before turning to another atom.
    pub fn forget(&mut self) {
        self.counterexample.clear();
    }

    /// The rows that made [`Combinations::holds_on`] say no.
    pub fn counterexample(&self) -> &[usize] {
        &self.counterexample
    }

    /// Whether every combination has `value`, given that those of `previous` do.
    pub fn holds_throughout(
        &mut self,
        atom: &Atom,
        value: bool,
        scene: &Scene<'_>,
        rows: &[RowRange],
        previous: Option<&[RowRange]>,
        registers: &mut Registers,
    ) -> bool {
        let includes = |(rows, &row): (&RowRange, &usize)| rows.low <= row && row <= rows.high;
        let refuted = !self.counterexample.is_empty() && rows.iter().zip(&self.counterexample).all(includes);
        if refuted || count(rows.iter().copied()) > MAX_COMBINATIONS {
            return false;
        }
        let Some(previous) = previous else {
            return self.holds_on(atom, value, scene, rows.iter().copied(), registers);
        };
        (0..rows.len()).filter(|&moved| rows[moved].high > previous[moved].high).all(|moved| {
            let with_new_row = |(agent, &rows): (usize, &RowRange)| match agent == moved {
                true => RowRange::only(rows.high),
                false => rows,
            };
            self.holds_on(atom, value, scene, rows.iter().enumerate().map(with_new_row), registers)
        })
    }

    /// Whether every combination of one row from each range has `value`.
    pub fn holds_on(
        &mut self,
        atom: &Atom,
        value: bool,
        scene: &Scene<'_>,
        ranges: impl IntoIterator<Item = RowRange>,
        registers: &mut Registers,
    ) -> bool {
        let mut refuted_by = None;
        self.each_batch(atom, scene, ranges, registers, |holds, len| {
            let wrong = full_mask(len) & if value { !holds } else { holds };
            refuted_by = (wrong != 0).then_some(wrong.trailing_zeros() as usize);
            wrong == 0
        });
        if let Some(place) = refuted_by {
            let agents = self.ranges.len();
            self.counterexample.clear();
            self.counterexample.extend_from_slice(&self.chosen[place * agents..][..agents]);
        }
        refuted_by.is_none()
    }

    /// Gives `visit` the atom's truth on the combinations, a batch at a time, while it returns true.
    ///
    /// They come newest first, with the first agent's row changing fastest.
    pub fn each_batch(
        &mut self,
        atom: &Atom,
        scene: &Scene<'_>,
        ranges: impl IntoIterator<Item = RowRange>,
        registers: &mut Registers,
        mut visit: impl FnMut(u64, usize) -> bool,
    ) {
        self.ranges.clear();
        self.ranges.extend(ranges);
        self.next.clear();
        self.next.extend(self.ranges.iter().map(|rows| rows.high));
        let mut remaining = count(self.ranges.iter().copied());
        while remaining > 0 {
            let len = remaining.min(BATCH);
            self.chosen.clear();
            for _ in 0..len {
                self.chosen.extend(self.next.iter().copied());
                for (row, rows) in self.next.iter_mut().zip(&self.ranges) {
                    let wraps = *row == rows.low;
                    *row = if wraps { rows.high } else { *row - 1 };
                    if !wraps {
                        break;
                    }
                }
            }
            remaining -= len;
            if !visit(self.test_chosen(atom, scene, len, registers), len) {
                return;
            }
        }
    }

    fn test_chosen(&mut self, atom: &Atom, scene: &Scene<'_>, len: usize, registers: &mut Registers) -> u64 {
        if atom.method == Method::Local {
            let holds =
                atom.predicate.test(local_rows(scene, atom, self.chosen[len - 1], len), true, registers);
            return holds.reverse_bits() >> (BATCH - len);
        }
        while self.slots.len() < atom.reals.len() {
            self.slots.push(self.slots.len());
            self.columns.push(alloc::vec![0.0; BATCH]);
        }
        for ((&owner, &column), gathered) in atom.owners.iter().zip(atom.reals.iter()).zip(&mut self.columns)
        {
            let values = scene.tables[atom.agents[owner]].reals(column);
            for (cell, &row) in
                gathered.iter_mut().zip(self.chosen[owner..].iter().step_by(atom.agents.len()))
            {
                *cell = values[row];
            }
        }
        let (reals, real_slots, params) = (&self.columns, &self.slots, scene.params);
        let rows = Rows { reals, flags: &[], real_slots, flag_slots: &[], params, first: 0, len };
        atom.predicate.test(rows, true, registers)
    }
}

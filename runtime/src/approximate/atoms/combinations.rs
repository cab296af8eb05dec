//! Fine: a predicate on each combination of rows that can coexist.

use alloc::vec::Vec;

use super::{RowRange, local_rows};
use crate::predicate::{BATCH, Registers, Rows, full_mask};
use crate::{Atom, CheckInput, Method};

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
    /// The latest combination that did not have the value. It often refutes the next segment too.
    counterexample: Vec<usize>,
}

/// The number of combinations of one row from each range.
pub(crate) fn count(ranges: impl IntoIterator<Item = RowRange>) -> usize {
    ranges.into_iter().fold(1, |count, rows| count.saturating_mul(rows.count()))
}

/// Whether a pass may test `count` combinations of rows. Past its budget it may still
/// test one batch, which keeps the cost of a segment bounded and a pass without skew exact.
pub(crate) fn may_test(count: usize, input: &CheckInput<'_>) -> bool {
    count <= BATCH || count <= MAX_COMBINATIONS && input.limit.has_time()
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
        input: &CheckInput<'_>,
        rows: &[RowRange],
        previous: Option<&[RowRange]>,
        registers: &mut Registers,
    ) -> bool {
        let includes = |(rows, &row): (&RowRange, &usize)| rows.low <= row && row <= rows.high;
        let refuted = !self.counterexample.is_empty() && rows.iter().zip(&self.counterexample).all(includes);
        if refuted || !may_test(count(rows.iter().copied()), input) {
            return false;
        }
        let Some(previous) = previous else {
            return self.holds_on(atom, value, input, rows.iter().copied(), registers);
        };
        (0..rows.len()).filter(|&moved| rows[moved].high > previous[moved].high).all(|moved| {
            let with_new_row = |(agent, &rows): (usize, &RowRange)| match agent == moved {
                true => RowRange::only(rows.high),
                false => rows,
            };
            self.holds_on(atom, value, input, rows.iter().enumerate().map(with_new_row), registers)
        })
    }

    /// Whether every combination of one row from each range has `value`.
    pub fn holds_on(
        &mut self,
        atom: &Atom,
        value: bool,
        input: &CheckInput<'_>,
        ranges: impl IntoIterator<Item = RowRange>,
        registers: &mut Registers,
    ) -> bool {
        let mut refuted_by = None;
        self.each_batch(atom, input, ranges, registers, |holds, len| {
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

    /// Whether every combination has `value`, in `windows` and as they all move on together by up to
    /// `slides` rows. It says no without looking if the windows are large.
    ///
    /// Combinations with the same offsets between their rows lie side by side in the columns.
    pub fn holds_while_sliding(
        &mut self,
        atom: &Atom,
        value: bool,
        input: &CheckInput<'_>,
        windows: impl IntoIterator<Item = RowRange>,
        slides: usize,
        registers: &mut Registers,
    ) -> bool {
        let combinations = self.begin(windows);
        combinations <= MAX_COMBINATIONS / 16
            && (0..combinations).all(|_| {
                step_back(&mut self.next, &self.ranges);
                let places = || self.next.iter().zip(&self.ranges);
                // Any other combination lies on the diagonal of one that has a window's first row.
                if places().all(|(&row, rows)| row > rows.low) {
                    return true;
                }
                let diagonal = slides + 1 + places().map(|(&row, rows)| rows.high - row).min().unwrap_or(0);
                input.limit.has_time()
                    && (0..diagonal).step_by(BATCH).all(|done| {
                        let len = BATCH.min(diagonal - done);
                        let copy = |this: &Self, owner: usize, values: &[f64], cells: &mut [f64]| {
                            cells.copy_from_slice(&values[this.next[owner] + done..][..len]);
                        };
                        self.test_gathered(atom, input, len, registers, copy)
                            == if value { full_mask(len) } else { 0 }
                    })
            })
    }

    /// Starts at the newest combination of `ranges`, and returns how many there are.
    fn begin(&mut self, ranges: impl IntoIterator<Item = RowRange>) -> usize {
        self.ranges.clear();
        self.ranges.extend(ranges);
        self.next.clear();
        self.next.extend(self.ranges.iter().map(|rows| rows.high));
        count(self.ranges.iter().copied())
    }

    /// Gives `visit` the atom's truth on the combinations, a batch at a time, while it returns true.
    ///
    /// They come newest first, with the first agent's row changing fastest.
    pub fn each_batch(
        &mut self,
        atom: &Atom,
        input: &CheckInput<'_>,
        ranges: impl IntoIterator<Item = RowRange>,
        registers: &mut Registers,
        mut visit: impl FnMut(u64, usize) -> bool,
    ) {
        let mut remaining = self.begin(ranges);
        while remaining > 0 {
            let len = remaining.min(BATCH);
            self.chosen.clear();
            for _ in 0..len {
                self.chosen.extend(self.next.iter().copied());
                step_back(&mut self.next, &self.ranges);
            }
            remaining -= len;
            if !visit(self.test_chosen(atom, input, len, registers), len) {
                return;
            }
        }
    }

    fn test_chosen(
        &mut self,
        atom: &Atom,
        input: &CheckInput<'_>,
        len: usize,
        registers: &mut Registers,
    ) -> u64 {
        if atom.method == Method::Local {
            let holds =
                atom.predicate.test(local_rows(input, atom, self.chosen[len - 1], len), true, registers);
            return holds.reverse_bits() >> (BATCH - len);
        }
        self.test_gathered(atom, input, len, registers, |this, owner, values, cells| {
            let rows = this.chosen[owner..].iter().step_by(atom.agents.len());
            cells.iter_mut().zip(rows).for_each(|(cell, &row)| *cell = values[row]);
        })
    }

    /// Tests the atom on `len` combinations. `gather` gets each input's owner and column, and fills
    /// in its values.
    #[inline]
    fn test_gathered(
        &mut self,
        atom: &Atom,
        input: &CheckInput<'_>,
        len: usize,
        registers: &mut Registers,
        gather: impl Fn(&Self, usize, &[f64], &mut [f64]),
    ) -> u64 {
        while self.columns.len() < atom.reals.len() {
            self.columns.push(alloc::vec![0.0; BATCH]);
        }
        input.limit.charge(1 + len * atom.reals.len() / 32);
        let mut columns = core::mem::take(&mut self.columns);
        for ((owner, column), cells) in atom.owned_reals().zip(&mut columns) {
            gather(self, owner, input.tables.reals(column), &mut cells[..len]);
        }
        self.columns = columns;
        let (reals, params) = (&self.columns, input.params);
        let rows = Rows { reals, flags: &[], real_columns: None, flag_columns: &[], params, first: 0, len };
        atom.predicate.test(rows, true, registers)
    }
}

/// Turns `rows` to the combination before it, like an odometer. The oldest wraps to the newest.
#[inline]
fn step_back(rows: &mut [usize], ranges: &[RowRange]) {
    for (row, range) in rows.iter_mut().zip(ranges) {
        let wraps = *row == range.low;
        *row = if wraps { range.high } else { *row - 1 };
        if !wraps {
            break;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Limit;
    use crate::predicate::{Decided, Predicate};
    use crate::trace::Tables;
    use crate::{AgentId, Clocks, Column, Predicates, Table, Time};

    #[test]
    fn sliding_windows_meet_exactly_their_own_combinations() {
        // Each value is its row's number, and the atom fails only on the rows that the params name.
        let differs = |rows: Rows<'_>| rows.shared(|values: [f64; 2], params| values != params);
        let predicate = Predicate::Shared(differs, |_| Decided::default());
        const COLUMNS: [Column; 2] = [Column::new(AgentId(0), 0), Column::new(AgentId(1), 0)];
        let atom = Atom::shared(predicate, Method::Fine, &[AgentId(0), AgentId(1)], &COLUMNS);
        let mut table = Table::new(1, 0);
        for row in 0..80 {
            table.push(Time(row), &[row as f64], &[]).unwrap();
        }
        let (tables, windows) = ([&table; 2], [RowRange { low: 2, high: 4 }, RowRange { low: 5, high: 8 }]);
        for slides in [0, 1, 66] {
            for rows in (0..80).flat_map(|a| (0..80).map(move |b| [a, b])) {
                let input = CheckInput {
                    tables: Tables::Borrowed(&tables),
                    params: &rows.map(|row| row as f64),
                    clocks: Clocks::EXACT,
                    predicates: Predicates::Fine,
                    limit: Limit::None,
                    start: Time(0),
                    end: Time(80),
                };
                let is_met = (0..=slides).any(|by| {
                    windows
                        .iter()
                        .zip(rows)
                        .all(|(window, row)| (window.low + by..=window.high + by).contains(&row))
                });
                let (work, registers) = (&mut Combinations::default(), &mut Registers::default());
                let holds = work.holds_while_sliding(&atom, true, &input, windows, slides, registers);
                assert_eq!(holds, !is_met, "{rows:?} in {slides} slides");
            }
        }
    }
}

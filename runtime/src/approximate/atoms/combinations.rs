//! Fine: a predicate on each combination of rows that can coexist.

use alloc::vec::Vec;

use super::{RowRange, local_rows};
use crate::predicate::simd::vectorised;
use crate::predicate::{BATCH, Reals, Registers, Rows, full_mask};
use crate::{Atom, CheckInput, Method};

/// A segment with more combinations than this is left to Coarse.
pub const MAX_COMBINATIONS: usize = 1 << 16;

/// The most inputs of an atom that is tested along diagonals.
const MOST_SLIDING_INPUTS: usize = 32;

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

/// Some rows of one agent, as `2^level` places. Those past its end repeat its last row.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Block {
    pub rows: RowRange,
    pub level: u32,
}

impl Block {
    /// The row that the lowest bits of `place` stand for.
    #[inline(always)]
    pub fn row(self, place: usize) -> usize {
        self.rows.high.min(self.rows.low + (place & ((1 << self.level) - 1)))
    }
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
    /// `slides` rows. It says no without looking if the windows or the atom are large.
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
        let (combinations, mut columns) = (self.begin(windows), [&[][..]; MOST_SLIDING_INPUTS]);
        combinations <= MAX_COMBINATIONS / 16
            && atom.reals.len() <= MOST_SLIDING_INPUTS
            && (0..combinations).all(|_| {
                step_back(&mut self.next, &self.ranges);
                let places = || self.next.iter().zip(&self.ranges);
                // Any other combination lies on the diagonal of one that has a window's first row.
                if places().all(|(&row, rows)| row > rows.low) {
                    return true;
                }
                let diagonal = slides + 1 + places().map(|(&row, rows)| rows.high - row).min().unwrap_or(0);
                for (values, (owner, column)) in columns.iter_mut().zip(atom.owned_reals()) {
                    *values = &input.tables.reals(column)[self.next[owner]..];
                }
                input.limit.charge(1 + diagonal * atom.reals.len() / 256);
                input.limit.has_time()
                    && (0..diagonal).step_by(BATCH).all(|done| {
                        let rows = Rows::of_reals(
                            Reals::Chosen(&columns),
                            input.params,
                            done..diagonal.min(done + BATCH),
                        );
                        atom.predicate.test(rows, !value, registers) == 0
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

    /// The first `len` combinations on which the atom holds. `row` is given an agent's place in the atom, and a combination's.
    #[inline]
    pub fn test_each(
        &mut self,
        atom: &Atom,
        input: &CheckInput<'_>,
        len: usize,
        row: impl Fn(usize, usize) -> usize,
        registers: &mut Registers,
    ) -> u64 {
        self.test_gathered(atom, input, len, registers, |_, owner, values, cells| {
            cells.iter_mut().enumerate().for_each(|(place, cell)| *cell = values[row(owner, place)]);
        })
    }

    /// The combinations of one row from each block that have `value`. The first block's row changes fastest.
    #[inline]
    pub(super) fn test_blocks(
        &mut self,
        atom: &Atom,
        value: bool,
        input: &CheckInput<'_>,
        blocks: &[Block],
        registers: &mut Registers,
    ) -> u64 {
        let bits = |blocks: &[Block]| blocks.iter().map(|block| block.level).sum::<u32>();
        let len = 1 << bits(blocks);
        let holds = self.test_gathered(atom, input, len, registers, |_, owner, values, cells| {
            vectorised(
                len,
                #[inline(always)]
                || spread(blocks[owner], bits(&blocks[..owner]), values, cells),
            );
        });
        if value { holds } else { !holds & full_mask(len) }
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
        atom.predicate.test(
            Rows::of_reals(Reals::Gathered(&self.columns), input.params, 0..len),
            true,
            registers,
        )
    }
}

/// Fills `cells` with the values of a block over and over, each `2^shift` times in a row.
#[inline(always)]
fn spread(block: Block, shift: u32, values: &[f64], cells: &mut [f64]) {
    // With lengths that are fixed, these loops are unrolled and need no checks.
    let own =
        values[block.rows.low..].first_chunk::<BATCH>().filter(|_| block.rows.count() == 1 << block.level);
    let last = ((1 << block.level) - 1) % BATCH;
    match (own, cells.as_chunks_mut::<4>().0.first_chunk_mut::<{ BATCH / 4 }>(), shift) {
        (Some(own), Some(quads), 0) if block.level >= 2 => {
            quads
                .iter_mut()
                .enumerate()
                .for_each(|(place, quad)| *quad = own.as_chunks().0[place & (last / 4)]);
        }
        (Some(own), Some(quads), 2..) => {
            quads
                .iter_mut()
                .enumerate()
                .for_each(|(place, quad)| *quad = [own[((4 * place) >> shift) & last]; 4]);
        }
        _ => cells.iter_mut().enumerate().for_each(|(place, cell)| *cell = values[block.row(place >> shift)]),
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
        let atom = Atom::shared(predicate, Method::Fine, &[AgentId(0), AgentId(1)], &COLUMNS, None);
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

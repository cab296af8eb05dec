//! The inputs of a predicate, and the loops that generated predicates are inlined into.

use alloc::vec::Vec;
use core::ops::Range;

use super::{BATCH, Decided};
use crate::predicate::bounds::{Bounds, Known};
use crate::predicate::simd::vectorised;
use crate::{Column, Table};

/// Up to 64 consecutive rows of some columns.
#[derive(Clone, Copy, Debug)]
pub struct Rows<'a> {
    reals: Reals<'a>,
    flags: &'a [Vec<bool>],
    flag_columns: &'a [Column],
    pub(crate) params: &'a [f64],
    first: usize,
    pub(crate) len: usize,
}

/// Where the real inputs are.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Reals<'a> {
    /// In these columns of a table.
    Table(&'a [Vec<f64>], &'a [Column]),
    /// In order.
    Gathered(&'a [Vec<f64>]),
    /// In order, and still in their tables.
    Chosen(&'a [&'a [f64]]),
}

impl<'a> Rows<'a> {
    /// Some rows of one agent.
    #[inline(always)]
    pub(crate) fn of_table(
        table: &'a Table,
        reals: &'a [Column],
        flag_columns: &'a [Column],
        params: &'a [f64],
        rows: Range<usize>,
    ) -> Self {
        let (columns, flags) = table.columns();
        Self {
            reals: Reals::Table(columns, reals),
            flags,
            flag_columns,
            params,
            first: rows.start,
            len: rows.end - rows.start,
        }
    }

    /// Some rows of real inputs alone.
    #[inline(always)]
    pub(crate) fn of_reals(reals: Reals<'a>, params: &'a [f64], rows: Range<usize>) -> Self {
        Self { reals, flags: &[], flag_columns: &[], params, first: rows.start, len: rows.end - rows.start }
    }

    #[inline(always)]
    pub(crate) fn real(&self, input: usize) -> &'a [f64] {
        &self.onward(input)[..self.len]
    }

    /// The values of an input on these rows, and on whatever rows follow them.
    #[inline(always)]
    pub(crate) fn onward(&self, input: usize) -> &'a [f64] {
        let values = match self.reals {
            Reals::Table(all, columns) => &all[columns[input].slot],
            Reals::Gathered(columns) => &columns[input],
            Reals::Chosen(columns) => columns[input],
        };
        &values[self.first..]
    }

    #[inline(always)]
    pub(crate) fn flag(&self, input: usize) -> &'a [bool] {
        &self.flags[self.flag_columns[input].slot][self.first..][..self.len]
    }

    /// Evaluates a predicate of one agent on each row.
    #[inline(always)]
    pub fn local<const R: usize, const F: usize>(
        self,
        test: impl Fn([f64; R], [bool; F], &[f64]) -> bool,
    ) -> u64 {
        vectorised(
            self.len,
            #[inline(always)]
            || {
                let reals: [_; R] = filled(
                    &[][..],
                    #[inline(always)]
                    |input| self.real(input),
                );
                let flags: [_; F] = filled(
                    &[][..],
                    #[inline(always)]
                    |input| self.flag(input),
                );
                mask(
                    self.len,
                    #[inline(always)]
                    |row| {
                        test(
                            filled(0.0, |input| reals[input][row]),
                            filled(false, |input| flags[input][row]),
                            self.params,
                        )
                    },
                )
            },
        )
    }

    /// Evaluates a comparison on each row.
    #[inline(always)]
    pub fn shared<const R: usize>(self, test: impl Fn([f64; R], &[f64]) -> bool) -> u64 {
        self.local(|reals, [], params| test(reals, params))
    }
}

/// Up to 64 boxes, each with bounds on every input.
#[derive(Clone, Copy, Debug)]
pub struct Boxes<'a> {
    pub(crate) lows: &'a [Vec<f64>],
    pub(crate) highs: &'a [Vec<f64>],
    /// For each input, its place in `lows` and `highs`.
    pub(crate) slots: &'a [usize],
    pub(crate) params: &'a [f64],
    pub(crate) first: usize,
    pub(crate) len: usize,
}

impl<'a> Boxes<'a> {
    #[inline(always)]
    pub(crate) fn input(&self, input: usize) -> (&'a [f64], &'a [f64]) {
        let column = |columns: &'a [Vec<f64>]| &columns[self.slots[input]][self.first..][..self.len];
        (column(self.lows), column(self.highs))
    }

    /// Evaluates a comparison on each box.
    #[inline(always)]
    pub fn shared<const R: usize>(self, test: impl Fn([Bounds; R], &[f64]) -> Known) -> Decided {
        vectorised(
            self.len,
            #[inline(always)]
            || {
                let inputs: [_; R] = filled(
                    (&[][..], &[][..]),
                    #[inline(always)]
                    |input| self.input(input),
                );
                decide(
                    self.len,
                    #[inline(always)]
                    |row| {
                        let bounds =
                            |input: usize| Bounds { low: inputs[input].0[row], high: inputs[input].1[row] };
                        test(filled(Bounds::default(), bounds), self.params)
                    },
                )
            },
        )
    }
}

/// Like `array::from_fn`, but always inlined. The loops here vectorise only if the compiler can see
/// that every input is as long as the batch.
#[inline(always)]
fn filled<T: Copy, const N: usize>(blank: T, item: impl Fn(usize) -> T) -> [T; N] {
    let mut items = [blank; N];
    for (place, slot) in items.iter_mut().enumerate() {
        *slot = item(place);
    }
    items
}

/// A bit for each of `len` answers.
#[inline(always)]
pub(super) fn mask(len: usize, answer: impl Fn(usize) -> bool) -> u64 {
    let mut bits = 0;
    for row in 0..len {
        bits |= u64::from(answer(row)) << (row % BATCH);
    }
    bits
}

#[inline(always)]
pub(super) fn decide(len: usize, answer: impl Fn(usize) -> Known) -> Decided {
    let mut decided = Decided::default();
    for row in 0..len {
        let known = answer(row);
        decided.holds |= u64::from(known.holds) << (row % BATCH);
        decided.fails |= u64::from(known.fails) << (row % BATCH);
    }
    decided
}

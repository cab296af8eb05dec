//! The inputs of a predicate, and the loops that generated predicates are inlined into.

use alloc::vec::Vec;

use super::{BATCH, Decided};
use crate::Column;
use crate::predicate::bounds::{Bounds, Known};
use crate::predicate::simd::vectorised;

/// Up to 64 consecutive rows of some columns.
#[derive(Clone, Copy, Debug)]
pub struct Rows<'a> {
    pub(crate) reals: &'a [Vec<f64>],
    pub(crate) flags: &'a [Vec<bool>],
    /// For each real input, its column in `reals`. Without this they stand there in order.
    pub(crate) real_columns: Option<&'a [Column]>,
    pub(crate) flag_columns: &'a [Column],
    pub(crate) params: &'a [f64],
    pub(crate) first: usize,
    pub(crate) len: usize,
}

impl<'a> Rows<'a> {
    #[inline(always)]
    pub(crate) fn real(&self, input: usize) -> &'a [f64] {
        &self.reals[self.real_columns.map_or(input, |columns| columns[input].slot)][self.first..][..self.len]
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

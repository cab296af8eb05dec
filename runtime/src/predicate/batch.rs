//! The inputs of a predicate, and the loops that generated predicates are inlined into.

use alloc::vec::Vec;
use core::array;

use super::{BATCH, Decided};
use crate::bounds::{Bounds, Known};

/// Up to 64 consecutive rows of some columns.
#[derive(Clone, Copy, Debug)]
pub struct Rows<'a> {
    pub(crate) reals: &'a [Vec<f64>],
    pub(crate) flags: &'a [Vec<bool>],
    /// For each real input, its place in `reals`.
    pub(crate) real_slots: &'a [usize],
    pub(crate) flag_slots: &'a [usize],
    pub(crate) params: &'a [f64],
    pub(crate) first: usize,
    pub(crate) len: usize,
}

impl<'a> Rows<'a> {
    #[inline(always)]
    pub(crate) fn real(&self, input: usize) -> &'a [f64] {
        &self.reals[self.real_slots[input]][self.first..][..self.len]
    }

    #[inline(always)]
    pub(crate) fn flag(&self, input: usize) -> &'a [bool] {
        &self.flags[self.flag_slots[input]][self.first..][..self.len]
    }

    /// Evaluates a predicate of one agent on each row.
    #[inline(always)]
    pub fn local<const R: usize, const F: usize>(
        self,
        test: impl Fn([f64; R], [bool; F], &[f64]) -> bool,
    ) -> u64 {
        let reals: [_; R] = array::from_fn(|input| self.real(input));
        let flags: [_; F] = array::from_fn(|input| self.flag(input));
        mask(self.len, |row| {
            test(
                array::from_fn(|input| reals[input][row]),
                array::from_fn(|input| flags[input][row]),
                self.params,
            )
        })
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
        let inputs: [_; R] = array::from_fn(|input| self.input(input));
        let bounds =
            |input: usize, row: usize| Bounds { low: inputs[input].0[row], high: inputs[input].1[row] };
        decide(self.len, |row| test(array::from_fn(|input| bounds(input, row)), self.params))
    }
}

/// A bit for each of `len` answers.
#[inline(always)]
pub(super) fn mask(len: usize, answer: impl Fn(usize) -> bool) -> u64 {
    if len < 4 {
        return (0..len).fold(0, |bits, row| bits | u64::from(answer(row)) << row);
    }
    // Writing bytes and packing them afterwards lets the loop vectorise.
    let mut bytes = [0; BATCH];
    for (row, byte) in bytes[..len].iter_mut().enumerate() {
        *byte = u8::from(answer(row));
    }
    pack(&bytes, 0)
}

#[inline(always)]
pub(super) fn decide(len: usize, answer: impl Fn(usize) -> Known) -> Decided {
    let mut bytes = [0; BATCH];
    for (row, byte) in bytes[..len].iter_mut().enumerate() {
        let known = answer(row);
        *byte = u8::from(known.holds) | u8::from(known.fails) << 1;
    }
    Decided { holds: pack(&bytes, 0), fails: pack(&bytes, 1) }
}

/// Gathers one bit of each byte.
#[inline(always)]
fn pack(bytes: &[u8; BATCH], bit: u32) -> u64 {
    bytes.as_chunks::<8>().0.iter().enumerate().fold(0, |bits, (place, &eight)| {
        // The multiplication moves the low bit of byte `k` to bit `56 + k`.
        let low_bits = u64::from_le_bytes(eight) >> bit & 0x0101_0101_0101_0101;
        bits | low_bits.wrapping_mul(0x0102_0408_1020_4080) >> 56 << (8 * place)
    })
}

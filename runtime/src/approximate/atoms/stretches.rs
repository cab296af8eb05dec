//! What is known so far of an atom of several agents, in one pass.

use alloc::vec::Vec;
use core::ops::Range;

use super::Pass;
use super::inputs::Inputs;
use crate::Method;
use crate::clock::Position;

/// Where does an atom have a value, on every combination of rows that can coexist?
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub inputs: Inputs<'a>,
    pub value: bool,
    pub method: Method,
    pub pass: Pass<'a>,
}

/// The answer so far. What is in neither list will not be claimed.
#[derive(Clone, Debug, Default)]
pub(super) struct Stretches {
    /// In no order.
    pub proved: Vec<Range<Position>>,
    /// In order.
    pub open: Vec<Range<Position>>,
}

/// Adds a stretch to a list, as part of the last one if they meet.
#[inline(always)]
pub(super) fn extend(list: &mut Vec<Range<Position>>, stretch: Range<Position>) {
    match list.last_mut() {
        Some(last) if last.start <= stretch.end && stretch.start <= last.end => {
            *last = last.start.min(stretch.start)..last.end.max(stretch.end);
        }
        _ => list.push(stretch),
    }
}

/// The places of the bits that are set, lowest first.
#[inline(always)]
pub(super) fn places(mut bits: u64) -> impl Iterator<Item = usize> + Clone {
    core::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        place
    })
}

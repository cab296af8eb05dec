//! A bit for each row of a batch.

/// The most rows in a batch.
pub(crate) const BATCH: usize = 64;

/// A word with the lowest `len` bits set, for `len` from 1 to [`BATCH`].
#[inline(always)]
pub(crate) fn full_mask(len: usize) -> u64 {
    u64::MAX >> (BATCH - len)
}

/// The boxes of a batch on which a predicate is sure to hold, and those on which it is sure to fail.
#[derive(Clone, Copy, Debug, Default)]
pub struct Decided {
    pub(crate) holds: u64,
    pub(crate) fails: u64,
}

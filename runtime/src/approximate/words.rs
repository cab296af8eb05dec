//! The paper's value expressions: sets of alternating Boolean words, and their asynchronous product.

use alloc::vec;
use core::fmt;
use core::ops::{BitOr, Not};

/// A set of alternating words, as two bit vectors: by first letter, with bit `n - 1` for length `n`.
///
/// The two longest lengths also stand for every longer word with the same first and last letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WordSet([u64; 2]);

const ODD_LENGTHS: u64 = 0x5555_5555_5555_5555;

impl WordSet {
    /// No word.
    pub const EMPTY: Self = Self([0; 2]);
    /// Every word.
    pub const ANY: Self = Self([u64::MAX; 2]);

    /// The one word of a single letter.
    pub fn letter(letter: bool) -> Self {
        Self([u64::from(!letter), u64::from(letter)])
    }

    /// Whether the word with this first letter and length is in the set.
    pub fn contains(self, first: bool, length: u32) -> bool {
        self.0[usize::from(first)] >> (length - 1) & 1 == 1
    }

    /// Each word followed by `letter`, destuttered.
    pub(crate) fn append(self, letter: bool) -> Self {
        Self([false, true].map(|first| {
            let words = self.0[usize::from(first)];
            let ending_so = if first == letter { ODD_LENGTHS } else { !ODD_LENGTHS };
            let growing = words & !ending_so;
            words & ending_so | growing << 1 | (growing & 1 << 63) >> 1
        }))
    }

    /// Each word backwards.
    pub(crate) fn reversed(self) -> Self {
        let [zero, one] = self.0;
        Self([zero & ODD_LENGTHS | one & !ODD_LENGTHS, one & ODD_LENGTHS | zero & !ODD_LENGTHS])
    }

    fn longest(self) -> usize {
        64 - (self.0[0] | self.0[1]).leading_zeros() as usize
    }

    /// Runs a machine with one bit of memory over every alignment of a word of each set.
    ///
    /// `step` takes the two letters and the memory, and gives the output letter and the new memory.
    /// `memory` says which values the memory may have on entry, and is set to those on exit.
    pub(crate) fn product(
        self,
        other: Self,
        memory: &mut [bool; 2],
        step: impl Fn(bool, bool, bool) -> (bool, bool),
    ) -> Self {
        let (entry, mut result) = (core::mem::take(memory), Self::EMPTY);
        let (rows, columns) = (self.longest(), other.longest());
        for (left_first, right_first) in [(false, false), (false, true), (true, false), (true, true)] {
            // For prefixes of two lengths, and each value of the memory, the output so far.
            let mut outputs = vec![[Self::EMPTY; 2]; rows * columns];
            for (i, j) in (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j))) {
                let (left, right) = (left_first ^ (i % 2 == 1), right_first ^ (j % 2 == 1));
                for before in [false, true] {
                    let (letter, after) = step(left, right, before);
                    let earlier = [(1, 0), (0, 1), (1, 1)].into_iter().filter(|&(di, dj)| di <= i && dj <= j);
                    let earlier =
                        earlier.map(|(di, dj)| outputs[(i - di) * columns + j - dj][usize::from(before)]);
                    let mut words = earlier.fold(Self::EMPTY, BitOr::bitor).append(letter);
                    if i + j == 0 && entry[usize::from(before)] {
                        words = Self::letter(letter);
                    }
                    let cell = &mut outputs[i * columns + j][usize::from(after)];
                    *cell = *cell | words;
                    let whole =
                        self.contains(left_first, i as u32 + 1) && other.contains(right_first, j as u32 + 1);
                    if whole && words != Self::EMPTY {
                        result = result | words;
                        memory[usize::from(after)] = true;
                    }
                }
            }
        }
        result
    }
}

impl BitOr for WordSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }
}

/// Flips every letter.
impl Not for WordSet {
    type Output = Self;

    fn not(self) -> Self {
        Self([self.0[1], self.0[0]])
    }
}

/// Prints the words as in `{0, 01, 1}`. A list without end is cut short.
impl fmt::Display for WordSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::ANY {
            return f.write_str("any");
        }
        let mut separator = "";
        f.write_str("{")?;
        for first in [false, true] {
            for length in (1..=64).filter(|&length| self.contains(first, length)) {
                f.write_str(core::mem::replace(&mut separator, ", "))?;
                if length > 4 && self.0[usize::from(first)] >> 62 != 0 {
                    f.write_str("…")?;
                    break;
                }
                (0..length).try_for_each(|place| write!(f, "{}", u8::from(first ^ (place % 2 == 1))))?;
            }
        }
        f.write_str("}")
    }
}

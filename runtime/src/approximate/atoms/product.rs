//! Product: the words that a predicate can spell on a segment, by dynamic programming over the
//! grid of rows. On one agent this is the paper's γ.

use alloc::vec::Vec;

use super::RowRange;
use super::combinations::{self, Combinations};
use crate::approximate::words::WordSet;
use crate::predicate::Registers;
use crate::{Atom, CheckInput};

/// How one agent can pass through a segment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Passage {
    pub rows: RowRange,
    /// The latest row that it can be on when the segment begins.
    pub last_entry: usize,
    /// The earliest row that it can be on when the segment ends.
    pub first_exit: usize,
}

/// Working space for the grid.
#[derive(Clone, Debug, Default)]
pub(crate) struct Grid {
    passages: Vec<Passage>,
    /// For each cell, newest first, the words of the paths from it to an exit, reversed.
    cells: Vec<WordSet>,
    /// How far back in `cells` each possible step leads.
    steps: Vec<usize>,
}

impl Grid {
    /// The words of `atom` over all paths through a segment, or `None` if there are too many cells.
    pub fn words(
        &mut self,
        atom: &Atom,
        input: &CheckInput<'_>,
        passages: impl IntoIterator<Item = Passage>,
        combinations: &mut Combinations,
        registers: &mut Registers,
    ) -> Option<WordSet> {
        self.passages.clear();
        self.passages.extend(passages);
        let Self { passages, cells, steps } = self;
        let ranges = || passages.iter().map(|passage| passage.rows);
        let moves = ranges().map(|rows| RowRange { low: 0, high: usize::from(rows.count() > 1) });
        if !combinations::may_test(combinations::count(ranges().chain(moves)), input) {
            return None;
        }
        cells.clear();
        let mut words = WordSet::EMPTY;
        combinations.each_batch(atom, input, ranges(), registers, |holds, len| {
            for letter in (0..len).map(|place| holds >> place & 1 == 1) {
                let (mut stride, mut is_entry, mut is_exit) = (1, true, true);
                steps.clear();
                steps.push(0);
                for passage in passages.iter() {
                    let row = passage.rows.high - cells.len() / stride % passage.rows.count();
                    is_entry &= row <= passage.last_entry;
                    is_exit &= row >= passage.first_exit;
                    if row < passage.rows.high {
                        // Events of different agents may coincide, so any subset can move at once.
                        (0..steps.len()).for_each(|without| steps.push(steps[without] + stride));
                    }
                    stride *= passage.rows.count();
                }
                let onward =
                    steps[1..].iter().fold(WordSet::EMPTY, |all, step| all | cells[cells.len() - step]);
                let here =
                    onward.append(letter) | if is_exit { WordSet::letter(letter) } else { WordSet::EMPTY };
                cells.push(here);
                if is_entry {
                    words = words | here;
                }
            }
            true
        });
        Some(words.reversed())
    }
}

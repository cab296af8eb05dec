//! Fine where the margin is too thin for bounds, but sampling is regular.
//!
//! Combinations with the same offsets between their rows then lie side by side in the columns, and are
//! tested there, a *diagonal* at a time.

use core::ops::Range;

use super::combinations::Combinations;
use super::envelope::Envelopes;
use super::stretches::Question;
use crate::predicate::{BATCH, Decided, Registers, full_mask};

/// The leading tiles of one level, whose rows move on by the same stride for each agent.
pub(super) struct Diagonals<'a> {
    question: Question<'a>,
    envelopes: &'a Envelopes,
    level: u32,
    stride: usize,
    pub count: usize,
}

impl<'a> Diagonals<'a> {
    pub fn new(question: Question<'a>, envelopes: &'a Envelopes, level: u32) -> Option<Self> {
        let rows = || question.inputs.atom.agents.iter().map(|&agent| envelopes.rows(level, agent));
        let (count, stride) = (rows().map(|rows| rows.regular).min()?, rows().next()?.stride);
        (count > 0 && rows().all(|rows| rows.stride == stride)).then_some(Self {
            question,
            envelopes,
            level,
            stride,
            count,
        })
    }

    /// Whether all of these tiles are shown to hold.
    pub fn hold(
        &self,
        tiles: Range<usize>,
        combinations: &mut Combinations,
        registers: &mut Registers,
    ) -> bool {
        let Question { inputs, value, pass, .. } = self.question;
        let windows =
            inputs.atom.agents.iter().map(|&agent| self.envelopes.rows(self.level, agent).of(tiles.start));
        let slides = (tiles.len() - 1) * self.stride;
        combinations.holds_while_sliding(inputs.atom, value, pass.input, windows, slides, registers)
    }

    /// Proves what it can of each batch of tiles. Gives how many tiles it went over in doing so.
    pub fn prove(
        &self,
        batches: &mut [Decided],
        combinations: &mut Combinations,
        registers: &mut Registers,
    ) -> usize {
        let mut passed = 0;
        for (first, decided) in (0..self.count).step_by(BATCH).zip(batches) {
            let open = full_mask(BATCH.min(self.count - first)) & !decided.holds;
            if open.count_ones() >= 3
                && decided.fails == 0
                && let tiles = (first + open.trailing_zeros() as usize..first + open.ilog2() as usize + 1)
                && self.hold(tiles.clone(), combinations, registers)
            {
                decided.holds |= open;
                passed += tiles.len();
            }
        }
        passed
    }
}

//! Cuts the stretches that are still open into narrower tiles.
//!
//! A tile is proved by bounds on all the rows that may be in force *somewhere* on it. It is refuted by
//! those that may be in force *throughout* it, which each of its segments has too.

use alloc::vec::Vec;
use core::ops::Range;

use super::RowRange;
use super::combinations::{Combinations, MAX_COMBINATIONS};
use super::inputs::BoxBatch;
use super::stretches::{Question, Stretches, extend, places};
use super::tiles::{RowFinder, Tiling};
use crate::Method;
use crate::clock::{Position, Quarters};
use crate::predicate::simd::vectorised;
use crate::predicate::{BATCH, Decided, Registers, full_mask};

/// What is tried on each tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Aim {
    Prove,
    Refute,
    Either,
}

/// Working space.
#[derive(Clone, Debug, Default)]
pub(super) struct Narrowing {
    stretches: Vec<Range<Position>>,
    tiles: Vec<Range<Position>>,
    /// For each agent, and each tile of a batch.
    somewhere: Vec<[RowRange; BATCH]>,
    throughout: Vec<[RowRange; BATCH]>,
    boxes: BoxBatch,
}

impl Narrowing {
    /// Settles what tiles of this `width` can.
    pub fn round(
        &mut self,
        question: Question<'_>,
        (width, aim): (Quarters, Aim),
        stretches: &mut Stretches,
        combinations: &mut Combinations,
        registers: &mut Registers,
    ) {
        let Question { inputs, value, pass, .. } = question;
        let wide = core::mem::replace(&mut stretches.open, core::mem::take(&mut self.stretches));
        stretches.open.clear();
        let mut tiles =
            wide.iter().flat_map(|stretch| Tiling::new(stretch.start, stretch.end, width).tiles());
        loop {
            self.tiles.clear();
            self.tiles.extend(tiles.by_ref().take(BATCH));
            let len = self.tiles.len();
            if len == 0 || pass.input.limit.spend(len * inputs.len() / 4).is_err() {
                break;
            }
            let has_core = self.find_rows(question);
            let mut decided = Decided::default();
            if aim != Aim::Refute {
                Self::bound(&mut self.boxes, &self.somewhere, question, full_mask(len));
                decided = self.boxes.decide(inputs, value, len, registers);
            }
            let mut open = full_mask(len) & !(decided.holds | decided.fails);
            if aim != Aim::Prove && open & has_core != 0 {
                open &= !self.refuted(question, open & has_core, combinations, registers);
            }
            places(decided.holds).for_each(|tile| extend(&mut stretches.proved, self.tiles[tile].clone()));
            places(open).for_each(|tile| extend(&mut stretches.open, self.tiles[tile].clone()));
        }
        self.stretches = wide;
    }

    /// Finds the rows of each tile. Gives the tiles throughout which each agent has some row.
    fn find_rows(&mut self, question: Question<'_>) -> u64 {
        let agents = &question.inputs.atom.agents;
        for rows in [&mut self.somewhere, &mut self.throughout] {
            rows.resize(rows.len().max(agents.len()), [RowRange::default(); BATCH]);
        }
        let mut lacks_core = 0;
        for ((&agent, somewhere), throughout) in
            agents.iter().zip(&mut self.somewhere).zip(&mut self.throughout)
        {
            let (mut finder, mut edge) =
                (RowFinder::new(question.pass, agent, self.tiles[0].start), Position::NEVER);
            for (place, tile) in self.tiles.iter().enumerate() {
                if tile.start != edge {
                    finder.leap(tile.start);
                }
                let (before, after) = (finder.rows(), finder.step(tile.end));
                somewhere[place] = RowRange { low: before.low, high: after.high };
                throughout[place] = RowRange { low: after.low, high: before.high };
                lacks_core |= u64::from(after.low > before.high) << place;
                edge = tile.end;
            }
        }
        !lacks_core
    }

    fn bound(
        boxes: &mut BoxBatch,
        rows: &[[RowRange; BATCH]],
        Question { inputs, .. }: Question<'_>,
        tiles: u64,
    ) {
        vectorised(
            BATCH,
            #[inline(always)]
            || {
                for input in 0..inputs.len() {
                    let (series, rows) = (inputs.series(input), &rows[inputs.owner(input)]);
                    boxes.fill(
                        input,
                        places(tiles).map(
                            #[inline(always)]
                            |tile| (tile, series.bounds(rows[tile])),
                        ),
                    );
                }
            },
        );
    }

    /// Those of `tiles` on which no segment could be claimed.
    fn refuted(
        &mut self,
        question: Question<'_>,
        tiles: u64,
        combinations: &mut Combinations,
        registers: &mut Registers,
    ) -> u64 {
        let Question { inputs, value, method, pass } = question;
        let (agents, len) = (inputs.atom.agents.len(), self.tiles.len());
        let mut refuted = 0;
        if method != Method::Coarse {
            // Rows from the middle are about as logged.
            let middle = |owner: usize, tile: usize| {
                let rows = self.throughout[owner][tile];
                if tiles >> tile & 1 == 1 {
                    rows.low.midpoint(rows.high)
                } else {
                    self.somewhere[owner][tile].low
                }
            };
            let holds = combinations.test_each(inputs.atom, pass.input, len, middle, registers);
            refuted = tiles & if value { !holds } else { holds };
        }
        if method == Method::Fine || refuted == tiles {
            return refuted;
        }
        Self::bound(&mut self.boxes, &self.throughout, question, tiles & !refuted);
        // Where bounds on these rows fall short, so do those on a segment, and only testing could do better.
        let most_tested = if method == Method::Coarse { 1 } else { MAX_COMBINATIONS };
        for tile in places(tiles & !refuted & !self.boxes.decide(inputs, value, len, registers).holds) {
            // Its segments have about as many rows as its edges do.
            let sides = self.somewhere[..agents]
                .iter()
                .zip(&self.throughout)
                .map(|(outer, inner)| (outer[tile], inner[tile]));
            let fewest = |(outer, inner): (RowRange, RowRange)| match inner.count() {
                1 => 1,
                _ => (inner.high - outer.low).min(outer.high - inner.low) + 1,
            };
            let count = sides.map(fewest).fold(1, usize::saturating_mul);
            refuted |= u64::from(count > most_tested) << tile;
        }
        if refuted != tiles && method == Method::Separable {
            refuted |= tiles & self.boxes.refuted(inputs, value, len, registers);
        }
        refuted
    }
}

//! An atom of several agents.
//!
//! Its claims are those of a sweep over every segment. To get them sooner, time is first cut into
//! tiles of many segments, and a tile on which interval arithmetic decides the predicate is passed
//! over whole. The width of the tiles changes the speed, never the claims.

use alloc::vec::Vec;
use core::ops::Range;

use super::envelope::Envelopes;
use super::segments::Sweep;
use super::tiles::Tiling;
use super::{Pass, RowRange};
use crate::approximate::claims::Claims;
use crate::clock::Position;
use crate::predicate::simd::prefetch;
use crate::predicate::{BATCH, Decided, Registers, full_mask};
use crate::{AgentId, Atom, Method, Predicates};

/// How many passes go by before wider tiles are tried again.
const PATIENCE: u32 = 32;

/// The state of a leaf between passes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shared {
    /// The value that is claimed.
    value: bool,
    method: Method,
    /// A tile spans about `2^level` rows.
    level: u32,
    patience: u32,
}

/// Working space for all the atoms of a formula.
#[derive(Clone, Debug, Default)]
pub(crate) struct Workspace {
    pub envelopes: Envelopes,
    sweep: Sweep,
    tiles: Vec<Decided>,
}

impl Shared {
    pub fn new(atom: &Atom, value: bool, predicates: Predicates) -> Self {
        let method = match predicates {
            Predicates::Auto => atom.method,
            Predicates::Product => Method::Product,
            Predicates::Fine => Method::Fine,
            Predicates::Coarse => Method::Coarse,
        };
        Self { value, method, level: 3, patience: 0 }
    }

    pub fn advance(
        &mut self,
        atom: &Atom,
        pass: Pass<'_>,
        work: &mut Workspace,
        registers: &mut Registers,
        output: &mut Claims,
    ) {
        let end = pass.stop.position;
        // No event crosses the start or the end, so the rows at both are known for certain.
        let exactly = |row: &dyn Fn(AgentId) -> usize, work: &mut Workspace, registers: &mut Registers| {
            let rows = atom.agents.iter().map(|&agent| RowRange::only(row(agent)));
            work.sweep.combinations.holds_on(atom, self.value, pass.input, rows, registers)
        };
        if pass.resumed_at == Some(Position::START)
            && exactly(&|agent| pass.progress[agent].first, work, registers)
        {
            output.push(Position::START, Position::AFTER_START);
        }
        let holds_at_end =
            pass.stop.is_end && exactly(&|agent| pass.progress[agent].known - 1, work, registers);

        let from = pass.resumed_at.map_or(output.frontier, |position| pass.view.widest().open(position));
        let to = if pass.stop.is_end { end - 1 } else { pass.view.widest().open(end) };
        if from < to && self.method == Method::Product {
            work.sweep.run(atom, (self.value, self.method), pass, from..to, registers, output);
        } else if from < to && pass.input.limit.spend(atom.reals.len()).is_ok() {
            let tiling = self.decide_tiles(atom, pass, from..to, work, registers);
            self.claim_tiles(atom, pass, tiling, work, registers, output);
        }
        if holds_at_end {
            output.push(to, end);
        }
        output.frontier = if pass.stop.is_end { end } else { to };
    }

    /// Claims the tiles that hold, and sweeps the undecided ones.
    fn claim_tiles(
        &self,
        atom: &Atom,
        pass: Pass<'_>,
        tiling: Tiling,
        work: &mut Workspace,
        registers: &mut Registers,
        output: &mut Claims,
    ) {
        let edge = |tile: usize| tiling.edge(tile);
        let mut sweep = |stretch, output: &mut Claims| {
            work.sweep.run(atom, (self.value, self.method), pass, stretch, registers, output);
        };
        let mut undecided_from = None;
        for (batch, decided) in work.tiles.iter().enumerate() {
            let (first, len) = (batch * BATCH, BATCH.min(tiling.count - batch * BATCH));
            let mut place = 0;
            while place < len {
                let run_of = |bits: u64| (bits >> place).trailing_ones() as usize;
                let (holds, fails) = (run_of(decided.holds), run_of(decided.fails));
                let tile = first + place;
                if holds + fails == 0 {
                    undecided_from.get_or_insert(edge(tile));
                    place += run_of(!(decided.holds | decided.fails));
                    continue;
                }
                if let Some(from) = undecided_from.take() {
                    sweep(from..edge(tile), output);
                }
                if holds > 0 {
                    output.push(edge(tile), edge(tile + holds));
                }
                place += holds + fails;
            }
        }
        if let Some(from) = undecided_from {
            sweep(from..edge(tiling.count), output);
        }
    }

    /// Fills `work.tiles`, with tiles as wide as the predicate's margin allows.
    fn decide_tiles(
        &mut self,
        atom: &Atom,
        pass: Pass<'_>,
        stretch: Range<Position>,
        work: &mut Workspace,
        registers: &mut Registers,
    ) -> Tiling {
        let levels = work.envelopes.levels(pass.view);
        self.level = self.level.clamp(*levels.start(), *levels.end());
        loop {
            let (tiling, mut boxes) = work.envelopes.boxes(atom, pass, self.level, stretch.clone());
            work.tiles.clear();
            let mut undecided = 0;
            for first in (0..tiling.count).step_by(BATCH) {
                (boxes.first, boxes.len) = (first, BATCH.min(tiling.count - first));
                if self.level == 0 {
                    // Narrow tiles keep the processor busy and the memory idle.
                    prefetch_next_block(atom, pass, first);
                }
                let decided = atom.predicate.bound(boxes, self.value, registers);
                undecided += (full_mask(boxes.len) & !(decided.holds | decided.fails)).count_ones() as usize;
                work.tiles.push(decided);
            }
            // Sweeping a row costs about as much as 24 tiles, and starting a sweep as 64.
            if undecided.saturating_mul((24 << self.level) + 64) > tiling.count
                && self.level > *levels.start()
            {
                (self.level, self.patience) = (self.level - 1, PATIENCE);
                continue;
            }
            if undecided > 0 && self.method == Method::Fine {
                self.refine(atom, pass, tiling, work, registers);
            }
            if undecided == 0 && self.patience == 0 {
                self.level += 1;
            }
            self.patience = self.patience.saturating_sub(1);
            return tiling;
        }
    }

    /// Where the margin is too thin for bounds but sampling is regular, proves whole batches of
    /// tiles by testing their combinations a diagonal at a time.
    fn refine(
        &self,
        atom: &Atom,
        pass: Pass<'_>,
        tiling: Tiling,
        work: &mut Workspace,
        registers: &mut Registers,
    ) {
        let rows = || atom.agents.iter().map(|&agent| work.envelopes.rows(self.level, agent));
        let (Some(regular), Some(stride)) =
            (rows().map(|rows| rows.regular).min(), rows().map(|rows| rows.stride).max())
        else {
            return;
        };
        if rows().any(|rows| rows.stride != stride) {
            return;
        }
        for (first, decided) in (0..regular.min(tiling.count)).step_by(BATCH).zip(&mut work.tiles) {
            let open = full_mask(BATCH.min(regular - first)) & !decided.holds;
            if open.count_ones() < 3 || decided.fails != 0 {
                continue;
            }
            let (from, to) = (open.trailing_zeros() as usize, open.ilog2() as usize);
            let (windows, slides) = (rows().map(|rows| rows.of(first + from)), (to - from) * stride);
            if work
                .sweep
                .combinations
                .holds_while_sliding(atom, self.value, pass.input, windows, slides, registers)
            {
                decided.holds |= open;
            }
        }
    }
}

/// Asks for a batch of the atom's inputs, `offset` rows into the next block.
#[inline(always)]
fn prefetch_next_block(atom: &Atom, pass: Pass<'_>, offset: usize) {
    for &column in atom.reals.iter() {
        let first = pass.progress[column.agent].known + offset;
        prefetch(pass.input.tables.reals(column).get(first..first + BATCH).unwrap_or_default());
    }
}

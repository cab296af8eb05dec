//! An atom of several agents.
//!
//! Its claims are those of a sweep over every segment. To get them sooner, time is first cut into
//! tiles of many segments, and a tile on which interval arithmetic decides the predicate is passed
//! over whole. What stays open goes to narrower tiles or to a search over blocks of rows, and only
//! the rest is swept. That changes the speed and not the claims, except that the search can settle
//! segments with more combinations than a sweep would test.

use alloc::vec::Vec;
use core::ops::Range;

use super::blocks::{self, Blocks};
use super::diagonals::Diagonals;
use super::envelope::Envelopes;
use super::inputs::{Computed, Inputs};
use super::narrowing::{Aim, Narrowing};
use super::segments::Sweep;
use super::stretches::{Question, Stretches, extend};
use super::tiles::Tiling;
use super::{Pass, RowRange};
use crate::approximate::claims::Claims;
use crate::clock::{Position, Quarters, quarters};
use crate::predicate::simd::prefetch;
use crate::predicate::{BATCH, Decided, Registers, full_mask};
use crate::{AgentId, Atom, Method, Predicates};

/// How many passes go by before a way that did not pay is tried again.
const PATIENCE: u32 = 32;

/// Each round of narrowing cuts a tile into so many.
const NARROWER: Quarters = 4;

/// Fewer segments than this are swept at once.
const FEW_SEGMENTS: Quarters = 16;

/// The state of a leaf between passes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shared {
    /// The value that is claimed.
    value: bool,
    method: Method,
    /// A tile spans about `2^level` rows.
    level: u32,
    patience: u32,
    /// For how many more passes no blocks are searched.
    rest: u32,
    /// For how many more passes diagonals are tested without trying bounds first.
    slides: u32,
    /// What would have paid in the latest pass, which claimed all of its time, none of it, or some.
    aim: Aim,
}

/// Working space for all the atoms of a formula.
#[derive(Clone, Debug, Default)]
pub(crate) struct Workspace {
    pub stages: Stages,
    parts: Vec<Computed>,
}

/// Working space for each way to settle a stretch.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stages {
    pub envelopes: Envelopes,
    tiles: Vec<Decided>,
    stretches: Stretches,
    narrowing: Narrowing,
    blocks: Blocks,
    sweep: Sweep,
}

impl Shared {
    pub fn new(atom: &Atom, value: bool, predicates: Predicates) -> Self {
        let method = match predicates {
            Predicates::Auto => atom.method,
            Predicates::Product => Method::Product,
            Predicates::Fine => Method::Fine,
            Predicates::Coarse => Method::Coarse,
        };
        Self { value, method, level: 3, patience: 0, rest: 0, slides: 0, aim: Aim::Either }
    }

    pub fn advance(
        &mut self,
        atom: &Atom,
        pass: Pass<'_>,
        Workspace { stages: work, parts }: &mut Workspace,
        registers: &mut Registers,
        output: &mut Claims,
    ) {
        let end = pass.stop.position;
        // Unless rows may cross the start and the end, those at both are known for certain.
        let knows_ends = !pass.view.has_overhang();
        let exactly = |row: &dyn Fn(AgentId) -> usize, work: &mut Stages, registers: &mut Registers| {
            let rows = atom.agents.iter().map(|&agent| RowRange::only(row(agent)));
            work.sweep.combinations.holds_on(atom, self.value, pass.input, rows, registers)
        };
        if knows_ends
            && pass.resumed_at == Some(Position::START)
            && exactly(&|agent| pass.progress[agent].first, work, registers)
        {
            output.push(Position::START, Position::AFTER_START);
        }
        let holds_at_end = knows_ends
            && pass.stop.is_end
            && exactly(&|agent| pass.progress[agent].known - 1, work, registers);

        let from = pass.resumed_at.map_or(output.frontier, |position| pass.view.widest().frontier(position));
        let to = if pass.stop.is_end {
            end - Quarters::from(knows_ends)
        } else {
            pass.view.widest().frontier(end)
        };
        if from < to && pass.input.limit.spend(atom.reals.len()).is_ok() {
            // Tiles may take in one row more than they need.
            let rows = |agent| {
                pass.row_at(agent, pass.view.regions(agent).closes, from).saturating_sub(1)
                    ..pass.progress[agent].known
            };
            let inputs = match pass.input.predicates {
                Predicates::Auto => Inputs::new(atom, pass.input, rows, parts, registers),
                Predicates::Product | Predicates::Fine | Predicates::Coarse => {
                    Inputs::as_written(atom, pass.input)
                }
            };
            let question = Question { inputs, value: self.value, method: self.method, pass };
            self.claim(question, from..to, work, registers, output);
        }
        if holds_at_end {
            output.push(to, end);
        }
        output.frontier = if pass.stop.is_end { end } else { to };
    }

    fn claim(
        &mut self,
        question: Question<'_>,
        stretch: Range<Position>,
        work: &mut Stages,
        registers: &mut Registers,
        output: &mut Claims,
    ) {
        let (period, region) = (quarters(work.envelopes.period()), quarters(question.pass.view.width()));
        // Only a tile that is narrower than a region has rows that may be in force throughout.
        let aim = if region / 2 >= period { self.aim } else { Aim::Prove };
        work.stretches.proved.clear();
        work.stretches.open.clear();
        if self.method == Method::Product {
            work.stretches.open.push(stretch.clone());
        } else if aim == Aim::Refute {
            work.stretches.open.push(stretch.clone());
            work.narrowing.round(
                question,
                (region / 2, aim),
                &mut work.stretches,
                &mut work.sweep.combinations,
                registers,
            );
            self.look_closer(question, (region / NARROWER, Aim::Either), work, registers);
        } else {
            let tiling = self.decide_tiles(question, stretch.clone(), work, registers);
            if matches!(work.tiles[..], [only] if only.holds == full_mask(tiling.count)) {
                self.aim = Aim::Prove;
                return output.push(stretch.start, stretch.end);
            }
            sort_tiles(tiling, &work.tiles, &mut work.stretches);
            let width = tiling.edge(1) - tiling.edge(0);
            let width = if aim == Aim::Prove { width / NARROWER } else { width.min(region / NARROWER) };
            self.look_closer(question, (width, aim), work, registers);
        }
        work.stretches.proved.sort_unstable_by_key(|proved| proved.start);
        work.sweep.run(question, &work.stretches, registers, output);
        self.aim = match output.list.last() {
            Some(last) if last.from <= stretch.start && last.to >= stretch.end => Aim::Prove,
            Some(last) if last.to > stretch.start.max(Position::AFTER_START) => Aim::Either,
            _ => Aim::Refute,
        };
    }

    /// Settles what it can of the open stretches, beginning with tiles of this `width`.
    fn look_closer(
        &mut self,
        question: Question<'_>,
        (mut width, aim): (Quarters, Aim),
        work: &mut Stages,
        registers: &mut Registers,
    ) {
        let Stages { envelopes, stretches, narrowing, blocks, sweep, .. } = work;
        if stretches.open.is_empty() {
            return;
        }
        let (agents, pass) = (question.inputs.atom.agents.len(), question.pass);
        let (period, region) = (quarters(envelopes.period()), quarters(pass.view.width()));
        let segment = (period / (2 * agents.max(1) as Quarters)).max(1);
        let length =
            |stretches: &Stretches| stretches.open.iter().map(|open| open.end - open.start).sum::<Quarters>();

        self.rest = self.rest.saturating_sub(1);
        let searches = self.method == Method::Fine
            && (2..=blocks::MAX_AGENTS).contains(&agents)
            && region / 3 >= period
            && self.rest == 0;
        // A tile reads all the rows of a region, where a sweep reads only the new ones.
        let narrowest = (3 * segment).max(region / 128);
        let mut open = length(stretches);
        while (aim != Aim::Prove || !searches) && width >= narrowest && open / FEW_SEGMENTS >= segment {
            narrowing.round(question, (width, aim), stretches, &mut sweep.combinations, registers);
            (open, width) = (length(stretches), width / NARROWER);
            if searches {
                break;
            }
        }
        if searches
            && open / FEW_SEGMENTS >= segment
            && !blocks.search(question, stretches, &mut sweep.combinations, registers)
        {
            self.rest = PATIENCE;
        }
    }

    /// Fills `work.tiles`, with tiles as wide as the predicate's margin allows.
    fn decide_tiles(
        &mut self,
        question: Question<'_>,
        stretch: Range<Position>,
        work: &mut Stages,
        registers: &mut Registers,
    ) -> Tiling {
        let Question { inputs, pass, .. } = question;
        let levels = work.envelopes.levels(pass.view);
        self.level = self.level.clamp(*levels.start(), *levels.end());
        loop {
            let tiling = work.envelopes.cut(inputs.atom, pass, self.level, stretch.clone());
            work.tiles.clear();
            if self.slides > 0 && self.slide(question, tiling, work, registers) {
                self.slides -= 1;
                return tiling;
            }
            self.slides = 0;
            let mut boxes = work.envelopes.boxes(inputs, pass, self.level);
            let mut undecided = 0;
            for first in (0..tiling.count).step_by(BATCH) {
                (boxes.first, boxes.len) = (first, BATCH.min(tiling.count - first));
                if self.level == 0 {
                    // Narrow tiles keep the processor busy and the memory idle.
                    prefetch_next_block(inputs.atom, pass, first);
                }
                let decided = inputs.predicate.bound(boxes, self.value, registers);
                undecided += (full_mask(boxes.len) & !(decided.holds | decided.fails)).count_ones() as usize;
                work.tiles.push(decided);
            }
            // A closer look at a tile costs as much as so many of these, which are cheaper where sampling is regular.
            let is_regular =
                inputs.atom.agents.iter().all(|&agent| work.envelopes.rows(self.level, agent).regular > 0);
            let cost = if is_regular { 128 } else { 8 };
            if undecided * cost > tiling.count && self.level > *levels.start() {
                (self.level, self.patience) = (self.level - 1, PATIENCE);
                continue;
            }
            if undecided > 0
                && self.method == Method::Fine
                && let Some(diagonals) = Diagonals::new(question, &work.envelopes, self.level)
                && diagonals.prove(&mut work.tiles, &mut work.sweep.combinations, registers)
                    > tiling.count / 2
            {
                self.slides = PATIENCE;
            }
            if undecided == 0 && self.patience == 0 {
                self.level += 1;
            }
            self.patience = self.patience.saturating_sub(1);
            return tiling;
        }
    }

    /// Where bounds have lately been of little use, proves the regular tiles without them.
    fn slide(
        &mut self,
        question: Question<'_>,
        tiling: Tiling,
        work: &mut Stages,
        registers: &mut Registers,
    ) -> bool {
        let diagonals = Diagonals::new(question, &work.envelopes, self.level);
        let Some(Diagonals { count, .. }) =
            diagonals.filter(|all| all.hold(0..all.count, &mut work.sweep.combinations, registers))
        else {
            return false;
        };
        let holds = |first: usize| if first < count { full_mask(BATCH.min(count - first)) } else { 0 };
        work.tiles
            .extend((0..tiling.count).step_by(BATCH).map(|first| Decided { holds: holds(first), fails: 0 }));
        true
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

/// Lists the runs of tiles that hold, and those that are undecided.
fn sort_tiles(tiling: Tiling, tiles: &[Decided], Stretches { proved, open }: &mut Stretches) {
    for (first, decided) in (0..).step_by(BATCH).zip(tiles) {
        let undecided = full_mask(BATCH.min(tiling.count - first)) & !(decided.holds | decided.fails);
        for (mut bits, list) in [(decided.holds, &mut *proved), (undecided, &mut *open)] {
            while bits != 0 {
                let from = bits.trailing_zeros() as usize;
                let to = from + (bits >> from).trailing_ones() as usize;
                extend(list, tiling.edge(first + from)..tiling.edge(first + to));
                bits &= !full_mask(to);
            }
        }
    }
}

//! Fine by branch and bound, for a few agents with many rows in one skew.
//!
//! Each agent's rows are halved into ever smaller blocks. A choice of one block from each is dropped
//! once its rows cannot coexist, or bounds decide it. So only nearly critical combinations are tested,
//! each once, however many segments it lasts for.

use alloc::vec::Vec;
use core::ops::Range;

use super::RowRange;
use super::combinations::{Block, Combinations};
use super::inputs::BoxBatch;
use super::stretches::{Question, Stretches, extend, places};
use crate::clock::{Position, Regions};
use crate::predicate::bounds::Bounds;
use crate::predicate::simd::vectorised;
use crate::predicate::{BATCH, Registers, full_mask};
use crate::{CheckInput, Time};

/// The most agents. With more, a batch could not hold two rows of each.
pub(super) const MAX_AGENTS: usize = BATCH.ilog2() as usize;

/// The search gives up once it has made this many choices for each row.
const CHOICES_PER_ROW: usize = 48;

/// One block of each agent, and the stretch on which some of their rows can coexist.
#[derive(Clone, Debug)]
struct Choice {
    stretch: Range<Position>,
    blocks: [u32; MAX_AGENTS],
}

/// One agent's rows.
#[derive(Clone, Copy)]
struct Side<'a> {
    rows: RowRange,
    times: &'a [Time],
    regions: Regions,
    /// A block has `2^level` rows.
    level: u32,
}

impl Side<'_> {
    #[inline(always)]
    fn block(self, block: u32) -> Block {
        let low = self.rows.low + ((block as usize) << self.level);
        Block {
            rows: RowRange { low, high: self.rows.high.min(low + (1 << self.level) - 1) },
            level: self.level,
        }
    }

    /// The part of `stretch` on which one of `rows` may be in force.
    #[inline(always)]
    fn limit(self, rows: RowRange, stretch: &Range<Position>, input: &CheckInput<'_>) -> Range<Position> {
        let mut limited = stretch.clone();
        if rows.low > self.rows.low {
            limited.start = stretch.start.max(input.position(self.times[rows.low]) + self.regions.opens);
        }
        if rows.high < self.rows.high {
            limited.end = stretch.end.min(input.position(self.times[rows.high + 1]) + self.regions.closes);
        }
        limited
    }
}

/// Working space.
#[derive(Clone, Debug, Default)]
pub(super) struct Blocks {
    /// For each input and level, the extremes of each block.
    extremes: Vec<Vec<Vec<Bounds>>>,
    /// The agent whose blocks are halved at each turn, until a choice fits a batch.
    turns: Vec<usize>,
    choices: Vec<Choice>,
    halves: Vec<Choice>,
    /// The stretches that are refuted, or were not asked about. They are in order, and do not meet.
    settled: Vec<Range<Position>>,
    newly_refuted: Vec<Range<Position>>,
    boxes: BoxBatch,
}

impl Blocks {
    /// Settles all that is open, or else says that it has given up, and changes nothing.
    pub fn search(
        &mut self,
        question: Question<'_>,
        stretches: &mut Stretches,
        combinations: &mut Combinations,
        registers: &mut Registers,
    ) -> bool {
        let (Question { inputs, pass, .. }, open) = (question, &stretches.open);
        let whole = open[0].start..open[open.len() - 1].end;
        let agents = &inputs.atom.agents;
        let mut sides =
            [Side { rows: RowRange::default(), times: &[], regions: Regions::NONE, level: 0 }; MAX_AGENTS];
        for (side, &agent) in sides.iter_mut().zip(agents.iter()) {
            let regions = pass.view.regions(agent);
            let low = pass.row_at(agent, regions.closes, whole.start);
            let rows = RowRange { low, high: pass.row_at(agent, regions.opens, whole.end - 1) };
            *side = Side {
                rows,
                times: pass.times(agent),
                regions,
                level: rows.count().next_power_of_two().ilog2(),
            };
        }
        self.prepare(question, sides);
        let sides = &mut sides[..agents.len()];
        self.settled.clear();
        self.settled.extend(open.windows(2).map(|pair| pair[0].end..pair[1].start));
        self.choices.clear();
        self.choices.push(Choice { stretch: whole.clone(), blocks: [0; MAX_AGENTS] });

        let mut allowed = CHOICES_PER_ROW * sides.iter().map(|side| side.rows.count()).sum::<usize>();
        for turns_left in (0..self.turns.len()).rev() {
            let owner = self.turns[self.turns.len() - 1 - turns_left];
            sides[owner].level -= 1;
            self.halve(owner, sides[owner], pass.input);
            pass.input.limit.charge(self.choices.len() / 4);
            match allowed.checked_sub(self.choices.len()) {
                Some(left) if pass.input.limit.has_time() => allowed = left,
                _ => return false,
            }
            // Bounds gain little until each agent has had its turn.
            if turns_left.is_multiple_of(sides.len()) {
                self.prune(question, sides, registers);
            }
        }
        if !self.test(question, sides, combinations, registers) {
            return false;
        }
        let starts = [whole.start].into_iter().chain(self.settled.iter().map(|settled| settled.end));
        let ends = self.settled.iter().map(|settled| settled.start).chain([whole.end]);
        stretches
            .proved
            .extend(starts.zip(ends).filter(|(start, end)| start < end).map(|(start, end)| start..end));
        stretches.open.clear();
        true
    }

    /// Finds the extremes of all blocks, and whose are halved at each turn.
    fn prepare(&mut self, Question { inputs, .. }: Question<'_>, sides: [Side<'_>; MAX_AGENTS]) {
        let mut finest = sides;
        self.turns.clear();
        while finest.iter().map(|side| side.level).sum::<u32>() > BATCH.ilog2() {
            // Whoever has the fewest blocks has the longest.
            let halvable = finest.iter().enumerate().filter(|(_, side)| side.level > 0);
            let owner = halvable
                .min_by_key(|(_, side)| (side.rows.count() << 8) >> side.level)
                .map_or(0, |(owner, _)| owner);
            finest[owner].level -= 1;
            self.turns.push(owner);
        }
        self.extremes.resize(self.extremes.len().max(inputs.len()), Vec::new());
        for (input, levels) in self.extremes[..inputs.len()].iter_mut().enumerate() {
            let (series, owner) = (inputs.series(input), inputs.owner(input));
            let (side, top) = (finest[owner], sides[owner].level as usize);
            levels.resize(levels.len().max(top + 1), Vec::new());
            let (blocks, finest) =
                (side.rows.count().div_ceil(1 << side.level) as u32, &mut levels[side.level as usize]);
            finest.resize(blocks as usize, Bounds::default());
            vectorised(
                side.rows.count(),
                #[inline(always)]
                || {
                    for (block, bounds) in (0..).zip(finest) {
                        *bounds = series.bounds(side.block(block).rows);
                    }
                },
            );
            for level in side.level as usize..top {
                let (finer, coarser) = levels.split_at_mut(level + 1);
                coarser[0].clear();
                coarser[0].extend(finer[level].chunks(2).map(|pair| pair[0].hull(pair[pair.len() - 1])));
            }
        }
    }

    /// Replaces each choice by those with one half of an agent's block.
    fn halve(&mut self, owner: usize, side: Side<'_>, input: &CheckInput<'_>) {
        self.halves.clear();
        for choice in &self.choices {
            for half in [0, 1].map(|half| 2 * choice.blocks[owner] + half) {
                let rows = side.block(half).rows;
                if rows.low <= rows.high
                    && let stretch = side.limit(rows, &choice.stretch, input)
                    && !stretch.is_empty()
                    && !covers(&self.settled, &stretch)
                {
                    // Changing the block before it is copied would stall the processor.
                    self.halves.push_mut(Choice { stretch, blocks: choice.blocks }).blocks[owner] = half;
                }
            }
        }
        core::mem::swap(&mut self.choices, &mut self.halves);
    }

    /// Drops the choices that bounds decide.
    fn prune(
        &mut self,
        Question { inputs, value, .. }: Question<'_>,
        sides: &[Side<'_>],
        registers: &mut Registers,
    ) {
        self.halves.clear();
        for batch in self.choices.chunks(BATCH) {
            for (input, levels) in self.extremes[..inputs.len()].iter().enumerate() {
                let owner = inputs.owner(input);
                let blocks = &levels[sides[owner].level as usize];
                self.boxes.fill(
                    input,
                    batch.iter().map(|choice| blocks[choice.blocks[owner] as usize]).enumerate(),
                );
            }
            let decided = self.boxes.decide(inputs, value, batch.len(), registers);
            places(decided.fails)
                .for_each(|place| extend(&mut self.newly_refuted, batch[place].stretch.clone()));
            let open = full_mask(batch.len()) & !(decided.holds | decided.fails);
            self.halves.extend(places(open).map(|place| batch[place].clone()));
        }
        core::mem::swap(&mut self.choices, &mut self.halves);
        self.settle();
    }

    /// Tests every combination of the choices that are left, unless time is up.
    fn test(
        &mut self,
        question: Question<'_>,
        sides: &[Side<'_>],
        combinations: &mut Combinations,
        registers: &mut Registers,
    ) -> bool {
        let Question { inputs, value, pass, .. } = question;
        let mut blocks = [Block::default(); MAX_AGENTS];
        let blocks = &mut blocks[..sides.len()];
        for Choice { stretch, blocks: chosen } in &self.choices {
            let is_refuted = |stretch: &Range<Position>, lately: &[Range<Position>]| {
                covers(&lately[lately.len().saturating_sub(1)..], stretch)
            };
            if is_refuted(stretch, &self.newly_refuted) || covers(&self.settled, stretch) {
                continue;
            } else if !pass.input.limit.has_time() {
                self.newly_refuted.clear();
                return false;
            }
            blocks
                .iter_mut()
                .zip(sides)
                .zip(chosen)
                .for_each(|((block, side), &chosen)| *block = side.block(chosen));
            for mut place in
                places(combinations.test_blocks(inputs.atom, !value, pass.input, blocks, registers))
            {
                let coexist = blocks.iter().zip(sides).fold(stretch.clone(), |stretch, (block, side)| {
                    let row = block.row(place);
                    place >>= block.level;
                    side.limit(RowRange::only(row), &stretch, pass.input)
                });
                if !coexist.is_empty() {
                    extend(&mut self.newly_refuted, coexist);
                }
            }
        }
        self.settle();
        true
    }

    fn settle(&mut self) {
        if !self.newly_refuted.is_empty() {
            self.newly_refuted.append(&mut self.settled);
            self.newly_refuted.sort_unstable_by_key(|stretch| stretch.start);
            self.newly_refuted.drain(..).for_each(|stretch| extend(&mut self.settled, stretch));
        }
    }
}

/// Whether one of some stretches, which are in order, includes all of `stretch`.
#[inline(always)]
fn covers(stretches: &[Range<Position>], stretch: &Range<Position>) -> bool {
    let before = stretches.partition_point(|other| other.start <= stretch.start);
    before > 0 && stretches[before - 1].end >= stretch.end
}

//! The extremes of each signal on each tile, computed once for all the atoms that need them.

use alloc::vec::Vec;
use core::ops::{Range, RangeInclusive};

use super::inputs::Inputs;
use super::tiles::{TileRows, Tiling};
use super::{Pass, minmax};
use crate::clock::View;
use crate::clock::{Position, Quarters, quarters};
use crate::predicate::Boxes;
use crate::{AgentId, Atom, Column};

/// The envelopes of the current pass, at each level that has been asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Envelopes {
    /// Counts the passes. What carries an older count is stale.
    pass: u64,
    /// The length of the pass in nanoseconds, and the most rows that an agent has in it.
    length: i64,
    rows: usize,
    /// The place of each agent's first real column, and then the number of columns.
    offsets: Vec<usize>,
    levels: Vec<Level>,
    slots: Vec<usize>,
    spare: [Vec<f64>; 2],
}

#[derive(Clone, Debug, Default)]
struct Level {
    /// For each agent, the rows that may be in force on each tile.
    rows: Vec<(u64, TileRows)>,
    /// For each column.
    passes: Vec<u64>,
    lows: Vec<Vec<f64>>,
    highs: Vec<Vec<f64>>,
}

impl Envelopes {
    #[inline]
    pub fn begin_pass(&mut self, length: Quarters, rows: usize) {
        (self.pass, self.length, self.rows) =
            (self.pass + 1, (Position::START + length).nanos(), rows.max(1));
    }

    /// The time from one row to the next.
    pub(super) fn period(&self) -> i64 {
        (self.length / self.rows as i64).max(1)
    }

    /// The levels worth having. Tiles much narrower than a region would read each row many times.
    pub fn levels(&self, view: &View) -> RangeInclusive<u32> {
        let widest = self.rows.next_power_of_two().ilog2();
        let narrowest = (view.width() / 6 / self.period()).checked_ilog2().map_or(0, |level| level + 1);
        narrowest.min(widest)..=widest
    }

    /// The rows of `agent` on the tiles that [`Envelopes::cut`] has made at this level.
    pub(super) fn rows(&self, level: u32, agent: AgentId) -> &TileRows {
        &self.levels[level as usize].rows[agent].1
    }

    /// Cuts `stretch` into tiles of `2^level` rows, and finds the rows of the atom's agents on them.
    /// Within a pass the stretch is always the same.
    #[inline]
    pub(super) fn cut(
        &mut self,
        atom: &Atom,
        pass: Pass<'_>,
        level: u32,
        stretch: Range<Position>,
    ) -> Tiling {
        let (from, to) = (stretch.start, stretch.end);
        let width = if self.rows <= 1 << level { to - from } else { quarters(self.period() << level) };
        let tiling = Tiling::new(from, to, width);
        while self.levels.len() <= level as usize {
            self.levels.push(Level {
                rows: alloc::vec![Default::default(); pass.input.tables.len()],
                ..Level::default()
            });
        }
        let level = &mut self.levels[level as usize];
        for &agent in atom.agents.iter() {
            let (found_in, rows) = &mut level.rows[agent];
            if core::mem::replace(found_in, self.pass) != self.pass {
                let own_rows = pass.progress[agent].known - pass.progress[agent].seen;
                // The power of two nearest to the agent's rows in a tile.
                let stride = (own_rows * 3 / 2 / tiling.count).checked_ilog2().map_or(1, |bits| 1 << bits);
                rows.find(pass, agent, tiling, stride);
            }
        }
        tiling
    }

    /// Bounds on `inputs` for each of those tiles.
    #[inline]
    pub(super) fn boxes<'a>(&'a mut self, inputs: Inputs<'a>, pass: Pass<'a>, level: u32) -> Boxes<'a> {
        let tables = pass.input.tables;
        if self.offsets.is_empty() {
            self.offsets.push(0);
            for agent in AgentId::all(tables.len()) {
                self.offsets.push(self.offsets[agent] + tables[agent].columns().0.len());
            }
        }
        // The parts that an atom computes follow the columns, and are shared with no other.
        let (level, columns) = (&mut self.levels[level as usize], self.offsets[tables.len()]);
        if level.passes.len() < columns + inputs.len() {
            level.passes.resize(columns + inputs.len(), 0);
            level.lows.resize(columns + inputs.len(), Vec::new());
            level.highs.resize(columns + inputs.len(), Vec::new());
        }

        self.slots.clear();
        for input in 0..inputs.len() {
            let (Column { agent, slot }, is_column) = inputs.source(input);
            let slot = if is_column { self.offsets[agent] + slot } else { columns + input };
            self.slots.push(slot);
            if core::mem::replace(&mut level.passes[slot], self.pass) != self.pass || !is_column {
                let extremes = [&mut level.lows[slot], &mut level.highs[slot]];
                minmax::on_tiles(inputs.series(input), &level.rows[agent].1, extremes, &mut self.spare);
            }
        }
        let (lows, highs, params) = (&level.lows, &level.highs, pass.input.params);
        Boxes { lows, highs, slots: &self.slots, params, first: 0, len: 0 }
    }
}

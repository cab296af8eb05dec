//! The extremes of each signal on each tile, computed once for all the atoms that need them.

use alloc::vec::Vec;
use core::ops::{Range, RangeInclusive};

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
    fn period(&self) -> i64 {
        (self.length / self.rows as i64).max(1)
    }

    /// The levels worth having. Tiles much narrower than a region would read each row many times.
    pub fn levels(&self, view: &View) -> RangeInclusive<u32> {
        let widest = self.rows.next_power_of_two().ilog2();
        let narrowest = (view.width() / 6 / self.period()).checked_ilog2().map_or(0, |level| level + 1);
        narrowest.min(widest)..=widest
    }

    /// The rows of `agent` on the tiles that [`Envelopes::boxes`] has cut at this level.
    pub(super) fn rows(&self, level: u32, agent: AgentId) -> &TileRows {
        &self.levels[level as usize].rows[agent].1
    }

    /// Bounds on the inputs of `atom`, for each tile of `2^level` rows in `stretch`. Within a pass
    /// the stretch is always the same.
    pub fn boxes<'a>(
        &'a mut self,
        atom: &Atom,
        pass: Pass<'a>,
        level: u32,
        stretch: Range<Position>,
    ) -> (Tiling, Boxes<'a>) {
        let (from, to) = (stretch.start, stretch.end);
        let width = if self.rows <= 1 << level { to - from } else { quarters(self.period() << level) };
        let tiling = Tiling::new(from, to, width);

        let tables = pass.input.tables;
        if self.offsets.is_empty() {
            self.offsets.push(0);
            for agent in AgentId::all(tables.len()) {
                self.offsets.push(self.offsets[agent] + tables[agent].columns().0.len());
            }
        }
        while self.levels.len() <= level as usize {
            self.levels.push(Level::default());
        }
        let level = &mut self.levels[level as usize];
        if level.rows.is_empty() {
            let columns = self.offsets[tables.len()];
            level.rows.resize(tables.len(), Default::default());
            level.passes.resize(columns, 0);
            level.lows.resize(columns, Vec::new());
            level.highs.resize(columns, Vec::new());
        }

        self.slots.clear();
        for &Column { agent, slot: column } in atom.reals.iter() {
            let slot = self.offsets[agent] + column;
            self.slots.push(slot);
            let (found_in, rows) = &mut level.rows[agent];
            if core::mem::replace(found_in, self.pass) != self.pass {
                let own_rows = pass.progress[agent].known - pass.progress[agent].seen;
                // The power of two nearest to the agent's rows in a tile.
                let stride = (own_rows * 3 / 2 / tiling.count).checked_ilog2().map_or(1, |bits| 1 << bits);
                rows.find(pass, agent, tiling, stride);
            }
            if core::mem::replace(&mut level.passes[slot], self.pass) != self.pass {
                let (table, extremes) = (&tables[agent], [&mut level.lows[slot], &mut level.highs[slot]]);
                minmax::on_tiles(table.reals(column), rows, table.may_have_nan(), extremes, &mut self.spare);
            }
        }
        let (lows, highs, params) = (&level.lows, &level.highs, pass.input.params);
        (tiling, Boxes { lows, highs, slots: &self.slots, params, first: 0, len: 0 })
    }
}

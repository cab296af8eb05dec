//! The extremes of each signal on each tile, computed once for all the atoms that need them.

use alloc::vec::Vec;
use core::ops::{Range, RangeInclusive};

use super::{Pass, RowRange};
use crate::Atom;
use crate::bounds::{greater, lesser};
use crate::claims::mark::{self, Mark};
use crate::predicate::Boxes;
use crate::view::View;

/// A stretch of time, cut into tiles of one width.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tiling {
    from: Mark,
    to: Mark,
    width: Mark,
    pub count: usize,
}

impl Tiling {
    /// Where a tile begins.
    #[inline(always)]
    pub fn edge(&self, tile: usize) -> Mark {
        if tile < self.count { self.from + self.width * tile as Mark } else { self.to }
    }
}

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
}

#[derive(Clone, Debug, Default)]
struct Level {
    /// For each agent, the rows that may be in force on each tile.
    rows: Vec<(u64, Vec<RowRange>)>,
    /// For each column.
    passes: Vec<u64>,
    lows: Vec<Vec<f64>>,
    highs: Vec<Vec<f64>>,
}

impl Envelopes {
    #[inline]
    pub fn begin_pass(&mut self, length: Mark, rows: usize) {
        (self.pass, self.length, self.rows) = (self.pass + 1, mark::nanos(length), rows.max(1));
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

    /// Bounds on the inputs of `atom`, for each tile of `2^level` rows in `stretch`. Within a pass
    /// the stretch is always the same.
    pub fn boxes<'a>(
        &'a mut self,
        atom: &Atom,
        pass: Pass<'a>,
        level: u32,
        stretch: Range<Mark>,
    ) -> (Tiling, Boxes<'a>) {
        let (from, to) = (stretch.start, stretch.end);
        let width = if self.rows <= 1 << level { to - from } else { mark::at(self.period() << level) };
        let tiling = Tiling { from, to, width, count: ((to - from - 1) / width + 1) as usize };

        let tables = pass.scene.tables;
        if self.offsets.is_empty() {
            self.offsets.push(0);
            for agent in 0..tables.len() {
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
        for (&owner, &column) in atom.owners.iter().zip(atom.reals.iter()) {
            let agent = atom.agents[owner];
            let slot = self.offsets[agent] + column;
            self.slots.push(slot);
            let (found_in, rows) = &mut level.rows[agent];
            if core::mem::replace(found_in, self.pass) != self.pass {
                find_rows(pass, agent, tiling, rows);
            }
            if core::mem::replace(&mut level.passes[slot], self.pass) != self.pass {
                envelope(tables[agent].reals(column), rows, &mut level.lows[slot], &mut level.highs[slot]);
            }
        }
        let (lows, highs, params) = (&level.lows, &level.highs, pass.scene.params);
        (tiling, Boxes { lows, highs, slots: &self.slots, params, first: 0, len: 0 })
    }
}

/// Finds the rows of `agent` that may be in force somewhere on each tile.
fn find_rows(pass: Pass<'_>, agent: usize, tiling: Tiling, rows: &mut Vec<RowRange>) {
    let (times, regions) = (pass.times(agent), pass.view.regions(agent));
    let reached =
        |row: usize, limit: Mark| times.get(row).is_some_and(|&time| pass.scene.mark(time) <= limit);
    // Regular sampling moves on by the same number of rows at each tile, so that is tried first.
    let follow = |row: &mut usize, stride: &mut usize, limit: Mark| {
        let guess = *row + *stride;
        if !(*stride == 0 || reached(guess, limit)) || reached(guess + 1, limit) {
            let later = &times[*row + 1..];
            *stride = crate::search::count_from(later, 0, |time| pass.scene.mark(time) <= limit);
        }
        *row += *stride;
    };
    let mut low = pass.row_at(agent, regions.closes, tiling.from);
    let (mut high, mut strides) = (low, (0, 0));
    rows.clear();
    rows.extend((0..tiling.count).map(|tile| {
        follow(&mut low, &mut strides.0, tiling.edge(tile) - regions.closes);
        follow(&mut high, &mut strides.1, tiling.edge(tile + 1) - 1 - regions.opens);
        RowRange { low, high }
    }));
}

/// Finds the extremes of `values` in each range of rows.
fn envelope(values: &[f64], rows: &[RowRange], lows: &mut Vec<f64>, highs: &mut Vec<f64>) {
    lows.resize(rows.len(), 0.0);
    highs.resize(rows.len(), 0.0);
    let all = &values[rows[0].low..=rows[rows.len() - 1].high];
    let any_nan = all.iter().fold(false, |any, value| any | value.is_nan());
    for ((range, low), high) in rows.iter().zip(lows).zip(highs) {
        let values = &values[range.low..=range.high];
        (*low, *high) = extremes(values);
        if any_nan && values.iter().any(|value| value.is_nan()) {
            *high = f64::NAN;
        }
    }
}

#[inline(always)]
fn extremes(values: &[f64]) -> (f64, f64) {
    let Some(&last) = values.last_chunk::<4>() else {
        let (first, middle, last) = (values[0], values[values.len() / 2], values[values.len() - 1]);
        return (lesser(lesser(first, middle), last), greater(greater(first, middle), last));
    };
    // The last four overlap the whole chunks, which saves a loop over the remainder.
    let (mut lows, mut highs) = (last, last);
    for chunk in values[..values.len() - 1].as_chunks::<4>().0 {
        lows = core::array::from_fn(|lane| lesser(lows[lane], chunk[lane]));
        highs = core::array::from_fn(|lane| greater(highs[lane], chunk[lane]));
    }
    let reduce = |[a, b, c, d]: [f64; 4], pick: fn(f64, f64) -> f64| pick(pick(a, c), pick(b, d));
    (reduce(lows, lesser), reduce(highs, greater))
}

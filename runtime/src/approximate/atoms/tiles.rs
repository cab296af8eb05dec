//! A stretch of time cut into tiles, and the rows that may be in force on each.

use alloc::vec::Vec;

use super::{Pass, RowRange};
use crate::clock::{Position, Quarters};
use crate::trace::gallop::count_near;
use crate::{AgentId, Time};

/// A stretch of time, cut into tiles of one width.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tiling {
    from: Position,
    to: Position,
    width: Quarters,
    pub count: usize,
}

impl Tiling {
    pub fn new(from: Position, to: Position, width: Quarters) -> Self {
        let count = if to - from <= width { 1 } else { ((to - from - 1) / width + 1) as usize };
        Self { from, to, width, count }
    }

    /// Where a tile begins. The one after the last begins where the stretch ends.
    #[inline(always)]
    pub fn edge(&self, tile: usize) -> Position {
        if tile < self.count { self.from + self.width * tile as Quarters } else { self.to }
    }
}

/// For each tile, a range that includes the rows of one agent that may be in force on it.
#[derive(Clone, Debug, Default)]
pub(super) struct TileRows {
    /// So many leading tiles have the rows of `first`, moved on by `stride` from each to the next.
    /// That is what regular sampling gives, and it lets loops run over many tiles at once.
    pub regular: usize,
    pub first: RowRange,
    pub stride: usize,
    /// The rows of the other tiles.
    pub rest: Vec<RowRange>,
}

impl TileRows {
    /// Finds the rows of `agent`, trying first whether they move on by `stride`.
    pub fn find(&mut self, pass: Pass<'_>, agent: AgentId, tiling: Tiling, stride: usize) {
        let regions = pass.view.regions(agent);
        // Counted from the agent's oldest row, whose time is never read.
        let oldest = pass.progress[agent].first;
        let events = &pass.times(agent)[oldest + 1..];
        // From the start: the latest time of a row that is sure to have begun on a tile, and of one that may.
        let offset = |time: Time| time.0 - pass.input.start.0;
        let begun = |tile: usize| (tiling.edge(tile) - regions.closes).floor();
        let possible = |tile: usize| (tiling.edge(tile + 1) - 1 - regions.opens).floor();
        let mut low = pass.row_at(agent, regions.closes, tiling.from) - oldest;
        let mut high = count_near(events, low, stride, |time| offset(time) <= possible(0));

        (self.regular, self.stride) = (0, stride);
        // A row more on each side allows for jitter, and costs little where tiles are wide.
        for spare in 0..=usize::from(stride >= 4) {
            let (first_low, first_high) = (low.saturating_sub(spare), high + spare);
            let count = (events.len().saturating_sub(first_high).div_ceil(stride)).min(tiling.count - 1);
            if first_low == 0 || count < 4 {
                continue;
            }
            let (step, begun, possible) = ((Position::START + tiling.width).nanos(), begun(0), possible(0));
            // If the rows are evenly spaced, what is true of one tile is true of all.
            let rows = oldest + first_low..=oldest + first_high + (count - 1) * stride + 1;
            let is_even = pass.input.tables[agent]
                .even_gap(rows)
                .is_some_and(|gap| gap.saturating_mul(stride as i64) == step);
            let misfits = (0..if is_even { 1 } else { count }).fold(false, |misfits, tile| {
                let (rows, later) = (tile * stride, tile as i64 * step);
                misfits
                    | (offset(events[first_low - 1 + rows]) > begun + later)
                    | (offset(events[first_high + rows]) <= possible + later)
            });
            if !misfits {
                (self.regular, self.first) =
                    (count, RowRange { low: oldest + first_low, high: oldest + first_high });
                low = first_low + (count - 1) * stride;
                high = low;
                break;
            }
        }

        self.rest.clear();
        let mut moved = (0, 0);
        self.rest.extend((self.regular..tiling.count).map(|tile| {
            let (begun, possible) = (begun(tile), possible(tile));
            let next_low = count_near(events, low, moved.0, |time| offset(time) <= begun);
            let next_high = count_near(events, high, moved.1, |time| offset(time) <= possible);
            (moved, low, high) = ((next_low - low, next_high - high), next_low, next_high);
            RowRange { low: oldest + low, high: oldest + high }
        }));
    }

    /// The rows of a regular tile.
    pub fn of(&self, tile: usize) -> RowRange {
        RowRange { low: self.first.low + tile * self.stride, high: self.first.high + tile * self.stride }
    }
}

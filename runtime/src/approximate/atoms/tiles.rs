//! A stretch of time cut into tiles, and the rows that may be in force on each.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Pass, RowRange};
use crate::clock::{Position, Quarters, Regions};
use crate::trace::gallop::{count_about, count_from, count_near};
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

    pub fn tiles(self) -> impl Iterator<Item = Range<Position>> {
        (0..self.count).map(move |tile| self.edge(tile)..self.edge(tile + 1))
    }
}

/// Follows one agent's rows from one edge between tiles to the next.
pub(super) struct RowFinder<'a> {
    /// The rows after `oldest`, whose time is never read.
    events: &'a [Time],
    oldest: usize,
    regions: Regions,
    start: Time,
    /// How many events are sure to have happened at the edge, and how many may have just before it.
    counts: [usize; 2],
    moved: [usize; 2],
}

impl<'a> RowFinder<'a> {
    /// Until it has moved, it knows only the oldest row.
    #[inline(always)]
    pub fn new(pass: Pass<'a>, agent: AgentId, edge: Position) -> Self {
        let (regions, oldest) = (pass.view.regions(agent), pass.progress[agent].first);
        let counts = [pass.row_at(agent, regions.closes, edge) - oldest; 2];
        let (events, start) = (&pass.times(agent)[oldest + 1..], pass.input.start);
        Self { events, oldest, regions, start, counts, moved: [0; 2] }
    }

    /// The oldest row that may be in force after the edge, and the newest that may be before it.
    #[inline(always)]
    pub fn rows(&self) -> RowRange {
        RowRange { low: self.oldest + self.counts[0], high: self.oldest + self.counts[1] }
    }

    /// From the start, the latest time of each of those two rows at an `edge`.
    #[inline(always)]
    fn latest(&self, edge: Position) -> [i64; 2] {
        [(edge - self.regions.closes).floor(), (edge - 1 - self.regions.opens).floor()]
    }

    /// Goes on to the next edge, which is about as far as the last one was.
    #[inline(always)]
    pub fn step(&mut self, edge: Position) -> RowRange {
        for (end, latest) in self.latest(edge).into_iter().enumerate() {
            let count = count_about(self.events, self.counts[end], self.moved[end], |time| {
                time.0 - self.start.0 <= latest
            });
            self.moved[end] = count - core::mem::replace(&mut self.counts[end], count);
        }
        self.rows()
    }

    /// Goes on to an edge that may be anywhere further on.
    #[inline]
    pub fn leap(&mut self, edge: Position) {
        for (end, latest) in self.latest(edge).into_iter().enumerate() {
            self.counts[end] =
                count_from(self.events, self.counts[end], |time| time.0 - self.start.0 <= latest);
        }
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
        let mut finder = RowFinder::new(pass, agent, tiling.from);
        let RowFinder { events, oldest, counts: [low, _], .. } = finder;
        let offset = |time: Time| time.0 - pass.input.start.0;
        let ([begun, _], [_, possible]) = (finder.latest(tiling.from), finder.latest(tiling.edge(1)));
        let high = count_near(events, low, stride, |time| offset(time) <= possible);

        (self.regular, self.stride) = (0, stride);
        self.rest.clear();
        // A stream's passes mostly have one tile.
        if tiling.count == 1 {
            return self.rest.push(RowRange { low: oldest + low, high: oldest + high });
        }
        // A row more on each side allows for jitter, and costs little where tiles are wide.
        for spare in 0..=usize::from(stride >= 4) {
            let (first_low, first_high) = (low.saturating_sub(spare), high + spare);
            let count = (events.len().saturating_sub(first_high).div_ceil(stride)).min(tiling.count - 1);
            if first_low == 0 || count < 4 {
                continue;
            }
            let step = (Position::START + tiling.width).nanos();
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
                finder.counts = [first_low + (count - 1) * stride; 2];
                finder.leap(tiling.edge(count));
                break;
            }
        }

        self.rest.extend(
            (self.regular..tiling.count).map(|tile| RowRange {
                low: finder.rows().low,
                high: finder.step(tiling.edge(tile + 1)).high,
            }),
        );
    }

    /// The rows of a regular tile.
    pub fn of(&self, tile: usize) -> RowRange {
        RowRange { low: self.first.low + tile * self.stride, high: self.first.high + tile * self.stride }
    }
}

//! The sweep over segments: the stretches between one end of a region and the next, on each of
//! which the same rows may be in force.

use alloc::vec::Vec;
use core::ops::Range;

use super::combinations::Combinations;
use super::extremes::Extremes;
use super::product::{Grid, Passage};
use super::{Pass, RowRange};
use crate::approximate::claims::Claims;
use crate::clock::{Position, Quarters};
use crate::predicate::{BATCH, Boxes, Registers};
use crate::{AgentId, Atom, Method};

/// Where one agent stands in the sweep.
#[derive(Clone, Copy, Debug)]
struct Cursor {
    agent: AgentId,
    rows: RowRange,
    /// Where the next region closes, and the oldest row ceases to be possible.
    closes: Position,
    /// Where the next region opens, and a new row becomes possible.
    opens: Position,
}

impl Cursor {
    /// Takes in the ends of regions up to `position`.
    #[inline(always)]
    fn reach(&mut self, pass: Pass<'_>, position: Position) {
        let (times, regions) = (pass.times(self.agent), pass.view.regions(self.agent));
        let after = |row: usize, reach| {
            times.get(row + 1).map_or(Position::NEVER, |&time| pass.input.position(time) + reach)
        };
        self.rows.low += usize::from(self.closes <= position);
        self.rows.high += usize::from(self.opens <= position);
        self.closes = after(self.rows.low, regions.closes);
        self.opens = after(self.rows.high, regions.opens);
    }
}

/// Working space for a sweep.
#[derive(Clone, Debug, Default)]
pub(super) struct Sweep {
    pub combinations: Combinations,
    grid: Grid,
    cursors: Vec<Cursor>,
    /// For each segment of a batch its end, and the rows of each agent.
    ends: Vec<Position>,
    rows: Vec<RowRange>,
    /// For each input.
    extremes: Vec<Extremes>,
    lows: Vec<Vec<f64>>,
    highs: Vec<Vec<f64>>,
    slots: Vec<usize>,
}

impl Sweep {
    /// Claims the segments of `stretch` on which `method` shows that `atom` has `value`.
    pub fn run(
        &mut self,
        atom: &Atom,
        (value, method): (bool, Method),
        pass: Pass<'_>,
        stretch: Range<Position>,
        registers: &mut Registers,
        output: &mut Claims,
    ) {
        let mut from = stretch.start;
        self.begin(atom, pass, from);
        // A pass that is given up claims nothing more.
        while from < stretch.end && pass.input.limit.spend(BATCH / 8 * atom.reals.len()).is_ok() {
            self.cut_batch(pass, stretch.end);
            self.bound_inputs(atom, pass);
            let (lows, highs, slots, params) = (&self.lows, &self.highs, &self.slots, pass.input.params);
            let boxes = Boxes { lows, highs, slots, params, first: 0, len: self.ends.len() };
            let decided = atom.predicate.bound(boxes, value, registers);

            let agents = atom.agents.len();
            for (place, &to) in self.ends.iter().enumerate() {
                let rows = &self.rows[place * agents..][..agents];
                let holds = if (decided.holds | decided.fails) >> place & 1 == 1 {
                    decided.holds >> place & 1 == 1
                } else if method != Method::Coarse || rows.iter().all(|rows| rows.count() == 1) {
                    let follows = output.list.last().is_some_and(|last| last.to == from && !last.is_pulse());
                    let previous =
                        (follows && place > 0).then(|| &self.rows[(place - 1) * agents..][..agents]);
                    self.combinations.holds_throughout(atom, value, pass.input, rows, previous, registers)
                } else {
                    false
                };
                if holds {
                    output.push(from, to);
                } else if method == Method::Product && decided.fails >> place & 1 == 0 {
                    let grid = (&mut self.grid, &mut self.combinations);
                    if let Some(began) = unavoidable(grid, atom, value, pass, rows, to, registers) {
                        output.push(to, began);
                    }
                }
                from = to;
            }
        }
    }

    fn begin(&mut self, atom: &Atom, pass: Pass<'_>, from: Position) {
        self.cursors.clear();
        for &agent in atom.agents.iter() {
            let regions = pass.view.regions(agent);
            let (low, high) =
                (pass.row_at(agent, regions.closes, from), pass.row_at(agent, regions.opens, from));
            let mut cursor = Cursor {
                agent,
                rows: RowRange { low, high },
                closes: Position::NEVER,
                opens: Position::NEVER,
            };
            cursor.reach(pass, from);
            self.cursors.push(cursor);
        }
        while self.slots.len() < atom.reals.len() {
            self.slots.push(self.slots.len());
            self.extremes.push(Extremes::default());
            self.lows.push(alloc::vec![0.0; BATCH]);
            self.highs.push(alloc::vec![0.0; BATCH]);
        }
        self.extremes[..atom.reals.len()].iter_mut().for_each(Extremes::reset);
        self.combinations.forget();
    }

    /// Finds the next batch of segments.
    fn cut_batch(&mut self, pass: Pass<'_>, limit: Position) {
        self.ends.clear();
        self.rows.clear();
        while self.ends.len() < BATCH && self.ends.last() != Some(&limit) {
            let end = self.cursors.iter().fold(limit, |end, cursor| end.min(cursor.closes).min(cursor.opens));
            self.ends.push(end);
            for cursor in &mut self.cursors {
                self.rows.push(cursor.rows);
                cursor.reach(pass, end);
            }
        }
    }

    fn bound_inputs(&mut self, atom: &Atom, pass: Pass<'_>) {
        for (input, (owner, column)) in atom.owned_reals().enumerate() {
            let values = pass.input.tables.reals(column);
            let extremes = &mut self.extremes[input];
            let ranges = self.rows[owner..].iter().step_by(atom.agents.len());
            for ((&rows, low), high) in ranges.zip(&mut self.lows[input]).zip(&mut self.highs[input]) {
                let bounds = extremes.of(values, rows);
                (*low, *high) = (bounds.low, bounds.high);
            }
        }
    }
}

/// If every way through the segment that ends at `to` meets `value`, where the segment began.
fn unavoidable(
    (grid, combinations): (&mut Grid, &mut Combinations),
    atom: &Atom,
    value: bool,
    pass: Pass<'_>,
    rows: &[RowRange],
    to: Position,
    registers: &mut Registers,
) -> Option<Position> {
    let agents = || atom.agents.iter().zip(rows);
    let edge = |agent: AgentId, row: usize, reach: Quarters| {
        (row > pass.progress[agent].first).then(|| pass.input.position(pass.times(agent)[row]) + reach)
    };
    let opened = |agent, rows: &RowRange| {
        edge(agent, rows.high, pass.view.regions(agent).opens).map(|m| m.max(Position::AFTER_START))
    };
    let closed = |agent, rows: &RowRange| edge(agent, rows.low, pass.view.regions(agent).closes);
    let began =
        agents().flat_map(|(&agent, rows)| [opened(agent, rows), closed(agent, rows)]).flatten().max()?;
    // Unless a region opens at one end and another closes at the other, nothing has to move.
    if !began.is_some_time_after() || !to.is_some_time_before() {
        return None;
    }
    let passages = agents().map(|(&agent, &rows)| {
        let opening = opened(agent, &rows) == Some(began);
        let closing =
            rows.count() > 1 && edge(agent, rows.low + 1, pass.view.regions(agent).closes) == Some(to);
        Passage {
            rows,
            last_entry: rows.high - usize::from(opening),
            first_exit: rows.low + usize::from(closing),
        }
    });
    let words = grid.words(atom, pass.input, passages, combinations, registers)?;
    (!words.contains(!value, 1)).then_some(began)
}

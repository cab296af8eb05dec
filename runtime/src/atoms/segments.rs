//! The sweep over segments: the stretches between one end of a region and the next, on each of
//! which the same rows may be in force.

use alloc::vec::Vec;
use core::ops::Range;

use super::combinations::Combinations;
use super::extremes::Extremes;
use super::product::{Grid, Passage};
use super::{Pass, RowRange};
use crate::claims::{Claims, Mark};
use crate::predicate::{BATCH, Boxes, Registers};
use crate::{Atom, Method};

/// Where one agent stands in the sweep.
#[derive(Clone, Copy, Debug)]
struct Cursor {
    agent: usize,
    rows: RowRange,
    /// Where the next region closes, and the oldest row ceases to be possible.
    closes: Mark,
    /// Where the next region opens, and a new row becomes possible.
    opens: Mark,
}

impl Cursor {
    /// Takes in the ends of regions up to `mark`.
    #[inline(always)]
    fn reach(&mut self, pass: Pass<'_>, mark: Mark) {
        let (times, regions) = (pass.times(self.agent), pass.view.regions(self.agent));
        let after =
            |row: usize, reach| times.get(row + 1).map_or(Mark::MAX, |&time| pass.scene.mark(time) + reach);
        self.rows.low += usize::from(self.closes <= mark);
        self.rows.high += usize::from(self.opens <= mark);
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
    ends: Vec<Mark>,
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
        stretch: Range<Mark>,
        registers: &mut Registers,
        output: &mut Claims,
    ) {
        let mut from = stretch.start;
        self.begin(atom, pass, from);
        while from < stretch.end {
            self.cut_batch(pass, stretch.end);
            self.bound_inputs(atom, pass);
            let (lows, highs, slots, params) = (&self.lows, &self.highs, &self.slots, pass.scene.params);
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
                    self.combinations.holds_throughout(atom, value, pass.scene, rows, previous, registers)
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

    fn begin(&mut self, atom: &Atom, pass: Pass<'_>, from: Mark) {
        self.cursors.clear();
        for &agent in atom.agents.iter() {
            let regions = pass.view.regions(agent);
            let (low, high) =
                (pass.row_at(agent, regions.closes, from), pass.row_at(agent, regions.opens, from));
            let mut cursor =
                Cursor { agent, rows: RowRange { low, high }, closes: Mark::MAX, opens: Mark::MAX };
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
    fn cut_batch(&mut self, pass: Pass<'_>, limit: Mark) {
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
        for (input, (&owner, &column)) in atom.owners.iter().zip(atom.reals.iter()).enumerate() {
            let values = pass.scene.tables[atom.agents[owner]].reals(column);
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
    to: Mark,
    registers: &mut Registers,
) -> Option<Mark> {
    let agents = || atom.agents.iter().zip(rows);
    let edge = |agent: usize, row: usize, reach: Mark| {
        (row > pass.progress[agent].first).then(|| pass.scene.mark(pass.times(agent)[row]) + reach)
    };
    let opened =
        |agent, rows: &RowRange| edge(agent, rows.high, pass.view.regions(agent).opens).map(|m| m.max(2));
    let closed = |agent, rows: &RowRange| edge(agent, rows.low, pass.view.regions(agent).closes);
    let began =
        agents().flat_map(|(&agent, rows)| [opened(agent, rows), closed(agent, rows)]).flatten().max()?;
    // Unless a region opens at one end and another closes at the other, nothing has to move.
    if began & 3 != 2 || to & 3 != 3 {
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
    let words = grid.words(atom, pass.scene, passages, combinations, registers)?;
    (!words.contains(!value, 1)).then_some(began)
}

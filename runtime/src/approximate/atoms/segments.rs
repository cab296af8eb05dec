//! The sweep over segments: the stretches between one end of a region and the next, on each of
//! which the same rows may be in force.

use alloc::vec::Vec;
use core::ops::Range;

use super::combinations::Combinations;
use super::extremes::Extremes;
use super::inputs::{BoxBatch, Inputs};
use super::product::{Grid, Passage};
use super::stretches::{Question, Stretches};
use super::{Pass, RowRange};
use crate::approximate::claims::Claims;
use crate::clock::{Position, Quarters};
use crate::predicate::{BATCH, Registers, full_mask};
use crate::trace::gallop::count_from;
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
    /// Goes on to `position`, however far that is.
    fn leap(&mut self, pass: Pass<'_>, position: Position) {
        let (times, regions) = (pass.times(self.agent), pass.view.regions(self.agent));
        for (row, reach) in [(&mut self.rows.low, regions.closes), (&mut self.rows.high, regions.opens)] {
            *row = count_from(times, *row + 1, |time| pass.input.position(time) + reach <= position) - 1;
        }
        (self.closes, self.opens) = (Position::NEVER, Position::NEVER);
        self.reach(pass, position);
    }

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
    /// Each segment of a batch, and the rows of each agent on it.
    segments: Vec<Range<Position>>,
    rows: Vec<RowRange>,
    /// For each input.
    extremes: Vec<Extremes>,
    boxes: BoxBatch,
}

impl Sweep {
    /// Claims the stretches that are proved, which are in order, and the segments of the open ones on
    /// which the method shows that the atom has the value.
    pub fn run(
        &mut self,
        question: Question<'_>,
        stretches: &Stretches,
        registers: &mut Registers,
        output: &mut Claims,
    ) {
        let Question { inputs, value, method, pass } = question;
        let (atom, mut proved) = (inputs.atom, stretches.proved.iter().peekable());
        let mut open = stretches.open.iter().cloned();
        let mut rest = open.next();
        rest.iter().for_each(|first| self.begin(inputs, pass, first.start));
        // A pass that is given up claims nothing more.
        while rest.is_some() && pass.input.limit.spend(BATCH / 8 * inputs.len()).is_ok() {
            self.cut_batch(pass, &mut rest, &mut open);
            self.bound_inputs(inputs);
            let len = self.segments.len();
            let mut decided = self.boxes.decide(inputs, value, len, registers);
            if method == Method::Separable && decided.holds | decided.fails != full_mask(len) {
                decided.fails |= self.boxes.refuted(inputs, value, len, registers);
            }

            let agents = atom.agents.len();
            // The rows of the segment before, if it adjoins and was claimed.
            let mut claimed: Option<(Position, &[RowRange])> = None;
            for (place, &Range { start: from, end: to }) in self.segments.iter().enumerate() {
                let rows = &self.rows[place * agents..][..agents];
                let holds = if (decided.holds | decided.fails) >> place & 1 == 1 {
                    decided.holds >> place & 1 == 1
                } else if method != Method::Coarse || rows.iter().all(|rows| rows.count() == 1) {
                    let previous = claimed.filter(|&(end, _)| end == from).map(|(_, rows)| rows);
                    self.combinations.holds_throughout(atom, value, pass.input, rows, previous, registers)
                } else {
                    false
                };
                if holds {
                    while let Some(before) = proved.next_if(|proved| proved.start < from) {
                        output.push(before.start, before.end);
                    }
                    output.push(from, to);
                    claimed = Some((to, rows));
                } else if method == Method::Product && decided.fails >> place & 1 == 0 {
                    let grid = (&mut self.grid, &mut self.combinations);
                    if let Some(began) = unavoidable(grid, atom, value, pass, rows, to, registers) {
                        output.push(to, began);
                    }
                }
            }
        }
        proved.for_each(|proved| output.push(proved.start, proved.end));
    }

    fn begin(&mut self, inputs: Inputs<'_>, pass: Pass<'_>, from: Position) {
        self.cursors.clear();
        self.cursors.extend(inputs.atom.agents.iter().map(|&agent| {
            let regions = pass.view.regions(agent);
            let rows = RowRange {
                low: pass.row_at(agent, regions.closes, from),
                high: pass.row_at(agent, regions.opens, from),
            };
            let mut cursor = Cursor { agent, rows, closes: Position::NEVER, opens: Position::NEVER };
            cursor.reach(pass, from);
            cursor
        }));
        self.extremes.resize(self.extremes.len().max(inputs.len()), Extremes::default());
        self.extremes[..inputs.len()].iter_mut().for_each(Extremes::reset);
        self.combinations.forget();
    }

    /// Finds the next batch of segments, in the `rest` of one stretch and then in the `later` ones.
    fn cut_batch(
        &mut self,
        pass: Pass<'_>,
        rest: &mut Option<Range<Position>>,
        later: &mut impl Iterator<Item = Range<Position>>,
    ) {
        self.segments.clear();
        self.rows.clear();
        while let Some(stretch) = rest.as_mut().filter(|_| self.segments.len() < BATCH) {
            let end =
                self.cursors.iter().fold(stretch.end, |end, cursor| end.min(cursor.closes).min(cursor.opens));
            self.segments.push(core::mem::replace(&mut stretch.start, end)..end);
            self.rows.extend(self.cursors.iter().map(|cursor| cursor.rows));
            if !stretch.is_empty() {
                self.cursors.iter_mut().for_each(|cursor| cursor.reach(pass, end));
            } else if let Some(next) = later.next() {
                self.cursors.iter_mut().for_each(|cursor| cursor.leap(pass, next.start));
                *stretch = next;
            } else {
                *rest = None;
            }
        }
    }

    fn bound_inputs(&mut self, inputs: Inputs<'_>) {
        for (input, extremes) in self.extremes[..inputs.len()].iter_mut().enumerate() {
            let (series, ranges) = (inputs.series(input), self.rows[inputs.owner(input)..].iter());
            self.boxes.fill(
                input,
                ranges.step_by(self.cursors.len()).map(|&rows| extremes.of(series, rows)).enumerate(),
            );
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
        edge(agent, rows.high, 0).map(|logged| pass.view.regions(agent).open(logged))
    };
    let closed = |agent, rows: &RowRange| edge(agent, rows.low, pass.view.regions(agent).closes);
    let began =
        agents().flat_map(|(&agent, rows)| [opened(agent, rows), closed(agent, rows)]).flatten().max()?;
    // Unless a region opens at one end and another closes at the other, nothing has to move.
    if began < Position::START || !began.is_some_time_after() || !to.is_some_time_before() {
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

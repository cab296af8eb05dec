//! An edge or an event of one agent: it holds at the instants of some rows, and nowhere else.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Pass, local_rows};
use crate::approximate::claims::Claims;
use crate::clock::{Position, Regions};
use crate::predicate::{BATCH, Registers};
use crate::{Atom, CheckInput, Edge};

/// The state of such a leaf between passes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Instants {
    /// The value that is claimed.
    value: bool,
    regions: Regions,
    /// Whether the predicate holds on the latest row.
    held: bool,
    /// From where the latest instant is sure to be past.
    since: Position,
}

impl Instants {
    pub fn new(value: bool, regions: Regions) -> Self {
        Self { value, regions, held: false, since: Position::START }
    }

    #[inline(never)]
    pub fn advance(&mut self, atom: &Atom, pass: Pass<'_>, registers: &mut Registers, output: &mut Claims) {
        let agent = atom.agents[0];
        let mut first = pass.progress[agent].seen;
        if let Some(position) = pass.resumed_at {
            self.resume(position, first - 1, atom, pass, registers, output);
        }
        // A copy stays in registers.
        let mut this = *self;
        for times in pass.times(agent)[first..].chunks(BATCH) {
            let mut rows = select(atom, pass.input, first..first + times.len(), &mut this.held, registers);
            while rows != 0 {
                this.note(pass.input.position(times[rows.trailing_zeros() as usize]), output);
                rows &= rows - 1;
            }
            first += times.len();
        }
        *self = this;
        let end = pass.stop.position;
        output.frontier = if pass.stop.is_end { end } else { this.regions.frontier(end) };
        if !this.value && (pass.stop.is_end || this.since < output.frontier) {
            output.push(this.since, output.frontier);
        }
        output.fit_trace(pass.view, pass.stop);
    }

    /// Takes in an instant that is logged at `position`.
    #[inline(always)]
    fn note(&mut self, position: Position, output: &mut Claims) {
        let (opens, closes) = (self.regions.open(position), self.regions.close(position));
        if self.value {
            output.push(closes, opens.after_instant());
        } else {
            output.push(core::mem::replace(&mut self.since, closes.after_instant()), opens);
        }
    }

    /// Begins at `position`, after this `row`.
    #[cold]
    fn resume(
        &mut self,
        position: Position,
        row: usize,
        atom: &Atom,
        Pass { input, view, .. }: Pass<'_>,
        registers: &mut Registers,
        output: &mut Claims,
    ) {
        select(atom, input, row..row + 1, &mut self.held, registers);
        self.since = if position == Position::START { position } else { self.regions.close(position) };
        if position != Position::START || atom.edge != Some(Edge::Event) || !self.held {
            return;
        }
        let (time, overhang) = (input.tables[atom.agents[0]].times()[row], view.overhang(atom.agents[0]));
        if !input.is_initial(time, overhang) {
            // It is the first row of the log, and may lie within the trace.
            self.note(input.position(time), output);
        } else if time == input.start {
            self.since = position.after_instant();
            if self.value {
                output.push(position, self.since);
            }
        }
    }
}

/// A bit for each of `rows` at whose instant the atom holds. `held` is the predicate on the row before, and then on the last.
#[inline(always)]
fn select(
    atom: &Atom,
    input: &CheckInput<'_>,
    rows: Range<usize>,
    held: &mut bool,
    registers: &mut Registers,
) -> u64 {
    let holds = atom.predicate.test(local_rows(input, atom, rows.start, rows.len()), true, registers);
    let before = holds << 1 | u64::from(core::mem::replace(held, holds >> (rows.len() - 1) == 1));
    if atom.edge == Some(Edge::Rise) { holds & !before } else { holds }
}

/// Whether the atom is an event, and a row that is stamped exactly at the start has it.
pub(crate) fn holds_at_start(input: &CheckInput<'_>, atom: &Atom) -> bool {
    let row = input.initial_row(atom.agents[0], 0);
    atom.edge == Some(Edge::Event)
        && input.tables[atom.agents[0]].times()[row] == input.start
        && select(atom, input, row..row + 1, &mut false, &mut Registers::default()) == 1
}

/// Each of `rows` but the first at whose instant the atom holds.
pub(crate) fn instants(input: &CheckInput<'_>, atom: &Atom, rows: Range<usize>) -> Vec<usize> {
    let (mut found, mut held, mut registers) = (Vec::new(), false, Registers::default());
    for first in rows.clone().step_by(BATCH) {
        let batch = first..rows.end.min(first + BATCH);
        let chosen = select(atom, input, batch.clone(), &mut held, &mut registers);
        found.extend(batch.filter(|&row| row > rows.start && chosen >> (row - first) & 1 == 1));
    }
    found
}

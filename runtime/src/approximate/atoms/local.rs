//! An atom of one agent: evaluated on each row, keeping only its changes.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Pass, local_rows};
use crate::approximate::claims::Claims;
use crate::clock::Position;
use crate::clock::Regions;
use crate::predicate::{BATCH, Registers, full_mask};
use crate::{Atom, CheckInput};

/// The state of a leaf between passes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Local {
    /// The value that is claimed.
    value: bool,
    regions: Regions,
    /// Whether the latest row has that value.
    holding: bool,
    /// If so, from where it is sure to.
    since: Position,
}

impl Local {
    pub fn new(value: bool, regions: Regions) -> Self {
        Self { value, regions, holding: false, since: Position::START }
    }

    #[inline(always)]
    pub fn advance(&mut self, atom: &Atom, pass: Pass<'_>, registers: &mut Registers, output: &mut Claims) {
        let progress = pass.progress[atom.agents[0]];
        // In a stream, most passes bring a row for only one of the agents.
        if progress.seen < progress.known || pass.resumed_at.is_some() {
            self.read_rows(atom, pass, registers, output);
        }
        let end = pass.stop.position;
        output.frontier = if pass.stop.is_end { end } else { self.regions.frontier(end) };
        if self.holding && (pass.stop.is_end || self.since < output.frontier) {
            output.push(self.since, output.frontier);
        }
        output.fit_trace(pass.view, pass.stop);
    }

    #[inline(always)]
    fn read_rows(&mut self, atom: &Atom, pass: Pass<'_>, registers: &mut Registers, output: &mut Claims) {
        let Self { value, regions, mut holding, mut since } = *self;
        let agent = atom.agents[0];
        let mut first = pass.progress[agent].seen;
        if let Some(position) = pass.resumed_at {
            holding = atom.predicate.test(local_rows(pass.input, atom, first - 1, 1), value, registers) != 0;
            since = if position == Position::START { position } else { regions.close(position) };
        }
        for times in pass.times(agent)[first..].chunks(BATCH) {
            let holds =
                atom.predicate.test(local_rows(pass.input, atom, first, times.len()), value, registers);
            let mut changes = (holds ^ (holds << 1 | u64::from(holding))) & full_mask(times.len());
            while changes != 0 {
                let position = pass.input.position(times[changes.trailing_zeros() as usize]);
                if holding {
                    output.push(since, regions.open(position));
                } else {
                    since = regions.close(position);
                }
                holding = !holding;
                changes &= changes - 1;
            }
            first += times.len();
        }
        (self.holding, self.since) = (holding, since);
    }
}

/// Each of `rows` but the first at which a local atom changes, with its new value.
pub(crate) fn changes(
    input: &CheckInput<'_>,
    atom: &Atom,
    rows: Range<usize>,
) -> impl Iterator<Item = (usize, bool)> + use<> {
    let (mut changes, mut registers) = (Vec::new(), Registers::default());
    // Batches overlap by a row, so that each change lies within one of them.
    for first in rows.clone().step_by(BATCH - 1) {
        let len = BATCH.min(rows.end - first);
        let holds = atom.predicate.test(local_rows(input, atom, first, len), true, &mut registers);
        let changed = (1..len).filter(|row| (holds ^ holds << 1) >> row & 1 == 1);
        changes.extend(changed.map(|row| (first + row, holds >> row & 1 == 1)));
    }
    changes.into_iter()
}

/// The value of a local atom on each row of its agent.
pub(crate) fn on_rows(input: &CheckInput<'_>, atom: &Atom) -> Vec<bool> {
    let (count, mut registers) = (input.tables[atom.agents[0]].len(), Registers::default());
    let batches = (0..count).step_by(BATCH).flat_map(|first| {
        let len = BATCH.min(count - first);
        let holds = atom.predicate.test(local_rows(input, atom, first, len), true, &mut registers);
        (0..len).map(move |row| holds >> row & 1 == 1)
    });
    batches.collect()
}

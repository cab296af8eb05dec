//! An atom of one agent: evaluated on each row, keeping only its changes.

use super::{Pass, local_rows};
use crate::Atom;
use crate::claims::{Claims, Mark};
use crate::predicate::{BATCH, Registers, full_mask};
use crate::view::Regions;

/// The state of a leaf between passes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Local {
    /// The value that is claimed.
    value: bool,
    regions: Regions,
    /// Whether the latest row has that value.
    holding: bool,
    /// If so, from where it is sure to.
    since: Mark,
}

impl Local {
    pub fn new(
        atom: &Atom,
        value: bool,
        regions: Regions,
        pass: Pass<'_>,
        registers: &mut Registers,
    ) -> Self {
        let initial = local_rows(pass.scene, atom, pass.progress[atom.agents[0]].first, 1);
        Self { value, regions, holding: atom.predicate.test(initial, value, registers) != 0, since: 0 }
    }

    #[inline]
    pub fn advance(&mut self, atom: &Atom, pass: Pass<'_>, registers: &mut Registers, output: &mut Claims) {
        let Self { value, regions, mut holding, mut since } = *self;
        let agent = atom.agents[0];
        let mut first = pass.progress[agent].seen;
        for times in pass.times(agent)[first..].chunks(BATCH) {
            let holds =
                atom.predicate.test(local_rows(pass.scene, atom, first, times.len()), value, registers);
            let mut changes = (holds ^ (holds << 1 | u64::from(holding))) & full_mask(times.len());
            while changes != 0 {
                let mark = pass.scene.mark(times[changes.trailing_zeros() as usize]);
                if holding {
                    output.push(since, regions.open(mark));
                } else {
                    since = regions.close(mark);
                }
                holding = !holding;
                changes &= changes - 1;
            }
            first += times.len();
        }
        (self.holding, self.since) = (holding, since);

        let end = pass.stop.mark;
        output.frontier = if pass.stop.is_end { end } else { regions.open(end) };
        if holding && (pass.stop.is_end || since < output.frontier) {
            output.push(since, output.frontier);
        }
        if pass.stop.is_end {
            output.begin_before(end);
        }
    }
}

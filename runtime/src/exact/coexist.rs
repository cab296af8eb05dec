//! Is there any consistent cut on which one predicate has a value?
//!
//! The path to the cut does not matter, so the lattice need not be walked: branch and bound over
//! the rows that can coexist finds it, even among many agents.

use alloc::vec;
use alloc::vec::Vec;

use super::lattice::Path;
use super::{Budget, Problem};
use crate::atoms::RowRange;
use crate::atoms::combinations::{self, Combinations};
use crate::bounds::Bounds;
use crate::number::Number;
use crate::predicate::{BATCH, Boxes, Registers};
use crate::{Atom, Scene, Undecided};

/// An order of the events that passes through a cut where `atom` has `value`.
pub(super) fn path(
    problem: &Problem<'_>,
    atom: usize,
    value: bool,
    budget: &mut Budget,
) -> Result<Option<Path>, Undecided> {
    let (atom, scene, events) = (&problem.property.atoms[atom], problem.scene(), &problem.timeline.events);
    let mut work = (Combinations::default(), Registers::default());
    // Each cut has a latest row. The others began no later, and ended less than the skew before.
    let mut latest: Vec<i64> = [0].into_iter().chain(events.iter().map(|event| event.logged)).collect();
    latest.dedup();
    for time in latest {
        let coexisting = atom.agents.iter().map(|&agent| {
            let row_at =
                |time: i64| scene.tables[agent].times()[1..].partition_point(|logged| logged.0 <= time);
            RowRange { low: row_at(time - scene.skew), high: row_at(time) }
        });
        let mut pending = vec![coexisting.collect::<Vec<_>>()];
        while let Some(mut rows) = pending.pop() {
            budget.spend(4 + rows.iter().map(|rows| rows.count()).sum::<usize>() / 16)?;
            if is_excluded(atom, value, &scene, &rows, &mut work.1) {
                continue;
            }
            if combinations::count(rows.iter().copied()) > BATCH {
                let widest = (0..rows.len()).max_by_key(|&agent| rows[agent].count()).unwrap_or(0);
                let (mut later, middle) = (rows.clone(), rows[widest].low.midpoint(rows[widest].high));
                (rows[widest].high, later[widest].low) = (middle, middle + 1);
                pending.extend([rows, later]);
            } else if !work.0.holds_on(atom, !value, &scene, rows, &mut work.1) {
                let mut cut = vec![0; problem.events_of.len()];
                atom.agents.iter().zip(work.0.counterexample()).for_each(|(&agent, &row)| cut[agent] = row);
                let mut order: Vec<usize> = (0..events.len()).collect();
                order.sort_by_key(|&event| match atom.agents.contains(&events[event].agent) {
                    true => events[event].row > cut[events[event].agent],
                    false => events[event].logged > time - scene.skew,
                });
                return Ok(Some(Path { order, with_previous: vec![false; events.len()] }));
            }
        }
    }
    Ok(None)
}

/// Whether interval arithmetic shows that no combination of `rows` has `value`.
fn is_excluded(
    atom: &Atom,
    value: bool,
    scene: &Scene<'_>,
    rows: &[RowRange],
    registers: &mut Registers,
) -> bool {
    let extremes = atom.owners.iter().zip(atom.reals.iter()).map(|(&owner, &column)| {
        let values = &scene.tables[atom.agents[owner]].reals(column)[rows[owner].low..=rows[owner].high];
        let bounds =
            values.iter().fold(Bounds::of(values[0]), |bounds, &value| bounds.hull(Bounds::of(value)));
        (vec![bounds.low], vec![bounds.high])
    });
    let (lows, highs): (Vec<_>, Vec<_>) = extremes.unzip();
    let slots: Vec<usize> = (0..lows.len()).collect();
    let boxes = Boxes { lows: &lows, highs: &highs, slots: &slots, params: scene.params, first: 0, len: 1 };
    atom.method != crate::Method::Local && atom.predicate.bound(boxes, value, registers).fails == 1
}

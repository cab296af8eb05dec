//! Is there any consistent cut on which one predicate has a value?
//!
//! The path to the cut does not matter, so the lattice need not be walked: branch and bound over
//! the rows that can coexist finds it, even among many agents.

use alloc::vec;
use alloc::vec::Vec;

use super::path::Path;
use super::problem::Problem;
use super::timeline::EventId;
use crate::approximate::atoms::RowRange;
use crate::approximate::atoms::combinations::{self, Combinations};
use crate::approximate::atoms::inputs::{BoxBatch, Inputs};
use crate::budget::Budget;
use crate::predicate::{BATCH, Registers};
use crate::{AtomId, Method, Undecided};

/// An order of the events that passes through a cut where `atom` has `value`.
pub(super) fn path(
    problem: &Problem<'_>,
    atom: AtomId,
    value: bool,
    budget: &Budget,
) -> Result<Option<Path>, Undecided> {
    let (atom, input, events) = (&problem.property.atoms[atom], problem.input(), &problem.timeline.events);
    let mut work = (Combinations::default(), Registers::default());
    let (mut parts, mut boxes) = (Vec::new(), BoxBatch::default());
    let inputs = Inputs::new(atom, &input, |agent| 0..input.tables[agent].len(), &mut parts, &mut work.1);
    // Each cut has a latest row. The others began no later, and their next rows need not come before it.
    let mut latest: Vec<i64> = [0].into_iter().chain(events.iter().map(|event| event.logged)).collect();
    latest.dedup();
    for time in latest {
        let coexisting = atom.agents.iter().map(|&agent| {
            let row_at =
                |time: i64| input.tables[agent].times()[1..].partition_point(|logged| logged.0 <= time);
            RowRange { low: row_at(input.clocks.last_before(time)), high: row_at(time) }
        });
        let mut pending = vec![coexisting.collect::<Vec<_>>()];
        while let Some(mut rows) = pending.pop() {
            budget.spend(4 + rows.iter().map(|rows| rows.count()).sum::<usize>() / 16)?;
            if is_excluded(inputs, value, &rows, &mut boxes, &mut work.1) {
                continue;
            }
            if combinations::count(rows.iter().copied()) > BATCH {
                let widest = (0..rows.len()).max_by_key(|&agent| rows[agent].count()).unwrap_or(0);
                let (mut later, middle) = (rows.clone(), rows[widest].low.midpoint(rows[widest].high));
                (rows[widest].high, later[widest].low) = (middle, middle + 1);
                pending.extend([rows, later]);
            } else if !work.0.holds_on(atom, !value, &input, rows, &mut work.1) {
                let mut cut = vec![0; problem.events_of.len()];
                atom.agents.iter().zip(work.0.counterexample()).for_each(|(&agent, &row)| cut[agent] = row);
                let mut order: Vec<EventId> = problem.timeline.ids().collect();
                order.sort_by_key(|&event| match atom.agents.contains(&events[event].agent) {
                    true => events[event].row > cut[events[event].agent],
                    false => !input.clocks.orders(events[event].logged, time),
                });
                return Ok(Some(Path { order, with_previous: vec![false; events.len()] }));
            }
        }
    }
    Ok(None)
}

/// Whether interval arithmetic shows that no combination of `rows` has `value`.
fn is_excluded(
    inputs: Inputs<'_>,
    value: bool,
    rows: &[RowRange],
    boxes: &mut BoxBatch,
    registers: &mut Registers,
) -> bool {
    for input in 0..inputs.len() {
        boxes.fill(input, [(0, inputs.series(input).bounds(rows[inputs.owner(input)]))]);
    }
    inputs.atom.method != Method::Local && boxes.decide(inputs, value, 1, registers).fails == 1
}

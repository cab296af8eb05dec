//! Is there any consistent cut on which one predicate has a value?
//!
//! The path to the cut does not matter, so the lattice need not be walked: branch and bound over
//! the rows that can coexist finds it, even among many agents.

use alloc::vec;
use alloc::vec::Vec;

use super::path::{self, Path};
use super::problem::{Answer, Attempt, Problem};
use super::timeline::EventId;
use crate::approximate::atoms::RowRange;
use crate::approximate::atoms::combinations::{self, Combinations};
use crate::approximate::atoms::inputs::{BoxBatch, Inputs};
use crate::budget::Budget;
use crate::clock::Span;
use crate::predicate::{BATCH, Registers};
use crate::{AtomId, Method, Undecided};

/// Decides a problem that asks for a cut where `atom` has `value`.
pub(super) fn decide(problem: &mut Problem<'_>, atom: AtomId, value: bool, budget: &Budget) -> Attempt {
    let Some((cut, place)) = find(problem, atom, value, budget)? else { return Ok(Answer::Impossible) };
    let (timeline, agents) = (&problem.timeline, &problem.property.atoms[atom].agents);
    if timeline.clocks.are_separate() || timeline.clocks.largest_error() == 0 {
        return path::through(problem, &cut, budget);
    }
    let mut order: Vec<EventId> = timeline.ids().collect();
    order.sort_by_key(|&event| match timeline.events[event] {
        event if agents.contains(&event.agent) => event.row > cut[event.agent],
        event => timeline.span(event).sure > place,
    });
    let count = order.len();
    Path { order, with_previous: vec![false; count], inside: 0..count, decisive: None }
        .realise(problem, budget)
}

/// Such a cut, and a place among the spans of the events at which it can be.
fn find(
    problem: &Problem<'_>,
    atom: AtomId,
    value: bool,
    budget: &Budget,
) -> Result<Option<(Vec<usize>, i64)>, Undecided> {
    let (atom, input, timeline) = (&problem.property.atoms[atom], problem.input(), &problem.timeline);
    let mut work = (Combinations::default(), Registers::default());
    let (mut parts, mut boxes) = (Vec::new(), BoxBatch::default());
    let inputs = Inputs::new(atom, &input, |agent| 0..input.tables[agent].len(), &mut parts, &mut work.1);
    // Each cut has a row that is the last to become possible. The next rows of the others need not come before it.
    let possible = timeline.events.iter().map(|&event| timeline.span(event).possible.max(0));
    let mut places: Vec<i64> = [0].into_iter().chain(possible).collect();
    places.sort_unstable();
    places.dedup();
    for place in places {
        let coexisting = atom.agents.iter().map(|&agent| {
            let reached = |end: fn(Span) -> i64| {
                problem.events_of[agent]
                    .partition_point(|&event| end(timeline.span(timeline.events[event])) <= place)
            };
            RowRange { low: reached(|span| span.sure), high: reached(|span| span.possible) }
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
                return Ok(Some((cut, place)));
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

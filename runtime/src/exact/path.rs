//! From an order of all events, or from one cut, to times that realise it.

use alloc::vec::Vec;
use core::ops::Range;

use super::problem::{Answer, Attempt, Problem};
use super::timeline::{EventId, Timeline};
use crate::Undecided;
use crate::budget::Budget;

/// An order of all events that the clocks allow, but perhaps for their drift.
pub(super) struct Path {
    pub order: Vec<EventId>,
    /// For each event, whether it happens at the same instant as the one before it in the order.
    pub with_previous: Vec<bool>,
    /// The part of the order that lies strictly within the trace.
    pub inside: Range<usize>,
    /// If the formula is `eventually φ`, how many events have happened when `φ` first holds.
    pub decisive: Option<usize>,
}

impl Path {
    /// Gives the events times in this order, and confirms by replay that the formula then holds.
    pub fn realise(&self, problem: &mut Problem<'_>, budget: &Budget) -> Attempt {
        let (before, after) = (&self.order[..self.inside.start], &self.order[self.inside.end..]);
        let groups: Vec<&[EventId]> =
            self.order[self.inside.clone()].chunk_by(|_, &next| self.with_previous[next]).collect();
        let in_order = |timeline: &Timeline<'_>, room| timeline.place_in_order(before, &groups, after, room);
        let attempt = confirm(problem, in_order, budget);
        if !problem.timeline.drifts() || matches!(attempt, Ok(_) | Err(Undecided::OutOfTime)) {
            return attempt;
        }
        // A drift may rule out this order and allow another. Mostly only one of its cuts matters.
        let Some(decisive) = self.decisive else { return Err(Undecided::NoSolver) };
        let mut cut = alloc::vec![0; problem.events_of.len()];
        self.order[..decisive].iter().for_each(|&event| cut[problem.timeline.events[event].agent] += 1);
        through(problem, &cut, budget)
            .map_err(|why| if why == Undecided::OutOfTime { why } else { Undecided::NoSolver })
    }
}

/// Under separate clocks, passes through a `cut` by giving each clock one error throughout, which any drift allows.
pub(super) fn through(problem: &mut Problem<'_>, cut: &[usize], budget: &Budget) -> Attempt {
    let events_of = problem.events_of.clone();
    let shifted = |timeline: &Timeline<'_>, room: i64| {
        // Each agent's latest event in the cut, and its next.
        let ends = events_of.iter().zip(cut).map(|(own, &done)| {
            [done.checked_sub(1), Some(done)].map(|place| Some(timeline.events[*own.get(place?)?]))
        });
        let (first, last) =
            ends.clone().fold((0, timeline.length - room), |(first, last), [latest, next]| {
                (
                    latest.map_or(first, |event| first.max(timeline.limits(event, room).0)),
                    next.map_or(last, |event| last.min(timeline.limits(event, room).1 - room)),
                )
            });
        let instant = (first <= last).then(|| first + (last - first) / 2 / room * room)?;
        let shifts = ends.map(|[latest, next]| {
            let least = next.map_or(0, |event| (instant + room - event.logged).max(0));
            latest.map_or(least, |event| least.min(instant - event.logged))
        });
        let shifts: Vec<i64> = shifts.collect();
        Some(timeline.events.iter().map(|event| event.logged + shifts[event.agent]).collect())
    };
    confirm(problem, shifted, budget)
}

/// Replays the times that `place` gives with some room between events, or else between two nanoseconds.
fn confirm(
    problem: &mut Problem<'_>,
    place: impl Fn(&Timeline<'_>, i64) -> Option<Vec<i64>>,
    budget: &Budget,
) -> Attempt {
    for room in [problem.timeline.room(), 1] {
        if let Some(times) = place(&problem.timeline, room) {
            return problem
                .replay(&times, budget)?
                .then_some(Answer::Found(times))
                .ok_or(Undecided::ReplayFailed);
        }
    }
    let (mut larger, parts) = problem.magnified();
    let no_room = if parts < problem.parts_needed() { Undecided::TooFine } else { Undecided::ReplayFailed };
    let times = place(&larger.timeline, 1).ok_or(no_room)?;
    larger.replay(&times, budget)?.then_some(Answer::FoundBetweenNanoseconds).ok_or(Undecided::ReplayFailed)
}

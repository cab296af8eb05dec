//! An order of all events, and the times that realise it.

use alloc::vec::Vec;

use super::problem::{Answer, Attempt, Problem};
use super::timeline::EventId;
use crate::Undecided;
use crate::budget::Budget;

/// An order of all events that the clocks allow.
pub(super) struct Path {
    pub order: Vec<EventId>,
    /// For each event, whether it happens at the same instant as the one before it in the order.
    pub with_previous: Vec<bool>,
}

impl Path {
    /// Gives the events times in this order, and confirms by replay that the formula then holds.
    pub fn realise(&self, problem: &mut Problem<'_>, budget: &Budget) -> Attempt {
        let groups: Vec<&[EventId]> = self.order.chunk_by(|_, &next| self.with_previous[next]).collect();
        for room in [problem.timeline.room(), 1] {
            if let Some(times) = problem.timeline.place_in_order(&groups, room) {
                return problem
                    .replay(&times, budget)?
                    .then_some(Answer::Found(times))
                    .ok_or(Undecided::ReplayFailed);
            }
        }
        let (mut larger, parts) = problem.magnified();
        let no_room =
            if parts < problem.parts_needed() { Undecided::TooFine } else { Undecided::ReplayFailed };
        let times = larger.timeline.place_in_order(&groups, 1).ok_or(no_room)?;
        larger
            .replay(&times, budget)?
            .then_some(Answer::FoundBetweenNanoseconds)
            .ok_or(Undecided::ReplayFailed)
    }
}

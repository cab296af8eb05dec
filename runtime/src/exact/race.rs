//! Trims a retiming to the few events that matter, each moved little further than it must be.

use alloc::vec::Vec;

use super::problem::Problem;
use super::timeline::{EventId, Wish, round_step};
use crate::Undecided;
use crate::budget::Budget;

/// Trimming is a courtesy, so it stops after moving this many events in all, or this many replays.
const EFFORT: usize = 2_000_000;
const MAX_REPLAYS: usize = 300;

/// The most events that are moved back one by one, or have their rivals looked for.
const FEW: usize = 12;

/// A retiming in which only the `held` events were moved on purpose.
pub(super) struct Race {
    pub times: Vec<i64>,
    held: Vec<EventId>,
    replays_left: usize,
}

impl Race {
    /// Starts from `times`, under which the problem's formula holds.
    pub fn new(problem: &Problem<'_>, times: Vec<i64>) -> Self {
        let held = problem
            .timeline
            .ids()
            .filter(|&event| times[event] != problem.timeline.events[event].logged)
            .collect();
        Self { replays_left: (EFFORT / (times.len() + 1)).min(MAX_REPLAYS), times, held }
    }

    /// Moves as little as it can, so that the formula still holds.
    pub fn trim(&mut self, problem: &mut Problem<'_>, budget: &Budget) {
        // Running out of time only leaves the race longer than it could be.
        let _ = self.release(problem, budget).and_then(|()| self.pull_back(problem, budget));
    }

    /// Lets go of as many events as it can, in ever smaller groups.
    fn release(&mut self, problem: &mut Problem<'_>, budget: &Budget) -> Result<(), Undecided> {
        let mut size = self.held.len();
        while size > 1 {
            size = size.div_ceil(2);
            let mut first = 0;
            while first < self.held.len() {
                let fewer = [&self.held[..first], &self.held[self.held.len().min(first + size)..]].concat();
                if !self.adopt(problem, fewer, None, budget)? {
                    first += size;
                }
            }
        }
        Ok(())
    }

    /// Moves each held event back towards its timestamp, by bisection over round distances.
    fn pull_back(&mut self, problem: &mut Problem<'_>, budget: &Budget) -> Result<(), Undecided> {
        for event in self.held.clone().into_iter().take(FEW) {
            let logged = problem.timeline.events[event].logged;
            let (way, distance) = ((self.times[event] - logged).signum(), (self.times[event] - logged).abs());
            let step = round_step(problem.timeline.clocks.largest_error().min(problem.timeline.length) / 10);
            let (mut fails, mut works) = (0, (distance + step - 1) / step);
            while works - fails > 1 {
                let middle = fails.midpoint(works);
                match self.adopt(
                    problem,
                    self.held.clone(),
                    Some((event, logged + way * middle * step)),
                    budget,
                )? {
                    true => works = middle,
                    false => fails = middle,
                }
            }
        }
        Ok(())
    }

    /// Holds only `held`, one of them perhaps at a new time, if the formula then still holds.
    fn adopt(
        &mut self,
        problem: &mut Problem<'_>,
        held: Vec<EventId>,
        moved: Option<(EventId, i64)>,
        budget: &Budget,
    ) -> Result<bool, Undecided> {
        self.replays_left = self.replays_left.checked_sub(1).ok_or(Undecided::OutOfTime)?;
        let timeline = &problem.timeline;
        budget.spend(timeline.events.len())?;
        let mut wishes: Vec<Wish> = timeline.events.iter().map(|event| Wish::Near(event.logged)).collect();
        held.iter().for_each(|&event| wishes[event] = Wish::Exactly(self.times[event]));
        if let Some((event, time)) = moved {
            wishes[event] = Wish::Exactly(time);
        }
        match timeline.place(|event| wishes[event], timeline.room(), EventId(0)) {
            Some(times) if problem.replay(&times, budget)? => {
                (self.times, self.held) = (times, held);
                Ok(true)
            }
            _ => Ok(false),
        }
    }

    /// The held events, and for each the last event of another agent that it overtook or met.
    pub fn events(&self, problem: &Problem<'_>) -> Vec<EventId> {
        let (events, times) = (&problem.timeline.events, &self.times);
        let mut named = self.held.clone();
        for &event in self.held.iter().take(FEW) {
            let has_swapped = |&other: &EventId| {
                events[other].agent != events[event].agent
                    && events[other].logged.cmp(&events[event].logged) != times[other].cmp(&times[event])
            };
            named.extend(
                problem
                    .timeline
                    .ids()
                    .filter(has_swapped)
                    .min_by_key(|&other| (times[other] - times[event]).abs()),
            );
        }
        named.sort_unstable_by_key(|&event| (times[event], event));
        named.dedup();
        named
    }
}

//! Trims a retiming to the few events that matter, each moved little further than it must be.

use alloc::vec::Vec;

use super::problem::Problem;
use super::timeline::{Event, EventId, Timeline, Wish, round_step};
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
    /// If one event is held, another of its agent from which it is the distance that matters.
    partner: Option<EventId>,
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
        Self { replays_left: (EFFORT / (times.len() + 1)).min(MAX_REPLAYS), times, held, partner: None }
    }

    /// Moves as little as it can, so that the formula still holds.
    pub fn trim(&mut self, problem: &mut Problem<'_>, budget: &Budget) {
        // Running out of time only leaves the race longer than it could be.
        let _ = self
            .release_followers(problem, budget)
            .and_then(|()| self.release(problem, budget))
            .and_then(|()| self.pull_back(problem, budget))
            .and_then(|()| self.find_partner(problem, budget));
    }

    /// Under separate clocks, looks for the nearest event that spoils the outcome by moving along with a lone held one.
    fn find_partner(&mut self, problem: &mut Problem<'_>, budget: &Budget) -> Result<(), Undecided> {
        let (&[held], true) = (&self.events(problem)[..], problem.timeline.clocks.are_separate()) else {
            return Ok(());
        };
        let Event { logged, agent, row } = problem.timeline.events[held];
        let own = problem.events_of[agent].clone();
        let others = (1..=FEW).flat_map(|apart| [(row - 1).checked_sub(apart), Some(row - 1 + apart)]);
        for other in others.flatten().filter(|&other| other < own.len()) {
            let timeline = &problem.timeline;
            let mut wishes = timeline.wishes_to_stay();
            for &event in &own[other.min(row - 1)..=other.max(row - 1)] {
                wishes[event] = Wish::Exactly(timeline.events[event].logged + self.times[held] - logged);
            }
            if let Some(times) = timeline.place(|event| wishes[event], 1, held)
                && !problem.replay(&times, budget)?
            {
                self.partner = Some(own[other]);
                break;
            }
        }
        Ok(())
    }

    /// Under a drift any row drags its neighbours along, so holding it can work though only they matter. Those that
    /// do matter are the ones that would have to be held without the drift.
    fn release_followers(&mut self, problem: &mut Problem<'_>, budget: &Budget) -> Result<(), Undecided> {
        if !problem.timeline.drifts() {
            return Ok(());
        }
        let mut loose = Self::new(problem, self.times.clone());
        problem.timeline.is_loose = true;
        let released = loose.release(problem, budget);
        problem.timeline.is_loose = false;
        released.and_then(|()| self.adopt(problem, loose.held, None, budget)).map(drop)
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
            let Timeline { events, clocks, length, .. } = &problem.timeline;
            let drifts = clocks.drift(events[event].agent).is_some();
            let mut step = round_step(clocks.error(events[event].agent).min(*length) / 10);
            // What a drift decides is far smaller than the error.
            while self.bisect(problem, event, step, budget)? == 1 && drifts && step > 1 {
                step /= 10;
            }
        }
        Ok(())
    }

    /// Moves an event to the least number of steps from its timestamp that it takes, and returns that.
    fn bisect(
        &mut self,
        problem: &mut Problem<'_>,
        event: EventId,
        step: i64,
        budget: &Budget,
    ) -> Result<i64, Undecided> {
        let logged = problem.timeline.events[event].logged;
        let (way, distance) = ((self.times[event] - logged).signum(), (self.times[event] - logged).abs());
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
        Ok(works)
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
        let mut wishes = timeline.wishes_to_stay();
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
        let mut named: Vec<EventId> = self.held.iter().copied().chain(self.partner).collect();
        let is_dragged = |other: EventId| {
            let agent = events[other].agent;
            times[other] != events[other].logged
                && problem.timeline.clocks.drift(agent).is_some()
                && self.held.iter().take(FEW).any(|&held| events[held].agent == agent)
        };
        for &event in self.held.iter().take(FEW) {
            let has_swapped = |&other: &EventId| {
                events[other].agent != events[event].agent
                    && !is_dragged(other)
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

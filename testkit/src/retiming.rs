//! Single retimings, in whole nanoseconds: checking one, evaluating under one, drawing one.

use fastrand::Rng;

use crate::Case;
use crate::evaluate::Trace;
use crate::zone::{Moment, Zone};

/// For each agent, a time for each of its rows. Under a skew, rows that are not events keep their timestamps.
pub type Retiming = Vec<Vec<i64>>;

/// An event, and its timestamp.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    pub agent: usize,
    pub row: usize,
    pub logged: i64,
}

impl Case {
    /// The log as it stands.
    pub fn logged_times(&self) -> Retiming {
        self.logs.iter().map(|log| log.iter().map(|row| row.time).collect()).collect()
    }

    /// Whether these times are a retiming that the skew allows, or the clocks.
    pub fn allows(&self, times: &[Vec<i64>]) -> bool {
        if !times.iter().map(Vec::len).eq(self.logs.iter().map(Vec::len)) {
            return false;
        }
        if !self.clocks.is_empty() {
            let mut agents = self.clocks.iter().zip(&self.logs).zip(times);
            return agents.all(|((clock, log), times)| clock.allows(log, times));
        }
        let others_stay = self.logs.iter().enumerate().all(|(agent, log)| {
            let events = self.events(agent);
            (0..log.len()).all(|row| events.contains(&row) || times[agent][row] == log[row].time)
        });
        let events = self.all_events();
        let time = |event: Event| times[event.agent][event.row];
        others_stay
            && events.iter().all(|&event| {
                let (after, before) = self.region(event);
                let in_place = (after < time(event) && time(event) < before && !self.is_pinned(event))
                    || time(event) == event.logged;
                in_place && events.iter().all(|&next| !self.precedes(event, next) || time(event) < time(next))
            })
    }

    /// Whether the formula holds, with no skew, once the events are moved to these times.
    pub fn holds_under(&self, times: &[Vec<i64>]) -> bool {
        self.under(times, |trace| trace.holds())
    }

    pub(crate) fn under(&self, times: &[Vec<i64>], test: impl Fn(&Trace) -> bool) -> bool {
        let moments =
            |agent: usize| times[agent][self.movable(agent)].iter().map(|&time| Moment::at(time)).collect();
        let events: Vec<Vec<Moment>> = (0..self.logs.len()).map(moments).collect();
        Zone::new(0).any(|referee| {
            test(&Trace { case: self, referee, events: &events, start_only: false, favour: self.favour })
        })
    }

    /// What a monitor that trusts the timestamps says.
    pub fn as_logged(&self) -> bool {
        self.holds_under(&self.logged_times())
    }

    /// A random allowed retiming, which favours extreme times and ties.
    ///
    /// Draw from [`Case::magnified`] to reach times between two nanoseconds.
    pub fn random_retiming(&self, seed: u64) -> Retiming {
        let mut rng = Rng::with_seed(seed);
        let mut times = self.logged_times();
        for (agent, clock) in self.clocks.iter().enumerate() {
            let others = [&times.concat()[..], &[self.start, self.end]].concat();
            times[agent] = clock.random_times(&self.logs[agent], &others, &mut rng);
        }
        if !self.clocks.is_empty() {
            return times;
        }
        let mut events = self.all_events();
        // An agent that leans one way throughout acts as a clock that is fast or slow.
        let leanings: Vec<u8> = self.logs.iter().map(|_| rng.u8(0..5)).collect();
        // Each move keeps the retiming allowed. A second round uses the room that the first made.
        for _ in 0..2 {
            rng.shuffle(&mut events);
            for &event in events.iter().filter(|&&event| !self.is_pinned(event)) {
                let (mut after, mut before) = self.region(event);
                for &other in &events {
                    if self.precedes(other, event) {
                        after = after.max(times[other.agent][other.row]);
                    } else if self.precedes(event, other) {
                        before = before.min(times[other.agent][other.row]);
                    }
                }
                let is_free = |time: &i64| after < *time && *time < before;
                let leaning = leanings[event.agent];
                let choice = match if leaning < 2 { leaning } else { rng.u8(0..4) } {
                    0 => Some(after + 1),
                    1 => Some(before - 1),
                    2 => rng.choice(times.iter().flatten().copied().filter(is_free).collect::<Vec<i64>>()),
                    _ => None,
                };
                times[event.agent][event.row] = choice.unwrap_or_else(|| rng.i64(after + 1..before));
            }
        }
        times
    }

    /// Whether the formula holds under each of `count` random retimings, for a case too long for
    /// [`Case::verdict`]. They are drawn to an eighth of a nanosecond.
    pub fn sampled_outcomes(&self, seed: u64, count: usize) -> impl Iterator<Item = bool> + use<> {
        let (fine, mut rng) = (self.magnified(8), Rng::with_seed(seed));
        (0..count).map(move |_| fine.holds_under(&fine.random_retiming(rng.u64(..))))
    }

    pub(crate) fn all_events(&self) -> Vec<Event> {
        let of_agent = |agent: usize| {
            self.movable(agent).map(move |row| Event { agent, row, logged: self.logs[agent][row].time })
        };
        (0..self.logs.len()).flat_map(of_agent).collect()
    }

    /// Whether an event's true time is its timestamp.
    pub(crate) fn is_pinned(&self, event: Event) -> bool {
        self.skew == 0 || self.reference == Some(event.agent)
    }

    /// An event that is not pinned happened strictly between these two times.
    pub(crate) fn region(&self, event: Event) -> (i64, i64) {
        (self.start.max(event.logged - self.skew), self.end.min(event.logged + self.skew))
    }

    /// Whether `first` happened strictly before `second` under every retiming.
    pub(crate) fn precedes(&self, first: Event, second: Event) -> bool {
        first.logged < second.logged
            && (first.agent == second.agent || first.logged + self.skew <= second.logged)
    }
}

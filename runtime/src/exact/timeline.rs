//! Places events in true time, within the rules that the clocks set.

use alloc::vec;
use alloc::vec::Vec;

use super::chain::{self, Link};
use crate::clock::Span;
use crate::index::index_type;
use crate::{AgentId, Clocks};

index_type! {
    /// A place in [`Timeline::events`].
    pub(super) struct EventId;
}

/// A row that a retiming may move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Event {
    /// Its timestamp, counted from the start of the timeline.
    pub logged: i64,
    pub agent: AgentId,
    pub row: usize,
}

/// Where an event is wanted.
#[derive(Clone, Copy, Debug)]
pub(super) enum Wish {
    Exactly(i64),
    Near(i64),
    /// From one time to another, and there as near as can be to its timestamp.
    Between(i64, i64),
}

/// The events that may lie between 0 and `length`, in the order of their timestamps.
#[derive(Clone, Debug)]
pub(super) struct Timeline<'a> {
    pub events: Vec<Event>,
    pub length: i64,
    pub clocks: Clocks<'a>,
    pub agents: usize,
    /// Whether placements need not respect the drift. They are then no retimings, and serve only to ask "what if".
    pub is_loose: bool,
}

/// The largest power of ten up to `nanos`, and at least 1.
pub(super) fn round_step(nanos: i64) -> i64 {
    10_i64.pow(nanos.max(1).ilog10())
}

impl Timeline<'_> {
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = EventId> + Clone + use<> {
        EventId::all(self.events.len())
    }

    pub fn logged(&self) -> Vec<i64> {
        self.events.iter().map(|event| event.logged).collect()
    }

    /// Whether an event's timestamp is its true time.
    pub fn is_fixed(&self, event: Event) -> bool {
        self.clocks.error(event.agent) == 0
    }

    /// For each event, the wish to stay at its timestamp.
    pub fn wishes_to_stay(&self) -> Vec<Wish> {
        self.events.iter().map(|event| Wish::Near(event.logged)).collect()
    }

    /// Whether a drift ties some of the events together.
    pub fn drifts(&self) -> bool {
        self.clocks.are_separate() && self.events.iter().any(|event| self.clocks.drift(event.agent).is_some())
    }

    #[inline]
    pub fn span(&self, event: Event) -> Span {
        self.clocks.span(event.agent, event.logged)
    }

    /// Whether one event must come before another, whatever their agents.
    #[inline]
    pub fn orders(&self, earlier: Event, later: Event) -> bool {
        self.span(earlier).precedes(self.span(later))
    }

    /// Each event, after the one before it of its agent, if there is one.
    pub fn steps(&self) -> impl Iterator<Item = (Option<Event>, Event)> {
        let mut latest = vec![None; self.agents];
        self.events.iter().map(move |&event| (latest[event.agent].replace(event), event))
    }

    /// The first and last times for an event, `room` inside its region and, unless it can leave that, the trace.
    pub fn limits(&self, event: Event, room: i64) -> (i64, i64) {
        let error = self.clocks.error(event.agent);
        let (low, high) = (event.logged - error, event.logged + error);
        match error {
            0 => (low, high),
            _ if self.clocks.are_separate() => (low + room, high - room),
            _ => (low.max(0) + room, high.min(self.length) - room),
        }
    }

    /// A round gap to leave between events that are pressed together. It keeps witnesses
    /// readable, and leaves room for the rows that a problem has dropped.
    pub fn room(&self) -> i64 {
        let gaps = self.steps().map(|(before, event)| {
            let since = before.map(|before| event.logged - before.logged);
            match self.clocks.overhang(event.agent) {
                0 => since.unwrap_or(event.logged).min(self.length - event.logged),
                error => since.unwrap_or(error).min(error).min(self.length),
            }
        });
        round_step(gaps.fold(self.clocks.largest_error(), i64::min) / 1000)
    }

    /// Whether these times are a retiming.
    pub fn allows(&self, times: &[i64]) -> bool {
        self.place(|event| Wish::Exactly(times[event]), 1, EventId(0)).is_some()
    }

    /// A retiming that grants the exact wishes and comes close to the others, if there is one with
    /// `room` between ordered events. Where wishes conflict, those nearer to event `pivot` win.
    pub fn place(&self, wish: impl Fn(EventId) -> Wish, room: i64, pivot: EventId) -> Option<Vec<i64>> {
        let (mut lows, mut highs) =
            (Vec::with_capacity(self.events.len()), Vec::with_capacity(self.events.len()));
        for (place, &event) in EventId::each(&self.events) {
            let (low, high) = match (wish(place), self.limits(event, 1)) {
                (Wish::Exactly(time), (low, high)) => (low.max(time), high.min(time)),
                (Wish::Between(first, last), (low, high)) => (low.max(first), high.min(last)),
                (Wish::Near(_), _) => self.limits(event, room),
            };
            lows.push(low);
            highs.push(high);
        }
        let wanted = |place| match wish(place) {
            Wish::Exactly(time) | Wish::Near(time) => time,
            Wish::Between(..) => self.events[place].logged,
        };
        if self.clocks.are_separate() {
            return self.place_each_agent(|place| [lows[place], highs[place], wanted(place)], room, pivot);
        }
        self.sweep::<false>(&mut highs, room, |_, high| high);
        // From the pivot on each event takes its wish; before it, the earliest time that it can.
        let mut times = lows.clone();
        self.sweep::<true>(&mut times, room, |place, low| {
            if place < pivot { low } else { wanted(place).min(highs[place]).max(low) }
        });
        if times.iter().zip(&highs).any(|(time, high)| time > high) {
            return None;
        }
        highs[pivot.0..].copy_from_slice(&times[pivot.0..]);
        self.sweep::<false>(&mut highs, room, |place, high| wanted(place).max(times[place]).min(high));
        Some(highs)
    }

    /// The same where nothing ties the agents together, given each event's `limits` and then its wish.
    fn place_each_agent(
        &self,
        limits: impl Fn(EventId) -> [i64; 3],
        room: i64,
        pivot: EventId,
    ) -> Option<Vec<i64>> {
        let mut chains = vec![(Vec::new(), 0); self.agents];
        for (place, &Event { logged, agent, .. }) in EventId::each(&self.events) {
            let [low, high, moved] = limits(place).map(|time| time - logged);
            chains[agent].0.push(Link { logged, low, high, moved });
            chains[agent].1 += usize::from(place < pivot);
        }
        for (agent, (links, pivot)) in AgentId::each(&mut chains) {
            chain::place(links, self.clocks.drift(agent).filter(|_| !self.is_loose), room, *pivot)?;
        }
        Some(
            self.events
                .iter()
                .map(|event| event.logged + chains[event.agent].0[event.row - 1].moved)
                .collect(),
        )
    }

    /// Going forwards, raises each bound above those of the events that must come first, and then
    /// replaces it by what `choose` makes of it. Going backwards, the mirror image.
    fn sweep<const FORWARDS: bool>(
        &self,
        bounds: &mut [i64],
        room: i64,
        choose: impl Fn(EventId, i64) -> i64,
    ) {
        let (sign, count) = (if FORWARDS { 1 } else { -1 }, self.events.len());
        let nth = |n: usize| EventId(if FORWARDS { n } else { count - 1 - n });
        let is_ordered = |passed: Event, next: Event| match FORWARDS {
            true => self.orders(passed, next),
            false => self.orders(next, passed),
        };
        let mut own = vec![i64::MIN; self.agents];
        let (mut ordered, mut of_ordered) = (0, i64::MIN);
        for place in (0..count).map(nth) {
            let event = self.events[place];
            while is_ordered(self.events[nth(ordered)], event) {
                of_ordered = of_ordered.max(sign * bounds[nth(ordered)]);
                ordered += 1;
            }
            let bound = (sign * bounds[place]).max(own[event.agent].max(of_ordered) + room);
            bounds[place] = choose(place, sign * bound);
            own[event.agent] = sign * bounds[place];
        }
    }

    /// Times at which groups of events happen in this order, each group at one instant. Others come
    /// `before` the trace has begun, or `after` it.
    pub fn place_in_order(
        &self,
        before: &[EventId],
        groups: &[&[EventId]],
        after: &[EventId],
        room: i64,
    ) -> Option<Vec<i64>> {
        let limits = |group: &[EventId]| {
            let each = group.iter().map(|&event| self.limits(self.events[event], room));
            each.fold((1, self.length - 1), |(low, high), limits| (low.max(limits.0), high.min(limits.1)))
        };
        let mut latest = vec![i64::MAX; groups.len() + 1];
        for (place, group) in groups.iter().enumerate().rev() {
            latest[place] = limits(group).1.min(latest[place + 1] - room);
        }
        let (mut times, mut previous) = (self.logged(), i64::MIN);
        for (group, latest) in groups.iter().zip(latest) {
            let earliest = limits(group).0.max(previous + room);
            previous = (earliest <= latest).then(|| times[group[0]].clamp(earliest, latest))?;
            group.iter().for_each(|&event| times[event] = previous);
        }
        let mut wishes: Vec<Wish> = times.into_iter().map(Wish::Exactly).collect();
        before.iter().for_each(|&event| wishes[event] = Wish::Between(i64::MIN, 0));
        after.iter().for_each(|&event| wishes[event] = Wish::Between(self.length, i64::MAX));
        self.place(|event| wishes[event], room, EventId(0))
    }
}

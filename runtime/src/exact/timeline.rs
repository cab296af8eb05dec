//! Places events in true time, within the rules that the clocks set.

use alloc::vec;
use alloc::vec::Vec;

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
}

/// Events strictly between 0 and `length`, in the order of their timestamps.
#[derive(Clone, Debug)]
pub(super) struct Timeline {
    pub events: Vec<Event>,
    pub length: i64,
    pub clocks: Clocks,
    pub agents: usize,
}

/// The largest power of ten up to `nanos`, and at least 1.
pub(super) fn round_step(nanos: i64) -> i64 {
    10_i64.pow(nanos.max(1).ilog10())
}

impl Timeline {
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

    /// The first and last times for an event, `room` inside its region and the trace.
    pub fn limits(&self, event: Event, room: i64) -> (i64, i64) {
        if self.is_fixed(event) {
            return (event.logged, event.logged);
        }
        let error = self.clocks.error(event.agent);
        ((event.logged - error).max(0) + room, (event.logged + error).min(self.length) - room)
    }

    /// A round gap to leave between events that are pressed together. It keeps witnesses
    /// readable, and leaves room for the rows that a problem has dropped.
    pub fn room(&self) -> i64 {
        let mut latest = vec![0; self.agents];
        let gaps = self.events.iter().map(|event| {
            let gap = event.logged - core::mem::replace(&mut latest[event.agent], event.logged);
            gap.min(self.length - event.logged)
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
                (Wish::Near(_), _) => self.limits(event, room),
            };
            lows.push(low);
            highs.push(high);
        }
        let wanted = |place| match wish(place) {
            Wish::Exactly(time) | Wish::Near(time) => time,
        };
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
            true => self.clocks.orders(passed.logged, next.logged),
            false => self.clocks.orders(next.logged, passed.logged),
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

    /// Times at which groups of events happen in this order, each group at one instant.
    pub fn place_in_order(&self, groups: &[&[EventId]], room: i64) -> Option<Vec<i64>> {
        let limits = |group: &[EventId]| {
            let each = group.iter().map(|&event| self.limits(self.events[event], room));
            each.fold((i64::MIN, i64::MAX), |(low, high), limits| (low.max(limits.0), high.min(limits.1)))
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
        Some(times)
    }
}

//! Symbolic instants, and comparisons between them.
//!
//! A formula can change only at an event moved by some of its bounds. So it is enough to know its
//! value at those points and just after them.

use super::circuit::{Circuit, Gate, Signal};
use crate::clock::{Position, Quarters};
use crate::exact::timeline::{EventId, Timeline};

/// The time of an event plus an offset, or a constant time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Point {
    /// Where it is if the timestamps are true.
    pub logged: i64,
    pub event: Option<EventId>,
    /// Whether the stretch just after the instant is meant, and not the instant.
    pub after: bool,
}

/// The end of a stretch.
#[derive(Clone, Copy, Debug)]
pub(super) struct End {
    /// If this is just after an instant, the stretch includes part of what follows the instant.
    pub point: Point,
    pub open: bool,
}

impl Point {
    pub fn constant(nanos: i64) -> Self {
        Self { logged: nanos, event: None, after: false }
    }

    pub fn of(timeline: &Timeline<'_>, event: EventId) -> Self {
        let is_free = !timeline.is_fixed(timeline.events[event]);
        Self { event: is_free.then_some(event), ..Self::constant(timeline.events[event].logged) }
    }

    pub fn plus(self, nanos: i64) -> Self {
        Self { logged: self.logged + nanos, ..self }
    }

    pub fn after_if(self, after: bool) -> Self {
        Self { after: self.after || after, ..self }
    }

    fn offset(self, timeline: &Timeline<'_>) -> i64 {
        self.logged - self.event.map_or(0, |event| timeline.events[event].logged)
    }

    /// The least and the greatest time. An event's point reaches neither.
    pub fn limits(self, timeline: &Timeline<'_>) -> (i64, i64) {
        let (low, high) = self.event.map_or((0, 0), |event| timeline.limits(timeline.events[event], 0));
        (low + self.offset(timeline), high + self.offset(timeline))
    }

    /// The positions between which the point lies, if it is within the trace.
    pub fn positions(self, timeline: &Timeline<'_>) -> (Position, Position) {
        let (low, high) = self.limits(timeline);
        let (low, high) = (low.clamp(-1, timeline.length), high.clamp(-1, timeline.length));
        let (from, to) = match self.event {
            Some(_) => (Position::at(low) + 1, Position::at(high)),
            None => (
                Position::at(low) + Quarters::from(self.after),
                Position::at(low) + Quarters::from(self.after) + 1,
            ),
        };
        (from.max(Position::START), to.min(Position::at(timeline.length)))
    }
}

/// Compares points, by the rules of a retiming where those suffice.
pub(super) struct Comparer<'a> {
    pub timeline: &'a Timeline<'a>,
    pub circuit: Circuit,
}

impl Comparer<'_> {
    /// The instant of `a` is no later than that of `b`.
    pub fn at_most(&mut self, a: Point, b: Point) -> Signal {
        let timeline = self.timeline;
        if a.event == b.event {
            return (a.logged <= b.logged).into();
        }
        let (limits_of_a, limits_of_b) = (a.limits(timeline), b.limits(timeline));
        let slack = b.offset(timeline) - a.offset(timeline);
        let precedes = |first: Point, second: Point| {
            first.event.zip(second.event).is_some_and(|(first, second)| {
                let (earlier, later) = (timeline.events[first], timeline.events[second]);
                earlier.agent == later.agent && first < second || timeline.orders(earlier, later)
            })
        };
        // A drift lets the distance between two events of one agent change by less than this.
        let change = a.event.zip(b.event).and_then(|(a, b)| {
            let (a, b) = (timeline.events[a], timeline.events[b]);
            let drift = timeline.clocks.drift(a.agent).filter(|_| a.agent == b.agent)?;
            Some(drift.change(a.logged.abs_diff(b.logged).into()) as i64 + 1)
        });
        if change.is_some_and(|change| (a.logged - b.logged).abs() >= change) {
            (a.logged < b.logged).into()
        } else if limits_of_a.1 <= limits_of_b.0 || precedes(a, b) && slack >= 0 {
            Signal::TRUE
        } else if limits_of_a.0 >= limits_of_b.1 || precedes(b, a) && slack <= 0 {
            Signal::FALSE
        } else {
            self.circuit.add(Gate::AtMost(a.event, b.event, slack))
        }
    }

    /// The instant of `a` is earlier than that of `b`.
    pub fn before(&mut self, a: Point, b: Point) -> Signal {
        !self.at_most(b, a)
    }

    /// `point` is in the stretch that begins with `first`.
    pub fn not_before(&mut self, point: Point, first: Point) -> Signal {
        if first.after && !point.after { self.before(first, point) } else { self.at_most(first, point) }
    }

    /// `point` is in the stretch that ends at `end`.
    pub fn not_after(&mut self, point: Point, end: End) -> Signal {
        let is_strict = !end.point.after && (end.open || point.after);
        if is_strict { self.before(point, end.point) } else { self.at_most(point, end.point) }
    }

    /// `point` is within the trace.
    pub fn exists(&mut self, point: Point) -> Signal {
        let inside = [
            self.at_most(Point::constant(0), point),
            self.before(point, Point::constant(self.timeline.length)),
        ];
        self.circuit.all(inside)
    }
}

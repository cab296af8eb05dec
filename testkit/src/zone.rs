//! Brute force over continuous time.
//!
//! The evaluator learns about the events' true times in one way only: it asks whether `τ + c` is
//! before, at or after `τ′ + c′`. Retimings that give the same answers give the same result. So
//! [`Zone::any`] runs it once for every sequence of answers that some retiming gives, and thereby
//! covers all retimings, also those between two nanoseconds. An untimed formula asks only for the
//! order of events, so there this is an enumeration of orders.
//!
//! The rules for retimings and the answers so far are all bounds on a difference `τ − τ′`. Once
//! such bounds are closed under addition, each difference can take exactly the real values that
//! its own two bounds allow. That tells which answers are still possible.

use std::cell::RefCell;
use std::cmp::Ordering;

/// A point in time: an unknown, plus millionths of a nanosecond, plus infinitely small steps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moment {
    /// Unknown 0 is the origin, and the others are the true times of events.
    unknown: usize,
    offset: i128,
    steps: i8,
}

impl Moment {
    pub fn at(nanos: i64) -> Self {
        Self::unknown(0).plus(nanos)
    }

    pub fn unknown(unknown: usize) -> Self {
        Self { unknown, offset: 0, steps: 0 }
    }

    pub fn plus(self, nanos: i64) -> Self {
        self.plus_share(nanos, 1_000_000)
    }

    /// Adds so many `millionths` of `nanos`.
    pub fn plus_share(self, nanos: i64, millionths: i64) -> Self {
        Self { offset: self.offset + i128::from(nanos) * i128::from(millionths), ..self }
    }

    pub fn nudged(self, steps: i8) -> Self {
        Self { steps: self.steps + steps, ..self }
    }

    /// The moment without its infinitely small steps.
    pub fn exact(self) -> Self {
        Self { steps: 0, ..self }
    }
}

/// An upper bound on a difference. A tighter bound sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Bound {
    limit: i128,
    reached: bool,
}

impl Bound {
    fn plus(self, other: Self) -> Self {
        Self { limit: self.limit + other.limit, reached: self.reached && other.reached }
    }
}

/// A non-empty set of retimings, given by a bound on each difference of two unknowns.
#[derive(Clone, Debug)]
pub(crate) struct Zone {
    size: usize,
    bounds: Vec<Bound>,
}

impl Zone {
    /// The origin and `unknowns` more, each of which may be any time.
    pub fn new(unknowns: usize) -> Self {
        let size = unknowns + 1;
        let bound = |index: usize| Bound {
            limit: if index / size == index % size { 0 } else { 1 << 100 },
            reached: true,
        };
        Self { size, bounds: (0..size * size).map(bound).collect() }
    }

    /// The bound on unknown `a` minus unknown `b`.
    fn bound(&self, a: usize, b: usize) -> Bound {
        self.bounds[a * self.size + b]
    }

    fn permits(&self, a: Moment, order: Ordering, b: Moment) -> bool {
        let (bound, limit) = (self.bound(a.unknown, b.unknown), b.offset - a.offset);
        match order {
            Ordering::Greater => bound.limit > limit,
            Ordering::Less => self.permits(b, Ordering::Greater, a),
            Ordering::Equal => {
                bound >= Bound { limit, reached: true }
                    && self.bound(b.unknown, a.unknown) >= Bound { limit: -limit, reached: true }
            }
        }
    }

    /// Keeps the retimings in which `a` stands in this order to `b`.
    pub fn require(&mut self, a: Moment, order: Ordering, b: Moment) {
        assert!(self.permits(a, order, b), "no retiming is left");
        if order.is_le() {
            self.tighten(a.unknown, b.unknown, Bound { limit: b.offset - a.offset, reached: order.is_eq() });
        }
        if order.is_ge() {
            self.tighten(b.unknown, a.unknown, Bound { limit: a.offset - b.offset, reached: order.is_eq() });
        }
    }

    /// Keeps the retimings in which `a` is no later than `b`.
    pub fn require_at_most(&mut self, a: Moment, b: Moment) {
        assert!(
            self.permits(a, Ordering::Less, b) || self.permits(a, Ordering::Equal, b),
            "no retiming is left"
        );
        self.tighten(a.unknown, b.unknown, Bound { limit: b.offset - a.offset, reached: true });
    }

    fn tighten(&mut self, a: usize, b: usize, bound: Bound) {
        for from in 0..self.size {
            let as_far_as_b = self.bound(from, a).plus(bound);
            if as_far_as_b < self.bound(from, b) {
                for to in 0..self.size {
                    let tightest = self.bound(from, to).min(as_far_as_b.plus(self.bound(b, to)));
                    self.bounds[from * self.size + to] = tightest;
                }
            }
        }
    }

    /// Whether `test` passes for some retiming in the zone.
    pub fn any(self, mut test: impl FnMut(&Referee) -> bool) -> bool {
        let mut untried = vec![self];
        while let Some(zone) = untried.pop() {
            let referee = Referee { zone: zone.into(), set_aside: RefCell::default() };
            if test(&referee) {
                return true;
            }
            untried.append(&mut referee.set_aside.into_inner());
        }
        false
    }
}

/// Orders moments for one run of the evaluator.
///
/// Where the zone leaves an order open, it picks one and sets the other parts of the zone aside.
pub(crate) struct Referee {
    zone: RefCell<Zone>,
    set_aside: RefCell<Vec<Zone>>,
}

impl Referee {
    pub fn order(&self, a: Moment, b: Moment) -> Ordering {
        let order = if a.unknown == b.unknown { a.offset.cmp(&b.offset) } else { self.choose(a, b) };
        order.then(a.steps.cmp(&b.steps))
    }

    fn choose(&self, a: Moment, b: Moment) -> Ordering {
        let mut zone = self.zone.borrow_mut();
        let orders = [Ordering::Less, Ordering::Equal, Ordering::Greater];
        let mut possible = orders.into_iter().filter(|&order| zone.permits(a, order, b));
        let chosen = possible.next().expect("a zone is never empty");
        for other in possible {
            let mut part = zone.clone();
            part.require(a, other, b);
            self.set_aside.borrow_mut().push(part);
        }
        zone.require(a, chosen, b);
        chosen
    }

    pub fn before(&self, a: Moment, b: Moment) -> bool {
        self.order(a, b).is_lt()
    }

    pub fn earlier(&self, a: Moment, b: Moment) -> Moment {
        if self.before(a, b) { a } else { b }
    }

    pub fn later(&self, a: Moment, b: Moment) -> Moment {
        if self.before(a, b) { b } else { a }
    }
}

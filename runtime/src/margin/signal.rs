//! A number for each instant of a stretch, and the operators of robustness on it.
//!
//! Time is counted in *ticks* from the start of the trace. Tick `2u` is the instant `u` ns, and tick
//! `2u + 1` is all instants between that and the next. As logged, nothing changes within a tick.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::ops::Range;

use crate::predicate::bounds::{greater, lesser};
use crate::{Bound, Window};

/// Further than any trace is long, in ticks.
const FAR: i64 = 1 << 62;

/// Pieces that each hold a value, which is not NaN, until the next one starts.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Signal {
    pub starts: Vec<i64>,
    pub values: Vec<f64>,
    pub end: i64,
}

/// Which way an operator looks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    Ahead,
    Back,
}

/// The robustness of what has none of its own.
pub(super) fn of_truth(holds: bool) -> f64 {
    if holds { f64::INFINITY } else { f64::NEG_INFINITY }
}

impl Signal {
    pub fn constant(ticks: Range<i64>, value: f64) -> Self {
        Self { starts: [ticks.start].into(), values: [value].into(), end: ticks.end }
    }

    /// The same stretch, with room for so many pieces and none yet.
    fn blank(&self, room: usize) -> Self {
        Self { starts: Vec::with_capacity(room), values: Vec::with_capacity(room), end: self.end }
    }

    /// Sets the value from `tick` on, which is not before the last piece starts.
    #[inline(always)]
    pub fn set(&mut self, tick: i64, value: f64) {
        if self.starts.last() == Some(&tick) {
            self.starts.pop();
            self.values.pop();
        }
        if tick < self.end && self.values.last() != Some(&value) {
            self.starts.push(tick);
            self.values.push(value);
        }
    }

    pub fn at(&self, tick: i64) -> f64 {
        self.values[self.starts.partition_point(|&start| start <= tick) - 1]
    }

    /// The places of the pieces that meet `ticks`.
    pub fn pieces(&self, ticks: &Range<i64>) -> Range<usize> {
        let count_before = |tick: i64| self.starts.partition_point(|&start| start < tick);
        count_before(ticks.start + 1).max(1) - 1..count_before(ticks.end)
    }

    /// The first of `ticks` with this value.
    pub fn find(&self, value: f64, ticks: &Range<i64>) -> Option<i64> {
        self.pieces(ticks)
            .find(|&piece| self.values[piece] == value)
            .map(|piece| self.starts[piece].max(ticks.start))
    }

    pub fn negated(mut self) -> Self {
        self.values.iter_mut().for_each(|value| *value = -*value);
        self
    }

    /// Calls `visit` wherever either signal starts a piece, with the values of both.
    #[inline(always)]
    fn each_with(&self, other: &Self, mut visit: impl FnMut(i64, f64, f64)) {
        let (mut own, mut others, mut tick) = (0, 0, self.starts[0]);
        while tick < self.end {
            visit(tick, self.values[own], other.values[others]);
            let next = |signal: &Self, piece: usize| signal.starts.get(piece + 1).copied().unwrap_or(FAR);
            let (own_next, others_next) = (next(self, own), next(other, others));
            tick = own_next.min(others_next);
            own += usize::from(own_next == tick);
            others += usize::from(others_next == tick);
        }
    }

    /// The least of the two (with `all`), or the greatest.
    pub fn connect(&self, other: &Self, all: bool) -> Self {
        let mut joined = self.blank(self.starts.len() + other.starts.len());
        self.each_with(other, |tick, a, b| {
            joined.starts.push(tick);
            joined.values.push(if all { lesser(a, b) } else { greater(a, b) });
        });
        joined
    }

    /// The value just before each instant, and `-inf` between instants and at the first.
    pub fn just_before(&self) -> Self {
        let mut before = Self::constant(self.starts[0]..self.end, f64::NEG_INFINITY);
        for (&tick, &value) in self.starts[1..].iter().zip(&self.values) {
            before.set(tick, value);
            before.set(tick + 1, f64::NEG_INFINITY);
        }
        before
    }

    /// The least value in the window (with `every`), or the greatest.
    pub fn extreme(&self, way: Way, window: Window, every: bool) -> Self {
        let (sign, first) = (if every { -1.0 } else { 1.0 }, self.starts[0]);
        let far = window.high.unwrap_or(Bound::closed(FAR / 2));
        let (entry, exit, step) =
            if way == Way::Ahead { (far, window.low, -2) } else { (window.low, far, 2) };
        // An open end of the window passes an instant one tick later, or earlier, than a closed one.
        let enters = |piece: usize| {
            self.starts
                .get(piece)
                .map_or(FAR, |&start| start + step * entry.nanos + i64::from(entry.open & (start % 2 == 0)))
        };
        let leaves = |piece: usize| {
            let end = self.starts.get(piece + 1).copied().unwrap_or(self.end);
            end + step * exit.nanos - i64::from(exit.open & (end % 2 == 1))
        };
        // The pieces in the window that no later one outdoes, each as when it leaves and its value.
        let mut best: VecDeque<(i64, f64)> = VecDeque::new();
        let (mut result, mut next, mut tick) = (self.blank(self.starts.len() + 1), 0, first);
        let mut next_enters = enters(0);
        while tick < self.end {
            while next_enters <= tick {
                let value = sign * self.values[next];
                while best.back().is_some_and(|&(_, other)| other <= value) {
                    best.pop_back();
                }
                best.push_back((leaves(next), value));
                next += 1;
                next_enters = enters(next);
            }
            while best.front().is_some_and(|&(leaves, _)| leaves <= tick) {
                best.pop_front();
            }
            let (leaves, value) = best.front().copied().unwrap_or((FAR, f64::NEG_INFINITY));
            result.set(tick, sign * value);
            tick = leaves.min(next_enters);
        }
        result
    }

    /// `self until[window] right`, or looking back `self since[window] right`.
    ///
    /// It holds if `self` lasts as far as the window, the operator without bounds holds from there, and
    /// `right` holds somewhere in the window. For if that is after the first witness, the first is in the window too.
    pub fn until(&self, way: Way, window: Window, right: &Self) -> Self {
        let Window { low, .. } = window;
        let mut onward = self.strictly_until(way, right);
        // `until` leaves out the instant that it starts from, and `since` the one that it ends at.
        if !low.open {
            let through = (way == Way::Ahead && low.nanos > 0).then(|| onward.connect(self, true));
            onward = through.unwrap_or(onward).connect(right, false);
        }
        if low.nanos > 0 {
            let near = Bound { nanos: 0, open: way == Way::Ahead };
            let lasts = Window::new(near, Some(Bound { open: way == Way::Back || !low.open, ..low }));
            let there = onward.extreme(way, Window::closed(low.nanos, low.nanos), false);
            onward = there.connect(&self.extreme(way, lasts, true), true);
        }
        if window.high.is_some() { onward.connect(&right.extreme(way, window, false), true) } else { onward }
    }

    /// The same, with the window of all distances above 0.
    fn strictly_until(&self, way: Way, right: &Self) -> Self {
        // Each instant at which either changes, and each stretch between two of those.
        let mut pieces: Vec<(i64, f64, f64)> = Vec::new();
        let mut latest = (FAR, 0.0, 0.0);
        let mut add = |tick: i64, left: f64, right: f64| {
            let (earlier, held, other) = core::mem::replace(&mut latest, (tick, left, right));
            pieces.extend((earlier % 2 == 0 && earlier < tick - 1).then_some((earlier + 1, held, other)));
            pieces.extend((tick % 2 == 1 && earlier < tick - 1).then_some((tick - 1, held, other)));
            pieces.push((tick, left, right));
        };
        self.each_with(right, &mut add);
        add(self.end, 0.0, 0.0);
        pieces.pop();

        // What is found from the piece before, in the order of the walk, and on beyond it.
        let mut beyond = f64::NEG_INFINITY;
        let mut walk = |(tick, left, right): &mut (i64, f64, f64)| {
            let own = match (*tick % 2 == 1, way) {
                (true, _) => lesser(*left, greater(*right, beyond)),
                (false, Way::Ahead) => beyond,
                (false, Way::Back) => lesser(*left, beyond),
            };
            beyond = if *tick % 2 == 1 { own } else { greater(*right, lesser(*left, beyond)) };
            *left = own;
        };
        match way {
            Way::Ahead => pieces.iter_mut().rev().for_each(&mut walk),
            Way::Back => pieces.iter_mut().for_each(&mut walk),
        }
        let mut result = self.blank(pieces.len());
        pieces.into_iter().for_each(|(tick, value, _)| result.set(tick, value));
        result
    }
}

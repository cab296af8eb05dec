//! Questions about all retimings. Their cost is exponential in the number of events.

use std::cmp::Ordering;
use std::fmt;

use crate::evaluate::Trace;
use crate::signal::Signal;
use crate::term::keyword;
use crate::zone::{Moment, Zone};
use crate::{Case, Connective, Formula, Prefix, Window};

/// An exact verdict. It prints as the monitor prints it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Verdict {
    /// The formula holds under every retiming.
    True,
    /// It fails under every retiming.
    False,
    /// It holds under one and fails under another.
    Inconclusive,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&keyword(self))
    }
}

impl Case {
    /// The exact verdict.
    pub fn verdict(&self) -> Verdict {
        let as_logged = self.as_logged();
        match (self.under_some_retiming(|trace| trace.holds() != as_logged), as_logged) {
            (true, _) => Verdict::Inconclusive,
            (false, true) => Verdict::True,
            (false, false) => Verdict::False,
        }
    }

    /// For a formula `always φ`, or a conjunction of such: whether under every retiming `φ` fails at
    /// some true time in `[from, to]`.
    pub fn must_fail_within(&self, from: i64, to: i64) -> bool {
        !self.under_some_retiming(|trace| {
            !failures(trace).holds_within(trace.referee, Moment::at(from), Moment::at(to))
        })
    }

    /// For a formula `always φ`, or a conjunction of such: whether under some retiming `φ` fails at
    /// a true time that lies in none of the closed stretches `(from, to)`.
    pub fn may_fail_outside(&self, stretches: &[(i64, i64)]) -> bool {
        let mut stretches = stretches.to_vec();
        stretches.sort_unstable();
        self.under_some_retiming(|trace| {
            let (failures, referee) = (failures(trace), trace.referee);
            let mut uncovered = Moment::at(self.start);
            for &(from, to) in &stretches {
                if failures.holds_within(referee, uncovered, Moment::at(from).nudged(-1)) {
                    return true;
                }
                uncovered = referee.later(uncovered, Moment::at(to).nudged(1));
            }
            failures.holds_within(referee, uncovered, Moment::at(self.end))
        })
    }

    fn under_some_retiming(&self, test: impl Fn(&Trace) -> bool) -> bool {
        if self.skew == 0 && self.clocks.is_empty() {
            return self.under(&self.logged_times(), test);
        }
        let all = self.all_events();
        let true_time = |index: usize| Moment::unknown(index + 1);
        let mut zone = Zone::new(all.len());
        let mut events = vec![Vec::new(); self.logs.len()];
        for (index, &event) in all.iter().enumerate() {
            let time = true_time(index);
            events[event.agent].push(time);
            if !self.clocks.is_empty() {
                continue;
            } else if self.is_pinned(event) {
                zone.require(time, Ordering::Equal, Moment::at(event.logged));
            } else {
                let (after, before) = self.region(event);
                zone.require(time, Ordering::Greater, Moment::at(after));
                zone.require(time, Ordering::Less, Moment::at(before));
            }
            for next in (0..all.len()).filter(|&next| self.precedes(event, all[next])) {
                zone.require(time, Ordering::Less, true_time(next));
            }
        }
        for ((clock, log), times) in self.clocks.iter().zip(&self.logs).zip(&events) {
            clock.restrict(&mut zone, log, times);
        }
        zone.any(|referee| {
            test(&Trace { case: self, referee, events: &events, start_only: false, favour: self.favour })
        })
    }
}

/// Where the `φ` of the case's `always φ` fails.
fn failures(trace: &Trace) -> Signal {
    trace.signal(&invariant(&trace.case.formula)).negated()
}

fn invariant(formula: &Formula) -> Formula {
    match formula {
        Formula::Prefix(Prefix::Always, Window::ALL, operand) => (**operand).clone(),
        Formula::Connect(Connective::And, left, right) => {
            invariant(left).connect(Connective::And, invariant(right))
        }
        _ => panic!("{formula} is not of the form `always φ`"),
    }
}

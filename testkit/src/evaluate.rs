//! The definition of each operator, on one retimed trace.

use crate::signal::Signal;
use crate::zone::{Clock, Moment};
use crate::{Case, Connective, Flag, Formula, Infix, Prefix, Relation, Row, Window};

/// A case's logs, with a true time for each event.
pub(crate) struct Trace<'a> {
    pub case: &'a Case,
    pub clock: &'a Clock,
    /// For each agent, the true times of its events.
    pub events: &'a [Vec<Moment>],
    /// Whether signals need be right at the start only. That spares the clock many questions.
    pub start_only: bool,
}

impl Trace<'_> {
    pub fn holds(&self) -> bool {
        let at_start = Trace { start_only: true, ..*self };
        at_start.signal(&self.case.formula).holds_at(self.clock, Moment::at(self.case.start))
    }

    /// The signal of a temporal operator's operand, which is needed at all times.
    fn operand(&self, formula: &Formula) -> Signal {
        Trace { start_only: false, ..*self }.signal(formula)
    }

    pub fn signal(&self, formula: &Formula) -> Signal {
        match formula {
            Formula::Constant(value) => self.constant(*value),
            Formula::Signal(agent, flag) => self.tabulate(self.events[*agent].clone(), |now| match flag {
                Flag::P => self.row(*agent, now).p,
                Flag::Q => self.row(*agent, now).q,
            }),
            Formula::Compare(relation, left, right) => {
                let agents = (0..self.events.len()).filter(|&agent| left.reads(agent) || right.reads(agent));
                self.tabulate(agents.flat_map(|agent| &self.events[agent]).copied().collect(), |now| {
                    let row_of = |agent: usize| self.row(agent, now);
                    compare(*relation, left.value(&row_of), right.value(&row_of))
                })
            }
            Formula::Not(operand) => self.signal(operand).negated(),
            Formula::Connect(connective, left, right) => {
                self.connect(*connective, &self.signal(left), &self.signal(right))
            }
            Formula::Prefix(operator, window, operand) => {
                self.prefix(*operator, *window, self.operand(operand))
            }
            Formula::Infix(operator, window, left, right) => {
                self.infix(*operator, *window, self.operand(left), self.operand(right))
            }
        }
    }

    fn row(&self, agent: usize, now: Moment) -> Row {
        let log = &self.case.logs[agent];
        let initial = log.partition_point(|row| row.time <= self.case.start) - 1;
        log[initial + self.events[agent].partition_point(|&event| !self.clock.before(now, event))]
    }

    fn tabulate(&self, breaks: Vec<Moment>, value_at: impl Fn(Moment) -> bool) -> Signal {
        let breaks = if self.start_only { Vec::new() } else { breaks };
        Signal::tabulate(self.clock, (Moment::at(self.case.start), self.end()), breaks, value_at)
    }

    fn end(&self) -> Moment {
        Moment::at(self.case.end)
    }

    fn constant(&self, value: bool) -> Signal {
        self.tabulate(Vec::new(), |_| value)
    }

    fn connect(&self, connective: Connective, left: &Signal, right: &Signal) -> Signal {
        self.tabulate(left.breaks().chain(right.breaks()).collect(), |now| {
            let (left, right) = (left.holds_at(self.clock, now), right.holds_at(self.clock, now));
            match connective {
                Connective::And => left && right,
                Connective::Or => left || right,
                Connective::Implies => !left || right,
                Connective::Iff => left == right,
            }
        })
    }

    fn prefix(&self, operator: Prefix, window: Window, operand: Signal) -> Signal {
        match operator {
            Prefix::Eventually => self.until(window, &self.constant(true), &operand),
            Prefix::Once => self.since(window, &self.constant(true), &operand),
            Prefix::Always => self.prefix(Prefix::Eventually, window, operand.negated()).negated(),
            Prefix::Historically => self.prefix(Prefix::Once, window, operand.negated()).negated(),
        }
    }

    fn infix(&self, operator: Infix, window: Window, left: Signal, right: Signal) -> Signal {
        match operator {
            Infix::Until => self.until(window, &left, &right),
            Infix::Since => self.since(window, &left, &right),
            Infix::Release => self.until(window, &left.negated(), &right.negated()).negated(),
            Infix::Unless => {
                let until = self.until(window, &left, &right);
                self.connect(Connective::Or, &until, &self.prefix(Prefix::Always, window, left))
            }
        }
    }

    fn until(&self, window: Window, left: &Signal, right: &Signal) -> Signal {
        let clock = self.clock;
        self.tabulate(self.crossings(window, -1, left, right), |now| {
            // `left` holds on the open stretch from now to `reach`, and no further.
            let failure = left.next(clock, false, now.nudged(1));
            let reach = failure.map_or(self.end(), |failure| clock.later(now, failure.first.exact()));
            let (near, far) = edges(window, 1, now);
            right.holds_within(clock, near, far.map_or(reach, |far| clock.earlier(far, reach)))
        })
    }

    fn since(&self, window: Window, left: &Signal, right: &Signal) -> Signal {
        let (clock, start) = (self.clock, Moment::at(self.case.start));
        self.tabulate(self.crossings(window, 1, left, right), |now| {
            // `left` holds after `reach` up to and including now, and no further back.
            let failure = left.previous(clock, false, now);
            let reach = failure.map_or(start, |failure| clock.earlier(now, failure.last.exact()));
            let (near, far) = edges(window, -1, now);
            right.holds_within(clock, far.map_or(reach, |far| clock.later(far, reach)), near)
        })
    }

    /// The moments at which a temporal operator can change: when now meets a break in `left`, when
    /// an edge of the window meets one in `right`, and when its near edge meets the limit of the reach.
    fn crossings(&self, window: Window, sign: i64, left: &Signal, right: &Signal) -> Vec<Moment> {
        let near =
            left.breaks().chain(right.breaks()).chain([self.end()]).map(|at| at.plus(sign * window.low));
        let far = window.high.into_iter().flat_map(|high| right.breaks().map(move |at| at.plus(sign * high)));
        left.breaks().chain(near).chain(far).collect()
    }
}

/// The nearest and farthest moment of a window that lies ahead of `now` (sign 1) or behind it (-1).
fn edges(window: Window, sign: i8, now: Moment) -> (Moment, Option<Moment>) {
    let edge = |distance: i64, steps: i8| now.plus(i64::from(sign) * distance).nudged(sign * steps);
    (
        edge(window.low, window.low_open.into()),
        window.high.map(|high| edge(high, -i8::from(window.high_open))),
    )
}

fn compare(relation: Relation, left: f64, right: f64) -> bool {
    match relation {
        Relation::Less => left < right,
        Relation::AtMost => left <= right,
        Relation::Greater => left > right,
        Relation::AtLeast => left >= right,
        Relation::Equal => left == right,
        Relation::Unequal => left != right,
    }
}

//! The definition of each operator, on one retimed trace.

use crate::signal::Signal;
use crate::term::differs;
use crate::zone::{Moment, Referee};
use crate::{Case, Connective, Edge, Formula, Infix, Prefix, Row, Window};

/// A case's logs, with a true time for each event.
pub(crate) struct Trace<'a> {
    pub case: &'a Case,
    pub referee: &'a Referee,
    /// For each agent, the true times of the rows that may move.
    pub events: &'a [Vec<Moment>],
    /// Whether signals need be right at the start only. That spares the referee many questions.
    pub start_only: bool,
    /// Whether a pending operator is read so as to make this formula hold, or to make it fail.
    pub favour: Option<bool>,
}

impl Trace<'_> {
    pub fn holds(&self) -> bool {
        let at_start = Trace { start_only: true, ..*self };
        at_start.signal(&self.case.formula).holds_at(self.referee, Moment::at(self.case.start))
    }

    /// The signal of a temporal operator's operand, which is needed at all times.
    fn operand(&self, formula: &Formula) -> Signal {
        Trace { start_only: false, ..*self }.signal(formula)
    }

    /// The trace as it is read under a negation.
    fn opposite(&self) -> Self {
        Trace { favour: self.favour.map(|favour| !favour), ..*self }
    }

    pub fn signal(&self, formula: &Formula) -> Signal {
        match formula {
            Formula::Constant(value) => self.constant(*value),
            Formula::Signal(..) | Formula::Previous(_) | Formula::Variant(..) | Formula::Compare(..) => {
                self.tabulate(self.events_of(formula), |now| self.state(formula, now))
            }
            Formula::Event(agent) => self.at_rows(*agent, |rows, _| rows[rows.len() - 1].q),
            Formula::Changed(agent, real) => self.at_rows(*agent, |rows, now| {
                let read = |back: usize| {
                    real.map_or(rows[rows.len() - back].p.into(), |real| real.of(&rows[rows.len() - back]))
                };
                self.is_after_start(now) && rows.len() > 1 && differs(read(2), read(1))
            }),
            Formula::Edge(edge, state) => self.tabulate(self.events_of(state), |now| {
                let is_reached = |at| self.state(state, at) == (*edge == Edge::Rise);
                self.is_after_start(now) && is_reached(now) && !is_reached(now.nudged(-1))
            }),
            Formula::Not(operand) => self.opposite().signal(operand).negated(),
            Formula::Connect(Connective::Implies, left, right) => {
                self.connect(Connective::Implies, &self.opposite().signal(left), &self.signal(right))
            }
            Formula::Connect(Connective::Iff, left, right) if self.favour.is_some() => {
                let implies = |a: &Formula, b: &Formula| {
                    self.signal(&a.clone().connect(Connective::Implies, b.clone()))
                };
                self.connect(Connective::And, &implies(left, right), &implies(right, left))
            }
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

    /// How many rows of an agent have happened by `now`.
    fn happened(&self, agent: usize, now: Moment) -> usize {
        let fixed = &self.case.logs[agent][..self.case.movable(agent).start];
        fixed.partition_point(|row| !self.referee.before(now, Moment::at(row.time)))
            + self.events[agent].partition_point(|&event| !self.referee.before(now, event))
    }

    /// An agent's rows, up to the one that is in force at `now`. Before any has happened, that is the first.
    fn rows(&self, agent: usize, now: Moment) -> &[Row] {
        &self.case.logs[agent][..self.happened(agent, now).max(1)]
    }

    fn is_after_start(&self, now: Moment) -> bool {
        self.referee.before(Moment::at(self.case.start), now)
    }

    fn state(&self, formula: &Formula, now: Moment) -> bool {
        formula.value(&|agent| self.rows(agent, now))
    }

    /// The events of the agents that a state formula reads.
    fn events_of(&self, formula: &Formula) -> Vec<Moment> {
        let agents = (0..self.events.len()).filter(|&agent| formula.reads(agent));
        agents.flat_map(|agent| &self.events[agent]).copied().collect()
    }

    /// What holds at the instant of a row of an agent if `test` says so, given the rows so far and that instant.
    fn at_rows(&self, agent: usize, test: impl Fn(&[Row], Moment) -> bool) -> Signal {
        self.tabulate(self.events[agent].clone(), |now| {
            self.happened(agent, now) > self.happened(agent, now.nudged(-1))
                && test(self.rows(agent, now), now)
        })
    }

    fn tabulate(&self, breaks: Vec<Moment>, value_at: impl Fn(Moment) -> bool) -> Signal {
        let breaks = if self.start_only { Vec::new() } else { breaks };
        Signal::tabulate(self.referee, (Moment::at(self.case.start), self.end()), breaks, value_at)
    }

    fn end(&self) -> Moment {
        Moment::at(self.case.end)
    }

    fn constant(&self, value: bool) -> Signal {
        self.tabulate(Vec::new(), |_| value)
    }

    fn connect(&self, connective: Connective, left: &Signal, right: &Signal) -> Signal {
        self.tabulate(left.breaks().chain(right.breaks()).collect(), |now| {
            connective.of(left.holds_at(self.referee, now), right.holds_at(self.referee, now))
        })
    }

    fn prefix(&self, operator: Prefix, window: Window, operand: Signal) -> Signal {
        match operator {
            Prefix::Eventually => self.until(window, &self.constant(true), &operand),
            Prefix::Once => self.since(window, &self.constant(true), &operand),
            Prefix::Always => self.opposite().prefix(Prefix::Eventually, window, operand.negated()).negated(),
            Prefix::Historically => self.prefix(Prefix::Once, window, operand.negated()).negated(),
        }
    }

    fn infix(&self, operator: Infix, window: Window, left: Signal, right: Signal) -> Signal {
        match operator {
            Infix::Until => self.until(window, &left, &right),
            Infix::Since => self.since(window, &left, &right),
            Infix::Release => self.opposite().until(window, &left.negated(), &right.negated()).negated(),
            Infix::Unless => {
                let until = self.until(window, &left, &right);
                self.connect(Connective::Or, &until, &self.prefix(Prefix::Always, window, left))
            }
        }
    }

    fn until(&self, window: Window, left: &Signal, right: &Signal) -> Signal {
        let referee = self.referee;
        self.tabulate(self.crossings(window, -1, left, right), |now| {
            // `left` holds on the open stretch from now to `reach`, and no further.
            let failure = left.next(referee, false, now.nudged(1));
            let reach = failure.map_or(self.end(), |failure| referee.later(now, failure.first.exact()));
            let (near, far) = edges(window, 1, now);
            let is_cut = || far.is_some_and(|far| !referee.before(far, self.end()));
            right.holds_within(referee, near, far.map_or(reach, |far| referee.earlier(far, reach)))
                || self.favour == Some(true) && failure.is_none() && is_cut()
        })
    }

    fn since(&self, window: Window, left: &Signal, right: &Signal) -> Signal {
        let (referee, start) = (self.referee, Moment::at(self.case.start));
        self.tabulate(self.crossings(window, 1, left, right), |now| {
            // `left` holds after `reach` up to and including now, and no further back.
            let failure = left.previous(referee, false, now);
            let reach = failure.map_or(start, |failure| referee.earlier(now, failure.last.exact()));
            let (near, far) = edges(window, -1, now);
            right.holds_within(referee, far.map_or(reach, |far| referee.later(far, reach)), near)
        })
    }

    /// The moments at which a temporal operator can change: when now meets a break in `left`, when
    /// an edge of the window meets one in `right`, and when its near edge meets the limit of the reach.
    fn crossings(&self, window: Window, sign: i64, left: &Signal, right: &Signal) -> Vec<Moment> {
        let near =
            left.breaks().chain(right.breaks()).chain([self.end()]).map(|at| at.plus(sign * window.low));
        let far = window.high.into_iter().flat_map(|high| right.breaks().map(move |at| at.plus(sign * high)));
        let cut = window.high.filter(|_| self.favour == Some(true)).map(|high| self.end().plus(sign * high));
        left.breaks().chain(near).chain(far).chain(cut).collect()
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

//! The rules of a retiming: where an event may lie, and which events keep their order.

use super::{Clock, Drift};
use crate::AgentId;

/// How far the agents' timestamps can be trusted: one skew for all, or a clock for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clocks<'a> {
    /// ε, or the largest error among the agents that are read, in nanoseconds.
    pub(super) largest: i64,
    /// Under a skew, the agent whose timestamps are true.
    pub(super) reference: Option<AgentId>,
    /// Each agent's clock. It is empty under a skew, and if no row can move.
    each: &'a [Option<Clock>],
    /// What the errors of those are multiplied by.
    scale: i64,
}

/// When an event can have happened, on a scale that serves only to order events.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    /// The first place at which it is sure to have happened.
    pub sure: i64,
    /// The first at which it may have. The start of the trace is at 0.
    pub possible: i64,
}

impl Span {
    /// Whether the event must come before the other, whatever their agents. One agent's events also
    /// keep their order however close they are.
    ///
    /// If it holds of some event, it holds of the least.
    #[inline]
    pub fn precedes(self, other: Self) -> bool {
        self.sure <= other.possible && self.possible < other.possible
    }
}

impl<'a> Clocks<'a> {
    /// Clocks under which every timestamp is true.
    pub(crate) const EXACT: Self = Self::skewed(0, None);

    pub(crate) const fn skewed(skew: i64, reference: Option<AgentId>) -> Self {
        Self { largest: skew, reference, each: &[], scale: 1 }
    }

    /// A clock for `each` agent, for a check that reads only some of them.
    pub(crate) fn separate(each: &'a [Option<Clock>], read: impl Iterator<Item = AgentId>) -> Self {
        let all = Self { each, ..Self::EXACT };
        match read.map(|agent| all.error(agent)).max() {
            Some(largest @ 1..) => Self { largest, ..all },
            _ => Self::EXACT,
        }
    }

    /// The same without its borrow, for a stream to keep beside the list. [`Clocks::attached`] undoes it.
    pub(crate) fn detached(self) -> (Clocks<'static>, alloc::vec::Vec<Option<Clock>>) {
        (Clocks::skewed(self.largest, self.reference), self.each.into())
    }

    #[inline]
    pub(crate) fn attached(self, each: &'a [Option<Clock>]) -> Self {
        Self { each, ..self }
    }

    /// The same clocks in a unit that is `factor` times as small, on a trace of this `length`.
    pub(crate) fn magnified(self, factor: i64, length: i64) -> Self {
        // Within the trace, nothing tells apart two skews that are both longer than it.
        let largest = if self.are_separate() { self.largest } else { self.largest.min(length + 1) };
        Self { largest: largest * factor, scale: self.scale * factor, ..self }
    }

    /// Whether each agent has a clock of its own. Nothing then ties two agents together, and rows may
    /// cross the ends of the trace.
    #[inline]
    pub fn are_separate(self) -> bool {
        !self.each.is_empty()
    }

    /// Every event moves by less than this many nanoseconds, or not at all if it is 0.
    #[inline]
    pub fn largest_error(self) -> i64 {
        self.largest
    }

    /// The same for one agent's events. An event's *region* reaches this far to either side of it.
    #[inline]
    pub fn error(self, agent: AgentId) -> i64 {
        match self.clock(agent) {
            Some(clock) => clock.error,
            None if self.reference == Some(agent) => 0,
            None => self.largest,
        }
    }

    /// An agent's clock, if they are separate.
    #[inline]
    pub(super) fn clock(self, agent: AgentId) -> Option<Clock> {
        let clock = self.each.get(agent.0).copied().flatten();
        clock.map(|clock| Clock { error: clock.error.saturating_mul(self.scale), ..clock })
    }

    /// Each agent's clock, if they are separate.
    pub(super) fn each(self) -> impl Iterator<Item = Clock> {
        AgentId::all(self.each.len()).filter_map(move |agent| self.clock(agent))
    }

    /// A row that is logged less than this far outside the trace may lie within it, and the reverse.
    #[inline]
    pub fn overhang(self, agent: AgentId) -> i64 {
        self.clock(agent).map_or(0, |clock| clock.error)
    }

    /// The most that any agent which is read has.
    #[inline]
    pub(crate) fn largest_overhang(self) -> i64 {
        if self.are_separate() { self.largest } else { 0 }
    }

    /// The bound on how fast an agent's error changes, if it has both.
    #[inline]
    pub(crate) fn drift(self, agent: AgentId) -> Option<Drift> {
        self.clock(agent).filter(|clock| clock.error > 0)?.drift
    }

    /// The span of an event that is `logged` so long after the start.
    #[inline]
    pub(crate) fn span(self, agent: AgentId, logged: i64) -> Span {
        match self.clock(agent) {
            None => Span { possible: logged, sure: logged + self.largest },
            // An even place is an instant, and an odd one the time between two.
            Some(Clock { error, .. }) => {
                Span { possible: 2 * (logged - error) + i64::from(error > 0), sure: 2 * (logged + error) }
            }
        }
    }
}

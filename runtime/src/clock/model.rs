//! The rules of a retiming: where an event may lie, and which events keep their order.

use crate::AgentId;

/// How far the agents' timestamps can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clocks {
    /// ε, in nanoseconds, from 0 to [`MAX_NANOS`](crate::MAX_NANOS).
    pub(super) skew: i64,
    /// The agent whose timestamps are true.
    pub(super) reference: Option<AgentId>,
}

impl Clocks {
    /// Clocks under which every timestamp is true.
    pub(crate) const EXACT: Self = Self::new(0, None);

    pub(crate) const fn new(skew: i64, reference: Option<AgentId>) -> Self {
        Self { skew, reference }
    }

    /// The same clocks with each length of time changed by `scale`.
    pub(crate) fn scaled(self, scale: impl Fn(i64) -> i64) -> Self {
        Self { skew: scale(self.skew), ..self }
    }

    /// Every event moves by less than this many nanoseconds, or not at all if it is 0.
    #[inline]
    pub fn largest_error(self) -> i64 {
        self.skew
    }

    /// The same for one agent's events. An event's *region* reaches this far to either side of it.
    #[inline]
    pub(crate) fn error(self, agent: AgentId) -> i64 {
        if self.reference == Some(agent) { 0 } else { self.skew }
    }

    /// The latest timestamp of an event that must come before one logged at `logged`, whatever
    /// their agents. One agent's events also keep their order however close they are.
    #[inline]
    pub(crate) fn last_before(self, logged: i64) -> i64 {
        logged - self.skew.max(1)
    }

    /// Whether an event logged at `earlier` must come before one logged at `later`, whatever their agents.
    #[inline]
    pub(crate) fn orders(self, earlier: i64, later: i64) -> bool {
        earlier <= self.last_before(later)
    }
}

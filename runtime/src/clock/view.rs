//! The sound ways to place events in time.

use alloc::vec::Vec;

use super::{Clock, Clocks, Drift, Position, Quarters, quarters};
use crate::AgentId;

/// A time axis on which each event lies within a region around its timestamp.
#[derive(Clone, Debug)]
pub(crate) struct View {
    /// The widest region reaches this far before the timestamp.
    before: i64,
    /// And this far after it.
    after: i64,
    /// Distances on this axis are off by less than this.
    slack: i64,
    /// The agent whose regions have no width.
    pinned: Option<AgentId>,
    /// The agent whose timestamps are true.
    reference: Option<AgentId>,
    /// Each agent's clock, if they are separate.
    clocks: Vec<Clock>,
}

impl View {
    /// True time, with a region for each agent's error.
    #[inline]
    pub fn full(clocks @ Clocks { largest, reference, .. }: Clocks<'_>) -> Self {
        let (pinned, clocks) = (reference, clocks.each().collect());
        Self { before: largest, after: largest, slack: 0, pinned, reference, clocks }
    }

    /// Under a skew, regions of half the width, which overlap exactly when their events are unordered.
    ///
    /// Every retiming fits them under a warp of the axis that keeps order and moves no instant by
    /// half the skew. The warp moves the reference agent's events too.
    #[inline]
    pub fn half(Clocks { largest: skew, reference, .. }: Clocks<'_>) -> Self {
        Self {
            before: skew / 2,
            after: skew - skew / 2,
            slack: skew,
            pinned: None,
            reference,
            clocks: Vec::new(),
        }
    }

    /// Whether rows may cross the ends of the trace.
    #[inline(always)]
    pub fn has_overhang(&self) -> bool {
        !self.clocks.is_empty()
    }

    /// How far outside the trace an agent's rows may be logged and still lie within it.
    #[inline(always)]
    pub fn overhang(&self, agent: AgentId) -> i64 {
        self.clocks.get(agent.0).map_or(0, |clock| clock.error)
    }

    /// The regions of an agent's events.
    #[inline]
    pub fn regions(&self, agent: AgentId) -> Regions {
        match self.clocks.get(agent.0) {
            Some(clock) => self.reaching(clock.error, clock.error),
            None if self.pinned == Some(agent) => Regions::NONE,
            None => self.widest(),
        }
    }

    /// Regions that include those of every agent.
    #[inline]
    pub fn widest(&self) -> Regions {
        self.reaching(self.before, self.after)
    }

    #[inline]
    fn reaching(&self, before: i64, after: i64) -> Regions {
        let earliest = if self.has_overhang() { Position::BEFORE_START } else { Position::AFTER_START };
        match after {
            0 => Regions::NONE,
            _ => Regions { opens: 2 - quarters(before), closes: quarters(after) - 1, earliest },
        }
    }

    /// The width of the widest region.
    pub fn width(&self) -> i64 {
        self.before + self.after
    }

    /// How far distances on this axis are off.
    pub fn slack(&self) -> Slack {
        Slack { under: self.slack, drift: None }
    }

    /// How far distances on an agent's own clock are off. Each end is by less than its error.
    pub fn slack_of_clock(&self, agent: AgentId) -> Slack {
        match self.clocks.get(agent.0) {
            Some(clock) => Slack { under: 2 * clock.error, drift: clock.drift },
            None if self.reference == Some(agent) => Slack { under: 0, drift: None },
            None => Slack { under: 2 * self.slack.max(self.after), drift: None },
        }
    }

    /// Under a skew, from an agent's own clock to this axis.
    pub fn displacement_of_clock(&self, agent: AgentId) -> Displacement {
        let Self { before, after, .. } = *self;
        if self.pinned == Some(agent) {
            Displacement::NONE
        } else {
            Displacement { earlier: before, later: after }
        }
    }

    /// Where an instant of true time lies on this axis, as if it were an event.
    pub fn true_instants(&self) -> Regions {
        if self.slack == 0 { Regions::NONE } else { self.widest() }
    }

    /// From this axis to true time.
    pub fn displacement_of_true_time(&self) -> Displacement {
        let Self { before, after, .. } = *self;
        if self.slack == 0 { Displacement::NONE } else { Displacement { earlier: after, later: before } }
    }
}

/// How a distance on some axis can differ from the true one. It keeps its sign.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Slack {
    /// By less than so many nanoseconds, or not at all if this is 0.
    pub under: i64,
    pub drift: Option<Drift>,
}

impl Slack {
    /// The greatest distance on the axis for a true one of `nanos`, where the drift says more than `under` does.
    #[inline]
    pub fn by_drift(self, nanos: i64) -> Option<i64> {
        i64::try_from(self.drift?.most_counted(nanos)).ok().filter(|&most| most < nanos + self.under)
    }
}

/// On another axis, an instant lies less than `earlier` nanoseconds before itself, or `later` after.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Displacement {
    pub earlier: i64,
    pub later: i64,
}

impl Displacement {
    pub const NONE: Self = Self { earlier: 0, later: 0 };
}

/// What to add to the position of a timestamp to get the two ends of its region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Regions {
    pub opens: Quarters,
    pub closes: Quarters,
    /// Where a region counts as opening that reaches back past the start.
    earliest: Position,
}

impl Regions {
    pub const NONE: Self = Self::shifted(0);

    /// Regions of no width, each `nanos` after its timestamp.
    pub const fn shifted(nanos: i64) -> Self {
        Self { opens: quarters(nanos), closes: quarters(nanos), earliest: Position::AFTER_START }
    }

    /// Up to where the row before an event at `position` is sure to last. That is before the start if
    /// the event may be.
    #[inline(always)]
    pub fn open(self, position: Position) -> Position {
        (position + self.opens).max(self.earliest)
    }

    /// Up to where no event can lie that is logged at `position` or later.
    #[inline(always)]
    pub fn frontier(self, position: Position) -> Position {
        self.open(position).max(Position::START)
    }

    /// From where the row of an event at `position` is sure to have begun.
    #[inline(always)]
    pub fn close(self, position: Position) -> Position {
        position + self.closes
    }
}

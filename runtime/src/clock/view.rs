//! The two sound ways to place events in time.

use super::{Clocks, Position, Quarters, quarters};
use crate::AgentId;

/// A time axis on which each event lies within a region around its timestamp.
#[derive(Clone, Copy, Debug)]
pub(crate) struct View {
    /// A region reaches this far before the timestamp.
    before: i64,
    /// And this far after it.
    after: i64,
    /// Distances on this axis are off by less than this.
    pub slack: i64,
    /// The agent whose regions have no width.
    pinned: Option<AgentId>,
    clocks: Clocks,
}

impl View {
    /// True time, with the paper's regions.
    pub fn full(clocks @ Clocks { skew, reference }: Clocks) -> Self {
        Self { before: skew, after: skew, slack: 0, pinned: reference, clocks }
    }

    /// Regions of half the width, which overlap exactly when their events are unordered.
    ///
    /// Every retiming fits them under a warp of the axis that keeps order and moves no instant by
    /// half the skew. The warp moves the reference agent's events too.
    pub fn half(clocks @ Clocks { skew, .. }: Clocks) -> Self {
        Self { before: skew / 2, after: skew - skew / 2, slack: skew, pinned: None, clocks }
    }

    /// The regions of an agent's events.
    #[inline]
    pub fn regions(&self, agent: AgentId) -> Regions {
        if self.pinned == Some(agent) { Regions::NONE } else { self.widest() }
    }

    /// The regions of every agent but the reference.
    #[inline]
    pub fn widest(&self) -> Regions {
        match self.after {
            0 => Regions::NONE,
            _ => Regions { opens: 2 - quarters(self.before), closes: quarters(self.after) - 1 },
        }
    }

    /// The width of a region.
    pub fn width(&self) -> i64 {
        self.before + self.after
    }

    /// Distances on an agent's own clock are off by less than this, as each end is by less than its error.
    pub fn slack_of_clock(&self, agent: AgentId) -> i64 {
        2 * self.clocks.error(agent)
    }

    /// From an agent's own clock to this axis.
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
}

impl Regions {
    pub const NONE: Self = Self { opens: 0, closes: 0 };

    /// Up to where the row before an event at `position` is sure to last. No event reaches the start.
    #[inline(always)]
    pub fn open(self, position: Position) -> Position {
        (position + self.opens).max(Position::AFTER_START)
    }

    /// From where the row of an event at `position` is sure to have begun.
    #[inline(always)]
    pub fn close(self, position: Position) -> Position {
        position + self.closes
    }
}

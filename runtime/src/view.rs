//! The two sound ways to place events in time.

use crate::claims::mark::{self, Mark};
use crate::claims::slide::Blur;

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
    pinned: Option<usize>,
}

impl View {
    /// True time, with the paper's regions.
    pub fn full(skew: i64, reference: Option<usize>) -> Self {
        Self { before: skew, after: skew, slack: 0, pinned: reference }
    }

    /// Regions of half the width, which overlap exactly when their events are unordered.
    ///
    /// Every retiming fits them under a warp of the axis that keeps order and moves no instant by
    /// half the skew. The warp moves the reference agent's events too.
    pub fn half(skew: i64) -> Self {
        Self { before: skew / 2, after: skew - skew / 2, slack: skew, pinned: None }
    }

    /// The regions of an agent's events.
    #[inline]
    pub fn regions(&self, agent: usize) -> Regions {
        if self.pinned == Some(agent) { Regions::NONE } else { self.widest() }
    }

    /// The regions of every agent but the reference.
    #[inline]
    pub fn widest(&self) -> Regions {
        match self.after {
            0 => Regions::NONE,
            _ => Regions { opens: 2 - mark::at(self.before), closes: mark::at(self.after) - 1 },
        }
    }

    /// The width of a region.
    pub fn width(&self) -> i64 {
        self.before + self.after
    }

    /// From an agent's own clock to this axis.
    pub fn blur_from_clock(&self, agent: usize) -> Blur {
        if self.pinned == Some(agent) { Blur::new(0, 0) } else { Blur::new(self.before, self.after) }
    }

    /// Where an instant of true time lies on this axis, as if it were an event.
    pub fn true_instants(&self) -> Regions {
        if self.slack == 0 { Regions::NONE } else { self.widest() }
    }

    /// From this axis to true time.
    pub fn blur_to_true_time(&self) -> Blur {
        if self.slack == 0 { Blur::new(0, 0) } else { Blur::new(self.after, self.before) }
    }
}

/// What to add to the mark of a timestamp to get the two ends of its region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Regions {
    pub opens: Mark,
    pub closes: Mark,
}

impl Regions {
    pub const NONE: Self = Self { opens: 0, closes: 0 };

    /// Up to where the row before an event at `mark` is sure to last. No event reaches the start.
    #[inline(always)]
    pub fn open(self, mark: Mark) -> Mark {
        (mark + self.opens).max(2)
    }

    /// From where the row of an event at `mark` is sure to have begun.
    #[inline(always)]
    pub fn close(self, mark: Mark) -> Mark {
        mark + self.closes
    }
}

//! Places on the time axis, exact about whether an instant is included.
//!
//! There are four marks to a nanosecond `u`, counted from the start of the trace:
//!
//! | Mark | As a beginning | As an end |
//! | --- | --- | --- |
//! | `4u - 1` | some time before `u` | |
//! | `4u` | `[u` | `u)` |
//! | `4u + 1` | `(u` | `u]` |
//! | `4u + 2` | | some time after `u` |
//!
//! The outer two come from regions being open: an event happens strictly inside its region.

use crate::Bound;

pub(crate) type Mark = i64;

/// Further than any trace is long, yet safe to add to any mark of a trace.
pub(crate) const FAR: Mark = (1 << 62) - 8;

/// The mark just before the instant `nanos`.
#[inline(always)]
pub(crate) const fn at(nanos: i64) -> Mark {
    nanos * 4
}

/// The nanosecond that a mark belongs to.
#[inline(always)]
pub(crate) const fn nanos(mark: Mark) -> i64 {
    (mark + 1) >> 2
}

/// The last nanosecond whose own mark is not after `mark`.
#[inline(always)]
pub(crate) const fn floor(mark: Mark) -> i64 {
    mark >> 2
}

/// The last mark up to `mark` that can be an end.
#[inline(always)]
pub(crate) const fn as_end(mark: Mark) -> Mark {
    mark - (mark & 3 == 3) as Mark
}

/// Moves a mark that is just after an instant to just before it.
#[inline(always)]
pub(crate) const fn before_instant(mark: Mark) -> Mark {
    mark - (mark & 3 == 1) as Mark
}

/// Moves a mark that is just before an instant to just after it.
#[inline(always)]
pub(crate) const fn after_instant(mark: Mark) -> Mark {
    mark + (mark & 3 == 0) as Mark
}

/// Which side of its instant a moved mark lands on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Same,
    Before,
    After,
}

impl Side {
    /// This side for an open bound, and the side that the mark had for a closed one.
    pub fn if_open(self, bound: Option<Bound>) -> Self {
        if bound.is_some_and(|bound| bound.open) { self } else { Self::Same }
    }
}

/// Moves one end of a claim. The table has the distance for each of the four kinds of mark.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shift([Mark; 4]);

impl Shift {
    fn new(nanos: i64, kinds: [Mark; 4]) -> Self {
        let distance = nanos.saturating_mul(4).clamp(-FAR, FAR);
        Self(kinds.map(|kind| distance + kind))
    }

    /// Moves a mark by exactly `nanos`.
    pub fn exact(nanos: i64, side: Side) -> Self {
        Self::new(nanos, [Mark::from(side == Side::After), -Mark::from(side == Side::Before), 0, 0])
    }

    /// Moves a beginning to some time before the instant `nanos` further on.
    pub fn to_before(nanos: i64) -> Self {
        Self::new(nanos, [-1, -2, 1, 0])
    }

    /// Moves an end to some time after the instant `nanos` further on.
    pub fn to_after(nanos: i64) -> Self {
        Self::new(nanos, [2, 1, 0, -1])
    }

    /// Moves a beginning by `nanos` of true time, on an axis that distorts distances by less than
    /// `slack` but keeps their sign.
    pub fn beginning(nanos: i64, side: Side, slack: i64) -> Self {
        match nanos {
            _ if nanos == 0 || slack == 0 => Self::exact(nanos, side),
            ..0 => Self::to_before((nanos + slack).min(0)),
            _ => Self::to_before(nanos + slack),
        }
    }

    /// Like [`Shift::beginning`], for an end.
    pub fn end(nanos: i64, side: Side, slack: i64) -> Self {
        match nanos {
            _ if nanos == 0 || slack == 0 => Self::exact(nanos, side),
            ..0 => Self::to_after(nanos - slack),
            _ => Self::to_after((nanos - slack).max(0)),
        }
    }

    #[inline(always)]
    pub fn apply(&self, mark: Mark) -> Mark {
        mark + self.0[(mark & 3) as usize]
    }
}

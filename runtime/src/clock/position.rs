//! Places on the time axis, exact about whether an instant is included.
//!
//! There are four positions to a nanosecond `u`, counted from the start of the trace:
//!
//! | Position | As a beginning | As an end |
//! | --- | --- | --- |
//! | `4u - 1` | some time before `u` | |
//! | `4u` | `[u` | `u)` |
//! | `4u + 1` | `(u` | `u]` |
//! | `4u + 2` | | some time after `u` |
//!
//! The outer two come from regions being open: an event happens strictly inside its region.

use core::cmp::Ordering;
use core::ops::{Add, Sub};

/// A place on the time axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Position(i64);

// The derived comparisons go through `Ordering`, which slows the kernels by a fifth.
impl PartialOrd for Position {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    #[inline(always)]
    fn lt(&self, other: &Self) -> bool {
        self.0 < other.0
    }

    #[inline(always)]
    fn le(&self, other: &Self) -> bool {
        self.0 <= other.0
    }

    #[inline(always)]
    fn gt(&self, other: &Self) -> bool {
        self.0 > other.0
    }

    #[inline(always)]
    fn ge(&self, other: &Self) -> bool {
        self.0 >= other.0
    }
}

impl Ord for Position {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

/// The distance between two positions.
pub(crate) type Quarters = i64;

/// The distance that moves a position by `nanos`.
#[inline(always)]
pub(crate) const fn quarters(nanos: i64) -> Quarters {
    nanos * 4
}

impl Position {
    /// The start of the trace.
    pub const START: Self = Self(0);
    /// Some time after the instant before the start.
    pub const BEFORE_START: Self = Self(-2);
    /// Some time after the start. Under a skew no event comes earlier.
    pub const AFTER_START: Self = Self(2);
    /// Further than any trace is long, yet its distance is safe to add to any position of a trace.
    pub const FAR: Self = Self((1 << 62) - 8);
    /// Later than every other position.
    pub const NEVER: Self = Self(i64::MAX);

    /// The position just before the instant `nanos`.
    #[inline(always)]
    pub const fn at(nanos: i64) -> Self {
        Self(quarters(nanos))
    }

    /// The nanosecond that it belongs to.
    #[inline(always)]
    pub const fn nanos(self) -> i64 {
        (self.0 + 1) >> 2
    }

    /// The last nanosecond whose own position is not after this one.
    #[inline(always)]
    pub const fn floor(self) -> i64 {
        self.0 >> 2
    }

    /// Which of the four it is: 0 just before an instant, 1 just after, 2 some time after, and 3 some
    /// time before the next.
    #[inline(always)]
    pub const fn quarter(self) -> usize {
        (self.0 & 3) as usize
    }

    /// Whether it stands for some time after an instant, as where a region opens.
    pub const fn is_some_time_after(self) -> bool {
        self.quarter() == 2
    }

    /// Whether it stands for some time before an instant, as where a region closes.
    #[inline(always)]
    pub const fn is_some_time_before(self) -> bool {
        self.quarter() == 3
    }

    /// The last position up to this one that can be an end.
    #[inline(always)]
    pub const fn as_end(self) -> Self {
        Self(self.0 - self.is_some_time_before() as i64)
    }

    /// Moves a position that is just after an instant to just before it.
    #[inline(always)]
    pub const fn before_instant(self) -> Self {
        Self(self.0 - (self.quarter() == 1) as i64)
    }

    /// Moves a position that is just before an instant to just after it.
    #[inline(always)]
    pub const fn after_instant(self) -> Self {
        Self(self.0 + (self.quarter() == 0) as i64)
    }

    #[inline(always)]
    pub const fn saturating_add(self, distance: Quarters) -> Self {
        Self(self.0.saturating_add(distance))
    }

    #[inline(always)]
    pub const fn saturating_sub(self, other: Self) -> Quarters {
        self.0.saturating_sub(other.0)
    }
}

impl Add<Quarters> for Position {
    type Output = Self;

    #[inline(always)]
    fn add(self, distance: Quarters) -> Self {
        Self(self.0 + distance)
    }
}

impl Sub<Quarters> for Position {
    type Output = Self;

    #[inline(always)]
    fn sub(self, distance: Quarters) -> Self {
        Self(self.0 - distance)
    }
}

impl Sub for Position {
    type Output = Quarters;

    #[inline(always)]
    fn sub(self, other: Self) -> Quarters {
        self.0 - other.0
    }
}

/// How far one pass of the kernels may go.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stop {
    /// Every event logged before this position is known.
    pub position: Position,
    /// Whether the trace ends there.
    pub is_end: bool,
}

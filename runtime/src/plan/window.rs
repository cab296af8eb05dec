//! The intervals of temporal operators.

use core::fmt;

use crate::Length;

/// One end of a [`Window`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bound {
    /// The distance from now, from 0 to [`MAX_NANOS`](crate::MAX_NANOS).
    pub nanos: i64,
    /// Whether that distance itself is left out.
    pub open: bool,
}

impl Bound {
    /// An end that is included.
    pub const fn closed(nanos: i64) -> Self {
        Self { nanos, open: false }
    }

    /// An end that is left out.
    pub const fn open(nanos: i64) -> Self {
        Self { nanos, open: true }
    }
}

/// A non-empty interval of distances from now.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Window {
    /// The near end.
    pub low: Bound,
    /// The far end, or `None` for `inf`.
    pub high: Option<Bound>,
}

impl Window {
    /// `[0, inf)`, the window of an untimed operator.
    pub const ALL: Self = Self::new(Bound::closed(0), None);

    /// The window between two ends.
    pub const fn new(low: Bound, high: Option<Bound>) -> Self {
        Self { low, high }
    }

    /// `[low, high]`, in nanoseconds.
    pub const fn closed(low: i64, high: i64) -> Self {
        Self::new(Bound::closed(low), Some(Bound::closed(high)))
    }

    /// Whether the present instant is inside.
    pub const fn includes_now(self) -> bool {
        self.low.nanos == 0 && !self.low.open
    }
}

/// Prints the window as a spec would, and nothing for [`Window::ALL`].
impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::ALL {
            return Ok(());
        }
        let position = |bound: Bound, sign| if bound.open { sign } else { "" };
        write!(f, "[{}{}, ", position(self.low, ">"), Length(self.low.nanos))?;
        match self.high {
            Some(high) => write!(f, "{}{}]", position(high, "<"), Length(high.nanos)),
            None => f.write_str("inf]"),
        }
    }
}

//! The intervals of temporal operators.

use core::fmt;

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

/// A length of time in nanoseconds, printed exactly in the unit that suits it.
#[derive(Clone, Copy, Debug)]
pub struct Length(pub i64);

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (scale, unit) = match self.0.unsigned_abs() {
            0 => (1, ""),
            1..1_000 => (1_000_000_000, "ns"),
            1_000..1_000_000 => (1_000_000, "us"),
            1_000_000..1_000_000_000 => (1_000, "ms"),
            _ => (1, "s"),
        };
        write!(f, "{}{unit}", crate::Time(self.0 * scale))
    }
}

/// Prints the window as a spec would, and nothing for [`Window::ALL`].
impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::ALL {
            return Ok(());
        }
        let mark = |bound: Bound, sign| if bound.open { sign } else { "" };
        write!(f, "[{}{}, ", mark(self.low, ">"), Length(self.low.nanos))?;
        match self.high {
            Some(high) => write!(f, "{}{}]", mark(high, "<"), Length(high.nanos)),
            None => f.write_str("inf]"),
        }
    }
}

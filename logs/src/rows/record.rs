//! What a format gives to the rules for rows.

use std::borrow::Cow;
use std::fmt;

use skewmon_runtime::Time;

use crate::cell::axis::Axis;
use crate::layout::ColumnId;
use crate::notation::TimeUnit;

/// One row as its format stores it: a line of a table, a JSON object, a message.
pub trait Record {
    /// The cell in a column of the record's layout. Only columns that have a meaning are asked for.
    fn cell(&self, column: ColumnId) -> Cell<'_>;
}

/// One cell. A typed cell means what its text would, but is never ambiguous.
#[derive(Clone, Debug, PartialEq)]
pub enum Cell<'a> {
    /// Text without padding, in any of the forms that a table may have.
    Text(Cow<'a, str>),
    /// A whole number.
    Integer(i64),
    /// A float. As a time it is the shortest decimal that gives it, so `0.1` is 100 ms.
    Real(f64),
    /// A Boolean.
    Bool(bool),
    /// Nanoseconds on an axis, from a column that has a type for times.
    Time(i64, Axis),
}

impl<'a> Cell<'a> {
    /// A cell with no new value.
    pub const EMPTY: Self = Self::Text(Cow::Borrowed(""));

    /// So many of a `unit` on an axis. A time that is too far off is text, which is refused as such.
    pub fn time(count: i64, unit: TimeUnit, axis: Axis) -> Self {
        let too_far = || Self::Text(format!("{count}{}", unit.name()).into());
        count.checked_mul(unit.nanos()).map_or_else(too_far, |nanos| Self::Time(nanos, axis))
    }

    /// The cell as a table would have it.
    #[inline]
    pub fn into_text(self) -> Cow<'a, str> {
        match self {
            Self::Text(text) => text,
            typed => typed.to_string().into(),
        }
    }
}

impl fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => text.fmt(f),
            Self::Integer(number) => number.fmt(f),
            Self::Real(number) => number.fmt(f),
            Self::Bool(value) => value.fmt(f),
            Self::Time(nanos, axis) => axis.show(Time::from_nanos(*nanos)).fmt(f),
        }
    }
}

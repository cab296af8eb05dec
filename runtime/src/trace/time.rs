//! Points in time, in whole nanoseconds.

use core::fmt;
use core::time::Duration;

use crate::Error;

/// The longest trace, skew or bound: 10^18 ns, about 31 years.
///
/// The kernels count in quarters of a nanosecond, and add a bound to a time, within an `i64`.
pub const MAX_NANOS: i64 = 1_000_000_000_000_000_000;

/// A timestamp: whole nanoseconds before or after an origin that all logs share.
///
/// It prints as exact decimal seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(pub(crate) i64);

impl Time {
    /// The origin.
    pub const ZERO: Self = Self(0);

    /// The time `nanos` nanoseconds after the origin.
    pub const fn from_nanos(nanos: i64) -> Self {
        Self(nanos)
    }

    /// Nanoseconds after the origin.
    pub const fn as_nanos(self) -> i64 {
        self.0
    }

    /// Seconds after the origin, rounded to a float.
    pub fn as_secs_f64(self) -> f64 {
        self.0 as f64 / 1e9
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = self.0.unsigned_abs();
        let text = alloc::format!("{}.{:09}", size / 1_000_000_000, size % 1_000_000_000);
        let digits = text.trim_end_matches('0').trim_end_matches('.');
        f.pad_integral(self.0 >= 0, "", digits)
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
        write!(f, "{}{unit}", Time(self.0 * scale))
    }
}

/// What a row's timestamp may be given as: a [`Time`], or a [`Duration`] since the origin.
pub trait IntoTime {
    /// Converts to a [`Time`], or says that it is out of range.
    fn into_time(self) -> Result<Time, Error>;
}

impl IntoTime for Time {
    #[inline]
    fn into_time(self) -> Result<Time, Error> {
        Ok(self)
    }
}

impl IntoTime for Duration {
    #[inline]
    fn into_time(self) -> Result<Time, Error> {
        match i64::try_from(self.as_nanos()) {
            Ok(nanos) => Ok(Time(nanos)),
            Err(_) => Err(Error::TimeOutOfRange),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::string::ToString;

    #[test]
    fn prints_exact_decimal_seconds() {
        let printed = [0, 10_000_000_000, -500_000_000, 1, i64::MIN].map(|n| Time(n).to_string());
        let expected = ["0", "10", "-0.5", "0.000000001", "-9223372036.854775808"];
        assert_eq!(printed, expected);
    }

    #[test]
    fn a_duration_past_the_range_is_refused() {
        assert_eq!(Duration::MAX.into_time(), Err(Error::TimeOutOfRange));
    }
}

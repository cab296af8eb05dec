//! The conventions by which logs write numbers and times.

/// The unit of times that are written as numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeUnit {
    /// `ns`
    Nanoseconds,
    /// `us`
    Microseconds,
    /// `ms`
    Milliseconds,
    /// `s`
    Seconds,
    /// `min`
    Minutes,
    /// `h`
    Hours,
    /// `d`, of 24 hours.
    Days,
    /// `hhmmss`: not a length, but the form of clock times such as `120059`.
    Hhmmss,
}

impl TimeUnit {
    /// Its short name.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Nanoseconds => "ns",
            Self::Microseconds => "us",
            Self::Milliseconds => "ms",
            Self::Seconds => "s",
            Self::Minutes => "min",
            Self::Hours => "h",
            Self::Days => "d",
            Self::Hhmmss => "hhmmss",
        }
    }

    /// Its length.
    pub(crate) const fn nanos(self) -> i64 {
        match self {
            Self::Nanoseconds => 1,
            Self::Microseconds => 1_000,
            Self::Milliseconds => 1_000_000,
            Self::Seconds | Self::Hhmmss => 1_000_000_000,
            Self::Minutes => 60_000_000_000,
            Self::Hours => 3_600_000_000_000,
            Self::Days => 86_400_000_000_000,
        }
    }

    /// The length of time that `word` names, in the singular or the plural.
    pub(crate) fn named(word: &str) -> Option<Self> {
        const LONG_NAMES: [(TimeUnit, &[&str]); 7] = [
            (TimeUnit::Nanoseconds, &["nsec", "nano", "nanosec", "nanosecond"]),
            (TimeUnit::Microseconds, &["µs", "μs", "usec", "µsec", "micro", "microsec", "microsecond"]),
            (TimeUnit::Milliseconds, &["msec", "milli", "millisec", "millisecond"]),
            (TimeUnit::Seconds, &["sec", "second"]),
            (TimeUnit::Minutes, &["minute"]),
            (TimeUnit::Hours, &["hr", "hour"]),
            (TimeUnit::Days, &["day"]),
        ];
        let word = word.to_lowercase();
        let singular = word.strip_suffix('s').unwrap_or(&word);
        let fits = |(unit, names): &&(Self, &[&str])| {
            unit.name() == word
                || singular == unit.name() && singular.len() > 2
                || names.iter().any(|&name| name == word || name == singular)
        };
        LONG_NAMES.iter().find(fits).map(|&(unit, _)| unit)
    }
}

/// What stands between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalSeparator {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

impl DecimalSeparator {
    /// `point` or `comma`.
    pub fn name(self) -> &'static str {
        if self == Self::Point { "point" } else { "comma" }
    }

    /// The character.
    pub(crate) fn byte(self) -> u8 {
        if self == Self::Point { b'.' } else { b',' }
    }

    /// The one that separates thousands where this one separates decimals.
    pub(crate) fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }
}

/// The order of a date's three numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// 14/03/2026
    Dmy,
    /// 03/14/2026
    Mdy,
    /// 26/03/14
    Ymd,
}

impl DateOrder {
    /// `dmy`, `mdy` or `ymd`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dmy => "dmy",
            Self::Mdy => "mdy",
            Self::Ymd => "ymd",
        }
    }
}

/// Which of a recorded message's times is that of its row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stamp {
    /// Its `header.stamp`.
    Header,
    /// When it was published.
    Publish,
    /// When the recorder logged it.
    Log,
}

impl Stamp {
    /// `header`, `publish` or `log`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Header => "header",
            Self::Publish => "publish",
            Self::Log => "log",
        }
    }
}

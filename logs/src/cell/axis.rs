//! What times count from.

use jiff::civil::DateTime;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};
use skewmon_runtime::Time;

use crate::message::{Setting, Text, text};
use crate::notation::TimeUnit;

/// Numbers from 10^8 s on (1973) are taken to count from 1970.
pub const EARLIEST_EPOCH: i64 = 100_000_000 * TimeUnit::Seconds.nanos();

/// What a log's times count from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// Numbers that count from some moment of the user's choice.
    Offset,
    /// Numbers that count from 1970 in UTC.
    Epoch,
    /// Clock times, which count from midnight.
    Clock,
    /// Dates without a zone, which count from 1970 on the same wall clock.
    Local,
    /// Dates with a zone, which count from 1970 in UTC.
    Zoned,
}

impl Axis {
    /// Whether its times are written as numbers.
    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Offset | Self::Epoch)
    }

    /// Whether times on the two axes can be compared.
    pub(crate) fn agrees_with(self, other: Self) -> bool {
        let utc = |axis| matches!(axis, Self::Epoch | Self::Zoned);
        self == other || self.is_numeric() && other.is_numeric() || utc(self) && utc(other)
    }

    /// How to put right a start or an end on this axis, unless it fits that of the `rows`. A number fits any.
    pub(crate) fn help_to_match(self, rows: Self) -> Option<Text> {
        match (self, rows) {
            _ if self.is_numeric() || self.agrees_with(rows) => None,
            // The rows' zone may stand in their header.
            (Self::Local, Self::Zoned) => {
                Some(text!["add its zone, as in 2026-03-14T12:00:59Z, or pass ", Setting::TimeZone])
            }
            _ => Some("write it as the logs write their times".into()),
        }
    }

    /// What such times are called.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Offset => "offsets",
            Self::Epoch => "epoch times",
            Self::Clock => "clock times",
            Self::Local => "dates without a zone",
            Self::Zoned => "dates with a zone",
        }
    }

    /// A time as a person would look for it in the log.
    pub fn show(self, time: Time) -> String {
        let (nanos, day) = (time.as_nanos(), TimeUnit::Days.nanos());
        let civil = civil(nanos);
        match self {
            Self::Offset | Self::Epoch => time.to_string(),
            Self::Clock if (0..day).contains(&nanos) => civil.time().to_string(),
            Self::Clock => format!("{}{:+}d", civil.time(), nanos.div_euclid(day)),
            Self::Local => civil.to_string(),
            Self::Zoned => format!("{civil}Z"),
        }
    }
}

/// The date and the time that come `nanos` after the start of 1970.
pub fn civil(nanos: i64) -> DateTime {
    Offset::UTC.to_datetime(Timestamp::UNIX_EPOCH + SignedDuration::from_nanos(nanos))
}

//! One agent's times in sequence: they keep to one axis, and clock times may pass midnight.

use std::fmt::Display;

use skewmon_runtime::Time;

use crate::cell::axis::Axis;
use crate::cell::time::{ParsedTime, out_of_range};
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind};
use crate::notation::TimeUnit;

/// What an agent's times so far say about the next one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Timeline {
    /// The latest time, as it was written.
    written: Option<ParsedTime>,
    /// The axis of the times that come out.
    axis: Option<Axis>,
    /// What the origin in the options adds to them.
    pub shift: i64,
    /// How often the clock has passed midnight.
    pub days: i64,
    latest: Option<Time>,
}

impl Timeline {
    /// The latest time.
    pub fn latest(&self) -> Option<Time> {
        self.latest
    }

    /// What the times count from.
    pub fn axis(&self) -> Axis {
        self.axis.unwrap_or(Axis::Offset)
    }

    /// Whether the times are clock times that have passed midnight.
    pub fn passes_midnight(&self) -> bool {
        self.days > 0
    }

    /// Whether the times are written as numbers.
    pub fn is_numeric(&self) -> bool {
        self.written.is_some_and(|time| time.axis.is_numeric())
    }

    /// Whether the times are written as clock times, which do not tell their day.
    pub fn is_clock(&self) -> bool {
        self.written.is_some_and(|time| time.axis == Axis::Clock)
    }

    /// The timeline after a later `time`, of the form of those before it.
    pub fn then_alike(self, time: Time) -> Self {
        Self { latest: Some(time), ..self }
    }

    /// The same timeline, with its latest time put into a zone.
    pub fn moved_to(self, time: ParsedTime) -> Self {
        Self { axis: Some(time.axis), latest: Some(Time::from_nanos(time.nanos)), ..self }
    }

    /// The timeline after `time`, which was written as `text`.
    pub fn then(
        mut self,
        time: ParsedTime,
        origin: Option<ParsedTime>,
        text: &dyn Display,
    ) -> Result<Self, Error> {
        let day = TimeUnit::Days.nanos();
        match self.written.replace(time) {
            None => {
                let (axis, shift) = match (time.axis, origin) {
                    (Axis::Offset, Some(origin)) => (origin.axis, origin.nanos),
                    (Axis::Clock, Some(ParsedTime { axis, midnight: Some(midnight), .. })) => {
                        (axis, midnight)
                    }
                    (axis, _) => (axis, 0),
                };
                (self.axis, self.shift) = (Some(axis), shift);
            }
            Some(before) if !before.axis.agrees_with(time.axis) => {
                return Err(Error::new(
                    ErrorKind::AxisMismatch,
                    format!("{} follows {}", quote(&text.to_string()), before.axis.name()),
                )
                .with_help("write all of a log's times in one form"));
            }
            Some(before) if time.axis == Axis::Clock && before.nanos < day => {
                self.days += i64::from(before.nanos - time.nanos > day / 2);
            }
            Some(_) => {}
        }
        let nanos = i128::from(time.nanos) + i128::from(self.shift) + i128::from(self.days) * i128::from(day);
        self.latest = Some(Time::from_nanos(nanos.try_into().map_err(|_| out_of_range(text))?));
        Ok(self)
    }
}

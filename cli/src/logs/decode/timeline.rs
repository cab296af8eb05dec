//! One agent's times in sequence: they keep to one axis, and clock times may pass midnight.

use skewmon_runtime::Time;

use crate::failure::{Message, quote};
use crate::logs::cell::time::{Axis, Stamp, out_of_range};
use crate::logs::cell::unit::Unit;

/// What an agent's times so far say about the next one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Timeline {
    /// The latest time, as it was written.
    written: Option<Stamp>,
    /// The axis of the times that come out.
    pub axis: Option<Axis>,
    /// What `--time-origin` adds to them.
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

    /// Whether the times are written as numbers.
    pub fn is_numeric(&self) -> bool {
        self.written.is_some_and(|stamp| stamp.axis.is_numeric())
    }

    /// The same timeline, with its latest time put into a zone.
    pub fn moved_to(self, stamp: Stamp) -> Self {
        Self { axis: Some(stamp.axis), latest: Some(Time::from_nanos(stamp.nanos)), ..self }
    }

    /// The timeline after `stamp`, which was written as `text`.
    pub fn then(mut self, stamp: Stamp, origin: Option<Stamp>, text: &str) -> Result<Self, Message> {
        let day = Unit::DAY.nanos;
        match self.written.replace(stamp) {
            None => {
                let (axis, shift) = match (stamp.axis, origin) {
                    (Axis::Offset, Some(origin)) => (origin.axis, origin.nanos),
                    (Axis::Clock, Some(Stamp { axis, midnight: Some(midnight), .. })) => (axis, midnight),
                    (axis, _) => (axis, 0),
                };
                (self.axis, self.shift) = (Some(axis), shift);
            }
            Some(before) if !before.axis.agrees_with(stamp.axis) => {
                return Err(Message::new(format!("{} follows {}", quote(text), before.axis.name()))
                    .help("write all of a log's times in one form"));
            }
            Some(before) if stamp.axis == Axis::Clock && before.nanos < day => {
                self.days += i64::from(before.nanos - stamp.nanos > day / 2);
            }
            Some(_) => {}
        }
        let nanos =
            i128::from(stamp.nanos) + i128::from(self.shift) + i128::from(self.days) * i128::from(day);
        self.latest = Some(Time::from_nanos(nanos.try_into().map_err(|_| out_of_range(text))?));
        Ok(self)
    }
}

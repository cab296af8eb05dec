//! What times without a unit would come to in each unit, for the user to recognise the right one.

use super::axis::{EARLIEST_EPOCH, civil};
use crate::message::{SettingRef, Text, text};
use crate::notation::TimeUnit;

/// No log has rows closer together than this many seconds on average.
const SHORTEST_STEP: f64 = 1e-6;

/// The first and the greatest of some numbers, and how many of them were greater than all before.
///
/// Seeing the same numbers again changes nothing, so a source may be read twice.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sampling {
    first: f64,
    last: f64,
    /// How many have counted.
    pub count: u64,
}

impl Sampling {
    /// Takes in the next number.
    #[inline]
    pub fn see(&mut self, number: f64) {
        if self.count == 0 {
            self.first = number;
        }
        if self.count == 0 || number > self.last {
            (self.last, self.count) = (number, self.count + 1);
        }
    }

    /// A line for each of `units` that is plausible, with the beginning, the span and the rate that it gives.
    pub fn choices(self, units: &[TimeUnit]) -> Text {
        let lines = units.iter().filter_map(|&unit| Some((unit, self.in_unit(unit)?)));
        lines.fold(Text::default(), |so_far, (unit, what)| {
            text![so_far, "\n    ", SettingRef::time_unit(unit), ": ", what]
        })
    }

    fn in_unit(self, unit: TimeUnit) -> Option<String> {
        let [first, last] = [self.first, self.last].map(|number| number * unit.nanos() as f64);
        (first.abs().max(last.abs()) < i64::MAX as f64).then_some(())?;
        let from = match first as i64 {
            nanos @ EARLIEST_EPOCH.. => civil(nanos).date().to_string(),
            _ => roughly(first / 1e9),
        };
        if self.count < 2 {
            return Some(format!("from {from}"));
        }
        let span = (last - first) / 1e9;
        let step = span / (self.count - 1) as f64;
        (step >= SHORTEST_STEP).then(|| format!("{} from {from}, {}", roughly(span), pace(step)))
    }
}

/// The rate of rows that are `step` seconds apart, in words.
pub fn pace(step: f64) -> String {
    if step < 0.95 {
        format!("{} rows a second", short(1.0 / step))
    } else {
        format!("a row every {}", roughly(step))
    }
}

/// A number of seconds, in the unit that suits it.
pub fn roughly(seconds: f64) -> String {
    const UNITS: [(f64, &str); 7] = [
        (31_557_600.0, "years"),
        (86_400.0, "days"),
        (3600.0, "h"),
        (60.0, "min"),
        (1.0, "s"),
        (1e-3, "ms"),
        (1e-6, "us"),
    ];
    let fitting =
        UNITS.into_iter().find(|&(length, _)| seconds.abs() >= length * if length > 1.0 { 2.0 } else { 1.0 });
    let (length, name) = fitting.unwrap_or((1.0, "s"));
    format!("{} {name}", short(seconds / length))
}

/// At most one decimal, and none from 100 on.
fn short(number: f64) -> f64 {
    if number.abs() < 100.0 { (number * 10.0).round() / 10.0 } else { number.round() }
}

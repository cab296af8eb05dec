//! Times that were read as seconds, but look like something else.

use skewmon_runtime::Time;

use crate::cell::hhmmss;
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind, SettingRef, Text, Warning, WarningKind, text};
use crate::notation::TimeUnit;

const SECOND: i64 = TimeUnit::Seconds.nanos();

/// Follows an agent's times for the leap from 59 to 100 that gives away a clock without colons.
#[derive(Clone, Copy, Debug, Default)]
pub struct HhmmssDetector {
    previous: Option<i64>,
    leaps: bool,
    /// Whether a time has come that no clock shows.
    is_refuted: bool,
}

impl HhmmssDetector {
    /// Looks at an agent's first time, which has no unit. If it may be a clock time, it is refused or followed up.
    pub fn for_first_time(text: &str, has_date: bool) -> Result<Option<Self>, Error> {
        let digits = hhmmss::whole_digits(text);
        let Some(clock) = hhmmss::with_colons(text).filter(|_| digits >= 5) else { return Ok(None) };
        // In the first minute both readings agree, and padded offsets begin there.
        if digits == 6 && (has_date || text.starts_with('0') && !text.starts_with("0000")) {
            let cause = format!("{} may be the clock time {clock}, or a number of seconds", quote(text));
            return Err(Error::new(ErrorKind::Ambiguous, cause).with_help(which_unit()));
        }
        Ok(Some(Self::default()))
    }

    /// Takes in the next times, as they were written.
    pub fn see(&mut self, times: impl Iterator<Item = i64>) {
        for number in times.map(|nanos| nanos / SECOND) {
            self.is_refuted |= !hhmmss::is_clock(number);
            if self.is_refuted {
                return;
            }
            let is_leap = |before: i64| {
                let skipped = if before / 100 % 100 == 59 { 4000 } else { 0 };
                number / 100 > before / 100 && number - before - skipped < 100
            };
            self.leaps |= self.previous.replace(number).is_some_and(is_leap);
        }
    }

    /// The warning for `agent`, if its times so far look like a clock's.
    pub fn warning(self, agent: &str) -> Option<Warning> {
        (self.leaps && !self.is_refuted).then(|| {
            let cause = format!(
                "the times of `{agent}` look like clock times without colons, but were read as seconds"
            );
            Warning::new(WarningKind::DoubtfulUnit, cause).with_help(which_unit())
        })
    }
}

fn which_unit() -> Text {
    let [clock, seconds] = [TimeUnit::Hhmmss, TimeUnit::Seconds].map(SettingRef::time_unit);
    text!["say which, with ", clock, " or ", seconds]
}

/// A spreadsheet saves a date as days since 1900. Such numbers are between 1970 and 2100, have many
/// decimals, and come to whole milliseconds when they are read as days.
pub fn serial_dates(agent: &str, times: &[Time]) -> Option<Warning> {
    let first = || times.iter().take(20).map(|time| time.as_nanos());
    let in_range = |nanos: i64| (25_569..73_051).contains(&(nanos / SECOND));
    // Rounding a number of days to nine decimals moves it by up to 43.2 us.
    let is_whole = |nanos: i64| (nanos * 86_400 + 43_200) % 1_000_000 <= 86_400;
    let fits = first().all(|nanos| in_range(nanos) && is_whole(nanos));
    (fits && times.len() > 1 && first().any(|nanos| nanos % 1000 != 0)).then(|| {
        let cause =
            format!("the times of `{agent}` look like a spreadsheet's dates, but were read as seconds");
        Warning::new(WarningKind::DoubtfulUnit, cause)
            .with_help(text!["if they count days, pass ", SettingRef::time_unit(TimeUnit::Days)])
    })
}

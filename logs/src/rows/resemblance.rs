//! Times that were read as seconds, but look like something else.

use crate::cell::hhmmss;
use crate::cell::sampling::Sampling;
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

/// How many steps between rows show a log's pace.
const STEPS: usize = 32;

/// Follows an agent's times for a pace that seconds would hardly have, but a smaller unit would.
#[derive(Clone, Copy, Debug, Default)]
pub struct SmallUnitDetector {
    sampling: Sampling,
    span: Option<(i64, i64)>,
    /// The first steps, in whole seconds.
    steps: [i64; STEPS],
    step_count: usize,
    has_fractions: bool,
}

impl SmallUnitDetector {
    /// Takes in the next times, as they were written, and says whether it has now seen enough.
    pub fn see(&mut self, mut times: impl ExactSizeIterator<Item = i64>) -> bool {
        while let Some(nanos) = times.next() {
            let (first, last) = self.span.unwrap_or((nanos, nanos));
            if nanos > last && self.step_count < STEPS {
                self.steps[self.step_count] = nanos.saturating_sub(last) / SECOND;
                self.step_count += 1;
                self.has_fractions |= nanos % SECOND != 0;
                // The rest of a long log is needed only to describe it.
                if self.step_count == STEPS && times.len() > 0 && !self.is_doubtful() {
                    return true;
                }
            }
            self.span = Some((first, nanos.max(last)));
            self.sampling.see(nanos as f64 / 1e9);
        }
        self.step_count == STEPS
    }

    fn is_doubtful(&self) -> bool {
        /// From 2001 to 2096, a number may well be a date.
        const DATES: std::ops::Range<i64> = 1_000_000_000..4_000_000_000;
        const YEAR: i64 = 365 * 86_400;
        let Some((first, last)) = self.span.map(|(first, last)| (first / SECOND, last / SECOND)) else {
            return false;
        };
        let mut steps = self.steps;
        let steps = &mut steps[..self.step_count];
        steps.sort_unstable();
        let usual = steps.get(steps.len() / 2).copied().unwrap_or(0);
        let near = steps.iter().filter(|step| step.abs_diff(usual) <= usual.unsigned_abs() / 4).count();
        let is_regular = steps.len() > 1 && 5 * near >= 4 * steps.len();
        let is_date = DATES.contains(&first);
        match (is_regular, is_date) {
            _ if last >= DATES.end => true,
            (true, true) => usual >= 1000 && !is_customary(usual),
            (true, false) => usual >= if steps.len() < 4 { 1000 } else { 40 } && !is_customary(usual),
            (false, true) => !self.has_fractions && last - first > YEAR,
            (false, false) => !self.has_fractions && usual >= 1000,
        }
    }

    /// The warning for `agent`, if its times are not plausible as seconds.
    pub fn warning(&self, agent: &str) -> Option<Warning> {
        use TimeUnit::*;
        self.is_doubtful().then(|| {
            let cause =
                format!("the times of `{agent}` have no unit, and were read as seconds, which is unlikely");
            let choices = self.sampling.choices(&[Seconds, Milliseconds, Microseconds, Nanoseconds]);
            Warning::new(WarningKind::DoubtfulUnit, cause)
                .with_help(text!["give the unit that fits its rows:", choices])
        })
    }
}

/// Whether people sample every so many seconds: whole minutes up to an hour, whole hours up to a day,
/// or whole days.
fn is_customary(step: i64) -> bool {
    let length = [86_400, 3600, 60].into_iter().find(|&length| step + 2 >= length).unwrap_or(60);
    (step + 2) % length <= 4
}

/// How many times show whether they are a spreadsheet's dates.
const SERIAL_DATES: usize = 20;

/// A spreadsheet saves a date as days since 1900. Such numbers are between 1970 and 2100, have many
/// decimals, and come to whole milliseconds when they are read as days.
#[derive(Clone, Copy, Debug, Default)]
pub struct SerialDateDetector {
    previous: Option<i64>,
    count: usize,
    has_many_decimals: bool,
    is_refuted: bool,
}

impl SerialDateDetector {
    /// Takes in the next times, as they were written, and says whether it has now seen enough.
    pub fn see(&mut self, times: impl Iterator<Item = i64>) -> bool {
        for nanos in times.take(SERIAL_DATES - self.count) {
            // Rounding a number of days to nine decimals moves it by up to 43.2 us.
            self.is_refuted |= !(25_569..73_051).contains(&(nanos / SECOND))
                || (nanos * 86_400 + 43_200) % 1_000_000 > 86_400;
            self.has_many_decimals |= nanos % 1000 != 0;
            self.count += usize::from(self.previous.replace(nanos) != Some(nanos));
        }
        self.is_refuted || self.count == SERIAL_DATES
    }

    /// The warning for `agent`, if its times so far look like such dates.
    pub fn warning(self, agent: &str) -> Option<Warning> {
        (!self.is_refuted && self.count > 1 && self.has_many_decimals).then(|| {
            let cause =
                format!("the times of `{agent}` look like a spreadsheet's dates, but were read as seconds");
            Warning::new(WarningKind::DoubtfulUnit, cause)
                .with_help(text!["if they count days, pass ", SettingRef::time_unit(TimeUnit::Days)])
        })
    }
}

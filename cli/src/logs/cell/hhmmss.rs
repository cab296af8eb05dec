//! Clock times without colons, such as `120059.5`, which look like numbers.

use super::numeral::all_digits;
use super::unit::Unit;
use crate::failure::Message;

/// The two ways to settle such times.
pub const WHICH_UNIT: &str = "say which, with --time-unit hhmmss or --time-unit s";

/// `90059.5` as `09:00:59.5`, if it can be a time of day.
pub fn with_colons(text: &str) -> Option<String> {
    let (whole, fraction) = text.split_at(whole_digits(text));
    let decimals = if fraction.is_empty() { "" } else { fraction.strip_prefix(['.', ','])? };
    let number = whole.parse().ok().filter(|&number| whole.len() <= 6 && is_clock(number))?;
    all_digits(decimals)
        .then(|| format!("{:02}:{:02}:{:02}{fraction}", number / 10_000, number / 100 % 100, number % 100))
}

/// How many digits `text` begins with.
pub fn whole_digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

fn is_clock(number: i64) -> bool {
    (0..240_000).contains(&number) && number / 100 % 100 < 60 && number % 100 < 60
}

/// Follows times that were read as seconds, for the leap from 59 to 100 that gives a clock away.
#[derive(Clone, Copy, Debug, Default)]
pub struct Resemblance {
    previous: Option<i64>,
    leaps: bool,
    /// Whether a time has come that no clock shows.
    pub is_refuted: bool,
}

impl Resemblance {
    /// Takes in the next time, as it was written.
    pub fn see(&mut self, nanos: i64) {
        let number = nanos / Unit::SECOND.nanos;
        self.is_refuted |= !is_clock(number);
        let is_leap = |before: i64| {
            let skipped = if before / 100 % 100 == 59 { 4000 } else { 0 };
            number / 100 > before / 100 && number - before - skipped < 100
        };
        self.leaps |= self.previous.replace(number).is_some_and(is_leap);
    }

    /// The warning for `agent`, if its times so far look like a clock's.
    pub fn warning(self, agent: &str) -> Option<Message> {
        (self.leaps && !self.is_refuted).then(|| {
            let cause = format!(
                "the times of `{agent}` look like clock times without colons, but were read as seconds"
            );
            Message::new(cause).help(WHICH_UNIT)
        })
    }
}

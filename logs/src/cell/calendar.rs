//! The syntax of dates and clock times.

use std::borrow::Cow;

use jiff::civil::Date;

use super::numeral::{Numeral, all_digits, sign};
use crate::notation::{DateOrder, DecimalSeparator, TimeUnit};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// A date, a clock time or both, as written.
#[derive(Clone, Copy, Debug)]
pub struct WrittenTime {
    /// The date.
    pub day: Option<Day>,
    /// Nanoseconds after midnight.
    pub clock: i64,
    /// The clock time is like `12:30`, and was read as hours and minutes with nothing to show it.
    pub two_fields: bool,
    /// Seconds east of UTC.
    pub offset: Option<i64>,
}

/// A date whose order may be open.
#[derive(Clone, Copy, Debug)]
pub struct Day {
    numbers: [i16; 3],
    /// The orders that its form allows.
    pub orders: &'static [DateOrder],
}

impl Day {
    /// The date, if there is one with the numbers in this order.
    pub fn read(self, order: DateOrder) -> Option<Date> {
        let [first, second, third] = self.numbers;
        let (year, month, day) = match order {
            DateOrder::Dmy => (third, second, first),
            DateOrder::Mdy => (third, first, second),
            DateOrder::Ymd => (first, second, third),
        };
        let century = match year {
            0..69 => 2000,
            69..100 => 1900,
            _ => 0,
        };
        Date::new(century + year, month.try_into().ok()?, day.try_into().ok()?).ok()
    }

    fn parse(text: &str) -> Option<Self> {
        use DateOrder::*;
        let mut fields = text
            .split(['-', '/', '.', ',', ' '])
            .filter(|field| !field.is_empty() && place_among(&WEEKDAYS, field).is_none());
        let (three, None) = ([fields.next()?, fields.next()?, fields.next()?], fields.next()) else {
            return None;
        };
        let months = three.map(|field| place_among(&MONTHS, field));
        let number = |place: usize| months[place].or_else(|| digits(three[place], 4)).map(|n| n as i16);
        let is_year = |place: usize| months[place].is_none() && three[place].len() == 4;
        let orders: &[DateOrder] = match months {
            [None, _, None] if is_year(0) => &[Ymd],
            [Some(_), None, None] => &[Mdy],
            [None, Some(_), None] => &[Dmy],
            // Nobody who writes dates with points puts the month first.
            [None, None, None] if is_year(2) && text.contains('.') => &[Dmy],
            [None, None, None] if is_year(2) => &[Dmy, Mdy],
            [None, None, None] if three[2].len() == 2 => &[Dmy, Mdy, Ymd],
            _ => return None,
        };
        Some(Self { numbers: [number(0)?, number(1)?, number(2)?], orders })
    }
}

impl WrittenTime {
    /// Takes `text` apart, if it has the form of a date or a clock time.
    pub fn parse(text: &str) -> Option<Self> {
        Self::date_first(text).or_else(|| Self::date_first(&with_year_first(text)?))
    }

    /// Takes apart a date that ends in the short name of a zone, such as `CET`, and gives that name.
    pub fn with_zone_name(text: &str) -> Option<(Self, String)> {
        let text = with_year_first(text).unwrap_or_else(|| text.into());
        let (rest, name) = text.rsplit_once(' ')?;
        let is_name = (3..=5).contains(&name.len()) && name.bytes().all(|letter| letter.is_ascii_uppercase());
        let written =
            Self::date_first(rest).filter(|written| written.day.is_some() && written.offset.is_none());
        Some((written.filter(|_| is_name)?, name.into()))
    }

    /// Takes apart a number such as `20260314120059`, if it can be a date.
    pub fn run_together(text: &str) -> Option<Self> {
        let (date, time) = text.split_at_checked(8)?;
        let is_recent = date.starts_with("19") || date.starts_with("20");
        let has_clock = time.split('.').next().is_some_and(|whole| whole.len() == 6);
        let written = Self::date_first(&format!("{date}T{time}")).filter(|_| is_recent && has_clock)?;
        written.day?.read(DateOrder::Ymd).map(|_| written)
    }

    fn date_first(text: &str) -> Option<Self> {
        let Some(colon) = text.find(':') else {
            let date_alone = Day::parse(text).map(|day| Self {
                day: Some(day),
                clock: 0,
                two_fields: false,
                offset: None,
            });
            return date_alone.or_else(|| Self::date_first(&with_punctuation(text)?));
        };
        let before = text[..colon].trim_end_matches(|letter: char| letter.is_ascii_digit());
        let rest = &text[before.len()..];
        let length =
            rest.find(|letter: char| !matches!(letter, '0'..='9' | ':' | '.' | ',')).unwrap_or(rest.len());
        let (clock, suffix) = rest.split_at(length);
        let (afternoon, zone) = half_of_day(suffix.trim_start());
        let offset = if zone.is_empty() { None } else { Some(offset(zone)?) };

        let before = before.trim_end_matches(['T', 't', ' ', '_', ',']);
        let whole_days = before.strip_suffix(" days").or(before.strip_suffix(" day"));
        let day = if before.is_empty() || whole_days.is_some() { None } else { Some(Day::parse(before)?) };
        let time_of_day = day.is_some() || afternoon.is_some();

        let mut fields = clock.splitn(3, ':');
        let (first, second, third) = (fields.next()?, fields.next()?, fields.next());
        let (hours, minutes, seconds) = match third {
            Some(seconds) => (first, second, seconds),
            None if !all_digits(second) && !time_of_day => ("0", first, second),
            None => (first, second, "0"),
        };
        let hours = match (digits(hours, 5)?, afternoon) {
            (hours @ 1..=12, Some(afternoon)) => hours % 12 + 12 * i64::from(afternoon),
            (hours, None) if hours < 24 || day.is_none() => hours,
            _ => return None,
        };
        let hours = hours + 24 * whole_days.map_or(Some(0), |days| digits(days, 4))?;
        let minutes = digits(minutes, 2).filter(|&minutes| minutes < 60)?;
        let clock = (hours * 60 + minutes) * TimeUnit::Minutes.nanos() + nanos_in_minute(seconds)?;
        Some(Self { day, clock, two_fields: third.is_none() && all_digits(second) && !time_of_day, offset })
    }
}

/// `20260314` as `2026-03-14`, and `140326` as `14-03-26`. Any other date stays as it is.
pub fn with_dashes(date: &str) -> Cow<'_, str> {
    let first = match date.len() {
        6 if all_digits(date) => 2,
        8 if all_digits(date) && date.starts_with(['1', '2']) && &date[4..6] <= "12" => 4,
        _ => return date.into(),
    };
    format!("{}-{}-{}", &date[..first], &date[first..first + 2], &date[first + 2..]).into()
}

/// `20260314T120059Z` as `2026-03-14T12:00:59Z`.
fn with_punctuation(text: &str) -> Option<String> {
    let (date, time) = text.split_once('T').filter(|(date, _)| date.len() == 8 && all_digits(date))?;
    let (hours, minutes, rest) = (time.get(..2)?, time.get(2..4)?, time.get(4..)?);
    Some(format!("{}-{}-{}T{hours}:{minutes}:{rest}", &date[..4], &date[4..6], &date[6..]))
}

/// `Sat Mar 14 12:00:59 UTC 2026`, as `date` and `ctime` print it, as `Sat Mar 14 2026 12:00:59 UTC`.
fn with_year_first(text: &str) -> Option<String> {
    let (rest, year) = text.rsplit_once(' ').filter(|(_, year)| year.len() == 4 && all_digits(year))?;
    let (day, clock) = rest.split_at(rest[..rest.find(':')?].rfind(' ')?);
    Some(format!("{day} {year}{clock}"))
}

fn nanos_in_minute(seconds: &str) -> Option<i64> {
    // Three digits after a colon are milliseconds. Two may be the frames of a video.
    if let Some((whole, millis)) = seconds.split_once(':').filter(|(_, millis)| millis.len() == 3) {
        return Some(
            digits(whole, 2).filter(|&whole| whole < 60)? * TimeUnit::Seconds.nanos()
                + digits(millis, 3)? * 1_000_000,
        );
    }
    let (whole, fraction) = seconds.split_once(['.', ',']).unwrap_or((seconds, ""));
    digits(whole, 2).filter(|&whole| whole < 60 && all_digits(fraction))?;
    let separator = if seconds.contains(',') { DecimalSeparator::Comma } else { DecimalSeparator::Point };
    Numeral::parse(seconds)?.nanos(separator, TimeUnit::Seconds.nanos())
}

/// Whether `text` begins with PM rather than AM, if with either, and the rest.
fn half_of_day(text: &str) -> (Option<bool>, &str) {
    match text.split_at_checked(2) {
        Some((half, rest)) if half.eq_ignore_ascii_case("am") => (Some(false), rest.trim_start()),
        Some((half, rest)) if half.eq_ignore_ascii_case("pm") => (Some(true), rest.trim_start()),
        _ => (None, text),
    }
}

/// The seconds east of UTC that `Z`, `UTC`, `+02`, `+0200` or `GMT+02:00` stand for.
pub fn offset(zone: &str) -> Option<i64> {
    if ["Z", "z", "UTC", "GMT"].contains(&zone) {
        return Some(0);
    }
    let signed = zone.strip_prefix("UTC").or(zone.strip_prefix("GMT")).unwrap_or(zone);
    // A zone's name after the offset adds nothing to it.
    let (signed, name) = signed.split_at(signed.find([' ', '[']).unwrap_or(signed.len()));
    let (west, size) = sign(signed);
    if size == signed
        || name.contains(|letter: char| letter.is_ascii_digit())
        || half_of_day(name.trim()).0.is_some()
    {
        return None;
    }
    let (hours, minutes) = match size.split_once(':') {
        Some(fields) => fields,
        None if size.len() == 4 => size.split_at_checked(2)?,
        None => (size, "0"),
    };
    let (hours, minutes) = (digits(hours, 2)?, digits(minutes, 2)?);
    (hours < 24 && minutes < 60).then_some((hours * 60 + minutes) * if west { -60 } else { 60 })
}

fn digits(text: &str, most: usize) -> Option<i64> {
    (text.len() <= most && all_digits(text)).then(|| text.parse().ok())?
}

/// The place, from 1, of the name that `word` spells or shortens.
fn place_among(names: &[&str], word: &str) -> Option<i64> {
    if word.len() < 3 || all_digits(word) {
        return None;
    }
    let begins = |name: &&str| name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    names.iter().position(begins).map(|place| place as i64 + 1)
}

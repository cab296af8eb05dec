//! From a time cell to nanoseconds on an axis.

use std::collections::BTreeSet;
use std::fmt::Display;

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};
use skewmon_compiler::spec::AgentId;

use super::axis::{Axis, EARLIEST_EPOCH, civil};
use super::calendar::{Day, WrittenTime};
use super::numeral::{Clue, Numeral};
use super::sampling::Sampling;
use super::unit::StatedUnit;
use super::zone::{WRITE_THE_OFFSET, Zone, ZoneKind};
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind, Setting, SettingRef, Text, text};
use crate::notation::{DateOrder, DecimalSeparator, TimeUnit};

/// How many rows are read to describe times that are refused for their unit.
const ROWS_TO_DESCRIBE: u64 = 100_000;

/// The time in a cell.
#[derive(Clone, Copy, Debug)]
pub struct ParsedTime {
    /// Nanoseconds on its axis.
    pub nanos: i64,
    /// Its axis.
    pub axis: Axis,
    /// When its day began, if it has a date.
    pub midnight: Option<i64>,
    /// The same, as a date without a zone.
    pub day: Option<i64>,
}

impl ParsedTime {
    /// A time that is written as a number.
    pub fn number(nanos: i64) -> Self {
        let axis = if nanos < EARLIEST_EPOCH { Axis::Offset } else { Axis::Epoch };
        Self { nanos, axis, midnight: None, day: None }
    }

    /// A time that its format has put on an axis.
    pub fn on(axis: Axis, nanos: i64) -> Self {
        let is_date = matches!(axis, Axis::Local | Axis::Zoned);
        let day = nanos.checked_sub(nanos.rem_euclid(TimeUnit::Days.nanos())).filter(|_| is_date);
        if axis.is_numeric() { Self::number(nanos) } else { Self { nanos, axis, midnight: day, day } }
    }

    /// A date without a zone, on the day that begins at `day`.
    pub fn local(nanos: i64, day: i64) -> Self {
        Self { nanos, axis: Axis::Local, midnight: Some(day), day: Some(day) }
    }
}

/// What a date comes to in its zone.
#[derive(Clone, Copy, Debug)]
pub struct Readings {
    /// The only reading, or the earlier of two.
    pub first: ParsedTime,
    /// The later one, in the hour that comes twice when the clocks are put back.
    pub second: Option<ParsedTime>,
}

/// Reads the times of one file.
#[derive(Clone, Debug)]
pub struct TimeParser {
    zone: Option<TimeZone>,
    order_given: Option<DateOrder>,
    order_shown: Option<DateOrder>,
    /// Whether a time was refused that the rest of the file might settle, or say more about.
    pub unsettled: bool,
    /// The rows that turned out to be in the second round of a repeated hour, by their first reading.
    pub second_rounds: BTreeSet<(AgentId, i64)>,
    /// The numbers that had no clear unit.
    sampling: Sampling,
    /// Whether one of them was refused for that, which no later row can mend.
    lacks_unit: bool,
}

/// Whether `text` has the form of a time.
pub fn is_time(text: &str) -> bool {
    let text = without_brackets(text);
    number_with_unit(text).is_some()
        || WrittenTime::parse(text).is_some()
        || WrittenTime::with_zone_name(text).is_some()
}

/// `[0.500]` as `0.500`. The brackets stay on `[1]` and `[1, 500]`, which are an index and a list.
pub fn without_brackets(text: &str) -> &str {
    let inner = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).map(str::trim);
    inner
        .filter(|inner| inner.contains(':') || inner.contains('.') && !inner.contains([',', ' ']))
        .unwrap_or(text)
}

/// `1.5`, `500ms` or `2 s`.
fn number_with_unit(text: &str) -> Option<(Numeral<'_>, Option<TimeUnit>)> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let numeral = Numeral::parse(number.trim_end())?;
    let unit = if number.len() == text.len() { None } else { Some(TimeUnit::named(&text[number.len()..])?) };
    Some((numeral, unit))
}

impl TimeParser {
    /// With the zone and the order of dates that the options give.
    pub fn new(zone: Option<TimeZone>, order_given: Option<DateOrder>) -> Self {
        Self {
            zone,
            order_given,
            order_shown: None,
            unsettled: false,
            second_rounds: BTreeSet::new(),
            sampling: Sampling::default(),
            lacks_unit: false,
        }
    }

    /// Whether the file will be refused, and enough of it has been seen to say what each unit would give.
    pub fn has_seen_enough(&self) -> bool {
        self.lacks_unit && self.sampling.count >= ROWS_TO_DESCRIBE
    }

    /// The zone that the options give.
    pub fn given_zone(&self) -> Option<&TimeZone> {
        self.zone.as_ref()
    }

    /// Reads the value of a setting, in which a bare number is seconds.
    pub fn parse_setting(&mut self, setting: Setting, text: &str) -> Result<ParsedTime, Error> {
        let decimal = |clue| match clue {
            Clue::None | Clue::Shows(DecimalSeparator::Point) | Clue::Ambiguous(DecimalSeparator::Point) => {
                Ok(DecimalSeparator::Point)
            }
            _ => Err(Error::new(ErrorKind::InvalidTime, format!("{} needs a decimal point", quote(text)))),
        };
        let time = self.face_value(text.trim(), &StatedUnit::Nothing, decimal);
        match time.and_then(|time| self.in_zone(time, None, &text.trim())) {
            Ok(Readings { first, second: None }) => Ok(first),
            Ok(_) => Err(comes_twice().in_setting(setting)),
            Err(error) => Err(error
                .with_help("write it as 12.5, 500ms, 12:00:59 or 2026-03-14T12:00:59Z")
                .in_setting(setting)),
        }
    }

    /// Reads a cell, with no zone but its own. `decimal` settles the decimal separator.
    pub fn face_value(
        &mut self,
        text: &str,
        unit: &StatedUnit,
        decimal: impl FnOnce(Clue) -> Result<DecimalSeparator, Error>,
    ) -> Result<ParsedTime, Error> {
        let is_date = self.order_given == Some(DateOrder::Ymd);
        let run_together = is_date.then(|| WrittenTime::run_together(text)).flatten();
        if let (None, Some((numeral, own_unit))) = (run_together, number_with_unit(text)) {
            return self.number(
                text,
                numeral,
                decimal(numeral.clue)?,
                own_unit.map(StatedUnit::Unit).as_ref().unwrap_or(unit),
            );
        }
        let written = match run_together.or_else(|| WrittenTime::parse(text)) {
            Some(written) => written,
            None => self.in_named_zone(text)?,
        };
        let Some(day) = written.day else { return clock(text, written, unit) };
        let midnight = self.date(text, day)?.to_datetime(jiff::civil::Time::midnight());
        let wall = midnight.duration_since(Date::constant(1970, 1, 1).into()).as_nanos();
        let at = |clock: i64, offset: i64| {
            i64::try_from(wall + i128::from(clock - offset * TimeUnit::Seconds.nanos()))
                .map_err(|_| out_of_range(text))
        };
        let axis = if written.offset.is_some() { Axis::Zoned } else { Axis::Local };
        let offset = written.offset.unwrap_or(0);
        Ok(ParsedTime {
            nanos: at(written.clock, offset)?,
            axis,
            midnight: at(0, offset).ok(),
            day: at(0, 0).ok(),
        })
    }

    /// Whether a header's zone says which offset its times have, perhaps along with the options.
    pub fn resolves(&self, zone: &Zone) -> bool {
        matches!((&zone.kind, &self.zone), (ZoneKind::Known(_), _) | (ZoneKind::Short, Some(_)))
    }

    /// Puts a date without a zone into that of its `header`, or else into that of the options.
    ///
    /// `text` is the cell.
    pub fn in_zone(
        &self,
        time: ParsedTime,
        header: Option<&Zone>,
        text: &dyn Display,
    ) -> Result<Readings, Error> {
        let (zone, name) = match (header, &self.zone) {
            _ if time.axis != Axis::Local => return Ok(Readings { first: time, second: None }),
            (Some(Zone { name, kind: ZoneKind::Known(zone) }), _) => (zone, Some(name.as_str())),
            (_, Some(zone)) => (zone, None),
            (_, None) => return Ok(Readings { first: time, second: None }),
        };
        let less = |nanos: i64, offset: Offset| {
            nanos.checked_sub(i64::from(offset.seconds()) * TimeUnit::Seconds.nanos())
        };
        let wall = civil(time.nanos);
        let at = |offset: Offset| {
            let nanos = less(time.nanos, offset).ok_or_else(|| out_of_range(text))?;
            let midnight = time.day.and_then(|day| less(day, offset));
            Ok(ParsedTime { nanos, axis: Axis::Zoned, midnight, ..time })
        };
        let offset = match (header, zone.to_ambiguous_timestamp(wall).offset()) {
            (Some(Zone { name, kind: ZoneKind::Short }), _) => {
                self.offset_called(name, wall).ok_or_else(|| {
                    let cause = text![
                        format!("the header says `{name}`, which "),
                        Setting::TimeZone,
                        " does not have at ",
                        quote(&text.to_string())
                    ];
                    Error::new(ErrorKind::InvalidTime, cause).with_help(WRITE_THE_OFFSET)
                })?
            }
            (_, AmbiguousOffset::Unambiguous { offset }) => offset,
            (_, AmbiguousOffset::Fold { before, after }) => {
                return Ok(Readings { first: at(before)?, second: Some(at(after)?) });
            }
            (_, AmbiguousOffset::Gap { .. }) => {
                let zone = name.map_or(Setting::TimeZone.into(), Text::from);
                let cause = text!["the clocks of ", zone, " skip ", quote(&text.to_string())];
                return Err(Error::new(ErrorKind::InvalidTime, cause));
            }
        };
        Ok(Readings { first: at(offset)?, second: None })
    }

    /// The offset that the given zone has at `wall`, if it then goes by this short `name`.
    fn offset_called(&self, name: &str, wall: DateTime) -> Option<Offset> {
        let zone = self.zone.as_ref()?;
        let readings = zone.to_ambiguous_timestamp(wall);
        let mut infos =
            [readings.earlier(), readings.later()].into_iter().flatten().map(|at| zone.to_offset_info(at));
        infos.find(|info| info.abbreviation() == name).map(|info| info.offset())
    }

    /// Reads a date that ends in a name such as `CST`. Several zones have that name, so the options must say which.
    fn in_named_zone(&mut self, text: &str) -> Result<WrittenTime, Error> {
        let (written, name) = WrittenTime::with_zone_name(text).ok_or_else(|| not_a_time(text))?;
        let date = self.date(text, written.day.ok_or_else(|| not_a_time(text))?)?;
        let civil = date.at(0, 0, 0, 0).saturating_add(SignedDuration::from_nanos(written.clock));
        let offset = self.offset_called(&name, civil).map(|offset| offset.seconds().into());
        let unclear = || {
            Error::new(
                ErrorKind::Ambiguous,
                format!("the zone of {} is not clear from `{name}`", quote(text)),
            )
            .with_help(text!["name the place that has it, as in ", SettingRef::time_zone("Europe/Berlin")])
        };
        Ok(WrittenTime { offset: Some(offset.ok_or_else(unclear)?), ..written })
    }

    fn date(&mut self, text: &str, day: Day) -> Result<Date, Error> {
        let no_such_date = || Error::new(ErrorKind::InvalidTime, format!("{} is not a date", quote(text)));
        if let [order] = day.orders {
            return day.read(*order).ok_or_else(no_such_date);
        }
        if let Some(order) = self.order_given.or(self.order_shown).filter(|order| day.orders.contains(order))
        {
            let wrong_order = || {
                Error::new(
                    ErrorKind::InvalidTime,
                    format!("{} is not a date in the order {}", quote(text), order.name()),
                )
            };
            return day.read(order).ok_or_else(wrong_order);
        }
        let readings: Vec<_> =
            day.orders.iter().filter_map(|&order| Some((order, day.read(order)?))).collect();
        let &(order, date) = readings.first().ok_or_else(no_such_date)?;
        if let Some((_, other)) = readings.iter().find(|(_, other)| *other != date) {
            self.unsettled = true;
            return Err(Error::new(
                ErrorKind::Ambiguous,
                format!("{} may be on {date} or on {other}", quote(text)),
            )
            .with_help(text![
                "say which comes first, with ",
                SettingRef::date_order(DateOrder::Dmy),
                ", mdy or ymd"
            ]));
        }
        if readings.len() == 1 {
            self.order_shown = Some(order);
        }
        Ok(date)
    }

    fn number(
        &mut self,
        text: &str,
        numeral: Numeral,
        decimal: DecimalSeparator,
        stated: &StatedUnit,
    ) -> Result<ParsedTime, Error> {
        use TimeUnit::*;
        let (kind, cause, units): (_, _, &[TimeUnit]) = match stated {
            StatedUnit::Unit(unit) => {
                return numeral
                    .nanos(decimal, unit.nanos())
                    .map(ParsedTime::number)
                    .ok_or_else(|| out_of_range(text));
            }
            StatedUnit::Nothing => match numeral.nanos(decimal, Seconds.nanos()) {
                Some(nanos) => {
                    self.sampling.see(nanos as f64 / 1e9);
                    return Ok(ParsedTime::number(nanos));
                }
                None if numeral.nanos(decimal, 1).is_none() => return Err(out_of_range(text)),
                None => {
                    let cause = format!("{} is too large to be seconds", quote(text));
                    (ErrorKind::InvalidTime, cause, &[Milliseconds, Microseconds, Nanoseconds])
                }
            },
            StatedUnit::Unclear(label) => {
                let cause = format!("the unit of the times is not clear from {}", quote(label));
                (
                    ErrorKind::Ambiguous,
                    cause,
                    &[Days, Hours, Minutes, Seconds, Milliseconds, Microseconds, Nanoseconds],
                )
            }
        };
        self.sampling.see(numeral.real(decimal));
        (self.lacks_unit, self.unsettled) = (true, true);
        let as_date = WrittenTime::run_together(text)
            .map(|_| text!["if it is a date, pass ", SettingRef::date_order(DateOrder::Ymd), "; if not, "]);
        let which = if self.has_seen_enough() {
            format!("the first {ROWS_TO_DESCRIBE} rows")
        } else {
            "the log".into()
        };
        let choices = self.sampling.choices(units);
        let help = match choices == Text::default() || kind == ErrorKind::Ambiguous && self.sampling.count < 2
        {
            true => text!["give it with ", Setting::TimeUnit, ": ns, us, ms, s, min, h or d"],
            false => text![format!("give the unit that fits {which}:"), choices],
        };
        Err(Error::new(kind, cause).with_help(text![as_date.unwrap_or_default(), help]))
    }
}

/// Says that a time has two readings, and that nothing shows which is meant.
pub fn comes_twice() -> Error {
    let cause = "this time came twice, as the clocks were put back, and nothing shows which is meant";
    Error::new(ErrorKind::Ambiguous, cause)
        .with_help("write the offset after each time in that hour, as in `02:30:00+01:00`")
}

fn clock(text: &str, written: WrittenTime, unit: &StatedUnit) -> Result<ParsedTime, Error> {
    if written.offset.is_some_and(|offset| offset != 0) {
        return Err(Error::new(ErrorKind::InvalidTime, format!("{} has a zone but no date", quote(text))));
    }
    let nanos = match unit {
        _ if !written.two_fields => written.clock,
        StatedUnit::Unit(TimeUnit::Minutes) => written.clock,
        StatedUnit::Unit(TimeUnit::Seconds) => written.clock / 60,
        _ => {
            let cause = format!("{} may be hours and minutes, or minutes and seconds", quote(text));
            let [minutes, seconds] = [TimeUnit::Minutes, TimeUnit::Seconds].map(SettingRef::time_unit);
            return Err(Error::new(ErrorKind::Ambiguous, cause).with_help(text![
                "give the unit of its last part, with ",
                minutes,
                " or ",
                seconds
            ]));
        }
    };
    Ok(ParsedTime { nanos, axis: Axis::Clock, midnight: None, day: None })
}

/// Says that `text` is not a time.
pub fn not_a_time(text: &str) -> Error {
    match text {
        "" => Error::new(ErrorKind::InvalidTime, "the row has no time"),
        _ => Error::new(ErrorKind::InvalidTime, format!("{} is not a time", quote(text))),
    }
}

/// Says that `text` is too early or too late.
pub fn out_of_range(text: impl Display) -> Error {
    let cause =
        format!("the time {} is more than 292 years from zero, or from 1970", quote(&text.to_string()));
    Error::new(ErrorKind::InvalidTime, cause)
}

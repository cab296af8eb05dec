//! From a time cell to nanoseconds on an axis.

use jiff::civil::{Date, DateTime};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};
use skewmon_runtime::Time;

use super::calendar::{DateOrder, Day, Written};
use super::numeral::{Clue, Mark, Numeral};
use super::unit::{Stated, Unit};
use super::zone::{Meaning, WRITE_THE_OFFSET, Zone};
use crate::failure::{Message, quote};

/// Numbers from 10^8 s on (1973) are taken to count from 1970.
const EARLIEST_EPOCH: i64 = 100_000_000 * Unit::SECOND.nanos;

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
    pub fn agrees_with(self, other: Self) -> bool {
        let utc = |axis| matches!(axis, Self::Epoch | Self::Zoned);
        self == other || self.is_numeric() && other.is_numeric() || utc(self) && utc(other)
    }

    /// How to put right a flag's time on this axis, which does not agree with that of the `rows`.
    pub fn help_to_match(self, rows: Self) -> &'static str {
        match (self, rows) {
            // The rows' zone may stand in their header.
            (Self::Local, Self::Zoned) => "add its zone, as in 2026-03-14T12:00:59Z, or pass --time-zone",
            _ => "write it as the logs write their times",
        }
    }

    /// What such times are called.
    pub fn name(self) -> &'static str {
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
        let (nanos, day) = (time.as_nanos(), Unit::DAY.nanos);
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

fn civil(nanos: i64) -> DateTime {
    Offset::UTC.to_datetime(Timestamp::UNIX_EPOCH + SignedDuration::from_nanos(nanos))
}

/// The time in a cell.
#[derive(Clone, Copy, Debug)]
pub struct Stamp {
    /// Nanoseconds on its axis.
    pub nanos: i64,
    /// Its axis.
    pub axis: Axis,
    /// When its day began, if it has a date.
    pub midnight: Option<i64>,
    /// The same, as a date without a zone.
    pub day: Option<i64>,
}

impl Stamp {
    /// A date without a zone, on the day that begins at `day`.
    pub fn local(nanos: i64, day: i64) -> Self {
        Self { nanos, axis: Axis::Local, midnight: Some(day), day: Some(day) }
    }
}

/// Reads the times of one file.
#[derive(Clone, Debug)]
pub struct TimeReader {
    zone: Option<TimeZone>,
    order_flag: Option<DateOrder>,
    order_shown: Option<DateOrder>,
    /// Whether a date was refused that the rest of the file might settle.
    pub unsettled: bool,
}

/// Whether `text` has the form of a time.
pub fn is_time(text: &str) -> bool {
    let text = without_brackets(text);
    number_with_unit(text).is_some()
        || Written::parse(text).is_some()
        || Written::with_zone_name(text).is_some()
}

/// `[0.500]` as `0.500`. The brackets stay on `[1]` and `[1, 500]`, which are an index and a list.
pub fn without_brackets(text: &str) -> &str {
    let inner = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).map(str::trim);
    inner
        .filter(|inner| inner.contains(':') || inner.contains('.') && !inner.contains([',', ' ']))
        .unwrap_or(text)
}

/// `1.5`, `500ms` or `2 s`.
fn number_with_unit(text: &str) -> Option<(Numeral<'_>, Option<Unit>)> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let numeral = Numeral::parse(number.trim_end())?;
    let unit = if number.len() == text.len() { None } else { Some(Unit::named(&text[number.len()..])?) };
    Some((numeral, unit))
}

impl TimeReader {
    /// With the values of `--time-zone` and `--date-order`.
    pub fn new(zone: Option<TimeZone>, order_flag: Option<DateOrder>) -> Self {
        Self { zone, order_flag, order_shown: None, unsettled: false }
    }

    /// Reads the value of a flag, in which a bare number is seconds.
    pub fn read_flag(&mut self, flag: &str, text: &str) -> Result<Stamp, Message> {
        let mark = |clue| match clue {
            Clue::None | Clue::Shows(Mark::Point) | Clue::Ambiguous(Mark::Point) => Ok(Mark::Point),
            _ => Err(Message::new(format!("{} needs a decimal point", quote(text)))),
        };
        let stamp = self.read(text.trim(), &Stated::Nothing, None, mark);
        stamp
            .map_err(|error| error.help("write it as 12.5, 500ms, 12:00:59 or 2026-03-14T12:00:59Z").at(flag))
    }

    /// Reads a cell. `previous` is the agent's latest time, and `mark` settles the decimal mark.
    pub fn read(
        &mut self,
        text: &str,
        unit: &Stated,
        previous: Option<i64>,
        mark: impl FnOnce(Clue) -> Result<Mark, Message>,
    ) -> Result<Stamp, Message> {
        let stamp = self.face_value(text, unit, mark)?;
        self.place(stamp, None, previous, text)
    }

    /// Reads a cell, with no zone but its own.
    pub fn face_value(
        &mut self,
        text: &str,
        unit: &Stated,
        mark: impl FnOnce(Clue) -> Result<Mark, Message>,
    ) -> Result<Stamp, Message> {
        let is_date = self.order_flag == Some(DateOrder::Ymd);
        let run_together = is_date.then(|| Written::run_together(text)).flatten();
        if let (None, Some((numeral, own_unit))) = (run_together, number_with_unit(text)) {
            return number(
                text,
                numeral,
                mark(numeral.clue)?,
                own_unit.map(Stated::Unit).as_ref().unwrap_or(unit),
            );
        }
        let written = match run_together.or_else(|| Written::parse(text)) {
            Some(written) => written,
            None => self.in_named_zone(text)?,
        };
        let Some(day) = written.day else { return clock(text, written, unit) };
        let midnight = self.date(text, day)?.to_datetime(jiff::civil::Time::midnight());
        let wall = midnight.duration_since(Date::constant(1970, 1, 1).into()).as_nanos();
        let at = |clock: i64, offset: i64| {
            i64::try_from(wall + i128::from(clock - offset * Unit::SECOND.nanos))
                .map_err(|_| out_of_range(text))
        };
        let axis = if written.offset.is_some() { Axis::Zoned } else { Axis::Local };
        let offset = written.offset.unwrap_or(0);
        Ok(Stamp {
            nanos: at(written.clock, offset)?,
            axis,
            midnight: at(0, offset).ok(),
            day: at(0, 0).ok(),
        })
    }

    /// Whether a header's zone says which offset its times have, perhaps along with the flag.
    pub fn resolves(&self, zone: &Zone) -> bool {
        matches!((&zone.meaning, &self.zone), (Meaning::Known(_), _) | (Meaning::Short, Some(_)))
    }

    /// Puts a date without a zone into that of its `header`, or else into that of the flag.
    pub fn place(
        &self,
        stamp: Stamp,
        header: Option<&Zone>,
        previous: Option<i64>,
        text: &str,
    ) -> Result<Stamp, Message> {
        let (zone, source) = match (header, &self.zone) {
            _ if stamp.axis != Axis::Local => return Ok(stamp),
            (Some(Zone { name, meaning: Meaning::Known(zone) }), _) => (zone, name.as_str()),
            (_, Some(zone)) => (zone, "--time-zone"),
            (_, None) => return Ok(stamp),
        };
        let less =
            |nanos: i64, offset: Offset| nanos.checked_sub(i64::from(offset.seconds()) * Unit::SECOND.nanos);
        let wall = civil(stamp.nanos);
        let offset = match (header, zone.to_ambiguous_timestamp(wall).offset()) {
            (Some(Zone { name, meaning: Meaning::Short }), _) => {
                self.offset_called(name, wall).ok_or_else(|| {
                    let cause = format!(
                        "the header says `{name}`, which --time-zone does not have at {}",
                        quote(text)
                    );
                    Message::new(cause).help(WRITE_THE_OFFSET)
                })?
            }
            (_, AmbiguousOffset::Unambiguous { offset }) => offset,
            // The hour that comes twice is in its second round once time would go back.
            (_, AmbiguousOffset::Fold { before, after }) => {
                if less(stamp.nanos, before) < previous {
                    after
                } else {
                    before
                }
            }
            (_, AmbiguousOffset::Gap { .. }) => {
                return Err(Message::new(format!("the clocks of {source} skip {}", quote(text))));
            }
        };
        let nanos = less(stamp.nanos, offset).ok_or_else(|| out_of_range(text))?;
        Ok(Stamp { nanos, axis: Axis::Zoned, midnight: stamp.day.and_then(|day| less(day, offset)), ..stamp })
    }

    /// The offset that the flag's zone has at `wall`, if it then goes by this short `name`.
    fn offset_called(&self, name: &str, wall: DateTime) -> Option<Offset> {
        let zone = self.zone.as_ref()?;
        let readings = zone.to_ambiguous_timestamp(wall);
        let mut infos =
            [readings.earlier(), readings.later()].into_iter().flatten().map(|at| zone.to_offset_info(at));
        infos.find(|info| info.abbreviation() == name).map(|info| info.offset())
    }

    /// Reads a date that ends in a name such as `CST`. Several zones have that name, so it takes the flag.
    fn in_named_zone(&mut self, text: &str) -> Result<Written, Message> {
        let (written, name) = Written::with_zone_name(text).ok_or_else(|| not_a_time(text))?;
        let date = self.date(text, written.day.ok_or_else(|| not_a_time(text))?)?;
        let civil = date.at(0, 0, 0, 0).saturating_add(SignedDuration::from_nanos(written.clock));
        let offset = self.offset_called(&name, civil).map(|offset| offset.seconds().into());
        let unclear = || {
            Message::new(format!("the zone of {} is not clear from `{name}`", quote(text)))
                .help("name the place that has it, as in --time-zone Europe/Berlin")
        };
        Ok(Written { offset: Some(offset.ok_or_else(unclear)?), ..written })
    }

    fn date(&mut self, text: &str, day: Day) -> Result<Date, Message> {
        let no_such_date = || Message::new(format!("{} is not a date", quote(text)));
        if let [order] = day.orders {
            return day.read(*order).ok_or_else(no_such_date);
        }
        if let Some(order) = self.order_flag.or(self.order_shown).filter(|order| day.orders.contains(order)) {
            let order_name = format!("{order:?}").to_lowercase();
            let wrong_order =
                || Message::new(format!("{} is not a date in the order {order_name}", quote(text)));
            return day.read(order).ok_or_else(wrong_order);
        }
        let readings: Vec<_> =
            day.orders.iter().filter_map(|&order| Some((order, day.read(order)?))).collect();
        let &(order, date) = readings.first().ok_or_else(no_such_date)?;
        if let Some((_, other)) = readings.iter().find(|(_, other)| *other != date) {
            self.unsettled = true;
            return Err(Message::new(format!("{} may be on {date} or on {other}", quote(text)))
                .help("say which comes first, with --date-order dmy, mdy or ymd"));
        }
        if readings.len() == 1 {
            self.order_shown = Some(order);
        }
        Ok(date)
    }
}

fn number(text: &str, numeral: Numeral, mark: Mark, stated: &Stated) -> Result<Stamp, Message> {
    let unit = match stated {
        Stated::Unit(unit) => *unit,
        Stated::Nothing => Unit::SECOND,
        Stated::Unclear(label) => {
            return Err(Message::new(format!("the unit of the times is not clear from {}", quote(label)))
                .help("give it with --time-unit: ns, us, ms, s, min, h or d"));
        }
    };
    match numeral.nanos(mark, unit.nanos) {
        Some(nanos) => Ok(Stamp {
            nanos,
            axis: if nanos < EARLIEST_EPOCH { Axis::Offset } else { Axis::Epoch },
            midnight: None,
            day: None,
        }),
        None if *stated == Stated::Nothing => {
            let fits =
                |name: &&str| Unit::named(name).is_some_and(|unit| numeral.nanos(mark, unit.nanos).is_some());
            let unit = ["ms", "us", "ns"].into_iter().find(fits).ok_or_else(|| out_of_range(text))?;
            let date = Written::run_together(text).map_or("", |_| "if it is a date, pass --date-order ymd; ");
            Err(Message::new(format!("{} is too large to be seconds", quote(text)))
                .help(format!("{date}if the times are in {unit}, pass --time-unit {unit}")))
        }
        None => Err(out_of_range(text)),
    }
}

fn clock(text: &str, written: Written, unit: &Stated) -> Result<Stamp, Message> {
    if written.offset.is_some_and(|offset| offset != 0) {
        return Err(Message::new(format!("{} has a zone but no date", quote(text))));
    }
    let nanos = match unit {
        _ if !written.two_fields => written.clock,
        Stated::Unit(Unit::MINUTE) => written.clock,
        Stated::Unit(Unit::SECOND) => written.clock / 60,
        _ => {
            return Err(Message::new(format!(
                "{} may be hours and minutes, or minutes and seconds",
                quote(text)
            ))
            .help("give the unit of its last part, with --time-unit min or --time-unit s"));
        }
    };
    Ok(Stamp { nanos, axis: Axis::Clock, midnight: None, day: None })
}

/// Says that `text` is not a time.
pub fn not_a_time(text: &str) -> Message {
    match text {
        "" => Message::new("the row has no time"),
        _ => Message::new(format!("{} is not a time", quote(text))),
    }
}

/// Says that `text` is too early or too late.
pub fn out_of_range(text: &str) -> Message {
    Message::new(format!("the time {} is more than 292 years from zero, or from 1970", quote(text)))
}

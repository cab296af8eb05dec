//! A row's time, from its time cell and what the header, the options and other columns add to it.

use std::borrow::Cow;

use skewmon_compiler::spec::AgentId;
use skewmon_runtime::Time;

use super::inferred::InferredFormat;
use super::record::{Cell, Record};
use super::repeated_hour::{Arrival, RepeatedHour};
use super::resemblance::{HhmmssDetector, SerialDateDetector, SmallUnitDetector};
use super::timeline::Timeline;
use super::warnings::{Anomaly, WarningTopic, Warnings};
use crate::cell::axis::Axis;
use crate::cell::calendar::{self, WrittenTime};
use crate::cell::decimal::NumberField;
use crate::cell::hhmmss;
use crate::cell::numeral::Numeral;
use crate::cell::time::{ParsedTime, is_time, not_a_time, without_brackets};
use crate::cell::unit::StatedUnit;
use crate::cell::zone::{self, Zone, ZoneKind};
use crate::layout::Layout;
use crate::layout::names::may_hold_time;
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind, Position, Setting, SettingRef, Warning, WarningKind, text};
use crate::notation::{DecimalSeparator, TimeUnit};
use crate::options::context::Context;

/// What is known of one agent's times in one source.
#[derive(Clone, Copy, Debug, Default)]
pub struct AgentClock {
    /// Its times so far.
    pub timeline: Timeline,
    /// Present if its first time was read as seconds, but may be a clock time.
    hhmmss: Option<HhmmssDetector>,
    /// Present while its times, which were read as seconds, may yet turn out to be in a smaller unit.
    small_unit: Option<SmallUnitDetector>,
    /// Present while they may yet turn out to count days.
    serial_dates: Option<SerialDateDetector>,
    repeated_hour: RepeatedHour,
}

impl AgentClock {
    /// Looks at the agent's next `times`, in order, and warns as soon as they are unlikely as seconds.
    pub fn see(&mut self, times: &[Time], agent: &str, warnings: &mut Warnings) {
        let shift = self.timeline.shift;
        let written = || times.iter().map(|time| time.as_nanos().saturating_sub(shift));
        self.hhmmss.iter_mut().for_each(|detector| detector.see(written()));
        if self.serial_dates.as_mut().is_some_and(|detector| detector.see(written())) {
            self.warn_of_serial_dates(agent, warnings);
        }
        if self.small_unit.as_mut().is_some_and(|detector| detector.see(written())) {
            self.warn_of_small_unit(agent, warnings);
        }
    }

    /// Warns of what all the agent's times together leave in doubt.
    pub fn finish(&mut self, agent: &str, warnings: &mut Warnings) {
        self.warn_of_serial_dates(agent, warnings);
        let of_clock = self.hhmmss.and_then(|detector| detector.warning(agent));
        if of_clock.is_none() {
            self.warn_of_small_unit(agent, warnings);
        }
        of_clock.into_iter().chain(self.repeated_hour.warning()).for_each(|warning| warnings.warn(warning));
    }

    fn warn_of_serial_dates(&mut self, agent: &str, warnings: &mut Warnings) {
        if let Some(warning) = self.serial_dates.take().and_then(|detector| detector.warning(agent)) {
            warnings.warn_of_source(WarningTopic::SerialDates, warning);
        }
    }

    fn warn_of_small_unit(&mut self, agent: &str, warnings: &mut Warnings) {
        if let Some(warning) = self.small_unit.take().and_then(|detector| detector.warning(agent)) {
            warnings.warn_of_source(WarningTopic::SmallUnit, warning);
        }
    }
}

/// The zone that the headers name, of those times in a source that were taken at face value all the same.
#[derive(Clone, Debug, Default)]
pub struct FaceValueZone {
    has_times: bool,
    /// The zone, if a header has named one.
    pub named: Option<Zone>,
}

/// One record whose time is to be read, and the state of its source.
pub struct RowTiming<'a, R> {
    pub context: &'a Context,
    pub origin: Option<ParsedTime>,
    pub layout: &'a Layout,
    pub record: &'a R,
    pub position: Position,
    pub inferred: &'a mut InferredFormat,
    pub warnings: &'a mut Warnings,
    pub face_value_zone: &'a mut FaceValueZone,
}

impl<R: Record> RowTiming<'_, R> {
    /// The agent's timeline with this row's time added.
    pub fn read(&mut self, agent: AgentId, clock: &mut AgentClock) -> Result<Timeline, Error> {
        self.warn_of_unit(agent);
        let (unit, cell) = (self.layout.time_unit(self.context, agent), self.record.cell(self.layout.time));
        if let Cell::Time(nanos, axis) = cell {
            return self.advance(agent, clock, ParsedTime::on(axis, nanos), &cell);
        }
        // Binary formats count whole units, which need not be written out and parsed.
        if let (Cell::Integer(count), &StatedUnit::Unit(unit)) = (&cell, &unit)
            && let Some(nanos) = count.checked_mul(unit.nanos()).filter(|_| unit != TimeUnit::Hhmmss)
        {
            return self.advance(agent, clock, ParsedTime::number(nanos), &cell);
        }
        let is_typed = !matches!(cell, Cell::Text(_));
        let cell = cell.into_text();
        let date = self.layout.date.map(|date| self.record.cell(date).into_text());
        let text = spelt_out(without_brackets(&cell), date, &unit)?;
        let is_first = clock.timeline.latest().is_none();
        if is_first && unit == StatedUnit::Nothing {
            clock.hhmmss = HhmmssDetector::for_first_time(&text, self.layout.date.is_some())?;
            clock.small_unit = Numeral::parse(&text).map(|_| SmallUnitDetector::default());
            clock.serial_dates = clock.small_unit.map(|_| SerialDateDetector::default());
        }
        let InferredFormat { decimals, times } = self.inferred;
        let written = times.face_value(&text, &unit, |clue| {
            if is_typed {
                Ok(DecimalSeparator::Point)
            } else {
                decimals.settle(NumberField::TIME, clue, &text)
            }
        })?;
        if is_first && !is_typed && written.axis == Axis::Offset {
            self.warn_of_other_time();
        }
        self.advance(agent, clock, written, &Cell::Text(text))
    }

    /// Puts the time that `cell` holds into its zone, and adds it to the timeline.
    fn advance(
        &mut self,
        agent: AgentId,
        clock: &mut AgentClock,
        written: ParsedTime,
        cell: &Cell,
    ) -> Result<Timeline, Error> {
        let (times, origin, timeline) = (&mut self.inferred.times, self.origin, clock.timeline);
        let (zone, previous) = (self.layout.zone.as_ref(), timeline.latest().map(Time::as_nanos));
        let is_resolved = zone.is_some_and(|zone| times.resolves(zone));
        let day = origin.and_then(|origin| origin.day).filter(|_| is_resolved && written.axis == Axis::Clock);
        let row =
            Arrival { agent, position: self.position, previous, is_unsorted: self.context.options.sort };
        let mut in_zone = |wall| clock.repeated_hour.choose(times.in_zone(wall, zone, cell)?, &row, times);
        let next = match day {
            // The origin gives only the day, since the header has a zone of its own.
            Some(day) => {
                let next = timeline.then(written, Some(ParsedTime::local(day, day)), cell)?;
                let wall = ParsedTime::local(next.latest().map_or(day, Time::as_nanos), day);
                next.moved_to(in_zone(wall)?)
            }
            None => timeline.then(in_zone(written)?, origin, cell)?,
        };
        let is_in_zone = match written.axis {
            Axis::Zoned => true,
            Axis::Local => next.axis() == Axis::Zoned,
            _ => day.is_some(),
        };
        if !is_in_zone {
            self.keep_to_one_zone(zone, written.axis)?;
        }
        match written.axis {
            Axis::Offset => self.warn_of_date(),
            Axis::Local | Axis::Clock if !is_resolved => self.warn_of_zone(is_in_zone),
            _ => {}
        }
        if next.days > timeline.days {
            self.warnings.count(Anomaly::Midnight, self.position);
        }
        Ok(next)
    }

    /// Times that are taken at face value can be compared only if their headers name one zone.
    fn keep_to_one_zone(&mut self, zone: Option<&Zone>, axis: Axis) -> Result<(), Error> {
        // Numbers are in UTC or in no zone, unless the header clearly says otherwise.
        let is_clear = |zone: &&Zone| matches!(zone.kind, ZoneKind::Known(_) | ZoneKind::Short);
        let zone = zone.filter(|zone| !axis.is_numeric() || is_clear(zone));
        let FaceValueZone { has_times, named } = self.face_value_zone;
        if std::mem::replace(has_times, true)
            && let Some(warning) =
                zone::compare([("this row", zone), ("an earlier row", named.as_ref())], axis)?
        {
            self.warnings.warn_once(WarningTopic::MixedZones, self.position, || warning);
        }
        if named.is_none() {
            *named = zone.cloned();
        }
        Ok(())
    }

    /// Warns if the header and the options give different units.
    fn warn_of_unit(&mut self, agent: AgentId) {
        if let (StatedUnit::Unit(stated), Some(given)) = (&self.layout.unit, self.context.units[agent.0])
            && *stated != given
        {
            self.warnings.warn_once(WarningTopic::Unit, self.position, || {
                let cause = text![
                    "the header gives the times in ",
                    stated.name(),
                    ", which overrides ",
                    Setting::TimeUnit
                ];
                Warning::new(WarningKind::DoubtfulUnit, cause)
            });
        }
    }

    /// Warns of what may give the zone of a time, but went unread. The options may have given it one.
    fn warn_of_zone(&mut self, by_option: bool) {
        let Self { layout, position, .. } = *self;
        if let Some(Zone { name, kind: ZoneKind::Vague }) = layout.zone.as_ref().filter(|_| by_option) {
            self.warnings.warn_once(WarningTopic::ZoneLabel, position, || {
                let cause =
                    text![quote(name), " in the header is no known zone, so ", Setting::TimeZone, " applies"];
                Warning::new(WarningKind::DoubtfulZone, cause).with_help(zone::WRITE_THE_OFFSET)
            });
        }
        if let Some((title, name)) = layout.mentioned_zone.as_ref().filter(|_| !by_option) {
            self.warnings.warn_once(WarningTopic::ZoneInTitle, *title, || {
                let cause =
                    format!("this line mentions {}, but the times were taken at face value", quote(name));
                Warning::new(WarningKind::DoubtfulZone, cause).with_help(zone::WRITE_THE_OFFSET)
            });
        }
        let Some(column) =
            layout.zone_column.filter(|_| !self.warnings.has_warned(&WarningTopic::ZoneColumn))
        else {
            return;
        };
        let (name, text) = (layout.name(column), self.record.cell(column).into_text());
        let named = Zone::named(&text).map(|zone| zone.kind);
        let is_given = matches!((&named, self.inferred.times.given_zone()),
            (Some(ZoneKind::Known(zone)), Some(given)) if by_option && zone == given);
        // A `zone` may as well be a part of a building.
        if !is_given && !text.is_empty() && (named.is_some() || !name.eq_ignore_ascii_case("zone")) {
            self.warnings.warn_once(WarningTopic::ZoneColumn, position, || {
                let cause = format!("the zone {} in column {} went unread", quote(&text), quote(name));
                Warning::new(WarningKind::DoubtfulZone, cause).with_help(
                    "if the times are in it, write it after each date or in the time column's header",
                )
            });
        }
    }

    /// Warns of a column that tells the time of day beside offsets, which may each count from their own moment.
    fn warn_of_other_time(&mut self) {
        let layout = self.layout;
        if layout.time_is_chosen || self.origin.is_some() {
            return;
        }
        let others = layout.columns().filter(|&(column, name)| column != layout.time && may_hold_time(name));
        let mut others = others.filter(|&(column, _)| {
            Some(column) != layout.date && layout.signal_columns().all(|read| read != column)
        });
        let Some((_, other)) =
            others.find(|&(column, _)| tells_time_of_day(&self.record.cell(column).into_text()))
        else {
            return;
        };
        self.warnings.warn_once(WarningTopic::OtherTime, self.position, || {
            let (time, other) = (quote(layout.name(layout.time)), quote(other));
            let cause = format!("the times are from {time}, which may start anew in each log, and {other} went unread");
            Warning::new(WarningKind::UnreadInput, cause).with_help(text![
                "choose with ",
                Setting::TimeColumn,
                format!(": {time} only if all logs count it from one moment, and {other} only if it is as fine as the skew"),
            ])
        });
    }

    /// Warns of a date beside an offset, which may then count from that date's midnight.
    fn warn_of_date(&mut self) {
        let layout = self.layout;
        let is_unread = |&date: &_| !layout.time_is_chosen && !self.record.cell(date).into_text().is_empty();
        let Some(date) = layout.date.filter(is_unread) else { return };
        self.warnings.warn_once(WarningTopic::Date, self.position, || {
            let (date, time) = (quote(layout.name(date)), quote(layout.name(layout.time)));
            let cause = format!("the column {date} went unread, since the times are numbers");
            Warning::new(WarningKind::UnreadInput, cause).with_help(text![
                "if they are clock times without colons, pass ",
                SettingRef::time_unit(TimeUnit::Hhmmss),
                format!("; if no date is needed, name {time} with "),
                Setting::TimeColumn,
            ])
        });
    }
}

/// Whether `text` is a clock time, with or without a date, or a number as large as an epoch time.
pub fn tells_time_of_day(text: &str) -> bool {
    let is_epoch = Numeral::parse(text).is_some_and(|number| number.real(DecimalSeparator::Point) >= 1e9);
    is_epoch || text.contains(':') && is_time(text)
}

/// The time with the colons that its unit implies, and after its date if it is a clock time.
fn spelt_out<'a>(time: &'a str, date: Option<Cow<str>>, unit: &StatedUnit) -> Result<Cow<'a, str>, Error> {
    if time.is_empty() {
        return Err(not_a_time(""));
    }
    let time: Cow<str> = if *unit == StatedUnit::Unit(TimeUnit::Hhmmss) && WrittenTime::parse(time).is_none()
    {
        let cause = || format!("{} is not a clock time of the form hhmmss", quote(time));
        hhmmss::with_colons(time).ok_or_else(|| Error::new(ErrorKind::InvalidTime, cause()))?.into()
    } else {
        time.into()
    };
    Ok(match date.filter(|_| WrittenTime::parse(&time).is_some_and(|time| time.day.is_none())) {
        Some(date) => format!("{} {time}", calendar::with_dashes(&date)).into(),
        None => time,
    })
}

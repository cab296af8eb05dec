//! A row's time, from its time cell and what the header, the flags and other columns add to it.

use std::borrow::Cow;

use skewmon_compiler::spec::AgentId;
use skewmon_runtime::Time;

use super::layout::Layout;
use super::rows::{Habits, RowReader, TIME_MARK};
use super::split::Cells;
use super::timeline::Timeline;
use crate::failure::{Message, quote};
use crate::logs::cell::calendar::{self, Written};
use crate::logs::cell::hhmmss::{self, Resemblance};
use crate::logs::cell::time::{Axis, Stamp, not_a_time, without_brackets};
use crate::logs::cell::unit::{Stated, Unit};
use crate::logs::cell::zone::{self, Meaning, Zone};
use crate::logs::notes::{Doubt, Oddity};

impl RowReader<'_> {
    /// The agent's timeline with this row's time added.
    pub(super) fn time(
        &mut self,
        layout: &Layout,
        cells: Cells,
        agent: AgentId,
        line: u64,
    ) -> Result<Timeline, Message> {
        if let (Stated::Unit(stated), Some(flag)) = (&layout.unit, self.settings.units[agent.0])
            && *stated != flag
        {
            self.warn_once(Doubt::Unit, line, || {
                Message::new(format!(
                    "the header gives the times in {}, which overrides --time-unit",
                    stated.name
                ))
            });
        }
        let (unit, timeline) = (self.unit(layout, agent), self.tracks[agent.0].timeline);
        let cell = cells.text(layout.time);
        let text = spelt_out(without_brackets(&cell), layout.date.map(|date| cells.text(date)), &unit)?;
        if timeline.latest().is_none() && unit == Stated::Nothing {
            self.tracks[agent.0].resemblance = suspect_clock(&text, layout.date.is_some())?;
        }
        let Habits { marks, times } = &mut self.habits;
        let written = times.face_value(&text, &unit, |clue| marks.settle(TIME_MARK, clue, &text))?;
        let (zone, previous) = (layout.zone.as_ref(), timeline.latest().map(Time::as_nanos));
        let origin = self.settings.origin;
        let is_resolved = zone.is_some_and(|zone| times.resolves(zone));
        let day = origin.and_then(|origin| origin.day).filter(|_| is_resolved && written.axis == Axis::Clock);
        let next = match day {
            // The origin gives only the day, since the header has a zone of its own.
            Some(day) => {
                let next = timeline.then(written, Some(Stamp::local(day, day)), &text)?;
                let wall = Stamp::local(next.latest().map_or(day, Time::as_nanos), day);
                next.moved_to(times.place(wall, zone, previous, &text)?)
            }
            None => timeline.then(times.place(written, zone, previous, &text)?, origin, &text)?,
        };
        let is_placed = match written.axis {
            Axis::Zoned => true,
            Axis::Local => next.axis == Some(Axis::Zoned),
            _ => day.is_some(),
        };
        if !is_placed {
            self.keep_to_one_zone(zone, written.axis, line)?;
        }
        match written.axis {
            Axis::Offset => self.doubt_date(layout, cells, line),
            Axis::Local | Axis::Clock if !is_resolved => self.doubt_zone(layout, cells, is_placed, line),
            _ => {}
        }
        if next.days > timeline.days {
            self.notes.count(Oddity::Midnight, line);
        }
        Ok(next)
    }

    /// Times that are taken at face value can be compared only if their headers name one zone.
    fn keep_to_one_zone(&mut self, zone: Option<&Zone>, axis: Axis, line: u64) -> Result<(), Message> {
        // Numbers are in UTC or in no zone, unless the header clearly says otherwise.
        let is_clear = |zone: &&Zone| matches!(zone.meaning, Meaning::Known(_) | Meaning::Short);
        let zone = zone.filter(|zone| !axis.is_numeric() || is_clear(zone));
        let Some(earlier) = &self.face_zone else {
            self.face_zone = Some(zone.cloned());
            return Ok(());
        };
        let warning = zone::compare([("this row", zone), ("an earlier row", earlier.as_ref())], axis)?;
        if earlier.is_none() {
            self.face_zone = Some(zone.cloned());
        }
        if let Some(warning) = warning {
            self.warn_once(Doubt::MixedZones, line, || warning);
        }
        Ok(())
    }

    /// Warns of what may give the zone of a time, but went unread.
    fn doubt_zone(&mut self, layout: &Layout, cells: Cells, by_flag: bool, line: u64) {
        if let Some(Zone { name, meaning: Meaning::Vague }) = layout.zone.as_ref().filter(|_| by_flag) {
            self.warn_once(Doubt::ZoneLabel, line, || {
                Message::new(format!(
                    "{} in the header is no known zone, so --time-zone applies",
                    quote(name)
                ))
                .help(zone::WRITE_THE_OFFSET)
            });
        }
        if let Some((line, name)) = layout.mentioned_zone.as_ref().filter(|_| !by_flag) {
            self.warn_once(Doubt::ZoneInTitle, *line, || {
                Message::new(format!(
                    "this line mentions {}, but the times were taken at face value",
                    quote(name)
                ))
                .help(zone::WRITE_THE_OFFSET)
            });
        }
        let Some(column) = layout.zone_column.filter(|_| !self.doubts.contains(&Doubt::ZoneColumn)) else {
            return;
        };
        let (name, text) = (&layout.names[column], cells.text(column));
        let named = Zone::named(&text).map(|zone| zone.meaning);
        let is_flag = matches!((&named, &self.settings.flags.time_zone),
            (Some(Meaning::Known(zone)), Some(flag)) if by_flag && zone == flag);
        // A `zone` may as well be a part of a building.
        if !is_flag && !text.is_empty() && (named.is_some() || !name.eq_ignore_ascii_case("zone")) {
            self.warn_once(Doubt::ZoneColumn, line, || {
                Message::new(format!("the zone {} in column {} went unread", quote(&text), quote(name)))
                    .help("if the times are in it, write it after each date or in the time column's header")
            });
        }
    }

    /// Warns of a date beside an offset, which may then count from that date's midnight.
    fn doubt_date(&mut self, layout: &Layout, cells: Cells, line: u64) {
        let Some(date) = layout.date.filter(|&date| !layout.time_by_flag && !cells.text(date).is_empty())
        else {
            return;
        };
        self.warn_once(Doubt::Date, line, || {
            let (date, time) = (quote(&layout.names[date]), quote(&layout.names[layout.time]));
            Message::new(format!("the column {date} went unread, since the times are numbers")).help(format!(
                "if they are clock times without colons, pass --time-unit hhmmss; \
                 if no date is needed, name {time} with --time-column"
            ))
        });
    }
}

/// The time with the colons that its unit implies, and after its date if it is a clock time.
fn spelt_out<'a>(time: &'a str, date: Option<Cow<str>>, unit: &Stated) -> Result<Cow<'a, str>, Message> {
    if time.is_empty() {
        return Err(not_a_time(""));
    }
    let time: Cow<str> = if *unit == Stated::Unit(Unit::HHMMSS) && Written::parse(time).is_none() {
        let unfit = || Message::new(format!("{} is not a clock time of the form hhmmss", quote(time)));
        hhmmss::with_colons(time).ok_or_else(unfit)?.into()
    } else {
        time.into()
    };
    Ok(match date.filter(|_| Written::parse(&time).is_some_and(|time| time.day.is_none())) {
        Some(date) => format!("{} {time}", calendar::with_dashes(&date)).into(),
        None => time,
    })
}

/// Looks at an agent's first time, which has no unit. If it may be a clock time, it is refused or followed up.
fn suspect_clock(text: &str, has_date: bool) -> Result<Option<Resemblance>, Message> {
    let digits = hhmmss::whole_digits(text);
    let Some(clock) = hhmmss::with_colons(text).filter(|_| digits >= 5) else { return Ok(None) };
    // In the first minute both readings agree, and padded offsets begin there.
    if digits == 6 && (has_date || text.starts_with('0') && !text.starts_with("0000")) {
        let cause = format!("{} may be the clock time {clock}, or a number of seconds", quote(text));
        return Err(Message::new(cause).help(hhmmss::WHICH_UNIT));
    }
    Ok(Some(Resemblance::default()))
}

//! How logs are to be read.

pub mod agent_ids;
pub mod agent_names;
pub mod context;

use std::str::FromStr;

use jiff::tz::TimeZone;

use crate::cell::time::{ParsedTime, TimeParser};
use crate::cell::zone;
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind, Setting, SettingRef};
use crate::notation::{DateOrder, DecimalSeparator, Stamp, TimeUnit};

/// What settles a log that can be read in more than one way, and which stretch of it is the trace.
///
/// Names and times are checked when the logs are read. An agent may be named as a file would name
/// it, and the name of an array stands for all its agents. A time is written as in a log, with
/// seconds for a bare number: `12.5`, `500ms`, `12:00:59` or `2026-03-14T12:00:59Z`. In place of
/// a header, `#3` is the third column.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(crate) time_columns: Vec<String>,
    pub(crate) time_unit: Option<TimeUnit>,
    pub(crate) agent_time_units: Vec<(String, TimeUnit)>,
    columns: Vec<SignalColumn>,
    pub(crate) decimal: Option<DecimalSeparator>,
    pub(crate) date_order: Option<DateOrder>,
    time_zone: Option<String>,
    time_origin: Option<String>,
    pub(crate) agent_time_origins: Vec<(String, String)>,
    offsets: Vec<(String, String)>,
    pub(crate) agent_column: Option<String>,
    agent_ids: Vec<(String, String)>,
    pub(crate) signal_column: Option<String>,
    pub(crate) value_column: Option<String>,
    pub(crate) stamp: Option<Stamp>,
    pub(crate) sort: bool,
    /// Lets tests hold the fast path to the general decoder.
    #[cfg(test)]
    pub(crate) shuns_fast_path: bool,
    start: Option<String>,
    end: Option<String>,
}

#[derive(Clone, Debug)]
struct SignalColumn {
    agent: String,
    signal: String,
    header: String,
}

impl ReadOptions {
    /// Options with nothing set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the time column of the logs that have it. May be repeated.
    #[must_use]
    pub fn time_column(mut self, header: impl Into<String>) -> Self {
        self.time_columns.push(header.into());
        self
    }

    /// The unit of times whose header names none. For a clock time such as `01:30`, that of its last part.
    #[must_use]
    pub fn time_unit(self, unit: TimeUnit) -> Self {
        Self { time_unit: Some(unit), ..self }
    }

    /// The same as [`Self::time_unit`] for one agent, for which it wins.
    #[must_use]
    pub fn agent_time_unit(mut self, agent: impl Into<String>, unit: TimeUnit) -> Self {
        self.agent_time_units.push((agent.into(), unit));
        self
    }

    /// Names the column of a signal, in place of its `#[column]`. In `header`, `{agent}` is the agent's id.
    #[must_use]
    pub fn column(
        mut self,
        agent: impl Into<String>,
        signal: impl Into<String>,
        header: impl Into<String>,
    ) -> Self {
        self.columns.push(SignalColumn { agent: agent.into(), signal: signal.into(), header: header.into() });
        self
    }

    /// Names the column that says whose each row is, in place of `agent`.
    #[must_use]
    pub fn agent_column(self, header: impl Into<String>) -> Self {
        Self { agent_column: Some(header.into()), ..self }
    }

    /// The id by which the logs know one agent, in place of its name.
    #[must_use]
    pub fn agent(mut self, agent: impl Into<String>, id: impl Into<String>) -> Self {
        self.agent_ids.push((agent.into(), id.into()));
        self
    }

    /// For tables with a row for each signal: the column that names it. It needs [`Self::value_column`].
    #[must_use]
    pub fn signal_column(self, header: impl Into<String>) -> Self {
        Self { signal_column: Some(header.into()), ..self }
    }

    /// The column with the value of the signal that [`Self::signal_column`] names.
    #[must_use]
    pub fn value_column(self, header: impl Into<String>) -> Self {
        Self { value_column: Some(header.into()), ..self }
    }

    /// Settles numbers such as `1,234`, where their column leaves them open.
    #[must_use]
    pub fn decimal(self, separator: DecimalSeparator) -> Self {
        Self { decimal: Some(separator), ..self }
    }

    /// Settles dates such as `03/04/2026`. With [`DateOrder::Ymd`], `20260314120059` is a date.
    #[must_use]
    pub fn date_order(self, order: DateOrder) -> Self {
        Self { date_order: Some(order), ..self }
    }

    /// The zone of dates that have none in the cell or the header: `UTC`, `+02:00` or `Europe/Berlin`.
    #[must_use]
    pub fn time_zone(self, zone: impl Into<String>) -> Self {
        Self { time_zone: Some(zone.into()), ..self }
    }

    /// The date or clock time from which offsets count. Its date is also the day of clock times.
    #[must_use]
    pub fn time_origin(self, time: impl Into<String>) -> Self {
        Self { time_origin: Some(time.into()), ..self }
    }

    /// The same as [`Self::time_origin`] for one agent, for which it wins.
    #[must_use]
    pub fn agent_time_origin(mut self, agent: impl Into<String>, time: impl Into<String>) -> Self {
        self.agent_time_origins.push((agent.into(), time.into()));
        self
    }

    /// Adds a duration, such as `250ms` or `-3s`, to all of an agent's times.
    #[must_use]
    pub fn offset(mut self, agent: impl Into<String>, duration: impl Into<String>) -> Self {
        self.offsets.push((agent.into(), duration.into()));
        self
    }

    /// Which time of an MCAP message counts, in place of its `header.stamp` or else its publish time.
    #[must_use]
    pub fn stamp(self, stamp: Stamp) -> Self {
        Self { stamp: Some(stamp), ..self }
    }

    /// Whether each agent's rows are put in order of time before empty cells are filled. A stream's never are.
    #[must_use]
    pub fn sort(self, sort: bool) -> Self {
        Self { sort, ..self }
    }

    /// Where the trace starts, in place of the latest first row.
    #[must_use]
    pub fn start(self, time: impl Into<String>) -> Self {
        Self { start: Some(time.into()), ..self }
    }

    /// Where the trace of finished logs ends, in place of just after the last row.
    #[must_use]
    pub fn end(self, time: impl Into<String>) -> Self {
        Self { end: Some(time.into()), ..self }
    }

    /// The options that mean something without a spec.
    pub(crate) fn without_agents(&self) -> Self {
        let (agent_time_units, columns, agent_time_origins, offsets, agent_ids) = Default::default();
        Self { agent_time_units, columns, agent_time_origins, offsets, agent_ids, ..self.clone() }
    }

    /// Each of those that is set, and each id that is given.
    pub(crate) fn settings(&self) -> Vec<SettingRef> {
        let texts = [
            (Setting::TimeColumn, &self.time_columns[..]),
            (Setting::TimeZone, self.time_zone.as_slice()),
            (Setting::TimeOrigin, self.time_origin.as_slice()),
            (Setting::SignalColumn, self.signal_column.as_slice()),
            (Setting::ValueColumn, self.value_column.as_slice()),
            (Setting::AgentColumn, self.agent_column.as_slice()),
        ];
        let choices = [
            self.time_unit.map(SettingRef::time_unit),
            self.decimal.map(SettingRef::decimal),
            self.date_order.map(SettingRef::date_order),
            self.stamp.map(SettingRef::stamp),
            self.sort.then(|| Setting::Sort.into()),
        ];
        let texts = texts
            .into_iter()
            .flat_map(|(setting, all)| all.iter().map(move |text| SettingRef::header(setting, text)));
        let ids = self.agent_ids.iter().map(|(agent, id)| SettingRef::agent_id(agent.clone(), id));
        choices.into_iter().flatten().chain(texts).chain(ids).collect()
    }

    /// A parser of times that follows these options.
    pub(crate) fn time_parser(&self) -> Result<TimeParser, Error> {
        Ok(TimeParser::new(self.time_zone.as_deref().map(time_zone).transpose()?, self.date_order))
    }

    /// The value of [`Self::start`].
    pub(crate) fn parsed_start(&self) -> Result<Option<ParsedTime>, Error> {
        self.parsed(Setting::Start, &self.start)
    }

    /// The nanoseconds in a value of [`Self::offset`].
    fn parsed_offset(&self, text: &str) -> Result<i64, Error> {
        let time = self.time_parser()?.parse_setting(Setting::Offset, text).ok();
        time.filter(|time| time.axis.is_numeric()).map(|time| time.nanos).ok_or_else(|| {
            Error::new(ErrorKind::InvalidSetting, format!("{} is not a duration", quote(text)))
                .with_help("write it as 250ms or -3s")
                .in_setting(Setting::Offset)
        })
    }

    fn parsed(&self, setting: Setting, time: &Option<String>) -> Result<Option<ParsedTime>, Error> {
        time.as_ref().map(|text| self.time_parser()?.parse_setting(setting, text)).transpose()
    }
}

/// Checks that [`ReadOptions::time_zone`] can take `name`.
pub fn check_time_zone(name: &str) -> Result<(), Error> {
    time_zone(name).map(drop)
}

fn time_zone(name: &str) -> Result<TimeZone, Error> {
    let cause =
        "expected UTC, an offset such as +02:00, or a zone that this system knows, such as Europe/Berlin";
    zone::resolve(name)
        .ok_or_else(|| Error::new(ErrorKind::InvalidSetting, cause).in_setting(Setting::TimeZone))
}

impl FromStr for TimeUnit {
    type Err = Error;

    /// Takes a short name such as `ms`, or a long one such as `milliseconds`.
    fn from_str(name: &str) -> Result<Self, Error> {
        let hhmmss = name.eq_ignore_ascii_case(Self::Hhmmss.name()).then_some(Self::Hhmmss);
        Self::named(name).or(hhmmss).ok_or_else(|| {
            Error::new(ErrorKind::InvalidSetting, format!("{} is not a unit", quote(name)))
                .with_help("use ns, us, ms, s, min, h or d")
                .in_setting(Setting::TimeUnit)
        })
    }
}

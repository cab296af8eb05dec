//! How logs are to be read.

pub mod agent_names;
pub mod context;

use std::str::FromStr;

use jiff::tz::TimeZone;

use crate::cell::time::{ParsedTime, TimeParser};
use crate::cell::zone;
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind, Setting};
use crate::notation::{DateOrder, DecimalSeparator, TimeUnit};

/// What settles a log that can be read in more than one way, and which stretch of it is the trace.
///
/// Names and times are checked when the logs are read. An agent may be named as a file would name
/// it, and the name of an array stands for all its agents. A time is written as in a log, with
/// seconds for a bare number: `12.5`, `500ms`, `12:00:59` or `2026-03-14T12:00:59Z`.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(crate) time_columns: Vec<String>,
    pub(crate) time_unit: Option<TimeUnit>,
    pub(crate) agent_time_units: Vec<(String, TimeUnit)>,
    columns: Vec<SignalColumn>,
    pub(crate) decimal: Option<DecimalSeparator>,
    date_order: Option<DateOrder>,
    time_zone: Option<String>,
    time_origin: Option<String>,
    pub(crate) sort: bool,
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

    /// Names the column of a signal.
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

    /// A parser of times that follows these options.
    pub(crate) fn time_parser(&self) -> Result<TimeParser, Error> {
        Ok(TimeParser::new(self.time_zone.as_deref().map(time_zone).transpose()?, self.date_order))
    }

    /// The value of [`Self::start`].
    pub(crate) fn parsed_start(&self) -> Result<Option<ParsedTime>, Error> {
        self.parsed(Setting::Start, &self.start)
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

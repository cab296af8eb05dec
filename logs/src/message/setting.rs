//! The settings that a message can mention.

use std::fmt;

use crate::notation::{DateOrder, DecimalSeparator, Stamp, TimeUnit};

/// Something that the caller can set. Unless it says otherwise, each is a method of
/// [`ReadOptions`](crate::ReadOptions).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// The column of the time.
    TimeColumn,
    /// The unit of the times.
    TimeUnit,
    /// The column of a signal.
    Column,
    /// The decimal separator.
    Decimal,
    /// The order of day, month and year.
    DateOrder,
    /// The zone of dates that have none.
    TimeZone,
    /// The moment from which offsets count.
    TimeOrigin,
    /// Whether rows are put in order of time.
    Sort,
    /// The start of the trace.
    Start,
    /// The end of the trace.
    End,
    /// A stream's [`Options::backlog`](skewmon_runtime::Options::backlog).
    Backlog,
    /// Whose log a source is: [`Source::for_agent`](crate::Source::for_agent).
    ForAgent,
    /// The column that says whose each row is.
    AgentColumn,
    /// The id by which the logs know an agent.
    Agent,
    /// The column that names each row's signal.
    SignalColumn,
    /// The column with that signal's value.
    ValueColumn,
    /// What is added to an agent's times.
    Offset,
    /// Which of a recorded message's times counts.
    Stamp,
}

impl Setting {
    /// Its name in snake case, as in `time_unit`.
    pub fn name(self) -> &'static str {
        match self {
            Self::TimeColumn => "time_column",
            Self::TimeUnit => "time_unit",
            Self::Column => "column",
            Self::Decimal => "decimal",
            Self::DateOrder => "date_order",
            Self::TimeZone => "time_zone",
            Self::TimeOrigin => "time_origin",
            Self::Sort => "sort",
            Self::Start => "start",
            Self::End => "end",
            Self::Backlog => "backlog",
            Self::ForAgent => "for_agent",
            Self::AgentColumn => "agent_column",
            Self::Agent => "agent",
            Self::SignalColumn => "signal_column",
            Self::ValueColumn => "value_column",
            Self::Offset => "offset",
            Self::Stamp => "stamp",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Value {
    Text(String),
    Unit(TimeUnit),
    Decimal(DecimalSeparator),
    DateOrder(DateOrder),
    Stamp(Stamp),
}

/// A message's mention of a setting, perhaps with a value to give it. It is displayed as Rust would set it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SettingRef {
    setting: Setting,
    agent: Option<String>,
    signal: Option<String>,
    value: Option<Value>,
}

impl From<Setting> for SettingRef {
    fn from(setting: Setting) -> Self {
        Self { setting, agent: None, signal: None, value: None }
    }
}

impl SettingRef {
    /// The setting.
    pub fn setting(&self) -> Setting {
        self.setting
    }

    /// The agent for which it is to be set, as in `tank0`.
    pub fn agent(&self) -> Option<&str> {
        self.agent.as_deref()
    }

    /// The signal of that agent for which it is to be set.
    pub fn signal(&self) -> Option<&str> {
        self.signal.as_deref()
    }

    /// The value to give it, as in `ms`.
    pub fn value(&self) -> Option<&str> {
        Some(match self.value.as_ref()? {
            Value::Text(text) => text,
            Value::Unit(unit) => unit.name(),
            Value::Decimal(separator) => separator.name(),
            Value::DateOrder(order) => order.name(),
            Value::Stamp(stamp) => stamp.name(),
        })
    }

    pub(crate) fn time_unit(unit: TimeUnit) -> Self {
        Self { value: Some(Value::Unit(unit)), ..Setting::TimeUnit.into() }
    }

    pub(crate) fn decimal(separator: DecimalSeparator) -> Self {
        Self { value: Some(Value::Decimal(separator)), ..Setting::Decimal.into() }
    }

    pub(crate) fn date_order(order: DateOrder) -> Self {
        Self { value: Some(Value::DateOrder(order)), ..Setting::DateOrder.into() }
    }

    pub(crate) fn time_zone(zone: &str) -> Self {
        Self { value: Some(Value::Text(zone.into())), ..Setting::TimeZone.into() }
    }

    pub(crate) fn time_origin(time: &str) -> Self {
        Self { value: Some(Value::Text(time.into())), ..Setting::TimeOrigin.into() }
    }

    pub(crate) fn column(agent: String, signal: &str, header: Option<&str>) -> Self {
        let value = header.map(|header| Value::Text(header.into()));
        Self { setting: Setting::Column, agent: Some(agent), signal: Some(signal.into()), value }
    }

    pub(crate) fn stamp(stamp: Stamp) -> Self {
        Self { value: Some(Value::Stamp(stamp)), ..Setting::Stamp.into() }
    }

    /// A setting that takes the name of a column.
    pub(crate) fn header(setting: Setting, header: &str) -> Self {
        Self { value: Some(Value::Text(header.into())), ..setting.into() }
    }

    pub(crate) fn agent_id(agent: String, id: &str) -> Self {
        Self { agent: Some(agent), value: Some(Value::Text(id.into())), ..Setting::Agent.into() }
    }

    pub(crate) fn for_agent(agent: String) -> Self {
        Self { agent: Some(agent), ..Setting::ForAgent.into() }
    }
}

impl fmt::Display for SettingRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let owner = match self.setting {
            Setting::Backlog => "Options",
            Setting::ForAgent => "Source",
            _ => "ReadOptions",
        };
        let value = match &self.value {
            Some(Value::Text(text)) => Some(format!("{text:?}")),
            Some(Value::Unit(unit)) => Some(format!("TimeUnit::{unit:?}")),
            Some(Value::Decimal(separator)) => Some(format!("DecimalSeparator::{separator:?}")),
            Some(Value::DateOrder(order)) => Some(format!("DateOrder::{order:?}")),
            Some(Value::Stamp(stamp)) => Some(format!("Stamp::{stamp:?}")),
            None => self.signal.as_ref().map(|_| "header".into()),
        };
        let names = self.agent.iter().chain(&self.signal).map(|name| format!("{name:?}"));
        let (name, arguments) = (self.setting.name(), names.chain(value).collect::<Vec<_>>().join(", "));
        if arguments.is_empty() {
            write!(f, "`{owner}::{name}`")
        } else {
            write!(f, "`{owner}::{name}({arguments})`")
        }
    }
}

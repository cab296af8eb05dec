//! The flags that say how logs are read, and what they mean for one spec.

use std::collections::{BTreeMap, BTreeSet};

use jiff::tz::TimeZone;
use skewmon_compiler::spec::{AgentId, SignalId, Spec};

use super::agents::AgentNames;
use super::cell::calendar::DateOrder;
use super::cell::numeral::Mark;
use super::cell::time::{Stamp, TimeReader};
use super::cell::unit::Unit;
use super::cell::zone;
use crate::failure::{Message, quote};

/// How logs are read.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Reading logs")]
pub struct ReadFlags {
    /// The column that holds the time, in the logs that have it
    #[arg(long, value_name = "HEADER")]
    pub time_column: Vec<String>,
    /// The unit of times whose header names none: ns, us, ms, s, min, h or d, or hhmmss for clock times
    #[arg(long, value_name = "[AGENT=]UNIT")]
    pub time_unit: Vec<String>,
    /// The column that holds a signal; AGENT may be a whole array
    #[arg(long, value_name = "AGENT.SIGNAL=HEADER")]
    pub column: Vec<String>,
    /// The decimal mark, where a number such as 1,234 leaves it open
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<Mark>,
    /// The order of day, month and year, where a date such as 03/04/2026 leaves it open
    #[arg(long, value_name = "ORDER")]
    pub date_order: Option<DateOrder>,
    /// The zone of dates that have none, in the cell or the header: UTC, +02:00 or Europe/Berlin
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true, value_parser = time_zone)]
    pub time_zone: Option<TimeZone>,
    /// The date or clock time from which offsets count, and the day of clock times
    #[arg(long, value_name = "TIME")]
    pub time_origin: Option<String>,
}

fn time_zone(text: &str) -> Result<TimeZone, &'static str> {
    zone::resolve(text).ok_or(
        "expected UTC, an offset such as +02:00, or a zone that this system knows, such as Europe/Berlin",
    )
}

/// All that a reader needs to know besides the file.
#[derive(Debug)]
pub struct Settings<'a> {
    /// The spec.
    pub spec: &'a Spec,
    /// The signals that the selected properties read.
    pub used: &'a BTreeSet<SignalId>,
    /// The flags as given.
    pub flags: &'a ReadFlags,
    /// The agents' names.
    pub names: AgentNames<'a>,
    /// The headers that `--column` gives.
    pub headers: BTreeMap<SignalId, &'a str>,
    /// Each agent's `--time-unit`.
    pub units: Vec<Option<Unit>>,
    /// The value of `--time-origin`.
    pub origin: Option<Stamp>,
}

impl<'a> Settings<'a> {
    /// Checks the flags against the spec.
    pub fn new(spec: &'a Spec, used: &'a BTreeSet<SignalId>, flags: &'a ReadFlags) -> Result<Self, Message> {
        let (names, units) = (AgentNames::new(spec), vec![None; spec.agents.len()]);
        let mut settings = Self { spec, used, flags, names, headers: BTreeMap::new(), units, origin: None };
        for text in &flags.column {
            settings.add_column(text).map_err(|error| error.at("--column"))?;
        }
        // An agent's own unit overrides the common one, whichever is given first.
        let (own, common): (Vec<_>, Vec<_>) = flags.time_unit.iter().partition(|text| text.contains('='));
        for text in common.into_iter().chain(own) {
            settings.add_unit(text).map_err(|error| error.at("--time-unit"))?;
        }
        if let Some(text) = &flags.time_origin {
            settings.origin = Some(settings.time_reader().read_flag("--time-origin", text)?);
        }
        Ok(settings)
    }

    /// A reader of times that follows the flags.
    pub fn time_reader(&self) -> TimeReader {
        TimeReader::new(self.flags.time_zone.clone(), self.flags.date_order)
    }

    /// An agent's signals, as declared.
    pub fn signals(&self, agent: AgentId) -> impl Iterator<Item = SignalId> + use<> {
        (0..self.spec.group_of(agent).signals.len()).map(move |signal| SignalId { agent, signal })
    }

    fn add_column(&mut self, text: &'a str) -> Result<(), Message> {
        let parts = text.split_once('=').and_then(|(signal, header)| Some((signal.split_once('.')?, header)));
        let ((agent, name), header) = parts
            .ok_or_else(|| Message::new(format!("{} is not of the form AGENT.SIGNAL=HEADER", quote(text))))?;
        for agent in self.names.find_all(agent)? {
            let known: Vec<_> =
                self.spec.group_of(agent).signals.iter().map(|signal| signal.name.as_str()).collect();
            let signal = known.iter().position(|&known| known == name);
            let signal = signal.ok_or_else(|| Message::unknown("signal", name, &known))?;
            self.headers.insert(SignalId { agent, signal }, header);
        }
        Ok(())
    }

    fn add_unit(&mut self, text: &str) -> Result<(), Message> {
        let (agents, name) = match text.split_once('=') {
            Some((agent, name)) => (self.names.find_all(agent)?, name),
            None => ((0..self.units.len()).map(AgentId).collect(), text),
        };
        let unknown =
            || Message::new(format!("{} is not a unit", quote(name))).help("use ns, us, ms, s, min, h or d");
        let unit = Unit::named(name).or(name.eq_ignore_ascii_case(Unit::HHMMSS.name).then_some(Unit::HHMMSS));
        let unit = unit.ok_or_else(unknown)?;
        agents.into_iter().for_each(|agent| self.units[agent.0] = Some(unit));
        Ok(())
    }
}

//! What the options mean for one spec.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use skewmon_compiler::spec::{AgentId, Property, SignalId, SignalSource, Spec};
use skewmon_runtime::{Table, Time};

use super::agent_ids::AgentIds;
use super::agent_names::AgentNames;
use super::{ReadOptions, SignalColumn};
use crate::cell::time::{ParsedTime, TimeParser, out_of_range};
use crate::cell::variants::Variants;
use crate::layout::known::KnownLayouts;
use crate::message::{Error, ErrorKind, Setting, text};
use crate::notation::TimeUnit;

/// Whether logs are read whole or as they arrive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// To their ends, before any row is used.
    Finished,
    /// A row at a time, so all rows of an agent must be in order, and its last is never known.
    Live,
}

/// All that is needed to read a source, besides the source.
#[derive(Debug)]
pub struct Context {
    /// The spec.
    pub spec: Arc<Spec>,
    /// The signals that the selected properties read, less those that the reader supplies.
    pub used: BTreeSet<SignalId>,
    /// The `#[present]` signals that the reader supplies.
    pub supplied: BTreeSet<SignalId>,
    /// Those that they test for equality or for a change, which must not be rounded unseen.
    pub equated: BTreeSet<SignalId>,
    /// For each enum, the meaning of its cells.
    pub variants: Vec<Arc<Variants>>,
    /// The agents that the selected properties read.
    used_agents: BTreeSet<AgentId>,
    /// Whether the logs are finished.
    pub reading: Reading,
    /// The options as given.
    pub options: ReadOptions,
    /// The agents' names.
    pub names: AgentNames,
    /// Their ids.
    pub ids: AgentIds,
    /// The headers that the options or the spec give.
    pub headers: BTreeMap<SignalId, String>,
    /// The unit that the options give each agent's times.
    pub units: Vec<Option<TimeUnit>>,
    /// A parser that has seen no time yet.
    pub time_parser: TimeParser,
    /// The moment from which each agent's offsets count, if it is given.
    pub origins: Vec<Option<ParsedTime>>,
    /// The nanoseconds that are added to each agent's times.
    pub offsets: Vec<i64>,
    /// The start of the trace, if it is given.
    pub start: Option<ParsedTime>,
    /// Its end.
    pub end: Option<ParsedTime>,
    /// The layouts of some columns in memory that have been read.
    pub layouts: KnownLayouts,
}

impl Context {
    /// Checks the options against the spec.
    pub fn new<'a>(
        spec: &Arc<Spec>,
        properties: impl IntoIterator<Item = &'a Property>,
        options: &ReadOptions,
        reading: Reading,
    ) -> Result<Self, Error> {
        let names = AgentNames::new(spec.clone());
        let ids = AgentIds::new(spec, &names, &options.agent_ids)
            .map_err(|error| error.in_setting(Setting::Agent))?;
        if options.signal_column.is_some() != options.value_column.is_some() {
            let cause = text![Setting::SignalColumn, " and ", Setting::ValueColumn, " need each other"];
            return Err(Error::new(ErrorKind::InvalidSetting, cause));
        }
        let mut headers = BTreeMap::new();
        for column in &options.columns {
            let signals =
                signals_of(spec, &names, column).map_err(|error| error.in_setting(Setting::Column))?;
            headers.extend(signals.into_iter().map(|id| (id, column.header.clone())));
        }
        let mut supplied = BTreeSet::new();
        for agent in (0..spec.agents.len()).map(AgentId) {
            for (signal, declared) in spec.group_of(agent).signals.iter().enumerate() {
                match (&declared.source, SignalId { agent, signal }) {
                    (_, id) if headers.contains_key(&id) => {}
                    (SignalSource::OwnName, _) => {}
                    (SignalSource::Column(header), id) => drop(headers.insert(id, header.clone())),
                    (SignalSource::Presence, id) => {
                        supplied.extend((reading == Reading::Finished).then_some(id))
                    }
                }
            }
        }
        let roots: Vec<_> = properties.into_iter().map(|property| property.root).collect();
        let read: BTreeSet<_> = roots.iter().flat_map(|&root| spec.dag.signals(root)).collect();
        headers.iter_mut().for_each(|(id, header)| *header = header.replace("{agent}", ids.of(id.agent)));
        let agents_of = |name, setting| names.find_all(name).map_err(|error| error.in_setting(setting));
        let mut units = vec![options.time_unit; spec.agents.len()];
        for (name, unit) in &options.agent_time_units {
            agents_of(name, Setting::TimeUnit)?.into_iter().for_each(|agent| units[agent.0] = Some(*unit));
        }
        let mut origins = vec![options.parsed(Setting::TimeOrigin, &options.time_origin)?; spec.agents.len()];
        for (name, time) in &options.agent_time_origins {
            let origin = options.parsed(Setting::TimeOrigin, &Some(time.clone()))?;
            agents_of(name, Setting::TimeOrigin)?.into_iter().for_each(|agent| origins[agent.0] = origin);
        }
        let mut offsets = vec![0; spec.agents.len()];
        for (name, duration) in &options.offsets {
            let offset = options.parsed_offset(duration)?;
            agents_of(name, Setting::Offset)?.into_iter().for_each(|agent| offsets[agent.0] = offset);
        }
        Ok(Self {
            time_parser: options.time_parser()?,
            origins,
            offsets,
            start: options.parsed_start()?,
            end: options.parsed(Setting::End, &options.end)?,
            options: options.clone(),
            spec: spec.clone(),
            used: &read - &supplied,
            used_agents: read.iter().map(|id| id.agent).collect(),
            equated: roots.iter().flat_map(|&root| spec.dag.equated(root)).collect(),
            variants: spec.enums.iter().map(|declared| Variants::new(declared).into()).collect(),
            supplied,
            reading,
            names,
            ids,
            headers,
            units,
            layouts: KnownLayouts::default(),
        })
    }

    /// The agents, as declared.
    pub fn agents(&self) -> impl Iterator<Item = AgentId> + use<> {
        (0..self.spec.agents.len()).map(AgentId)
    }

    /// The spec's agent, if it has only one.
    pub fn only_agent(&self) -> Option<AgentId> {
        (self.spec.agents.len() == 1).then_some(AgentId(0))
    }

    /// The agent that a cell of the agent column stands for.
    #[inline]
    pub fn agent_with_id(&self, id: &str) -> Option<AgentId> {
        self.ids.find(id, &self.names)
    }

    /// Whether a selected property reads an agent.
    pub fn needs_log(&self, agent: AgentId) -> bool {
        self.used_agents.contains(&agent)
    }

    /// Whether all of an agent's signals are supplied by the reader, so that only the times of its rows count.
    pub fn has_only_times(&self, agent: AgentId) -> bool {
        self.signals(agent).all(|id| self.supplied.contains(&id))
    }

    /// Whether a file or a topic is read for this signal's sake.
    ///
    /// That is so for those in use. An agent with none still has a say in when the trace starts and ends.
    pub fn is_wanted(&self, id: SignalId) -> bool {
        self.used.contains(&id) || !self.signals(id.agent).any(|other| self.used.contains(&other))
    }

    /// A time of an agent's log, with the agent's offset added.
    #[inline]
    pub fn with_offset(&self, agent: AgentId, time: Time) -> Result<Time, Error> {
        let nanos = time.as_nanos().checked_add(self.offsets[agent.0]);
        nanos.map(Time::from_nanos).ok_or_else(|| out_of_range(time).in_setting(Setting::Offset))
    }

    /// An agent's name, as the spec writes it.
    pub fn name_of(&self, agent: AgentId) -> &str {
        &self.spec.agents[agent.0].name
    }

    /// An agent's signals, as declared.
    pub fn signals(&self, agent: AgentId) -> impl Iterator<Item = SignalId> + use<> {
        (0..self.spec.group_of(agent).signals.len()).map(move |signal| SignalId { agent, signal })
    }

    /// The name that a signal's column should have.
    pub fn header_of(&self, id: SignalId) -> &str {
        self.headers.get(&id).unwrap_or(&self.spec.signal(id).name)
    }

    /// A table for an agent's rows.
    pub fn empty_table(&self, agent: AgentId) -> Table {
        self.spec.group_of(agent).empty_table()
    }
}

/// The signals for which `column` names a header: one, or one of each agent of an array.
fn signals_of(spec: &Spec, names: &AgentNames, column: &SignalColumn) -> Result<Vec<SignalId>, Error> {
    let find = |agent| {
        let known: Vec<_> = spec.group_of(agent).signals.iter().map(|signal| &signal.name).collect();
        let signal = known.iter().position(|&known| *known == column.signal);
        Ok(SignalId {
            agent,
            signal: signal.ok_or_else(|| Error::unknown("signal", &column.signal, &known))?,
        })
    };
    names.find_all(&column.agent)?.into_iter().map(find).collect()
}

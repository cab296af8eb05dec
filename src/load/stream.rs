//! Monitoring rows that are pushed by the names of their agents and signals.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use skewmon_compiler::spec::{AgentId, Group, SignalId, SignalKind};
use skewmon_logs::{Axis, Variants, file_stem};

use super::error::{Error, NameKind};
use super::live::Live;
use super::results::{Results, Streamed, StreamedLog};
use super::setup::Setup;
use crate::{IntoTime, Options, Report, Time};

/// What the results call the source of the rows.
const PUSHED: &str = "<stream>";

/// The value of a signal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// For a `real`. A `bool` takes 1 and 0 too.
    Real(f64),
    /// For a `bool`.
    Bool(bool),
    /// For an enum: what a log would have for a variant. A number will do too.
    Text(&'a str),
}

impl From<f64> for Value<'_> {
    fn from(number: f64) -> Self {
        Self::Real(number)
    }
}

impl<'a> From<&'a str> for Value<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text)
    }
}

impl From<bool> for Value<'_> {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

/// A live monitor that takes rows by name, from [`Monitor::stream`](super::Monitor::stream).
///
/// It reports as a generated stream does, and allocates nothing once its buffers have grown.
#[derive(Clone, Debug)]
pub struct Stream {
    live: Live,
    agent_names: HashMap<String, AgentId>,
    /// For each `agent` item, the place of each signal.
    signal_names: Vec<HashMap<String, usize>>,
    /// The signals that the watched properties read.
    used: BTreeSet<SignalId>,
    /// For each enum, the meaning of its cells.
    variants: Arc<[Variants]>,
    agents: Vec<Sent>,
    /// The row that is being put together, apart from the latest so that a refused one changes nothing.
    next: Row,
}

/// What one agent has sent.
#[derive(Clone, Debug)]
struct Sent {
    latest: Row,
    rows: usize,
    span: Option<(Time, Time)>,
}

#[derive(Clone, Debug, Default)]
struct Row {
    reals: Vec<f64>,
    flags: Vec<bool>,
    /// For each signal, as declared, whether it has had a value.
    has_value: Vec<bool>,
}

impl Stream {
    pub(super) fn new(setup: &Arc<Setup>, options: &Options) -> Result<Self, Error> {
        let spec = setup.spec.analysed();
        let ids = || AgentId::all(spec.agents.len());
        let mut agent_names = HashMap::new();
        for agent in ids() {
            // A spelling that two agents share stands for neither, unless one is declared so.
            agent_names
                .entry(file_stem(spec, agent))
                .and_modify(|shared| *shared = None)
                .or_insert(Some(agent));
        }
        agent_names.extend(ids().map(|agent| (spec.agents[agent].name.clone(), Some(agent))));
        let places =
            |group: &Group| group.signals.iter().map(|signal| signal.name.clone()).zip(0..).collect();
        Ok(Self {
            live: Live::new(setup, options)?,
            agent_names: agent_names.into_iter().filter_map(|(name, agent)| Some((name, agent?))).collect(),
            signal_names: spec.groups.iter().map(places).collect(),
            used: setup
                .watched()
                .flat_map(|property| spec.dag.signals(property.root))
                .filter(|&id| !spec.signal(id).is_event)
                .collect(),
            variants: spec.enums.iter().map(Variants::new).collect(),
            agents: ids().map(|agent| Sent::nothing(spec.group_of(agent))).collect(),
            next: Row::default(),
        })
    }

    /// Adds a row of the agent called `tank[0]` or `tank0`. Signals that it leaves out keep their values.
    ///
    /// A row is final once its agent has sent a later time. Until then, one with the same time amends it.
    ///
    /// # Errors
    ///
    /// If a name or a type is wrong, the agent's first row lacks a signal that a watched property reads,
    /// time goes back, or too many rows are waiting for another agent. The stream is then unchanged.
    pub fn push<'a>(
        &mut self,
        agent: &str,
        time: impl IntoTime,
        values: impl IntoIterator<Item = (&'a str, impl Into<Value<'a>>)>,
    ) -> Result<(), Error> {
        let (agent, time) = (self.agent(agent)?, time.into_time()?);
        let (spec, sent, next) = (self.live.setup.spec.analysed(), &mut self.agents[agent], &mut self.next);
        let (signals, places) = (&spec.group_of(agent).signals, &self.signal_names[spec.agents[agent].group]);
        next.copy_from(&sent.latest);
        signals.iter().filter(|signal| signal.is_event).for_each(|event| next.flags[event.slot] = false);
        for (name, value) in values {
            let unknown =
                || Error::unknown(NameKind::Signal, name, signals.iter().map(|signal| &signal.name));
            let signal = *places.get(name).ok_or_else(unknown)?;
            let slot = signals[signal].slot;
            let wrong_type = || Error::WrongType { signal: spec.signal_name(SignalId { agent, signal }) };
            match (signals[signal].kind, value.into()) {
                (_, value) if let Some(place) = signals[signal].enumeration => {
                    let cell = match value {
                        Value::Real(number) => &number.to_string(),
                        Value::Bool(value) => &value.to_string(),
                        Value::Text(text) => text,
                    };
                    next.reals[slot] = self.variants[place].code(cell)?.ok_or_else(wrong_type)?;
                }
                (SignalKind::Real, Value::Real(number)) => next.reals[slot] = number,
                (SignalKind::Bool, Value::Bool(value)) => next.flags[slot] = value,
                (SignalKind::Bool, Value::Real(number @ (0.0 | 1.0))) => next.flags[slot] = number == 1.0,
                _ => return Err(wrong_type()),
            }
            next.has_value[signal] = true;
        }
        if sent.span.is_none()
            && let Some(lacking) = next.absent(agent).find(|id| self.used.contains(id))
        {
            return Err(Error::MissingValue { signal: spec.signal_name(lacking) });
        }
        self.live.engine.push(agent, time, &next.reals, &next.flags)?;
        sent.latest.copy_from(next);
        sent.count(time);
        Ok(())
    }

    /// Advances the agent's clock, as a row that repeats its values would. Before its first row it does nothing.
    ///
    /// # Errors
    ///
    /// As for [`Self::push`].
    pub fn heartbeat(&mut self, agent: &str, time: impl IntoTime) -> Result<(), Error> {
        let (agent, time) = (self.agent(agent)?, time.into_time()?);
        self.live.engine.heartbeat(agent, time)?;
        if self.agents[agent].span.is_some() {
            self.agents[agent].count(time);
        }
        Ok(())
    }

    /// Takes the oldest report. Reports are kept until they are taken.
    pub fn next_report(&mut self) -> Option<Report<'_>> {
        self.live.next_report()
    }

    /// Ends the trace. The last violations come from [`Self::next_report`] afterwards.
    ///
    /// # Errors
    ///
    /// If the rows do not make a trace, as when an agent has sent none. The stream stays usable.
    pub fn finish(&mut self) -> Result<Results, Error> {
        let logs = AgentId::each(&self.agents).filter_map(|(agent, sent)| {
            let absent = sent.latest.absent(agent).collect();
            Some(StreamedLog { agent, rows: sent.rows, span: sent.span?, absent })
        });
        let (name, logs) = (PUSHED.into(), logs.collect());
        Ok(self.live.finish(Streamed { name, axis: Axis::Offset, logs, lost_lines: 0, is_partial: false })?)
    }

    fn agent(&self, name: &str) -> Result<AgentId, Error> {
        let unknown = || Error::unknown(NameKind::Agent, name, self.live.setup.spec.agents());
        self.agent_names.get(name).copied().ok_or_else(unknown)
    }
}

impl Sent {
    fn nothing(group: &Group) -> Self {
        let latest = Row {
            reals: vec![f64::NAN; group.count_of(SignalKind::Real)],
            flags: vec![false; group.count_of(SignalKind::Bool)],
            has_value: vec![false; group.signals.len()],
        };
        Self { latest, rows: 0, span: None }
    }

    /// Takes note of a row that the stream has accepted.
    fn count(&mut self, time: Time) {
        self.rows += usize::from(self.span.is_none_or(|(_, last)| last < time));
        self.span = Some((self.span.map_or(time, |(first, _)| first), time));
    }
}

impl Row {
    /// Unlike a derived `clone_from`, this keeps the buffers.
    fn copy_from(&mut self, other: &Self) {
        self.reals.clone_from(&other.reals);
        self.flags.clone_from(&other.flags);
        self.has_value.clone_from(&other.has_value);
    }

    fn absent(&self, agent: AgentId) -> impl Iterator<Item = SignalId> {
        let places = (0..self.has_value.len()).filter(|&signal| !self.has_value[signal]);
        places.map(move |signal| SignalId { agent, signal })
    }
}

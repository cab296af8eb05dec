//! From a record to a row: its agent, its time and its values.

use std::collections::BTreeSet;
use std::sync::Arc;

use skewmon_compiler::spec::{AgentId, SignalId, SignalKind};
use skewmon_runtime::Time;

use super::inferred::InferredFormat;
use super::record::{Cell, Record};
use super::timeline::Timeline;
use super::timing::{AgentClock, FaceValueZone, RowTiming};
use super::warnings::{Anomaly, WarningTopic, Warnings};
use crate::cell::axis::Axis;
use crate::cell::decimal::NumberField;
use crate::cell::value;
use crate::layout::typos::misspelt_keys;
use crate::layout::{Layout, Owner, missing_column};
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind, Position, Setting, Warning, WarningKind, text};
use crate::options::context::Context;

/// How many unknown agents or names of columns are remembered for messages.
const MOST_NAMES: usize = 100;

/// One row of one agent, before its empty cells are filled.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    /// The agent.
    pub agent: AgentId,
    /// The time.
    pub time: Time,
    /// What the time counts from.
    pub axis: Axis,
    /// Each signal's new value, as declared. A Boolean is 0 or 1.
    pub values: &'a [Option<f64>],
    /// Where it is in its source.
    pub position: Position,
}

/// The row that a [`RowReader`] has just read, and whose values it still holds.
#[derive(Debug)]
pub struct ParsedRow {
    /// The agent.
    pub agent: AgentId,
    /// Where it is in its source.
    pub position: Position,
    /// The time.
    pub time: Time,
    /// The agent's timeline, should the row be accepted.
    timeline: Timeline,
}

/// What is known of one agent in one source.
#[derive(Clone, Debug)]
struct AgentState {
    clock: AgentClock,
    signals: Vec<SignalState>,
}

#[derive(Clone, Copy, Debug)]
struct SignalState {
    kind: SignalKind,
    field: NumberField,
    is_used: bool,
    has_had_column: bool,
}

/// Reads the records of one source, whatever its format.
#[derive(Debug)]
pub struct RowReader {
    /// The spec and the options.
    pub context: Arc<Context>,
    /// Whose rows the source holds.
    pub owner: Owner,
    /// How the source writes numbers and dates.
    pub inferred: InferredFormat,
    /// Its warnings.
    pub warnings: Warnings,
    /// Names in the `agent` column that the spec does not have.
    pub unknown_agents: BTreeSet<String>,
    /// Whether the options chose the time column.
    pub time_is_chosen: bool,
    /// The zone of the times that were taken at face value.
    pub face_value_zone: FaceValueZone,
    agents: Vec<AgentState>,
    /// The values of the latest row, as declared. A Boolean is 0 or 1.
    values: Vec<Option<f64>>,
    /// The names of the columns of all layouts so far.
    names: Vec<String>,
    /// What the `agent` column says in a source that is given as one agent's.
    own_name: Option<String>,
}

impl RowReader {
    /// A reader for the source that messages call `file`.
    pub fn new(context: &Arc<Context>, file: &str, owner: Owner) -> Self {
        let spec = &context.spec;
        let state = |agent: AgentId| {
            let earlier = &spec.groups[..spec.agents[agent.0].group];
            let first: usize = earlier.iter().map(|group| group.signals.len()).sum();
            let signals = context.signals(agent).map(|id| SignalState {
                kind: spec.signal(id).kind,
                field: NumberField::of_signal(first + id.signal),
                is_used: context.used.contains(&id),
                has_had_column: false,
            });
            AgentState { clock: AgentClock::default(), signals: signals.collect() }
        };
        Self {
            context: context.clone(),
            owner,
            inferred: InferredFormat::new(context),
            warnings: Warnings::new(file),
            unknown_agents: BTreeSet::new(),
            time_is_chosen: false,
            face_value_zone: FaceValueZone::default(),
            agents: context.agents().map(state).collect(),
            values: Vec::new(),
            names: Vec::new(),
            own_name: None,
        }
    }

    /// Takes note of a layout that records are about to use.
    pub fn note_layout(&mut self, layout: &Layout) {
        self.time_is_chosen |= layout.time_is_chosen;
        for name in &layout.names {
            if self.names.len() < MOST_NAMES && !self.names.contains(name) {
                self.names.push(name.clone());
            }
        }
    }

    /// Reads a record. One of an agent that the spec lacks gives `None`.
    pub fn read(
        &mut self,
        layout: &mut Layout,
        record: &impl Record,
        position: Position,
    ) -> Result<Option<ParsedRow>, Error> {
        let agent = self.agent(layout, record, position).map_err(|error| error.at(position))?;
        let Some(agent) = agent else { return Ok(None) };
        let timeline =
            self.read_cells(layout, record, agent, position).map_err(|error| error.at(position))?;
        Ok(timeline.latest().map(|time| ParsedRow { agent, position, time, timeline }))
    }

    /// Offers the row that was just read to `accept`. The agent's time moves on only if it is accepted.
    #[inline]
    pub fn deliver<E>(
        &mut self,
        ParsedRow { agent, position, time, timeline }: ParsedRow,
        accept: impl FnOnce(Row, &mut Warnings) -> Result<(), E>,
    ) -> Result<(), E> {
        accept(
            Row { agent, time, axis: timeline.axis(), values: &self.values, position },
            &mut self.warnings,
        )?;
        self.agents[agent.0].clock.timeline = timeline;
        Ok(())
    }

    /// Passes over the row that was just read, as if it had been accepted.
    pub fn skip(&mut self, row: ParsedRow) {
        self.agents[row.agent.0].clock.timeline = row.timeline;
    }

    /// Checks that each signal in use had a column, for the agents that had rows.
    pub fn check_columns(&self) -> Result<(), Error> {
        let lacking = self.context.used.iter().find(|id| {
            let state = &self.agents[id.agent.0];
            state.clock.timeline.latest().is_some() && !state.signals[id.signal].has_had_column
        });
        lacking.map_or(Ok(()), |&id| Err(missing_column(&self.context, id, &self.names)))
    }

    /// The signals of an agent that have had no column.
    pub fn absent(&self, agent: AgentId) -> Vec<SignalId> {
        let signals = &self.agents[agent.0].signals;
        self.context.signals(agent).filter(|id| !signals[id.signal].has_had_column).collect()
    }

    /// What an agent's times so far have shown.
    pub fn timeline(&self, agent: AgentId) -> &Timeline {
        &self.agents[agent.0].clock.timeline
    }

    /// The field whose decimal separator a signal has.
    pub fn field_of(&self, id: SignalId) -> NumberField {
        self.agents[id.agent.0].signals[id.signal].field
    }

    /// Looks at an agent's next `times`, in order, for signs that they are not seconds.
    pub fn see_times(&mut self, agent: AgentId, times: &[Time]) {
        self.agents[agent.0].clock.see(times, self.context.name_of(agent), &mut self.warnings);
    }

    /// Warns of what all of an agent's times together leave in doubt.
    pub fn warn_of_clock_times(&mut self, agent: AgentId) {
        self.agents[agent.0].clock.finish(self.context.name_of(agent), &mut self.warnings);
    }

    fn agent(
        &mut self,
        layout: &Layout,
        record: &impl Record,
        position: Position,
    ) -> Result<Option<AgentId>, Error> {
        let Some(column) = layout.agent else { return Ok(self.owner.agent()) };
        let name = record.cell(column).into_text();
        if let Owner::Agent(agent) = self.owner {
            let first = self.own_name.get_or_insert_with(|| name.to_string());
            if *first != name && !name.is_empty() {
                let cause = format!("the file has rows of both {} and {}", quote(first), quote(&name));
                let help = text!["give a file of several agents by itself, without ", Setting::ForAgent];
                return Err(Error::new(ErrorKind::InvalidSetting, cause).with_help(help));
            }
            return Ok(Some(agent));
        }
        if name.is_empty() {
            return Err(Error::new(ErrorKind::Malformed, "the row names no agent"));
        }
        let agent = self.context.names.find(&name);
        if agent.is_none() {
            self.warnings.count(Anomaly::UnknownAgent, position);
            if self.unknown_agents.len() < MOST_NAMES {
                self.unknown_agents.insert(name.into());
            }
        }
        Ok(agent)
    }

    /// Reads the values, and gives the agent's timeline with the time added.
    fn read_cells(
        &mut self,
        layout: &mut Layout,
        record: &impl Record,
        agent: AgentId,
        position: Position,
    ) -> Result<Timeline, Error> {
        let is_new = layout.binding(agent).is_empty();
        layout.bind(&self.context, agent)?;
        if is_new && layout.sparse {
            self.warn_of_typos(layout, agent, position);
        }
        let Self { context, inferred, warnings, face_value_zone, .. } = self;
        let AgentState { clock, signals } = &mut self.agents[agent.0];
        // Every cell is read even after a fault, for what it shows of the source's format.
        let mut outcome =
            RowTiming { context, layout, record, position, inferred, warnings, face_value_zone }
                .read(agent, clock);
        let binding = layout.binding(agent);
        let is_heartbeat = binding.iter().all(Option::is_none);
        self.values.clear();
        for (signal, &column) in signals.iter_mut().zip(binding) {
            let value = column.map_or(Ok(None), |column| signal.value(record.cell(column), inferred));
            signal.has_had_column |= column.is_some();
            self.values.push(value.as_ref().ok().copied().flatten());
            match value {
                _ if !signal.is_used => {}
                Ok(None) if !is_heartbeat => warnings.count(Anomaly::EmptyCell, position),
                Ok(Some(value)) if value.is_nan() => warnings.count(Anomaly::NotANumber, position),
                Ok(_) => {}
                Err(error) => {
                    outcome =
                        outcome.and(Err(error.in_column(column.map_or("", |column| layout.name(column)))));
                }
            }
        }
        outcome
    }

    /// Warns of keys that seem to be typos for those of signals which the row leaves out.
    fn warn_of_typos(&mut self, layout: &Layout, agent: AgentId, position: Position) {
        for (key, wanted) in misspelt_keys(&self.context, layout, agent) {
            self.warnings.warn_once(WarningTopic::Key(wanted.into()), position, || {
                let (key, wanted) = (quote(key), quote(wanted));
                let cause = format!("the key {key} went unread, and the row has no {wanted}");
                Warning::new(WarningKind::UnreadInput, cause).with_help(format!("did you mean {wanted}?"))
            });
        }
    }
}

impl SignalState {
    /// The signal's new value in `cell`, if it has one.
    #[inline]
    fn value(self, cell: Cell, inferred: &mut InferredFormat) -> Result<Option<f64>, Error> {
        match (self.kind, cell) {
            (SignalKind::Real, Cell::Real(number)) => Ok(Some(number)),
            (SignalKind::Real, Cell::Integer(number)) => Ok(Some(number as f64)),
            (SignalKind::Bool, Cell::Bool(value)) => Ok(Some(value.into())),
            (SignalKind::Real, cell) => value::real(&cell.into_text(), &mut inferred.decimals, self.field),
            (SignalKind::Bool, cell) => Ok(value::flag(&cell.into_text())?.map(f64::from)),
        }
    }
}

//! From a record to a row: its agent, its time and its values.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use skewmon_compiler::spec::{AgentId, SignalId};
use skewmon_runtime::Time;

use super::assembler::LatestValues;
use super::census::Census;
use super::columns::SourceColumns;
use super::inferred::InferredFormat;
use super::mixture::Mixture;
use super::part::{Found, PartId, PartState, SignalState};
use super::record::Record;
use super::timeline::Timeline;
use super::timing::{FaceValueZone, RowTiming};
use super::warnings::{Anomaly, WarningTopic, Warnings};
use crate::cell::axis::Axis;
use crate::cell::decimal::NumberField;
use crate::layout::matching::Candidate;
use crate::layout::missing::two_columns;
use crate::layout::scope::Scope;
use crate::layout::typos::misspelt_keys;
use crate::layout::{ColumnId, Layout, Owner};
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind, Position, Setting, Warning, WarningKind, text};
use crate::options::context::{Context, Reading};

/// How many unknown agents are remembered for messages.
const MOST_NAMES: usize = 100;
/// How many names in a signal column are remembered to be no signal's.
const MOST_UNREAD_SIGNALS: usize = 100_000;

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
    /// The part whose order it must keep.
    pub part: PartId,
    /// Where it is in its source.
    pub position: Position,
    /// The time.
    pub time: Time,
    /// The agent's timeline, should the row be accepted.
    pub timeline: Timeline,
}

/// Reads the records of one source, whatever its format.
#[derive(Debug)]
pub struct RowReader {
    /// The spec and the options.
    pub context: Arc<Context>,
    /// Whose rows the source holds.
    pub owner: Owner,
    /// How it stands to the other sources.
    pub scope: Arc<Scope>,
    /// How the source writes numbers and dates.
    pub inferred: InferredFormat,
    /// Its warnings.
    pub warnings: Warnings,
    /// Names in the `agent` column that the spec does not have.
    pub unknown_agents: BTreeSet<String>,
    /// The settings that name a column, and whose column the source has.
    pub settings_met: Vec<Setting>,
    /// The zone of the times that were taken at face value.
    pub face_value_zone: FaceValueZone,
    /// Its parts: first one for each agent, then those with a label.
    pub parts: Vec<PartState>,
    /// The names that it has for columns, topics or signals.
    pub columns: SourceColumns,
    /// If the source is only to be described, this takes all records, and none becomes a row.
    pub census: Option<Box<Census>>,
    /// The part for each name in the signal column, by the agent that the rows have apart from that name.
    by_signal: HashMap<Option<AgentId>, HashMap<String, Option<PartId>>>,
    /// The values of the latest row, as declared. A Boolean is 0 or 1.
    values: Vec<Option<f64>>,
    /// What the agent column says in a source that is given as one agent's.
    own_name: Option<String>,
}

impl RowReader {
    /// A reader for the source that messages call `file`.
    pub fn new(context: &Arc<Context>, file: &str, owner: Owner, scope: Arc<Scope>) -> Self {
        Self {
            context: context.clone(),
            owner,
            scope,
            inferred: InferredFormat::new(context),
            warnings: Warnings::new(file),
            unknown_agents: BTreeSet::new(),
            settings_met: Vec::new(),
            face_value_zone: FaceValueZone::default(),
            parts: context.agents().map(|agent| PartState::new(context, agent)).collect(),
            columns: SourceColumns::default(),
            census: None,
            by_signal: HashMap::new(),
            values: Vec::new(),
            own_name: None,
        }
    }

    /// The meaning of a header of this source.
    pub fn layout(&self, names: Vec<String>) -> Result<Layout, Error> {
        Layout::named(&self.context, self.owner, &self.scope, names)
    }

    /// The meaning of rows of this width, if the source has no header.
    pub fn positional_layout(&self, width: usize) -> Result<Layout, Error> {
        Layout::positional(&self.context, self.owner, &self.scope, width)
    }

    /// Takes note of a layout that records are about to use.
    pub fn note_layout(&mut self, layout: &Layout) {
        let met = [
            (Setting::TimeColumn, layout.time_is_chosen),
            (Setting::AgentColumn, layout.agent.is_some()),
            (Setting::SignalColumn, layout.by_signal.is_some()),
        ];
        for (setting, is_met) in met {
            if is_met && !self.settings_met.contains(&setting) {
                self.settings_met.push(setting);
            }
        }
        self.columns.note_layout(layout);
    }

    /// The columns that records of `layout` may be asked for, so that a format need decode no others.
    ///
    /// Any other is asked for only to look for a reason to warn, and may be given as empty.
    pub fn needed_columns(&self, layout: &Layout) -> Result<BTreeSet<ColumnId>, Error> {
        if let Some(census) = &self.census {
            return Ok(census.needed_columns(layout));
        }
        let mut bound = layout.clone();
        match self.owner {
            // Only an agent that turns out to have rows needs its columns.
            Owner::ByColumn(_) if layout.agent.is_some() => {
                self.context.agents().for_each(|agent| drop(bound.bind(&self.context, agent)));
            }
            owner => owner.agent().into_iter().try_for_each(|agent| bound.bind(&self.context, agent))?,
        }
        let others = [Some(layout.time), layout.date, layout.agent, layout.zone_column];
        let ids = layout.columns().filter(|(_, name)| Mixture::is_telling(name)).map(|(column, _)| column);
        Ok(bound.signal_columns().chain(others.into_iter().flatten()).chain(ids).collect())
    }

    /// Reads a record. One of an agent or a signal that is not read gives `None`.
    pub fn read(
        &mut self,
        layout: &mut Layout,
        record: &impl Record,
        position: Position,
    ) -> Result<Option<ParsedRow>, Error> {
        if let Some(mut census) = self.census.take() {
            census.see(self, layout, record, position);
            self.census = Some(census);
            return Ok(None);
        }
        let part = self.part(layout, record, position).map_err(|error| error.at(position))?;
        let Some(part) = part else { return Ok(None) };
        let agent = self.parts[part.0].agent;
        let ordered = if self.context.reading == Reading::Live { PartId::of(agent) } else { part };
        let timeline = self.read_time(layout, record, ordered, position);
        // Every cell is read even after a fault, for what it shows of the source's format.
        let values = self.read_values(layout, record, part, position);
        let timeline =
            timeline.and_then(|timeline| values.map(|()| timeline)).map_err(|error| error.at(position))?;
        let Some(time) = timeline.latest() else { return Ok(None) };
        if let Some(warning) = self.parts[part.0].mixture.see(&self.context, layout, record, agent, time) {
            self.warnings.warn_once(WarningTopic::Mixture, position, || warning);
        }
        Ok(Some(ParsedRow { agent, part: ordered, position, time, timeline }))
    }

    /// Whether plain rows of `agent` may go unseen after its row that was just read.
    pub fn may_go_on_plainly(&self, agent: AgentId) -> bool {
        let part = &self.parts[PartId::of(agent).0];
        let is_settled = |(signal, value): (&SignalState, &Option<f64>)| match signal.found {
            Some(_) => value.is_some_and(f64::is_finite),
            None => !signal.is_used || self.scope.is_partial,
        };
        part.signals.iter().zip(&self.values).all(is_settled) && !part.mixture.needs_each_row()
    }

    /// Takes a row from the fast path, which has a value for each signal with a column, unless its time does not go on.
    #[inline]
    pub fn plain_row(
        &mut self,
        agent: AgentId,
        time: Time,
        values: &LatestValues,
        position: Position,
    ) -> Option<ParsedRow> {
        let part = PartId::of(agent);
        let PartState { clock, signals, .. } = &self.parts[part.0];
        let timeline = clock
            .timeline
            .latest()
            .filter(|&latest| latest < time)
            .map(|_| clock.timeline.then_alike(time))?;
        let declared = self.context.spec.group_of(agent).signals.iter().zip(signals);
        self.values.clear();
        self.values.extend(declared.map(|(signal, state)| state.found.as_ref().map(|_| values.get(signal))));
        Some(ParsedRow { agent, part, position, time, timeline })
    }

    /// The values of the row that was just read, as declared. A Boolean is 0 or 1.
    pub fn values(&self) -> &[Option<f64>] {
        &self.values
    }

    /// Offers the row that was just read to `accept`. The agent's time moves on only if it is accepted.
    #[inline]
    pub fn deliver<E>(
        &mut self,
        ParsedRow { agent, part, position, time, timeline }: ParsedRow,
        accept: impl FnOnce(Row, &mut Warnings) -> Result<(), E>,
    ) -> Result<(), E> {
        accept(
            Row { agent, time, axis: timeline.axis(), values: &self.values, position },
            &mut self.warnings,
        )?;
        self.parts[part.0].clock.timeline = timeline;
        Ok(())
    }

    /// Passes over the row that was just read, as if it had been accepted.
    pub fn skip(&mut self, row: ParsedRow) {
        self.parts[row.part.0].clock.timeline = row.timeline;
    }

    /// Checks that each signal in use had a column, for the agents that had rows.
    pub fn check_columns(&self) -> Result<(), Error> {
        let has_rows = |agent| self.parts_of(agent).any(|part| part.clock.timeline.latest().is_some());
        let lacking = self.context.used.iter().find(|&&id| !self.has_column(id) && has_rows(id.agent));
        lacking.map_or(Ok(()), |&id| Err(self.columns.missing(&self.context, id)))
    }

    /// The signals of an agent that have had no column.
    pub fn absent(&self, agent: AgentId) -> Vec<SignalId> {
        self.context.signals(agent).filter(|&id| !self.has_column(id)).collect()
    }

    /// Whether a signal has had a column.
    pub fn has_column(&self, id: SignalId) -> bool {
        self.parts_of(id.agent).any(|part| part.signals[id.signal].found.is_some())
    }

    /// What an agent's times so far have shown, in a table with a column for each signal.
    pub fn timeline(&self, agent: AgentId) -> &Timeline {
        &self.parts[agent.0].clock.timeline
    }

    /// The field whose decimal separator a signal has.
    pub fn field_of(&self, id: SignalId) -> NumberField {
        self.parts[id.agent.0].signals[id.signal].field
    }

    /// Looks at a part's next `times`, in order, for signs that they are not seconds.
    pub fn see_times(&mut self, part: PartId, times: &[Time]) {
        let PartState { agent, clock, .. } = &mut self.parts[part.0];
        clock.see(times, self.context.name_of(*agent), &mut self.warnings);
    }

    /// Warns of what all of a part's times together leave in doubt.
    pub fn warn_of_clock_times(&mut self, part: PartId) {
        let PartState { agent, clock, .. } = &mut self.parts[part.0];
        clock.finish(self.context.name_of(*agent), &mut self.warnings);
    }

    fn parts_of(&self, agent: AgentId) -> impl Iterator<Item = &PartState> {
        let labelled = self.parts[self.context.spec.agents.len()..].iter();
        labelled.filter(move |part| part.agent == agent).chain([&self.parts[agent.0]])
    }

    /// The part that a record belongs to, unless it goes unread.
    #[inline]
    fn part(
        &mut self,
        layout: &mut Layout,
        record: &impl Record,
        position: Position,
    ) -> Result<Option<PartId>, Error> {
        let agent = match layout.agent {
            None => self.owner.agent(),
            Some(column) => match self.agent(&record.cell(column).into_text(), position)? {
                None => return Ok(None),
                Some(agent) => {
                    self.parts[agent.0].is_named = true;
                    Some(agent)
                }
            },
        };
        if let Some(columns) = layout.by_signal {
            return self.part_of_signal(agent, &record.cell(columns.name).into_text(), columns.value);
        }
        let Some(agent) = agent else { return Ok(None) };
        if layout.binding(agent).is_empty() {
            layout.bind(&self.context, agent)?;
            if layout.sparse && !self.scope.is_partial {
                self.warn_of_typos(layout, agent, position);
            }
        }
        Ok(layout.serves(&self.context, agent).then_some(PartId::of(agent)))
    }

    /// The agent of a row with this `id` in its agent column, unless the row goes unread.
    fn agent(&mut self, id: &str, position: Position) -> Result<Option<AgentId>, Error> {
        if let Owner::Agent(agent) = self.owner
            && !self.context.ids.is_given(agent)
        {
            let first = self.own_name.get_or_insert_with(|| id.to_string());
            if first != id && !id.is_empty() {
                let cause = format!("the file has rows of both {} and {}", quote(first), quote(id));
                let help = text!["give a file of several agents by itself, without ", Setting::ForAgent];
                return Err(Error::new(ErrorKind::InvalidSetting, cause).with_help(help));
            }
            return Ok(Some(agent));
        }
        if id.is_empty() {
            return Err(Error::new(ErrorKind::Malformed, "the row names no agent"));
        }
        let agent = self.context.agent_with_id(id);
        if agent.is_none() {
            self.warnings.count(Anomaly::UnknownAgent, position);
            if self.unknown_agents.len() < MOST_NAMES {
                self.unknown_agents.insert(id.into());
            }
        }
        Ok(agent.filter(|&agent| !matches!(self.owner, Owner::Agent(own) if own != agent)))
    }

    /// The part of the rows that have `name` in their signal column. Without an `agent`, the name tells it.
    fn part_of_signal(
        &mut self,
        agent: Option<AgentId>,
        name: &str,
        column: ColumnId,
    ) -> Result<Option<PartId>, Error> {
        if let Some(&part) = self.by_signal.get(&agent).and_then(|known| known.get(name)) {
            return Ok(part);
        }
        if name.is_empty() {
            return Err(Error::new(ErrorKind::Malformed, "the row names no signal"));
        }
        self.columns.note_signal(name);
        let (context, candidate) = (&self.context, Candidate { name, place: None, stems: &self.scope.stems });
        let find = |id| {
            let rank = if agent.is_some() {
                candidate.rank(context, id)
            } else {
                candidate.rank_among_agents(context, id)
            };
            Ok(rank.map(|rank| Found { column, header: name.into(), rank }))
        };
        let agents = context.agents().filter(|&other| agent.is_none_or(|agent| agent == other));
        let mut parts =
            agents.filter_map(|agent| PartState::labelled(context, agent, name, find).transpose());
        let part = parts.next().transpose()?;
        if let Some((one, other)) = part.as_ref().zip(parts.next().transpose()?) {
            let [one, other] = [one.agent, other.agent].map(|agent| context.name_of(agent));
            let cause = format!("{} may be a signal of `{one}` or of `{other}`", quote(name));
            return Err(
                Error::new(ErrorKind::Ambiguous, cause).with_help(text!["name them with ", Setting::Column])
            );
        }
        if let Some(part) = part.as_ref().filter(|_| context.reading == Reading::Live) {
            self.check_is_first_name(part, name)?;
        }
        let id = part.is_some().then_some(PartId(self.parts.len()));
        self.parts.extend(part);
        let known = self.by_signal.entry(agent).or_default();
        // A stream may name ever new things that are not read.
        if id.is_some() || known.len() < MOST_UNREAD_SIGNALS {
            known.insert(name.into(), id);
        }
        Ok(id)
    }

    /// A stream cannot wait to see which of two names fits a signal better.
    fn check_is_first_name(&self, part: &PartState, name: &str) -> Result<(), Error> {
        for id in self.context.signals(part.agent).filter(|id| part.signals[id.signal].found.is_some()) {
            if let Some(first) =
                self.parts_of(id.agent).find_map(|part| part.signals[id.signal].found.as_ref())
            {
                return Err(two_columns(&self.context, id, [&first.header, name], None));
            }
        }
        Ok(())
    }

    /// The part's timeline with the record's time added.
    fn read_time(
        &mut self,
        layout: &Layout,
        record: &impl Record,
        part: PartId,
        position: Position,
    ) -> Result<Timeline, Error> {
        let Self { context, inferred, warnings, face_value_zone, .. } = self;
        let PartState { agent, clock, .. } = &mut self.parts[part.0];
        let origin = context.origins[agent.0];
        RowTiming { context, origin, layout, record, position, inferred, warnings, face_value_zone }
            .read(*agent, clock)
    }

    fn read_values(
        &mut self,
        layout: &Layout,
        record: &impl Record,
        part: PartId,
        position: Position,
    ) -> Result<(), Error> {
        let PartState { agent, signals, .. } = &mut self.parts[part.0];
        let mut lacks_keys = false;
        if layout.by_signal.is_none() {
            let binding = layout.binding(*agent);
            for (signal, &column) in signals.iter_mut().zip(binding) {
                if let (None, Some(column)) = (&signal.found, column) {
                    signal.found = Some(Found { column, header: layout.name(column).into(), rank: 0 });
                }
            }
            // A row with no key at all is a heartbeat.
            lacks_keys = !self.scope.is_partial && binding.iter().any(Option::is_some);
        }
        let column_of = |place: usize, signal: &SignalState| match layout.by_signal {
            Some(columns) => signal.found.as_ref().map(|_| columns.value),
            None => layout.binding(*agent)[place],
        };
        let mut outcome = Ok(());
        self.values.clear();
        for (place, signal) in signals.iter().enumerate() {
            let value = match column_of(place, signal) {
                Some(column) => signal
                    .read(record.cell(column), &mut self.inferred, &mut self.warnings, position)
                    .unwrap_or_else(|error| {
                        outcome = outcome.clone().and(Err(error.in_column(layout.name(column))));
                        None
                    }),
                None if lacks_keys && signal.is_used && !signal.is_event => {
                    self.warnings.count(Anomaly::EmptyCell, position);
                    None
                }
                None => None,
            };
            self.values.push(value);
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

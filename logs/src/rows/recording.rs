//! The rows of a recording: many topics in one source, with typed values and times in nanoseconds.

use std::ops::Range;

use skewmon_compiler::spec::{AgentId, SignalId};
use skewmon_runtime::Time;

use super::part::{Found, PartId, PartState};
use super::reader::{Row, RowReader};
use super::record::Record;
use super::tables::Tables;
use crate::cell::time::{ParsedTime, out_of_range};
use crate::layout::ColumnId;
use crate::layout::matching::Candidate;
use crate::layout::missing::{Heading, two_columns};
use crate::message::{Error, Position};

/// A topic from which some agent reads a signal.
#[derive(Clone, Debug)]
pub struct Topic {
    /// One for each such agent.
    parts: Range<usize>,
    fields: Vec<ColumnId>,
}

impl Topic {
    /// The fields that its messages are asked for, in rising order, by their places in the list that was given.
    pub fn fields(&self) -> &[ColumnId] {
        &self.fields
    }
}

/// Takes the topics and the messages of one recording.
pub struct Recording<'a> {
    /// The options and the warnings of the source.
    pub rows: &'a mut RowReader,
    tables: &'a mut Tables,
    values: Vec<Option<f64>>,
}

impl<'a> Recording<'a> {
    /// Before the first topic.
    pub fn new(rows: &'a mut RowReader, tables: &'a mut Tables) -> Self {
        rows.columns.topics.get_or_insert_default();
        Self { rows, tables, values: Vec::new() }
    }

    /// The headers that the spec and the options give. They tell which elements of a long list are worth naming.
    pub fn headers(&self) -> impl Iterator<Item = &str> {
        self.rows.context.headers.values().map(String::as_str)
    }

    /// Takes note of a topic with these `fields`, and gives it back if its messages are to be read.
    ///
    /// Each call makes a part of its own, so several channels of one topic share one call.
    pub fn topic(&mut self, name: &str, fields: Vec<String>) -> Result<Option<Topic>, Error> {
        let (context, first) = (self.rows.context.clone(), self.rows.parts.len());
        let owner = self.rows.owner.agent().or(context.only_agent());
        let agents: Vec<AgentId> = match owner {
            Some(owner) => [owner].into_iter().chain(self.rows.scope.other_agents.iter().copied()).collect(),
            None => context.agents().collect(),
        };
        let stems = [name.to_owned()];
        let find = |id: SignalId| {
            let ranked = fields.iter().enumerate().filter_map(|(place, field)| {
                let candidate = Candidate { name: field, place: None, stems: &stems };
                let rank = if owner.is_some() {
                    candidate.rank(&context, id)
                } else {
                    candidate.rank_among_agents(&context, id)
                };
                Some(Found { rank: rank?, column: ColumnId(place), header: format!("{name}.{field}") })
            });
            let mut ranked: Vec<_> = ranked.collect();
            ranked.sort_by_key(|found| found.rank);
            match &ranked[..] {
                [one, other, ..] if one.rank == other.rank => match context.used.contains(&id) {
                    true => Err(two_columns(&context, id, [&one.header, &other.header], Some(&one.header))),
                    false => Ok(None),
                },
                _ => Ok(ranked.into_iter().next()),
            }
        };
        for agent in agents {
            self.rows.parts.extend(PartState::labelled(&context, agent, name, find)?);
        }
        self.rows.columns.topics.get_or_insert_default().push(Heading { stem: name.into(), names: fields });
        let parts = first..self.rows.parts.len();
        let signals = self.rows.parts[first..].iter().flat_map(|part| &part.signals);
        let mut fields: Vec<_> = signals.filter_map(|signal| Some(signal.found.as_ref()?.column)).collect();
        fields.sort_unstable();
        fields.dedup();
        Ok((!parts.is_empty()).then_some(Topic { parts, fields }))
    }

    /// Adds a message of `topic`. Its time counts from 1970 if it is 10^8 s or more, as a number in a table does.
    #[inline]
    pub fn add(
        &mut self,
        topic: &Topic,
        nanos: i64,
        message: &impl Record,
        position: Position,
    ) -> Result<(), Error> {
        for part in topic.parts.clone() {
            self.add_to(PartId(part), nanos, message, position).map_err(|error| error.at(position))?;
        }
        Ok(())
    }

    #[inline]
    fn add_to(
        &mut self,
        part: PartId,
        nanos: i64,
        message: &impl Record,
        position: Position,
    ) -> Result<(), Error> {
        let RowReader { context, parts, inferred, warnings, .. } = &mut *self.rows;
        let state = &mut parts[part.0];
        let (agent, timeline) = (state.agent, &mut state.clock.timeline);
        // The first time settles the axis, and what the origin adds.
        if timeline.latest().is_none() {
            *timeline = timeline.then(ParsedTime::number(nanos), context.origins[agent.0], &nanos)?;
        }
        let time = Time::from_nanos(nanos.checked_add(timeline.shift).ok_or_else(|| out_of_range(nanos))?);
        let axis = timeline.axis();
        self.values.clear();
        for signal in &state.signals {
            self.values.push(match &signal.found {
                Some(found) => (signal.read(message.cell(found.column), inferred, warnings, position))
                    .map_err(|error| error.in_column(&found.header))?,
                None => None,
            });
        }
        let row = Row { agent, time, axis, values: &self.values, position };
        self.tables.builder(context, part, state).push(row, warnings)
    }
}

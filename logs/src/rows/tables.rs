//! Gathers the rows of one source into a table for each part.

use skewmon_compiler::spec::AgentId;
use skewmon_runtime::{Table, Time};

use super::assembler::{Refusal, RowAssembler};
use super::part::{PartId, PartState};
use super::reader::{ParsedRow, Row, RowReader};
use super::restart;
use super::warnings::Warnings;
use crate::cell::axis::Axis;
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind, Position};
use crate::options::context::Context;

/// The tables of the parts that have had rows in one source.
#[derive(Default)]
pub struct Tables(Vec<Option<TableBuilder>>);

impl Tables {
    /// Adds the row that `reader` has just read.
    pub fn add(&mut self, reader: &mut RowReader, row: ParsedRow) -> Result<(), Error> {
        let (part, position) = (row.part, row.position);
        let builder = self.builder(&reader.context, part, &reader.parts[part.0]);
        reader.deliver(row, |row, warnings| builder.push(row, warnings)).map_err(|error| {
            // Sorting would merge what has to be told apart.
            match reader.parts[part.0].mixture.way_out() {
                Some(help) => error.with_help(help.clone()).at(position),
                None => error.at(position),
            }
        })
    }

    /// Whether the `plain` rows of an agent can be appended to its table as they are.
    pub fn goes_on_with(&self, agent: AgentId, plain: &Table) -> bool {
        let builder = self.0.get(PartId::of(agent).0).and_then(Option::as_ref);
        let last = builder.and_then(|builder| builder.rows.table.times().last());
        last.is_some_and(|last| Some(last) < plain.times().first())
    }

    /// Appends such rows.
    pub fn extend(&mut self, reader: &mut RowReader, agent: AgentId, plain: &Table) {
        self.extend_with(reader, agent, |table| table.append(plain));
    }

    /// Has `append` add some plain rows, which follow the agent's latest, to its table.
    pub fn extend_with(&mut self, reader: &mut RowReader, agent: AgentId, append: impl FnOnce(&mut Table)) {
        let state = &mut reader.parts[PartId::of(agent).0];
        let TableBuilder { rows, assembler, .. } = self.builder(&reader.context, PartId::of(agent), state);
        append(&mut rows.table);
        assembler.catch_up(&rows.table);
        state.clock.timeline = state.clock.timeline.then_alike(rows.table.times()[rows.table.len() - 1]);
    }

    /// Each part with its rows.
    pub fn into_builders(self) -> impl Iterator<Item = (PartId, TableBuilder)> {
        self.0.into_iter().enumerate().filter_map(|(part, builder)| Some((PartId(part), builder?)))
    }

    /// The builder of a part, which is about to get a row.
    #[inline]
    pub(super) fn builder(
        &mut self,
        context: &Context,
        part: PartId,
        state: &PartState,
    ) -> &mut TableBuilder {
        if self.0.len() <= part.0 {
            self.0.resize_with(part.0 + 1, || None);
        }
        self.0[part.0].get_or_insert_with(|| TableBuilder::new(context, state))
    }
}

/// The rows of one part.
#[derive(Clone, Debug)]
pub struct PartRows {
    /// All of them, with a column for each of the agent's signals.
    pub table: Table,
    /// For each signal, as declared, the row of its first value. Before that, its column means nothing.
    pub first_values: Vec<Option<usize>>,
    /// Where the first row is in its source.
    pub position: Position,
}

/// A row that waits to be sorted.
struct UnsortedRow {
    time: Time,
    position: Position,
    /// Where its values begin, which is also its order in the source.
    start: usize,
}

/// One part's table while it is being read.
pub struct TableBuilder {
    agent: AgentId,
    label: Option<String>,
    rows: PartRows,
    assembler: RowAssembler,
    /// The signals that have had no value.
    without_value: Vec<usize>,
    /// If the rows are to be sorted, they and their values. Empty cells are filled only once they are in order.
    unsorted: Option<(Vec<UnsortedRow>, Vec<Option<f64>>)>,
    axis: Axis,
}

impl TableBuilder {
    fn new(context: &Context, part: &PartState) -> Self {
        let (table, width) = (context.empty_table(part.agent), part.signals.len());
        Self {
            agent: part.agent,
            label: part.label.clone(),
            rows: PartRows { table, first_values: vec![None; width], position: Position::Row(1) },
            assembler: RowAssembler::new(context, part.agent).awaiting_nothing(),
            // A part with a label has all its signals from the start.
            without_value: (0..width)
                .filter(|&at| part.label.is_none() || part.signals[at].found.is_some())
                .collect(),
            unsorted: context.options.sort.then(Default::default),
            axis: Axis::Offset,
        }
    }

    /// Sorts and adds the rows that have waited.
    pub fn finish(mut self, warnings: &mut Warnings) -> Result<PartRows, Error> {
        let (mut rows, values) = self.unsorted.take().unwrap_or_default();
        restart::warn(rows.iter().map(|row| (row.time, row.position)), self.axis, warnings);
        rows.sort_unstable_by_key(|row| (row.time, row.start));
        let (agent, axis, width) = (self.agent, self.axis, self.rows.first_values.len());
        for UnsortedRow { time, position, start } in rows {
            self.append(Row { agent, time, axis, values: &values[start..][..width], position }, warnings)?;
        }
        Ok(self.rows)
    }

    #[inline]
    pub(super) fn push(&mut self, row: Row, warnings: &mut Warnings) -> Result<(), Error> {
        self.axis = row.axis;
        let Some((rows, values)) = &mut self.unsorted else { return self.append(row, warnings) };
        rows.push(UnsortedRow { time: row.time, position: row.position, start: values.len() });
        values.extend(row.values);
        Ok(())
    }

    #[inline]
    fn append(&mut self, row: Row, warnings: &mut Warnings) -> Result<(), Error> {
        let PartRows { table, first_values, position } = &mut self.rows;
        if table.is_empty() {
            *position = row.position;
        }
        match self.assembler.add(row, warnings, |values| table.push(row.time, &values.reals, &values.flags)) {
            Ok(_) => {}
            Err(Refusal::GoesBackFrom(previous)) => {
                return Err(goes_back(previous, row, self.label.as_deref()));
            }
            Err(Refusal::NotStored(error)) => {
                return Err(Error::new(ErrorKind::InvalidTime, error.to_string()));
            }
        }
        self.without_value.retain(|&signal| {
            first_values[signal] = row.values[signal].map(|_| table.len() - 1);
            first_values[signal].is_none()
        });
        Ok(())
    }
}

fn goes_back(previous: Time, Row { time, axis, .. }: Row, label: Option<&str>) -> Error {
    let what = label.map_or("time".into(), |label| format!("the time of {}", quote(label)));
    let cause = format!("{what} goes back from {} to {}", axis.show(previous), axis.show(time));
    Error::new(ErrorKind::TimeGoesBack, cause).with_help(restart::help(axis))
}

//! Gathers the rows of one source into a table for each agent.

use std::collections::BTreeMap;

use skewmon_compiler::spec::AgentId;
use skewmon_runtime::{Table, Time};

use super::assembler::{LatestValues, Refusal, RowAssembler};
use super::reader::{ParsedRow, Row, RowReader};
use super::warnings::Warnings;
use crate::cell::axis::Axis;
use crate::message::{Error, ErrorKind, Position, Setting, text};
use crate::options::context::Context;

/// The tables of the agents that have had rows in one source.
#[derive(Default)]
pub struct Tables(BTreeMap<AgentId, TableBuilder>);

impl Tables {
    /// Adds the row that `reader` has just read.
    pub fn add(&mut self, reader: &mut RowReader, row: ParsedRow) -> Result<(), Error> {
        let (agent, position) = (row.agent, row.position);
        let builder = self.0.entry(agent).or_insert_with(|| TableBuilder::new(&reader.context, agent));
        reader.deliver(row, |row, warnings| builder.push(row, warnings)).map_err(|error| error.at(position))
    }

    /// [`RowAssembler::bypass`] for an agent. Rows that are to be sorted cannot take that way.
    pub fn bypass<T>(
        &mut self,
        agent: AgentId,
        append: impl FnOnce(&mut Table, &mut LatestValues) -> T,
    ) -> Option<T> {
        let TableBuilder { table, assembler, .. } = self.0.get_mut(&agent)?;
        assembler.bypass(table, append)
    }

    /// Each agent with its rows, as declared.
    pub fn into_builders(self) -> impl Iterator<Item = (AgentId, TableBuilder)> {
        self.0.into_iter()
    }
}

/// A row that waits to be sorted.
struct UnsortedRow {
    time: Time,
    position: Position,
    /// Where its values begin, which is also its order in the source.
    start: usize,
}

/// One agent's table while it is being read.
pub struct TableBuilder {
    agent: AgentId,
    table: Table,
    assembler: RowAssembler,
    /// If the rows are to be sorted, they and their values. Empty cells are filled only once they are in order.
    unsorted: Option<(Vec<UnsortedRow>, Vec<Option<f64>>)>,
    axis: Axis,
}

impl TableBuilder {
    fn new(context: &Context, agent: AgentId) -> Self {
        Self {
            agent,
            table: context.empty_table(agent),
            assembler: RowAssembler::new(context, agent),
            unsorted: context.options.sort.then(Default::default),
            axis: Axis::Offset,
        }
    }

    /// Sorts and adds the rows that have waited, and checks that the log has begun.
    pub fn finish(mut self, context: &Context, warnings: &mut Warnings) -> Result<Table, Error> {
        let (mut rows, values) = self.unsorted.take().unwrap_or_default();
        rows.sort_unstable_by_key(|row| (row.time, row.start));
        let (agent, axis, width) = (self.agent, self.axis, context.signals(self.agent).count());
        for UnsortedRow { time, position, start } in rows {
            self.append(Row { agent, time, axis, values: &values[start..][..width], position }, warnings)?;
        }
        if let Some(signal) = self.assembler.awaited() {
            let cause = format!("`{}` has no value in any row", context.spec.signal_name(signal));
            return Err(Error::new(ErrorKind::MissingLog, cause));
        }
        Ok(self.table)
    }

    fn push(&mut self, row: Row, warnings: &mut Warnings) -> Result<(), Error> {
        self.axis = row.axis;
        let Some((rows, values)) = &mut self.unsorted else { return self.append(row, warnings) };
        rows.push(UnsortedRow { time: row.time, position: row.position, start: values.len() });
        values.extend(row.values);
        Ok(())
    }

    fn append(&mut self, row: Row, warnings: &mut Warnings) -> Result<(), Error> {
        match self
            .assembler
            .add(row, warnings, |values| self.table.push(row.time, &values.reals, &values.flags))
        {
            Ok(_) => Ok(()),
            Err(Refusal::GoesBackFrom(previous)) => Err(goes_back(previous, row)),
            Err(Refusal::NotStored(error)) => Err(Error::new(ErrorKind::InvalidTime, error.to_string())),
        }
    }
}

fn goes_back(previous: Time, Row { time, axis, .. }: Row) -> Error {
    let mut help = text!["if the rows are only out of order, pass ", Setting::Sort];
    if axis == Axis::Local {
        help = text![help, "; if the clocks were put back, ", Setting::TimeZone];
    }
    let cause = format!("time goes back from {} to {}", axis.show(previous), axis.show(time));
    Error::new(ErrorKind::TimeGoesBack, cause).with_help(help)
}

//! Gathers one agent's rows into a table.

use skewmon_compiler::spec::AgentId;
use skewmon_runtime::{Pushed, Table, Time};

use super::cell::time::Axis;
use super::decode::Row;
use super::held::Held;
use super::notes::{Notes, Oddity};
use super::settings::Settings;
use crate::failure::Message;

/// A row that waits to be sorted.
struct Waiting {
    time: Time,
    line: u64,
    /// Where its values begin.
    start: usize,
}

/// One agent's table while it is being read.
pub struct Collector<'a> {
    /// The rows so far.
    pub table: Table,
    /// The current values.
    pub held: Held<'a>,
    /// With `--sort`, the rows and their values. Empty cells are filled only once they are in order.
    unsorted: Option<(Vec<Waiting>, Vec<Option<f64>>)>,
    axis: Axis,
    /// The time of the latest row that came before the log began.
    early: Option<Time>,
}

impl<'a> Collector<'a> {
    /// An empty table for `agent`.
    pub fn new(settings: &Settings<'a>, agent: AgentId, sort: bool) -> Self {
        let held = Held::new(settings, agent);
        let table = Table::new(held.reals.len(), held.flags.len());
        Self { table, held, unsorted: sort.then(Default::default), axis: Axis::Offset, early: None }
    }

    /// Adds a row.
    pub fn push(&mut self, row: Row, notes: &mut Notes) -> Result<(), Message> {
        self.axis = row.axis;
        let Some((waiting, values)) = &mut self.unsorted else {
            return self.append(row.time, row.values, row.line, notes);
        };
        waiting.push(Waiting { time: row.time, line: row.line, start: values.len() });
        values.extend(row.values);
        Ok(())
    }

    /// Sorts and adds the rows that have waited.
    pub fn finish(&mut self, notes: &mut Notes) -> Result<(), Message> {
        let (mut waiting, values) = self.unsorted.take().unwrap_or_default();
        waiting.sort_unstable_by_key(|row| (row.time, row.line));
        let width = self.held.reals.len() + self.held.flags.len();
        waiting
            .iter()
            .try_for_each(|row| self.append(row.time, &values[row.start..][..width], row.line, notes))
    }

    fn append(
        &mut self,
        time: Time,
        values: &[Option<f64>],
        line: u64,
        notes: &mut Notes,
    ) -> Result<(), Message> {
        if let Some(previous) =
            self.table.times().last().copied().or(self.early).filter(|&previous| time < previous)
        {
            let (previous, time) = (self.axis.show(previous), self.axis.show(time));
            let or_zone =
                if self.axis == Axis::Local { "; if the clocks were put back, --time-zone" } else { "" };
            return Err(Message::new(format!("time goes back from {previous} to {time}"))
                .help(format!("if the rows are only out of order, pass --sort{or_zone}")));
        }
        self.held.update(values);
        if self.held.awaited().is_some() {
            self.early = Some(time);
            notes.count(Oddity::EarlyRow, line);
        } else if self.table.push(time, &self.held.reals, &self.held.flags).map_err(Message::new)?
            == Pushed::Replaced
        {
            notes.count(Oddity::Replaced, line);
        }
        Ok(())
    }
}

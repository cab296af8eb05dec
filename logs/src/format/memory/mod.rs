//! Columns that the caller holds in memory.

mod fast;
mod values;

use super::Format;
use crate::cell::unit::StatedUnit;
use crate::cell::value;
use crate::layout::{ColumnId, Layout};
use crate::message::phrases::{counted, quote};
use crate::message::{Error, ErrorKind, Position};
use crate::notation::TimeUnit;
use crate::rows::reader::RowReader;
use crate::rows::record::{Cell, Record};
use crate::rows::tables::Tables;
use fast::FastPath;
use values::Values;

/// A log in memory, as named columns of one length.
///
/// It is read as the same table in a file would be: the names tell the time, the agent and the
/// signals, `None` is an empty cell, and NaN is a value.
#[derive(Clone, Debug)]
pub struct Columns {
    pub(crate) name: String,
    columns: Vec<(String, Values)>,
}

impl Columns {
    /// No columns yet. The `name` is what messages call them, and may be that of their agent.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), columns: Vec::new() }
    }

    /// Adds a column of times in nanoseconds, whatever unit its name or the options give.
    #[must_use]
    pub fn nanoseconds(
        self,
        name: impl Into<String>,
        cells: impl IntoIterator<Item: Into<Option<i64>>>,
    ) -> Self {
        self.with(name, Values::Nanoseconds(cells.into_iter().map(Into::into).collect()))
    }

    /// Adds a column of times in seconds, whatever unit its name or the options give.
    ///
    /// Each is read as the shortest decimal that gives it, so `0.1` is 100 ms.
    #[must_use]
    pub fn seconds(self, name: impl Into<String>, cells: impl IntoIterator<Item: Into<Option<f64>>>) -> Self {
        self.with(name, Values::Seconds(cells.into_iter().map(Into::into).collect()))
    }

    /// Adds a column of numbers.
    #[must_use]
    pub fn reals(self, name: impl Into<String>, cells: impl IntoIterator<Item: Into<Option<f64>>>) -> Self {
        self.with(name, Values::Reals(cells.into_iter().map(Into::into).collect()))
    }

    /// Adds a column of Booleans.
    #[must_use]
    pub fn bools(self, name: impl Into<String>, cells: impl IntoIterator<Item: Into<Option<bool>>>) -> Self {
        self.with(name, Values::Bools(cells.into_iter().map(Into::into).collect()))
    }

    /// Adds a column of text, which may hold agents, dates, or values in any form that a file may have.
    #[must_use]
    pub fn texts<'a>(
        self,
        name: impl Into<String>,
        cells: impl IntoIterator<Item: Into<Option<&'a str>>>,
    ) -> Self {
        self.with(name, Values::Texts(cells.into_iter().map(|cell| cell.into().map(String::from)).collect()))
    }

    /// About as many bytes as a file would have.
    pub(crate) fn size(&self) -> u64 {
        self.columns.iter().map(|(_, values)| 8 * values.len() as u64).sum()
    }

    fn with(mut self, name: impl Into<String>, values: Values) -> Self {
        self.columns.push((name.into(), values));
        self
    }

    /// The layout, and each row as a record.
    fn records(
        &self,
        rows: &mut RowReader,
    ) -> Result<(Layout, impl Iterator<Item = MemoryRow<'_>> + use<'_>), Error> {
        let names = self.columns.iter().map(|(name, _)| name.trim().into()).collect();
        let mut layout = rows.layout(names)?;
        let (time_name, times) = &self.columns[layout.time.0];
        match times {
            Values::Nanoseconds(_) => layout.unit = StatedUnit::Unit(TimeUnit::Nanoseconds),
            Values::Seconds(_) => layout.unit = StatedUnit::Unit(TimeUnit::Seconds),
            Values::Reals(_) | Values::Bools(_) | Values::Texts(_) => {}
        }
        if let Some((name, values)) = self.columns.iter().find(|(_, values)| values.len() != times.len()) {
            let (name, cells) = (quote(name), counted(values.len(), "cell"));
            let cause =
                format!("the column {name} has {cells}, but {} has {}", quote(time_name), times.len());
            return Err(Error::new(ErrorKind::Malformed, cause));
        }
        rows.note_layout(&layout);
        Ok((layout, (0..times.len()).map(|index| MemoryRow { columns: self, index })))
    }
}

impl Format for &Columns {
    fn read(&mut self, rows: &mut RowReader, tables: &mut Tables) -> Result<(), Error> {
        let (mut layout, mut records) = self.records(rows)?;
        let mut fast_path = None;
        while let Some(record) = records.find(|record| !record.is_blank()) {
            let Some(row) = rows.read(&mut layout, &record, record.position())? else { continue };
            let time = row.time;
            tables.add(rows, row)?;
            if let Some(fast) = fast_path.get_or_insert_with(|| FastPath::new(&self.columns, &layout, rows))
                && let count @ 1.. = fast.run(record.index + 1, time, rows, tables)
            {
                records.nth(count - 1);
            }
        }
        Ok(())
    }

    fn survey(&mut self, rows: &mut RowReader) -> Result<bool, Error> {
        let (mut layout, records) = self.records(rows)?;
        for record in records {
            if let Ok(Some(row)) = rows.read(&mut layout, &record, record.position()) {
                rows.skip(row);
            }
        }
        Ok(true)
    }
}

struct MemoryRow<'a> {
    columns: &'a Columns,
    index: usize,
}

impl MemoryRow<'_> {
    fn position(&self) -> Position {
        Position::Row(self.index as u64 + 1)
    }

    /// Whether all its cells are empty, as in the rows that a table skips.
    fn is_blank(&self) -> bool {
        let mut cells = (0..self.columns.columns.len()).map(|column| self.cell(ColumnId(column)));
        cells.all(|cell| matches!(cell, Cell::Text(text) if text.is_empty()))
    }
}

impl Record for MemoryRow<'_> {
    fn cell(&self, column: ColumnId) -> Cell<'_> {
        let cell = match &self.columns.columns[column.0].1 {
            Values::Nanoseconds(cells) => cells[self.index].map(Cell::Integer),
            Values::Seconds(cells) | Values::Reals(cells) => cells[self.index].map(Cell::Real),
            Values::Bools(cells) => cells[self.index].map(Cell::Bool),
            Values::Texts(cells) => {
                cells[self.index].as_deref().map(|text| Cell::Text(value::trim(text).into()))
            }
        };
        cell.unwrap_or(Cell::EMPTY)
    }
}

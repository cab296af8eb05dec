//! Columns that the caller holds in memory.

mod block;
pub mod column;
mod fast;
pub mod nanos;
mod values;

use std::borrow::Cow;
use std::sync::Arc;

use super::Format;
use crate::cell::unit::StatedUnit;
use crate::cell::value;
use crate::layout::names::is_surely_time;
use crate::layout::{ColumnId, Layout};
use crate::message::phrases::{counted, quote};
use crate::message::{Error, ErrorKind, Position};
use crate::notation::TimeUnit;
use crate::rows::reader::RowReader;
use crate::rows::record::{Cell, Record};
use crate::rows::tables::Tables;
use column::Column;
use fast::FastPath;
use values::Values;

/// A log in memory, as named columns of one length.
///
/// It is read as the same table in a file would be: the names tell the time, the agent and the
/// signals, `None` is an empty cell, and NaN is a value.
#[derive(Clone, Debug)]
pub struct Columns {
    pub(crate) name: String,
    columns: Vec<Named>,
}

#[derive(Clone, Debug)]
struct Named {
    name: String,
    cells: Arc<dyn Column>,
    /// The unit of its numbers as times, whatever its name or the options give.
    unit: Option<TimeUnit>,
    /// Whether it labels the rows of a data frame.
    is_index: bool,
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
        self.with(
            name,
            Some(TimeUnit::Nanoseconds),
            Values::Integers(cells.into_iter().map(Into::into).collect()),
        )
    }

    /// Adds a column of times in seconds, whatever unit its name or the options give.
    ///
    /// Each is read as the shortest decimal that gives it, so `0.1` is 100 ms.
    #[must_use]
    pub fn seconds(self, name: impl Into<String>, cells: impl IntoIterator<Item: Into<Option<f64>>>) -> Self {
        self.with(name, Some(TimeUnit::Seconds), Values::Reals(cells.into_iter().map(Into::into).collect()))
    }

    /// Adds a column of numbers.
    #[must_use]
    pub fn reals(self, name: impl Into<String>, cells: impl IntoIterator<Item: Into<Option<f64>>>) -> Self {
        self.with(name, None, Values::Reals(cells.into_iter().map(Into::into).collect()))
    }

    /// Adds a column of Booleans.
    #[must_use]
    pub fn bools(self, name: impl Into<String>, cells: impl IntoIterator<Item: Into<Option<bool>>>) -> Self {
        self.with(name, None, Values::Bools(cells.into_iter().map(Into::into).collect()))
    }

    /// Adds a column of text, which may hold agents, dates, or values in any form that a file may have.
    #[must_use]
    pub fn texts<'a>(
        self,
        name: impl Into<String>,
        cells: impl IntoIterator<Item: Into<Option<&'a str>>>,
    ) -> Self {
        self.with(
            name,
            None,
            Values::Texts(cells.into_iter().map(|cell| cell.into().map(String::from)).collect()),
        )
    }

    /// Adds a column that is read where a front end holds it, and may be an index of a data frame.
    #[doc(hidden)]
    pub fn push(&mut self, name: String, cells: Arc<dyn Column>, is_index: bool) {
        self.columns.push(Named { name, cells, unit: None, is_index });
    }

    /// About as many bytes as a file would have.
    pub(crate) fn size(&self) -> u64 {
        self.columns.iter().map(|column| 8 * column.cells.rows() as u64).sum()
    }

    fn with(mut self, name: impl Into<String>, unit: Option<TimeUnit>, values: Values) -> Self {
        self.columns.push(Named { name: name.into(), cells: Arc::new(values), unit, is_index: false });
        self
    }

    fn cells(&self, column: ColumnId) -> &dyn Column {
        &*self.columns[column.0].cells
    }

    /// What the columns mean. An index may be the time without being named so.
    fn layout(&self, rows: &RowReader) -> Result<Layout, Error> {
        let names = || self.columns.iter().map(|column| column.name.trim().to_owned()).collect::<Vec<_>>();
        let as_named = layout_of(names(), rows);
        let indexes = self.columns.iter().enumerate().filter(|(_, column)| column.is_index);
        let mut indexes = indexes.filter_map(|(place, Named { cells, .. })| {
            match (0..cells.rows()).map(|row| cells.cell(row)).find(|cell| *cell != Cell::EMPTY) {
                Some(Cell::Time(..)) => Some((place, true)),
                Some(Cell::Real(_)) | None => Some((place, false)),
                Some(_) => None,
            }
        });
        let (Some((index, has_times)), None) = (indexes.next(), indexes.next()) else { return as_named };
        let is_settled = match &as_named {
            // A `date` or a `t` beside an index of times is more likely a part of the time, or a signal.
            Ok(layout) => {
                let is_clear = layout.time_is_chosen || is_surely_time(layout.name(layout.time));
                is_clear || layout.time.0 == index || !has_times
            }
            Err(error) => error.kind() == ErrorKind::Ambiguous && !has_times,
        };
        if is_settled {
            return as_named;
        }
        let mut names = names();
        names[index] = "time".into();
        layout_of(names, rows)
    }

    /// The layout, and the number of rows.
    fn open(&self, rows: &mut RowReader) -> Result<(Layout, usize), Error> {
        let mut layout = self.layout(rows)?;
        let times = &self.columns[layout.time.0];
        if let Some(unit) = times.unit {
            layout.unit = StatedUnit::Unit(unit);
        }
        let length = times.cells.rows();
        if let Some(other) = self.columns.iter().find(|column| column.cells.rows() != length) {
            let (name, cells) = (quote(&other.name), counted(other.cells.rows(), "cell"));
            let cause = format!("the column {name} has {cells}, but {} has {length}", quote(&times.name));
            return Err(Error::new(ErrorKind::Malformed, cause));
        }
        rows.note_layout(&layout);
        self.refuse_unread(&layout, rows)?;
        Ok((layout, length))
    }

    /// Refuses a column in use whose cells cannot be read, since they would pass for empty.
    fn refuse_unread(&self, layout: &Layout, rows: &RowReader) -> Result<(), Error> {
        if self.columns.iter().all(|column| column.cells.unread().is_none()) {
            return Ok(());
        }
        for column in rows.needed_columns(layout)? {
            if let Some(contents) = self.cells(column).unread() {
                let cause = format!("it holds {contents}, which are not read");
                return Err(Error::new(ErrorKind::UnsupportedFormat, cause).in_column(layout.name(column)));
            }
        }
        Ok(())
    }
}

impl Format for &Columns {
    fn read(&mut self, rows: &mut RowReader, tables: &mut Tables) -> Result<(), Error> {
        let (mut layout, length) = self.open(rows)?;
        let mut fast_path = FastPath::new(self, &layout, rows);
        let mut next = 0;
        while next < length {
            let record = MemoryRow { columns: self, index: next };
            next += 1;
            if !record.is_blank()
                && let Some(row) = rows.read(&mut layout, &record, record.position())?
            {
                let agent = row.agent;
                tables.add(rows, row)?;
                next += fast_path.as_mut().map_or(0, |fast| fast.run(&record, agent, &layout, rows, tables));
            }
        }
        Ok(())
    }

    fn survey(&mut self, rows: &mut RowReader) -> Result<bool, Error> {
        let (mut layout, length) = self.open(rows)?;
        for record in (0..length).map(|index| MemoryRow { columns: self, index }) {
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
        trimmed(self.columns.cells(column).cell(self.index))
    }
}

/// What `names` mean, from memory if they have been met before.
fn layout_of(names: Vec<String>, rows: &RowReader) -> Result<Layout, Error> {
    let known = &rows.context.layouts;
    if let Some(layout) = known.get(rows.owner, &rows.scope, &names) {
        return Ok(layout);
    }
    let mut layout = rows.layout(names)?;
    // A signal without a column is reported with the first row that needs it.
    if let (Some(agent), None) = (rows.owner.agent(), layout.agent) {
        drop(layout.bind(&rows.context, agent));
    }
    known.keep(rows.owner, &layout);
    Ok(layout)
}

fn trimmed(cell: Cell) -> Cell {
    match cell {
        Cell::Text(Cow::Borrowed(text)) => Cell::Text(value::trim(text).into()),
        Cell::Text(Cow::Owned(text)) => Cell::Text(value::trim(&text).to_owned().into()),
        typed => typed,
    }
}

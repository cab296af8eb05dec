//! Parquet, as a table. Only the columns in use are read, a page of each at a time.
//!
//! The crate `parquet` parses the footer and the pages, and decodes the values. It trusts the sizes
//! in a file, so those are checked before it sees them, and it is called through [`guarded`].

mod cells;
mod durations;
mod footer;
mod pages;
mod thrift;
mod types;

use parquet::errors::ParquetError;

use super::Format;
use super::binary::damaged;
use super::binary::file::BinaryFile;
use super::binary::values::Values;
use super::panics::unless_panics;
use crate::layout::Layout;
use crate::layout::names::time_rank;
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind, Position};
use crate::rows::reader::RowReader;
use crate::rows::tables::Tables;
use cells::Cells;
use footer::{Column, Footer};
use types::ColumnType;

/// What pandas calls an index that has no name.
const UNNAMED_INDEX: &str = "__index_level_0__";

/// A Parquet file.
pub struct Parquet<'a>(pub BinaryFile<'a>);

impl Parquet<'_> {
    /// Gives each row to `take`, unless all its cells in use are null.
    fn each_row(
        &mut self,
        rows: &mut RowReader,
        mut take: impl FnMut(&mut RowReader, &mut Layout, &Values, Position) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let file = &mut self.0;
        let Footer { columns, metadata } = Footer::read(file)?;
        let mut layout = rows.layout(names(&columns))?;
        rows.note_layout(&layout);
        let needed: Vec<_> = rows.needed_columns(&layout)?.into_iter().map(|column| column.0).collect();
        let (mut values, mut row) = (Values::default(), 0);
        values.reset(columns.len());
        for group in metadata.row_groups() {
            let open = |&place: &usize| {
                let reader = Cells::new(file, &columns[place], group.column(place), group.num_rows() as u64);
                Ok((place, reader.map_err(|error| error.in_column(&columns[place].name))?))
            };
            let mut readers: Vec<_> = needed.iter().map(open).collect::<Result<_, Error>>()?;
            for _ in 0..group.num_rows() {
                row += 1;
                values.forget_texts();
                for (place, reader) in &mut readers {
                    (reader.read(&mut values, *place))
                        .map_err(|error| error.at(Position::Row(row)).in_column(&columns[*place].name))?;
                }
                if needed.iter().any(|&place| values.has(place)) {
                    take(rows, &mut layout, &values, Position::Row(row))?;
                }
            }
            file.report(group.columns().last().and_then(footer::bytes_of).map_or(0, |bytes| bytes.end));
        }
        file.report(file.length());
        Ok(())
    }
}

/// Calls the crate on the `part` of the file at `offset`, and words its error or its panic.
fn guarded<T>(part: &str, offset: u64, call: impl FnOnce() -> Result<T, ParquetError>) -> Result<T, Error> {
    let detail = match unless_panics(call) {
        Some(Ok(value)) => return Ok(value),
        Some(Err(ParquetError::External(error))) => match error.downcast::<Error>() {
            Ok(ours) => return Err(*ours),
            Err(error) => error.to_string(),
        },
        Some(Err(ParquetError::NYI(detail))) => {
            let cause = format!("{part} has something that is not read: {}", quote(&detail));
            return Err(Error::new(ErrorKind::UnsupportedFormat, cause).at(Position::Byte(offset)));
        }
        Some(Err(ParquetError::General(detail) | ParquetError::EOF(detail))) => detail,
        Some(Err(_)) | None => return Err(damaged(offset, format!("{part} is malformed"))),
    };
    Err(damaged(offset, format!("{part} is malformed: {}", quote(&detail))))
}

/// The header that the columns make. A pandas index of times is the time, unless a column is named as one.
fn names(columns: &[Column]) -> Vec<String> {
    let has_time = columns.iter().any(|column| time_rank(&column.name).is_some());
    let is_index =
        |column: &Column| column.name == UNNAMED_INDEX && matches!(column.meaning, ColumnType::Time(..));
    columns
        .iter()
        .map(|column| if is_index(column) && !has_time { "time" } else { column.name.trim() }.into())
        .collect()
}

impl Format for Parquet<'_> {
    fn read(&mut self, rows: &mut RowReader, tables: &mut Tables) -> Result<(), Error> {
        self.each_row(rows, |rows, layout, values, position| match rows.read(layout, values, position)? {
            Some(row) => tables.add(rows, row),
            None => Ok(()),
        })
    }

    fn survey(&mut self, rows: &mut RowReader) -> Result<bool, Error> {
        self.each_row(rows, |rows, layout, values, position| {
            if let Ok(Some(row)) = rows.read(layout, values, position) {
                rows.skip(row);
            }
            Ok(())
        })?;
        Ok(true)
    }

    fn name(&self) -> &'static str {
        "Parquet"
    }
}

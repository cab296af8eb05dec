//! Parquet, as a table. Only the columns in use are read, a page of each at a time.
//!
//! The crate `parquet` panics on damaged pages and footers, allocates what a page's header asks for,
//! and would add half to the time of a build along with its codecs. So it only writes the tests' files.

mod durations;
mod encodings;
mod footer;
mod integers;
mod pages;
mod thrift;
mod types;

use super::Format;
use super::binary::file::BinaryFile;
use super::binary::values::Values;
use crate::layout::Layout;
use crate::layout::names::time_rank;
use crate::message::{Error, Position};
use crate::rows::reader::RowReader;
use crate::rows::tables::Tables;
use footer::{Column, Footer};
use pages::ColumnReader;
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
        let Footer { columns, groups } = Footer::read(file)?;
        let mut layout = rows.layout(names(&columns))?;
        rows.note_layout(&layout);
        let needed: Vec<_> = rows.needed_columns(&layout)?.into_iter().map(|column| column.0).collect();
        let (mut values, mut row) = (Values::default(), 0);
        values.reset(columns.len());
        for group in groups {
            let open = |&place: &usize| {
                let reader = ColumnReader::new(&columns[place], &group.chunks[place]);
                Ok((place, reader.map_err(|error| error.in_column(&columns[place].name))?))
            };
            let mut readers: Vec<_> = needed.iter().map(open).collect::<Result<_, Error>>()?;
            for _ in 0..group.rows {
                row += 1;
                values.forget_texts();
                for (place, reader) in &mut readers {
                    (reader.read(file, &mut values, *place))
                        .map_err(|error| error.at(Position::Row(row)).in_column(&columns[*place].name))?;
                }
                if needed.iter().any(|&place| values.has(place)) {
                    take(rows, &mut layout, &values, Position::Row(row))?;
                }
            }
            for (place, reader) in &readers {
                reader.finish().map_err(|error| error.in_column(&columns[*place].name))?;
            }
            file.report(group.chunks.last().map_or(0, |chunk| chunk.bytes.end));
        }
        file.report(file.length());
        Ok(())
    }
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

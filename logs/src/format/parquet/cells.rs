//! Reads the cells of one column in one row group, a batch at a time.

use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::{ByteArray, DataType, FixedLenByteArray, Int96};
use parquet::errors::ParquetError;
use parquet::file::metadata::ColumnChunkMetaData;

use super::footer::{Column, bytes_of};
use super::guarded;
use super::pages::Pages;
use super::types::{ColumnType, Stored};
use crate::format::binary::damaged;
use crate::format::binary::file::BinaryFile;
use crate::format::binary::values::{Value, Values};
use crate::message::{Error, ErrorKind};

/// How many cells are decoded at once.
const BATCH: usize = 1024;

/// A place in a column.
pub struct Cells {
    meaning: ColumnType,
    /// Where its pages begin.
    offset: u64,
    batch: Box<dyn Batch>,
    /// The definition level of a cell that is not null. With 0 none is, and there are no `levels`.
    full_level: i16,
    levels: Vec<i16>,
    /// The places of the cells of the batch that are still to come.
    rest: std::ops::Range<usize>,
    next_value: usize,
}

impl Cells {
    /// Before the first of the `rows` cells of `chunk`.
    pub fn new(
        file: &BinaryFile,
        column: &Column,
        chunk: &ColumnChunkMetaData,
        rows: u64,
    ) -> Result<Self, Error> {
        if let ColumnType::Unread(contents) = column.meaning {
            let cause = format!("it holds {contents}, which are not read");
            return Err(Error::new(ErrorKind::UnsupportedFormat, cause));
        }
        let bytes = bytes_of(chunk).filter(|bytes| bytes.end <= file.length());
        let bytes = bytes.ok_or_else(|| damaged(file.length(), "the footer puts pages outside the file"))?;
        let (offset, pages) = (bytes.start, Pages::new(file.source.clone(), chunk, bytes, rows)?);
        let batch: Box<dyn Batch> = match get_column_reader(chunk.column_descr_ptr(), Box::new(pages)) {
            ColumnReader::BoolColumnReader(reader) => typed(reader, |&value| Stored::Bool(value)),
            ColumnReader::Int32ColumnReader(reader) => typed(reader, |&value| Stored::Narrow(value)),
            ColumnReader::Int64ColumnReader(reader) => typed(reader, |&value| Stored::Wide(value)),
            ColumnReader::Int96ColumnReader(reader) => {
                typed(reader, |value: &Int96| Stored::Int96(value.data()))
            }
            ColumnReader::FloatColumnReader(reader) => typed(reader, |&value| Stored::Float(value)),
            ColumnReader::DoubleColumnReader(reader) => typed(reader, |&value| Stored::Double(value)),
            ColumnReader::ByteArrayColumnReader(reader) => {
                typed(reader, |value: &ByteArray| Stored::Bytes(value.data()))
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                typed(reader, |value: &FixedLenByteArray| Stored::Bytes(value.data()))
            }
        };
        let (meaning, full_level) = (column.meaning, chunk.column_descr().max_def_level());
        Ok(Self { meaning, offset, batch, full_level, levels: Vec::new(), rest: 0..0, next_value: 0 })
    }

    /// Puts the next cell into a slot.
    #[inline]
    pub fn read(&mut self, values: &mut Values, slot: usize) -> Result<(), Error> {
        if self.rest.is_empty() {
            self.next_batch()?;
        }
        let fewer = || damaged(self.offset, "the pages have fewer cells than there are rows");
        let place = self.rest.next().ok_or_else(fewer)?;
        if self.levels.get(place).is_some_and(|&level| level < self.full_level) {
            values.set(slot, Value::Absent);
            return Ok(());
        }
        self.next_value += 1;
        self.meaning.put(self.batch.value(self.next_value - 1), values, slot)
    }

    #[cold]
    fn next_batch(&mut self) -> Result<(), Error> {
        self.levels.clear();
        let count = guarded("a page", self.offset, || self.batch.refill(&mut self.levels))?;
        if self.levels.iter().any(|level| !(0..=self.full_level).contains(level)) {
            return Err(damaged(self.offset, "a page's nulls are malformed"));
        }
        (self.rest, self.next_value) = (0..count, 0);
        Ok(())
    }
}

/// The values of some cells, whatever their type.
trait Batch {
    /// Decodes the next cells, and says how many.
    fn refill(&mut self, levels: &mut Vec<i16>) -> Result<usize, ParquetError>;

    /// One of those that are not null.
    fn value(&self, place: usize) -> Stored<'_>;
}

struct Typed<T: DataType, F> {
    reader: ColumnReaderImpl<T>,
    values: Vec<T::T>,
    stored: F,
}

fn typed<T: DataType>(
    reader: ColumnReaderImpl<T>,
    stored: impl Fn(&T::T) -> Stored + 'static,
) -> Box<dyn Batch> {
    Box::new(Typed { reader, values: Vec::new(), stored })
}

impl<T: DataType, F: Fn(&T::T) -> Stored> Batch for Typed<T, F> {
    fn refill(&mut self, levels: &mut Vec<i16>) -> Result<usize, ParquetError> {
        self.values.clear();
        let (count, ..) = self.reader.read_records(BATCH, Some(levels), None, &mut self.values)?;
        // A decoder may leave a value without its bytes, and to look at that is a panic.
        self.values.iter().for_each(|value| _ = (self.stored)(value));
        Ok(count)
    }

    fn value(&self, place: usize) -> Stored<'_> {
        (self.stored)(&self.values[place])
    }
}

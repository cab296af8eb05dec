//! The footer: the columns, and where each has its pages in each row group.

use std::collections::HashMap;
use std::ops::Range;

use parquet::file::metadata::{
    ColumnChunkMetaData, ParquetMetaData, ParquetMetaDataOptions, ParquetMetaDataReader,
    ParquetStatisticsPolicy,
};

use super::thrift::Structure;
use super::types::ColumnType;
use super::{durations, guarded};
use crate::cell::axis::Axis;
use crate::format::binary::bytes::Bytes;
use crate::format::binary::compression::within_limit;
use crate::format::binary::file::BinaryFile;
use crate::format::binary::{DEEPEST, damaged};
use crate::message::{Error, ErrorKind};

/// A leaf of the schema.
#[derive(Clone, Debug)]
pub struct Column {
    /// Its name, after those of the structures that it is in, with dots between.
    pub name: String,
    pub meaning: ColumnType,
}

/// What the footer says.
#[derive(Debug)]
pub struct Footer {
    pub columns: Vec<Column>,
    /// Its row groups have a chunk for each column, and no negative number of rows.
    pub metadata: ParquetMetaData,
}

impl Footer {
    /// Reads the end of a file.
    pub fn read(file: &mut BinaryFile) -> Result<Self, Error> {
        let mut tail = Bytes(file.tail(8)?);
        let size = match (tail.u32(), tail.0) {
            (Some(size), b"PAR1") => within_limit("the footer", size.into())?,
            (_, b"PARE") => {
                return Err(Error::new(ErrorKind::UnsupportedFormat, "this Parquet file is encrypted"));
            }
            _ => {
                let cause =
                    "this Parquet file is cut off, and no row can be read without the footer at its end";
                return Err(Error::new(ErrorKind::Damaged, cause));
            }
        };
        let start = file.length().saturating_sub(size as u64 + 8);
        let malformed = || damaged(start, "the footer is malformed");
        let bytes = file.at(start, size)?;
        let schema = Structure::take(&mut Bytes(bytes)).and_then(|footer| footer.list(2));
        check_nesting(schema.ok_or_else(malformed)?)?;
        let options =
            ParquetMetaDataOptions::new().with_column_stats_policy(ParquetStatisticsPolicy::SkipAll);
        let metadata = guarded("the footer", start, || {
            ParquetMetaDataReader::decode_metadata_with_options(bytes, Some(&options))
        })?;

        let columns = columns(&metadata).ok_or_else(malformed)?;
        let rows = metadata.row_groups().iter().try_fold(0, |rows, group| {
            group
                .num_rows()
                .checked_add(rows)
                .filter(|&sum| sum >= rows && group.num_columns() == columns.len())
        });
        if rows != Some(metadata.file_metadata().num_rows()) {
            return Err(malformed());
        }
        Ok(Self { columns, metadata })
    }
}

/// Where the pages of a column in one row group are, unless that is nowhere.
pub fn bytes_of(chunk: &ColumnChunkMetaData) -> Option<Range<u64>> {
    // Some writers give 0 where there is no dictionary, or no data.
    let offsets = [chunk.dictionary_page_offset().unwrap_or(0), chunk.data_page_offset()];
    let start = offsets.into_iter().filter(|&offset| offset > 0).min().unwrap_or(0) as u64;
    Some(start..start + u64::try_from(chunk.compressed_size()).ok()?)
}

/// Holds a schema that is listed depth first to the limit, since a stack overflow cannot be caught.
fn check_nesting<'a>(elements: impl Iterator<Item = Structure<'a>>) -> Result<(), Error> {
    // For each structure that the element is in, how many of its fields are still to come.
    let mut fields_left = Vec::new();
    for element in elements {
        while fields_left.pop_if(|left| *left == 0).is_some() {}
        if let Some(left) = fields_left.last_mut() {
            *left -= 1;
        }
        fields_left.extend(element.count(5).filter(|&fields| fields > 0));
        if fields_left.len() > DEEPEST {
            let cause = format!("the columns are nested more than {DEEPEST} deep");
            return Err(Error::new(ErrorKind::Limit, cause));
        }
    }
    Ok(())
}

/// The leaves of the schema, unless Arrow's account of them is malformed.
fn columns(metadata: &ParquetMetaData) -> Option<Vec<Column>> {
    let (schema, entries) =
        (metadata.file_metadata().schema_descr(), metadata.file_metadata().key_value_metadata());
    let durations = match entries.into_iter().flatten().find(|entry| entry.key == durations::KEY) {
        Some(entry) => durations::units(entry.value.as_ref()?.as_bytes())?,
        None => HashMap::new(),
    };
    let columns = schema.columns().iter().enumerate().map(|(place, leaf)| {
        let duration =
            durations.get(&schema.get_column_root_idx(place)).filter(|_| leaf.path().parts().len() == 1);
        let meaning = match (ColumnType::of(leaf), duration) {
            (ColumnType::Signed, Some(&unit)) => ColumnType::Time(unit, Axis::Offset),
            (meaning, _) => meaning,
        };
        Column { name: leaf.path().string(), meaning }
    });
    Some(columns.collect())
}

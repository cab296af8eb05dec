//! The footer: the columns, and where each has its pages in each row group.

use std::collections::HashMap;
use std::ops::Range;

use super::durations;
use super::encodings::Physical;
use super::thrift::Structure;
use super::types::{self, ColumnType};
use crate::cell::axis::Axis;
use crate::format::binary::bytes::Bytes;
use crate::format::binary::compression::within_limit;
use crate::format::binary::file::BinaryFile;
use crate::format::binary::{DEEPEST, damaged};
use crate::message::{Error, ErrorKind};
use crate::notation::TimeUnit;

/// A leaf of the schema.
#[derive(Clone, Debug)]
pub struct Column {
    /// Its name, after those of the structures that it is in, with dots between.
    pub name: String,
    pub physical: Physical,
    pub meaning: ColumnType,
    /// How many of it and those structures may be null. A cell has a value if its definition level is this.
    pub optional_levels: u64,
}

/// The pages of one column in one row group.
#[derive(Clone, Debug)]
pub struct ColumnChunk {
    pub bytes: Range<u64>,
    /// The number by which Parquet knows their compression.
    pub codec: u64,
}

/// Some rows, which are stored column by column.
#[derive(Debug)]
pub struct RowGroup {
    pub rows: u64,
    pub chunks: Vec<ColumnChunk>,
}

/// What the footer says.
#[derive(Debug)]
pub struct Footer {
    pub columns: Vec<Column>,
    pub groups: Vec<RowGroup>,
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
        let footer = Structure::take(&mut Bytes(file.at(start, size)?)).ok_or_else(malformed)?;

        let arrow = footer.list(5).into_iter().flatten().find(|entry| entry.bytes(1) == Some(durations::KEY));
        let durations = arrow.map_or(Some(HashMap::new()), |entry| durations::units(entry.bytes(2)?));
        let elements = footer.list(2).ok_or_else(malformed)?;
        let columns = columns(elements, &durations.ok_or_else(malformed)?)?.ok_or_else(malformed)?;

        let groups = footer.list(4).and_then(|groups| groups.map(row_group).collect::<Option<Vec<_>>>());
        let fits = |groups: &Vec<RowGroup>| {
            groups.iter().all(|group| group.chunks.len() == columns.len())
                && groups.iter().try_fold(0, |rows, group| group.rows.checked_add(rows)) == footer.count(3)
        };
        Ok(Self { groups: groups.filter(fits).ok_or_else(malformed)?, columns })
    }
}

/// A structure of the schema whose fields are being listed.
struct Parent {
    prefix: String,
    fields_left: u64,
    optional_levels: u64,
    is_repeated: bool,
}

/// The leaves of a schema that is listed depth first, or `None` if it is malformed.
fn columns<'a>(
    mut elements: impl Iterator<Item = Structure<'a>>,
    durations: &HashMap<usize, TimeUnit>,
) -> Result<Option<Vec<Column>>, Error> {
    const OPTIONAL: u64 = 1;
    const REPEATED: u64 = 2;
    let Some(top_level) = elements.next().and_then(|root| root.count(5)) else { return Ok(None) };
    let root =
        Parent { prefix: String::new(), fields_left: top_level, optional_levels: 0, is_repeated: false };
    let (mut parents, mut columns, mut name_bytes) = (vec![root], Vec::new(), 0);
    for element in elements {
        while parents.pop_if(|parent| parent.fields_left == 0).is_some() {}
        let depth = parents.len();
        let (Some(parent), Some(name)) = (parents.last_mut(), element.bytes(4)) else { return Ok(None) };
        let duration =
            durations.get(&((top_level.wrapping_sub(parent.fields_left)) as usize)).filter(|_| depth == 1);
        parent.fields_left -= 1;
        let name = parent.prefix.clone() + &String::from_utf8_lossy(name);
        name_bytes += name.len() as u64;
        within_limit("the list of columns", name_bytes)?;
        let optional_levels = parent.optional_levels + u64::from(element.count(3) == Some(OPTIONAL));
        let is_repeated = parent.is_repeated || element.count(3) == Some(REPEATED);
        match (element.count(5).filter(|&fields| fields > 0), types::of_element(element)) {
            (Some(_), _) if depth == DEEPEST => {
                return Err(Error::new(
                    ErrorKind::Limit,
                    format!("the columns are nested more than {DEEPEST} deep"),
                ));
            }
            (Some(fields_left), _) => {
                parents.push(Parent { prefix: name + ".", fields_left, optional_levels, is_repeated })
            }
            (None, Some((physical, meaning))) => {
                let meaning = match duration {
                    _ if is_repeated => ColumnType::Unread("lists"),
                    Some(&unit) if meaning == ColumnType::Signed => ColumnType::Time(unit, Axis::Offset),
                    _ => meaning,
                };
                columns.push(Column { name, physical, meaning, optional_levels });
            }
            (None, None) => return Ok(None),
        }
    }
    Ok(parents.iter().all(|parent| parent.fields_left == 0).then_some(columns))
}

fn row_group(group: Structure) -> Option<RowGroup> {
    let chunk = |chunk: Structure| {
        let details = chunk.structure(3)?;
        let data = details.count(9)?;
        // Some writers give 0 where there is no dictionary, or no data.
        let start = [details.count(11).unwrap_or(0), data]
            .into_iter()
            .filter(|&offset| offset > 0)
            .min()
            .unwrap_or(0);
        Some(ColumnChunk { bytes: start..start + details.count(7)?, codec: details.count(4)? })
    };
    Some(RowGroup { rows: group.count(3)?, chunks: group.list(1)?.map(chunk).collect::<Option<_>>()? })
}

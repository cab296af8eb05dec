//! Reads the cells of one column in one row group, with one page in memory at a time.

use std::ops::Range;

use super::encodings::{Decoder, Dictionary};
use super::footer::{Column, ColumnChunk};
use super::integers::Runs;
use super::thrift::Structure;
use super::types::ColumnType;
use crate::format::binary::bytes::Bytes;
use crate::format::binary::compression::{Codec, within_limit};
use crate::format::binary::damaged;
use crate::format::binary::file::BinaryFile;
use crate::format::binary::values::{Value, Values};
use crate::message::{Error, ErrorKind, Position};

const DATA_PAGE: u64 = 0;
const DICTIONARY_PAGE: u64 = 2;
const DATA_PAGE_V2: u64 = 3;
/// The encoding of definition levels that all writers use.
const RUNS: u64 = 3;
/// How many bytes are tried for a page's header. It is long only if it has the least and the greatest of long texts.
const HEADER_SIZES: [usize; 2] = [1 << 10, 16 << 20];

/// A place in a column.
pub struct ColumnReader<'a> {
    column: &'a Column,
    codec: Codec,
    /// The part of the file that has the pages to come.
    rest: Range<u64>,
    dictionary: Dictionary,
    page: Vec<u8>,
    page_offset: u64,
    cells_left: u64,
    levels: Runs,
    decoder: Decoder,
}

impl<'a> ColumnReader<'a> {
    /// Before the first cell of `chunk`.
    pub fn new(column: &'a Column, chunk: &ColumnChunk) -> Result<Self, Error> {
        let unread = |cause: String| Error::new(ErrorKind::UnsupportedFormat, cause);
        if let ColumnType::Unread(contents) = column.meaning {
            return Err(unread(format!("it holds {contents}, which are not read")));
        }
        let codec = match chunk.codec {
            0 => Codec::None,
            1 => Codec::Snappy,
            2 => Codec::Gzip,
            6 => Codec::Zstd,
            7 => Codec::Lz4Block,
            other => {
                let names = [(3, "LZO"), (4, "Brotli"), (5, "Hadoop's LZ4")];
                let name = names
                    .iter()
                    .find(|(codec, _)| *codec == other)
                    .map_or("an unknown codec", |(_, name)| name);
                return Err(unread(format!("it is compressed with {name}, which is not read"))
                    .with_help("save the file with Snappy, zstd, gzip or LZ4_RAW"));
            }
        };
        Ok(Self {
            column,
            codec,
            rest: chunk.bytes.clone(),
            dictionary: Dictionary::default(),
            page: Vec::new(),
            page_offset: chunk.bytes.start,
            cells_left: 0,
            levels: Runs::default(),
            decoder: Decoder::Plain { offset: 0 },
        })
    }

    /// Puts the next cell into a slot.
    #[inline]
    pub fn read(&mut self, file: &mut BinaryFile, values: &mut Values, slot: usize) -> Result<(), Error> {
        while self.cells_left == 0 {
            self.page_offset = self.rest.start;
            self.next_page(file).map_err(|error| error.at(Position::Byte(self.page_offset)))?;
        }
        self.cells_left -= 1;
        let Column { physical, meaning, optional_levels, .. } = *self.column;
        let broken = || damaged(self.page_offset, "a page's values are malformed");
        if optional_levels > 0 {
            let level =
                self.levels.next(&self.page).filter(|&level| level <= optional_levels).ok_or_else(broken)?;
            if level < optional_levels {
                values.set(slot, Value::Absent);
                return Ok(());
            }
        }
        let stored = self.decoder.next(physical, &self.page, &self.dictionary).ok_or_else(broken)?;
        meaning.put(physical, stored, values, slot)
    }

    /// Checks that the last page has no more cells than the row group has rows.
    pub fn finish(&self) -> Result<(), Error> {
        if self.cells_left == 0 {
            Ok(())
        } else {
            Err(damaged(self.page_offset, "a page has more cells than there are rows"))
        }
    }

    #[cold]
    fn next_page(&mut self, file: &mut BinaryFile) -> Result<(), Error> {
        let offset = self.page_offset;
        let malformed = || damaged(offset, "a page's header is malformed");
        if self.rest.is_empty() {
            return Err(damaged(offset, "the pages have fewer cells than there are rows"));
        }
        let mut found = None;
        for size in HEADER_SIZES {
            let bytes = file.at(offset, size)?;
            let mut after = Bytes(bytes);
            if let Some(header) = Structure::take(&mut after) {
                found = PageHeader::new(header).map(|header| (header, bytes.len() - after.0.len()));
                break;
            }
        }
        let (header, header_size) = found.ok_or_else(malformed)?;
        let (size, stored_size) =
            (within_limit("a page", header.size)?, within_limit("a page", header.stored_size)?);
        let stored = file.at(offset + header_size as u64, stored_size)?;
        self.rest.start += (header_size + stored_size) as u64;
        if self.rest.start > self.rest.end {
            return Err(malformed());
        }
        if header.checksum.is_some_and(|checksum| checksum != crc32fast::hash(stored)) {
            return Err(damaged(offset, "a page does not match its checksum"));
        }

        // In version 2 the levels come first, and are not compressed.
        let levels = usize::try_from(header.levels.unwrap_or(0)).ok().filter(|&levels| levels <= size);
        let (levels, stored) =
            levels.and_then(|levels| stored.split_at_checked(levels)).ok_or_else(malformed)?;
        let codec = if header.is_compressed && !stored.is_empty() { self.codec } else { Codec::None };
        levels.clone_into(&mut self.page);
        (codec.decompress(stored, size - levels.len(), &mut self.page))
            .ok_or_else(|| damaged(offset, "a page does not decompress to its size"))?;
        self.begin_page(&header)?.ok_or_else(|| damaged(offset, "a page's values are malformed"))
    }

    /// Makes ready to read the page that has been decompressed, unless it is malformed.
    fn begin_page(&mut self, header: &PageHeader) -> Result<Option<()>, Error> {
        let Column { physical, optional_levels, .. } = *self.column;
        if header.is_dictionary {
            let dictionary = Dictionary::new(physical, std::mem::take(&mut self.page), header.count);
            return Ok(dictionary.map(|dictionary| self.dictionary = dictionary));
        }
        let levels = match header.levels {
            Some(size) => Some(0..size as usize),
            None if optional_levels == 0 => Some(0..0),
            None => {
                Bytes(&self.page).prefixed().filter(|_| header.has_runs).map(|levels| 4..4 + levels.len())
            }
        };
        let Some(levels) = levels else { return Ok(None) };
        let width = u64::BITS - optional_levels.leading_zeros();
        (self.levels, self.cells_left) = (Runs::new(width as usize, levels.start, levels.end), header.count);
        Ok(Decoder::new(header.encoding, physical, &self.page, levels.end)?
            .map(|decoder| self.decoder = decoder))
    }
}

/// What the header of a page says.
struct PageHeader {
    is_dictionary: bool,
    size: u64,
    stored_size: u64,
    checksum: Option<u32>,
    /// The number of cells, or of a dictionary's values.
    count: u64,
    encoding: u64,
    /// In version 1: whether the definition levels are in runs.
    has_runs: bool,
    /// In version 2: their size.
    levels: Option<u64>,
    is_compressed: bool,
}

impl PageHeader {
    fn new(header: Structure) -> Option<Self> {
        let kind = header.count(1)?;
        let details = header.structure(match kind {
            DATA_PAGE => 5,
            DICTIONARY_PAGE => 7,
            DATA_PAGE_V2 => 8,
            _ => return None,
        })?;
        let is_v2 = kind == DATA_PAGE_V2;
        Some(Self {
            is_dictionary: kind == DICTIONARY_PAGE,
            size: header.count(2)?,
            stored_size: header.count(3)?,
            checksum: header.integer(4).map(|checksum| checksum as u32),
            count: details.count(1)?,
            encoding: details.count(if is_v2 { 4 } else { 2 })?,
            has_runs: details.count(3) == Some(RUNS),
            // A column that is in no list has no use for repetition levels.
            levels: if is_v2 {
                Some(details.count(5).filter(|_| details.count(6) == Some(0))?)
            } else {
                None
            },
            is_compressed: !is_v2 || details.flag(7) != Some(false),
        })
    }
}

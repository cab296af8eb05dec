//! Hands the pages of one column in one row group to the crate, each once its sizes have been checked.
//!
//! They are decompressed here, since the crate's zstd is in C and its codecs allocate what a header says.

use std::ops::Range;
use std::sync::Arc;

use parquet::basic::{CompressionCodec, Encoding};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::ParquetError;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::schema::types::ColumnDescPtr;

use super::guarded;
use super::thrift::{Structure, varint};
use crate::format::binary::bytes::Bytes;
use crate::format::binary::compression::{Codec, within_limit};
use crate::format::binary::damaged;
use crate::format::binary::file::Unbuffered;
use crate::message::{Error, ErrorKind, Position};

/// How many bytes are tried for a page's header. It is long only if it has the least and the greatest of long texts.
const HEADER_SIZES: [u64; 3] = [1 << 10, 64 << 10, 16 << 20];

/// The pages that are still to come.
pub struct Pages {
    file: Unbuffered,
    leaf: ColumnDescPtr,
    codec: Codec,
    rest: Range<u64>,
    cells_left: u64,
}

impl Pages {
    /// Those of `chunk`, which has `rows` cells in these `bytes` of the file.
    pub fn new(
        file: Unbuffered,
        chunk: &ColumnChunkMetaData,
        bytes: Range<u64>,
        rows: u64,
    ) -> Result<Self, Error> {
        let unread = |name: &str| {
            Error::new(
                ErrorKind::UnsupportedFormat,
                format!("it is compressed with {name}, which is not read"),
            )
            .with_help("save the file with Snappy, zstd, gzip or LZ4_RAW")
        };
        let codec = match chunk.compression_codec() {
            CompressionCodec::UNCOMPRESSED => Codec::None,
            CompressionCodec::SNAPPY => Codec::Snappy,
            CompressionCodec::GZIP => Codec::Gzip,
            CompressionCodec::ZSTD => Codec::Zstd,
            CompressionCodec::LZ4_RAW => Codec::Lz4Block,
            CompressionCodec::LZO => return Err(unread("LZO")),
            CompressionCodec::BROTLI => return Err(unread("Brotli")),
            CompressionCodec::LZ4 => return Err(unread("Hadoop's LZ4")),
        };
        Ok(Self { file, leaf: chunk.column_descr_ptr(), codec, rest: bytes, cells_left: rows })
    }

    /// Up to `count` of the bytes to come.
    fn load(&self, count: u64) -> Result<Vec<u8>, Error> {
        let mut bytes = vec![0; count.min(self.rest.end - self.rest.start) as usize];
        self.file.read_at(self.rest.start, &mut bytes)?;
        Ok(bytes)
    }

    /// The size of the next page's header, and those of its body before and after decompression.
    fn sizes(&self) -> Result<(usize, usize, usize), Error> {
        for count in HEADER_SIZES {
            let bytes = self.load(count)?;
            let mut after = Bytes(&bytes);
            let header = Structure::take(&mut after);
            if let Some((size, stored)) = header.and_then(|header| header.count(2).zip(header.count(3))) {
                let (size, stored) = (within_limit("a page", size)?, within_limit("a page", stored)?);
                return Ok((bytes.len() - after.0.len(), stored, size));
            }
        }
        Err(damaged(self.rest.start, "a page's header is malformed"))
    }

    /// The next page, unless it is an index.
    fn read(&mut self) -> Result<Option<Page>, Error> {
        let (offset, (header, stored, size)) = (self.rest.start, self.sizes()?);
        let bytes = bytes::Bytes::from(self.load((header + stored) as u64)?);
        self.rest.start += bytes.len() as u64;
        let page = guarded("a page", offset, || {
            // A chunk of this one page, which is said not to be compressed.
            let chunk =
                ColumnChunkMetaData::builder(self.leaf.clone()).set_total_compressed_size(bytes.len() as i64);
            SerializedPageReader::new(Arc::new(bytes), &chunk.build()?, 0, None)?.get_next_page()
        })?;
        let Some(mut page) = page else { return Ok(None) };
        (self.decompress(&mut page, size))
            .ok_or_else(|| damaged(offset, "a page does not decompress to its size"))?;
        if page.is_data_page() {
            self.cells_left = (self.cells_left.checked_sub(page.num_values().into()))
                .ok_or_else(|| damaged(offset, "a page has more cells than there are rows"))?;
        }
        if matches!(page.encoding(), Encoding::DELTA_LENGTH_BYTE_ARRAY | Encoding::DELTA_BYTE_ARRAY) {
            within_limit("the list of a page's lengths", 4 * u64::from(page.num_values()))?;
        }
        self.check_counts(&page).ok_or_else(|| damaged(offset, "a page's values are malformed"))?;
        Ok(Some(page))
    }

    fn decompress(&self, page: &mut Page, size: usize) -> Option<()> {
        // In version 2 the levels come first, and are not compressed.
        let (bytes, levels, is_compressed) = match page {
            Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. } => (buf, 0, true),
            Page::DataPageV2 { buf, def_levels_byte_len, rep_levels_byte_len: 0, is_compressed, .. } => {
                (buf, *def_levels_byte_len as usize, *is_compressed)
            }
            Page::DataPageV2 { .. } => return None,
        };
        let (levels, stored) = bytes.split_at_checked(levels)?;
        if is_compressed && self.codec != Codec::None && !stored.is_empty() {
            let mut output = levels.to_vec();
            self.codec.decompress(stored, size.checked_sub(levels.len())?, &mut output)?;
            *bytes = output.into();
        }
        (bytes.len() == size).then_some(())
    }

    /// Checks the numbers of values for which the crate makes room before it has seen them.
    fn check_counts(&self, page: &Page) -> Option<()> {
        let (mut bytes, cells) = (Bytes(page.buffer()), u64::from(page.num_values()));
        let lists_of_lengths = match page.encoding() {
            _ if page.is_dictionary_page() => return (cells <= bytes.0.len() as u64).then_some(()),
            Encoding::DELTA_LENGTH_BYTE_ARRAY => 1,
            Encoding::DELTA_BYTE_ARRAY => 2,
            _ => return Some(()),
        };
        let _levels = match *page {
            Page::DataPageV2 { def_levels_byte_len, .. } => bytes.take(def_levels_byte_len as usize)?,
            _ if self.leaf.max_def_level() == 0 => &[],
            Page::DataPage { def_level_encoding: Encoding::RLE, .. } => bytes.prefixed()?,
            _ => return None,
        };
        (0..lists_of_lengths).try_for_each(|_| skip_deltas(&mut bytes, cells))
    }
}

/// Passes over numbers in the encoding `DELTA_BINARY_PACKED`, if there are at most `most`.
fn skip_deltas(bytes: &mut Bytes, most: u64) -> Option<()> {
    let (block, miniblocks, count, _first) = (varint(bytes)?, varint(bytes)?, varint(bytes)?, varint(bytes)?);
    let per_miniblock = block.checked_div(miniblocks).filter(|_| count <= most)?;
    let mut left = count.saturating_sub(1);
    while left > 0 {
        let (_least, widths) = (varint(bytes)?, bytes.take(miniblocks.try_into().ok()?)?);
        for &width in widths {
            if left > 0 {
                bytes.take((per_miniblock.checked_mul(width.into())? / 8).try_into().ok()?)?;
            }
            left = left.saturating_sub(per_miniblock);
        }
    }
    Some(())
}

impl Iterator for Pages {
    type Item = Result<Page, ParquetError>;

    fn next(&mut self) -> Option<Self::Item> {
        // Some writers put more than pages into a chunk, after its last cell.
        while self.cells_left > 0 && !self.rest.is_empty() {
            let position = Position::Byte(self.rest.start);
            if let Some(page) = self.read().transpose() {
                return Some(page.map_err(|error| ParquetError::External(error.at(position).into())));
            }
        }
        None
    }
}

/// The crate looks ahead only to skip cells, or in a column of lists.
impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>, ParquetError> {
        self.next().transpose()
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>, ParquetError> {
        Err(ParquetError::NYI("lists".into()))
    }

    fn skip_next_page(&mut self) -> Result<(), ParquetError> {
        self.get_next_page().map(drop)
    }
}

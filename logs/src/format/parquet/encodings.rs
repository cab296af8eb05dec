//! The encodings of the values in a page.

use std::ops::Range;

use super::integers::{Deltas, Runs, bits, read_at};
use crate::format::binary::bytes::Bytes;
use crate::message::{Error, ErrorKind};

/// How a column's values are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Physical {
    Bit,
    /// A little-endian number of 4 or 8 bytes.
    Number(usize),
    /// This many bytes, and at least one.
    Fixed(usize),
    /// Any number of bytes.
    Bytes,
}

/// A value as it is stored.
#[derive(Clone, Copy, Debug)]
pub enum Stored<'a> {
    /// Of a number of 4 bytes, only the low bits count.
    Bits(u64),
    Bytes(&'a [u8]),
}

impl Physical {
    /// The value that has these bytes.
    #[inline]
    fn value(self, bytes: &[u8]) -> Option<Stored<'_>> {
        Some(match self {
            Self::Number(4) => Stored::Bits(Bytes(bytes).u32()?.into()),
            Self::Number(_) => Stored::Bits(Bytes(bytes).u64()?),
            _ => Stored::Bytes(bytes),
        })
    }

    /// The size of each value, if they all have the same number of bytes.
    fn size(self) -> Option<usize> {
        if let Self::Number(size) | Self::Fixed(size) = self { Some(size) } else { None }
    }

    /// Takes the bytes of a value in the plain encoding.
    #[inline]
    fn take<'a>(self, bytes: &mut Bytes<'a>) -> Option<&'a [u8]> {
        match self.size() {
            Some(size) => bytes.take(size),
            None => bytes.prefixed(),
        }
    }
}

/// The distinct values of a column in one row group.
#[derive(Debug, Default)]
pub struct Dictionary {
    page: Vec<u8>,
    /// Where each value is, if they differ in size.
    ranges: Vec<Range<u32>>,
}

impl Dictionary {
    /// The dictionary in a page, unless that has another number of values than `count`.
    pub fn new(physical: Physical, page: Vec<u8>, count: u64) -> Option<Self> {
        let (mut ranges, mut offset) = (Vec::new(), 0);
        match physical.size() {
            Some(size) => ((page.len() / size) as u64 >= count).then_some(())?,
            None => {
                for _ in 0..count {
                    let length = read_at(&page, &mut offset, Bytes::prefixed)?.len();
                    ranges.push((offset - length) as u32..offset as u32);
                }
            }
        }
        Some(Self { page, ranges })
    }

    #[inline]
    fn get(&self, physical: Physical, index: usize) -> Option<Stored<'_>> {
        physical.value(match physical.size() {
            Some(size) => self.page.get(index.checked_mul(size)?..)?.get(..size)?,
            None => {
                self.ranges.get(index).map(|range| &self.page[range.start as usize..range.end as usize])?
            }
        })
    }
}

/// Where the next value of a page is.
#[derive(Debug)]
pub enum Decoder {
    Plain {
        offset: usize,
    },
    Bits {
        bit: usize,
    },
    BitRuns(Runs),
    Indexes(Runs),
    Deltas(Deltas),
    /// Texts after all their lengths. Each may begin with a part of the one before.
    Texts {
        shared: Option<Box<Deltas>>,
        lengths: Deltas,
        offset: usize,
        text: Vec<u8>,
    },
    /// The first byte of every value, then the second, and so on.
    Split {
        offsets: Range<usize>,
        stride: usize,
        value: Vec<u8>,
    },
}

impl Decoder {
    /// For the values from `start` to the end of a page. It is `None` if they begin wrongly.
    pub fn new(encoding: u64, physical: Physical, page: &[u8], start: usize) -> Result<Option<Self>, Error> {
        let texts = |shared, start| {
            let lengths = Deltas::new(page, start)?;
            Some(Self::Texts { shared, offset: lengths.end(page)?, lengths, text: Vec::new() })
        };
        Ok(match (encoding, physical) {
            // A page of nulls need not have anything here.
            _ if start >= page.len() => Some(Self::Plain { offset: start }),
            (0, Physical::Bit) => Some(Self::Bits { bit: 8 * start }),
            (0, _) => Some(Self::Plain { offset: start }),
            (2 | 8, _) => Some(Self::Indexes(Runs::new(page[start].into(), start + 1, page.len()))),
            (3, Physical::Bit) => Some(Self::BitRuns(Runs::new(1, start + 4, page.len()))),
            (5, Physical::Number(_)) => Deltas::new(page, start).map(Self::Deltas),
            (6, Physical::Bytes) => texts(None, start),
            (7, Physical::Bytes | Physical::Fixed(_)) => Deltas::new(page, start)
                .and_then(|shared| shared.end(page).and_then(|end| texts(Some(shared.into()), end))),
            (9, Physical::Number(size) | Physical::Fixed(size)) => {
                let stride = (page.len() - start) / size;
                let split = || Self::Split { offsets: start..start + stride, stride, value: vec![0; size] };
                (stride * size == page.len() - start).then(split)
            }
            _ => {
                let cause = format!("a page has encoding number {encoding}, which is not read");
                return Err(Error::new(ErrorKind::UnsupportedFormat, cause));
            }
        })
    }

    /// The next value, or `None` if the page is damaged.
    #[inline]
    pub fn next<'a>(
        &'a mut self,
        physical: Physical,
        page: &'a [u8],
        dictionary: &'a Dictionary,
    ) -> Option<Stored<'a>> {
        match self {
            Self::Plain { offset } => physical.value(read_at(page, offset, |bytes| physical.take(bytes))?),
            Self::Bits { bit } => bits(page, std::mem::replace(bit, *bit + 1), 1).map(Stored::Bits),
            Self::BitRuns(runs) => runs.next(page).map(Stored::Bits),
            Self::Indexes(runs) => dictionary.get(physical, runs.next(page)?.try_into().ok()?),
            Self::Deltas(deltas) => deltas.next(page).map(|number| Stored::Bits(number as u64)),
            Self::Texts { shared, lengths, offset, text } => {
                // Lengths have 32 bits, and their differences wrap around.
                let kept = shared.as_mut().map_or(Some(0), |shared| shared.next(page))? as u32 as usize;
                let length = lengths.next(page)? as u32 as usize;
                text.truncate(Some(kept).filter(|&kept| kept <= text.len())?);
                text.extend(read_at(page, offset, |bytes| bytes.take(length))?);
                Some(Stored::Bytes(text))
            }
            Self::Split { offsets, stride, value } => {
                let bytes = page[offsets.next()?..].iter().step_by(*stride);
                value.iter_mut().zip(bytes).for_each(|(byte, stored)| *byte = *stored);
                physical.value(value)
            }
        }
    }
}

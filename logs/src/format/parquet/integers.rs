//! The two ways in which Parquet packs whole numbers. Each reads one at a time, and gives `None` on damage.

use super::thrift::{varint, zigzag};
use crate::format::binary::bytes::Bytes;

/// Calls `read` on the bytes from `offset` on, and moves the offset past those that it takes.
#[inline]
pub fn read_at<'a, T>(
    page: &'a [u8],
    offset: &mut usize,
    read: impl FnOnce(&mut Bytes<'a>) -> Option<T>,
) -> Option<T> {
    let mut bytes = Bytes(page.get(*offset..)?);
    let value = read(&mut bytes)?;
    *offset = page.len() - bytes.0.len();
    Some(value)
}

/// The number in the `width` bits from bit `start` on, the lowest first.
#[inline]
pub fn bits(page: &[u8], start: usize, width: usize) -> Option<u64> {
    let rest = page.get(start / 8..)?;
    let word = match rest.first_chunk() {
        Some(word) => u128::from_le_bytes(*word),
        None => rest.iter().rev().fold(0, |word, &byte| word << 8 | u128::from(byte)),
    };
    (width <= 64 && start + width <= 8 * page.len())
        .then(|| (word >> (start % 8) & ((1 << width) - 1)) as u64)
}

/// Runs of one number, mixed with runs of numbers of a few bits each.
#[derive(Debug, Default)]
pub struct Runs {
    width: usize,
    /// Where the next run begins, and where the last must end.
    next_run: usize,
    end: usize,
    /// How many numbers are left in this run.
    left: u64,
    /// The number that it repeats, or else the bit at which its next number begins.
    repeated: Option<u64>,
    bit: usize,
}

impl Runs {
    /// For numbers of `width` bits from `start` to `end` in a page.
    pub fn new(width: usize, start: usize, end: usize) -> Self {
        Self { width, next_run: start, end, ..Self::default() }
    }

    #[inline]
    pub fn next(&mut self, page: &[u8]) -> Option<u64> {
        while self.left == 0 {
            self.begin_run(page.get(..self.end)?)?;
        }
        self.left -= 1;
        self.repeated.or_else(|| {
            self.bit += self.width;
            bits(page.get(..self.end)?, self.bit - self.width, self.width)
        })
    }

    fn begin_run(&mut self, page: &[u8]) -> Option<()> {
        let header = u32::try_from(read_at(page, &mut self.next_run, varint)?).ok()?;
        let (count, is_packed) = (header >> 1, header & 1 == 1);
        self.bit = 8 * self.next_run;
        let size = if is_packed { self.width.checked_mul(count as usize)? } else { self.width.div_ceil(8) };
        self.left = u64::from(count) * if is_packed { 8 } else { 1 };
        self.repeated = if is_packed { None } else { Some(bits(page, self.bit, 8 * size)?) };
        self.next_run = self.next_run.checked_add(size)?;
        Some(())
    }
}

/// Differences from number to number, in blocks that are split into miniblocks of one width each.
#[derive(Clone, Debug)]
pub struct Deltas {
    miniblocks: usize,
    miniblock_length: usize,
    /// How many numbers are left in all, and in this miniblock.
    left: u64,
    left_in_miniblock: usize,
    /// The latest number, or the first before it has been taken.
    latest: i64,
    has_begun: bool,
    least_delta: i64,
    /// Where the widths of this block's remaining miniblocks are.
    widths: std::ops::Range<usize>,
    width: usize,
    bit: usize,
    /// Where this miniblock ends.
    offset: usize,
}

impl Deltas {
    /// For the numbers that begin at `offset` in a page.
    pub fn new(page: &[u8], mut offset: usize) -> Option<Self> {
        let header =
            |bytes: &mut Bytes| Some((varint(bytes)?, varint(bytes)?, varint(bytes)?, zigzag(bytes)?));
        let (block_length, miniblocks, left, latest) = read_at(page, &mut offset, header)?;
        let length = block_length.checked_div(miniblocks).filter(|&length| length > 0 && length % 8 == 0)?;
        Some(Self {
            miniblocks: miniblocks.try_into().ok()?,
            miniblock_length: length.try_into().ok()?,
            left,
            left_in_miniblock: 0,
            latest,
            has_begun: false,
            least_delta: 0,
            widths: 0..0,
            width: 0,
            bit: 0,
            offset,
        })
    }

    #[inline]
    pub fn next(&mut self, page: &[u8]) -> Option<i64> {
        self.left = self.left.checked_sub(1)?;
        if std::mem::replace(&mut self.has_begun, true) {
            if self.left_in_miniblock == 0 {
                self.begin_miniblock(page)?;
            }
            let delta = self.least_delta.wrapping_add_unsigned(bits(page, self.bit, self.width)?);
            self.latest = self.latest.wrapping_add(delta);
            self.bit += self.width;
            self.left_in_miniblock -= 1;
        }
        Some(self.latest)
    }

    /// Where the numbers end, of which none has been taken yet.
    pub fn end(&self, page: &[u8]) -> Option<usize> {
        let mut ahead = self.clone();
        for _ in 0..self.left.saturating_sub(1).div_ceil(self.miniblock_length as u64) {
            ahead.begin_miniblock(page)?;
        }
        Some(ahead.offset)
    }

    fn begin_miniblock(&mut self, page: &[u8]) -> Option<()> {
        if self.widths.is_empty() {
            self.least_delta = read_at(page, &mut self.offset, zigzag)?;
            self.widths = self.offset..self.offset.checked_add(self.miniblocks)?;
            self.offset = self.widths.end;
        }
        (self.offset <= page.len()).then_some(())?;
        self.width = usize::from(*page.get(self.widths.next()?)?);
        (self.bit, self.left_in_miniblock) = (8 * self.offset, self.miniblock_length);
        self.offset = self.offset.checked_add(self.width.checked_mul(self.miniblock_length / 8)?)?;
        Some(())
    }
}

//! Columns of packed numbers, Booleans and times.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use arrow_buffer::{ArrowNativeType, BooleanBuffer, Buffer, ScalarBuffer};
use skewmon_logs::foreign::{Block, Cell, Column, widened};
use skewmon_logs::{Axis, TimeUnit};

use super::Cells;

/// The type of packed items, in NumPy's terms.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Layout {
    /// `b`, `i`, `u`, `f` or some other letter.
    pub kind: u8,
    /// The bytes in one item.
    pub size: usize,
}

impl Layout {
    /// The column of such items in `bytes`, which are aligned, if they are of a type that is read.
    pub fn column(self, bytes: Buffer, nan_is_empty: bool) -> Option<Cells> {
        let column = match (self.kind, self.size) {
            (b'f', 8) => Numbers::<f64>::of,
            (b'f', 4) => Numbers::<f32>::of,
            (b'i', 8) => Numbers::<i64>::of,
            (b'i', 4) => Numbers::<i32>::of,
            (b'i', 2) => Numbers::<i16>::of,
            (b'i', 1) => Numbers::<i8>::of,
            (b'u', 8) => Numbers::<u64>::of,
            (b'u', 4) => Numbers::<u32>::of,
            (b'u', 2) => Numbers::<u16>::of,
            (b'u', 1) => Numbers::<u8>::of,
            (b'b', 1) => return Some(Arc::new(Bools::Bytes(bytes))),
            _ => return None,
        };
        Some(column(bytes, nan_is_empty))
    }
}

/// A type of number.
pub trait Number: ArrowNativeType {
    fn cell(self) -> Cell<'static>;
    fn block(numbers: &[Self]) -> Block<'_>;
}

impl Number for f64 {
    fn cell(self) -> Cell<'static> {
        Cell::Real(self)
    }

    fn block(numbers: &[Self]) -> Block<'_> {
        Block::Reals(numbers.into())
    }
}

impl Number for f32 {
    fn cell(self) -> Cell<'static> {
        Cell::Real(widened(self))
    }

    fn block(numbers: &[Self]) -> Block<'_> {
        Block::Reals(numbers.iter().copied().map(widened).collect())
    }
}

impl Number for i64 {
    fn cell(self) -> Cell<'static> {
        Cell::Integer(self)
    }

    fn block(numbers: &[Self]) -> Block<'_> {
        Block::Integers(numbers.into())
    }
}

impl Number for u64 {
    fn cell(self) -> Cell<'static> {
        self.try_into().map_or_else(|_| Cell::Text(self.to_string().into()), Cell::Integer)
    }

    fn block(numbers: &[Self]) -> Block<'_> {
        let all_fit = numbers.iter().fold(0, |bits, number| bits | number) <= i64::MAX as u64;
        if all_fit {
            Block::Integers(numbers.iter().map(|&number| number as i64).collect())
        } else {
            Block::Cells
        }
    }
}

macro_rules! narrow_integers {
    ($($type:ty),*) => {$(
        impl Number for $type {
            fn cell(self) -> Cell<'static> {
                Cell::Integer(self.into())
            }

            fn block(numbers: &[Self]) -> Block<'_> {
                Block::Integers(numbers.iter().map(|&number| i64::from(number)).collect())
            }
        }
    )*};
}
narrow_integers!(i8, i16, i32, u8, u16, u32);

#[derive(Debug)]
pub struct Numbers<T: Number> {
    numbers: ScalarBuffer<T>,
    nan_is_empty: bool,
}

impl<T: Number> Numbers<T> {
    pub fn of(bytes: Buffer, nan_is_empty: bool) -> Cells {
        Arc::new(Self { numbers: bytes.into(), nan_is_empty })
    }
}

impl<T: Number> Column for Numbers<T> {
    fn rows(&self) -> usize {
        self.numbers.len()
    }

    fn cell(&self, row: usize) -> Cell<'_> {
        match self.numbers[row].cell() {
            Cell::Real(number) if number.is_nan() && self.nan_is_empty => Cell::EMPTY,
            cell => cell,
        }
    }

    fn block(&self, rows: Range<usize>) -> Block<'_> {
        T::block(&self.numbers[rows])
    }
}

#[derive(Debug)]
pub enum Bools {
    Bytes(Buffer),
    Bits(BooleanBuffer),
}

impl Column for Bools {
    fn rows(&self) -> usize {
        match self {
            Self::Bytes(bytes) => bytes.len(),
            Self::Bits(bits) => bits.len(),
        }
    }

    fn cell(&self, row: usize) -> Cell<'_> {
        Cell::Bool(match self {
            Self::Bytes(bytes) => bytes[row] != 0,
            Self::Bits(bits) => bits.value(row),
        })
    }

    fn block(&self, rows: Range<usize>) -> Block<'_> {
        Block::Bools(match self {
            Self::Bytes(bytes) => bytes[rows].iter().map(|&byte| byte != 0).collect(),
            Self::Bits(bits) => {
                let (words, mut all) =
                    (bits.slice(rows.start, rows.len()), Vec::with_capacity(rows.len() + 64));
                for word in words.bit_chunks().iter_padded() {
                    all.extend((0..64).map(|bit| word >> bit & 1 == 1));
                }
                all.truncate(rows.len());
                all
            }
        })
    }
}

/// Timestamps or durations. The lowest count is NumPy's NaT.
#[derive(Debug)]
pub struct Times {
    pub counts: ScalarBuffer<i64>,
    pub unit: TimeUnit,
    pub axis: Axis,
}

impl Column for Times {
    fn rows(&self) -> usize {
        self.counts.len()
    }

    fn cell(&self, row: usize) -> Cell<'_> {
        match self.counts[row] {
            i64::MIN => Cell::EMPTY,
            count => Cell::time(count, self.unit, self.axis),
        }
    }

    fn block(&self, rows: Range<usize>) -> Block<'_> {
        Block::Times(Cow::Borrowed(&self.counts[rows]), self.unit, self.axis)
    }
}

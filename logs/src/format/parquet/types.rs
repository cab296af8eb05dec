//! What the stored values of a column mean.

use super::encodings::{Physical, Stored};
use super::thrift::Structure;
use crate::cell::axis::{Axis, civil};
use crate::cell::time::out_of_range;
use crate::format::binary::values::{Value, Values, widened};
use crate::message::{Error, ErrorKind};
use crate::notation::TimeUnit;

/// The type of a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnType {
    Bool,
    Signed,
    Unsigned,
    Float,
    Text,
    /// A whole number with this many of its digits after the point.
    Decimal(u64),
    /// A count from 1970, in UTC or on some wall clock, or else a duration.
    Time(TimeUnit, Axis),
    /// The older form of a timestamp: nanoseconds and a Julian day.
    Int96,
    Date,
    TimeOfDay(TimeUnit),
    /// What the column holds, which is not read.
    Unread(&'static str),
}

/// The two types of a leaf in the schema.
pub fn of_element(element: Structure) -> Option<(Physical, ColumnType)> {
    use ColumnType::*;
    let (physical, plain) = match element.count(1)? {
        0 => (Physical::Bit, Bool),
        1 => (Physical::Number(4), Signed),
        2 => (Physical::Number(8), Signed),
        3 => (Physical::Fixed(12), Int96),
        4 => (Physical::Number(4), Float),
        5 => (Physical::Number(8), Float),
        6 => (Physical::Bytes, Text),
        7 => (Physical::Fixed(element.count(2).filter(|&size| size > 0)?.try_into().ok()?), Unread("bytes")),
        _ => return None,
    };
    let unit = |logical: Structure| {
        let units = [TimeUnit::Milliseconds, TimeUnit::Microseconds, TimeUnit::Nanoseconds];
        units.get(usize::try_from(logical.structure(2)?.variant()?.0).ok()?.checked_sub(1)?).copied()
    };
    // The logical type has taken the place of the converted type, which older files still have alone.
    let meaning = match (plain, element.structure(10).and_then(Structure::variant), element.count(6)) {
        (Bool | Float | Int96, ..) => plain,
        (_, Some((5, decimal)), _) => Decimal(decimal.count(1)?),
        (_, None, Some(5)) => Decimal(element.count(7).unwrap_or(0)),
        (Signed, Some((6, _)), _) | (Signed, None, Some(6)) => Date,
        (Signed, Some((7, time)), _) => TimeOfDay(unit(time)?),
        (Signed, None, Some(7)) => TimeOfDay(TimeUnit::Milliseconds),
        (Signed, None, Some(8)) => TimeOfDay(TimeUnit::Microseconds),
        (Signed, Some((8, stamp)), _) => {
            Time(unit(stamp)?, if stamp.flag(1)? { Axis::Zoned } else { Axis::Local })
        }
        (Signed, None, Some(9)) => Time(TimeUnit::Milliseconds, Axis::Zoned),
        (Signed, None, Some(10)) => Time(TimeUnit::Microseconds, Axis::Zoned),
        (Signed, Some((10, integer)), _) if !integer.flag(2)? => Unsigned,
        (Signed, None, Some(11..=14)) => Unsigned,
        (_, Some((15, _)), _) => Unread("16-bit floats"),
        _ => plain,
    };
    Some((physical, meaning))
}

impl ColumnType {
    /// Puts what `stored` means into a slot.
    #[inline]
    pub fn put(
        self,
        physical: Physical,
        stored: Stored,
        values: &mut Values,
        slot: usize,
    ) -> Result<(), Error> {
        let is_narrow = physical == Physical::Number(4);
        let signed = |bits: u64| if is_narrow { i64::from(bits as i32) } else { bits as i64 };
        let nanos = |bits: u64, unit: TimeUnit| {
            signed(bits)
                .checked_mul(unit.nanos())
                .ok_or_else(|| out_of_range(format!("{} {}", signed(bits), unit.name())))
        };
        let value = match (self, stored) {
            (Self::Bool, Stored::Bits(bits)) => Value::Bool(bits != 0),
            (Self::Signed, Stored::Bits(bits)) => Value::Integer(signed(bits)),
            (Self::Unsigned, Stored::Bits(bits)) => {
                Value::unsigned(if is_narrow { (bits as u32).into() } else { bits })
            }
            (Self::Float, Stored::Bits(bits)) if is_narrow => {
                Value::Real(widened(f32::from_bits(bits as u32)))
            }
            (Self::Float, Stored::Bits(bits)) => Value::Real(f64::from_bits(bits)),
            (Self::Text, Stored::Bytes(text)) => values.text(text),
            // With an exponent the text is exact as a time, and has no separator to be in doubt about.
            (Self::Decimal(decimals), _) => {
                let digits = match stored {
                    Stored::Bits(bits) => signed(bits).into(),
                    Stored::Bytes(bytes) => {
                        big_endian(bytes).ok_or_else(|| invalid("a decimal has over 38 digits"))?
                    }
                };
                values.text(format!("{digits}e-{decimals}").as_bytes())
            }
            (Self::Time(unit, axis), Stored::Bits(bits)) => Value::Time(nanos(bits, unit)?, axis),
            (Self::Int96, Stored::Bytes(&[a, b, c, d, e, f, g, h, i, j, k, l])) => {
                const JULIAN_DAY_OF_1970: i128 = 2_440_588;
                let days = i128::from(i32::from_le_bytes([i, j, k, l])) - JULIAN_DAY_OF_1970;
                let nanos = days * i128::from(TimeUnit::Days.nanos())
                    + i128::from(i64::from_le_bytes([a, b, c, d, e, f, g, h]));
                Value::Time(nanos.try_into().map_err(|_| out_of_range(format!("{nanos} ns")))?, Axis::Local)
            }
            // These two stay text, since a column of each may make up one time.
            (Self::Date, Stored::Bits(bits)) => {
                values.text(civil(nanos(bits, TimeUnit::Days)?).date().to_string().as_bytes())
            }
            (Self::TimeOfDay(unit), Stored::Bits(bits)) => {
                values.text(civil(nanos(bits, unit)?).time().to_string().as_bytes())
            }
            _ => return Err(invalid("a value does not have its column's type")),
        };
        values.set(slot, value);
        Ok(())
    }
}

fn invalid(cause: &str) -> Error {
    Error::new(ErrorKind::InvalidValue, cause)
}

/// The signed number in `bytes`, if it fits.
fn big_endian(bytes: &[u8]) -> Option<i128> {
    let (&first, rest) = bytes.split_first()?;
    rest.iter()
        .try_fold(i128::from(first as i8), |number, &byte| number.checked_mul(256)?.checked_add(byte.into()))
}

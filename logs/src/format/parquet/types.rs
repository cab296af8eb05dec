//! What the stored values of a column mean.

use parquet::basic::{self, ConvertedType, LogicalType, Type};
use parquet::schema::types::ColumnDescriptor;

use crate::cell::axis::{Axis, civil};
use crate::cell::time::out_of_range;
use crate::format::binary::float32::widened;
use crate::format::binary::values::{Value, Values};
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
    Decimal(i32),
    /// A count from 1970, in UTC or on some wall clock, or else a duration.
    Time(TimeUnit, Axis),
    /// The older form of a timestamp: nanoseconds and a Julian day.
    Int96,
    Date,
    TimeOfDay(TimeUnit),
    /// What the column holds, which is not read.
    Unread(&'static str),
}

/// A value as it is stored.
#[derive(Clone, Copy, Debug)]
pub enum Stored<'a> {
    Bool(bool),
    Narrow(i32),
    Wide(i64),
    Float(f32),
    Double(f64),
    /// Nanoseconds, low word first, and a Julian day.
    Int96(&'a [u32]),
    Bytes(&'a [u8]),
}

/// The size of Arrow's widest decimal.
const LONGEST_DECIMAL: i32 = 32;

impl ColumnType {
    /// The type of a leaf in the schema.
    pub fn of(leaf: &ColumnDescriptor) -> Self {
        use ConvertedType::*;
        let unit = |unit: &basic::TimeUnit| match unit {
            basic::TimeUnit::MILLIS => TimeUnit::Milliseconds,
            basic::TimeUnit::MICROS => TimeUnit::Microseconds,
            basic::TimeUnit::NANOS => TimeUnit::Nanoseconds,
        };
        // The crate derives the converted type from the logical one, which says more only of times.
        match (leaf.physical_type(), leaf.logical_type_ref(), leaf.converted_type()) {
            _ if leaf.max_rep_level() > 0 => Self::Unread("lists"),
            (Type::BOOLEAN, ..) => Self::Bool,
            (Type::FLOAT | Type::DOUBLE, ..) => Self::Float,
            (Type::INT96, ..) => Self::Int96,
            (_, Some(LogicalType::Float16), _) => Self::Unread("16-bit floats"),
            (_, _, DECIMAL) if leaf.type_length() <= LONGEST_DECIMAL => Self::Decimal(leaf.type_scale()),
            (Type::FIXED_LEN_BYTE_ARRAY, ..) => Self::Unread("bytes"),
            (Type::BYTE_ARRAY, ..) => Self::Text,
            (_, Some(LogicalType::Time(time)), _) => Self::TimeOfDay(unit(&time.unit)),
            (_, Some(LogicalType::Timestamp(stamp)), _) => Self::Time(
                unit(&stamp.unit),
                if stamp.is_adjusted_to_u_t_c { Axis::Zoned } else { Axis::Local },
            ),
            (.., DATE) => Self::Date,
            (.., TIME_MILLIS) => Self::TimeOfDay(TimeUnit::Milliseconds),
            (.., TIME_MICROS) => Self::TimeOfDay(TimeUnit::Microseconds),
            (.., TIMESTAMP_MILLIS) => Self::Time(TimeUnit::Milliseconds, Axis::Zoned),
            (.., TIMESTAMP_MICROS) => Self::Time(TimeUnit::Microseconds, Axis::Zoned),
            (.., UINT_8 | UINT_16 | UINT_32 | UINT_64) => Self::Unsigned,
            _ => Self::Signed,
        }
    }

    /// Puts what `stored` means into a slot.
    #[inline]
    pub fn put(self, stored: Stored, values: &mut Values, slot: usize) -> Result<(), Error> {
        let nanos = |count: i64, unit: TimeUnit| {
            count.checked_mul(unit.nanos()).ok_or_else(|| out_of_range(format!("{count} {}", unit.name())))
        };
        let stored = match (self, stored) {
            (Self::Unsigned, Stored::Narrow(number)) => Stored::Wide((number as u32).into()),
            (_, Stored::Narrow(number)) => Stored::Wide(number.into()),
            _ => stored,
        };
        let value = match (self, stored) {
            (_, Stored::Bool(value)) => Value::Bool(value),
            (_, Stored::Float(number)) => Value::Real(widened(number)),
            (_, Stored::Double(number)) => Value::Real(number),
            (Self::Signed, Stored::Wide(number)) => Value::Integer(number),
            (Self::Unsigned, Stored::Wide(number)) => Value::unsigned(number as u64),
            (Self::Text, Stored::Bytes(text)) => values.text(text),
            // With an exponent the text is exact as a time, and has no separator to be in doubt about.
            (Self::Decimal(decimals), Stored::Wide(digits)) => {
                values.text(format!("{digits}e-{decimals}").as_bytes())
            }
            (Self::Decimal(decimals), Stored::Bytes(bytes)) => {
                let digits = big_endian(bytes).ok_or_else(|| invalid("a decimal has over 38 digits"))?;
                values.text(format!("{digits}e-{decimals}").as_bytes())
            }
            (Self::Time(unit, axis), Stored::Wide(count)) => Value::Time(nanos(count, unit)?, axis),
            (_, Stored::Int96(&[low, high, day])) => {
                const JULIAN_DAY_OF_1970: i128 = 2_440_588;
                let days = i128::from(day as i32) - JULIAN_DAY_OF_1970;
                let nanos = days * i128::from(TimeUnit::Days.nanos())
                    + i128::from(i64::from(high) << 32 | i64::from(low));
                Value::Time(nanos.try_into().map_err(|_| out_of_range(format!("{nanos} ns")))?, Axis::Local)
            }
            // These two stay text, since a column of each may make up one time.
            (Self::Date, Stored::Wide(count)) => {
                values.text(civil(nanos(count, TimeUnit::Days)?).date().to_string().as_bytes())
            }
            (Self::TimeOfDay(unit), Stored::Wide(count)) => {
                values.text(civil(nanos(count, unit)?).time().to_string().as_bytes())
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

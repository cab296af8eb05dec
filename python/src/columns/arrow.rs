//! Columns that come through Arrow's PyCapsule interface.

use std::fmt::{self, Debug, Display};
use std::ops::Range;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi};
use arrow_array::ffi_stream::ArrayStreamReader;
use arrow_array::types::{self, ArrowTemporalType, DecimalType};
use arrow_array::{Array, ArrayReader, ArrayRef, PrimitiveArray, make_array, new_empty_array};
use arrow_buffer::NullBuffer;
use arrow_schema::{ArrowError, DataType, Field, FieldRef};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use skewmon_logs::foreign::{self, Block, Cell, Column};
use skewmon_logs::{Axis, TimeUnit};

use super::Cells;
use super::layers::{Chunked, Coded, Masked, Unread};
use super::numbers::{Bools, Layout, Times};
use super::repeats::Repeats;
use crate::errors::LogError;

/// The columns of a stream or an array called `name`, which is empty for a table.
pub fn columns(exporter: &Bound<PyAny>, name: &str) -> PyResult<Vec<(String, Cells)>> {
    let (field, mut chunks) = import(exporter)?;
    if chunks.is_empty() {
        chunks.push(new_empty_array(field.data_type()));
    }
    let chunks: Vec<_> = chunks.iter().map(|chunk| (chunk, None)).collect();
    let mut columns = Vec::new();
    exporter.py().detach(|| flatten(name, &field, &chunks, &mut columns));
    Ok(columns)
}

#[allow(unsafe_code, reason = "a C interface")]
fn import(exporter: &Bound<PyAny>) -> PyResult<(FieldRef, Vec<ArrayRef>)> {
    let refuse = |error: ArrowError| LogError::new_err(format!("the Arrow data cannot be read: {error}"));
    if !exporter.hasattr("__arrow_c_stream__")? {
        let (schema, array): (Bound<PyCapsule>, Bound<PyCapsule>) =
            exporter.call_method0("__arrow_c_array__")?.extract()?;
        let (schema, array) =
            (schema.pointer_checked(Some(c"arrow_schema"))?, array.pointer_checked(Some(c"arrow_array"))?);
        // SAFETY: capsules with these names hold such structures, and are still alive. The array is moved out,
        // which leaves its capsule nothing to release.
        let (schema, array) = unsafe {
            (schema.cast::<FFI_ArrowSchema>().as_ref(), FFI_ArrowArray::from_raw(array.as_ptr().cast()))
        };
        if array.is_released() {
            return Err(refuse(ArrowError::CDataInterface("the array is already released".into())));
        }
        // SAFETY: the exporter vouches that the array has that schema.
        let data = unsafe { from_ffi(array, schema) }.map_err(refuse)?;
        return Ok((Field::try_from(schema).map_err(refuse)?.into(), vec![make_array(data)]));
    }
    let capsule = exporter.call_method0("__arrow_c_stream__")?.cast_into::<PyCapsule>()?;
    let stream = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
    // SAFETY: a capsule with this name holds a stream, which is moved out of it.
    let mut reader = unsafe { ArrayStreamReader::from_raw(stream.as_ptr().cast()) }.map_err(refuse)?;
    let mut chunks = Vec::new();
    // The exporter may be running a query, on threads that need the GIL.
    while let Some(chunk) = exporter.py().detach(|| reader.next()) {
        exporter.py().check_signals()?;
        chunks.push(chunk.map_err(refuse)?);
    }
    Ok((reader.field().clone(), chunks))
}

/// Adds the column of `field`, or those of its own fields. Each chunk has the nulls of the structures around it.
fn flatten(
    name: &str,
    field: &Field,
    chunks: &[(&ArrayRef, Option<NullBuffer>)],
    out: &mut Vec<(String, Cells)>,
) {
    let nulls =
        |(chunk, outer): &(&ArrayRef, Option<NullBuffer>)| NullBuffer::union(outer.as_ref(), chunk.nulls());
    if let DataType::Struct(fields) = field.data_type() {
        for (place, field) in fields.iter().enumerate() {
            let inner: Vec<_> =
                chunks.iter().map(|chunk| (chunk.0.as_struct().column(place), nulls(chunk))).collect();
            let dot = if name.is_empty() { "" } else { "." };
            flatten(&format!("{name}{dot}{}", field.name()), field, &inner, out);
        }
        return;
    }
    let each = chunks.iter().map(|chunk| match field.extension_type_name() {
        // How such a type is stored need not be what it means, as with pandas' periods.
        Some(extension) => unread(format!("values of the type {extension}"), chunk.0),
        None => Masked::over(cells(chunk.0), nulls(chunk)),
    });
    out.push((name.into(), Chunked::of(each.collect())));
}

/// The cells of `array`, whatever its nulls.
fn cells(array: &ArrayRef) -> Cells {
    use DataType::*;
    use arrow_schema::TimeUnit::{Microsecond, Millisecond, Nanosecond, Second};
    let kind = array.data_type();
    // Offsets, keys and UTF-8 are trusted from here on, and not every exporter checks them.
    if !kind.is_primitive() && !kind.is_nested() && array.to_data().validate_full().is_err() {
        return unread("malformed values".into(), array);
    }
    let packed = || {
        let (data, size) = (array.to_data(), kind.primitive_width().unwrap_or(0));
        (data.buffers()[0].slice_with_length(data.offset() * size, data.len() * size), size)
    };
    let numbers = |kind| {
        let (bytes, size) = packed();
        Layout { kind, size }.column(bytes, false)
    };
    let times = |unit: &arrow_schema::TimeUnit, axis| -> Cells {
        let unit = match unit {
            Second => TimeUnit::Seconds,
            Millisecond => TimeUnit::Milliseconds,
            Microsecond => TimeUnit::Microseconds,
            Nanosecond => TimeUnit::Nanoseconds,
        };
        Arc::new(Times { counts: packed().0.into(), unit, axis })
    };
    match kind {
        _ if kind.is_signed_integer()
            && let Some(cells) = numbers(b'i') =>
        {
            cells
        }
        _ if kind.is_unsigned_integer()
            && let Some(cells) = numbers(b'u') =>
        {
            cells
        }
        _ if kind.is_floating()
            && let Some(cells) = numbers(b'f') =>
        {
            cells
        }
        Boolean => Arc::new(Bools::Bits(array.as_boolean().values().clone())),
        Timestamp(unit, zone) => times(unit, if zone.is_some() { Axis::Zoned } else { Axis::Local }),
        Duration(unit) => times(unit, Axis::Offset),
        Dictionary(..) => {
            let dictionary = array.as_any_dictionary();
            let (codes, values) = (make_array(dictionary.keys().to_data()), dictionary.values());
            Arc::new(Coded {
                codes: cells(&codes),
                values: Masked::over(cells(values), values.nulls().cloned()),
            })
        }
        Null => each(array, |_, _| Cell::EMPTY),
        Utf8 => texts(array.as_string::<i32>(), |array, row| array.value(row).as_bytes()),
        LargeUtf8 => texts(array.as_string::<i64>(), |array, row| array.value(row).as_bytes()),
        Utf8View => texts(array.as_string_view(), |array, row| array.value(row).as_bytes()),
        Binary => texts(array.as_binary::<i32>(), |array, row| array.value(row)),
        LargeBinary => texts(array.as_binary::<i64>(), |array, row| array.value(row)),
        BinaryView => texts(array.as_binary_view(), |array, row| array.value(row)),
        Decimal32(..) => decimals::<types::Decimal32Type>(array),
        Decimal64(..) => decimals::<types::Decimal64Type>(array),
        Decimal128(..) => decimals::<types::Decimal128Type>(array),
        Decimal256(..) => decimals::<types::Decimal256Type>(array),
        Date32 => calendar::<types::Date32Type>(array),
        Date64 => calendar::<types::Date64Type>(array),
        Time32(Second) => calendar::<types::Time32SecondType>(array),
        Time32(_) => calendar::<types::Time32MillisecondType>(array),
        Time64(Microsecond) => calendar::<types::Time64MicrosecondType>(array),
        Time64(_) => calendar::<types::Time64NanosecondType>(array),
        other => unread(format!("values of the type {other}"), array),
    }
}

fn unread(contents: String, array: &ArrayRef) -> Cells {
    Arc::new(Unread { contents, rows: array.len() })
}

/// With an exponent the text is exact as a time, and has no separator to be in doubt about.
fn decimals<T: DecimalType<Native: Display>>(array: &ArrayRef) -> Cells {
    each(array.as_primitive::<T>(), |array, row| {
        Cell::Text(format!("{}e{}", array.value(row), -i32::from(array.scale())).into())
    })
}

/// Dates and times of day stay text, since a column of each may make up one time.
fn calendar<T: ArrowTemporalType>(array: &ArrayRef) -> Cells
where
    i64: From<T::Native>,
{
    each(array.as_primitive::<T>(), |array: &PrimitiveArray<T>, row| {
        let date = array.value_as_date(row).map(|date| date.to_string());
        let text = date.or_else(|| Some(array.value_as_time(row)?.to_string()));
        Cell::Text(text.map_or("(out of range)".into(), Into::into))
    })
}

/// An array whose cells are made one at a time.
#[derive(Debug)]
struct Each<A> {
    array: A,
    cell: for<'a> fn(&'a A, usize) -> Cell<'a>,
}

fn each<A: Array + Clone + 'static>(array: &A, cell: for<'a> fn(&'a A, usize) -> Cell<'a>) -> Cells {
    Arc::new(Each { array: array.clone(), cell })
}

impl<A: Array> Column for Each<A> {
    fn rows(&self) -> usize {
        self.array.len()
    }

    fn cell(&self, row: usize) -> Cell<'_> {
        (self.cell)(&self.array, row)
    }
}

/// An array of text. Each way to get at its bytes has its own type, and so is inlined.
struct Texts<A, F> {
    array: A,
    bytes: F,
}

fn texts<A: Array + Clone + 'static>(
    array: &A,
    bytes: impl Fn(&A, usize) -> &[u8] + Send + Sync + 'static,
) -> Cells {
    Arc::new(Texts { array: array.clone(), bytes })
}

impl<A: Array, F: Fn(&A, usize) -> &[u8] + Send + Sync> Column for Texts<A, F> {
    fn rows(&self) -> usize {
        self.array.len()
    }

    fn cell(&self, row: usize) -> Cell<'_> {
        Cell::Text(foreign::text((self.bytes)(&self.array, row)))
    }

    fn block(&self, rows: Range<usize>) -> Block<'_> {
        let (mut repeats, text_at) = (Repeats::new(), |row| (self.bytes)(&self.array, row));
        Block::Keys(rows.map(|row| repeats.find(text_at(row), row, text_at) as i64).collect())
    }
}

impl<A: Array, F> Debug for Texts<A, F> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.array.fmt(f)
    }
}

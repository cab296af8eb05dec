//! Columns that Python's libraries hold, as the log reader takes them. What cells mean is left to that.
//!
//! All but lists are read where they are, and only the parts that are asked for are converted.

mod arrow;
mod layers;
mod list;
mod numbers;
mod numpy;
mod repeats;

use std::sync::Arc;

use arrow_buffer::{BooleanBuffer, Buffer, NullBuffer};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use skewmon_logs::{Axis, foreign};

use layers::{Coded, Masked, Unread};
use numbers::{Layout, Times};

/// Some column.
type Cells = Arc<dyn foreign::Column>;

/// The cells of one column.
#[pyclass(frozen, module = "skewmon._core")]
pub struct Column(pub Cells);

#[pymethods]
impl Column {
    /// The numbers or Booleans in a NumPy array, unless it has another type or is not laid out as C would.
    #[staticmethod]
    fn of_array(array: &Bound<PyAny>, nan_is_empty: bool) -> PyResult<Option<Self>> {
        Ok(numpy::borrow(array)?.and_then(|(layout, bytes)| layout.column(bytes, nan_is_empty)).map(Self))
    }

    /// The same for packed items, with NumPy's letter for their kind and their size.
    #[staticmethod]
    fn of_bytes(bytes: &[u8], kind: char, size: usize) -> Option<Self> {
        Layout { kind: kind as u8, size }.column(Buffer::from(bytes), false).map(Self)
    }

    /// The times in a NumPy array of int64, which count `unit` on an `axis`: `offset`, `local` or `zoned`.
    #[staticmethod]
    fn of_times(counts: &Bound<PyAny>, unit: &str, axis: &str) -> PyResult<Self> {
        let bytes = borrow_exactly(counts, Layout { kind: b'i', size: 8 })?;
        let unit = unit.parse().map_err(|_| PyValueError::new_err("no such unit"))?;
        let axis = match axis {
            "offset" => Axis::Offset,
            "local" => Axis::Local,
            _ => Axis::Zoned,
        };
        Ok(Self(Arc::new(Times { counts: bytes.into(), unit, axis })))
    }

    /// The items of a list, or of anything else that can be iterated.
    #[staticmethod]
    fn of_items(items: &Bound<PyAny>, nan_is_empty: bool) -> PyResult<Self> {
        list::column(items, nan_is_empty).map(Self)
    }

    /// The columns of an Arrow stream or array called `name`. The fields of a structure are named with dots.
    #[staticmethod]
    fn of_arrow(exporter: &Bound<PyAny>, name: &str) -> PyResult<Vec<(String, Self)>> {
        Ok(arrow::columns(exporter, name)?.into_iter().map(|(name, cells)| (name, Self(cells))).collect())
    }

    /// A column of `contents` that cannot be read, which is an error only if it is in use.
    #[staticmethod]
    fn unread(contents: String, rows: usize) -> Self {
        Self(Arc::new(Unread { contents, rows }))
    }

    /// The same cells, which are empty where a NumPy array of Booleans is true.
    fn masked(&self, mask: &Bound<PyAny>) -> PyResult<Self> {
        let mask = borrow_exactly(mask, Layout { kind: b'b', size: 1 })?;
        if mask.len() != self.0.rows() {
            return Err(PyValueError::new_err("the mask has another length than its column"));
        }
        let nulls = NullBuffer::new(BooleanBuffer::collect_bool(mask.len(), |row| mask[row] == 0));
        Ok(Self(Masked::over(self.0.clone(), Some(nulls))))
    }

    /// The cells of `values` at these places. At any other place the cell is empty.
    fn decoded(&self, values: &Self) -> Self {
        Self(Arc::new(Coded { codes: self.0.clone(), values: values.0.clone() }))
    }
}

fn borrow_exactly(array: &Bound<PyAny>, wanted: Layout) -> PyResult<Buffer> {
    let found = numpy::borrow(array)?.filter(|(layout, _)| *layout == wanted);
    Ok(found.ok_or_else(|| PyValueError::new_err("the array has another type or layout"))?.1)
}

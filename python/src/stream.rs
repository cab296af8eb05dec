//! A live monitor. A push is short, so it keeps the GIL, which also keeps other threads out.

use std::fmt;
use std::sync::{Mutex, MutexGuard};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyDict;
use skewmon::Report;
use skewmon::load::{self, Error, Value};
use skewmon_logs::Axis;
use skewmon_logs::foreign::Cell;
use skewmon_report::{json, text};

use crate::errors::{SkewmonError, exception};
use crate::results::Results;
use crate::values::{cell, instant};

/// Each report as JSON and as text.
type Reports = Vec<(String, String)>;

/// Takes rows by name.
#[pyclass(frozen, module = "skewmon._core")]
pub struct Stream(Mutex<load::Stream>);

#[pymethods]
impl Stream {
    /// Adds a row. A value of `None` is left out.
    fn push(&self, agent: &str, time: &Bound<PyAny>, values: &Bound<PyDict>) -> PyResult<Reports> {
        // Converting may run Python code, and so must be over before the stream is locked.
        let (time, mut cells) = (instant(time)?, Vec::new());
        for (name, value) in values {
            let name: PyBackedStr = name.extract()?;
            cells.extend(cell(&value)?.map(|cell| (name, cell)));
        }
        let values = cells.iter().filter_map(|(name, cell)| {
            let value = match cell {
                Cell::Text(text) => Value::Text(text),
                Cell::Integer(number) => Value::Real(*number as f64),
                Cell::Real(number) => Value::Real(*number),
                Cell::Bool(value) => Value::Bool(*value),
                Cell::Time(..) => return None,
            };
            Some((&**name, value))
        });
        Ok(self.advance(|stream| stream.push(agent, time, values))?.1)
    }

    /// Advances an agent's clock.
    fn heartbeat(&self, agent: &str, time: &Bound<PyAny>) -> PyResult<Reports> {
        let time = instant(time)?;
        Ok(self.advance(|stream| stream.heartbeat(agent, time))?.1)
    }

    /// Ends the trace.
    fn finish(&self) -> PyResult<(Results, Reports)> {
        self.advance(|stream| stream.finish().map(Results))
    }
}

impl Stream {
    pub fn new(stream: load::Stream) -> Self {
        Self(Mutex::new(stream))
    }

    /// Takes a `step`, and the reports that it brings.
    fn advance<T>(&self, step: impl FnOnce(&mut load::Stream) -> Result<T, Error>) -> PyResult<(T, Reports)> {
        let mut stream: MutexGuard<_> =
            self.0.lock().map_err(|_| SkewmonError::new_err("the stream broke down in an earlier call"))?;
        let outcome = step(&mut stream).map_err(exception)?;
        let as_text =
            |report: Report| fmt::from_fn(|out| text::report(out, report, 0, Axis::Offset)).to_string();
        let reports =
            std::iter::from_fn(|| stream.next_report().map(|next| (json::report(next), as_text(next))));
        Ok((outcome, reports.collect()))
    }
}

//! Single Python values: cells of lists, values of a stream, durations and times.

use std::time::Duration;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyFloat, PyInt, PyString};
use skewmon::Time;
use skewmon::load::TimeUnit;
use skewmon_logs::foreign::{self, Cell};
use skewmon_logs::phrases::quote;

/// What `value` is as a cell, unless it is `None` or stands for that.
pub fn cell(value: &Bound<PyAny>) -> PyResult<Option<Cell<'static>>> {
    static PLAIN: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    match built_in(value)? {
        None if !value.is_none() => {
            built_in(&PLAIN.import(value.py(), "skewmon._values", "plain")?.call1((value,))?)
        }
        cell => Ok(cell),
    }
}

fn built_in(value: &Bound<PyAny>) -> PyResult<Option<Cell<'static>>> {
    Ok(Some(if let Ok(number) = value.cast::<PyFloat>() {
        Cell::Real(number.value())
    } else if let Ok(text) = value.cast::<PyString>() {
        Cell::Text(text.to_string_lossy().into_owned().into())
    } else if let Ok(flag) = value.cast::<PyBool>() {
        Cell::Bool(flag.is_true())
    } else if value.is_instance_of::<PyInt>() {
        match value.extract() {
            Ok(number) => Cell::Integer(number),
            // Python refuses to write out thousands of digits, and no real holds them.
            Err(_) if value.extract::<f64>().is_err() => Cell::Text("1e999".into()),
            Err(_) => Cell::Text(value.str()?.to_string().into()),
        }
    } else {
        return Ok(None);
    }))
}

/// A time or a duration as a flag would have it. A number is seconds, to the nearest nanosecond.
pub fn time_text(value: &Bound<PyAny>) -> PyResult<String> {
    match cell(value)? {
        Some(Cell::Real(seconds)) if let Some(nanos) = foreign::nanos(seconds, TimeUnit::Seconds) => {
            Ok(Time::from_nanos(nanos).to_string())
        }
        None | Some(Cell::Bool(_)) => Err(expected("seconds, a timedelta or text", value)),
        Some(cell) => Ok(cell.into_text().into_owned()),
    }
}

/// A length of time, as a spec would read it.
pub fn duration(value: &Bound<PyAny>) -> PyResult<Duration> {
    let nanos = skewmon_grammar::parse_duration(&time_text(value)?);
    Ok(Duration::from_nanos(nanos.map_err(|error| PyValueError::new_err(error.to_string()))?.unsigned_abs()))
}

/// The time of a row in a stream.
pub fn instant(value: &Bound<PyAny>) -> PyResult<Time> {
    if let Ok(seconds) = value.cast::<PyFloat>()
        && let Some(nanos) = foreign::nanos(seconds.value(), TimeUnit::Seconds)
    {
        return Ok(Time::from_nanos(nanos));
    }
    let text = time_text(value)?;
    foreign::instant(&text).ok_or_else(|| {
        let help =
            "give seconds, a timedelta, or a datetime with a zone, within 292 years of zero or of 1970";
        crate::errors::LogError::new_err(format!("{} is no time for a stream\n  help: {help}", quote(&text)))
    })
}

/// The float that is nearest to `time` in seconds, as its decimals in the JSON would give.
pub fn seconds(time: Time) -> f64 {
    const SECOND: i64 = 1_000_000_000;
    match time.as_nanos() {
        // A float would round these nanoseconds before they are divided.
        nanos if nanos.unsigned_abs() >> f64::MANTISSA_DIGITS > 0 => {
            (nanos / SECOND) as f64 + (nanos % SECOND) as f64 / 1e9
        }
        _ => time.as_secs_f64(),
    }
}

/// Says that `value` is of the wrong type.
pub fn expected(what: &str, value: &Bound<PyAny>) -> PyErr {
    let found = value.get_type().name().map(|name| name.to_string()).unwrap_or_default();
    PyTypeError::new_err(format!("expected {what}, not {found}"))
}

//! From keywords to the settings of a monitor. `python/skewmon/_options.py` says which method takes which.

use std::num::NonZeroUsize;

use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyMapping, PyString};
use skewmon::load::{DateOrder, DecimalSeparator, Monitor, ReadOptions, Stamp, TimeUnit};
use skewmon::{Clock, Mode, Predicates};
use skewmon_compiler::analyse::Overrides;
use skewmon_grammar::quantity::parse_clock;
use skewmon_logs::foreign::Cell;
use skewmon_logs::phrases::{quote, quote_all};

use crate::errors::exception;
use crate::values::{cell, duration, expected, time_text};

/// A copy of `monitor` with the `keywords` applied. One that is `None` keeps its default.
pub fn configured(monitor: &Monitor, keywords: &Bound<PyDict>) -> PyResult<Monitor> {
    // Without new read options, the monitor's reader serves again.
    let (mut monitor, mut reading) = (monitor.clone(), None::<ReadOptions>);
    let mut skew = None;
    for (keyword, value) in keywords.iter().filter(|(_, value)| !value.is_none()) {
        let keyword = keyword.cast::<PyString>()?.to_str()?;
        let mut apply = || {
            if keyword == "skew" {
                skew = Some(duration(&value)?);
            } else if !set_for_checking(&mut monitor, keyword, &value)? {
                reading = Some(set_for_reading(reading.take().unwrap_or_default(), keyword, &value)?);
            }
            Ok(())
        };
        apply().map_err(|error| blame(keyword, error, keywords.py()))?;
    }
    // A skew replaces all clocks, whichever came first.
    monitor.options.skew = skew.or(monitor.options.skew);
    reading.into_iter().for_each(|options| monitor.set_read_options(options));
    Ok(monitor)
}

/// Applies a keyword, unless it is not about checking.
fn set_for_checking(monitor: &mut Monitor, keyword: &str, value: &Bound<PyAny>) -> PyResult<bool> {
    let options = &mut monitor.options;
    match keyword {
        "clocks" | "clock" => {
            let clocks = pairs(value)?.into_iter().map(|(agent, value)| Ok((agent, clock(&value)?)));
            let overrides = Overrides { skew: None, clocks: clocks.collect::<PyResult<_>>()? };
            monitor.apply(&overrides).map_err(exception)?;
        }
        "budget" => options.budget = duration(value)?,
        "margin" => options.margin = flag(value)?,
        "open_end" => options.open_end = flag(value)?,
        "strict" => monitor.set_strict(flag(value)?),
        "backlog" => options.backlog = value.extract::<NonZeroUsize>()?.get(),
        "mode" => options.mode = choice(value, &[Mode::Exact, Mode::Approximate, Mode::Solver])?,
        "predicates" => {
            use Predicates::{Auto, Coarse, Fine, Product};
            options.predicates = choice(value, &[Auto, Product, Fine, Coarse])?;
        }
        "properties" | "property" => monitor.select(texts(value)?).map_err(exception)?,
        "params" | "param" => {
            for (name, value) in pairs(value)? {
                monitor.set_param(&name, number(&value)?).map_err(exception)?;
            }
        }
        _ => return Ok(false),
    }
    Ok(true)
}

fn set_for_reading(options: ReadOptions, keyword: &str, value: &Bound<PyAny>) -> PyResult<ReadOptions> {
    let is_by_agent = value.cast::<PyMapping>().is_ok();
    let by_agent = |options, set: fn(ReadOptions, String, &Bound<PyAny>) -> PyResult<ReadOptions>| {
        pairs(value)?.into_iter().try_fold(options, |options, (agent, value)| set(options, agent, &value))
    };
    Ok(match keyword {
        "start" => options.start(time_text(value)?),
        "end" => options.end(time_text(value)?),
        "sort" => options.sort(flag(value)?),
        "time_column" => texts(value)?.into_iter().fold(options, ReadOptions::time_column),
        "time_unit" if is_by_agent => {
            by_agent(options, |options, agent, unit| Ok(options.agent_time_unit(agent, time_unit(unit)?)))?
        }
        "time_unit" => options.time_unit(time_unit(value)?),
        "time_origin" if is_by_agent => {
            by_agent(options, |options, agent, time| Ok(options.agent_time_origin(agent, time_text(time)?)))?
        }
        "time_origin" => options.time_origin(time_text(value)?),
        "time_zone" => options.time_zone(name(value)?),
        "agent_column" => options.agent_column(name(value)?),
        "signal_column" => options.signal_column(name(value)?),
        "value_column" => options.value_column(name(value)?),
        "decimal" => options.decimal(choice(value, &[DecimalSeparator::Point, DecimalSeparator::Comma])?),
        "date_order" => options.date_order(choice(value, &[DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd])?),
        "stamp" => options.stamp(choice(value, &[Stamp::Header, Stamp::Publish, Stamp::Log])?),
        "agents" | "agent" => by_agent(options, |options, agent, id| Ok(options.agent(agent, name(id)?)))?,
        "offsets" | "offset" => {
            by_agent(options, |options, agent, offset| Ok(options.offset(agent, time_text(offset)?)))?
        }
        "columns" | "column" => by_agent(options, |options, key, header| {
            let malformed =
                || PyValueError::new_err(format!("{} is not of the form AGENT.SIGNAL", quote(&key)));
            let (agent, signal) = key.split_once('.').ok_or_else(malformed)?;
            Ok(options.column(agent, signal, name(header)?))
        })?,
        _ => return Err(PyTypeError::new_err("there is no such keyword")),
    })
}

/// Puts the keyword in front of a complaint about its value. The library's own errors have it already.
fn blame(keyword: &str, error: PyErr, py: Python) -> PyErr {
    let (class, message) = (error.get_type(py), format!("{keyword}=: {}", error.value(py)));
    if class.is(py.get_type::<PyTypeError>()) {
        PyTypeError::new_err(message)
    } else if class.is(py.get_type::<PyValueError>()) || class.is(py.get_type::<PyOverflowError>()) {
        PyValueError::new_err(message)
    } else {
        error
    }
}

/// Only a Boolean will do, since the text "false" is true.
fn flag(value: &Bound<PyAny>) -> PyResult<bool> {
    value.extract().map_err(|_| expected("True or False", value))
}

/// An error, a pair of an error and a drift in ppm, or text as the flag takes it.
fn clock(value: &Bound<PyAny>) -> PyResult<Clock> {
    let Ok((error, ppm)) = value.extract::<(Bound<PyAny>, Bound<PyAny>)>() else {
        return parse_clock(&time_text(value)?).map_err(PyValueError::new_err);
    };
    let (error, ppm) = (duration(&error)?, number(&ppm)?);
    let clock = Clock::new(error).and_then(|clock| clock.with_drift(ppm));
    clock.map_err(|error| PyValueError::new_err(error.to_string()))
}

fn number(value: &Bound<PyAny>) -> PyResult<f64> {
    match cell(value)? {
        // A float32 counts as its shortest decimal, as it does in a column.
        Some(Cell::Real(number)) => Ok(number),
        _ => value.extract(),
    }
}

fn text(value: &Bound<PyAny>) -> PyResult<String> {
    Ok(value.cast::<PyString>().map_err(|_| expected("text", value))?.to_str()?.into())
}

/// A header, an id or a zone, each of which is known by how it prints.
fn name(value: &Bound<PyAny>) -> PyResult<String> {
    if value.is_instance_of::<PyString>() {
        text(value)
    } else if value.is_none() || value.is_instance_of::<PyBool>() || value.try_iter().is_ok() {
        Err(expected("text", value))
    } else {
        text(value.str()?.as_any())
    }
}

/// One name, or several.
fn texts(value: &Bound<PyAny>) -> PyResult<Vec<String>> {
    match value.try_iter() {
        Ok(items) if !value.is_instance_of::<PyString>() => items.map(|item| name(&item?)).collect(),
        _ => Ok(vec![name(value)?]),
    }
}

fn pairs<'py>(value: &Bound<'py, PyAny>) -> PyResult<Vec<(String, Bound<'py, PyAny>)>> {
    let items = value.cast::<PyMapping>().map_err(|_| expected("a dict", value))?.items()?;
    items.iter().map(|item| Ok((text(&item.get_item(0)?)?, item.get_item(1)?))).collect()
}

/// The one of `choices` that `value` names, which is its variant in lower case.
fn choice<T: Copy + std::fmt::Debug>(value: &Bound<PyAny>, choices: &[T]) -> PyResult<T> {
    let (given, name) = (text(value)?, |choice: &T| format!("{choice:?}").to_lowercase());
    choices.iter().copied().find(|choice| name(choice) == given).ok_or_else(|| {
        let names = quote_all(&Vec::from_iter(choices.iter().map(name)));
        PyValueError::new_err(format!("{} is none of {names}", quote(&given)))
    })
}

fn time_unit(value: &Bound<PyAny>) -> PyResult<TimeUnit> {
    text(value)?.parse().map_err(|error: skewmon_logs::Error| exception(error.into()))
}

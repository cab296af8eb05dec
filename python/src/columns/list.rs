//! A column of Python objects, which have to be copied while the GIL is held.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyString;
use skewmon_logs::foreign::{Cell, Column};

use super::Cells;
use super::layers::Coded;
use super::numbers::Numbers;
use super::repeats::Repeats;
use crate::values::cell;

/// How many items are copied between two looks for Ctrl-C.
const BETWEEN_LOOKS: usize = 1 << 14;

/// The column of `items`. A text that repeats is mostly copied only once.
pub fn column(items: &Bound<PyAny>, nan_is_empty: bool) -> PyResult<Cells> {
    let is_empty = |cell: &Cell| nan_is_empty && matches!(cell, Cell::Real(number) if number.is_nan());
    let (mut list, mut codes, mut repeats) = (List(Vec::new()), Vec::new(), Repeats::new());
    for item in items.try_iter()? {
        let (item, next) = (item?, list.0.len());
        let text = item.cast_exact::<PyString>().ok().and_then(|text| text.to_str().ok());
        let code = text.map_or(next, |text| repeats.find(text.as_bytes(), next, |code| list.text(code)));
        if code == next {
            list.0.push(cell(&item)?.filter(|cell| !is_empty(cell)).unwrap_or(Cell::EMPTY));
        }
        codes.push(code as i64);
        if codes.len() % BETWEEN_LOOKS == 0 {
            items.py().check_signals()?;
        }
    }
    Ok(if codes.len() == list.0.len() {
        Arc::new(list)
    } else {
        Arc::new(Coded { codes: Numbers::<i64>::of(codes.into(), false), values: Arc::new(list) })
    })
}

#[derive(Debug)]
struct List(Vec<Cell<'static>>);

impl List {
    fn text(&self, row: usize) -> &[u8] {
        if let Cell::Text(text) = &self.0[row] { text.as_bytes() } else { &[] }
    }
}

impl Column for List {
    fn rows(&self) -> usize {
        self.0.len()
    }

    fn cell(&self, row: usize) -> Cell<'_> {
        match &self.0[row] {
            Cell::Text(text) => Cell::Text((**text).into()),
            typed => typed.clone(),
        }
    }
}

//! A column of Python objects, which have to be copied while the GIL is held.

use pyo3::prelude::*;
use skewmon_logs::foreign::{Cell, Column};

use crate::values::cell;

/// How many items are copied between two looks for Ctrl-C.
const BETWEEN_LOOKS: usize = 1 << 14;

#[derive(Debug)]
pub struct List(Vec<Cell<'static>>);

impl List {
    pub fn new(items: &Bound<PyAny>, nan_is_empty: bool) -> PyResult<Self> {
        let mut cells = Vec::new();
        for item in items.try_iter()? {
            let is_empty =
                |cell: &Cell| nan_is_empty && matches!(cell, Cell::Real(number) if number.is_nan());
            cells.push(cell(&item?)?.filter(|cell| !is_empty(cell)).unwrap_or(Cell::EMPTY));
            if cells.len() % BETWEEN_LOOKS == 0 {
                items.py().check_signals()?;
            }
        }
        Ok(Self(cells))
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

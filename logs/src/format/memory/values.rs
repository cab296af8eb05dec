//! The columns that a Rust program hands over.

use std::ops::Range;

use super::column::{Block, Column};
use crate::rows::record::Cell;

#[derive(Debug)]
pub enum Values {
    Integers(Vec<Option<i64>>),
    Reals(Vec<Option<f64>>),
    Bools(Vec<Option<bool>>),
    Texts(Vec<Option<String>>),
}

impl Column for Values {
    fn rows(&self) -> usize {
        match self {
            Self::Integers(cells) => cells.len(),
            Self::Reals(cells) => cells.len(),
            Self::Bools(cells) => cells.len(),
            Self::Texts(cells) => cells.len(),
        }
    }

    fn cell(&self, row: usize) -> Cell<'_> {
        let cell = match self {
            Self::Integers(cells) => cells[row].map(Cell::Integer),
            Self::Reals(cells) => cells[row].map(Cell::Real),
            Self::Bools(cells) => cells[row].map(Cell::Bool),
            Self::Texts(cells) => cells[row].as_deref().map(|text| Cell::Text(text.into())),
        };
        cell.unwrap_or(Cell::EMPTY)
    }

    fn block(&self, rows: Range<usize>) -> Block<'_> {
        let block = match self {
            Self::Integers(cells) => cells[rows].iter().copied().collect::<Option<_>>().map(Block::Integers),
            Self::Reals(cells) => {
                Some(Block::Reals(cells[rows].iter().map(|cell| cell.unwrap_or(f64::NAN)).collect()))
            }
            Self::Bools(cells) => cells[rows].iter().copied().collect::<Option<_>>().map(Block::Bools),
            Self::Texts(_) => None,
        };
        block.unwrap_or(Block::Cells)
    }
}

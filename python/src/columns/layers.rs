//! Columns that are made of others, or of nothing.

use std::ops::Range;
use std::sync::Arc;

use arrow_buffer::NullBuffer;
use skewmon_logs::foreign::{Block, Cell, Column};

use super::Cells;

/// A column with nulls, under which its own cells mean nothing.
#[derive(Debug)]
pub struct Masked {
    cells: Cells,
    nulls: NullBuffer,
}

impl Masked {
    pub fn over(cells: Cells, nulls: Option<NullBuffer>) -> Cells {
        match nulls.filter(|nulls| nulls.null_count() > 0) {
            Some(nulls) => Arc::new(Self { cells, nulls }),
            None => cells,
        }
    }
}

impl Column for Masked {
    fn rows(&self) -> usize {
        self.cells.rows()
    }

    fn cell(&self, row: usize) -> Cell<'_> {
        if self.nulls.is_null(row) { Cell::EMPTY } else { self.cells.cell(row) }
    }

    fn block(&self, rows: Range<usize>) -> Block<'_> {
        let has_nulls = self.nulls.slice(rows.start, rows.len()).null_count() > 0;
        if has_nulls { Block::Cells } else { self.cells.block(rows) }
    }

    fn unread(&self) -> Option<&str> {
        self.cells.unread()
    }
}

/// A categorical or a dictionary: the place of each cell among a few values.
#[derive(Debug)]
pub struct Coded {
    pub codes: Cells,
    pub values: Cells,
}

impl Column for Coded {
    fn rows(&self) -> usize {
        self.codes.rows()
    }

    fn cell(&self, row: usize) -> Cell<'_> {
        match self.codes.cell(row) {
            Cell::Integer(code) if (0..self.values.rows() as i64).contains(&code) => {
                self.values.cell(code as usize)
            }
            _ => Cell::EMPTY,
        }
    }

    fn block(&self, rows: Range<usize>) -> Block<'_> {
        match self.codes.block(rows) {
            Block::Integers(codes) => Block::Keys(codes.into_owned()),
            _ => Block::Cells,
        }
    }

    fn unread(&self) -> Option<&str> {
        self.values.unread()
    }
}

/// Columns one after another.
#[derive(Debug)]
pub struct Chunked {
    /// Each with the row after its last.
    chunks: Vec<(Cells, usize)>,
}

impl Chunked {
    pub fn of(mut chunks: Vec<Cells>) -> Cells {
        if chunks.len() == 1 {
            return chunks.remove(0);
        }
        let ends = chunks.into_iter().scan(0, |end, chunk| {
            *end += chunk.rows();
            Some((chunk, *end))
        });
        Arc::new(Self { chunks: ends.collect() })
    }

    /// The chunk that has `row`, and the row within it.
    fn find(&self, row: usize) -> (&Cells, usize) {
        let (chunk, end) = &self.chunks[self.chunks.partition_point(|&(_, end)| end <= row)];
        (chunk, chunk.rows() - (end - row))
    }
}

impl Column for Chunked {
    fn rows(&self) -> usize {
        self.chunks.last().map_or(0, |&(_, end)| end)
    }

    fn cell(&self, row: usize) -> Cell<'_> {
        let (chunk, row) = self.find(row);
        chunk.cell(row)
    }

    fn block(&self, rows: Range<usize>) -> Block<'_> {
        let (chunk, first) = self.find(rows.start);
        if first + rows.len() <= chunk.rows() { chunk.block(first..first + rows.len()) } else { Block::Cells }
    }

    fn unread(&self) -> Option<&str> {
        self.chunks.iter().find_map(|(chunk, _)| chunk.unread())
    }
}

/// A column that cannot be read.
#[derive(Debug)]
pub struct Unread {
    pub contents: String,
    pub rows: usize,
}

impl Column for Unread {
    fn rows(&self) -> usize {
        self.rows
    }

    fn cell(&self, _row: usize) -> Cell<'_> {
        Cell::EMPTY
    }

    fn unread(&self) -> Option<&str> {
        Some(&self.contents)
    }
}

//! The shape of a line: the text that stands between its cells, and how each cell ends.

use std::ops::Range;

use super::scan::Scan;
use crate::layout::{ColumnId, Layout};

/// How a cell is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// In a table with this separator, without quotes.
    Bare(u8),
    /// In a table, between quotes.
    Quoted,
    /// A JSON string.
    JsonString,
    /// A JSON number, `true`, `false` or `null`.
    JsonBare,
}

/// A line that the general decoder has read as a row.
pub struct Example<'a> {
    /// Its text.
    pub line: &'a [u8],
    /// What its columns mean.
    pub layout: &'a Layout,
    /// Where each cell is, without its quotes, in order. Not each has a column.
    pub cells: Vec<(Range<usize>, Syntax, Option<ColumnId>)>,
}

/// A cell, and the text before it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CellShape {
    before: Vec<u8>,
    pub syntax: Syntax,
}

/// What the lines of one shape have in common.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shape {
    pub cells: Vec<CellShape>,
    end: Vec<u8>,
}

impl Shape {
    /// The shape of `example`.
    pub fn of(example: &Example) -> Self {
        let mut done = 0;
        let cells = example.cells.iter().map(|(range, syntax, _)| {
            let before = &example.line[std::mem::replace(&mut done, range.end)..range.start];
            // Padding varies from line to line, but one space may be all that separates two cells.
            let padding = before.iter().rev().take_while(|&&byte| byte == b' ').count();
            let is_separator = padding == before.len() && range.start > padding;
            let kept = if syntax.is_padded() {
                before.len() - padding + usize::from(is_separator)
            } else {
                before.len()
            };
            CellShape { before: before[..kept.min(before.len())].into(), syntax: *syntax }
        });
        Self { cells: cells.collect(), end: example.line[done..].into() }
    }

    /// Passes the text after the last cell.
    #[inline]
    pub fn leave(&self, scan: &mut Scan) -> Option<()> {
        scan.eat_all(&self.end).then_some(())
    }
}

impl CellShape {
    /// Passes the text before the cell.
    #[inline(always)]
    pub fn enter(&self, scan: &mut Scan) -> Option<()> {
        scan.eat_all(&self.before).then_some(())?;
        while scan.peek() == b' ' && self.syntax.is_padded() {
            scan.place += 1;
        }
        Some(())
    }
}

impl Syntax {
    fn is_padded(self) -> bool {
        matches!(self, Self::Bare(_) | Self::JsonBare)
    }

    /// The text of the cell that `scan` is at, if it has nothing that needs the general decoder.
    #[inline(always)]
    pub fn word<'a>(self, scan: &mut Scan<'a>) -> Option<&'a [u8]> {
        match self {
            Self::Bare(separator) => {
                let word =
                    scan.until(|byte| byte == separator || matches!(byte, b'\n' | b'\r' | b'"' | b'\t'));
                (!word.is_empty() || separator != b' ').then_some(word)
            }
            Self::Quoted => Some(scan.until(|byte| matches!(byte, b'\n' | b'\r' | b'"'))),
            Self::JsonString => Some(scan.until(|byte| matches!(byte, 0..b' ' | b'"' | b'\\'))),
            Self::JsonBare => Some(scan.until(|byte| matches!(byte, 0..=b' ' | b',' | b'}' | b']'))),
        }
    }

    /// Whether a cell of this syntax may have `text`, which [`Self::word`] or a number has passed.
    #[inline(always)]
    pub fn allows(self, text: &[u8]) -> bool {
        self != Self::JsonBare || is_json_number(text) || matches!(text, b"true" | b"false" | b"null")
    }
}

fn is_json_number(text: &[u8]) -> bool {
    let mut scan = Scan::new(text);
    let digits = |scan: &mut Scan| !scan.until(|byte| !byte.is_ascii_digit()).is_empty();
    scan.eat(b'-');
    (scan.eat(b'0') || digits(&mut scan))
        && (!scan.eat(b'.') || digits(&mut scan))
        && (!scan.eat(b'e') && !scan.eat(b'E') || {
            let _ = scan.eat(b'+') || scan.eat(b'-');
            digits(&mut scan)
        })
        && scan.place == text.len()
}

//! Quoted cells that span lines.

use super::header::Header;
use super::split::{BadQuote, Cells, join_time, split};
use crate::cell::time::is_time;
use crate::input::lines::{LONGEST_LINE, Line};
use crate::layout::ColumnId;
use crate::message::{Error, ErrorKind};

/// How many lines a quoted cell may span.
const MOST_QUOTED_LINES: u64 = 1000;

/// The lines of a row whose quoted cell was open at the end of the first.
#[derive(Debug)]
pub struct OpenRow {
    /// The lines, with line feeds between them.
    pub bytes: Vec<u8>,
    /// The number of the first.
    pub first_line: u64,
}

impl OpenRow {
    /// The row with its next line.
    pub fn join(mut self, line: Line, header: Option<&Header>) -> Result<Self, Error> {
        self.bytes.push(b'\n');
        self.bytes.extend(line.bytes);
        let is_too_long =
            self.bytes.len() > LONGEST_LINE || line.number - self.first_line >= MOST_QUOTED_LINES;
        if is_too_long || !line.ended && is_open(&self.bytes, header) {
            Err(self.unclosed())
        } else {
            Ok(self)
        }
    }

    /// Says that the row never ends.
    pub fn unclosed(&self) -> Error {
        Error::new(ErrorKind::Malformed, "a quote opens here and is not closed").at_line(self.first_line)
    }
}

/// Whether `bytes` end inside a quoted cell.
pub fn is_open(bytes: &[u8], header: Option<&Header>) -> bool {
    let is_open = |separator| split(bytes, separator, &mut Vec::new()) == Err(BadQuote::Open);
    memchr::memchr_iter(b'"', bytes).count() % 2 == 1
        && header.map_or_else(|| b"\t;,".iter().copied().any(is_open), |header| is_open(header.separator))
}

/// Whether the lines that quotes have joined into one row would be several rows without them.
pub fn hides_rows(joined: &[u8], header: &Header) -> bool {
    let Header { layout, separator, .. } = header;
    let last_read = layout.signal_columns().fold(layout.time, ColumnId::max);
    let is_row = |line: &&[u8]| {
        let line: Vec<_> = line.iter().copied().filter(|&byte| byte != b'"').collect();
        let mut ranges = Vec::new();
        let is_split = split(&line, *separator, &mut ranges).is_ok();
        if *separator == b' ' {
            join_time(&line, &mut ranges, layout.time);
        }
        is_split
            && ranges.len() > last_read.0
            && is_time(&Cells { line: &line, ranges: &ranges }.text(layout.time))
    };
    joined.split(|&byte| byte == b'\n').filter(is_row).nth(1).is_some()
}

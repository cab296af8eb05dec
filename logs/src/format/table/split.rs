//! Cuts a line into cells.

use std::borrow::Cow;
use std::ops::Range;

use crate::cell::calendar::WrittenTime;
use crate::cell::time::is_time;
use crate::cell::value;
use crate::layout::ColumnId;
use crate::rows::record::{Cell, Record};

/// What stands between cells. A space stands for any run of spaces and tabs.
pub type Separator = u8;

/// The separators, from the least to the most likely to occur inside a cell.
pub const SEPARATORS: [Separator; 5] = *b"\t;|, ";

/// What is wrong with a line's quotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BadQuote {
    /// A quoted cell goes on past the end of the line.
    Open,
    /// Text follows a closing quote.
    Trailing,
}

/// The cells of one line.
#[derive(Clone, Copy, Debug)]
pub struct Cells<'a> {
    /// The line.
    pub line: &'a [u8],
    /// Where each cell is.
    pub ranges: &'a [Range<usize>],
}

impl<'a> Cells<'a> {
    /// The text of a cell, which is empty if the line has too few.
    pub fn text(self, column: ColumnId) -> Cow<'a, str> {
        self.ranges.get(column.0).map_or("".into(), |range| value::text(&self.line[range.clone()]))
    }

    /// The text of each cell.
    pub fn texts(self) -> impl Iterator<Item = Cow<'a, str>> {
        (0..self.ranges.len()).map(move |column| self.text(ColumnId(column)))
    }
}

impl Record for Cells<'_> {
    #[inline]
    fn cell(&self, column: ColumnId) -> Cell<'_> {
        Cell::Text(self.text(column))
    }
}

/// Finds the cells of `line`, without their quotes.
pub fn split(line: &[u8], separator: Separator, ranges: &mut Vec<Range<usize>>) -> Result<(), BadQuote> {
    let spaced = separator == b' ';
    let divides = |byte: u8| byte == separator || spaced && byte == b'\t';
    let is_padding = |byte: u8| byte == b' ' || byte == b'\t' && separator != b'\t';
    let skip_padding = |from: usize| from + line[from..].iter().take_while(|&&byte| is_padding(byte)).count();
    ranges.clear();
    let mut start = 0;
    loop {
        start = skip_padding(start);
        if spaced && start == line.len() {
            return Ok(());
        }
        let end = if line.get(start) == Some(&b'"') {
            let close = closing_quote(line, start + 1).ok_or(BadQuote::Open)?;
            ranges.push(start + 1..close);
            let end = if spaced { close + 1 } else { skip_padding(close + 1) };
            if line.get(end).is_some_and(|&byte| !divides(byte)) {
                return Err(BadQuote::Trailing);
            }
            end
        } else {
            let length = memchr::memchr2(separator, if spaced { b'\t' } else { separator }, &line[start..]);
            let end = length.map_or(line.len(), |length| start + length);
            ranges.push(start..end);
            end
        };
        if end == line.len() {
            return Ok(());
        }
        start = end + 1;
    }
}

fn closing_quote(line: &[u8], mut from: usize) -> Option<usize> {
    loop {
        let place = from + memchr::memchr(b'"', &line[from..])?;
        if line.get(place + 1) != Some(&b'"') {
            return Some(place);
        }
        from = place + 2;
    }
}

/// Where spaces separate cells, makes one cell of a date and the clock time after it, or of a time in brackets.
pub fn join_time(line: &[u8], ranges: &mut Vec<Range<usize>>, ColumnId(column): ColumnId) {
    // The longest is `Sat 14 Mar 2026 12:00:59 PM +02:00`.
    for last in (column + 1..ranges.len().min(column + 7)).rev() {
        let joined = ranges[column].start..ranges[last].end;
        let ending = value::text(&line[ranges[last].clone()]);
        // What comes after the clock time could be a value, so only these are taken with it.
        let ends_time = ending.contains(':') || ["AM", "PM", "UTC", "GMT"].contains(&&*ending);
        let text = || value::text(&line[joined.clone()]);
        let is_bracketed = ending.ends_with(']') && text().starts_with('[') && is_time(&text());
        if is_bracketed || ends_time && WrittenTime::parse(&text()).is_some() {
            ranges.splice(column..=last, [joined]);
            return;
        }
    }
}

/// The cells of a line that is not a row, or `None` if its quotes do not fit the separator.
///
/// Where spaces separate cells, a unit in brackets stays with the name before it.
pub fn words(line: &[u8], separator: Separator) -> Option<Vec<String>> {
    let mut ranges = Vec::new();
    split(line, separator, &mut ranges).ok()?;
    let mut words: Vec<String> = Vec::new();
    for text in (Cells { line, ranges: &ranges }).texts() {
        match words.last_mut() {
            Some(name)
                if separator == b' ' && text.starts_with(['(', '[']) && !name.ends_with([')', ']']) =>
            {
                *name = format!("{name} {text}");
            }
            _ => words.push(text.replace("\"\"", "\"")),
        }
    }
    Some(words)
}

/// The names of a header whose names have single spaces in them, and more space between them.
pub fn wide_words(line: &[u8]) -> Vec<String> {
    let text = value::text(line).replace('\t', "  ");
    text.split("  ").map(str::trim).filter(|name| !name.is_empty()).map(String::from).collect()
}

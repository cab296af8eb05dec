//! Tables of text: titles, headers and units, then rows, and perhaps all of that again.

use std::num::NonZeroU64;
use std::ops::Range;

use super::header::{self, Above, Header, Origin, RowNames};
use super::rows::RowReader;
use super::split::{BadQuote, Cells, join_time, split};
use super::{Found, cut_short};
use crate::failure::{Message, counted};
use crate::logs::cell::time::{is_time, not_a_time};
use crate::logs::cell::unit::Stated;
use crate::logs::cell::{self, is_value};
use crate::logs::lines::Line;
use crate::logs::notes::Oddity;

/// How many lines of text may stand above a header, and how many comments are looked at.
const MOST_ABOVE: usize = 1000;

/// Reads the lines of a table.
#[derive(Default)]
pub struct TextTable {
    /// The header in force.
    pub header: Option<Header>,
    /// Whether a row has come since that header.
    has_rows: bool,
    /// The lines since the last row or header.
    above: Vec<Above>,
    /// A header in a comment, which counts only if the next row fits it.
    commented: Option<Header>,
    /// How many lines of text stood above the first header, and so may stand above a later one.
    titles: Option<usize>,
    /// A fault in an earlier line than the current one, which shows only now.
    pub earlier_fault: Option<(u64, Message)>,
    ranges: Vec<Range<usize>>,
}

impl TextTable {
    /// Whether the last line was a row, so that the next needs no context.
    pub fn is_amid_rows(&self) -> bool {
        self.has_rows && self.above.is_empty()
    }

    /// Takes note of a comment, given without its mark.
    pub fn comment(&mut self, text: &[u8], number: u64, rows: &mut RowReader) {
        let line = Above { text: text.into(), number, comment: true };
        if let Some(header) = &mut self.header {
            let cells = cut(text, header, &mut self.ranges).ok();
            let full = cells.filter(|cells| cells.ranges.len() == header.layout.names.len());
            if full.is_some_and(|cells| is_time(&cells.text(header.layout.time))) {
                rows.notes.count(Oddity::CommentedRow, number);
            } else if !self.has_rows {
                line.lend_unit(header);
            }
        }
        if self.header.as_ref().is_none_or(|header| header.origin != Origin::Line) {
            self.commented = line.as_header(rows).or(self.commented.take());
        }
        self.commented.iter_mut().for_each(|header| line.lend_unit(header));
        if self.above.len() < MOST_ABOVE {
            self.above.push(line);
        }
    }

    /// Reads one line that is neither blank nor a comment.
    pub fn decode(&mut self, line: Line, rows: &mut RowReader) -> Found {
        if let Some(header) = &self.commented {
            let cells = cut(line.bytes, header, &mut self.ranges).ok();
            let fits = |cells: Cells| {
                cells.ranges.len() == header.layout.names.len() && is_time(&cells.text(header.layout.time))
            };
            if let Some(header) = cells.is_some_and(fits).then(|| self.commented.take()).flatten() {
                self.adopt(header, rows);
            }
        }
        if self.header.is_none()
            && let Some((separator, width)) = header::bare_row(line.bytes, rows)
        {
            // A comment need not separate its names as the rows separate their cells.
            let commented = self.commented.take().filter(|header| header.layout.names.len() == width);
            let found = match commented {
                Some(header) => Ok(Header { separator, ..header }),
                None => header::without_header(&self.above, (separator, width), rows, line.number),
            };
            match found {
                Ok(header) => self.adopt(header, rows),
                Err(fault) => return self.fail_earlier(fault),
            }
        }
        let Some(header) = &mut self.header else { return self.text(line, None, rows) };
        if header.row_names == RowNames::Possible {
            settle_row_names(line.bytes, header, &mut self.ranges);
        }
        let cells = match cut(line.bytes, header, &mut self.ranges) {
            Ok(cells) => cells,
            Err(BadQuote::Open) if !line.ended => return cut_short(line, rows),
            Err(_) => return self.text(line, Some(Message::new("a quote is out of place")), rows),
        };
        let time = cells.text(header.layout.time);
        let begins_as_number = time.starts_with(|letter: char| letter.is_ascii_digit());
        let is_short = cells.ranges.len() < header.layout.names.len();
        if !begins_as_number && !is_time(&time) {
            if !line.ended && self.has_rows && is_short && cell::is_unfinished(&time) {
                return cut_short(line, rows);
            }
            let has_value = header.layout.signal_columns().any(|column| is_value(&cells.text(column)));
            let names_agent = header
                .layout
                .agent
                .is_some_and(|column| rows.settings.names.find(&cells.text(column)).is_some());
            let fault = (self.has_rows || has_value || names_agent).then(|| not_a_time(&time));
            return self.text(line, fault, rows);
        }
        if let Some(stray) = self.above.iter().find(|line| !line.comment) {
            self.earlier_fault = Some((stray.number, stray_text()));
        }
        self.above.clear();
        (self.has_rows, self.commented) = (true, None);
        row(header, cells, line, rows)
    }

    /// Says what is wrong with the lines that are left over at the end of the file.
    pub fn finish(&mut self, rows: &mut RowReader) -> Option<(u64, Message)> {
        match self.header {
            None if self.commented.is_some() && self.above.iter().all(|line| line.comment) => None,
            None => header::no_header(&self.above, rows),
            Some(_) => self.above.iter().find(|line| !line.comment).map(|line| (line.number, stray_text())),
        }
    }

    /// Reads a line that is not a row. `fault` is what is wrong with it if it was meant as one.
    fn text(&mut self, line: Line, fault: Option<Message>, rows: &mut RowReader) -> Found {
        let text = Above { text: line.bytes.into(), number: line.number, comment: false };
        if let Some(header) = text.as_header(rows) {
            if self.header.as_ref().is_some_and(|header| header.origin == Origin::Position) {
                return Err(Message::new("this header comes after lines that were read as rows")
                    .help("if those are titles, begin them with #"));
            }
            self.adopt(header, rows);
            return Ok(None);
        }
        if let Some(header) = self.header.as_mut().filter(|_| fault.is_none()) {
            text.lend_zone(header);
        }
        let waiting = self.above.iter().filter(|line| !line.comment).count();
        match (&mut self.header, fault) {
            (Some(header), None) => match text.unit_for(header) {
                Some(Stated::Nothing) => {}
                Some(unit) if header.layout.unit == Stated::Nothing || matches!(unit, Stated::Unit(_)) => {
                    header.layout.unit = unit
                }
                _ => rows.notes.count(Oddity::Text, line.number),
            },
            (Some(_), Some(fault)) if !self.has_rows || Some(waiting) >= self.titles => return Err(fault),
            (None, _) if waiting >= MOST_ABOVE => {
                return header::no_header(&self.above, rows)
                    .map_or(Ok(None), |fault| self.fail_earlier(fault));
            }
            _ => self.above.push(text),
        }
        Ok(None)
    }

    fn adopt(&mut self, mut header: Header, rows: &mut RowReader) {
        self.above.iter().rev().take(2).for_each(|line| line.lend_unit(&mut header));
        // A header that comes again need not bring its row of units along.
        if let Some(Header { layout: before, .. }) = self.header.as_ref().filter(|_| self.has_rows)
            && before.names[before.time] == header.layout.names[header.layout.time]
        {
            if header.layout.unit == Stated::Nothing {
                header.layout.unit = before.unit.clone();
            }
            header.layout.zone = header.layout.zone.take().or_else(|| before.zone.clone());
        }
        header.layout.mentioned_zone =
            self.above.iter().find_map(|line| Some((line.number, line.mentioned_zone()?)));
        let mention = self.above.iter().find_map(|line| Some((line.number, line.mentioned_unit()?)));
        if let (Stated::Nothing, Some((number, unit)), []) =
            (&header.layout.unit, mention, &rows.settings.flags.time_unit[..])
        {
            let warning = Message::new(format!(
                "this line mentions {}, but the header gives the times no unit",
                unit.name
            ));
            rows.notes.warn(
                number,
                warning.help(format!("they are read as seconds unless you pass --time-unit {}", unit.name)),
            );
        }
        let titles = self.above.iter().filter(|line| !line.comment);
        if self.has_rows {
            titles.for_each(|line| rows.notes.count(Oddity::Text, line.number));
        } else {
            *self.titles.get_or_insert(0) += titles.count();
        }
        rows.meet(&header.layout);
        self.above.clear();
        (self.header, self.commented, self.has_rows) = (Some(header), None, false);
    }

    fn fail_earlier(&mut self, fault: (u64, Message)) -> Found {
        self.earlier_fault = Some(fault);
        Ok(None)
    }
}

fn stray_text() -> Message {
    Message::new("the line is neither a row nor a title above a header")
        .help("if it is a comment, begin it with #")
}

/// The rows have names if the first has a whole number in quotes, and too many cells unless that is its name.
fn settle_row_names(line: &[u8], header: &mut Header, ranges: &mut Vec<Range<usize>>) {
    let width = header.layout.names.len();
    let has_name = cut(line, header, ranges).is_ok_and(|cells| {
        let is_bare = |range: &Range<usize>| !range.is_empty() && !line[..range.start].ends_with(b"\"");
        line.starts_with(b"\"")
            && cells.text(0).parse::<NonZeroU64>().is_ok()
            && cells.ranges.iter().any(is_bare)
            && cells.texts().skip(width).any(|text| !text.is_empty())
    });
    header.row_names = if has_name { RowNames::Present } else { RowNames::Absent };
}

fn cut<'a>(
    line: &'a [u8],
    header: &Header,
    ranges: &'a mut Vec<Range<usize>>,
) -> Result<Cells<'a>, BadQuote> {
    split(line, header.separator, ranges)?;
    if header.row_names == RowNames::Present && line.starts_with(b"\"") && ranges.len() > 1 {
        ranges.remove(0);
    }
    if header.separator == b' ' && ranges.len() > header.layout.names.len() {
        join_time(line, ranges, header.layout.time);
    }
    Ok(Cells { line, ranges })
}

/// Reads a row, once it is clear that its cells are under the right names.
fn row(header: &mut Header, cells: Cells, line: Line, rows: &mut RowReader) -> Found {
    let Header { layout, separator, origin, row_names } = header;
    let is_named = *row_names == RowNames::Present;
    if is_named && !line.bytes.starts_with(b"\"") {
        return Err(Message::new("the row does not begin with a name in quotes, as the first row does"));
    }
    let (count, width) = (cells.ranges.len(), layout.names.len());
    let mismatch = || {
        let model = if *origin == Origin::Position { "the first row" } else { "the header" };
        let besides = if is_named { " after its name" } else { "" };
        Message::new(format!("the row has {}{besides}, but {model} has {width}", counted(count, "cell")))
    };
    if (width..count).any(|column| !cells.text(column).is_empty()) {
        return Err(mismatch().help("put a cell in double quotes if it contains the separator"));
    }
    let is_read = |column| layout.signal_columns().any(|read| read == column);
    if !line.ended
        && (count < width && (count - 1..width).any(is_read)
            || is_read(count - 1) && cell::is_unfinished(&cells.text(count - 1)))
    {
        return cut_short(line, rows);
    }
    if count < width {
        if *separator == b' ' || is_named || layout.agent.is_some() || (count..width).any(is_read) {
            return if line.ended { Err(mismatch()) } else { cut_short(line, rows) };
        }
        rows.notes.count(Oddity::ShortRow, line.number);
    }
    rows.read(layout, cells, line.number)
}

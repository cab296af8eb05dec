//! The lines of a table: titles, headers and units, then rows, and perhaps all of that again.

use std::num::NonZeroU64;
use std::ops::Range;

use super::header::{self, Header, HeaderOrigin, PreambleLine, RowNames};
use super::split::{BadQuote, Cells, join_time, split};
use crate::cell::time::{is_time, not_a_time};
use crate::cell::unit::StatedUnit;
use crate::cell::value::{is_unfinished, is_value};
use crate::format::plain::{Example, Syntax};
use crate::input::lines::Line;
use crate::layout::ColumnId;
use crate::message::phrases::counted;
use crate::message::{Error, ErrorKind, SettingRef, Warning, WarningKind, text};
use crate::notation::DecimalSeparator;
use crate::rows::reader::{ParsedRow, RowReader};
use crate::rows::warnings::Anomaly;

/// The row that a line holds, if it holds one.
type LineResult = Result<Option<ParsedRow>, Error>;

/// How many lines of text may stand above a header, and how many comments are looked at.
const LONGEST_PREAMBLE: usize = 1000;

/// Reads the lines of a table.
#[derive(Debug, Default)]
pub struct TableDecoder {
    /// The header in force.
    pub header: Option<Header>,
    /// Whether a row has come since that header.
    has_rows: bool,
    /// The lines since the last row or header.
    preamble: Vec<PreambleLine>,
    /// A header in a comment, which counts only if the next row fits it.
    commented: Option<Header>,
    /// How many lines of text stood above the first header, and so may stand above a later one.
    titles: Option<usize>,
    /// A fault in an earlier line than the current one, which shows only now.
    pub earlier_fault: Option<Error>,
    ranges: Vec<Range<usize>>,
}

impl TableDecoder {
    /// Whether the last line was a row, so that the next needs no context.
    pub fn is_amid_rows(&self) -> bool {
        self.has_rows && self.preamble.is_empty()
    }

    /// The row that has just been read from `line`, unless it lacked cells or had a name.
    pub fn example<'a>(&'a self, line: &'a [u8]) -> Option<Example<'a>> {
        let header = self.header.as_ref().filter(|header| header.row_names == RowNames::Absent)?;
        let cells =
            self.ranges.get(..header.layout.names.len())?.iter().enumerate().map(|(column, range)| {
                let syntax = if line[..range.start].ends_with(b"\"") {
                    Syntax::Quoted
                } else {
                    Syntax::Bare(header.separator)
                };
                (range.clone(), syntax, Some(ColumnId(column)))
            });
        Some(Example { line, layout: &header.layout, cells: cells.collect() })
    }

    /// Takes note of a comment, given without its mark.
    pub fn comment(&mut self, text: &[u8], number: u64, rows: &mut RowReader) {
        let line = PreambleLine { text: text.into(), number, comment: true };
        if let Some(header) = &mut self.header {
            let cells = cut(text, header, &mut self.ranges).ok();
            let full = cells.filter(|cells| cells.ranges.len() == header.layout.names.len());
            if full.is_some_and(|cells| is_time(&cells.text(header.layout.time))) {
                rows.warnings.count(Anomaly::CommentedRow, line.position());
            } else if !self.has_rows {
                line.lend_unit(header);
            }
        }
        if self.header.as_ref().is_none_or(|header| header.origin != HeaderOrigin::Line) {
            self.commented = line.as_header(rows).or(self.commented.take());
        }
        self.commented.iter_mut().for_each(|header| line.lend_unit(header));
        if self.preamble.len() < LONGEST_PREAMBLE {
            self.preamble.push(line);
        }
    }

    /// Reads one line that is neither blank nor a comment.
    pub fn decode(&mut self, line: Line, rows: &mut RowReader) -> LineResult {
        let mut fits = |header: &Header| {
            cut(line.bytes, header, &mut self.ranges).is_ok_and(|cells| {
                cells.ranges.len() == header.layout.names.len() && is_time(&cells.text(header.layout.time))
            })
        };
        if let Some(header) = self.header.as_mut().filter(|_| !self.has_rows) {
            // Where columns are named by position, a title may have passed for a header.
            if !header.settle(&mut fits)
                && header.layout.time_is_placed
                && header::bare_row(line.bytes, rows).is_some()
            {
                (self.header, rows.columns) = Default::default();
            }
        }
        if let Some(header) = self.commented.take_if(|header| header.settle(&mut fits)) {
            self.adopt(header, rows);
        }
        if self.header.is_none()
            && let Some((separator, width)) = header::bare_row(line.bytes, rows)
        {
            // A comment need not separate its names as the rows separate their cells.
            let commented = self
                .commented
                .take()
                .take_if(|header| header.settle(|header| header.layout.names.len() == width));
            let found = match commented {
                Some(mut header) => {
                    header.separator = separator;
                    Ok(header)
                }
                None => header::without_header(&self.preamble, (separator, width), rows, line.number),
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
            Err(_) => {
                return self.text(
                    line,
                    Some(Error::new(ErrorKind::Malformed, "a quote is out of place")),
                    rows,
                );
            }
        };
        let time = cells.text(header.layout.time);
        let begins_as_number = time.starts_with(|letter: char| letter.is_ascii_digit());
        let is_short = cells.ranges.len() < header.layout.names.len();
        if !begins_as_number && !is_time(&time) {
            if !line.ended && self.has_rows && is_short && is_unfinished(&time) {
                return cut_short(line, rows);
            }
            let has_value = header.layout.signal_columns().any(|column| is_value(&cells.text(column)));
            let names_agent = header
                .layout
                .agent
                .is_some_and(|column| rows.context.agent_with_id(&cells.text(column)).is_some());
            let fault = (self.has_rows || has_value || names_agent).then(|| not_a_time(&time));
            return self.text(line, fault, rows);
        }
        if let Some(stray) = self.preamble.iter().find(|line| !line.comment) {
            self.earlier_fault = Some(stray_text(stray));
        }
        self.preamble.clear();
        (self.has_rows, self.commented) = (true, None);
        row(header, cells, line, rows)
    }

    /// Checks the lines that are left over at the end of the input, and what all rows together have shown.
    pub fn finish(&mut self, rows: &mut RowReader) -> Result<(), Error> {
        let Some(header) = &self.header else {
            return header::no_header(&self.preamble, rows).map_or(Ok(()), Err);
        };
        if let Some(line) = self.preamble.iter().find(|line| !line.comment) {
            return Err(stray_text(line));
        }
        if header.separator == b';' && rows.inferred.decimals.only_guessed() {
            let cause = "numbers such as 1.234 were read with a decimal point";
            let help = text![
                "if the point separates thousands, pass ",
                SettingRef::decimal(DecimalSeparator::Comma)
            ];
            rows.warnings.warn(Warning::new(WarningKind::DoubtfulDecimal, cause).with_help(help).at_line(1));
        }
        Ok(())
    }

    /// Reads a line that is not a row. `fault` is what is wrong with it if it was meant as one.
    fn text(&mut self, line: Line, fault: Option<Error>, rows: &mut RowReader) -> LineResult {
        let mut text = PreambleLine { text: line.bytes.into(), number: line.number, comment: false };
        text.name_labview_time(&self.preamble);
        let is_meant =
            |header: &Header| self.header.as_ref().is_none_or(|own| header.can_replace(own, self.has_rows));
        if let Some(header) = text.as_header(rows).filter(is_meant) {
            if self.header.as_ref().is_some_and(|header| header.origin == HeaderOrigin::Declarations) {
                return Err(Error::new(
                    ErrorKind::Malformed,
                    "this header comes after lines that were read as rows",
                )
                .with_help("if those are titles, begin them with #"));
            }
            self.adopt(header, rows);
            return Ok(None);
        }
        if let Some(header) = self.header.as_mut().filter(|_| fault.is_none()) {
            text.lend_zone(header);
        }
        let waiting = self.preamble.iter().filter(|line| !line.comment).count();
        match (&mut self.header, fault) {
            (Some(header), None) => match text.unit_for(header) {
                Some(StatedUnit::Nothing) => {}
                Some(unit)
                    if header.layout.unit == StatedUnit::Nothing || matches!(unit, StatedUnit::Unit(_)) =>
                {
                    header.layout.unit = unit
                }
                _ => rows.warnings.count(Anomaly::Text, line.position()),
            },
            (Some(_), Some(fault)) if !self.has_rows || Some(waiting) >= self.titles => return Err(fault),
            (None, _) if waiting >= LONGEST_PREAMBLE => {
                return header::no_header(&self.preamble, rows)
                    .map_or(Ok(None), |fault| self.fail_earlier(fault));
            }
            _ => self.preamble.push(text),
        }
        Ok(None)
    }

    fn adopt(&mut self, mut header: Header, rows: &mut RowReader) {
        self.preamble.iter().rev().take(2).for_each(|line| line.lend_unit(&mut header));
        // A header that comes again need not bring its row of units along.
        if let Some(Header { layout: before, .. }) = self.header.as_ref().filter(|_| self.has_rows)
            && before.name(before.time) == header.layout.name(header.layout.time)
        {
            if header.layout.unit == StatedUnit::Nothing {
                header.layout.unit = before.unit.clone();
            }
            header.layout.zone = header.layout.zone.take().or_else(|| before.zone.clone());
        }
        header.layout.mentioned_zone =
            self.preamble.iter().find_map(|line| Some((line.position(), line.mentioned_zone()?)));
        let mention = self.preamble.iter().find_map(|line| Some((line.number, line.mentioned_unit()?)));
        if let (StatedUnit::Nothing, Some((number, unit))) = (&header.layout.unit, mention)
            && rows.context.units.iter().all(Option::is_none)
        {
            let cause = format!("this line mentions {}, but the header gives the times no unit", unit.name());
            let help = text!["they are read as seconds unless you pass ", SettingRef::time_unit(unit)];
            rows.warnings
                .warn(Warning::new(WarningKind::DoubtfulUnit, cause).with_help(help).at_line(number));
        }
        let titles = self.preamble.iter().filter(|line| !line.comment);
        if self.has_rows {
            titles.for_each(|line| rows.warnings.count(Anomaly::Text, line.position()));
        } else {
            *self.titles.get_or_insert(0) += titles.count();
        }
        rows.note_layout(&header.layout);
        self.preamble.clear();
        (self.header, self.commented, self.has_rows) = (Some(header), None, false);
    }

    fn fail_earlier(&mut self, fault: Error) -> LineResult {
        self.earlier_fault = Some(fault);
        Ok(None)
    }
}

fn stray_text(line: &PreambleLine) -> Error {
    Error::new(ErrorKind::Malformed, "the line is neither a row nor a title above a header")
        .with_help("if it is a comment, begin it with #")
        .at(line.position())
}

/// Leaves out a last line that its writer did not finish.
fn cut_short(line: Line, rows: &mut RowReader) -> LineResult {
    rows.warnings.warn(line.cut_short());
    Ok(None)
}

/// The rows have names if the first has a whole number in quotes, and too many cells unless that is its name.
fn settle_row_names(line: &[u8], header: &mut Header, ranges: &mut Vec<Range<usize>>) {
    let width = header.layout.names.len();
    let has_name = cut(line, header, ranges).is_ok_and(|cells| {
        let is_bare = |range: &Range<usize>| !range.is_empty() && !line[..range.start].ends_with(b"\"");
        line.starts_with(b"\"")
            && cells.text(ColumnId(0)).parse::<NonZeroU64>().is_ok()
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
fn row(header: &mut Header, cells: Cells, line: Line, rows: &mut RowReader) -> LineResult {
    let Header { layout, separator, origin, row_names, .. } = header;
    let is_named = *row_names == RowNames::Present;
    if is_named && !line.bytes.starts_with(b"\"") {
        return Err(Error::new(
            ErrorKind::Malformed,
            "the row does not begin with a name in quotes, as the first row does",
        ));
    }
    let (count, width) = (cells.ranges.len(), layout.names.len());
    let mismatch = || {
        let model = if *origin == HeaderOrigin::Declarations { "the first row" } else { "the header" };
        let besides = if is_named { " after its name" } else { "" };
        Error::new(
            ErrorKind::Malformed,
            format!("the row has {}{besides}, but {model} has {width}", counted(count, "cell")),
        )
    };
    if (width..count).any(|column| !cells.text(ColumnId(column)).is_empty()) {
        return Err(mismatch().with_help("put a cell in double quotes if it contains the separator"));
    }
    let is_read = |column| layout.signal_columns().any(|read| read == ColumnId(column));
    if !line.ended
        && (count < width && (count - 1..width).any(is_read)
            || is_read(count - 1) && is_unfinished(&cells.text(ColumnId(count - 1))))
    {
        return cut_short(line, rows);
    }
    if count < width {
        if *separator == b' ' || is_named || layout.agent.is_some() || (count..width).any(is_read) {
            return if line.ended { Err(mismatch()) } else { cut_short(line, rows) };
        }
        rows.warnings.count(Anomaly::ShortRow, line.position());
    }
    rows.read(layout, &cells, line.position())
}

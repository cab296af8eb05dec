//! Text, whose first lines tell whether it is a table or JSON Lines.
//!
//! It is decoded a line at a time, so that a live stream is read as a file is.

use super::Format;
use super::json_lines::{self, JsonLinesDecoder};
use super::plain::runs::Runs;
use super::plain::{Patterns, Scratch};
use super::table::decoder::TableDecoder;
use super::table::quoted::{self, OpenRow};
use crate::input::encoding::{self, BYTE_ORDER_MARK};
use crate::input::lines::{Line, Lines};
use crate::input::progress::ProgressMeter;
use crate::input::stored::{Bytes, Input};
use crate::message::{Error, Warning, WarningKind};
use crate::rows::reader::{ParsedRow, RowReader};
use crate::rows::tables::Tables;
use crate::rows::warnings::Anomaly;

/// After this many lessons for each agent that no plain line has repaid, only one row in so many is learnt from.
const FRUITLESS_LESSONS: usize = 16;

/// A file or a pipe of text.
pub struct TextFile<'a> {
    /// Its bytes.
    pub input: Input,
    /// Counts them as they are read.
    pub progress: &'a ProgressMeter<'a>,
}

impl TextFile<'_> {
    fn lines(&mut self) -> Result<Lines<Bytes<'_>>, Error> {
        let bytes = self.progress.count(self.input.bytes().map_err(Error::io)?);
        Ok(Lines::new(encoding::text(Box::new(bytes))?))
    }
}

impl Format for TextFile<'_> {
    fn read(&mut self, rows: &mut RowReader, tables: &mut Tables) -> Result<(), Error> {
        let (mut lines, mut decoder, mut runs) = (self.lines()?, LineDecoder::new(rows), Runs::default());
        while let Some(line) = lines.next_line()? {
            match decoder.decode(line, rows) {
                Decoded { error: Some(error), .. } => return Err(error),
                Decoded { row: Some(row), .. } => tables.add(rows, row)?,
                Decoded { .. } => {}
            }
            if runs.is_due(decoder.was_plain)
                && !rows.context.options.sort
                && let Some(last) = runs.read(&decoder.patterns, &mut lines, rows, tables)
            {
                decoder.decimals = final_decimals(last.trim_ascii_end());
            }
        }
        decoder.finish(rows)
    }

    fn survey(&mut self, rows: &mut RowReader) -> Result<bool, Error> {
        if !self.input.can_repeat() {
            return Ok(false);
        }
        let (mut lines, mut decoder) = (self.lines()?, LineDecoder::default());
        while let Some(line) = lines.next_line()?.filter(|_| !rows.inferred.times.has_seen_enough()) {
            decoder.decode(line, rows).row.into_iter().for_each(|row| rows.skip(row));
        }
        Ok(true)
    }
}

/// What a line gave. A row comes with an error if it shows an earlier line to be at fault.
pub struct Decoded {
    /// The row that the line completes.
    pub row: Option<ParsedRow>,
    /// What is wrong with this line or an earlier one.
    pub error: Option<Error>,
}

/// Reads the lines of a table or of JSON Lines. It stays usable after it has refused one.
#[derive(Debug, Default)]
pub struct LineDecoder {
    table: TableDecoder,
    json: Option<JsonLinesDecoder>,
    open_row: Option<OpenRow>,
    /// How many decimals the last row ended with.
    decimals: usize,
    patterns: Patterns,
    /// Without this no line takes the fast path.
    scratch: Option<Scratch>,
    was_plain: bool,
    fruitless_lessons: usize,
}

impl LineDecoder {
    /// A decoder that reads plain lines on the fast path. The default one never does.
    pub fn new(rows: &RowReader) -> Self {
        #[cfg(test)]
        if rows.context.options.shuns_fast_path {
            return Self::default();
        }
        Self { scratch: Some(Scratch::new(rows)), ..Self::default() }
    }

    /// Reads a line.
    pub fn decode(&mut self, line: Line, rows: &mut RowReader) -> Decoded {
        let plain = self.read_plain(line, rows);
        self.was_plain = plain.is_some();
        if self.was_plain {
            return Decoded { row: plain, error: None };
        }
        let is_whole = self.open_row.is_none();
        let (row, error) = match self.join_and_decode(line, rows) {
            Ok(row) => (row, None),
            Err(error) => (None, Some(error)),
        };
        let error = self.table.earlier_fault.take().or(error);
        if error.is_some() || self.open_row.is_some() || self.json.is_none() && !self.table.is_amid_rows() {
            self.patterns.clear();
        } else if let Some(row) = &row {
            self.learn(line, is_whole, row, rows);
        }
        Decoded { row, error }
    }

    /// Checks that no quoted cell is open, and drops the lines of one that is.
    pub fn close_quotes(&mut self) -> Result<(), Error> {
        self.open_row.take().map_or(Ok(()), |row| Err(row.unclosed()))
    }

    /// Checks what can be checked only at the end of the input.
    pub fn finish(&mut self, rows: &mut RowReader) -> Result<(), Error> {
        self.close_quotes()?;
        if self.json.is_some() { Ok(()) } else { self.table.finish(rows) }
    }

    #[inline]
    fn read_plain(&mut self, line: Line, rows: &mut RowReader) -> Option<ParsedRow> {
        let scratch = self.scratch.as_mut().filter(|_| line.ended)?;
        let (agent, time, _) = self.patterns.read(line.bytes, scratch)?;
        let row = rows.plain_row(agent, time, &scratch.values[agent], line.position())?;
        (self.decimals, self.fruitless_lessons) =
            (final_decimals(line.bytes), self.fruitless_lessons.saturating_sub(1));
        Some(row)
    }

    /// Learns from `row` how plain lines are written, if it `is_whole` on its line.
    fn learn(&mut self, line: Line, is_whole: bool, row: &ParsedRow, rows: &RowReader) -> Option<()> {
        let scratch = self.scratch.as_mut()?;
        (self.patterns.may_learn(row, rows) && is_whole).then_some(())?;
        let most = FRUITLESS_LESSONS * scratch.values.len();
        (self.fruitless_lessons < most || line.number.is_multiple_of(FRUITLESS_LESSONS as u64 + 1))
            .then_some(())?;
        self.fruitless_lessons = most.min(self.fruitless_lessons + 1);
        let example = match &self.json {
            Some(json) => json.example(line.bytes),
            None => self.table.example(line.bytes).filter(|_| !line.bytes.starts_with(BYTE_ORDER_MARK))?,
        };
        self.patterns.learn(&example, row, rows, scratch)
    }

    fn join_and_decode(&mut self, line: Line, rows: &mut RowReader) -> Result<Option<ParsedRow>, Error> {
        let joined =
            self.open_row.take().map(|row| row.join(line, self.table.header.as_ref())).transpose()?;
        let line = match &joined {
            Some(row) => Line { bytes: &row.bytes, number: row.first_line, ..line },
            // Files that were joined end to end have a byte-order mark at each joint.
            None => Line { bytes: line.bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line.bytes), ..line },
        };
        let row = self.find_row(line, rows).map_err(|error| error.at(line.position()))?;
        if joined.is_some()
            && self.open_row.is_none()
            && self.table.header.as_ref().is_some_and(|header| quoted::hides_rows(line.bytes, header))
        {
            rows.warnings.count(Anomaly::QuotedRows, line.position());
        }
        if row.is_some() {
            self.warn_of_last_number(line, rows);
        }
        Ok(row)
    }

    fn find_row(&mut self, line: Line, rows: &mut RowReader) -> Result<Option<ParsedRow>, Error> {
        let text = line.bytes.trim_ascii();
        // Rows of empty cells, the rulers under headers, and the padding that a crash leaves.
        if text.iter().all(|byte| b",;| \t\0\x1A".contains(byte))
            || is_ruler(text)
            || text.starts_with(b"sep=")
            || self.table.header.is_some() && is_row_count(text)
        {
            return Ok(None);
        }
        if let Some(comment) = [&b"#"[..], b"//", b"%"].iter().find_map(|mark| text.strip_prefix(*mark))
            && !begins_with_error(text)
        {
            if self.json.is_none() {
                self.table.comment(comment, line.number, rows);
            }
            return Ok(None);
        }
        if self.table.header.is_none() && self.json.is_none() {
            self.json = json_lines::recognise(text)?;
        }
        if let Some(json) = &mut self.json {
            return json.decode(line, rows);
        }
        if line.ended && quoted::is_open(line.bytes, self.table.header.as_ref()) {
            self.open_row = Some(OpenRow { bytes: line.bytes.into(), first_line: line.number });
            return Ok(None);
        }
        if text.contains(&b'"') && text.iter().all(|byte| b"\",;| \t".contains(byte)) {
            return Ok(None);
        }
        self.table.decode(line, rows)
    }

    /// Warns if the input stops in what seems to be the middle of a number.
    fn warn_of_last_number(&mut self, line: Line, rows: &mut RowReader) {
        let before = std::mem::replace(&mut self.decimals, final_decimals(line.bytes));
        if !line.ended
            && self.decimals < before
            && line.bytes.last().is_some_and(|byte| matches!(byte, b'0'..=b'9' | b'.'))
        {
            let cause =
                "the last line may be cut short: it has no line end, and fewer decimals than the row before";
            rows.warnings.warn(Warning::new(WarningKind::CutShort, cause).at(line.position()));
        }
    }
}

/// Whether the `#` that begins a line belongs to what a spreadsheet puts in a cell it cannot fill.
fn begins_with_error(text: &[u8]) -> bool {
    const ERRORS: [&str; 8] = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#SPILL!", "#VALUE!"];
    let hashes = text.iter().take_while(|&&byte| byte == b'#').count();
    ERRORS.iter().any(|error| text.starts_with(error.as_bytes()))
        || hashes > 3 && matches!(text[hashes..], [b',' | b';' | b'\t', b'0'..=b'9' | b'-', ..])
}

/// Whether this is the `(2 rows)` with which psql ends a table.
fn is_row_count(text: &[u8]) -> bool {
    let count = text.strip_suffix(b" rows)").or(text.strip_suffix(b" row)"));
    matches!(count, Some([b'(', digits @ ..]) if !digits.is_empty() && digits.iter().all(u8::is_ascii_digit))
}

fn is_ruler(text: &[u8]) -> bool {
    text.iter().all(|byte| b"-=+:|,; \t".contains(byte))
        && text.windows(3).any(|run| run == b"---" || run == b"===")
}

/// How many digits follow the decimal point of the number that ends `line`.
fn final_decimals(line: &[u8]) -> usize {
    let digits = line.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    if line[..line.len() - digits].ends_with(b".") { digits } else { 0 }
}

//! From lines to rows, one line at a time, so that a live stream can be read as a file is.

pub mod fast;
mod header;
mod json;
mod layout;
mod names;
pub mod rows;
mod slips;
mod split;
mod table;
mod timeline;
mod timing;

use skewmon_compiler::spec::AgentId;
use skewmon_runtime::Time;

use super::cell::time::Axis;
use super::input::BYTE_ORDER_MARK;
use super::lines::{LONGEST_LINE, Line};
use super::notes::{Notes, Oddity};
use super::settings::Settings;
use super::sources::Owner;
use crate::failure::Message;
use json::JsonLines;
use rows::{Habits, RowReader};
use split::{BadQuote, split};
use table::TextTable;

/// How many lines a quoted cell may span.
const MOST_QUOTED_LINES: u64 = 1000;

/// The agent and the time of the row that a line holds, if it holds one.
type Found = Result<Option<(AgentId, Time)>, Message>;

/// One row of one agent.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    /// The agent.
    pub agent: AgentId,
    /// The time.
    pub time: Time,
    /// What the time counts from.
    pub axis: Axis,
    /// Each signal's new value, as declared. A Boolean is 0 or 1.
    pub values: &'a [Option<f64>],
    /// The number of its line.
    pub line: u64,
}

/// Reads a table or JSON Lines. It stays usable after it has refused a line.
pub struct Decoder<'a> {
    file: &'a str,
    /// The rows' state, and the warnings.
    pub rows: RowReader<'a>,
    table: TextTable,
    json: Option<JsonLines>,
    /// The lines of a row whose quoted cell is still open, and the number of the first.
    open: Option<(Vec<u8>, u64)>,
    /// How many decimals the last row ended with.
    decimals: usize,
}

impl<'a> Decoder<'a> {
    /// A decoder for the input that messages call `file`.
    pub fn new(settings: &'a Settings<'a>, file: &'a str, owner: Owner, habits: Habits) -> Self {
        let rows = RowReader::new(settings, file, owner, habits);
        Self { file, rows, table: TextTable::default(), json: None, open: None, decimals: 0 }
    }

    /// Reads a line, and gives `accept` the row that it completes, if any.
    ///
    /// An error may be about an earlier line, whose fault shows only now.
    pub fn decode(
        &mut self,
        line: Line,
        accept: impl FnOnce(Row, &mut Notes) -> Result<(), Message>,
    ) -> Result<(), Message> {
        let last = line.number;
        let joined;
        let line = match self.open.take() {
            Some((mut bytes, number)) => {
                bytes.push(b'\n');
                bytes.extend(line.bytes);
                if bytes.len() > LONGEST_LINE
                    || line.number - number >= MOST_QUOTED_LINES
                    || !line.ended && self.is_open(&bytes)
                {
                    return Err(self.unclosed(number));
                }
                joined = bytes;
                Line { bytes: &joined, number, ..line }
            }
            // Files that were joined end to end have a byte-order mark at each joint.
            None => Line { bytes: line.bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line.bytes), ..line },
        };
        let outcome = self.find_row(line).and_then(|found| {
            if last > line.number
                && self.open.is_none()
                && self.table.header.as_ref().is_some_and(|header| slips::hides_rows(line.bytes, header))
            {
                self.rows.notes.count(Oddity::QuotedRows, line.number);
            }
            let Some((agent, time)) = found else { return Ok(()) };
            self.watch_last_number(line);
            let axis = self.rows.tracks[agent.0].timeline.axis.unwrap_or(Axis::Offset);
            accept(
                Row { agent, time, axis, values: &self.rows.values, line: line.number },
                &mut self.rows.notes,
            )
        });
        match self.table.earlier_fault.take() {
            Some((number, fault)) => Err(fault.at_line(self.file, number)),
            None => outcome.map_err(|error| error.at_line(self.file, line.number)),
        }
    }

    /// Checks what can be checked only at the end of the input.
    pub fn finish(&mut self) -> Result<(), Message> {
        if let Some((_, number)) = self.open {
            return Err(self.unclosed(number));
        }
        if let Some((number, fault)) = self.table.finish(&mut self.rows).filter(|_| self.json.is_none()) {
            return Err(fault.at_line(self.file, number));
        }
        let has_semicolons = self.table.header.as_ref().is_some_and(|header| header.separator == b';');
        if has_semicolons && self.rows.habits.marks.only_guessed() {
            let warning = Message::new("numbers such as 1.234 were read with a decimal point");
            self.rows.notes.warn(1, warning.help("if the point separates thousands, pass --decimal comma"));
        }
        self.rows.check_columns().map_err(|error| error.at(self.file))
    }

    fn find_row(&mut self, line: Line) -> Found {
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
                self.table.comment(comment, line.number, &mut self.rows);
            }
            return Ok(None);
        }
        if self.table.header.is_none() && self.json.is_none() {
            if text.strip_prefix(b"[").is_some_and(|rest| matches!(rest.trim_ascii_start(), [] | [b'{', ..]))
            {
                return Err(
                    Message::new("this is a JSON array, not JSON Lines").help(json::ONE_OBJECT_A_LINE)
                );
            }
            self.json = text.starts_with(b"{").then(JsonLines::default);
        }
        if let Some(json) = &mut self.json {
            return json.decode(line, &mut self.rows);
        }
        if line.ended && self.is_open(line.bytes) {
            self.open = Some((line.bytes.into(), line.number));
            return Ok(None);
        }
        if text.contains(&b'"') && text.iter().all(|byte| b"\",;| \t".contains(byte)) {
            return Ok(None);
        }
        self.table.decode(line, &mut self.rows)
    }

    /// Whether `bytes` end inside a quoted cell.
    fn is_open(&self, bytes: &[u8]) -> bool {
        let is_open = |separator| split(bytes, separator, &mut Vec::new()) == Err(BadQuote::Open);
        memchr::memchr_iter(b'"', bytes).count() % 2 == 1
            && self
                .table
                .header
                .as_ref()
                .map_or_else(|| b"\t;,".iter().copied().any(is_open), |header| is_open(header.separator))
    }

    fn unclosed(&self, number: u64) -> Message {
        Message::new("a quote opens here and is not closed").at_line(self.file, number)
    }

    /// Warns if the file stops in what seems to be the middle of a number.
    fn watch_last_number(&mut self, line: Line) {
        let before = std::mem::replace(&mut self.decimals, final_decimals(line.bytes));
        if !line.ended
            && self.decimals < before
            && line.bytes.last().is_some_and(|byte| matches!(byte, b'0'..=b'9' | b'.'))
        {
            let cause =
                "the last line may be cut short: it has no line end, and fewer decimals than the row before";
            self.rows.notes.warn(line.number, Message::new(cause));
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

/// Leaves out a last line that its writer did not finish.
fn cut_short(line: Line, rows: &mut RowReader) -> Found {
    rows.notes.warn(line.number, Message::new("the last line is cut short, and went unread"));
    Ok(None)
}

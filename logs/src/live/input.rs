//! The lines of an input that stays open.

use std::io::Read;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::input::encoding;
use crate::input::lines::{Line, Lines};
use crate::input::stored::Bytes;
use crate::message::{Error, ErrorKind};

/// What came next on the input.
pub enum Arrival<'a> {
    Line(Line<'a>),
    /// A line over the limit. The next can be read.
    LongLine(Error),
    /// A part of the line with this number, behind which the input was interrupted.
    Unfinished(u64),
    /// The rest of a long line.
    Nothing,
    /// The input can be read no further.
    Broken(Error),
    End,
}

/// Text from any reader, in any encoding that a file may have, a line at a time.
pub struct LiveInput<'a> {
    lines: Lines<Bytes<'a>>,
    is_interrupted: Arc<AtomicBool>,
    /// Whether the rest of a long line is still to come.
    is_skipping: bool,
}

impl<'a> LiveInput<'a> {
    /// Waits for the first four bytes, which tell the encoding. Messages call the input `name`.
    pub fn open(name: &str, reader: impl Read + 'a) -> Result<Self, Error> {
        let text = encoding::text(Box::new(reader)).map_err(|error| error.in_file(name))?;
        Ok(Self { lines: Lines::new(text), is_interrupted: Arc::default(), is_skipping: false })
    }

    /// Takes a flag that the reader sets if it ends early, as on Ctrl-C.
    ///
    /// A last line without a line end then goes unread, since its last number may lack digits.
    #[must_use]
    pub fn interrupted_if(self, is_interrupted: Arc<AtomicBool>) -> Self {
        Self { is_interrupted, ..self }
    }

    pub(super) fn next(&mut self) -> Arrival<'_> {
        let line = self.lines.next_line();
        let is_interrupted = self.is_interrupted.load(Ordering::Relaxed);
        match line {
            Ok(None) => Arrival::End,
            Ok(Some(_)) if std::mem::take(&mut self.is_skipping) => Arrival::Nothing,
            Ok(Some(line)) if !line.ended && is_interrupted => Arrival::Unfinished(line.number),
            Ok(Some(line)) => Arrival::Line(line),
            Err(_) if is_interrupted => Arrival::End,
            Err(error) if error.kind() != ErrorKind::Limit => Arrival::Broken(error),
            Err(_) if std::mem::replace(&mut self.is_skipping, true) => Arrival::Nothing,
            Err(error) => Arrival::LongLine(error),
        }
    }
}

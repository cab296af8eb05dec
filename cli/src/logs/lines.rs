//! Cuts a stream into lines, whichever way they end, holding one chunk at a time.

use std::io::{ErrorKind, Read};

use crate::failure::Message;

/// The most bytes that a line may have.
pub const LONGEST_LINE: usize = 1 << 20;

const CHUNK: usize = 128 << 10;

/// One line, without its line end.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    /// Its text.
    pub bytes: &'a [u8],
    /// Its number, from 1.
    pub number: u64,
    /// Whether it has a line end, which only the last line can lack.
    pub ended: bool,
}

/// A reader of lines. It hands a line over as soon as its end has arrived.
pub struct Lines<'a, R> {
    file: &'a str,
    reader: R,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    number: u64,
    /// The last line ended in CR, so an LF that comes next belongs to it.
    after_return: bool,
}

impl<'a, R: Read> Lines<'a, R> {
    /// Reads from `reader`, which messages call `file`.
    pub fn new(file: &'a str, reader: R) -> Self {
        Self { file, reader, buffer: vec![0; CHUNK], start: 0, end: 0, number: 0, after_return: false }
    }

    /// The next line, or `None` at the end of the input.
    pub fn next_line(&mut self) -> Result<Option<Line<'_>>, Message> {
        let mut searched = 0;
        let (length, ended) = loop {
            let waiting = self.waiting();
            if let Some(place) = memchr::memchr2(b'\n', b'\r', &waiting[searched..]) {
                self.after_return = waiting[searched + place] == b'\r';
                break (searched + place, true);
            }
            searched = waiting.len();
            if self.fill()? == 0 {
                if searched == 0 {
                    return Ok(None);
                }
                break (searched, false);
            }
        };
        let start = self.start;
        self.skip(length + usize::from(ended), 1);
        Ok(Some(Line { bytes: &self.buffer[start..start + length], number: self.number, ended }))
    }

    /// What has been read but not yet handed over. It begins at the start of a line.
    pub fn waiting(&mut self) -> &[u8] {
        if self.after_return && self.start < self.end {
            self.start += usize::from(self.buffer[self.start] == b'\n');
            self.after_return = false;
        }
        &self.buffer[self.start..self.end]
    }

    /// Passes over whole lines of [`Self::waiting`].
    pub fn skip(&mut self, bytes: usize, lines: u64) {
        self.start += bytes;
        self.number += lines;
    }

    fn fill(&mut self) -> Result<usize, Message> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.end > LONGEST_LINE {
            return Err(
                Message::new("the line is over the limit of 1 MiB").at_line(self.file, self.number + 1)
            );
        }
        if self.end == self.buffer.len() {
            self.buffer.resize(LONGEST_LINE + 1, 0);
        }
        loop {
            match self.reader.read(&mut self.buffer[self.end..]) {
                Ok(count) => {
                    self.end += count;
                    return Ok(count);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                    return Err(Message::new("the compressed data is cut short").at(self.file));
                }
                Err(error) => return Err(Message::io(self.file, &error)),
            }
        }
    }
}

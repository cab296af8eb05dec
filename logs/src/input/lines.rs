//! Cuts a stream into lines, whichever way they end, holding one chunk at a time.

use std::io::{self, Read};

use crate::message::{Error, ErrorKind, Position, Warning, WarningKind};

/// The most bytes that a line may have.
pub const LONGEST_LINE: usize = 1 << 20;

/// How much is read at once. Tests need many borders.
const CHUNK: usize = if cfg!(test) { 2 << 10 } else { 128 << 10 };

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

impl Line<'_> {
    /// Where it is.
    pub fn position(&self) -> Position {
        Position::Line(self.number)
    }

    /// Says that its writer did not finish it.
    pub fn cut_short(&self) -> Warning {
        Warning::new(WarningKind::CutShort, "the last line is cut short, and went unread").at(self.position())
    }
}

/// Says that the line with this number is longer than [`LONGEST_LINE`].
pub fn too_long(number: u64) -> Error {
    Error::new(ErrorKind::Limit, "the line is over the limit of 1 MiB").at_line(number)
}

/// A reader of lines. It hands a line over as soon as its end has arrived.
pub struct Lines<R> {
    reader: R,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    number: u64,
    /// The last line ended in CR, so an LF that comes next belongs to it.
    after_return: bool,
    /// A fault that was met while reading ahead, and is told once the lines before it have been read.
    fault: Option<Error>,
}

impl<R: Read> Lines<R> {
    /// Reads from `reader`.
    pub fn new(reader: R) -> Self {
        Self { reader, buffer: vec![0; CHUNK], start: 0, end: 0, number: 0, after_return: false, fault: None }
    }

    /// The next line, or `None` at the end of the input.
    ///
    /// Of a line over the limit, what has come is dropped with the error. Its rest counts as that line.
    pub fn next_line(&mut self) -> Result<Option<Line<'_>>, Error> {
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

    /// Reads about `size` bytes, and puts the whole lines among them into `piece`. Says whether there were any.
    ///
    /// They do not count as passed. Those that the caller does not [skip](Self::skip) it must [put back](Self::put_back).
    pub fn take_whole_lines(&mut self, piece: &mut Vec<u8>, size: usize) -> bool {
        if self.after_return {
            return false;
        }
        piece.resize(size, 0);
        let mut length = size.min(self.end - self.start);
        piece[..length].copy_from_slice(&self.buffer[self.start..][..length]);
        let buffered = length;
        while length < size {
            match self.read(&mut piece[length..]) {
                Ok(0) => break,
                Ok(count) => length += count,
                Err(fault) => {
                    self.fault = Some(fault);
                    break;
                }
            }
        }
        let whole = memchr::memrchr(b'\n', &piece[..length]).map_or(0, |place| place + 1);
        if length == buffered {
            self.start += whole;
        } else {
            self.start = self.end;
            self.put_back(piece[whole..length].into());
        }
        piece.truncate(whole);
        whole > 0
    }

    /// Makes `text` come next.
    pub fn put_back(&mut self, text: Vec<u8>) {
        let (room, length) = (self.buffer.len(), text.len() + self.end - self.start);
        if length <= room {
            self.buffer.copy_within(self.start..self.end, text.len());
            self.buffer[..text.len()].copy_from_slice(&text);
        } else {
            self.buffer = [&text, &self.buffer[self.start..self.end]].concat();
        }
        (self.start, self.end) = (0, length);
    }

    fn fill(&mut self) -> Result<usize, Error> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.end > LONGEST_LINE {
            self.end = 0;
            return Err(too_long(self.number + 1));
        }
        if self.end == self.buffer.len() {
            self.buffer.resize(LONGEST_LINE + 1, 0);
        }
        // Text that was put back may have left more room than a line may take.
        let mut buffer = std::mem::take(&mut self.buffer);
        let room = self.end..buffer.len().min(LONGEST_LINE + 1);
        let read = self.read(&mut buffer[room]).inspect(|count| self.end += count);
        self.buffer = buffer;
        read
    }

    fn read(&mut self, room: &mut [u8]) -> Result<usize, Error> {
        self.fault.take().map_or(Ok(()), Err)?;
        loop {
            match self.reader.read(room) {
                Ok(count) => return Ok(count),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                    return Err(Error::new(ErrorKind::Io, "the compressed data is cut short"));
                }
                Err(error) => return Err(Error::io(error)),
            }
        }
    }
}

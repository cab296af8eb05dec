//! Reads parts of a file by their offsets, through a buffer.

use std::fs::File;
use std::io::{Cursor, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, PoisonError};

use crate::input::progress::ProgressMeter;
use crate::input::stored::Input;
use crate::message::{Error, ErrorKind};

/// The least that is read at once. It is small enough to stay in the processor's cache.
pub const READ_AHEAD: usize = 64 << 10;

/// Bytes that can be read in any order.
trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

/// The bytes of an open file, for a reader that has a buffer of its own.
#[derive(Clone)]
pub struct Unbuffered(Arc<Mutex<dyn Seekable>>);

impl Unbuffered {
    /// Fills `buffer` with the bytes from `offset` on.
    pub fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), Error> {
        let mut source = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        source.seek(SeekFrom::Start(offset)).and_then(|_| source.read_exact(buffer)).map_err(Error::io)
    }
}

/// An open file, of which only the part that was last asked for is in memory.
pub struct BinaryFile<'a> {
    /// The same bytes, without the buffer.
    pub source: Unbuffered,
    length: u64,
    buffer: Vec<u8>,
    /// The offset of the buffer's first byte.
    start: u64,
    progress: &'a ProgressMeter<'a>,
    /// How many bytes have been reported as read.
    reported: u64,
}

impl<'a> BinaryFile<'a> {
    /// Opens an input that messages call `kind`. What is written to it from now on goes unread.
    pub fn open(input: Input, kind: &str, progress: &'a ProgressMeter<'a>) -> Result<Self, Error> {
        let (length, source) = match input {
            Input::File(path) => {
                let file = File::open(path).map_err(Error::io)?;
                (file.metadata().map_err(Error::io)?.len(), Unbuffered(Arc::new(Mutex::new(file))))
            }
            Input::Kept(bytes) => (bytes.len() as u64, Unbuffered(Arc::new(Mutex::new(Cursor::new(bytes))))),
            Input::Pipe(_) => {
                let cause = format!("this is {kind}, and too long to be read from a pipe");
                return Err(Error::new(ErrorKind::UnsupportedFormat, cause).with_help("give it as a file"));
            }
        };
        Ok(Self { source, length, buffer: Vec::new(), start: 0, progress, reported: 0 })
    }

    /// The size in bytes.
    pub fn length(&self) -> u64 {
        self.length
    }

    /// The `count` bytes from `offset` on, or as many as there are.
    #[inline]
    pub fn at(&mut self, offset: u64, count: usize) -> Result<&[u8], Error> {
        let offset = offset.min(self.length);
        let count = (count as u64).min(self.length - offset);
        if offset < self.start || offset + count > self.start + self.buffer.len() as u64 {
            self.load(offset, count)?;
        }
        Ok(&self.buffer[(offset - self.start) as usize..][..count as usize])
    }

    /// The last `count` bytes, or as many as there are.
    pub fn tail(&mut self, count: usize) -> Result<&[u8], Error> {
        self.at(self.length.saturating_sub(count as u64), count)
    }

    /// Says that all before `offset` has been read or passed over.
    #[inline]
    pub fn report(&mut self, offset: u64) {
        if offset >= self.length.min(self.reported + 16 * READ_AHEAD as u64) {
            let offset = offset.min(self.length);
            self.progress.add(offset - self.reported);
            self.reported = offset;
        }
    }

    /// Whether all bytes from `offset` on are zero, as a loss of power may leave them.
    pub fn is_zero_from(&mut self, offset: u64) -> Result<bool, Error> {
        for offset in (offset..self.length).step_by(READ_AHEAD) {
            if self.at(offset, READ_AHEAD)?.iter().any(|&byte| byte != 0) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[cold]
    fn load(&mut self, offset: u64, count: u64) -> Result<(), Error> {
        self.buffer.resize(count.max(READ_AHEAD as u64).min(self.length - offset) as usize, 0);
        self.start = offset;
        self.source.read_at(offset, &mut self.buffer)
    }
}

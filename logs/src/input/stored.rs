//! The bytes of a file or a pipe, as they are stored.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

/// A pipe that ends within this many bytes is kept, so that it can be read again as a file can.
const LONGEST_KEPT_PIPE: usize = 4 << 20;

/// A source of bytes.
pub type Bytes<'a> = Box<dyn Read + 'a>;

/// Something that a log is read from.
pub enum Input {
    /// A regular file.
    File(PathBuf),
    /// All that a short pipe held.
    Kept(Vec<u8>),
    /// A long pipe.
    Pipe(Bytes<'static>),
}

impl Input {
    /// Opens a file or a named pipe.
    pub fn open(path: &Path) -> io::Result<Self> {
        if path.metadata()?.is_file() { Ok(Self::File(path.into())) } else { Self::pipe(File::open(path)?) }
    }

    /// Begins to read a pipe.
    pub fn pipe(mut pipe: impl Read + 'static) -> io::Result<Self> {
        let head = first_bytes(&mut pipe, LONGEST_KEPT_PIPE)?;
        let ended = head.len() < LONGEST_KEPT_PIPE;
        Ok(if ended { Self::Kept(head) } else { Self::Pipe(Box::new(Cursor::new(head).chain(pipe))) })
    }

    /// Whether [`Self::bytes`] starts from the beginning each time.
    pub fn can_repeat(&self) -> bool {
        !matches!(self, Self::Pipe(_))
    }

    /// The first `count` bytes, or as many as there are. [`Self::bytes`] still begins with them.
    pub fn head(&mut self, count: usize) -> io::Result<Vec<u8>> {
        let head = first_bytes(&mut self.bytes()?, count)?;
        if let Self::Pipe(pipe) = self {
            let rest = std::mem::replace(pipe, Box::new(io::empty()));
            *pipe = Box::new(Cursor::new(head.clone()).chain(rest));
        }
        Ok(head)
    }

    /// The bytes.
    pub fn bytes(&mut self) -> io::Result<Bytes<'_>> {
        Ok(match self {
            Self::File(path) => Box::new(File::open(path)?),
            Self::Kept(bytes) => Box::new(bytes.as_slice()),
            Self::Pipe(pipe) => Box::new(pipe),
        })
    }
}

/// The next `count` bytes, or as many as there are.
pub fn first_bytes(bytes: &mut impl Read, count: usize) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    bytes.take(count as u64).read_to_end(&mut head)?;
    Ok(head)
}

//! From a file or standard input to bytes of text: gzip and UTF-16 are undone here.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

/// A pipe that ends within this many bytes is kept, so that it can be read again as a file can.
const LONGEST_KEPT_PIPE: usize = 4 << 20;

/// Formats that are mistaken for logs, by their first bytes.
const NOT_TEXT: [(&[u8], &str); 9] = [
    (b"PK\x03\x04", "a workbook or a zip archive"),
    (b"\xD0\xCF\x11\xE0", "a workbook"),
    (b"PAR1", "a Parquet file"),
    (b"\x89HDF", "an HDF5 file"),
    (b"\x28\xB5\x2F\xFD", "compressed with zstd"),
    (b"\xFD7zX", "compressed with xz"),
    (b"BZh9", "compressed with bzip2"),
    (b"\xFF\xFE\0\0", "in UTF-32"),
    (b"\0\0\xFE\xFF", "in UTF-32"),
];

/// What some programs put at the start of a file in UTF-8.
pub const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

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
    /// Opens `path`, which is standard input if it is `-`.
    pub fn open(path: &Path) -> io::Result<Self> {
        let mut pipe: Bytes = match path.to_str() {
            Some("-") => Box::new(io::stdin()),
            _ if path.metadata()?.is_file() => return Ok(Self::File(path.into())),
            _ => Box::new(File::open(path)?),
        };
        let head = first_bytes(&mut pipe, LONGEST_KEPT_PIPE)?;
        let ended = head.len() < LONGEST_KEPT_PIPE;
        Ok(if ended { Self::Kept(head) } else { Self::Pipe(Box::new(Cursor::new(head).chain(pipe))) })
    }

    /// Whether [`Self::bytes`] starts from the beginning each time.
    pub fn can_repeat(&self) -> bool {
        !matches!(self, Self::Pipe(_))
    }

    /// The bytes as they are stored.
    pub fn bytes(&mut self) -> io::Result<Bytes<'_>> {
        Ok(match self {
            Self::File(path) => Box::new(File::open(path)?),
            Self::Kept(bytes) => Box::new(bytes.as_slice()),
            Self::Pipe(pipe) => Box::new(pipe),
        })
    }
}

/// The text in `stored`, in an encoding that agrees with ASCII. It waits for four bytes and no more.
pub fn text(stored: Bytes<'_>) -> io::Result<Bytes<'_>> {
    let (mut head, mut bytes) = peek(stored)?;
    if head.starts_with(b"\x1F\x8B") {
        (head, bytes) = peek(Box::new(MultiGzDecoder::new(bytes)))?;
    }
    if let Some((_, format)) = NOT_TEXT.iter().find(|(magic, _)| head == *magic) {
        return Err(io::Error::other(format!("this is {format}; save it as CSV in UTF-8")));
    }
    let encoding = match head[..] {
        [0xFF, 0xFE, ..] | [1..=255, 0, 1..=255, 0] => UTF_16LE,
        [0xFE, 0xFF, ..] | [0, 1..=255, 0, 1..=255] => UTF_16BE,
        _ => return Ok(bytes),
    };
    Ok(Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(bytes)))
}

/// Bytes as a string. What is not UTF-8 is taken for Windows-1252.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(bytes)
        .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// The first four bytes, and a reader that still has them.
fn peek(mut bytes: Bytes<'_>) -> io::Result<(Vec<u8>, Bytes<'_>)> {
    let head = first_bytes(&mut bytes, 4)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(bytes))))
}

fn first_bytes(bytes: &mut Bytes<'_>, count: usize) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    bytes.take(count as u64).read_to_end(&mut head)?;
    Ok(head)
}

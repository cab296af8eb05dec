//! From stored bytes to bytes of text: gzip and UTF-16 are undone here.

use std::io::{Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::gzip::Inflated;
use super::stored::{Bytes, first_bytes};
use crate::message::{Error, ErrorKind};

/// Formats that are mistaken for logs, by their first bytes.
const NOT_TEXT: [(&[u8], &str); 8] = [
    (b"PK\x03\x04", "a workbook or a zip archive"),
    (b"\xD0\xCF\x11\xE0", "a workbook"),
    (b"\x89HDF", "an HDF5 file"),
    (b"\x28\xB5\x2F\xFD", "compressed with zstd"),
    (b"\xFD7zX", "compressed with xz"),
    (b"BZh9", "compressed with bzip2"),
    (b"\xFF\xFE\0\0", "in UTF-32"),
    (b"\0\0\xFE\xFF", "in UTF-32"),
];

/// Formats that are read, but not as text.
const BINARY: [(&[u8], &str); 3] =
    [(b"\x89MCA", "an MCAP file"), (b"ULog", "a ULog file"), (b"PAR1", "a Parquet file")];

/// What some programs put at the start of a file in UTF-8.
pub const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// The text in `stored`, in an encoding that agrees with ASCII. It waits for four bytes and no more.
pub fn text(stored: Bytes<'_>) -> Result<Bytes<'_>, Error> {
    let (mut head, mut bytes) = peek(stored)?;
    if head.starts_with(b"\x1F\x8B") {
        (head, bytes) = peek(Box::new(Inflated::new(bytes)))?;
    }
    if let Some((_, format)) = NOT_TEXT.iter().find(|(magic, _)| head == *magic) {
        return Err(Error::new(
            ErrorKind::UnsupportedFormat,
            format!("this is {format}; save it as CSV in UTF-8"),
        ));
    }
    if let Some((_, format)) = BINARY.iter().find(|(magic, _)| head == *magic) {
        let cause = format!("this is {format}, which is read neither through gzip nor as a stream");
        return Err(Error::new(ErrorKind::UnsupportedFormat, cause).with_help("check the file itself"));
    }
    let encoding = match head[..] {
        [0xFF, 0xFE, ..] | [1..=255, 0, 1..=255, 0] => UTF_16LE,
        [0xFE, 0xFF, ..] | [0, 1..=255, 0, 1..=255] => UTF_16BE,
        _ => return Ok(bytes),
    };
    Ok(Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(bytes)))
}

/// The first four bytes, and a reader that still has them.
fn peek(mut bytes: Bytes<'_>) -> Result<(Vec<u8>, Bytes<'_>), Error> {
    let head = first_bytes(&mut bytes, 4).map_err(Error::io)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(bytes))))
}

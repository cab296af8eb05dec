//! Reads a spec from a file.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use crate::analyse::limits::MAX_SPEC_BYTES;
use crate::diagnostic::{Code, Diagnostic, Span, place};

/// A spec that could not be read.
#[derive(Debug)]
pub struct Unreadable {
    /// The cause.
    pub error: Box<Diagnostic>,
    /// As much of the text as the error points into.
    pub text: String,
}

impl Unreadable {
    fn new(error: Diagnostic) -> Self {
        Self { error: Box::new(error), text: String::new() }
    }

    /// The file at `path`, the place in it and the cause, on one line.
    pub fn summary(&self, path: &Path) -> String {
        format!("{}: {}", place(&self.error, &path.to_string_lossy(), &self.text), self.error.message)
    }
}

/// The text of the spec at `path`. It is UTF-8, or UTF-16 with a byte order mark.
pub fn read(path: &Path) -> Result<String, Unreadable> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_SPEC_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|cause| match cause.kind() {
            ErrorKind::NotFound => "no such file or folder".to_owned(),
            _ => format!("cannot read the spec: {cause}"),
        })
        .map_err(|cause| Unreadable::new(Diagnostic::error(Code::UnreadableFile, cause)))?;
    if bytes.len() > MAX_SPEC_BYTES {
        return Err(Unreadable::new(skewmon_grammar::too_long()));
    }
    let wide = match &bytes[..] {
        [0xff, 0xfe, rest @ ..] => utf_16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf_16(rest, u16::from_be_bytes),
        _ => None,
    };
    wide.map_or_else(|| utf_8(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes)), Ok)
}

fn utf_16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().ok()
}

fn utf_8(bytes: &[u8]) -> Result<String, Unreadable> {
    str::from_utf8(bytes).map(str::to_owned).map_err(|cause| {
        let span =
            Span::new(cause.valid_up_to(), cause.valid_up_to() + char::REPLACEMENT_CHARACTER.len_utf8());
        let error = Diagnostic::error(Code::UnreadableFile, "this is not UTF-8 text; save the spec as UTF-8");
        Unreadable {
            error: Box::new(error.label(span, "the first byte that does not fit")),
            text: String::from_utf8_lossy(bytes).into_owned(),
        }
    })
}

//! Reads a spec from a file.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::analyse::limits::MAX_SPEC_BYTES;
use crate::diagnostic::line_and_column;

/// The text of the spec at `path`, or a message that names the file and the cause.
pub fn read(path: &Path) -> Result<String, String> {
    let name = path.display();
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_SPEC_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|cause| format!("cannot read the spec {name}: {cause}"))?;
    if bytes.len() > MAX_SPEC_BYTES {
        return Err(format!("{name}: the spec is longer than the limit of {MAX_SPEC_BYTES} bytes"));
    }
    String::from_utf8(bytes).map_err(|error| {
        let text = String::from_utf8_lossy(error.as_bytes());
        let (line, column) = line_and_column(&text, error.utf8_error().valid_up_to());
        format!("{name}:{line}:{column}: this is not UTF-8 text; save the spec as UTF-8")
    })
}

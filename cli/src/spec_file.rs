//! Reads and analyses a spec file.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use skewmon_compiler::spec::Spec;
use skewmon_compiler::{analyse::analyse, diagnostic};

use crate::failure::{Failure, Message};
use crate::logs::input;
use crate::output;

/// Far more than the compiler accepts. It keeps a log that is given as the spec out of memory.
const LONGEST_SPEC: u64 = 64 << 20;

/// The text of the spec at `path`, in whichever encoding an editor saved it.
pub fn text(path: &Path) -> Result<String, Message> {
    if path.is_dir() {
        return Err(Message::new("this is a folder, not a spec")
            .at(path.display())
            .help("the spec comes first"));
    }
    let mut bytes = Vec::new();
    let text = File::open(path).and_then(|file| input::text(Box::new(file)));
    let read = text.and_then(|text| text.take(LONGEST_SPEC + 1).read_to_end(&mut bytes));
    if read.map_err(|error| Message::io(path.display(), &error))? as u64 > LONGEST_SPEC {
        return Err(Message::new("the file is too large to be a spec").at(path.display()));
    }
    let bytes = bytes.strip_prefix(input::BYTE_ORDER_MARK).unwrap_or(&bytes);
    Ok(input::decode(bytes).into_owned())
}

/// The spec at `path`. Its errors and warnings are printed.
pub fn load(path: &Path) -> Result<Spec, Failure> {
    let text = text(path)?;
    let analysis = analyse(&text);
    let name = path.display().to_string();
    output::remark(&diagnostic::render(&analysis.diagnostics, &name, &text, output::remarks_have_colour()));
    analysis.spec.ok_or(Failure::BadSpec)
}

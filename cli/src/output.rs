//! Results go to standard output, and errors and warnings to standard error.

use std::io::{self, BufWriter, ErrorKind, Write};

use anstyle::{AnsiColor, Style};
use skewmon::load::Warning;

use crate::failure::Message;

const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
const BAD: Style = AnsiColor::Red.on_default().bold();

/// Writes to standard output, with colour only where it is wanted. A closed pipe is no error.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Message> {
    match flushed(write) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Message::io("standard output", &error)),
        _ => Ok(()),
    }
}

/// The same as [`print`], for a caller that must know of a closed pipe.
pub fn flushed(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::new(anstream::stdout().lock());
    write(&mut out)?;
    out.flush()
}

/// Writes to standard error, with colour only where it is wanted.
pub fn remark(text: &str) {
    // There is nowhere left to report that this failed.
    let _ = anstream::stderr().write_all(text.as_bytes());
}

/// Prints an error.
pub fn error(message: &Message) {
    remark(&format!("{BAD}error{BAD:#}: {message}\n"));
}

/// Prints a warning.
pub fn warning(message: &Message) {
    remark(&format!("{DOUBTFUL}warning{DOUBTFUL:#}: {message}\n"));
}

/// Prints the warnings of the log reader.
pub fn warnings(all: &[Warning]) {
    all.iter().for_each(|one| warning(&one.clone().into()));
}

//! Results go to standard output, and errors and warnings to standard error.

pub mod json;
pub mod junit;
pub mod markup;
pub mod race;
pub mod text;
pub mod witness;

use std::io::{self, BufWriter, ErrorKind, Write};
use std::process::ExitCode;
use std::time::Duration;

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use skewmon_compiler::spec::{Property, Spec};
use skewmon_runtime::{Outcome, Verdict};

use crate::arguments::Trace;
use crate::failure::Message;

const GOOD: Style = AnsiColor::Green.on_default().bold();
const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
const BAD: Style = AnsiColor::Red.on_default().bold();

/// What a check found.
#[derive(Debug)]
pub struct Results<'a> {
    /// The spec.
    pub spec: &'a Spec,
    /// The logs, and the stretch of them that was checked.
    pub trace: &'a Trace,
    /// The skew that was allowed for.
    pub skew: Duration,
    /// Each selected property with its outcome.
    pub outcomes: Vec<(&'a Property, Outcome)>,
}

impl Results<'_> {
    /// 1 if some property is false, 0 if all are true, and otherwise 3.
    pub fn exit_code(&self) -> ExitCode {
        let mut verdicts = self.outcomes.iter().map(|(_, outcome)| outcome.verdict());
        if verdicts.clone().any(|verdict| verdict == Verdict::False) {
            ExitCode::from(1)
        } else if verdicts.all(|verdict| verdict == Verdict::True) {
            ExitCode::SUCCESS
        } else {
            ExitCode::from(3)
        }
    }
}

/// Writes to standard output, with colour only where it is wanted. A closed pipe is no error.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Message> {
    let mut out = BufWriter::new(anstream::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Message::io("standard output", &error)),
        _ => Ok(()),
    }
}

/// Writes to standard error.
pub fn remark(text: &str) {
    // There is nowhere left to report that this failed.
    let _ = anstream::stderr().write_all(text.as_bytes());
}

/// Whether standard error shows colour.
pub fn remarks_have_colour() -> bool {
    AutoStream::choice(&io::stderr()) != ColorChoice::Never
}

/// Prints an error.
pub fn error(message: &Message) {
    remark(&format!("{BAD}error{BAD:#}: {message}\n"));
}

/// Prints a warning.
pub fn warning(message: &Message) {
    remark(&format!("{DOUBTFUL}warning{DOUBTFUL:#}: {message}\n"));
}

//! `skewmon inspect`

use std::ffi::OsString;
use std::process::ExitCode;

use skewmon::load::{Inspection, Mention, Source};
use skewmon_logs::phrases::shell_word;
use skewmon_report::EXIT_ERROR;

use crate::arguments::Format;
use crate::failure::{Failure, wording};
use crate::read_flags::FileFlags;
use crate::{output, progress};

/// Show what is in some logs, with a declaration and a command that read them
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  skewmon inspect logs/\n  skewmon inspect robot=logs/\n  skewmon inspect run.mcap --topic /odom"
)]
pub struct Inspect {
    /// Files and folders; AGENT=PATH says whose one is, and - is standard input
    #[arg(required = true)]
    logs: Vec<OsString>,
    /// Only this topic of a recording, with all its fields; may be repeated
    #[arg(long, value_name = "NAME")]
    topic: Vec<String>,
    /// How the results are printed
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    read: FileFlags,
    /// Put each agent's rows in order of time
    #[arg(long)]
    sort: bool,
}

impl Inspect {
    /// Prints what is there, and then what the reader has to say of it.
    pub fn run(&self) -> Result<ExitCode, Failure> {
        let (sources, options) =
            (Vec::from_iter(self.logs.iter().map(Source::from_word)), self.read.options()?.sort(self.sort));
        let inspect = |_: &_| Inspection::of_topics(&sources, &options, &self.topic);
        let mut found = progress::during("reading logs {spinner} {elapsed}", 0, inspect)?;
        found.set_wording(wording);
        output::print(|out| match (self.format, found.declaration()) {
            (Format::Text, Some(_)) => {
                writeln!(
                    out,
                    "{found}\nPut it in spec.stl, with a skew and a property, and run:\n\n{}",
                    command(&found)
                )
            }
            (Format::Text, None) => write!(out, "{found}"),
            (Format::Json, _) => writeln!(out, "{}", found.to_json()),
        })?;
        output::warnings(found.warnings());
        found.errors().iter().for_each(|error| output::error(&error.clone().into()));
        Ok(if found.errors().is_empty() { ExitCode::SUCCESS } else { EXIT_ERROR.into() })
    }
}

fn command(found: &Inspection) -> String {
    let logs = found.source_words().iter().map(|word| shell_word(word));
    let flags = found.settings().into_iter().map(|setting| wording(Mention::Reading(&setting)));
    logs.chain(flags).fold("skewmon check spec.stl".into(), |line, word| line + " " + &word)
}

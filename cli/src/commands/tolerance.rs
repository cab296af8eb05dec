//! `skewmon tolerance`

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::arguments::{Budget, Format, LOGS_HELP, OpenEnd, Selection, TraceFlags};
use crate::clock_flags::Clocks;
use crate::failure::Failure;
use crate::{output, progress};

/// Find how good the clocks must be for the logs to settle each property
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  skewmon tolerance plant.stl logs/\n  skewmon tolerance plant.stl logs/ --budget 1min --format json"
)]
pub struct ToleranceCommand {
    /// The spec, an .stl file
    spec: PathBuf,
    #[arg(required = true, help = LOGS_HELP)]
    logs: Vec<OsString>,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    clocks: Clocks,
    #[command(flatten)]
    end: OpenEnd,
    /// How the results are printed
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    budget: Budget,
    #[command(flatten)]
    trace: TraceFlags,
}

impl ToleranceCommand {
    /// Prints each property's tolerance.
    pub fn run(&self) -> Result<ExitCode, Failure> {
        let mut monitor = self.selection.monitor(&self.spec, &self.clocks.overrides())?;
        monitor.options.open_end = self.end.open_end;
        monitor.options.budget = self.budget.budget;
        let logs = self.trace.read(&mut monitor, &self.logs)?;
        let found = progress::properties("searching", &monitor, |monitor| monitor.tolerance(&logs))?;
        output::print(|out| match self.format {
            Format::Text => write!(out, "{found}"),
            Format::Json => writeln!(out, "{}", found.to_json()),
        })?;
        Ok(ExitCode::SUCCESS)
    }
}

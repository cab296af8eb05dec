//! `skewmon explain`

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::arguments::{Engines, LOGS_HELP, Selection, TraceFlags};
use crate::clock_flags::{self, SkewOrClocks};
use crate::failure::Failure;
use crate::output;

/// Show how each property is evaluated and, given short logs, its segments and word sets
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  skewmon explain plant.stl\n  skewmon explain plant.stl logs/ --start 12 --end 14"
)]
pub struct Explain {
    /// The spec, an .stl file
    spec: PathBuf,
    #[arg(help = LOGS_HELP)]
    logs: Vec<OsString>,
    #[command(flatten)]
    clocks: SkewOrClocks,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    engines: Engines,
    #[command(flatten)]
    trace: TraceFlags,
}

impl Explain {
    /// Prints each property's plan, and its segments if there are logs.
    pub fn run(&self) -> Result<ExitCode, Failure> {
        let mut monitor = self.selection.monitor(&self.spec, &self.clocks.overrides())?;
        self.engines.apply(&mut monitor.options);
        let mut logs = None;
        if !self.logs.is_empty() {
            clock_flags::require(&monitor, &self.spec)?;
            logs = Some(self.trace.read(&mut monitor, &self.logs)?);
        }
        let text = monitor.explain(logs.as_ref())?;
        output::print(|out| out.write_all(text.as_bytes()))?;
        Ok(ExitCode::SUCCESS)
    }
}

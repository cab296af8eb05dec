//! `skewmon explain`

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use skewmon_compiler::explain;

use crate::arguments::{Engines, LOGS_HELP, Selection, Skew, TraceFlags};
use crate::failure::Failure;
use crate::{output, spec_file};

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
    skew: Skew,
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
        let spec = spec_file::load_with_skew(&self.spec, &self.skew)?;
        let (properties, params) = (self.selection.properties(&spec)?, self.selection.params(&spec)?);
        let mut options = self.engines.options();
        let mut trace = None;
        if !self.logs.is_empty() {
            options.skew = Some(self.skew.of(&spec).map_err(|error| error.at(self.spec.display()))?);
            trace = Some(self.trace.load(&spec, &properties, &self.logs, &mut options)?);
        }
        let mut sections = Vec::new();
        for property in properties {
            sections.push(explain::plan(&spec, property, options.predicates));
            if let Some(trace) = &trace {
                let segments = explain::segments(&spec, property, &trace.logs.tables(), &params, &options);
                sections.push(segments.map_err(|error| trace.logs.explain(&error))?);
            }
        }
        let sections: Vec<_> = sections.iter().map(|section| section.trim_end()).collect();
        output::print(|out| writeln!(out, "{}", sections.join("\n\n")))?;
        Ok(ExitCode::SUCCESS)
    }
}

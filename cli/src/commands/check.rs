//! `skewmon check`

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::arguments::{Budget, Caveats, Engines, LOGS_HELP, Selection, TraceFlags};
use crate::clock_flags::{self, SkewOrClocks};
use crate::failure::Failure;
use crate::{output, progress, report_file, witnesses};

const AFTER_HELP: &str = "\
Examples:
  skewmon check plant.stl logs/
  skewmon check plant.stl tank0=a.csv tank1=b.csv --skew 50ms
  skewmon check plant.stl all.jsonl --property supply --param floor=12 --format json
  skewmon check plant.stl logs/ --report report.html --format junit > results.xml

Exit codes:
  0  every property is true
  1  some property is false
  2  bad usage, spec or log
  3  none is false, but some is inconclusive or unknown";

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Format {
    /// A summary for people
    Text,
    /// JSON for programs
    Json,
    /// JUnit XML for CI systems
    Junit,
}

/// Check logs against a spec's properties
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Check {
    /// The spec, an .stl file
    spec: PathBuf,
    #[arg(required = true, help = LOGS_HELP)]
    logs: Vec<OsString>,
    #[command(flatten)]
    clocks: SkewOrClocks,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    caveats: Caveats,
    /// Also say how close each property came to its other outcome, as logged and at worst
    #[arg(long)]
    margin: bool,
    /// How the results are printed
    #[arg(long, default_value = "text")]
    format: Format,
    /// Also write a page with the verdicts and a chart of each property
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Write two retimings of the logs for each inconclusive property into this folder
    #[arg(long, value_name = "DIR")]
    witness: Option<PathBuf>,
    #[command(flatten)]
    budget: Budget,
    #[command(flatten)]
    engines: Engines,
    #[command(flatten)]
    trace: TraceFlags,
}

impl Check {
    /// Prints the verdicts, and gives the exit code that they call for.
    pub fn run(&self) -> Result<ExitCode, Failure> {
        self.report.as_deref().map_or(Ok(()), report_file::check_target)?;
        let mut monitor = self.selection.monitor(&self.spec, &self.clocks.overrides())?;
        self.caveats.apply(&mut monitor);
        clock_flags::require(&monitor, &self.spec)?;
        self.engines.apply(&mut monitor.options);
        (monitor.options.budget, monitor.options.margin) = (self.budget.budget, self.margin);
        let logs = self.trace.read(&mut monitor, &self.logs)?;

        let results = progress::properties("checking", &monitor, |monitor| monitor.check(&logs))?;
        output::print(|out| match self.format {
            Format::Text => write!(out, "{results:#}"),
            Format::Json => writeln!(out, "{}", results.to_json()),
            Format::Junit => write!(out, "{}", results.to_junit()),
        })?;
        if let Some(folder) = &self.witness {
            witnesses::write(folder, &self.spec, &monitor, &results)?;
        }
        if let Some(path) = &self.report {
            report_file::write(path, &results)?;
        }
        Ok(results.exit_code().into())
    }
}

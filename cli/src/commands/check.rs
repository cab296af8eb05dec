//! `skewmon check`

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use skewmon_compiler::runner::Runner;

use crate::arguments::{Budget, Engines, LOGS_HELP, Selection, Skew, TraceFlags};
use crate::failure::Failure;
use crate::output::{self, Results};
use crate::report::{self, Subject};
use crate::{parallel, progress, spec_file};

/// Below this many rows, threads cost more than they save.
const ROWS_FOR_THREADS: usize = 10_000;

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
    skew: Skew,
    #[command(flatten)]
    selection: Selection,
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
        self.report.as_deref().map_or(Ok(()), report::check_target)?;
        let spec = spec_file::load_with_skew(&self.spec, &self.skew)?;
        let (properties, params) = (self.selection.properties(&spec)?, self.selection.params(&spec)?);
        let skew = self.skew.of(&spec).map_err(|error| error.at(self.spec.display()))?;
        let mut options = self.engines.options();
        (options.skew, options.budget) = (Some(skew), self.budget.budget);
        let trace = self.trace.load(&spec, &properties, &self.logs, &mut options)?;

        let tables = trace.logs.tables();
        let long = tables.iter().map(|table| table.len()).sum::<usize>() >= ROWS_FOR_THREADS;
        let template = "checking {wide_bar} {pos}/{len} properties, {elapsed}";
        let outcomes = progress::during(template, properties.len() as u64, |progress| {
            parallel::map(&properties, long, |&property| {
                let outcome = Runner::new(&spec, property).check(&tables, &params, &options)?;
                progress.inc(1);
                Ok((property, outcome))
            })
        });
        let outcomes =
            outcomes.into_iter().collect::<Result<_, _>>().map_err(|error| trace.logs.explain(&error))?;

        let results = Results { spec: &spec, trace: &trace, skew, outcomes };
        output::print(|out| match self.format {
            Format::Text => output::text::write(out, &results),
            Format::Json => output::json::write(out, &results),
            Format::Junit => output::junit::write(out, &self.spec, &results),
        })?;
        if let Some(folder) = &self.witness {
            output::witness::write(folder, &self.spec, &params, &results)?;
        }
        if let Some(path) = &self.report {
            let subject =
                Subject { spec_path: &self.spec, params: &params, options: &options, results: &results };
            progress::during("writing the report {spinner}", 1, |_| report::write(path, &subject))?;
        }
        Ok(results.exit_code())
    }
}

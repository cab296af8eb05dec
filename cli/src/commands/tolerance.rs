//! `skewmon tolerance`

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use serde::Serialize;
use skewmon_compiler::runner::Runner;
use skewmon_runtime::{Length, Options, Time, Tolerance};

use crate::arguments::{Budget, Format, LOGS_HELP, Selection, TraceFlags};
use crate::failure::Failure;
use crate::output::json::Seconds;
use crate::{output, parallel, progress, spec_file};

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
        let spec = spec_file::load(&self.spec)?;
        let (properties, params) = (self.selection.properties(&spec)?, self.selection.params(&spec)?);
        let mut options = Options::default();
        options.budget = self.budget.budget;
        let trace = self.trace.load(&spec, &properties, &self.logs, &mut options)?;
        let tables = trace.logs.tables();
        let template = "searching {wide_bar} {pos}/{len} properties, {elapsed}";
        let found = progress::during(template, properties.len() as u64, |progress| {
            parallel::map(&properties, true, |&property| {
                let tolerance = Runner::new(&spec, property).tolerance(&tables, &params, &options)?;
                progress.inc(1);
                Ok((property.name.as_str(), tolerance))
            })
        });
        let found: Vec<_> =
            found.into_iter().collect::<Result<_, _>>().map_err(|error| trace.logs.explain(&error))?;
        output::print(|out| match self.format {
            Format::Text => write_text(out, &found),
            Format::Json => write_json(out, &found),
        })?;
        Ok(ExitCode::SUCCESS)
    }
}

fn nanos(tolerance: &Tolerance) -> Option<i64> {
    tolerance.skew().map(|skew| skew.as_nanos() as i64)
}

fn write_text(out: &mut dyn Write, found: &[(&str, Tolerance)]) -> io::Result<()> {
    let width = found.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    for (name, tolerance) in found {
        let extent = match (nanos(tolerance).map(Length), tolerance.undecided()) {
            (None, _) => "at any skew".into(),
            (Some(Length(0)), None) => "only if the clocks are exact".into(),
            (Some(skew), None) => format!("up to a skew of {skew}"),
            (Some(skew), Some(reason)) => {
                format!("up to a skew of at least {skew} (a lower bound: {reason})")
            }
        };
        writeln!(out, "{name:width$}  {:5}  {extent}", tolerance.as_logged())?;
    }
    Ok(())
}

fn write_json(out: &mut dyn Write, found: &[(&str, Tolerance)]) -> io::Result<()> {
    #[derive(Serialize)]
    struct All<'a> {
        properties: Vec<Property<'a>>,
    }
    #[derive(Serialize)]
    struct Property<'a> {
        name: &'a str,
        as_logged: bool,
        tolerance: Option<Seconds>,
        lower_bound: bool,
    }
    let properties = found.iter().map(|(name, tolerance)| Property {
        name,
        as_logged: tolerance.as_logged(),
        tolerance: nanos(tolerance).map(|nanos| Seconds(Time::from_nanos(nanos))),
        lower_bound: tolerance.undecided().is_some(),
    });
    serde_json::to_writer(&mut *out, &All { properties: properties.collect() })?;
    writeln!(out)
}

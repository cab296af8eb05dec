//! The groups of arguments that commands share, and what they mean for a spec.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use clap::{Args, ValueEnum};
use skewmon::load::{Error, Logs, Monitor, ReadOptions, Source};
use skewmon::{Mode, Options, Predicates};
use skewmon_compiler::analyse::Overrides;

use crate::failure::{Failure, Message, quote, wording};
use crate::read_flags::ReadFlags;
use crate::{output, progress, spec_file};

/// How results are printed.
#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub enum Format {
    /// A summary for people
    #[default]
    Text,
    /// JSON for programs
    Json,
}

/// Which properties are checked, and with which params.
#[derive(Debug, Args)]
pub struct Selection {
    /// Only this property; may be repeated
    #[arg(long, value_name = "NAME")]
    property: Vec<String>,
    /// A value for one of the spec's params; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    param: Vec<String>,
}

impl Selection {
    /// A monitor of the selected properties of the spec at `path`, with these params and the `overrides`.
    pub fn monitor(&self, path: &Path, overrides: &Overrides) -> Result<Monitor, Failure> {
        let mut monitor = Monitor::new(&spec_file::load(path, overrides)?);
        monitor.set_wording(wording);
        monitor.apply(overrides)?;
        if !self.property.is_empty() {
            monitor.select(&self.property)?;
        }
        for text in &self.param {
            let refuse =
                |text: &str, cause: &str| Message::new(format!("{} {cause}", quote(text))).at("--param");
            let (name, value) =
                text.split_once('=').ok_or_else(|| refuse(text, "is not of the form NAME=VALUE"))?;
            match monitor.set_param(name.trim(), value.trim().parse().unwrap_or(f64::NAN)) {
                Err(Error::NotANumber { .. }) => return Err(refuse(value, "is not a number").into()),
                other => other?,
            }
        }
        Ok(monitor)
    }
}

/// What the end of the log means.
#[derive(Debug, Args)]
pub struct OpenEnd {
    /// Excuse what is still pending where the log ends, such as a request in its last second
    #[arg(long)]
    pub open_end: bool,
}

/// That, and what a verdict with a caveat counts as.
#[derive(Debug, Args)]
pub struct Caveats {
    #[command(flatten)]
    end: OpenEnd,
    /// Exit with 3 if a true verdict rests on where the log ends, or its trigger never fired
    #[arg(long)]
    strict: bool,
}

impl Caveats {
    /// Tells `monitor` of these.
    pub fn apply(&self, monitor: &mut Monitor) {
        monitor.options.open_end = self.end.open_end;
        monitor.set_strict(self.strict);
    }
}

/// The time for one property.
#[derive(Debug, Args)]
pub struct Budget {
    /// How long each property may take, besides reading and a few passes over the rows; approximate mode has no budget
    #[arg(long, value_name = "DURATION", default_value = "10s", allow_hyphen_values = true, value_parser = duration)]
    pub budget: Duration,
}

/// Parses a flag's duration as a spec would.
pub fn duration(text: &str) -> Result<Duration, String> {
    let nanos = skewmon_grammar::parse_duration(text).map_err(|error| error.to_string())?;
    u64::try_from(nanos).map(Duration::from_nanos).map_err(|_| "it cannot be negative".into())
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum ModeFlag {
    /// Every engine, cheapest first, until one decides
    Exact,
    /// The linear-time approximation alone
    Approximate,
    /// z3 alone on the whole trace, as a baseline
    Solver,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum PredicatesFlag {
    /// As the compiler chose for each predicate
    Auto,
    /// Combinations of rows that can coexist, in the orders in which they can follow
    Product,
    /// Combinations of rows that can coexist
    Fine,
    /// Interval arithmetic on each signal's extremes
    Coarse,
}

/// Which engines are used.
#[derive(Debug, Args)]
#[command(next_help_heading = "Engines")]
pub struct Engines {
    /// Which engines may be used
    #[arg(long, default_value = "exact")]
    mode: ModeFlag,
    /// How the approximation evaluates a predicate over several agents
    #[arg(long, value_name = "METHOD", default_value = "auto")]
    predicates: PredicatesFlag,
}

impl Engines {
    /// Puts these engines into `options`.
    pub fn apply(&self, options: &mut Options) {
        options.mode = match self.mode {
            ModeFlag::Exact => Mode::Exact,
            ModeFlag::Approximate => Mode::Approximate,
            ModeFlag::Solver => Mode::Solver,
        };
        options.predicates = match self.predicates {
            PredicatesFlag::Auto => Predicates::Auto,
            PredicatesFlag::Product => Predicates::Product,
            PredicatesFlag::Fine => Predicates::Fine,
            PredicatesFlag::Coarse => Predicates::Coarse,
        };
    }
}

/// What the LOGS arguments are, for `--help`.
pub const LOGS_HELP: &str = "AGENT=FILE or AGENT=FOLDER pairs, a folder of files or folders named after the agents, or a file with an `agent` column; - is standard input";

/// How the logs are read, and which stretch of them is the trace.
#[derive(Debug, Args)]
#[command(next_help_heading = "Reading logs")]
pub struct TraceFlags {
    /// Where the trace starts: seconds, or a date or clock time [default: the latest first row]
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    start: Option<String>,
    /// Where the trace ends [default: just after the last row]
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    end: Option<String>,
    /// Put each agent's rows in order of time
    #[arg(long)]
    sort: bool,
    #[command(flatten)]
    read: ReadFlags,
}

impl TraceFlags {
    /// Reads what `monitor` needs, and prints the warnings.
    pub fn read(&self, monitor: &mut Monitor, logs: &[OsString]) -> Result<Logs, Failure> {
        let options = self.read.options(self.start.as_deref())?.sort(self.sort);
        monitor.set_read_options(self.end.iter().fold(options, ReadOptions::end));
        let logs = progress::reading(monitor, &logs.iter().map(Source::from_word).collect::<Vec<_>>())?;
        output::warnings(logs.warnings());
        output::warnings(&monitor.coverage(&logs)?);
        Ok(logs)
    }
}

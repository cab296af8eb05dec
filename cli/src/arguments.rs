//! The groups of arguments that commands share, and what they mean for a spec.

use std::ffi::OsString;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use clap::{Args, ValueEnum};
use skewmon_compiler::spec::{Property, Spec};
use skewmon_logs::{LogReader, Logs, Progress, ReadOptions, Source};
use skewmon_runtime::{Mode, Options, Predicates, Time};

use crate::failure::{Message, quote};
use crate::read_flags::ReadFlags;
use crate::{output, progress};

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
    /// The selected properties, as declared.
    pub fn properties<'a>(&self, spec: &'a Spec) -> Result<Vec<&'a Property>, Message> {
        let known: Vec<_> = spec.properties.iter().map(|property| property.name.as_str()).collect();
        if let Some(name) = self.property.iter().find(|name| !known.contains(&name.as_str())) {
            return Err(Message::unknown("property", name, &known).at("--property"));
        }
        if known.is_empty() {
            return Err(
                Message::new("the spec has no property").help("add one, as in `property NAME = always (…);`")
            );
        }
        let is_selected =
            |property: &&Property| self.property.is_empty() || self.property.contains(&property.name);
        Ok(spec.properties.iter().filter(is_selected).collect())
    }

    /// The value of each param, as declared.
    pub fn params(&self, spec: &Spec) -> Result<Vec<f64>, Message> {
        let known: Vec<_> = spec.params.iter().map(|param| param.name.as_str()).collect();
        let mut values: Vec<_> = spec.params.iter().map(|param| param.default).collect();
        for text in &self.param {
            let refuse =
                |text: &str, cause: &str| Message::new(format!("{} {cause}", quote(text))).at("--param");
            let (name, value) =
                text.split_once('=').ok_or_else(|| refuse(text, "is not of the form NAME=VALUE"))?;
            let place = known.iter().position(|&known| known == name.trim());
            let place = place.ok_or_else(|| Message::unknown("param", name, &known).at("--param"))?;
            let number = value.trim().parse().ok().filter(|value: &f64| !value.is_nan());
            values[place] = number.ok_or_else(|| refuse(value, "is not a number"))?;
        }
        Ok(values)
    }
}

/// The skew.
#[derive(Debug, Default, Args)]
pub struct Skew {
    /// How far the clocks may disagree, as in 50ms; overrides the spec's
    #[arg(long, value_name = "DURATION", allow_hyphen_values = true, value_parser = duration)]
    skew: Option<Duration>,
}

impl Skew {
    /// The flag's skew, in nanoseconds.
    pub fn given_nanos(&self) -> Option<i64> {
        self.skew.and_then(|skew| skew.as_nanos().try_into().ok())
    }

    /// The flag's skew, or else the spec's.
    pub fn of(&self, spec: &Spec) -> Result<Duration, Message> {
        self.skew.or(spec.skew.map(|nanos| Duration::from_nanos(nanos.unsigned_abs()))).ok_or_else(|| {
            Message::new("no skew is given").help(
                "add one to the spec, as in `skew 50ms;`, or pass --skew; --skew 0 trusts the timestamps",
            )
        })
    }
}

/// The time for exact answers.
#[derive(Debug, Args)]
pub struct Budget {
    /// How long the exact stages may take for each property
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
    /// Options with these engines, and nothing else set.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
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
        options
    }
}

/// What the LOGS arguments are, for `--help`.
pub const LOGS_HELP: &str = "AGENT=FILE pairs, a folder of files named after the agents, or a file with an `agent` column; - is standard input";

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

/// Logs, and the stretch of them that is checked.
#[derive(Debug)]
pub struct Trace {
    /// The logs.
    pub logs: Logs,
    /// The stretch.
    pub extent: Range<Time>,
}

impl TraceFlags {
    /// Reads what `properties` need, prints the warnings, and puts the start and end into `options`.
    pub fn load(
        &self,
        spec: &Arc<Spec>,
        properties: &[&Property],
        logs: &[OsString],
        options: &mut Options,
    ) -> Result<Trace, Message> {
        let read_options = self.read.options(self.start.as_deref())?.sort(self.sort);
        let read_options = self.end.iter().fold(read_options, ReadOptions::end);
        let reader = LogReader::new(spec, properties.iter().copied(), &read_options)?;
        let logs = read(&reader, &logs.iter().map(Source::from_word).collect::<Vec<_>>())?;
        logs.warnings.iter().for_each(|warning| output::warning(&warning.clone().into()));
        let extent = logs.resolve_extent(options)?;
        logs.coverage(&extent).into_iter().for_each(|warning| output::warning(&warning.into()));
        Ok(Trace { logs, extent })
    }
}

/// Reads the logs, with a bar once their size is known. A pipe has none.
fn read(reader: &LogReader, sources: &[Source]) -> Result<Logs, skewmon_logs::Error> {
    progress::during("reading logs {spinner} {bytes}", 0, |bar| {
        let advance = |Progress { bytes_read, bytes_total, .. }| {
            if bar.length() != Some(bytes_total) {
                progress::restyle(bar, "reading logs {wide_bar} {bytes}/{total_bytes}", bytes_total);
            }
            bar.set_position(bytes_read);
        };
        reader.read(sources, Some(&advance))
    })
}

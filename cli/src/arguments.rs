//! The groups of arguments that commands share, and what they mean for a spec.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::ops::Range;
use std::time::Duration;

use clap::{Args, ValueEnum};
use skewmon_compiler::spec::{Property, SignalId, Spec};
use skewmon_runtime::{Error, Mode, Options, Predicates, Time};

use crate::failure::{Message, quote};
use crate::logs::settings::{ReadFlags, Settings};
use crate::logs::{self, Logs, review};
use crate::output;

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
        spec: &Spec,
        properties: &[&Property],
        logs: &[OsString],
        options: &mut Options,
    ) -> Result<Trace, Message> {
        let used: BTreeSet<SignalId> =
            properties.iter().flat_map(|property| spec.dag.signals(property.root)).collect();
        let settings = Settings::new(spec, &used, &self.read)?;
        let read_flag = |flag, text: &Option<String>| {
            text.as_ref().map(|text| settings.time_reader().read_flag(flag, text)).transpose()
        };
        let (start, end) = (read_flag("--start", &self.start)?, read_flag("--end", &self.end)?);

        let logs = logs::read(&settings, logs, self.sort)?;
        logs.warnings.iter().for_each(output::warning);
        for (flag, stamp) in [("--start", start), ("--end", end)] {
            if let Some(stamp) =
                stamp.filter(|stamp| !stamp.axis.is_numeric() && !stamp.axis.agrees_with(logs.axis))
            {
                let cause = format!("the logs have {}, not {}", logs.axis.name(), stamp.axis.name());
                return Err(Message::new(cause).at(flag).help(stamp.axis.help_to_match(logs.axis)));
            }
        }
        [options.start, options.end] = [start, end].map(|end| end.map(|stamp| Time::from_nanos(stamp.nanos)));
        let names: Vec<_> = spec.agents.iter().map(|agent| agent.name.as_str()).collect();
        let extent = skewmon_runtime::extent(&logs.tables(), &names, options)
            .map_err(|error| refusal(&error, &logs))?;
        review::coverage(spec, &logs, &extent).iter().for_each(output::warning);
        Ok(Trace { logs, extent })
    }
}

/// Why the runtime refused the logs, in terms of the command line.
pub fn refusal(error: &Error, logs: &Logs) -> Message {
    let show = |time: &Time| logs.axis.show(*time);
    match error {
        Error::StartsTooEarly { agent, start, first, .. } => Message::new(format!(
            "the trace starts at {}, but the log of `{agent}` begins only at {}",
            show(start),
            show(first)
        ))
        .help("pass a later --start, or leave it out"),
        Error::EmptyTrace { start, end, .. } => Message::new(format!(
            "the trace is empty: it starts at {} and ends at {}",
            show(start),
            show(end)
        ))
        .help("--start and --end are times on the logs' own axis"),
        Error::TraceTooLong { .. } => {
            Message::new(error).help("if the times are not seconds, pass --time-unit")
        }
        _ => Message::new(error),
    }
}

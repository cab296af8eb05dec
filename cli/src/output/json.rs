//! `--format json`

use std::io::{self, Write};
use std::ops::Range;
use std::time::Duration;

use serde::ser::Error as _;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use skewmon_runtime::{Outcome, Time, Verdict};

use super::Results;

/// A time as a number of exact decimal seconds, which a float could not hold.
#[derive(Clone, Copy, Debug)]
pub struct Seconds(pub Time);

impl Serialize for Seconds {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.0.to_string()).map_err(S::Error::custom)?.serialize(serializer)
    }
}

/// The object that ends `check` and `watch`.
#[derive(Serialize)]
pub struct Summary<'a> {
    pub properties: Vec<Property<'a>>,
    pub skew: Seconds,
    pub start: Seconds,
    pub end: Seconds,
    pub logs: Vec<Log<'a>>,
    /// How many lines of a stream went unread.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lost_lines: Option<usize>,
}

impl<'a> Summary<'a> {
    /// The summary of a trace that covers `extent`.
    pub fn new(
        properties: Vec<Property<'a>>,
        skew: Duration,
        extent: &Range<Time>,
        logs: Vec<Log<'a>>,
    ) -> Self {
        let skew = Seconds(Time::from_nanos(skew.as_nanos() as i64));
        Self {
            properties,
            skew,
            start: Seconds(extent.start),
            end: Seconds(extent.end),
            logs,
            lost_lines: None,
        }
    }
}

/// What was found about one property.
#[derive(Serialize)]
pub struct Property<'a> {
    name: &'a str,
    verdict: String,
    decided_by: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    as_logged: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    violations: Option<Vec<Violation>>,
}

impl<'a> Property<'a> {
    /// An outcome, less its violations.
    pub fn new(name: &'a str, outcome: &Outcome) -> Self {
        Self {
            name,
            verdict: outcome.verdict().to_string(),
            decided_by: outcome.decided_by().map(|stage| stage.to_string()),
            reason: outcome.undecided().map(|reason| reason.to_string()),
            as_logged: Some(outcome.as_logged()),
            violations: None,
        }
    }

    /// A property that was not evaluated.
    pub fn unknown(name: &'a str, reason: String) -> Self {
        let verdict = Verdict::Unknown.to_string();
        Self { name, verdict, decided_by: None, reason: Some(reason), as_logged: None, violations: None }
    }
}

#[derive(Serialize)]
struct Violation {
    from: Seconds,
    to: Seconds,
    certain: bool,
}

/// What was read of one agent.
#[derive(Serialize)]
pub struct Log<'a> {
    pub agent: &'a str,
    pub file: &'a str,
    pub rows: usize,
    pub from: Seconds,
    pub to: Seconds,
    pub absent: Vec<&'a str>,
}

/// Writes the results as one object on one line.
pub fn write(out: &mut dyn Write, results: &Results) -> io::Result<()> {
    let Results { spec, trace, .. } = results;
    let properties = results.outcomes.iter().map(|(property, outcome)| {
        let violations = outcome.violations().iter().map(|found| Violation {
            from: Seconds(found.from),
            to: Seconds(found.to),
            certain: found.certain,
        });
        Property { violations: Some(violations.collect()), ..Property::new(&property.name, outcome) }
    });
    let logs = spec.agents.iter().zip(&trace.logs.agents).filter_map(|(agent, log)| {
        let (from, to) = log.span()?.into_inner();
        Some(Log {
            agent: &agent.name,
            file: log.file.as_deref()?,
            rows: log.table.len(),
            from: Seconds(from),
            to: Seconds(to),
            absent: log.absent.iter().map(|&id| spec.signal(id).name.as_str()).collect(),
        })
    });
    line(out, &Summary::new(properties.collect(), results.skew, &trace.extent, logs.collect()))
}

/// Writes a value on one line.
pub fn line(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    writeln!(out)
}

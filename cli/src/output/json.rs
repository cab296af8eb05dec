//! `--format json`

use std::io::{self, Write};

use serde::ser::Error as _;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use skewmon_runtime::Time;

use super::Results;

/// A time as a number of exact decimal seconds, which a float could not hold.
#[derive(Clone, Copy, Debug)]
pub struct Seconds(pub Time);

impl Serialize for Seconds {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.0.to_string()).map_err(S::Error::custom)?.serialize(serializer)
    }
}

#[derive(Serialize)]
struct Check<'a> {
    properties: Vec<Property<'a>>,
    skew: Seconds,
    start: Seconds,
    end: Seconds,
    logs: Vec<Log<'a>>,
}

#[derive(Serialize)]
struct Property<'a> {
    name: &'a str,
    verdict: String,
    decided_by: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    as_logged: bool,
    violations: Vec<Violation>,
}

#[derive(Serialize)]
struct Violation {
    from: Seconds,
    to: Seconds,
    certain: bool,
}

#[derive(Serialize)]
struct Log<'a> {
    agent: &'a str,
    file: &'a str,
    rows: usize,
    from: Seconds,
    to: Seconds,
    absent: Vec<&'a str>,
}

/// Writes the results as one object on one line.
pub fn write(out: &mut dyn Write, results: &Results) -> io::Result<()> {
    let Results { spec, trace, .. } = results;
    let properties = results.outcomes.iter().map(|(property, outcome)| Property {
        name: &property.name,
        verdict: outcome.verdict().to_string(),
        decided_by: outcome.decided_by().map(|stage| stage.to_string()),
        reason: outcome.undecided().map(|reason| reason.to_string()),
        as_logged: outcome.as_logged(),
        violations: (outcome.violations().iter())
            .map(|found| Violation {
                from: Seconds(found.from),
                to: Seconds(found.to),
                certain: found.certain,
            })
            .collect(),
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
    let check = Check {
        properties: properties.collect(),
        skew: Seconds(Time::from_nanos(results.skew.as_nanos() as i64)),
        start: Seconds(trace.extent.start),
        end: Seconds(trace.extent.end),
        logs: logs.collect(),
    };
    serde_json::to_writer(&mut *out, &check)?;
    writeln!(out)
}

//! JSON for programs. Each function gives one object on one line.

use serde::ser::Error as _;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use skewmon_runtime::{AgentId, Caveats, Outcome, Report, Time, Tolerance, Witness};

use crate::race;
use crate::results::{Finding, Origin, Summary};

/// A time as a number of exact decimal seconds, which a float could not hold.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seconds(pub(crate) Time);

impl Serialize for Seconds {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.0.to_string()).map_err(S::Error::custom)?.serialize(serializer)
    }
}

impl From<std::time::Duration> for Seconds {
    fn from(length: std::time::Duration) -> Self {
        Self(Time::from_nanos(length.as_nanos() as i64))
    }
}

#[derive(Serialize)]
struct Results<'a> {
    properties: Vec<Property<'a>>,
    skew: Option<Seconds>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    clocks: Vec<Clock<'a>>,
    start: Seconds,
    end: Seconds,
    logs: Vec<Log<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lost_lines: Option<usize>,
}

#[derive(Serialize)]
struct Property<'a> {
    name: &'a str,
    verdict: String,
    decided_by: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    as_logged: Option<bool>,
    cut_off: Option<bool>,
    vacuous: Option<bool>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    idle_triggers: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    violations: Option<Vec<Violation>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    race: Option<Vec<Move<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    margin: Option<Margin<'a>>,
}

#[derive(Serialize)]
struct Clock<'a> {
    agent: &'a str,
    error: Seconds,
    drift: Option<f64>,
}

#[derive(Serialize)]
struct Margin<'a> {
    as_logged: Figure,
    lowest: Figure,
    highest: Figure,
    exact: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    closest_as_logged: Option<Closest<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    closest_at_worst: Option<Closest<'a>>,
}

/// A number, or `"inf"` or `"-inf"`.
struct Figure(f64);

impl Serialize for Figure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.is_finite() { serializer.serialize_f64(self.0) } else { serializer.collect_str(&self.0) }
    }
}

#[derive(Serialize)]
struct Closest<'a> {
    time: Seconds,
    agents: &'a [String],
}

#[derive(Serialize)]
struct Violation {
    from: Seconds,
    to: Seconds,
    certain: bool,
}

#[derive(Serialize)]
struct Move<'a> {
    agent: &'a str,
    row: usize,
    logged: Seconds,
    retimed: Seconds,
}

#[derive(Serialize)]
struct Log<'a> {
    agent: &'a str,
    file: &'a str,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    other_files: &'a [String],
    rows: usize,
    from: Seconds,
    to: Seconds,
    absent: Vec<&'a str>,
}

/// The results of a check or a stream.
pub fn summary(summary: &Summary) -> String {
    let Summary { spec, extent, origin, .. } = summary;
    let logs = summary.logs.iter().map(|log| Log {
        agent: &spec.agents[log.agent].name,
        file: log.file,
        other_files: log.other_files,
        rows: log.rows,
        from: Seconds(log.span.0),
        to: Seconds(log.span.1),
        absent: log.absent.iter().map(|&id| spec.signal(id).name.as_str()).collect(),
    });
    let clocks = AgentId::each(&spec.agents).filter_map(|(id, agent)| {
        let clock = summary.model.clock(id)?;
        Some(Clock { agent: &agent.name, error: clock.error().into(), drift: clock.drift() })
    });
    line(&Results {
        properties: summary.findings.iter().map(|finding| property(finding, *origin)).collect(),
        skew: summary.model.skew().map(Seconds::from),
        clocks: clocks.collect(),
        start: Seconds(extent.start),
        end: Seconds(extent.end),
        logs: logs.collect(),
        lost_lines: if let Origin::Stream { lost_lines } = *origin { Some(lost_lines) } else { None },
    })
}

fn property<'a>(finding: &Finding<'a>, origin: Origin) -> Property<'a> {
    let outcome = finding.outcome.ok();
    let caveats = outcome.and_then(Outcome::caveats);
    Property {
        name: &finding.property.name,
        verdict: finding.verdict().to_string(),
        decided_by: outcome.and_then(Outcome::decided_by).map(|stage| stage.to_string()),
        reason: match finding.outcome {
            Ok(outcome) => outcome.undecided().map(|reason| reason.to_string()),
            Err(unwatched) => Some(unwatched.to_string()),
        },
        as_logged: outcome.map(Outcome::as_logged),
        cut_off: caveats.map(Caveats::is_cut_off),
        vacuous: caveats.map(Caveats::is_vacuous),
        idle_triggers: caveats.into_iter().flat_map(Caveats::idle_triggers).collect(),
        violations: outcome.filter(|_| matches!(origin, Origin::Logs(_))).map(violations),
        race: outcome.and_then(Outcome::witness).map(moves),
        margin: outcome.and_then(Outcome::margin).map(margin),
    }
}

fn margin<'a>(margin: &'a skewmon_runtime::Margin) -> Margin<'a> {
    let closest =
        |found: &'a skewmon_runtime::Closest| Closest { time: Seconds(found.time), agents: &found.agents };
    Margin {
        as_logged: Figure(margin.as_logged()),
        lowest: Figure(margin.lowest()),
        highest: Figure(margin.highest()),
        exact: margin.is_exact(),
        closest_as_logged: margin.closest_as_logged().map(closest),
        closest_at_worst: margin.closest_at_worst().map(closest),
    }
}

fn violations(outcome: &Outcome) -> Vec<Violation> {
    let all = outcome.violations().iter();
    all.map(|found| Violation { from: Seconds(found.from), to: Seconds(found.to), certain: found.certain })
        .collect()
}

/// The rows of all races, since the first alone may not turn the outcome around.
fn moves(witness: &Witness) -> Vec<Move<'_>> {
    let moves = witness.races().flatten().map(|moved| Move {
        agent: &moved.agent,
        row: race::row_number(moved),
        logged: Seconds(moved.logged),
        retimed: Seconds(moved.retimed),
    });
    moves.collect()
}

/// Each property's tolerance.
pub fn tolerances<'a>(found: impl Iterator<Item = (&'a str, &'a Tolerance)>) -> String {
    #[derive(Serialize)]
    struct All<'a> {
        properties: Vec<Property<'a>>,
    }
    #[derive(Serialize)]
    struct Property<'a> {
        name: &'a str,
        as_logged: bool,
        #[serde(skip_serializing_if = "Option::is_none")]
        tolerance: Option<Option<Seconds>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        factor: Option<Option<f64>>,
        lower_bound: bool,
    }
    let properties = found.map(|(name, tolerance)| Property {
        name,
        as_logged: tolerance.as_logged(),
        tolerance: tolerance.factor().is_none().then(|| tolerance.skew().map(Seconds::from)),
        factor: tolerance.factor().map(|factor| factor.is_finite().then_some(factor)),
        lower_bound: tolerance.undecided().is_some(),
    });
    line(&All { properties: properties.collect() })
}

/// One report of a stream.
pub fn report(report: Report) -> String {
    #[derive(Serialize)]
    #[serde(untagged)]
    enum Line<'a> {
        Violation { property: &'a str, from: Seconds, to: Option<Seconds>, certain: bool },
        Verdict { property: &'a str, verdict: String },
    }
    line(&match report {
        Report::Violation { property, from, to, certain, .. } => {
            Some(Line::Violation { property, from: Seconds(from), to: to.map(Seconds), certain })
        }
        Report::Verdict { property, verdict, .. } => {
            Some(Line::Verdict { property, verdict: verdict.to_string() })
        }
        _ => None,
    })
}

fn line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("all keys are strings, and a time is a JSON number")
}

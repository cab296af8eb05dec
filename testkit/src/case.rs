//! One question for a monitor: logs, a skew and a formula.

use std::fmt;
use std::ops::Range;

use crate::{Clock, Formula};

/// One row of a log. Every agent has the same four signals.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Row {
    /// The timestamp, in nanoseconds.
    pub time: i64,
    /// The first real signal.
    pub x: f64,
    /// The second real signal.
    pub y: f64,
    /// The first Boolean signal.
    pub p: bool,
    /// The second Boolean signal.
    pub q: bool,
}

/// Logs, a skew and a formula. All times are nanoseconds.
///
/// The spec cannot state `start` and `end`, so the monitor under test must be given both.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    /// Each agent's rows. Their times increase, and the first is at or before `start`.
    pub logs: Vec<Vec<Row>>,
    /// How far the clocks may disagree.
    pub skew: i64,
    /// The first instant of the trace.
    pub start: i64,
    /// The first instant after the trace.
    pub end: i64,
    /// The agent whose timestamps are true, if there is one.
    pub reference: Option<usize>,
    /// Each agent's clock. If there are any, the skew and the reference do not apply.
    pub clocks: Vec<Clock>,
    /// The property.
    pub formula: Formula,
    /// Whether `q` is an event, and `y` the code of a variant of `Mode`: 0 to 2, or 3 for any other.
    pub has_states: bool,
    /// Whether pending operators are read for the property or against it. By default they fail.
    pub favour: Option<bool>,
}

impl Case {
    /// The spec: the skew and the reference or else the clocks, the agents as an array `a`, and one property `f`.
    pub fn spec(&self) -> String {
        let reference = self.reference.map(|agent| format!("reference a[{agent}];\n"));
        let clocks =
            self.clocks.iter().enumerate().map(|(agent, clock)| format!("clock a[{agent}] {clock}\n"));
        let timing = match self.clocks.is_empty() {
            true => format!("skew {}ns;\n{}", self.skew, reference.unwrap_or_default()),
            false => clocks.collect(),
        };
        let [modes, y, q] = if self.has_states {
            ["enum Mode { m0, m1, m2, .. }\n", "Mode", "event"]
        } else {
            ["", "real", "bool"]
        };
        format!(
            "{timing}{modes}agent a[{}] {{ x: real, y: {y}, p: bool, q: {q} }}\n\
             #[allow(non_copyless)]\nproperty f = {};\n",
            self.logs.len(),
            self.formula,
        )
    }

    /// One agent's log as a CSV file, with times in seconds.
    pub fn csv(&self, agent: usize) -> String {
        let line = |Row { time, x, y, p, q }: &Row| format!("{},{x},{y},{p},{q}\n", seconds(*time));
        format!("time,x,y,p,q\n{}", self.logs[agent].iter().map(line).collect::<String>())
    }

    /// Which of an agent's rows are events. The row before them is its initial state.
    pub fn events(&self, agent: usize) -> Range<usize> {
        let log = &self.logs[agent];
        let first = log.partition_point(|row| row.time <= self.start);
        assert!(first > 0, "a[{agent}] has no row at or before the start");
        assert!(self.start < self.end && log.is_sorted_by(|a, b| a.time < b.time), "times must increase");
        first..log.partition_point(|row| row.time < self.end)
    }

    /// Which of an agent's rows a retiming may move: its events, or under clocks all.
    pub fn movable(&self, agent: usize) -> Range<usize> {
        if self.clocks.is_empty() { self.events(agent) } else { 0..self.logs[agent].len() }
    }

    /// The same question with every time and bound multiplied by `factor`, which keeps its verdict.
    ///
    /// Whole nanoseconds of the result stand for fractions of a nanosecond here.
    pub fn magnified(&self, factor: i64) -> Self {
        let scale = |log: &Vec<Row>| log.iter().map(|row| Row { time: row.time * factor, ..*row }).collect();
        Self {
            logs: self.logs.iter().map(scale).collect(),
            skew: self.skew * factor,
            clocks: self.clocks.iter().map(|&clock| Clock { error: clock.error * factor, ..clock }).collect(),
            start: self.start * factor,
            end: self.end * factor,
            formula: self.formula.magnified(factor),
            ..*self
        }
    }
}

/// Nanoseconds as exact decimal seconds.
pub fn seconds(nanos: i64) -> String {
    let (sign, size) = (if nanos < 0 { "-" } else { "" }, nanos.unsigned_abs());
    format!("{sign}{}.{:09}", size / 1_000_000_000, size % 1_000_000_000)
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}// from {}ns to {}ns", self.spec(), self.start, self.end)?;
        for (agent, log) in self.logs.iter().enumerate() {
            for &Row { time, x, y, p, q } in log {
                write!(f, "\n// a[{agent}] at {time}ns: x={x} y={y} p={} q={}", u8::from(p), u8::from(q))?;
            }
        }
        Ok(())
    }
}

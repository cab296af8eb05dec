//! `--format text`: a summary to read at a glance.

use std::io::{self, Write};
use std::ops::Range;
use std::time::Duration;

use anstyle::Style;
use skewmon_logs::Axis;
use skewmon_runtime::{Outcome, Time, Undecided, Verdict, Violation};

use super::{BAD, DOUBTFUL, GOOD, Results};
use crate::failure::counted;

/// How many violations of a property are listed.
const MOST_VIOLATIONS: usize = 3;

/// Writes each verdict with its first violations, and then the span of each log.
pub fn write(out: &mut dyn Write, results: &Results) -> io::Result<()> {
    let name_width = widest(results.outcomes.iter().map(|(property, _)| &property.name));
    let verdict_width = widest(results.outcomes.iter().map(|(_, outcome)| outcome.verdict().to_string()));
    for (property, outcome) in &results.outcomes {
        let meaning = meaning(outcome, results.skew);
        verdict(out, &property.name, outcome.verdict(), &meaning, (name_width, verdict_width))?;
        violations(out, outcome.violations(), results.trace.logs.axis)?;
        super::race::write(out, results, property, outcome)?;
        match outcome.undecided() {
            None | Some(Undecided::ApproximateMode) => {}
            Some(reason @ Undecided::OutOfTime) => writeln!(out, "  {reason}; --budget allows more time")?,
            Some(reason) => writeln!(out, "  {reason}")?,
        }
    }
    writeln!(out)?;
    let logs = results.spec.agents.iter().zip(&results.trace.logs.agents).filter_map(|(agent, log)| {
        let (span, file) = (log.span()?.into_inner(), log.file.as_deref()?);
        Some(Log { agent: &agent.name, span, rows: log.table.len(), file })
    });
    trace(out, &results.trace.extent, results.skew, results.trace.logs.axis, logs)
}

/// Writes a property's line, given the widths of the first two columns.
pub fn verdict(
    out: &mut dyn Write,
    name: &str,
    verdict: Verdict,
    meaning: &str,
    (name_width, verdict_width): (usize, usize),
) -> io::Result<()> {
    let style = style(verdict);
    writeln!(out, "{name:name_width$}  {style}{verdict:verdict_width$}{style:#}  {meaning}")
}

/// The colour of a verdict.
pub fn style(verdict: Verdict) -> Style {
    match verdict {
        Verdict::True => GOOD,
        Verdict::False => BAD,
        Verdict::Inconclusive | Verdict::Unknown => DOUBTFUL,
    }
}

/// What a verdict says about the log and the skew.
pub fn meaning(outcome: &Outcome, skew: Duration) -> String {
    let (logged, opposite) = (outcome.as_logged(), !outcome.as_logged());
    match outcome.verdict() {
        _ if skew.is_zero() => "as logged".into(),
        Verdict::True | Verdict::False => "as logged, and the skew cannot change that".into(),
        Verdict::Inconclusive => format!("{logged} as logged, but the skew can make it {opposite}"),
        Verdict::Unknown => format!("{logged} as logged, but the skew might make it {opposite}"),
    }
}

fn violations(out: &mut dyn Write, all: &[Violation], axis: Axis) -> io::Result<()> {
    let mut shown: Vec<_> = all.iter().take(MOST_VIOLATIONS).collect();
    // Possible violations must not hide the one that makes the property false.
    if !shown.iter().any(|violation| violation.certain) {
        shown.extend(all.iter().find(|violation| violation.certain));
    }
    for found in &shown {
        writeln!(out, "  {}", violation(found.from, Some(found.to), found.certain, axis))?;
    }
    if all.len() > shown.len() {
        let certain = all.iter().filter(|violation| violation.certain).count();
        writeln!(
            out,
            "  {} in all, {certain} certain; --format json lists them",
            counted(all.len(), "violation")
        )?;
    }
    Ok(())
}

/// A violation in words. It has no end while it goes on.
pub fn violation(from: Time, to: Option<Time>, certain: bool, axis: Axis) -> String {
    let (how, begins) = (if certain { "fails" } else { "may fail" }, axis.show(from));
    match to {
        None => format!("{how} from {begins} on"),
        Some(to) if to == from => format!("{how} at {begins}"),
        Some(to) => format!("{how} between {begins} and {}", axis.show(to)),
    }
}

/// What was read of one agent.
pub struct Log<'a> {
    pub agent: &'a str,
    /// The times of the first row and the last.
    pub span: (Time, Time),
    pub rows: usize,
    pub file: &'a str,
}

/// Writes the stretch that was checked, and the span of each log.
pub fn trace<'a>(
    out: &mut dyn Write,
    extent: &Range<Time>,
    skew: Duration,
    axis: Axis,
    logs: impl Iterator<Item = Log<'a>>,
) -> io::Result<()> {
    let show = |time| axis.show(time);
    let (start, end, unit) =
        (show(extent.start), show(extent.end), if axis.is_numeric() { " s" } else { "" });
    let skew = if skew.is_zero() { "0".into() } else { format!("{skew:?}").replace('µ', "u") };
    writeln!(out, "trace from {start} to {end}{unit}, skew {skew}")?;
    let rows = logs.map(|Log { agent, span: (from, to), rows, file }| {
        [agent.into(), show(from), show(to), counted(rows, "row"), file.into()]
    });
    let rows: Vec<_> = rows.collect();
    let [names, froms, tos, counts] = [0, 1, 2, 3].map(|column| widest(rows.iter().map(|row| &row[column])));
    for [name, from, to, count, file] in &rows {
        writeln!(out, "  {name:names$}  {from:>froms$} to {to:tos$}  {count:>counts$}  {file}")?;
    }
    Ok(())
}

/// The width of the widest text.
pub fn widest(texts: impl Iterator<Item = impl AsRef<str>>) -> usize {
    texts.map(|text| text.as_ref().chars().count()).max().unwrap_or(0)
}

//! `--format text`: a summary to read at a glance.

use std::io::{self, Write};

use skewmon_runtime::{Outcome, Undecided, Verdict, Violation};

use super::{BAD, DOUBTFUL, GOOD, Results};
use crate::failure::counted;
use crate::logs::cell::time::Axis;

/// How many violations of a property are listed.
const MOST_VIOLATIONS: usize = 3;

/// Writes each verdict with its first violations, and then the span of each log.
pub fn write(out: &mut dyn Write, results: &Results) -> io::Result<()> {
    let name_width = widest(results.outcomes.iter().map(|(property, _)| &property.name));
    let verdict_width = widest(results.outcomes.iter().map(|(_, outcome)| outcome.verdict().to_string()));
    for (property, outcome) in &results.outcomes {
        let (name, verdict) = (&property.name, outcome.verdict());
        let style = match verdict {
            Verdict::True => GOOD,
            Verdict::False => BAD,
            Verdict::Inconclusive | Verdict::Unknown => DOUBTFUL,
        };
        let meaning = if results.skew.is_zero() { "as logged".into() } else { meaning(outcome) };
        writeln!(out, "{name:name_width$}  {style}{verdict:verdict_width$}{style:#}  {meaning}")?;
        violations(out, outcome.violations(), results.trace.logs.axis)?;
        super::race::write(out, results, property, outcome)?;
        match outcome.undecided() {
            None | Some(Undecided::ApproximateMode) => {}
            Some(reason @ Undecided::OutOfTime) => writeln!(out, "  {reason}; --budget allows more time")?,
            Some(reason) => writeln!(out, "  {reason}")?,
        }
    }
    writeln!(out)?;
    logs(out, results)
}

fn meaning(outcome: &Outcome) -> String {
    let (logged, opposite) = (outcome.as_logged(), !outcome.as_logged());
    match outcome.verdict() {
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
    for violation in &shown {
        let (from, to) = (axis.show(violation.from), axis.show(violation.to));
        let how = if violation.certain { "fails" } else { "may fail" };
        if from == to {
            writeln!(out, "  {how} at {from}")?
        } else {
            writeln!(out, "  {how} between {from} and {to}")?
        }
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

fn logs(out: &mut dyn Write, results: &Results) -> io::Result<()> {
    let (logs, extent) = (&results.trace.logs, &results.trace.extent);
    let show = |time| logs.axis.show(time);
    let (start, end, unit) =
        (show(extent.start), show(extent.end), if logs.axis.is_numeric() { " s" } else { "" });
    let skew =
        if results.skew.is_zero() { "0".into() } else { format!("{:?}", results.skew).replace('µ', "u") };
    writeln!(out, "trace from {start} to {end}{unit}, skew {skew}")?;
    let rows = results.spec.agents.iter().zip(&logs.agents).filter_map(|(agent, log)| {
        let (from, to) = log.span()?.into_inner();
        Some([agent.name.clone(), show(from), show(to), counted(log.table.len(), "row"), log.file.clone()?])
    });
    let rows: Vec<_> = rows.collect();
    let [names, froms, tos, counts] = [0, 1, 2, 3].map(|column| widest(rows.iter().map(|row| &row[column])));
    for [name, from, to, count, file] in &rows {
        writeln!(out, "  {name:names$}  {from:>froms$} to {to:tos$}  {count:>counts$}  {file}")?;
    }
    Ok(())
}

fn widest(texts: impl Iterator<Item = impl AsRef<str>>) -> usize {
    texts.map(|text| text.as_ref().chars().count()).max().unwrap_or(0)
}

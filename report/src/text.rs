//! Text to read at a glance. It has ANSI colours if it is formatted with `{:#}`.

use std::fmt::{self, Formatter};

use anstyle::{AnsiColor, Style};
use skewmon_logs::Axis;
use skewmon_logs::phrases::counted;
use skewmon_runtime::{Length, Outcome, Report, Time, Tolerance, Undecided, Verdict, Violation};

use crate::model::{self, Model};
use crate::results::{Finding, Summary};
use crate::wording::Mention;
use crate::{caveats, margin, race};

/// How many violations of a property are listed.
const MOST_VIOLATIONS: usize = 3;

/// Writes each verdict with its first violations, and then the span of each log.
pub fn summary(out: &mut Formatter, summary: &Summary) -> fmt::Result {
    let name_width = widest(summary.findings.iter().map(|finding| &finding.property.name));
    let verdict_width = widest(summary.findings.iter().map(|finding| finding.verdict().to_string()));
    for finding @ Finding { property, outcome } in &summary.findings {
        let (name, verdict, style) = (&property.name, finding.verdict(), style(out, finding.verdict()));
        write!(out, "{name:name_width$}  {style}{verdict:verdict_width$}{style:#}  ")?;
        let Ok(outcome) = outcome else {
            writeln!(out, "not watched: it looks ahead without a bound")?;
            continue;
        };
        writeln!(out, "{}", meaning(outcome, summary.model))?;
        if let Some(found) = outcome.margin() {
            writeln!(out, "  margin: {}", margin::line(found, !summary.model.is_exact(), summary.axis))?;
        }
        violations(out, outcome.violations(), summary)?;
        let is_open = |violation: &Violation| !violation.certain;
        if let (Verdict::False, Model::Clocks(_), all @ [_, _, ..]) =
            (verdict, summary.model, outcome.violations())
            && all.iter().all(is_open)
        {
            writeln!(
                out,
                "  none of these is certain, but no timing that the clocks allow makes the property true"
            )?;
        }
        race::write(out, summary, property, outcome)?;
        for (name, line) in caveats::lines(outcome, summary.open_end, summary.wording) {
            let style = self::style(out, Verdict::Unknown);
            writeln!(out, "  {style}{name}{style:#}: {line}")?;
        }
        match outcome.undecided() {
            None | Some(Undecided::ApproximateMode) => {}
            Some(reason @ Undecided::OutOfTime) => {
                writeln!(out, "  {reason}; {} allows more time", (summary.wording)(Mention::Budget))?;
            }
            Some(reason) => writeln!(out, "  {reason}")?,
        }
    }
    writeln!(out)?;
    trace(out, summary)
}

/// Writes a line for each property's tolerance.
pub fn tolerances<'a>(
    out: &mut Formatter,
    found: impl Iterator<Item = (&'a str, &'a Tolerance)> + Clone,
) -> fmt::Result {
    let width = widest(found.clone().map(|(name, _)| name));
    for (name, tolerance) in found {
        let at_least = if tolerance.undecided().is_some() { "at least " } else { "" };
        let extent = match (tolerance.factor(), tolerance.skew().map(|skew| Length(skew.as_nanos() as i64))) {
            (Some(f64::INFINITY), _) => "at any multiple of the clocks' errors".into(),
            (Some(0.0), _) if at_least.is_empty() => {
                "only if the clocks' errors are under a millionth as large".into()
            }
            (Some(factor), _) => format!("up to {at_least}{factor} times the clocks' errors"),
            (_, None) => "at any skew".into(),
            (_, Some(Length(0))) if at_least.is_empty() => "only if the clocks are exact".into(),
            (_, Some(skew)) => format!("up to a skew of {at_least}{skew}"),
        };
        let extent = tolerance
            .undecided()
            .map_or(extent.clone(), |reason| format!("{extent} (a lower bound: {reason})"));
        writeln!(out, "{name:width$}  {:5}  {extent}", tolerance.as_logged())?;
    }
    Ok(())
}

/// Writes one report of a stream, with no line end, and with the property's name padded to `width`.
pub fn report(out: &mut Formatter, report: Report, width: usize, axis: Axis) -> fmt::Result {
    match report {
        Report::Violation { property, from, to, certain, .. } => {
            write!(out, "{property:width$}  {}", violation(from, to, certain, axis))
        }
        Report::Verdict { property, verdict, .. } => {
            let style = style(out, verdict);
            write!(out, "{property:width$}  is {style}{verdict}{style:#}, whatever follows")
        }
        _ => Ok(()),
    }
}

/// The width of the widest text.
pub fn widest(texts: impl Iterator<Item = impl AsRef<str>>) -> usize {
    texts.map(|text| text.as_ref().chars().count()).max().unwrap_or(0)
}

fn style(out: &Formatter, verdict: Verdict) -> Style {
    let colour = match verdict {
        Verdict::True => AnsiColor::Green,
        Verdict::False => AnsiColor::Red,
        Verdict::Inconclusive | Verdict::Unknown => AnsiColor::Yellow,
    };
    if out.alternate() { colour.on_default().bold() } else { Style::new() }
}

/// What a verdict says about the log and the skew.
fn meaning(outcome: &Outcome, model: Model) -> String {
    let (logged, opposite, cause) = (outcome.as_logged(), !outcome.as_logged(), model.cause());
    match outcome.verdict() {
        _ if model.is_exact() => "as logged".into(),
        Verdict::True | Verdict::False => format!("as logged, and {cause} cannot change that"),
        Verdict::Inconclusive => format!("{logged} as logged, but {cause} can make it {opposite}"),
        Verdict::Unknown => format!("{logged} as logged, but {cause} might make it {opposite}"),
    }
}

fn violations(out: &mut Formatter, all: &[Violation], summary: &Summary) -> fmt::Result {
    let mut shown: Vec<_> = all.iter().take(MOST_VIOLATIONS).collect();
    // Possible violations must not hide the one that makes the property false.
    if !shown.iter().any(|violation| violation.certain) {
        shown.extend(all.iter().find(|violation| violation.certain));
    }
    for found in &shown {
        writeln!(out, "  {}", violation(found.from, Some(found.to), found.certain, summary.axis))?;
    }
    if all.len() > shown.len() {
        let certain = all.iter().filter(|violation| violation.certain).count();
        let (count, json) = (counted(all.len(), "violation"), (summary.wording)(Mention::Json));
        writeln!(out, "  {count} in all, {certain} certain; {json} lists them")?;
    }
    Ok(())
}

/// A violation in words. It has no end while it goes on.
fn violation(from: Time, to: Option<Time>, certain: bool, axis: Axis) -> String {
    let (how, begins) = (if certain { "fails" } else { "may fail" }, axis.show(from));
    match to {
        None => format!("{how} from {begins} on"),
        Some(to) if to == from => format!("{how} at {begins}"),
        Some(to) => format!("{how} between {begins} and {}", axis.show(to)),
    }
}

/// Writes the stretch that was checked, and the span of each log.
fn trace(out: &mut Formatter, Summary { spec, extent, model, axis, logs, .. }: &Summary) -> fmt::Result {
    let show = |time| axis.show(time);
    let (start, end, unit) =
        (show(extent.start), show(extent.end), if axis.is_numeric() { " s" } else { "" });
    let allowed = match model.skew() {
        Some(skew) if skew.is_zero() => "skew 0".into(),
        Some(skew) => format!("skew {skew:?}").replace('µ', "u"),
        None => "a clock for each agent".into(),
    };
    writeln!(out, "trace from {start} to {end}{unit}, {allowed}")?;
    let rows = logs.iter().map(|log| {
        let (name, (from, to)) = (spec.agents[log.agent].name.clone(), log.span);
        let clock = model.clock(log.agent).map(|clock| model::describe(clock) + "  ").unwrap_or_default();
        [name, show(from), show(to), counted(log.rows, "row"), clock, log.sources()]
    });
    let rows: Vec<_> = rows.collect();
    let [names, froms, tos, counts, clocks] =
        [0, 1, 2, 3, 4].map(|column| widest(rows.iter().map(|row| &row[column])));
    for [name, from, to, count, clock, file] in &rows {
        writeln!(
            out,
            "  {name:names$}  {from:>froms$} to {to:tos$}  {count:>counts$}  {clock:clocks$}{file}"
        )?;
    }
    Ok(())
}

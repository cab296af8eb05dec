//! How a property is evaluated, in words. The caller says what its own settings are called.

use std::fmt::Write;

use skewmon_runtime::{Error, Goal, Length, Method, Options, Predicates, Segmentation, Step, StepId, Table};

use crate::dag::reachable;
use crate::plan::{Plan, step_texts};
use crate::runner::Runner;
use crate::spec::{Property, Spec};

/// The most segments that are shown.
const MAX_SEGMENTS: usize = 60;

/// How wide a table of segments may grow before it goes on below.
const PAGE_WIDTH: usize = 110;

fn label(step: StepId) -> String {
    format!("#{}", step.0 + 1)
}

/// A property's DAG, with each choice and its reason. `setting` is what chose `predicates`.
pub fn plan(spec: &Spec, property: &Property, plan: &Plan, options: &Options, setting: &str) -> String {
    let texts = step_texts(spec, plan, |step| Some(label(step)));
    let width = label(plan.property.root()).len();
    let mut out = format!("property {} = {}\n", property.name, property.text);
    for (place, (&step, text)) in StepId::each(plan.property.steps.iter().zip(texts)) {
        let _ = writeln!(out, "  {:width$} = {text}", label(place));
        if let Some(remark) = remark(spec, plan, step, options, setting) {
            let _ = writeln!(out, "  {:width$}     {remark}", "");
        }
    }
    out + if !options.clocks_in_force().is_empty() {
        "  It is run with a region for each agent's error. Where that can show more, a formula of one agent\n  \
         is also evaluated on that agent's clock, with its bounds loosened by the drift.\n"
    } else if plan.property.is_timed() {
        "  Distances matter, so it is run with both half-width and full-width regions.\n"
    } else {
        "  Only the order of events matters, so it is run with half-width regions.\n"
    }
}

fn remark(spec: &Spec, plan: &Plan, step: Step, options: &Options, setting: &str) -> Option<String> {
    let predicates = options.predicates;
    Some(match step {
        Step::Atom(atom, _) | Step::Local(atom, _) => match plan.property.atoms[atom].method {
            method if method == Method::Local || predicates == Predicates::Auto => {
                format!("{method:?}: {}", plan.notes[atom].reason)
            }
            _ => format!("{predicates:?}: as {setting} asks"),
        },
        Step::Widen(agent, operand) if options.clocks_in_force().is_empty() => {
            let steps = &plan.property.steps;
            let is_timed = reachable([operand], |step| steps[step].operands())
                .iter()
                .any(|&step| steps[step].is_timed());
            let (name, how) =
                (&spec.agents[agent].name, if is_timed { "with loosened bounds" } else { "exactly" });
            format!("evaluated {how} on the clock of {name}, and only then widened by the skew")
        }
        Step::Goal(Goal::AtStart, _) => "judged at the start of the trace".into(),
        Step::Goal(Goal::Invariant(_), operand) => {
            format!("where {} may fail is a violation", label(operand))
        }
        _ => return None,
    })
}

/// The paper's canonical segments for short logs, with the words of each step on each.
///
/// `settings` are those that choose the start and the end.
pub fn segments(
    runner: &Runner,
    tables: &[&Table],
    params: &[f64],
    options: &Options,
    settings: &str,
) -> Result<String, Error> {
    let input = runner.input(tables, params, options)?;
    let Some(Segmentation { segments, words }) =
        Segmentation::new(&runner.plan.property, &input, MAX_SEGMENTS)
    else {
        return Ok(format!(
            "  Over {MAX_SEGMENTS} segments: choose a shorter stretch with {settings} to see them.\n"
        ));
    };
    let mut out = match options.clocks_in_force() {
        [] => format!("  Segments and words at a skew of {}:\n", Length(input.clocks().largest_error())),
        _ => "  Segments and words under the clocks' errors:\n".into(),
    };
    let labels: Vec<String> =
        [String::new()].into_iter().chain(StepId::all(words.len()).map(label)).collect();
    let mut lines = Vec::new();
    for (place, segment) in segments.iter().enumerate() {
        let heading = format!("[{}, {})", segment.start, segment.end);
        let column: Vec<String> =
            [heading].into_iter().chain(words.iter().map(|row| row[place].to_string())).collect();
        if lines.is_empty() || widest(&lines) + widest(&column) > PAGE_WIDTH {
            write_lines(&mut out, &lines);
            lines.clone_from(&labels);
        }
        let width = widest(&lines);
        lines = lines.iter().zip(&column).map(|(line, cell)| format!("{line:width$}  {cell}")).collect();
    }
    write_lines(&mut out, &lines);
    Ok(out)
}

fn widest(lines: &[String]) -> usize {
    lines.iter().map(|line| line.chars().count()).max().unwrap_or(0)
}

fn write_lines(out: &mut String, lines: &[String]) {
    if !lines.is_empty() {
        let _ = writeln!(out, "\n  {}", lines.join("\n  "));
    }
}

//! The page's HTML. The verdicts are plain markup, so they show even where scripts are blocked.

use std::fmt::{self, Write};

use skewmon_logs::SettingRef;
use skewmon_logs::phrases::counted;
use skewmon_runtime::{Length, Outcome, Verdict};

use super::chart::label;
use super::markup::Text;
use crate::model::{Model, describe};
use crate::results::Check;
use crate::wording::Mention;
use crate::{caveats, margin};

/// How every report begins.
pub const OPENING: &str = "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"generator\" content=\"skewmon\">\n";

const STYLE: &str = include_str!("assets/page.css");
const SCRIPT: &str = concat!(
    include_str!("assets/data.js"),
    include_str!("assets/track.js"),
    include_str!("assets/lanes.js"),
    include_str!("assets/race.js"),
    include_str!("assets/chart.js"),
    include_str!("assets/page.js"),
);

/// How many properties are unfolded at first.
const MOST_UNFOLDED: usize = 5;

/// Writes all that comes before the data.
pub fn body(out: &mut dyn Write, check: &Check) -> fmt::Result {
    let name = Text(check.spec_path.display());
    writeln!(
        out,
        r#"{OPENING}<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{name} · skewmon</title>
<style>{STYLE}</style>
<svg class="patterns" aria-hidden="true">
<pattern id="hatch" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="6" height="6"/><path d="M3 0v6"/></pattern>
<pattern id="dots" width="4" height="4" patternUnits="userSpaceOnUse"><circle cx="2" cy="2" r="0.8"/></pattern>
</svg>
<h1>{name}</h1>"#
    )?;
    settings(out, check)?;
    verdicts(out, check)?;
    warnings(out, check)?;
    sections(out, check)?;
    logs(out, check)?;
    writeln!(
        out,
        "<footer>A band is <em>uncertain</em> where {} may decide the subformula's value. Bands come from the \
         approximate monitor, so they can be uncertain where the verdict is not. Written by skewmon {}.</footer>",
        Model::of(check.options).cause(),
        env!("CARGO_PKG_VERSION")
    )
}

/// The data, which is JSON, and the script that draws it.
pub fn script(data: &str) -> String {
    // JSON has `<` only within strings, where the escape keeps it from ending the element.
    let data =
        format!(r#"<script id="data" type="application/json">{}</script>"#, data.replace('<', r"\u003c"));
    format!("{data}\n<script>\n\"use strict\";\n{SCRIPT}</script>\n")
}

fn settings(out: &mut dyn Write, check: &Check) -> fmt::Result {
    let (axis, extent) = (check.logs.axis, &check.extent);
    let (start, end, unit) =
        (axis.show(extent.start), axis.show(extent.end), if axis.is_numeric() { " s" } else { "" });
    let skew = Model::of(check.options).skew().map(|skew| format!("skew {}", Length(skew.as_nanos() as i64)));
    let allowed = skew.as_deref().unwrap_or("a clock for each agent");
    write!(out, r#"<p class="aside">{allowed} · trace from {start} to {end}{unit}"#)?;
    for (param, value) in check.spec.params.iter().zip(check.params) {
        write!(out, " · {} = {value:?}", Text(&param.name))?;
    }
    writeln!(out, "{}</p>", if check.options.open_end { " · open end" } else { "" })
}

/// A message, with what it has in backquotes set as code.
fn prose(message: &str) -> String {
    let parts = message.split('`').map(Text).zip([false, true].into_iter().cycle());
    parts
        .map(|(part, is_code)| if is_code { format!("<code>{part}</code>") } else { part.to_string() })
        .collect()
}

fn badge(outcome: &Outcome) -> String {
    format!(r#"<span class="verdict {0}">{0}</span>"#, outcome.verdict())
}

fn meaning(outcome: &Outcome) -> String {
    match (outcome.verdict(), outcome.undecided()) {
        (_, Some(reason)) => reason.to_string(),
        (Verdict::True, _) => "it holds under every retiming".into(),
        (Verdict::False, _) => "it fails under every retiming".into(),
        _ => "one retiming makes it hold, another makes it fail".into(),
    }
}

fn verdicts(out: &mut dyn Write, check: &Check) -> fmt::Result {
    writeln!(
        out,
        r#"<div class="card"><table id="verdicts"><tr><th>Property<th>Verdict<th>As logged<th>Allowing for {}<th>Violations"#,
        Model::of(check.options).cause()
    )?;
    for (place, (property, outcome)) in check.outcomes.iter().enumerate() {
        let (name, mut meaning) = (Text(&property.name), prose(&meaning(outcome)));
        if let Some(found) = outcome.margin() {
            let line = margin::line(found, !Model::of(check.options).is_exact(), check.logs.axis);
            write!(meaning, r#"<p class="aside"><strong>margin</strong>: {}</p>"#, Text(line))?;
        }
        for (caveat, line) in caveats::lines(outcome, check.options.open_end, check.wording) {
            write!(meaning, r#"<p class="caveat"><strong>{caveat}</strong>: {}</p>"#, prose(&line))?;
        }
        write!(
            out,
            r##"<tr><td><a href="#property-{place}">{name}</a><td>{}<td>{}<td>{meaning}<td>"##,
            badge(outcome),
            outcome.as_logged()
        )?;
        let all = outcome.violations();
        // Possible violations must not hide the one that makes the property false.
        if let Some(chief) = all.iter().find(|violation| violation.certain).or(all.first()) {
            write!(out, "{}", label(chief, check.logs.axis))?;
        }
        if all.len() > 1 {
            write!(out, ", and {} more", all.len() - 1)?;
        }
        writeln!(out)?;
    }
    writeln!(out, r#"</table></div><noscript><p class="card">The charts need JavaScript.</p></noscript>"#)
}

fn warnings(out: &mut dyn Write, Check { logs, extent, wording, .. }: &Check) -> fmt::Result {
    let warnings = [logs.warnings.clone(), logs.coverage(extent)].concat();
    if warnings.is_empty() {
        return Ok(());
    }
    let (open, count) = (if warnings.len() <= 3 { " open" } else { "" }, counted(warnings.len(), "warning"));
    writeln!(out, r#"<details class="card"{open}><summary>{count} about the logs</summary><ul>"#)?;
    let word = |setting: &SettingRef| wording(Mention::Reading(setting));
    for warning in warnings {
        let help = warning.help().map(|help| format!("; {}", help.worded(word))).unwrap_or_default();
        writeln!(out, "<li>{}{}", prose(&warning.summary().worded(word)), prose(&help))?;
    }
    writeln!(out, "</ul></details>")
}

/// One for each property, which the script fills. The true ones are folded, unless all are true.
fn sections(out: &mut dyn Write, check: &Check) -> fmt::Result {
    let is_true = |outcome: &Outcome| outcome.verdict() == Verdict::True;
    let all_true = check.outcomes.iter().all(|(_, outcome)| is_true(outcome));
    let mut unfolded = 0;
    for (place, (property, outcome)) in check.outcomes.iter().enumerate() {
        let is_open = unfolded < MOST_UNFOLDED && (all_true || !is_true(outcome));
        unfolded += usize::from(is_open);
        let (open, name, formula) =
            (if is_open { " open" } else { "" }, Text(&property.name), Text(&property.text));
        write!(out, r#"<details class="card" id="property-{place}"{open}>"#)?;
        write!(out, "<summary><h2>{name}</h2> {} <code>{formula}</code></summary>", badge(outcome))?;
        if !property.doc.is_empty() {
            write!(out, r#"<p class="aside">{}</p>"#, Text(property.doc.join(" ")))?;
        }
        writeln!(out, "</details>")?;
    }
    Ok(())
}

fn logs(out: &mut dyn Write, check: &Check) -> fmt::Result {
    writeln!(out, r#"<details class="card"><summary><h2>Logs</h2></summary>"#)?;
    let model = Model::of(check.options);
    let clock = if model.skew().is_none() { "<th>Clock" } else { "" };
    writeln!(out, r#"<table id="logs"><tr><th>Agent<th>Rows<th>From<th>To{clock}<th>File"#)?;
    for log in check.summary().logs {
        let sources = log.sources();
        let (name, file) = (Text(&check.spec.agents[log.agent].name), Text(&sources));
        let [from, to] = [log.span.0, log.span.1].map(|time| check.logs.axis.show(time));
        let clock =
            model.clock(log.agent).map(|clock| format!("<td>{}", describe(clock))).unwrap_or_default();
        writeln!(out, "<tr><td>{name}<td>{}<td>{from}<td>{to}{clock}<td>{file}", log.rows)?;
    }
    writeln!(out, "</table></details>")
}

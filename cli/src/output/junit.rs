//! `--format junit`: a test case for each property, for CI systems.

use std::io::{self, Write};
use std::path::Path;

use anstream::adapter::strip_str;
use skewmon_runtime::Verdict;

use super::markup::Text;
use super::{Results, text};

/// Writes one suite, named after the spec.
pub fn write(out: &mut dyn Write, spec_path: &Path, results: &Results) -> io::Result<()> {
    let count =
        |tag| results.outcomes.iter().filter(|(_, outcome)| problem(outcome.verdict()) == Some(tag)).count();
    let counts = format!(
        r#"tests="{}" failures="{}" errors="{}""#,
        results.outcomes.len(),
        count("failure"),
        count("error")
    );
    // CI systems take the points in a class name for packages, so it has no extension.
    let class = Text(spec_path.file_stem().unwrap_or_default().display());
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<testsuites name="skewmon" {counts}>"#)?;
    writeln!(out, r#"  <testsuite name="{}" {counts} skipped="0">"#, Text(spec_path.display()))?;
    for (property, outcome) in &results.outcomes {
        write!(out, r#"    <testcase name="{}" classname="{class}""#, Text(&property.name))?;
        let Some(tag) = problem(outcome.verdict()) else {
            writeln!(out, "/>")?;
            continue;
        };
        let mut summary = format!("{}\n\n", property.text).into_bytes();
        text::write(&mut summary, &Results { outcomes: vec![(property, outcome.clone())], ..*results })?;
        let summary = Text(strip_str(&String::from_utf8_lossy(&summary)).to_string());
        let (name, verdict) = (Text(&property.name), outcome.verdict());
        writeln!(
            out,
            ">\n      <{tag} type=\"{verdict}\" message=\"{name} is {verdict}\">{summary}</{tag}>"
        )?;
        writeln!(out, "    </testcase>")?;
    }
    writeln!(out, "  </testsuite>\n</testsuites>")
}

/// The element for a verdict. An open one is no `skipped`, which CI systems would show as a pass.
fn problem(verdict: Verdict) -> Option<&'static str> {
    match verdict {
        Verdict::True => None,
        Verdict::False => Some("failure"),
        Verdict::Inconclusive | Verdict::Unknown => Some("error"),
    }
}

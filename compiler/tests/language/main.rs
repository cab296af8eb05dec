//! The spec language, from text to DAG and diagnostics.

mod build;
mod copyless;
mod errors;
mod items;
mod limits;
mod meaning;
mod rendering;

use skewmon_compiler::analyse::analyse;
use skewmon_compiler::diagnostic::{Diagnostic, render};
use skewmon_compiler::spec::Spec;

const AGENTS: &str = "agent a { p: bool, x: real } agent b { q: bool, y: real } agent c { r: bool }
    agent d[3] { on: bool, z: real }\n";

fn accepted(text: &str) -> Spec {
    let analysis = analyse(text);
    analysis.spec.unwrap_or_else(|| panic!("{}", render(&analysis.diagnostics, "spec", text, false)))
}

/// Each diagnostic of `items`, after [`AGENTS`], as its code and the texts that it points at.
fn findings(items: &str) -> Vec<String> {
    let text = format!("{AGENTS}{items}");
    let analysis = analyse(&text);
    assert_eq!(analysis.spec.is_none(), analysis.diagnostics.iter().any(Diagnostic::is_error));
    let summary = |diagnostic: &Diagnostic| {
        let places: Vec<&str> = diagnostic.labels.iter().map(|label| &text[label.span.range()]).collect();
        format!("{}: {}", diagnostic.code, places.join(" | "))
    };
    analysis.diagnostics.iter().map(summary).collect()
}

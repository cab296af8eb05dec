//! The spec language, from text to DAG and diagnostics.

mod attributes;
mod build;
mod copyless;
mod errors;
mod items;
mod limits;
mod lints;
mod manual;
mod meaning;
mod mutation;
mod recovery;
mod rendering;

use skewmon_compiler::analyse::analyse;
use skewmon_compiler::diagnostic::{Diagnostic, render};
use skewmon_compiler::spec::Spec;

const AGENTS: &str = "#![allow(unused, first_instant_only, constant)]
    agent a { p: bool, x: real } agent b { q: bool, y: real } agent c { r: bool }
    agent d[3] { on: bool, z: real }\n";

/// A page of the manual.
fn page(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../docs/{name}", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
        .replace('\r', "")
}

fn language_examples() -> Vec<String> {
    page("language.md")
        .split("```stl")
        .skip(1)
        .map(|rest| rest.split_once("```").unwrap().0.to_owned())
        .collect()
}

fn accepted(text: &str) -> Spec {
    let analysis = analyse(text);
    analysis.spec.unwrap_or_else(|| panic!("{}", render(&analysis.diagnostics, "spec", text, false)))
}

/// Each diagnostic of `items`, after [`AGENTS`], as its code and the texts that it points at.
fn findings(items: &str) -> Vec<String> {
    findings_in(&format!("{AGENTS}{items}"))
}

fn findings_in(text: &str) -> Vec<String> {
    let analysis = analyse(text);
    assert_eq!(analysis.spec.is_none(), analysis.diagnostics.iter().any(Diagnostic::is_error));
    let summary = |diagnostic: &Diagnostic| {
        let places: Vec<&str> = diagnostic.labels.iter().map(|label| &text[label.span.range()]).collect();
        format!("{}: {}", diagnostic.code, places.join(" | "))
    };
    analysis.diagnostics.iter().map(summary).collect()
}

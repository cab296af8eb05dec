//! Refuses names that differ in the spec but would be the same in generated Rust.

use std::collections::HashMap;

use proc_macro2::Ident;
use skewmon_grammar::tree::{ItemKind, Name, Tree};

use crate::diagnostic::{Code, Diagnostic};
use crate::emit::names::{member, row_type};

/// Reports each name whose field, method or type is already another's.
pub fn check(tree: &Tree<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let (mut agents, mut params, mut properties) = (Vec::new(), Vec::new(), Vec::new());
    for item in &tree.items {
        match &item.kind {
            ItemKind::Param(name, _) => params.push(*name),
            ItemKind::Property(name, _) if name.text == "default" => diagnostics.push(
                Diagnostic::error(
                    Code::NameCollision,
                    "a property named `default` would hide `Monitor::default` in Rust",
                )
                .label(name.span, "each property becomes a method")
                .help("rename it"),
            ),
            ItemKind::Property(name, _) => properties.push(*name),
            ItemKind::Agent(agent) => {
                agents.push(agent.name);
                collisions(agent.signals.iter().map(|signal| signal.name), member, diagnostics);
            }
            _ => {}
        }
    }
    // Agents with the same field would have the same type too.
    collisions(agents, row_type, diagnostics);
    collisions(params, member, diagnostics);
    collisions(properties, member, diagnostics);
}

fn collisions<'a>(
    names: impl IntoIterator<Item = Name<'a>>,
    in_rust: fn(&str) -> Ident,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut taken = HashMap::new();
    for name in names {
        let rust = in_rust(name.text).to_string();
        let first = *taken.entry(rust.clone()).or_insert(name);
        if first.text != name.text {
            let message = format!("`{}` and `{}` would both be `{rust}` in Rust", first.text, name.text);
            let error = Diagnostic::error(Code::NameCollision, message)
                .label(name.span, format!("this becomes `{rust}`"));
            diagnostics.push(error.label(first.span, "and so does this").help("rename one of them"));
        }
    }
}

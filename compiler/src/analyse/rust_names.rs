//! Refuses names that differ in the spec but would be the same in generated Rust.

use std::collections::HashMap;

use proc_macro2::Ident;
use skewmon_grammar::tree::{ItemKind, Name, Tree};

use crate::diagnostic::{Code, Diagnostic};
use crate::emit::names::{member, row_type, variant};

/// Reports each name whose field, method or type is already another's.
pub fn check(tree: &Tree<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let (mut types, mut params, mut properties) = (Vec::new(), Vec::new(), Vec::new());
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
                types.push(agent.name);
                collisions(agent.signals.iter().map(|signal| signal.name), member, diagnostics);
            }
            ItemKind::Enum(declared) => {
                types.push(declared.name);
                collisions(declared.variants.iter().map(|own| own.name), variant, diagnostics);
            }
            _ => {}
        }
    }
    let enums: HashMap<_, _> = tree
        .items
        .iter()
        .filter_map(|item| match &item.kind {
            ItemKind::Enum(declared) => Some((declared.name.text, declared.name)),
            _ => None,
        })
        .collect();
    // An agent and an enum may share a name in the spec, but their types may not.
    for item in &tree.items {
        if let ItemKind::Agent(agent) = &item.kind
            && let Some(&first) = enums.get(agent.name.text)
        {
            diagnostics.push(collision(first, agent.name, &row_type(first.text).to_string()));
        }
    }
    // Agents with the same field would have the same type too.
    collisions(types, row_type, diagnostics);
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
            diagnostics.push(collision(first, name, &rust));
        }
    }
}

fn collision(first: Name<'_>, second: Name<'_>, rust: &str) -> Diagnostic {
    let message = format!("`{}` and `{}` would both be `{rust}` in Rust", first.text, second.text);
    Diagnostic::error(Code::NameCollision, message)
        .label(second.span, format!("this becomes `{rust}`"))
        .label(first.span, "and so does this")
        .help("rename one of them")
}

//! The `unused` lint: a signal, agent, def, param or enum that no property needs.

use std::collections::HashSet;

use skewmon_grammar::tree::{ItemKind, Name, Tree};

use super::Levels;
use crate::analyse::resolve::{Meaning, Names};
use crate::dag::reachable;
use crate::diagnostic::{Code, Diagnostic};

/// A warning for each declaration that cannot be reached from a property or a setting.
pub fn check(tree: &Tree<'_>, names: &Names, levels: &Levels) -> Vec<Diagnostic> {
    let (mut defs, mut params, mut roots) = (Vec::new(), Vec::new(), Vec::new());
    let mut types = HashSet::new();
    for (place, item) in tree.items.iter().enumerate() {
        match item.kind {
            ItemKind::Def(_) => defs.push(place),
            ItemKind::Param(..) => params.push(place),
            _ => roots.push(place),
        }
        if let ItemKind::Agent(agent) = &item.kind {
            types.extend(agent.signals.iter().map(|signal| signal.kind.text));
        }
        // What is kept on purpose keeps what it uses.
        roots.extend(levels.allows(Code::Unused, item.span).then_some(place));
    }
    let mut uses: Vec<Vec<Meaning>> = vec![Vec::new(); tree.items.len()];
    for (span, meaning) in names.all() {
        let item = tree.items.partition_point(|item| item.span.end <= span.start);
        // Every agent has a clock, whether it is needed or not.
        if !matches!((&tree.items[item].kind, meaning), (ItemKind::Clock(_), Meaning::Group(_))) {
            uses[item].push(meaning);
        }
    }
    let live = reachable(roots, |item| {
        uses[item].iter().filter_map(|&meaning| match meaning {
            Meaning::Def(def) => Some(defs[def]),
            Meaning::Param(param) => Some(params[param]),
            _ => None,
        })
    });
    let (mut named_groups, mut named_enums, mut signals) = (HashSet::new(), HashSet::new(), HashSet::new());
    for &meaning in live.iter().flat_map(|&item| &uses[item]) {
        match meaning {
            Meaning::Group(group) => drop(named_groups.insert(group)),
            Meaning::Variant(of, _) => drop(named_enums.insert(of)),
            Meaning::Signal(group, signal) => drop(signals.insert((group, signal))),
            _ => {}
        }
    }

    let mut findings = Vec::new();
    let (mut group, mut enums) = (0, 0);
    for (place, item) in tree.items.iter().enumerate() {
        match &item.kind {
            ItemKind::Def(def) if !live.contains(&place) => findings.push(unused("def", def.name)),
            ItemKind::Param(name, _) if !live.contains(&place) => findings.push(unused("param", *name)),
            ItemKind::Enum(declared) => {
                if !types.contains(declared.name.text) && !named_enums.contains(&enums) {
                    findings.push(unused("enum", declared.name));
                }
                enums += 1;
            }
            ItemKind::Agent(agent) => {
                let idle = agent
                    .signals
                    .iter()
                    .enumerate()
                    .filter(|&(signal, _)| !signals.contains(&(group, signal)));
                let idle: Vec<_> = idle.map(|(_, signal)| signal).collect();
                if idle.len() < agent.signals.len() {
                    // A `present` signal has a say in where the trace starts, even if nothing reads it.
                    let idle = idle
                        .iter()
                        .filter(|signal| signal.attributes.iter().all(|own| own.name.text != "present"));
                    findings.extend(idle.map(|signal| unused("signal", signal.name)));
                } else if !named_groups.contains(&group) {
                    // Otherwise it is the reference, which must declare some signal.
                    findings.push(unused("agent", agent.name));
                }
                group += 1;
            }
            _ => {}
        }
    }
    findings
}

fn unused(kind: &str, name: Name<'_>) -> Diagnostic {
    Diagnostic::warning(Code::Unused, format!("{kind} `{}` is never used", name.text))
        .label(name.span, "no property needs this")
        .help("remove it, or use it in a property")
}

//! Evaluates the items of a spec into a [`Spec`], which is whole only if nothing is reported.

use skewmon_grammar::tree::{self, Item, ItemKind, Tree};

use super::declarations::{Declarations, Type};
use super::expand::{Expander, Members, Pass};
use super::limits::MAX_AGENTS;
use super::lints::{Expanded, Subject};
use super::resolve::Names;
use super::tighten::tighten;
use super::{attributes, clocks, enums, triggers};
use crate::dag::{SignalId, Term};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Agent, Group, Param, Property, Signal, SignalKind, Spec};

/// Evaluates every item of `tree`, which was parsed from `text`.
pub fn evaluate<'a>(
    text: &str,
    tree: &'a Tree<'a>,
    declarations: &'a Declarations<'a>,
    names: &'a Names,
    diagnostics: &mut Vec<Diagnostic>,
) -> Expanded<'a> {
    let mut spec = Spec::default();
    let mut expander = Expander::new(tree, declarations, names);
    for item in &tree.items {
        if let ItemKind::Agent(agent) = &item.kind {
            let members = add_group(&mut spec, item, agent, declarations, &mut expander);
            expander.members.push(members);
        }
    }

    expander.begin(Pass::Check);
    names.def_order.iter().for_each(|&def| expander.check_def(def));
    for item in &tree.items {
        if let ItemKind::Property(_, formula) = item.kind {
            expander.formula(formula);
        }
    }

    expander.begin(Pass::Expand);
    let mut properties = Vec::new();
    let mut size = 0_usize;
    for item in &tree.items {
        match item.kind {
            ItemKind::Skew(skew) => spec.skew = expander.duration(skew),
            ItemKind::Reference(path) => spec.reference = expander.agent(path),
            ItemKind::Param(name, default) => {
                spec.params.extend(expander.number(default).map(|default| Param {
                    name: name.text.to_owned(),
                    doc: item.doc.clone(),
                    default,
                }))
            }
            ItemKind::Property(name, formula) => {
                let Some(root) = expander.formula(formula) else { continue };
                size = size.saturating_add(expander.expansion[root].size);
                if expander.within_limit(size, name.span).is_some() {
                    let lowered = expander.expansion.lower(root, &mut spec.dag);
                    spec.properties.push(Property {
                        name: name.text.to_owned(),
                        doc: item.doc.clone(),
                        text: skewmon_grammar::one_line(text, tree[formula].span),
                        root: lowered[&root],
                        tightened: lowered[&root],
                        triggers: triggers::find(text, &expander.expansion, root, &lowered, &mut spec.dag),
                    });
                    properties.push(Subject { name, root, lowered });
                }
            }
            ItemKind::Enum(ref declared) => spec.enums.push(enums::evaluate(item, declared, diagnostics)),
            ItemKind::SpecAttribute(_) | ItemKind::Agent(_) | ItemKind::Def(_) | ItemKind::Clock(_) => {}
        }
    }
    spec.clocks = clocks::evaluate(tree, &spec, &mut expander).unwrap_or_default();
    // This needs the number of params, which may follow the properties.
    for (property, subject) in spec.properties.iter_mut().zip(&properties) {
        property.tightened = tighten(&expander.expansion, subject, spec.params.len(), &mut spec.dag);
    }
    list_derived(&mut spec);
    diagnostics.append(&mut expander.diagnostics);
    Expanded { spec, nodes: expander.expansion, properties }
}

/// Gives each group the columns that some property derives from one of its agents' signals.
fn list_derived(spec: &mut Spec) {
    for term in spec.dag.terms() {
        if let &Term::Derived(SignalId { agent, signal }, derivation) = term {
            spec.groups[spec.agents[agent].group].derived.push((signal, derivation));
        }
    }
    for group in &mut spec.groups {
        group.derived.sort_unstable();
        group.derived.dedup();
    }
}

fn add_group(
    spec: &mut Spec,
    item: &Item<'_>,
    agent: &tree::Agent<'_>,
    declarations: &Declarations<'_>,
    expander: &mut Expander<'_>,
) -> Option<Members> {
    let name = agent.name.text;
    let count = match agent.count {
        Some(count) => Some(usize::try_from(expander.index(count)?.max(0)).unwrap_or(usize::MAX)),
        None => None,
    };
    let members = Members { first: spec.agents.len(), count: count.unwrap_or(1) };
    if members.count == 0 {
        let message = format!("the array `{name}` needs at least one agent");
        return expander
            .report(Diagnostic::error(Code::EmptyAgent, message).label(agent.name.span, "this has none"));
    }
    if members.count > MAX_AGENTS - members.first {
        let message = format!("a spec can have at most {MAX_AGENTS} agents");
        return expander.report(
            Diagnostic::error(Code::TooManyAgents, message)
                .label(agent.name.span, "the limit is passed here"),
        );
    }
    let group = spec.groups.len();
    spec.agents.extend((0..members.count).map(|index| match count {
        Some(_) => Agent { name: format!("{name}[{index}]"), group, index: Some(index) },
        None => Agent { name: name.to_owned(), group, index: None },
    }));
    let signals = signals(agent, declarations, &mut expander.diagnostics);
    spec.groups.push(Group {
        name: name.to_owned(),
        doc: item.doc.clone(),
        count,
        signals,
        derived: Vec::new(),
    });
    Some(members)
}

fn signals(
    agent: &tree::Agent<'_>,
    declarations: &Declarations<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Signal> {
    let (mut bools, mut reals) = (0, 0);
    let signals = agent.signals.iter().map(|signal| {
        // A signal of an unknown type has been reported. It stays, so that the others keep their places.
        let declared = declarations.type_of(signal.kind).unwrap_or(Type::Real);
        let kind =
            if matches!(declared, Type::Bool | Type::Event) { SignalKind::Bool } else { SignalKind::Real };
        let count = if kind == SignalKind::Bool { &mut bools } else { &mut reals };
        *count += 1;
        let source = attributes::source(signal, diagnostics);
        Signal {
            name: signal.name.text.to_owned(),
            doc: signal.doc.clone(),
            kind,
            is_event: declared == Type::Event,
            enumeration: if let Type::Enum(place) = declared { Some(place) } else { None },
            slot: *count - 1,
            source,
        }
    });
    signals.collect()
}

//! Evaluates the `clock` items into a clock for each agent.

use std::time::Duration;

use skewmon_grammar::quantity::{Quantity, drift_in_ppm};
use skewmon_grammar::spelling::nearest;
use skewmon_grammar::tree::{self, ExprId, ExprKind, ItemKind, Prefix, Setting, Tree};
use skewmon_runtime::{Clock, Error};

use super::expand::Expander;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::spec::Spec;

const FORM: &str = "write it as in `clock node { error: 20ms, drift: 100ppm }`; the drift may be left out";

/// Where an item names its agent, and its clock unless that has a mistake.
type Given = (Span, Option<Clock>);

/// Each agent's clock, or none if the spec has no `clock` item or something has been reported.
pub fn evaluate<'a>(tree: &'a Tree<'a>, spec: &Spec, expander: &mut Expander<'a>) -> Option<Vec<Clock>> {
    let items = tree.items.iter().filter_map(|item| match &item.kind {
        ItemKind::Clock(clock) => Some(clock),
        _ => None,
    });
    let first = items.clone().next()?.agent.name.span;
    let mut is_whole = tree.unparsed_names.is_empty() && expander.members.iter().all(Option::is_some);
    for item in
        tree.items.iter().filter(|item| matches!(item.kind, ItemKind::Skew(_) | ItemKind::Reference(_)))
    {
        let (word, help) = match item.kind {
            ItemKind::Skew(_) => ("skew", "remove the `skew`, and give every agent a `clock`"),
            _ => ("reference", "remove the `reference`, and give that agent a `clock` with `error: 0s`"),
        };
        let error =
            Diagnostic::error(Code::MixedClocks, format!("a spec with a `clock` cannot have a `{word}`"));
        expander.report::<()>(
            error.label(item.span, "clocks replace this").label(first, "a clock is given here").help(help),
        );
        is_whole = false;
    }

    // For each agent, what is said of its whole array and of it alone.
    let mut given: Vec<[Option<Given>; 2]> = vec![[None; 2]; spec.agents.len()];
    for item @ tree::Clock { agent, .. } in items {
        let (clock, span) = (settings(tree, item, expander), agent.name.span);
        let Some(agents) = expander.agents(*agent) else {
            is_whole = false;
            continue;
        };
        for place in agents {
            if let Some((first, _)) = given[place][usize::from(agent.index.is_some())].replace((span, clock))
            {
                let name = if agent.index.is_some() { &spec.agents[place].name } else { agent.name.text };
                let error = Diagnostic::error(Code::DuplicateItem, format!("`{name}` has two clocks"));
                expander.report::<()>(
                    error.label(span, "the second").label(first, "the first").help("remove one of them"),
                );
            }
        }
    }
    is_whole.then_some(())?;
    for (group, declared) in tree.items.iter().filter_map(agent_item).enumerate() {
        let mut members = spec.agents.iter().zip(&given).filter(|(agent, _)| agent.group == group);
        if let Some((agent, _)) = members.find(|(_, given)| **given == [None; 2]) {
            let error = Diagnostic::error(Code::MissingClock, format!("`{}` has no clock", agent.name))
                .label(declared.name.span, "once one agent has a clock, each needs one")
                .help(format!("add one, as in `clock {} {{ error: 20ms }}`", declared.name.text));
            expander.report::<()>(error);
        }
    }
    given.into_iter().map(|[array, own]| own.or(array)?.1).collect()
}

fn agent_item<'a>(item: &'a tree::Item<'a>) -> Option<&'a tree::Agent<'a>> {
    if let ItemKind::Agent(agent) = &item.kind { Some(agent) } else { None }
}

fn settings<'a>(tree: &Tree<'_>, item: &tree::Clock<'a>, expander: &mut Expander<'a>) -> Option<Clock> {
    let mut values = [None; 2];
    for &Setting { name, value } in &item.settings {
        let (message, help) = match ["error", "drift"].iter().position(|&known| known == name.text) {
            Some(place) if values[place].replace(value).is_none() => continue,
            Some(_) => (format!("`{}` is given twice", name.text), "remove one of them".into()),
            None => (
                format!("a clock has no `{}`", name.text),
                nearest(name.text, ["error", "drift"])
                    .map_or(FORM.into(), |near| format!("did you mean `{near}`?")),
            ),
        };
        return expander
            .report(Diagnostic::error(Code::BadClock, message).label(name.span, "in this clock").help(help));
    }
    let [Some(error), drift] = values else {
        let error = Diagnostic::error(Code::BadClock, "a clock needs an `error`");
        return expander.report(error.label(item.agent.name.span, "this has none").help(FORM));
    };
    let refusal = |cause: &dyn ToString, value: ExprId| {
        Diagnostic::error(Code::BadClock, cause.to_string()).label(tree[value].span, "this cannot be")
    };
    let clock = Clock::new(Duration::from_nanos(expander.duration(error)?.unsigned_abs()));
    let clock = clock.map_or_else(|cause| expander.report(refusal(&cause, error)), Some)?;
    let Some(drift) = drift else { return Some(clock) };
    let ppm = match tree[drift].kind {
        ExprKind::Error(_) => return None,
        ExprKind::Number(digits, unit) => {
            drift_in_ppm(Quantity::of_literal(digits), unit.map_or("", |unit| unit.text))
        }
        ExprKind::Prefix(Prefix::Minus, _) => Err(Error::DriftOutOfRange.to_string()),
        _ => Err("a drift is written as a number and `ppm`, as in `100ppm`".into()),
    };
    let clock = ppm.and_then(|ppm| clock.with_drift(ppm).map_err(|cause| cause.to_string()));
    clock.map_or_else(|cause| expander.report(refusal(&cause, drift)), Some)
}

//! The lints on temporal operators: `first_instant_only` and `window_below_skew`.

use std::collections::HashSet;

use skewmon_runtime::{Length, MAX_NANOS, Options};

use super::Subject;
use super::facts::{Agents, Facts, Visit, through};
use crate::analyse::expansion::{Expansion, Provenance};
use crate::dag::Formula::{self, *};
use crate::dag::{FormulaId, reachable};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::Spec;

/// The warning for a property that never looks past the start of the trace, or looks for an edge or an event only there.
pub fn first_instant_only(nodes: &Expansion, property: &Subject<'_>) -> Option<Diagnostic> {
    let looks_ahead = |formula: Formula| matches!(formula, Always(..) | Eventually(..) | Until(..));
    let message = format!("property `{}` is checked at the start of the trace alone", property.name.text);
    let (span, label) = if property.lowered.keys().any(|&id| looks_ahead(nodes[id].op)) {
        let is_connective = |id: FormulaId| matches!(nodes[id].op, Not(_) | And(..) | Or(..) | Iff(..));
        let at_top =
            reachable([property.root], |id| nodes[id].op.operands().filter(move |_| is_connective(id)));
        let edge = at_top.into_iter().find(|&id| matches!(nodes[id].op, Edge(..)))?;
        (nodes[edge].origin.span, "no `always` or `eventually` is around this")
    } else {
        (property.name.span, "this has no `always`, `eventually` or `until`")
    };
    Some(
        Diagnostic::warning(Code::FirstInstantOnly, message)
            .label(span, label)
            .help("to check it at every instant, write `always (…)` around the formula"),
    )
}

/// Where a formula stands in its property, once `not` is pushed inwards.
#[derive(Clone, Copy)]
struct Context {
    negated: bool,
    /// Whether it is under `<->`, and so both asserted and denied.
    both_ways: bool,
    /// Whether the nearest temporal operator above asks for every instant.
    universal: bool,
    /// The agents that pick the instants at which the formula matters, as `p` does in
    /// `always (p -> …)` and in `eventually (p and …)`.
    trigger: Agents,
}

/// A warning for each deadline between agents that the skew alone, or their clocks' errors, can use up.
///
/// The trigger and the response may each truly be that far from their timestamps. So even if they are
/// logged at one instant, they may be the sum apart. The reference adds nothing to it.
pub fn window_below_skew(
    facts: &Facts<'_>,
    property: &Subject<'_>,
    spec: &Spec,
    options: &Options,
) -> Vec<Diagnostic> {
    let nanos = |length: std::time::Duration| length.as_nanos().min(MAX_NANOS.unsigned_abs().into()) as i64;
    let clocks = options.clocks_in_force();
    let error = |agents: Agents| match (options.skew, agents) {
        (Some(_), Agents::One(agent)) if spec.reference == Some(agent) => Some(0),
        (Some(skew), _) => Some(nanos(skew)),
        (None, Agents::One(agent)) => Some(nanos(clocks.get(agent.0).copied()??.error())),
        // Any of them may be the one that changes.
        (None, _) => clocks.iter().flatten().map(|clock| nanos(clock.error())).min(),
    };
    let mut seen = HashSet::new();
    let findings =
        deadlines(facts, property).into_iter().filter_map(|(visit @ (id, _), trigger, response)| {
            let bound = facts.nodes[id].op.window()?.high?.nanos;
            let errors = [error(trigger)?, error(response)?];
            let (slack, place) = (errors[0] + errors[1], facts.nodes.interval(id)?);
            (bound < slack && seen.insert((place, bound))).then(|| {
                let [bound, slack, first, second] = [bound, slack, errors[0], errors[1]].map(Length);
                let cause = match options.skew {
                    Some(skew) => format!("a skew of {}", Length(nanos(skew))),
                    None => format!("clock errors of {first} and {second}"),
                };
                let message = format!("{cause} can use up a bound of {bound}");
                let warning = Diagnostic::warning(Code::WindowBelowSkew, message)
                    .label(place, "this is counted from an instant that another agent's clock sets")
                    .note(format!(
                        "two agents' rows with one timestamp may truly be almost {slack} apart, so even an instant response can be too late; one that is already under way can still be confirmed"
                    ))
                    .help(format!("allow at least {slack}, or use better clocks"));
                through(warning, facts.call(visit))
            })
        });
    findings.collect()
}

/// The operators that wait for one agent on another's behalf, each with its trigger and its response.
fn deadlines(facts: &Facts<'_>, property: &Subject<'_>) -> Vec<(Visit, Agents, Agents)> {
    let mut found = Vec::new();
    let top = Context { negated: false, both_ways: false, universal: true, trigger: Agents::None };
    let mut pending = vec![((property.root, None), top)];
    while let Some((visit, context)) = pending.pop() {
        let op = facts.nodes[visit.0].op;
        let universal = matches!(op, And(..) | Always(..) | Historically(..)) != context.negated;
        if let Some(awaited) = op.window().and(op.operands().last())
            && (!universal || context.both_ways)
        {
            let response = facts.of(awaited).agents;
            let sides = [context.trigger, response];
            if !sides.contains(&Agents::None) && context.trigger.and(response) == Agents::Several {
                found.push((visit, context.trigger, response));
            }
        }
        for operand in facts.operands(visit) {
            let sibling = op.operands().find(|&id| id != operand.0);
            let triggered = context.trigger.and(sibling.map_or(Agents::None, |id| facts.of(id).agents));
            pending.push((
                operand,
                match op {
                    Not(_) => Context { negated: !context.negated, ..context },
                    Iff(..) => Context { both_ways: true, trigger: triggered, ..context },
                    // `unless` is met without its right operand too, so it sets no deadline.
                    Or(_, b) if facts.nodes[b].origin.provenance == Provenance::Implicit => {
                        Context { trigger: Agents::None, ..context }
                    }
                    And(..) | Or(..) if universal != context.universal => {
                        Context { trigger: triggered, ..context }
                    }
                    And(..) | Or(..) => context,
                    _ => Context { universal, trigger: Agents::None, ..context },
                },
            ));
        }
    }
    found
}

//! The `non_copyless` lint: a signal that the approximation would retime twice, independently.
//!
//! A property falls into *parts* that are judged separately, and a part into *units* that are
//! evaluated on whole rows: a comparison, an untimed formula of one agent, or all such formulas of
//! one agent in a chain of `and`s or `or`s. Beside an edge of that agent they may have an interval, as
//! in `plan/edges.rs`. Only a signal in two units of one part costs precision.

use std::collections::{HashMap, HashSet};

use super::Subject;
use super::facts::{Agents, Facts, Visit, through};
use crate::analyse::expansion::Origin;
use crate::dag::{Formula, FormulaId, TermId};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::spec::{SignalId, Spec};

/// A use of a signal, with the call in the property that led to it.
#[derive(Clone, Copy, PartialEq)]
struct Occurrence {
    span: Span,
    call: Option<Span>,
}

/// A chain of `and`s or of `or`s, once `not` is pushed inwards.
#[derive(Clone, Copy, PartialEq)]
struct Chain {
    number: usize,
    is_conjunction: bool,
}

/// The warning for the first signal that costs `property` precision.
pub fn check(facts: &Facts<'_>, property: &Subject<'_>, spec: &Spec) -> Option<Diagnostic> {
    let (signal, first, second) =
        parts(facts, property.root).into_iter().find_map(|part| repeated(facts, part))?;
    let message =
        format!("`{}` occurs more than once in property `{}`", spec.signal_name(signal), property.name.text);
    let mut warning = Diagnostic::warning(Code::NonCopyless, message);
    warning = if first.span == second.span {
        warning.label(first.span, "this is used more than once")
    } else {
        warning.label(second.span, "used again here").label(first.span, "first used here")
    };
    let warning = through(through(warning, first.call), second.call.filter(|_| second.call != first.call));
    Some(warning.note(
        "the approximation retimes each copy separately, so it may leave open a verdict that the logs settle; it never gives a wrong one",
    ))
}

/// Splits the conjunction at the top, then `and` under `always` or `or` under `eventually`.
fn parts(facts: &Facts<'_>, root: FormulaId) -> Vec<Visit> {
    let mut parts = Vec::new();
    // Each with whether it is negated, and, under a temporal operator, whether that is universal.
    let mut pending = vec![((root, None), false, None)];
    while let Some((visit, negated, under)) = pending.pop() {
        if facts.of(visit.0).fixed.is_some() {
            continue;
        }
        let op = facts.nodes[visit.0].op;
        let universal = matches!(op, Formula::And(..) | Formula::Always(..)) != negated;
        let guarded = op.operands().any(|id| facts.of(id).fixed.is_some());
        let (negated, under) = match op {
            Formula::Not(_) => (!negated, under),
            Formula::And(..) | Formula::Or(..) if guarded || universal == under.unwrap_or(true) => {
                (negated, under)
            }
            Formula::Always(..) | Formula::Eventually(..) if under != Some(!universal) => {
                (negated, Some(universal))
            }
            _ => {
                parts.push(visit);
                continue;
            }
        };
        pending.extend(facts.operands(visit).into_iter().map(|operand| (operand, negated, under)));
    }
    parts
}

/// The first signal that occurs in two units of `part`.
fn repeated(facts: &Facts<'_>, part: Visit) -> Option<(SignalId, Occurrence, Occurrence)> {
    let mut seen = HashMap::new();
    let mut pending: Vec<(Visit, bool, Option<Chain>)> = vec![(part, false, None)];
    let (mut number, mut guards) = (0, HashSet::new());
    while let Some((visit, negated, chain)) = pending.pop() {
        number += 1;
        let (op, fact) = (facts.nodes[visit.0].op, facts.of(visit.0));
        let is_guarded = chain.is_some_and(|chain| guards.contains(&(chain.number, fact.agents)));
        let is_local = fact.agents != Agents::Several && fact.timed_depth <= usize::from(is_guarded);
        if !is_local && !matches!(op, Formula::Compare(..)) {
            let is_conjunction = matches!(op, Formula::And(..)) != negated;
            let (negated, chain) = match op {
                Formula::Not(_) => (!negated, chain),
                Formula::And(..) | Formula::Or(..) => {
                    let same = chain.filter(|chain| chain.is_conjunction == is_conjunction);
                    if same.is_none() {
                        guards.extend(
                            guards_of(facts, visit, negated, is_conjunction)
                                .into_iter()
                                .map(|agents| (number, agents)),
                        );
                    }
                    (negated, same.or(Some(Chain { number, is_conjunction })))
                }
                _ => (false, None),
            };
            pending.extend(facts.operands(visit).into_iter().map(|operand| (operand, negated, chain)));
            continue;
        }
        // A signal has one agent, so the chain alone tells its units apart.
        let unit = chain.filter(|_| is_local).map_or(number, |chain| chain.number);
        for (signal, again) in occurrences(facts, visit) {
            let (first_unit, first) = *seen.entry(signal).or_insert((unit, again));
            if first_unit != unit {
                return Some((signal, first, again));
            }
        }
    }
    None
}

/// The agents of the edges and events in a chain, outside whose instants the rest of it does not matter.
fn guards_of(facts: &Facts<'_>, chain: Visit, negated: bool, is_conjunction: bool) -> Vec<Agents> {
    let (mut guards, mut pending) = (Vec::new(), vec![(chain, negated)]);
    while let Some((visit, negated)) = pending.pop() {
        let op = facts.nodes[visit.0].op;
        let negated = match op {
            Formula::Not(_) => !negated,
            Formula::And(..) | Formula::Or(..)
                if (matches!(op, Formula::And(..)) != negated) == is_conjunction =>
            {
                negated
            }
            Formula::Edge(..) if negated != is_conjunction => {
                guards.push(facts.of(visit.0).agents);
                continue;
            }
            _ => continue,
        };
        pending.extend(facts.operands(visit).into_iter().map(|operand| (operand, negated)));
    }
    guards
}

/// The signals that a formula reads, left to right.
fn occurrences(facts: &Facts<'_>, unit: Visit) -> Vec<(SignalId, Occurrence)> {
    let place =
        |origin: Origin, call: Option<Span>| Occurrence { span: origin.span, call: call.or(origin.call) };
    let mut found = Vec::new();
    let mut pending = vec![unit];
    while let Some(visit @ (id, call)) = pending.pop() {
        let here = place(facts.nodes[id].origin, call);
        let mut terms: Vec<(TermId, Option<Span>)> = Vec::new();
        match facts.nodes[id].op {
            Formula::Signal(signal) => found.push((signal, here)),
            Formula::Compare(_, left, right) => terms = vec![(right, here.call), (left, here.call)],
            _ => pending.extend(facts.operands(visit)),
        }
        while let Some((id, call)) = terms.pop() {
            let here = place(facts.nodes[id].origin, call);
            found.extend(facts.nodes[id].op.signal().map(|signal| (signal, here)));
            terms.extend(facts.nodes[id].op.operands().rev().map(|operand| (operand, here.call)));
        }
    }
    found
}

//! The `constant` lint: a predicate or subformula that cannot vary.
//!
//! An expression in a def or under a quantifier has many copies, and is reported only if they all
//! have the same value. So `i != j -> …` is quiet, and so is a range that is only sometimes empty.

use std::collections::{HashMap, HashSet};

use super::Subject;
use super::facts::through;
use super::values::Values;
use crate::analyse::expansion::{Expansion, Origin, Provenance, compared};
use crate::dag::{Formula, FormulaId, Term};
use crate::diagnostic::{Code, Diagnostic, Span};

/// A warning for each innermost expression of `property` that has one value.
pub fn check(nodes: &Expansion, property: &Subject<'_>, values: &Values<'_>) -> Vec<Diagnostic> {
    let value = |id: FormulaId| values.of(property.lowered[&id]);
    let mut formulas: Vec<FormulaId> = property.lowered.keys().copied().collect();
    formulas.sort_unstable();

    // `->` and the quantifiers make several nodes at one place. Only the top one is the expression.
    let mut expressions = HashSet::from([property.root]);
    for &id in &formulas {
        let elsewhere = |&operand: &FormulaId| nodes[operand].origin.span != nodes[id].origin.span;
        expressions.extend(nodes[id].op.operands().filter(elsewhere));
    }
    let mut by_place: HashMap<Span, Option<bool>> = HashMap::new();
    for &id in &expressions {
        let so_far = by_place.entry(nodes[id].origin.span).or_insert(value(id));
        *so_far = so_far.filter(|_| *so_far == value(id));
    }

    let (mut findings, mut reported, mut explained) = (Vec::new(), HashSet::new(), HashSet::new());
    for id in formulas {
        let origin = nodes[id].origin;
        if nodes[id].op.operands().any(|operand| explained.contains(&operand)) && value(id).is_some() {
            explained.insert(id);
        } else if let Some(&Some(only)) = by_place.get(&origin.span)
            && expressions.contains(&id)
            && (origin.provenance != Provenance::Deliberate || id == property.root)
        {
            explained.insert(id);
            if reported.insert(origin.span) {
                findings.push(warning(nodes, id, only, &value));
            }
        }
    }
    findings
}

fn warning(
    nodes: &Expansion,
    id: FormulaId,
    only: bool,
    value: &dyn Fn(FormulaId) -> Option<bool>,
) -> Diagnostic {
    let origin = nodes[id].origin;
    let what = if let Formula::Compare(..) = nodes[id].op { "comparison" } else { "formula" };
    let mut warning = Diagnostic::warning(Code::Constant, format!("this {what} is always {only}"))
        .label(origin.span, "no log can change this");
    let cause =
        std::iter::successors(Some(id), |&id| deciding_operand(nodes[id].op, value)).last().unwrap_or(id);
    let Origin { span, provenance, .. } = nodes[cause].origin;
    if span != origin.span
        && let Some(fixed) = value(cause)
    {
        warning = warning.label(span, format!("because this, or a copy of it, is {fixed}"));
    }
    if matches!(nodes[cause].op, Formula::Constant(_)) && provenance != Provenance::Deliberate {
        warning = warning.help("a range is empty unless its end is above its start");
    }
    if compared(nodes[cause].op).any(|term| !matches!(nodes[term].op, Term::Number(_))) {
        warning = warning.note("that is, unless a value is NaN or infinite");
    }
    through(warning, origin.call)
}

/// A constant operand that makes `formula` constant.
fn deciding_operand(formula: Formula, value: &dyn Fn(FormulaId) -> Option<bool>) -> Option<FormulaId> {
    let decisive = Some(matches!(formula, Formula::Or(..)));
    let all_fixed = formula.operands().all(|id| value(id).is_some());
    formula.operands().find(|&id| value(id) == decisive).or(formula.operands().last().filter(|_| all_fixed))
}

//! Writes the formula that holds exactly if a property's robustness is at least some number.
//!
//! Robustness is made of minima and maxima, so it reaches a number exactly if the formula holds with
//! each comparison required to hold by that much, or under a negation, to fail by that much.

use std::collections::HashMap;

use super::expansion::{Expansion, Provenance};
use super::lints::Subject;
use crate::dag::Formula::{self, *};
use crate::dag::{Binary, Comparison, Dag, FormulaId, Term, Unary};

/// The tightened form of `property`, in which the param at place `least` is that number.
pub fn tighten(nodes: &Expansion, property: &Subject<'_>, least: usize, dag: &mut Dag) -> FormulaId {
    let mut formulas: Vec<FormulaId> = property.lowered.keys().copied().collect();
    formulas.sort_unstable();
    let least = dag.term(Term::Param(least));
    // For each formula with a comparison of reals: what stands for it where it is denied, and where it is asserted.
    let mut forms: HashMap<FormulaId, [FormulaId; 2]> = HashMap::new();
    for id in formulas {
        let (node, plain) = (nodes[id], property.lowered[&id]);
        let of = |id: FormulaId, asserted: bool| {
            forms.get(&id).map_or(property.lowered[&id], |forms| forms[usize::from(asserted)])
        };
        let tightened = match (node.op, dag[plain]) {
            (_, Compare(op, a, b))
                if !matches!(node.origin.provenance, Provenance::Deliberate | Provenance::Discrete) =>
            {
                let margin = dag.term(Term::Binary(Binary::Margin(op), a, b));
                let shortfall = dag.term(Term::Unary(Unary::Neg, margin));
                let [fails, holds] =
                    [shortfall, margin].map(|by| dag.formula(Compare(Comparison::Ge, by, least)));
                [dag.formula(Not(fails)), holds]
            }
            (Edge(..), _) => continue,
            (op, _) if op.operands().all(|operand| !forms.contains_key(&operand)) => continue,
            (op, _) => [false, true].map(|asserted| {
                let formula: Formula = match op {
                    Not(a) => Not(of(a, !asserted)),
                    Iff(a, b) => {
                        let [forth, back] = [(a, b), (b, a)].map(|(left, right)| {
                            let unless = dag.formula(Not(of(left, !asserted)));
                            dag.formula(Or(unless, of(right, asserted)))
                        });
                        And(forth, back)
                    }
                    _ => op.map_operands(|operand| of(operand, asserted)),
                };
                dag.formula(formula)
            }),
        };
        forms.insert(id, tightened);
    }
    forms.get(&property.root).map_or(property.lowered[&property.root], |forms| forms[1])
}

//! Finds the implications whose left side, if it never holds, leaves a property untested.

use std::collections::{BTreeMap, HashMap};

use skewmon_runtime::Window;

use super::expansion::Expansion;
use crate::dag::{Dag, Formula, FormulaId, reachable};
use crate::diagnostic::Span;
use crate::spec::Trigger;

/// The triggers of the property at `root`, as written in `text`. `lowered` gives its nodes' places in `dag`.
pub fn find(
    text: &str,
    nodes: &Expansion,
    root: FormulaId,
    lowered: &HashMap<FormulaId, FormulaId>,
    dag: &mut Dag,
) -> Vec<Trigger> {
    // The left side of an implication is under a negation too.
    let asserted = reachable([root], |id| match nodes[id].op {
        Formula::Not(inner) => released(nodes, id, inner),
        Formula::Edge(..) => Vec::new(),
        other => other.operands().collect(),
    });
    let mut copies: BTreeMap<Span, Vec<FormulaId>> = BTreeMap::new();
    for id in asserted {
        if let (Formula::Or(negated, _), Some(&left)) =
            (nodes[id].op, nodes.left_sides.get(&nodes[id].origin.span))
        {
            copies.entry(left).or_default().extend(nodes[negated].op.operands().map(|side| lowered[&side]));
        }
    }
    let triggers = copies.into_iter().filter_map(|(left, copies)| {
        let any = copies.into_iter().reduce(|so_far, next| dag.formula(Formula::Or(so_far, next)))?;
        // Left as it is, that needs no unbounded look ahead below the top, and so can be watched.
        let is_eventual = matches!(dag[any], Formula::Eventually(Window::ALL, _));
        let fires = if is_eventual { any } else { dag.formula(Formula::Eventually(Window::ALL, any)) };
        Some(Trigger { text: skewmon_grammar::one_line(text, left), fires })
    });
    triggers.collect()
}

/// The operands that were written, if the negation `outer` of `inner` is a `release`.
fn released(nodes: &Expansion, outer: FormulaId, inner: FormulaId) -> Vec<FormulaId> {
    let is_release =
        matches!(nodes[inner].op, Formula::Until(..)) && nodes[inner].origin.span == nodes[outer].origin.span;
    nodes[inner]
        .op
        .operands()
        .filter(|_| is_release)
        .flat_map(|negated| nodes[negated].op.operands())
        .collect()
}

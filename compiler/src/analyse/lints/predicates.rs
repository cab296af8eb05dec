//! The lints on single comparisons: `real_equality` and `costly_predicate`.

use std::collections::HashSet;

use skewmon_runtime::Method;
use skewmon_runtime::predicate::Instruction;

use super::Subject;
use super::facts::{Agents, Facts, through};
use crate::dag::{Binary, Comparison, Formula};
use crate::diagnostic::{Code, Diagnostic};
use crate::plan::Plan;
use crate::spec::Spec;

/// With ten rows of each agent in reach, this many agents pass the runtime's limit on combinations.
const COSTLY_AGENTS: usize = 5;

/// A warning for each `==` or `!=` on a real that has been rounded.
pub fn real_equality(facts: &Facts<'_>, property: &Subject<'_>) -> Vec<Diagnostic> {
    let mut places = HashSet::new();
    let findings = facts.comparisons(property.root).filter_map(|visit @ (id, _)| {
        let node = facts.nodes[id];
        let (symbol, tolerant) = match node.op {
            Formula::Compare(Comparison::Eq, ..) => ("==", "<"),
            Formula::Compare(Comparison::Ne, ..) => ("!=", ">"),
            _ => return None,
        };
        (facts.of(id).is_rounded && places.insert(node.origin.span)).then(|| {
            let warning = Diagnostic::warning(Code::RealEquality, format!("`{symbol}` on a computed real"))
                .label(node.origin.span, "a rounding error in the last digit changes this")
                .help(format!("allow a tolerance, as in `abs(a - b) {tolerant} 1e-9`"));
            through(warning, facts.call(visit))
        })
    });
    findings.collect()
}

/// A warning for each comparison that the planner gives to Fine, and that reads many agents.
pub fn costly(facts: &Facts<'_>, property: &Subject<'_>, spec: &Spec) -> Vec<Diagnostic> {
    let (mut findings, mut places, mut planned) = (Vec::new(), HashSet::new(), HashSet::new());
    for visit @ (id, _) in facts.comparisons(property.root) {
        let (span, root) = (facts.nodes[id].origin.span, property.lowered[&id]);
        if facts.of(id).agents != Agents::Several || places.contains(&span) || !planned.insert(root) {
            continue;
        }
        let agents = spec.dag.signals(root).iter().map(|signal| signal.agent).collect::<HashSet<_>>().len();
        if agents < COSTLY_AGENTS {
            continue;
        }
        let plan = Plan::of_formula(spec, root);
        // Extremes decide a count, except where one of its conditions changes.
        let counts =
            |instruction: &Instruction| matches!(instruction, Instruction::Binary(Binary::Test(_), ..));
        for (atom, note) in plan.property.atoms.iter().zip(&plan.notes) {
            if atom.method != Method::Fine || note.instructions.iter().any(counts) {
                continue;
            }
            places.insert(span);
            let message = format!("this comparison is tested on combinations of the rows of {agents} agents");
            let warning = Diagnostic::warning(Code::CostlyPredicate, message)
                .label(span, format!("with n rows of each within the skew, there are n^{agents}"))
                .note(note.reason.clone())
                .help(
                    "split it into comparisons of fewer agents, or let each agent come in through one term",
                );
            findings.push(through(warning, facts.call(visit)));
        }
    }
    findings
}

//! When a margin occurs, and for which agents.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

use super::Subject;
use super::leaves::graded;
use crate::predicate::Instruction;
use crate::{AgentId, Atom, Time};

/// Where a property came closest to its other outcome.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Closest {
    /// For `always φ` or `eventually φ`, an instant at which `φ` has that robustness, or just after which it does.
    pub time: Time,
    /// The agents that set the comparison which gives it apart from the property's others: under a
    /// quantifier, those of its copy. It is empty if there is only one comparison.
    pub agents: Vec<String>,
}

impl Closest {
    pub(super) fn new(subject: Subject<'_>, time: Time, atom: Option<&Atom>) -> Self {
        let graded =
            subject.formula.atoms.iter().filter(|other| graded(other, subject.input.params.len()).is_some());
        let all: Vec<_> = graded.map(mentions).collect();
        let own = atom.map(mentions).unwrap_or_default().into_iter();
        let apart = own.filter(|(agent, count)| {
            all.iter().any(|other| other.get(agent).is_none_or(|other| other < count))
        });
        Self { time, agents: apart.map(|(agent, _)| subject.names[agent].as_ref().into()).collect() }
    }
}

/// How often an atom uses a signal of each agent. `x[i] - mean` reads them all, but one of them twice.
fn mentions(atom: &Atom) -> BTreeMap<AgentId, usize> {
    let (instructions, mut counts) = (atom.predicate.instructions(), BTreeMap::new());
    for operand in instructions.iter().flat_map(|instruction| instruction.operands()) {
        if let Instruction::Real(input) = instructions[operand] {
            *counts.entry(atom.reals[input].agent).or_default() += 1;
        }
    }
    counts
}

//! Turns a formula without temporal operators into a predicate's instructions.
//!
//! Inputs are numbered as they are met, so atoms of the same shape get the same instructions.

use std::collections::HashMap;

use skewmon_runtime::predicate::number::small_power;
use skewmon_runtime::predicate::{Instruction, InstructionId, Interpreter, Predicate};
use skewmon_runtime::{AgentId, Atom, Column};

use super::facts::Formulas;
use super::order::operands_first;
use super::planned::AtomNote;
use super::{method, text};
use crate::dag::{Binary, Formula, FormulaId, Term, TermId};
use crate::spec::{SignalId, Spec};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Formula(FormulaId),
    Term(TermId),
}

pub(super) fn build(spec: &Spec, formulas: &Formulas, root: FormulaId) -> (Atom, AtomNote) {
    let power = |term: Term| match term {
        Term::Binary(Binary::Pow, base, exponent) => match spec.dag[exponent] {
            Term::Number(bits) => small_power(f64::from_bits(bits)).map(|count| (base, count)),
            _ => None,
        },
        _ => None,
    };
    let order = operands_first([Node::Formula(root)], |node| match node {
        Node::Formula(id) => match formulas[id] {
            Formula::Compare(_, a, b) => vec![Node::Term(a), Node::Term(b)],
            formula => formula.operands().map(Node::Formula).collect(),
        },
        Node::Term(id) => match power(spec.dag[id]) {
            Some((base, _)) => vec![Node::Term(base)],
            None => spec.dag[id].operands().map(Node::Term).collect(),
        },
    });
    let places: HashMap<Node, InstructionId> =
        InstructionId::each(&order).map(|(place, &node)| (node, place)).collect();
    let (formula, term) = (|id| places[&Node::Formula(id)], |id| places[&Node::Term(id)]);

    let (mut reals, mut flags) = (Vec::new(), Vec::new());
    let input = |inputs: &mut Vec<SignalId>, signal| {
        inputs.push(signal);
        inputs.len() - 1
    };
    let instructions = order.iter().map(|&node| match node {
        Node::Term(id) => match (spec.dag[id], power(spec.dag[id])) {
            (_, Some((base, count))) => Instruction::Power(term(base), count),
            (Term::Number(bits), _) => Instruction::Number(bits),
            (Term::Param(param), _) => Instruction::Param(param),
            (Term::Signal(signal), _) => Instruction::Real(input(&mut reals, signal)),
            (Term::Unary(op, a), _) => Instruction::Unary(op, term(a)),
            (Term::Binary(op, a, b), _) => Instruction::Binary(op, term(a), term(b)),
        },
        Node::Formula(id) => match formulas[id] {
            Formula::Signal(signal) => Instruction::Flag(input(&mut flags, signal)),
            Formula::Compare(op, a, b) => Instruction::Compare(op, term(a), term(b)),
            Formula::Not(a) => Instruction::Not(formula(a)),
            Formula::And(a, b) => Instruction::And(formula(a), formula(b)),
            Formula::Or(a, b) => Instruction::Or(formula(a), formula(b)),
            Formula::Iff(a, b) => Instruction::Iff(formula(a), formula(b)),
            other @ (Formula::Constant(_)
            | Formula::Eventually(..)
            | Formula::Always(..)
            | Formula::Once(..)
            | Formula::Historically(..)
            | Formula::Until(..)
            | Formula::Since(..)) => unreachable!("{other:?} is temporal or was folded, so it is in no atom"),
        },
    });
    let instructions: Vec<Instruction> = instructions.collect();

    let mut agents: Vec<AgentId> = reals.iter().chain(&flags).map(|signal| signal.agent).collect();
    agents.sort_unstable();
    agents.dedup();
    let columns = |signals: &[SignalId]| {
        signals.iter().map(|&id| Column::new(id.agent, spec.signal(id).slot)).collect()
    };
    let (method, reason) = method::choose(spec, &instructions, &reals, &agents);
    let atom = Atom {
        predicate: Predicate::Interpreted(Interpreter::new(instructions.clone())),
        agents: agents.into(),
        reals: columns(&reals),
        flags: columns(&flags),
        method,
    };
    let text = text::atom_text(spec, &instructions, &reals, &flags);
    (atom, AtomNote { instructions, reals, flags, text, reason })
}

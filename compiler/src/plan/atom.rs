//! Turns a formula without temporal operators into a predicate's instructions, or an edge of one.
//!
//! Inputs are numbered as they are met, so atoms of the same shape get the same instructions.

use std::collections::HashMap;

use skewmon_runtime::predicate::number::small_power;
use skewmon_runtime::predicate::{Instruction, InstructionId, Interpreter, Predicate};
use skewmon_runtime::{AgentId, Atom, Column, Part, Regrouped};

use super::facts::Formulas;
use super::order::operands_first;
use super::planned::AtomNote;
use super::regroup::Regrouping;
use super::{method, text};
use crate::dag::{Binary, Formula, FormulaId, Term, TermId};
use crate::spec::{Input, SignalId, Spec};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Formula(FormulaId),
    Term(TermId),
}

pub(super) fn build(spec: &Spec, formulas: &Formulas, root: FormulaId) -> (Atom, AtomNote) {
    let (edge, root) =
        if let Formula::Edge(edge, state) = formulas[root] { (Some(edge), state) } else { (None, root) };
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

    let (mut reals, mut flags): (Vec<Input>, Vec<SignalId>) = Default::default();
    let instructions = order.iter().map(|&node| match node {
        Node::Term(id) => match (spec.dag[id], power(spec.dag[id])) {
            (_, Some((base, count))) => Instruction::Power(term(base), count),
            (Term::Number(bits), _) => Instruction::Number(bits),
            (Term::Param(param), _) => Instruction::Param(param),
            (Term::Signal(signal), _) => Instruction::Real(add(&mut reals, signal.into())),
            (Term::Derived(signal, derivation), _) => {
                Instruction::Real(add(&mut reals, Input { signal, derivation: Some(derivation) }))
            }
            (Term::If(test, a, b), _) => Instruction::If(term(test), term(a), term(b)),
            (Term::Unary(op, a), _) => Instruction::Unary(op, term(a)),
            (Term::Binary(op, a, b), _) => Instruction::Binary(op, term(a), term(b)),
        },
        Node::Formula(id) => match formulas[id] {
            Formula::Signal(signal) => Instruction::Flag(add(&mut flags, signal)),
            Formula::Compare(op, a, b) => Instruction::Compare(op, term(a), term(b)),
            Formula::Not(a) => Instruction::Not(formula(a)),
            Formula::And(a, b) => Instruction::And(formula(a), formula(b)),
            Formula::Or(a, b) => Instruction::Or(formula(a), formula(b)),
            Formula::Iff(a, b) => Instruction::Iff(formula(a), formula(b)),
            other @ (Formula::Constant(_)
            | Formula::Edge(..)
            | Formula::Eventually(..)
            | Formula::Always(..)
            | Formula::Once(..)
            | Formula::Historically(..)
            | Formula::Until(..)
            | Formula::Since(..)) => unreachable!("{other:?} is temporal or was folded, so it is in no atom"),
        },
    });
    let instructions: Vec<Instruction> = instructions.collect();

    let mut agents: Vec<AgentId> =
        reals.iter().map(|input| &input.signal).chain(&flags).map(|signal| signal.agent).collect();
    agents.sort_unstable();
    agents.dedup();
    let column = |input: Input| Column::new(input.signal.agent, spec.slot(input));
    let (method, reason, regrouping) = method::choose(spec, &instructions, &reals, &agents);
    let regrouped = regrouping.map(|Regrouping { code, raises, .. }| {
        let parts = code.reals.into_iter().enumerate().map(|(place, part)| Part {
            reals: part.reals.into_iter().map(column).collect(),
            term: (part.instructions.len() > 1).then(|| Interpreter::new(part.instructions)),
            raises: raises.as_ref().and_then(|raises| raises[place]),
        });
        Regrouped {
            parts: parts.collect(),
            predicate: Predicate::Interpreted(Interpreter::new(code.instructions)),
        }
    });
    let atom = Atom {
        predicate: Predicate::Interpreted(Interpreter::new(instructions.clone())),
        agents: agents.into(),
        reals: reals.iter().copied().map(column).collect(),
        flags: flags.iter().map(|&signal| column(signal.into())).collect(),
        method,
        edge,
        regrouped,
    };
    let text = text::leaf(spec, edge, &instructions, &reals, &flags).0;
    (atom, AtomNote { instructions, reals, flags, text, reason })
}

/// Adds an input, and gives its number.
fn add<T>(inputs: &mut Vec<T>, input: T) -> usize {
    inputs.push(input);
    inputs.len() - 1
}

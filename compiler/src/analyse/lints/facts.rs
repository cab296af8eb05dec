//! What several lints need to know about each formula of an expansion.

use skewmon_runtime::{Derivation, Window};

use crate::analyse::expansion::{Expansion, Provenance, compared};
use crate::dag::{Binary, Formula, FormulaId, Term, Unary};
use crate::diagnostic::{Diagnostic, Span};
use crate::spec::AgentId;

/// The agents that a node reads.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Agents {
    None,
    One(AgentId),
    Several,
}

impl Agents {
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::None, agents) | (agents, Self::None) => agents,
            _ if self == other => self,
            _ => Self::Several,
        }
    }
}

/// A formula on the way down from a property's root, with the outermost call passed so far.
pub type Visit = (FormulaId, Option<Span>);

/// What is known of one formula.
#[derive(Clone, Copy)]
pub struct Fact {
    pub agents: Agents,
    /// How deeply its operators with intervals nest.
    pub timed_depth: usize,
    /// Whether it is a comparison with a side that has been rounded.
    pub is_rounded: bool,
    /// The value that the planner folds it to, as it does the guard in `i != j -> …`.
    pub fixed: Option<bool>,
}

/// The formulas of an expansion, each with its [`Fact`].
pub struct Facts<'a> {
    pub nodes: &'a Expansion,
    facts: Vec<Fact>,
}

impl<'a> Facts<'a> {
    pub fn new(nodes: &'a Expansion) -> Self {
        let (mut agents, mut rounded, mut is_whole): (Vec<Agents>, Vec<bool>, Vec<bool>) = Default::default();
        for node in nodes.terms() {
            let own = node.op.signal().map_or(Agents::None, |signal| Agents::One(signal.agent));
            is_whole.push(match node.op {
                Term::Number(bits) => f64::from_bits(bits).fract() == 0.0,
                Term::Derived(_, Derivation::Value) | Term::Binary(Binary::Test(_), ..) => true,
                Term::Unary(Unary::Floor | Unary::Ceil | Unary::Round, _) => true,
                Term::If(_, a, b)
                | Term::Binary(Binary::Add | Binary::Sub | Binary::Mul | Binary::Min | Binary::Max, a, b) => {
                    is_whole[a.0] && is_whole[b.0]
                }
                _ => false,
            });
            agents.push(node.op.operands().map(|id| agents[id.0]).fold(own, Agents::and));
            rounded.push(match node.op {
                Term::Unary(..) | Term::Binary(..) if is_whole.last() == Some(&true) => false,
                Term::Unary(Unary::Neg | Unary::Abs, a) => rounded[a.0],
                Term::If(_, a, b) | Term::Binary(Binary::Min | Binary::Max | Binary::Rem, a, b) => {
                    rounded[a.0] || rounded[b.0]
                }
                Term::Unary(..) | Term::Binary(..) => true,
                _ => node.origin.provenance == Provenance::Rounded,
            });
        }
        let mut this = Self { nodes, facts: Vec::new() };
        for node in nodes.formulas() {
            let own = match node.op {
                Formula::Signal(signal) => Agents::One(signal.agent),
                other => compared(other).map(|id| agents[id.0]).fold(Agents::None, Agents::and),
            };
            let fixed = this.fixed_value(node.op);
            let operands = || node.op.operands().map(|id| this.of(id));
            let has_interval = node.op.window().is_some_and(|window| window != Window::ALL);
            let timed_depth =
                usize::from(has_interval) + operands().map(|fact| fact.timed_depth).max().unwrap_or(0);
            this.facts.push(Fact {
                agents: if fixed.is_some() {
                    Agents::None
                } else {
                    operands().map(|fact| fact.agents).fold(own, Agents::and)
                },
                timed_depth: if fixed.is_some() { 0 } else { timed_depth },
                is_rounded: compared(node.op).any(|id| rounded[id.0]),
                fixed,
            });
        }
        this
    }

    pub fn of(&self, id: FormulaId) -> Fact {
        self.facts[id.0]
    }

    fn fixed_value(&self, formula: Formula) -> Option<bool> {
        match formula {
            Formula::Constant(value) => Some(value),
            Formula::Compare(op, a, b) => match (self.nodes[a].op, self.nodes[b].op) {
                (Term::Number(a), Term::Number(b)) => Some(op.apply(f64::from_bits(a), f64::from_bits(b))),
                _ => None,
            },
            Formula::Not(a) => self.of(a).fixed.map(|value| !value),
            Formula::And(a, b) | Formula::Or(a, b) => {
                let decisive = Some(matches!(formula, Formula::Or(..)));
                let (a, b) = (self.of(a).fixed, self.of(b).fixed);
                if a == decisive || b == decisive { decisive } else { a.and(b) }
            }
            _ => None,
        }
    }

    /// The outermost call that leads to a formula, or has it as its result.
    pub fn call(&self, (id, call): Visit) -> Option<Span> {
        call.or(self.nodes[id].origin.call)
    }

    /// The operands of a formula that the user wrote and that can vary, last first.
    pub fn operands(&self, visit: Visit) -> Vec<Visit> {
        let counts = |&id: &FormulaId| {
            self.of(id).fixed.is_none() && self.nodes[id].origin.provenance != Provenance::Implicit
        };
        let operands = self.nodes[visit.0].op.operands().filter(counts);
        let mut operands: Vec<Visit> = operands.map(|id| (id, self.call(visit))).collect();
        operands.reverse();
        operands
    }

    /// The comparisons below `root` that can vary, left to right.
    pub fn comparisons(&self, root: FormulaId) -> impl Iterator<Item = Visit> {
        let mut pending = Vec::from_iter(self.of(root).fixed.is_none().then_some((root, None)));
        let visits = std::iter::from_fn(move || {
            let visit = pending.pop()?;
            pending.extend(self.operands(visit));
            Some(visit)
        });
        visits.filter(|&(id, _)| matches!(self.nodes[id].op, Formula::Compare(..)))
    }
}

/// Adds the call through which a property reaches a finding, if there is one.
pub fn through(finding: Diagnostic, call: Option<Span>) -> Diagnostic {
    call.into_iter().fold(finding, |finding, call| finding.label(call, "through this def"))
}

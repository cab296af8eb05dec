//! One property's formulas with their constants folded, and what the planner asks about each.

use std::collections::{HashMap, HashSet};
use std::ops::Index;

use skewmon_runtime::Window;

use super::pending::Readings;
use crate::dag::{Formula, FormulaId, Interner, Term, TermId};
use crate::spec::{AgentId, Spec};

/// A formula, and whether it is asserted or denied.
pub(super) type Literal = (FormulaId, bool);

/// The agents that a formula reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scope {
    Nobody,
    One(AgentId),
    Several,
}

impl Scope {
    pub fn with(self, other: Self) -> Self {
        match (self, other) {
            (Self::Nobody, scope) | (scope, Self::Nobody) => scope,
            _ if self == other => self,
            _ => Self::Several,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Facts {
    pub scope: Scope,
    /// Whether it has a temporal operator, an edge, an event or a tightened comparison. Those are
    /// never gathered into a larger atom.
    pub is_temporal: bool,
    /// How deeply its operators with bounds nest.
    pub timed_depth: usize,
    /// Whether one of those reads no agent, and so is on no agent's clock.
    pub has_free_bound: bool,
    /// Whether it is an `always` or `eventually`, or a Boolean combination with one.
    pub has_goal: bool,
}

impl Facts {
    /// The agent on whose own clock the formula can be evaluated exactly.
    pub fn clock(self) -> Option<AgentId> {
        match self.scope {
            Scope::One(agent) if self.timed_depth == 0 => Some(agent),
            _ => None,
        }
    }
}

/// The formulas are numbered anew. Their terms stay in the spec's DAG.
pub(super) struct Formulas {
    formulas: Interner<Formula>,
    facts: Vec<Facts>,
    term_scopes: HashMap<TermId, Scope>,
    /// The param that tightened comparisons have on their right.
    least: Option<TermId>,
}

impl Formulas {
    /// The formulas below `root`, and its new id. With `favour`, pending operators are read for it or against it.
    pub fn new(spec: &Spec, root: FormulaId, favour: Option<bool>) -> (Self, FormulaId) {
        let (dag, (formulas, terms)) = (&spec.dag, spec.dag.below(root));
        let least = terms.iter().copied().find(|&id| dag[id] == Term::Param(spec.params.len()));
        let mut this =
            Self { formulas: Interner::default(), facts: Vec::new(), term_scopes: HashMap::new(), least };
        for id in terms {
            let own = dag[id].signal().map_or(Scope::Nobody, |signal| Scope::One(signal.agent));
            let scope = dag[id].operands().fold(own, |scope, operand| scope.with(this.term_scopes[&operand]));
            this.term_scopes.insert(id, scope);
        }
        let mut renamed: HashMap<FormulaId, Readings> = HashMap::new();
        for id in formulas {
            use Formula::*;
            let formula = match dag[id] {
                Compare(op, a, b) => match (dag[a], dag[b]) {
                    (Term::Number(a), Term::Number(b)) => {
                        Constant(op.apply(f64::from_bits(a), f64::from_bits(b)))
                    }
                    _ => dag[id],
                },
                other => other,
            };
            let folded = match favour {
                Some(_) => this.readings(formula, |operand| renamed[&operand]),
                None => [this.add(formula.map_operands(|operand| renamed[&operand][0])); 2],
            };
            renamed.insert(id, folded);
        }
        (this, renamed[&root][usize::from(favour == Some(true))])
    }

    /// The id of `formula`, or of a simpler formula that says the same.
    pub fn add(&mut self, formula: Formula) -> FormulaId {
        use Formula::*;
        let opposite = |a: FormulaId, b: FormulaId| self[a] == Not(b) || self[b] == Not(a);
        let formula = match formula {
            Not(a) => match self[a] {
                Constant(value) => Constant(!value),
                Not(inner) => return inner,
                _ => formula,
            },
            And(a, b) | Or(a, b) => {
                let neutral = matches!(formula, And(..));
                match (self[a], self[b]) {
                    (Constant(value), _) => return if value == neutral { b } else { a },
                    (_, Constant(value)) => return if value == neutral { a } else { b },
                    _ if a == b => return a,
                    _ if opposite(a, b) => Constant(!neutral),
                    _ => formula,
                }
            }
            // An edge holds at single instants, so it fills no window but an empty one.
            Always(window, a) if matches!(self[a], Edge(..)) && window.high != Some(window.low) => {
                Always(window, self.add(Constant(false)))
            }
            Edge(_, a) if self.facts(a).scope == Scope::Nobody => Constant(false),
            Iff(a, b) => match (self[a], self[b]) {
                (Constant(value), _) => return if value { b } else { self.add(Not(b)) },
                (_, Constant(value)) => return if value { a } else { self.add(Not(a)) },
                _ if a == b || opposite(a, b) => Constant(a == b),
                _ => formula,
            },
            _ => formula,
        };
        let id = FormulaId(self.formulas.intern(formula));
        if id.0 == self.facts.len() {
            self.facts.push(self.find_facts(formula));
        }
        id
    }

    fn find_facts(&self, formula: Formula) -> Facts {
        use Formula::*;
        let any = |has: fn(Facts) -> bool| formula.operands().any(|operand| has(self.facts(operand)));
        let window = formula.window();
        let scope = match formula {
            Signal(signal) => Scope::One(signal.agent),
            Compare(_, a, b) => self.term_scopes[&a].with(self.term_scopes[&b]),
            _ => {
                formula.operands().fold(Scope::Nobody, |scope, operand| scope.with(self.facts(operand).scope))
            }
        };
        let is_timed = window.is_some_and(|window| window != Window::ALL);
        let below = formula.operands().map(|operand| self.facts(operand).timed_depth).max();
        Facts {
            scope,
            is_temporal: window.is_some() || self.is_whole_atom(formula) || any(|facts| facts.is_temporal),
            timed_depth: below.unwrap_or(0) + usize::from(is_timed),
            has_free_bound: is_timed && scope == Scope::Nobody || any(|facts| facts.has_free_bound),
            has_goal: matches!(formula, Always(..) | Eventually(..))
                || window.is_none() && any(|facts| facts.has_goal),
        }
    }

    /// Whether a formula of one agent is an atom just as it is: an edge, an event or a tightened comparison.
    pub fn is_whole_atom(&self, formula: Formula) -> bool {
        matches!(formula, Formula::Edge(..))
            || matches!(formula, Formula::Compare(_, _, right) if Some(right) == self.least)
    }

    pub fn facts(&self, id: FormulaId) -> Facts {
        self.facts[id.0]
    }

    /// The same literal without a `not` at its top.
    pub fn unnegated(&self, (id, value): Literal) -> Literal {
        match self[id] {
            Formula::Not(inner) => (inner, !value),
            _ => (id, value),
        }
    }

    /// The distinct parts of a chain of `and`s (with `all`) or of `or`s, left to right.
    pub fn parts(&self, all: bool, literals: &[Literal]) -> Vec<Literal> {
        let (mut parts, mut seen) = (Vec::new(), HashSet::new());
        let mut pending: Vec<Literal> = literals.iter().rev().copied().collect();
        while let Some(literal) = pending.pop() {
            let (id, value) = self.unnegated(literal);
            match self[id] {
                _ if !seen.insert((id, value)) => {}
                Formula::And(a, b) if value == all => pending.extend([(b, value), (a, value)]),
                Formula::Or(a, b) if value != all => pending.extend([(b, value), (a, value)]),
                _ => parts.push((id, value)),
            }
        }
        parts
    }

    /// The conjunction (with `all`) or the disjunction of some literals.
    pub fn chain(&mut self, all: bool, literals: &[Literal]) -> FormulaId {
        let neutral = self.add(Formula::Constant(all));
        literals.iter().fold(neutral, |so_far, &(id, value)| {
            let next = if value { id } else { self.add(Formula::Not(id)) };
            self.add(if all { Formula::And(so_far, next) } else { Formula::Or(so_far, next) })
        })
    }
}

impl Index<FormulaId> for Formulas {
    type Output = Formula;

    fn index(&self, id: FormulaId) -> &Formula {
        &self.formulas.values()[id.0]
    }
}

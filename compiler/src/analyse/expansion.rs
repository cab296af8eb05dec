//! Formulas with their defs and quantifiers written out, but still with their places in the text.
//!
//! The nodes are those of the DAG, except that equal ones written in different places stay apart,
//! so that lints can point at each. Operands come before the nodes that use them.

use std::collections::HashMap;
use std::ops::Index;

use skewmon_runtime::Derivation;

use crate::dag::{Binary, Comparison, Dag, Formula, FormulaId, Term, TermId, reachable};
use crate::diagnostic::Span;

/// Where a node came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    /// The expression.
    pub span: Span,
    /// The outermost call of a def that has this node as its whole result.
    pub call: Option<Span>,
    pub provenance: Provenance,
}

/// What lints must know of a node, and cannot tell from its operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provenance {
    Plain,
    /// It repeats an operand that the user wrote once, as `unless` does.
    Implicit,
    /// It is constant on purpose: `true`, `false`, or a test of indices such as `i != j`.
    Deliberate,
    /// It compares codes, as of an enum, and so holds or fails by no amount.
    Discrete,
    /// It is a number that came from arithmetic which may have rounded it.
    Rounded,
}

impl Provenance {
    /// The origin of a node with this provenance at `span`.
    pub fn at(self, span: Span) -> Origin {
        Origin { span, call: None, provenance: self }
    }
}

impl From<Span> for Origin {
    fn from(span: Span) -> Self {
        Provenance::Plain.at(span)
    }
}

/// A formula or term, with its origin.
#[derive(Clone, Copy, Debug)]
pub struct Node<Op> {
    pub op: Op,
    pub origin: Origin,
    /// Its count of nodes, were nothing shared.
    pub size: usize,
}

/// Every node that expansion has made, whether or not a property came to use it.
#[derive(Default)]
pub struct Expansion {
    formulas: Vec<Node<Formula>>,
    terms: Vec<Node<Term>>,
    /// The places of intervals, by the place of their operator's expression.
    pub intervals: HashMap<Span, Span>,
    /// The places of the left sides of implications, by the place of the whole.
    pub left_sides: HashMap<Span, Span>,
    /// For each formula, its first part that is a temporal operator, an edge or an event.
    over_time: Vec<Option<FormulaId>>,
    indicators: HashMap<FormulaId, TermId>,
}

impl Expansion {
    /// Adds a formula.
    pub fn formula(&mut self, op: Formula, origin: impl Into<Origin>) -> FormulaId {
        let sizes = op.operands().map(|id| self[id].size).chain(compared(op).map(|id| self[id].size));
        let size = sizes.fold(1, usize::saturating_add);
        let id = FormulaId(self.formulas.len());
        let own = (op.window().is_some() || matches!(op, Formula::Edge(..))).then_some(id);
        self.over_time.push(own.or_else(|| op.operands().find_map(|operand| self.first_over_time(operand))));
        self.formulas.push(Node { op, origin: origin.into(), size });
        id
    }

    /// What keeps a formula from being a state formula, if anything does.
    pub fn first_over_time(&self, id: FormulaId) -> Option<FormulaId> {
        self.over_time[id.0]
    }

    /// Adds the formula that a column of ones and zeros is 1.
    pub fn is_set(&mut self, column: Term, span: Span) -> FormulaId {
        let [column, one] = [column, Term::Number(1_f64.to_bits())].map(|term| self.term(term, span));
        self.formula(Formula::Compare(Comparison::Eq, column, one), Provenance::Discrete.at(span))
    }

    /// Adds the term that is 1 where a state formula holds, and 0 where it fails.
    pub fn indicator(&mut self, root: FormulaId) -> TermId {
        let is_new = |id: &FormulaId| !self.indicators.contains_key(id);
        for id in reachable([root].into_iter().filter(is_new), |id| self[id].op.operands().filter(is_new)) {
            let Node { op, origin, .. } = self[id];
            let zero = self.term(Term::Number(0), origin);
            let (of, equal) = (|operand| self.indicators[&operand], Binary::Test(Comparison::Eq));
            let term = match op {
                Formula::Constant(value) => Term::Number(f64::from(value).to_bits()),
                Formula::Signal(signal) => Term::Derived(signal, Derivation::Value),
                Formula::Compare(op, a, b) => Term::Binary(Binary::Test(op), a, b),
                Formula::Not(a) => Term::Binary(equal, of(a), zero),
                Formula::And(a, b) => Term::Binary(Binary::Min, of(a), of(b)),
                Formula::Or(a, b) => Term::Binary(Binary::Max, of(a), of(b)),
                Formula::Iff(a, b) => Term::Binary(equal, of(a), of(b)),
                _ => unreachable!("{op:?} is in no state formula"),
            };
            let term = self.term(term, origin);
            self.indicators.insert(id, term);
        }
        self.indicators[&root]
    }

    /// Adds a term.
    pub fn term(&mut self, op: Term, origin: impl Into<Origin>) -> TermId {
        let size = op.operands().map(|id| self[id].size).fold(1, usize::saturating_add);
        self.terms.push(Node { op, origin: origin.into(), size });
        TermId(self.terms.len() - 1)
    }

    /// The place of a temporal operator's interval, if it has one.
    pub fn interval(&self, id: FormulaId) -> Option<Span> {
        self.intervals.get(&self[id].origin.span).copied()
    }

    /// Every formula, by id.
    pub fn formulas(&self) -> &[Node<Formula>] {
        &self.formulas
    }

    /// Every term, by id.
    pub fn terms(&self) -> &[Node<Term>] {
        &self.terms
    }

    /// Adds `root` and its parts to `dag`, where equal nodes are one. Gives each formula's id there.
    pub fn lower(&self, root: FormulaId, dag: &mut Dag) -> HashMap<FormulaId, FormulaId> {
        let used = reachable([root], |id| self[id].op.operands());
        let mut terms = HashMap::new();
        for id in reachable(used.iter().flat_map(|&id| compared(self[id].op)), |id| self[id].op.operands()) {
            let term = self[id].op.map_operands(|operand| terms[&operand]);
            terms.insert(id, dag.term(term));
        }
        let mut formulas = HashMap::new();
        for id in used {
            let formula = match self[id].op {
                Formula::Compare(op, a, b) => Formula::Compare(op, terms[&a], terms[&b]),
                other => other.map_operands(|operand| formulas[&operand]),
            };
            formulas.insert(id, dag.formula(formula));
        }
        formulas
    }
}

/// The two sides of a comparison; nothing for another formula.
pub fn compared(formula: Formula) -> impl Iterator<Item = TermId> {
    let sides = match formula {
        Formula::Compare(_, left, right) => Some([left, right]),
        _ => None,
    };
    sides.into_iter().flatten()
}

impl Index<FormulaId> for Expansion {
    type Output = Node<Formula>;

    fn index(&self, id: FormulaId) -> &Node<Formula> {
        &self.formulas[id.0]
    }
}

impl Index<TermId> for Expansion {
    type Output = Node<Term>;

    fn index(&self, id: TermId) -> &Node<Term> {
        &self.terms[id.0]
    }
}

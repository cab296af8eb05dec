//! The hash-consed operator DAG: a repeated subformula or term is one node.
//!
//! Operands always have smaller ids than the nodes that use them, so a pass in id order needs no
//! recursion however deep the formula is.

use std::collections::{BTreeSet, HashMap};
use std::hash::Hash;
use std::ops::Index;

pub use skewmon_runtime::predicate::number::{Binary, Comparison, Unary};
use skewmon_runtime::{AgentId, Derivation, Edge, Window};

/// One signal of one agent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SignalId {
    /// The agent.
    pub agent: AgentId,
    /// Its place among that agent's signals, as declared.
    pub signal: usize,
}

/// A column that a predicate reads: a signal, or what is derived from one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Input {
    /// The signal.
    pub signal: SignalId,
    /// What is read of it, unless that is its own column.
    pub derivation: Option<Derivation>,
}

impl From<SignalId> for Input {
    fn from(signal: SignalId) -> Self {
        Self { signal, derivation: None }
    }
}

/// A Boolean node of a [`Dag`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FormulaId(pub usize);

/// A real-valued node of a [`Dag`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(pub usize);

/// A Boolean operator. `->`, `unless` and `release` are written with these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    /// `true` or `false`.
    Constant(bool),
    /// A Boolean signal.
    Signal(SignalId),
    /// A comparison of two terms.
    Compare(Comparison, TermId, TermId),
    /// `not φ`
    Not(FormulaId),
    /// `φ and ψ`
    And(FormulaId, FormulaId),
    /// `φ or ψ`
    Or(FormulaId, FormulaId),
    /// `φ <-> ψ`
    Iff(FormulaId, FormulaId),
    /// A state formula at single instants. Only a `rise` may be of several agents.
    Edge(Edge, FormulaId),
    /// `eventually[I] φ`
    Eventually(Window, FormulaId),
    /// `always[I] φ`
    Always(Window, FormulaId),
    /// `once[I] φ`
    Once(Window, FormulaId),
    /// `historically[I] φ`
    Historically(Window, FormulaId),
    /// `φ until[I] ψ`
    Until(Window, FormulaId, FormulaId),
    /// `φ since[I] ψ`
    Since(Window, FormulaId, FormulaId),
}

impl Formula {
    /// The Boolean operands, left to right.
    pub fn operands(self) -> impl Iterator<Item = FormulaId> {
        use Formula::*;
        let (left, right) = match self {
            Constant(_) | Signal(_) | Compare(..) => (None, None),
            Not(a) | Edge(_, a) => (Some(a), None),
            Eventually(_, a) | Always(_, a) | Once(_, a) | Historically(_, a) => (Some(a), None),
            And(a, b) | Or(a, b) | Iff(a, b) | Until(_, a, b) | Since(_, a, b) => (Some(a), Some(b)),
        };
        left.into_iter().chain(right)
    }

    /// The signal that the node itself reads.
    pub fn signal(self) -> Option<SignalId> {
        use Formula::*;
        match self {
            Signal(signal) => Some(signal),
            Constant(_) | Compare(..) | Not(_) | And(..) | Or(..) | Iff(..) | Edge(..) => None,
            Eventually(..) | Always(..) | Once(..) | Historically(..) | Until(..) | Since(..) => None,
        }
    }

    /// The real operands, left to right.
    pub fn terms(self) -> impl Iterator<Item = TermId> {
        use Formula::*;
        let terms = match self {
            Compare(_, left, right) => Some([left, right]),
            Constant(_) | Signal(_) | Not(_) | And(..) | Or(..) | Iff(..) | Edge(..) => None,
            Eventually(..) | Always(..) | Once(..) | Historically(..) | Until(..) | Since(..) => None,
        };
        terms.into_iter().flatten()
    }

    /// The same operator on other Boolean operands.
    pub fn map_operands(self, mut new: impl FnMut(FormulaId) -> FormulaId) -> Self {
        use Formula::*;
        match self {
            Constant(_) | Signal(_) | Compare(..) => self,
            Not(a) => Not(new(a)),
            Edge(edge, a) => Edge(edge, new(a)),
            And(a, b) => And(new(a), new(b)),
            Or(a, b) => Or(new(a), new(b)),
            Iff(a, b) => Iff(new(a), new(b)),
            Eventually(window, a) => Eventually(window, new(a)),
            Always(window, a) => Always(window, new(a)),
            Once(window, a) => Once(window, new(a)),
            Historically(window, a) => Historically(window, new(a)),
            Until(window, a, b) => Until(window, new(a), new(b)),
            Since(window, a, b) => Since(window, new(a), new(b)),
        }
    }

    /// The interval of a temporal operator.
    pub fn window(self) -> Option<Window> {
        use Formula::*;
        match self {
            Eventually(window, _) | Always(window, _) | Once(window, _) | Historically(window, _) => {
                Some(window)
            }
            Until(window, ..) | Since(window, ..) => Some(window),
            Constant(_) | Signal(_) | Compare(..) | Not(_) | And(..) | Or(..) | Iff(..) | Edge(..) => None,
        }
    }
}

/// An arithmetic operator, evaluated in `f64` exactly as written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// A number, as its bits.
    Number(u64),
    /// A place among the params, as declared.
    Param(usize),
    /// A real signal.
    Signal(SignalId),
    /// A column that is derived from a signal.
    Derived(SignalId, Derivation),
    /// A function of one term.
    Unary(Unary, TermId),
    /// A function of two terms.
    Binary(Binary, TermId, TermId),
    /// `if(φ, a, b)`, with `φ` as a term that is 1 or 0.
    If(TermId, TermId, TermId),
}

impl Term {
    /// The column that the node itself reads.
    pub fn input(self) -> Option<Input> {
        match self {
            Self::Signal(signal) => Some(signal.into()),
            Self::Derived(signal, derivation) => Some(Input { signal, derivation: Some(derivation) }),
            Self::Number(_) | Self::Param(_) | Self::Unary(..) | Self::Binary(..) | Self::If(..) => None,
        }
    }

    /// The signal of that column.
    pub fn signal(self) -> Option<SignalId> {
        self.input().map(|input| input.signal)
    }

    /// The operands, left to right.
    pub fn operands(mut self) -> impl DoubleEndedIterator<Item = TermId> {
        self.operands_mut().map(|operand| operand.copied()).into_iter().flatten()
    }

    /// The same operator on other operands.
    pub fn map_operands(mut self, new: impl Fn(TermId) -> TermId) -> Self {
        self.operands_mut().into_iter().flatten().for_each(|operand| *operand = new(*operand));
        self
    }

    fn operands_mut(&mut self) -> [Option<&mut TermId>; 3] {
        match self {
            Self::Number(_) | Self::Param(_) | Self::Signal(_) | Self::Derived(..) => [None, None, None],
            Self::Unary(_, a) => [Some(a), None, None],
            Self::Binary(_, a, b) => [Some(a), Some(b), None],
            Self::If(a, b, c) => [Some(a), Some(b), Some(c)],
        }
    }
}

/// A list in which each value stands once.
#[derive(Clone, Debug)]
pub struct Interner<T> {
    values: Vec<T>,
    places: HashMap<T, usize>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { values: Vec::new(), places: HashMap::new() }
    }
}

impl<T: Clone + Eq + Hash> Interner<T> {
    /// The place of `value`, which is added if it is new.
    pub fn intern(&mut self, value: T) -> usize {
        *self.places.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() - 1
        })
    }

    /// The values, in the order they were first seen.
    pub fn values(&self) -> &[T] {
        &self.values
    }
}

/// The formulas and terms of a spec.
#[derive(Clone, Debug, Default)]
pub struct Dag {
    formulas: Interner<Formula>,
    terms: Interner<Term>,
}

impl Dag {
    /// The node for `formula`.
    pub fn formula(&mut self, formula: Formula) -> FormulaId {
        FormulaId(self.formulas.intern(formula))
    }

    /// The node for `term`. Arithmetic on numbers alone is done here, as the runtime would do it.
    pub fn term(&mut self, term: Term) -> TermId {
        let number = |id: TermId| match self[id] {
            Term::Number(bits) => Some(f64::from_bits(bits)),
            _ => None,
        };
        let folded = match term {
            Term::Unary(op, a) => number(a).map(|a| op.apply(a)),
            Term::Binary(op, a, b) => number(a).zip(number(b)).map(|(a, b)| op.apply(a, b)),
            Term::If(test, a, b) if let Some(test) = number(test) => return if test == 0.0 { b } else { a },
            Term::Number(_) | Term::Param(_) | Term::Signal(_) | Term::Derived(..) | Term::If(..) => None,
        };
        TermId(self.terms.intern(folded.map_or(term, |value| Term::Number(value.to_bits()))))
    }

    /// Every formula, by id.
    pub fn formulas(&self) -> &[Formula] {
        self.formulas.values()
    }

    /// Every term, by id.
    pub fn terms(&self) -> &[Term] {
        self.terms.values()
    }

    /// The formulas and terms that `root` is made of, itself included, operands first.
    pub fn below(&self, root: FormulaId) -> (BTreeSet<FormulaId>, BTreeSet<TermId>) {
        let formulas = reachable([root], |id| self[id].operands());
        let terms = reachable(formulas.iter().flat_map(|&id| self[id].terms()), |id| self[id].operands());
        (formulas, terms)
    }

    /// The signals that `root` tests for equality or for a change, by themselves or within terms.
    pub fn equated(&self, root: FormulaId) -> BTreeSet<SignalId> {
        let (formulas, terms) = self.below(root);
        let is_equality = |op| matches!(op, Comparison::Eq | Comparison::Ne);
        let compared = formulas
            .into_iter()
            .filter(|&id| matches!(self[id], Formula::Compare(op, ..) if is_equality(op)));
        let tested = terms
            .into_iter()
            .filter(|&id| matches!(self[id], Term::Binary(Binary::Test(op), ..) if is_equality(op)));
        let sides =
            reachable(compared.flat_map(|id| self[id].terms()).chain(tested), |id| self[id].operands());
        sides.into_iter().filter_map(|id| self[id].signal()).collect()
    }

    /// The signals that `root` reads.
    pub fn signals(&self, root: FormulaId) -> BTreeSet<SignalId> {
        let (formulas, terms) = self.below(root);
        let flags = formulas.into_iter().filter_map(|id| self[id].signal());
        flags.chain(terms.into_iter().filter_map(|id| self[id].signal())).collect()
    }
}

/// The nodes that can be reached from `roots`, themselves included.
pub fn reachable<Id: Copy + Ord, Operands: IntoIterator<Item = Id>>(
    roots: impl IntoIterator<Item = Id>,
    operands: impl Fn(Id) -> Operands,
) -> BTreeSet<Id> {
    let mut seen = BTreeSet::new();
    let mut pending: Vec<Id> = roots.into_iter().collect();
    while let Some(id) = pending.pop() {
        if seen.insert(id) {
            pending.extend(operands(id));
        }
    }
    seen
}

impl Index<FormulaId> for Dag {
    type Output = Formula;

    fn index(&self, id: FormulaId) -> &Formula {
        &self.formulas()[id.0]
    }
}

impl Index<TermId> for Dag {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.terms()[id.0]
    }
}

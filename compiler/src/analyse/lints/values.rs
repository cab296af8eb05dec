//! Finds the formulas that have one value on every log without NaN. It is for warnings only.

use std::f64::consts::PI;

use skewmon_runtime::{Derivation, Edge};

use crate::dag::{Binary, Comparison, Dag, Formula, FormulaId, Term, TermId, Unary};

/// The least and the greatest value of a term.
type Range = (f64, f64);

const ANY: Range = (f64::NEG_INFINITY, f64::INFINITY);

/// What is known of the values of a DAG's formulas.
pub struct Values<'a> {
    dag: &'a Dag,
    only: Vec<Option<bool>>,
}

impl<'a> Values<'a> {
    pub fn new(dag: &'a Dag) -> Self {
        let mut ranges: Vec<Range> = Vec::new();
        for &term in dag.terms() {
            let (low, high) = range(term, &ranges);
            ranges.push(if low <= high { (low, high) } else { ANY });
        }
        let mut this = Self { dag, only: Vec::new() };
        for &formula in dag.formulas() {
            this.only.push(this.value(formula, &ranges));
        }
        this
    }

    /// The only value of a formula, if it is seen to have one.
    pub fn of(&self, id: FormulaId) -> Option<bool> {
        self.only[id.0]
    }

    /// The only value of `other` at the instants at which `known` has `value`.
    pub fn given(&self, known: FormulaId, value: bool, other: FormulaId) -> Option<bool> {
        only(self.pairs(known, other).into_iter().filter(|&(x, _)| x == value).map(|(_, y)| y))
    }

    fn value(&self, formula: Formula, ranges: &[Range]) -> Option<bool> {
        use Formula::*;
        let connect =
            |a, b, op: fn(bool, bool) -> bool| only(self.pairs(a, b).into_iter().map(|(x, y)| op(x, y)));
        match formula {
            Constant(value) => Some(value),
            Signal(_) => None,
            Compare(op, a, b) => match (self.dag[a], self.dag[b]) {
                (Term::Number(a), Term::Number(b)) => Some(op.apply(f64::from_bits(a), f64::from_bits(b))),
                // `x == x` and `x != x` are how to ask for NaN.
                _ if a == b => (!matches!(op, Comparison::Eq | Comparison::Ne)).then(|| op.apply(0.0, 0.0)),
                _ => compare(op, ranges[a.0], ranges[b.0]),
            },
            Edge(_, a) => self.of(a).map(|_| false),
            Not(a) => self.of(a).map(|value| !value),
            And(a, b) => connect(a, b, |a, b| a && b),
            Or(a, b) => connect(a, b, |a, b| a || b),
            Iff(a, b) => connect(a, b, |a, b| a == b),
            // A window that leaves out the present is empty near an end of the trace.
            Always(window, a) | Historically(window, a) => {
                self.of(a).filter(|&value| value || window.includes_now())
            }
            Eventually(window, a) | Once(window, a) | Until(window, _, a) | Since(window, _, a) => {
                self.of(a).filter(|&value| !value || window.includes_now())
            }
        }
    }

    /// The values that `a` and `b` can have together.
    fn pairs(&self, a: FormulaId, b: FormulaId) -> Vec<(bool, bool)> {
        let dag = self.dag;
        let unnegated =
            |id: FormulaId| if let Formula::Not(inner) = dag[id] { (inner, true) } else { (id, false) };
        let ((a, a_negated), (b, b_negated)) = (unnegated(a), unnegated(b));
        let mut pairs = match (threshold(dag, a), threshold(dag, b)) {
            _ if a == b => vec![(false, false), (true, true)],
            (Some(a), Some(b)) if a.term == b.term => {
                let samples = [ANY.0, a.number, a.number.midpoint(b.number), b.number, ANY.1];
                samples.map(|sample| (a.holds(sample), b.holds(sample))).to_vec()
            }
            _ => vec![(false, false), (false, true), (true, false), (true, true)],
        };
        // A state holds where it rises.
        if let Formula::Edge(Edge::Rise, state) = dag[a]
            && let Some(forced) = self.given(state, true, b)
        {
            pairs.retain(|&(x, y)| !x || y == forced);
        }
        if let Formula::Edge(Edge::Rise, state) = dag[b]
            && let Some(forced) = self.given(state, true, a)
        {
            pairs.retain(|&(x, y)| !y || x == forced);
        }
        pairs.retain(|&(x, y)| self.of(a) != Some(!x) && self.of(b) != Some(!y));
        pairs.into_iter().map(|(x, y)| (x != a_negated, y != b_negated)).collect()
    }
}

fn range(term: Term, ranges: &[Range]) -> Range {
    let point = |value| (value, value);
    let size = |(low, high): Range| (low.max(-high).max(0.0), high.max(-low));
    match term {
        Term::Number(bits) => point(f64::from_bits(bits)),
        Term::Derived(_, Derivation::Value) => (0.0, 1.0),
        Term::Param(_) | Term::Signal(_) | Term::Derived(..) => ANY,
        Term::If(_, a, b) => (ranges[a.0].0.min(ranges[b.0].0), ranges[a.0].1.max(ranges[b.0].1)),
        Term::Unary(op, a) => match (op, ranges[a.0]) {
            (_, (low, high)) if low == high => point(op.apply(low)),
            (Unary::Neg, (low, high)) => (-high, -low),
            (Unary::Abs, range) => size(range),
            (Unary::Sin | Unary::Cos, _) => (-1.0, 1.0),
            (Unary::Tan, _) => ANY,
            (Unary::Exp | Unary::Floor | Unary::Ceil | Unary::Round, (low, high)) => {
                (op.apply(low), op.apply(high))
            }
            (Unary::Sqrt | Unary::Ln, (low, high)) => (op.apply(low.max(0.0)), op.apply(high)),
        },
        Term::Binary(op, left, right) => {
            let (a, b) = (ranges[left.0], ranges[right.0]);
            match op {
                _ if a.0 == a.1 && b.0 == b.1 => point(op.apply(a.0, b.0)),
                Binary::Sub if left == right => point(0.0),
                Binary::Sub => (a.0 - b.1, a.1 - b.0),
                Binary::Add | Binary::Min | Binary::Max => (op.apply(a.0, b.0), op.apply(a.1, b.1)),
                Binary::Mul if a == point(0.0) || b == point(0.0) => point(0.0),
                Binary::Mul if left == right || a.0 >= 0.0 && b.0 >= 0.0 => (0.0, f64::INFINITY),
                Binary::Pow if b.0 == b.1 && b.0 % 2.0 == 0.0 => (0.0, f64::INFINITY),
                Binary::Test(op) => compare(op, a, b).map_or((0.0, 1.0), |holds| point(holds.into())),
                Binary::Rem => (0.0, size(b).1),
                Binary::Hypot => (0.0, f64::INFINITY),
                Binary::Atan2 => (-PI, PI),
                Binary::Mul | Binary::Div | Binary::Pow | Binary::Margin(_) => ANY,
            }
        }
    }
}

fn compare(op: Comparison, a: Range, b: Range) -> Option<bool> {
    let (less, equal, greater) = (a.0 < b.1, a.0 <= b.1 && b.0 <= a.1, a.1 > b.0);
    let signs = [(less, -1.0), (equal, 0.0), (greater, 1.0)];
    only(signs.into_iter().filter(|&(possible, _)| possible).map(|(_, sign)| op.apply(sign, 0.0)))
}

/// A comparison of a term with a number.
#[derive(Clone, Copy)]
struct Threshold {
    term: TermId,
    op: Comparison,
    number: f64,
    number_first: bool,
}

impl Threshold {
    fn holds(self, sample: f64) -> bool {
        if self.number_first {
            self.op.apply(self.number, sample)
        } else {
            self.op.apply(sample, self.number)
        }
    }
}

fn threshold(dag: &Dag, id: FormulaId) -> Option<Threshold> {
    let Formula::Compare(op, a, b) = dag[id] else { return None };
    let (term, bits, number_first) = match (dag[a], dag[b]) {
        (_, Term::Number(bits)) => (a, bits, false),
        (Term::Number(bits), _) => (b, bits, true),
        _ => return None,
    };
    Some(Threshold { term, op, number: f64::from_bits(bits), number_first })
}

/// The value that all of `outcomes` have.
fn only(mut outcomes: impl Iterator<Item = bool>) -> Option<bool> {
    let first = outcomes.next()?;
    outcomes.all(|outcome| outcome == first).then_some(first)
}

//! The `non_copyless` lint: a signal that the approximation would retime twice, independently.
//!
//! A property falls into *parts* that are judged separately, and a part into *units* that are
//! evaluated on whole rows: a comparison, or an untimed formula of one agent. Only a signal in two
//! units of one part costs precision.

use std::collections::HashMap;

use skewmon_runtime::Window;

use super::expansion::{Expansion, Origin, compared};
use crate::dag::{Formula, FormulaId, Term, TermId};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::spec::{AgentId, SignalId, Spec};

/// The clocks on which a node depends.
#[derive(Clone, Copy, PartialEq)]
enum Clocks {
    None,
    One(AgentId),
    /// Those of several agents, or true time through a bounded operator.
    Many,
}

impl Clocks {
    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::None, clocks) | (clocks, Self::None) => clocks,
            _ if self == other => self,
            _ => Self::Many,
        }
    }
}

/// A formula on the way down from a property's root, with the outermost call passed so far.
type Visit = (FormulaId, Option<Span>);

/// A use of a signal, with the call in the property that led to it.
#[derive(Clone, Copy, PartialEq)]
struct Occurrence {
    span: Span,
    call: Option<Span>,
}

/// What the lint knows of each formula of an expansion.
pub struct Copies<'a> {
    nodes: &'a Expansion,
    clocks: Vec<Clocks>,
    /// The values that are fixed, such as that of the guard in `i != j -> …`.
    fixed: Vec<Option<bool>>,
}

impl<'a> Copies<'a> {
    /// Prepares to check the formulas of `nodes`.
    pub fn new(nodes: &'a Expansion) -> Self {
        let mut terms: Vec<Clocks> = Vec::new();
        for node in nodes.terms() {
            let own =
                if let Term::Signal(signal) = node.op { Clocks::One(signal.agent) } else { Clocks::None };
            terms.push(node.op.operands().map(|id| terms[id.0]).fold(own, Clocks::and));
        }
        let mut copies = Self { nodes, clocks: Vec::new(), fixed: Vec::new() };
        for node in nodes.formulas() {
            use Formula::*;
            let own = match node.op {
                Signal(signal) => Clocks::One(signal.agent),
                Eventually(window, _)
                | Always(window, _)
                | Once(window, _)
                | Historically(window, _)
                | Until(window, ..)
                | Since(window, ..)
                    if window != Window::ALL =>
                {
                    Clocks::Many
                }
                other => compared(other).map(|id| terms[id.0]).fold(Clocks::None, Clocks::and),
            };
            let fixed = copies.fixed_value(node.op);
            let clocks = node.op.operands().map(|id| copies.clocks[id.0]).fold(own, Clocks::and);
            copies.clocks.push(if fixed.is_some() { Clocks::None } else { clocks });
            copies.fixed.push(fixed);
        }
        copies
    }

    fn fixed_value(&self, formula: Formula) -> Option<bool> {
        match formula {
            Formula::Constant(value) => Some(value),
            Formula::Compare(op, a, b) => match (self.nodes[a].op, self.nodes[b].op) {
                (Term::Number(a), Term::Number(b)) => Some(op.apply(f64::from_bits(a), f64::from_bits(b))),
                _ => None,
            },
            Formula::Not(a) => self.fixed[a.0].map(|value| !value),
            Formula::And(a, b) | Formula::Or(a, b) => {
                let decisive = Some(matches!(formula, Formula::Or(..)));
                let (a, b) = (self.fixed[a.0], self.fixed[b.0]);
                if a == decisive || b == decisive { decisive } else { a.and(b) }
            }
            _ => None,
        }
    }

    /// The warning for the first signal that costs the property at `root` precision.
    pub fn check(&self, root: FormulaId, property: &str, spec: &Spec) -> Option<Diagnostic> {
        let (signal, first, second) = self.parts(root).into_iter().find_map(|part| self.repeated(part))?;
        let message =
            format!("`{}` occurs more than once in property `{property}`", spec.signal_name(signal));
        let mut warning = Diagnostic::warning(Code::NonCopyless, message);
        warning = if first.span == second.span {
            warning.label(first.span, "this is used more than once")
        } else {
            warning.label(second.span, "used again here").label(first.span, "first used here")
        };
        let mut calls: Vec<Span> = first.call.into_iter().chain(second.call).collect();
        calls.dedup();
        let warning =
            calls.into_iter().fold(warning, |warning, call| warning.label(call, "through this def"));
        Some(
            warning
                .note("the approximation retimes each copy separately, so it may leave open a verdict that the logs settle; it never gives a wrong one")
                .help("to accept that, put `#[allow(non_copyless)]` before the property"),
        )
    }

    /// The operands of a formula that the user wrote and that can vary, last first.
    fn operands(&self, (id, call): Visit) -> Vec<Visit> {
        let call = call.or(self.nodes[id].origin.call);
        let counts = |id: &FormulaId| self.fixed[id.0].is_none() && !self.nodes[*id].origin.implicit;
        let mut operands: Vec<Visit> =
            self.nodes[id].op.operands().filter(counts).map(|id| (id, call)).collect();
        operands.reverse();
        operands
    }

    /// Splits the conjunction at the top, then `and` under `always` or `or` under `eventually`.
    fn parts(&self, root: FormulaId) -> Vec<Visit> {
        let mut parts = Vec::new();
        // Each with whether it is negated, and, under a temporal operator, whether that is universal.
        let mut pending = vec![((root, None), false, None)];
        while let Some((visit, negated, under)) = pending.pop() {
            if self.fixed[visit.0.0].is_some() {
                continue;
            }
            let op = self.nodes[visit.0].op;
            let universal = matches!(op, Formula::And(..) | Formula::Always(..)) != negated;
            let guarded = op.operands().any(|id| self.fixed[id.0].is_some());
            let (negated, under) = match op {
                Formula::Not(_) => (!negated, under),
                Formula::And(..) | Formula::Or(..) if guarded || universal == under.unwrap_or(true) => {
                    (negated, under)
                }
                Formula::Always(..) | Formula::Eventually(..) if under != Some(!universal) => {
                    (negated, Some(universal))
                }
                _ => {
                    parts.push(visit);
                    continue;
                }
            };
            pending.extend(self.operands(visit).into_iter().map(|operand| (operand, negated, under)));
        }
        parts
    }

    /// The first signal that occurs in two units of `part`.
    fn repeated(&self, part: Visit) -> Option<(SignalId, Occurrence, Occurrence)> {
        let mut seen = HashMap::new();
        let mut pending = vec![part];
        while let Some(visit @ (id, _)) = pending.pop() {
            if self.clocks[id.0] == Clocks::Many && !matches!(self.nodes[id].op, Formula::Compare(..)) {
                pending.extend(self.operands(visit));
                continue;
            }
            let unit = self.occurrences(visit);
            if let Some(found) =
                unit.iter().find_map(|&(signal, again)| Some((signal, *seen.get(&signal)?, again)))
            {
                return Some(found);
            }
            seen.extend(unit.into_iter().rev());
        }
        None
    }

    /// The signals that a unit reads, left to right.
    fn occurrences(&self, unit: Visit) -> Vec<(SignalId, Occurrence)> {
        let place =
            |origin: Origin, call: Option<Span>| Occurrence { span: origin.span, call: call.or(origin.call) };
        let mut found = Vec::new();
        let mut pending = vec![unit];
        while let Some(visit @ (id, call)) = pending.pop() {
            let here = place(self.nodes[id].origin, call);
            let mut terms: Vec<(TermId, Option<Span>)> = Vec::new();
            match self.nodes[id].op {
                Formula::Signal(signal) => found.push((signal, here)),
                Formula::Compare(_, left, right) => terms = vec![(right, here.call), (left, here.call)],
                _ => pending.extend(self.operands(visit)),
            }
            while let Some((id, call)) = terms.pop() {
                let here = place(self.nodes[id].origin, call);
                match self.nodes[id].op {
                    Term::Signal(signal) => found.push((signal, here)),
                    Term::Unary(_, operand) => terms.push((operand, here.call)),
                    Term::Binary(_, left, right) => terms.extend([(right, here.call), (left, here.call)]),
                    Term::Number(_) | Term::Param(_) => {}
                }
            }
        }
        found
    }
}

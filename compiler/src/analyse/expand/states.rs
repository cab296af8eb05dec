//! Evaluates what is said of states: edges, `prev`, `if`, and the variants of enums.

use skewmon_grammar::tree::Name;
use skewmon_runtime::{Derivation, Edge};

use super::Expander;
use super::types::Operand;
use crate::analyse::resolve::{Meaning, StateFunction};
use crate::analyse::value::Value;
use crate::dag::{Comparison, Formula, FormulaId, SignalId, Term, TermId};
use crate::diagnostic::{Code, Diagnostic, Span};

impl Expander<'_> {
    /// A call of `function`, which is named `name` and has the right number of `arguments`.
    pub(super) fn of_states(
        &mut self,
        function: StateFunction,
        name: &str,
        arguments: &[Operand],
        span: Span,
    ) -> Option<Value> {
        match function {
            StateFunction::Rise | StateFunction::Fall => {
                let mut state = self.state(name, arguments[0])?;
                if function == StateFunction::Fall {
                    state = self.expansion.formula(Formula::Not(state), span);
                }
                Some(Value::Formula(self.expansion.formula(Formula::Edge(Edge::Rise, state), span)))
            }
            StateFunction::Changed => {
                let changed = Term::Derived(self.held_signal(name, arguments[0])?, Derivation::Changed);
                let changed = self.expansion.is_set(changed, span);
                Some(Value::Formula(self.expansion.formula(Formula::Edge(Edge::Change, changed), span)))
            }
            StateFunction::Previous => {
                let previous = Term::Derived(self.held_signal(name, arguments[0])?, Derivation::Previous);
                Some(match arguments[0].0 {
                    Value::Formula(_) => Value::Formula(self.expansion.is_set(previous, span)),
                    Value::Variant(of, _) => Value::Variant(of, self.expansion.term(previous, span)),
                    _ => Value::Real(self.expansion.term(previous, span)),
                })
            }
            StateFunction::If => {
                let (test, sides) =
                    (self.indicator(name, arguments[0]), self.alike(arguments[1], arguments[2]));
                let (test, (of, then, otherwise)) = (test?, sides?);
                let chosen = self.expansion.term(Term::If(test, then, otherwise), span);
                Some(of.map_or(Value::Real(chosen), |of| Value::Variant(of, chosen)))
            }
        }
    }

    /// `Enum::variant`
    pub(super) fn variant(&mut self, name: Name<'_>, span: Span) -> Option<Value> {
        let Meaning::Variant(of, code) = self.names.meaning(name)? else { return None };
        Some(Value::Variant(of, self.expansion.term(Term::Number((code as f64).to_bits()), span)))
    }

    /// The two sides of a comparison.
    pub(super) fn sides(
        &mut self,
        op: Comparison,
        left: Operand,
        right: Operand,
        span: Span,
    ) -> Option<(TermId, TermId)> {
        let (of, left, right) = self.alike(left, right)?;
        if of.is_some() && !matches!(op, Comparison::Eq | Comparison::Ne) {
            let error =
                Diagnostic::error(Code::TypeMismatch, format!("`{}` does not apply to an enum", op.symbol()));
            return self.report(
                error.label(span, "variants have no order").help("use `==` or `!=`, joined with `or`"),
            );
        }
        Some((left, right))
    }

    /// Two reals, or two values of one enum after its place.
    fn alike(&mut self, left: Operand, right: Operand) -> Option<(Option<usize>, TermId, TermId)> {
        let (of, (found, span)) = match (left.0, right.0) {
            (Value::Variant(one, a), Value::Variant(other, b)) if one == other => {
                return Some((Some(one), a, b));
            }
            (Value::Variant(..), Value::Unknown) | (Value::Unknown, Value::Variant(..)) => return None,
            (Value::Variant(of, _), _) => (of, right),
            (_, Value::Variant(of, _)) => (of, left),
            // `p == q` on two formulas is one mistake.
            (Value::Formula(_), _) => return self.term(left).and(None),
            _ => return self.term(left).zip(self.term(right)).map(|(a, b)| (None, a, b)),
        };
        let (enums, name) = (&self.declarations.enums, |of: usize| self.declarations.enums[of].name.text);
        let found = if let Value::Variant(other, _) = found {
            format!("a `{}`", name(other))
        } else {
            found.describe().into()
        };
        let example = enums[of].variants.first().map_or("…", |variant| variant.name.text);
        let error =
            Diagnostic::error(Code::TypeMismatch, format!("expected a `{}`, found {found}", name(of)));
        self.report(
            error
                .label(span, format!("this is {found}"))
                .help(format!("name a variant, as in `{}::{example}`", name(of))),
        )
    }

    /// A term that is 1 where a state formula holds and 0 where it fails. `user` is what takes it.
    pub(super) fn indicator(&mut self, user: &str, operand: Operand) -> Option<TermId> {
        let state = self.state(user, operand)?;
        Some(self.expansion.indicator(state))
    }

    /// A formula with no temporal operator, edge or event.
    fn state(&mut self, user: &str, operand: Operand) -> Option<FormulaId> {
        let formula = self.as_formula(operand)?;
        let Some(culprit) = self.expansion.first_over_time(formula) else { return Some(formula) };
        let node = self.expansion[culprit];
        let (what, help) = match node.op {
            Formula::Edge(Edge::Event, _) => {
                ("an event", format!("an event already holds at single instants, so use it outside `{user}`"))
            }
            Formula::Edge(..) => {
                ("an edge", format!("move it outside `{user}`, and join them with `and` or `or`"))
            }
            _ => ("a temporal operator", format!("move the operator outside `{user}`")),
        };
        let error = Diagnostic::error(
            Code::NotStateFormula,
            format!("`{user}` takes a formula about the present values alone"),
        );
        self.report(error.label(node.origin.span, format!("this is {what}")).help(help))
    }

    /// The signal that an operand is, unless that is an event.
    fn held_signal(&mut self, user: &str, (value, span): Operand) -> Option<SignalId> {
        let help = match value {
            Value::Unknown => return None,
            Value::Real(id) | Value::Variant(_, id) if let Term::Signal(signal) = self.expansion[id].op => {
                return Some(signal);
            }
            Value::Formula(id) => match self.expansion[id].op {
                Formula::Signal(signal) => return Some(signal),
                Formula::Edge(Edge::Event, _) => {
                    "an event has no value that lasts; `once[0, 1s] e` says that it has just happened"
                }
                _ => "for a formula, use `rise` or `fall`",
            },
            _ => "apply it to each signal by itself",
        };
        let error =
            Diagnostic::error(Code::TypeMismatch, format!("`{user}` takes a signal that holds its value"));
        self.report(error.label(span, "this is not one").help(help))
    }
}

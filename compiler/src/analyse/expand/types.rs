//! Literals, and evaluating an expression where a certain type is needed.

use skewmon_grammar::DurationError;
use skewmon_grammar::quantity::Quantity;
use skewmon_grammar::spelling::unit_like;
use skewmon_grammar::tree::{End, ExprId, Interval, Name};
use skewmon_runtime::{Bound, Length, Window};

use super::Expander;
use crate::analyse::expansion::Provenance;
use crate::analyse::limits::MAX_NUMBER_LENGTH;
use crate::analyse::value::{Constant, Kind, Value};
use crate::dag::{FormulaId, Term, TermId};
use crate::diagnostic::{Code, Diagnostic, Span};

const COMPARE_VARIANT: &str = "compare it with a variant, as in `role == Role::leader`";
const ROUND: &str = "write it rounded, as a decimal number";

/// A value, and the expression that gave it.
pub type Operand = (Value, Span);

impl Expander<'_> {
    pub(super) fn literal(&mut self, digits: &str, unit: Option<Name<'_>>, span: Span) -> Option<Value> {
        if digits.len() > MAX_NUMBER_LENGTH {
            let message = format!("a number can have at most {MAX_NUMBER_LENGTH} characters");
            return self.report(Diagnostic::error(Code::NumberOutOfRange, message).label(span, "too long"));
        }
        let quantity = Quantity::of_literal(digits);
        let constant = match unit {
            Some(unit) => match quantity.in_unit(unit.text) {
                Ok(seconds) => Constant::new(Kind::Duration, seconds),
                Err(cause) => return self.report(duration_error(&cause, unit.span)),
            },
            None if !quantity.float.is_finite() => return self.out_of_range("a real", span),
            None if digits.contains(['.', 'e', 'E']) => Constant::new(Kind::Real, quantity),
            None => Constant::new(Kind::Index, quantity),
        };
        Some(Value::Constant(constant))
    }

    pub(super) fn operand(&mut self, id: ExprId) -> Operand {
        (self.value(id), self.tree[id].span)
    }

    /// Evaluates a formula.
    pub fn formula(&mut self, id: ExprId) -> Option<FormulaId> {
        let operand = self.operand(id);
        self.as_formula(operand)
    }

    pub(super) fn as_formula(&mut self, operand: Operand) -> Option<FormulaId> {
        match operand {
            (Value::Formula(formula), _) => Some(formula),
            (Value::Variant(..), _) => self.mismatch("a formula", operand, Some(COMPARE_VARIANT)),
            operand @ (Value::Real(_), _) => {
                self.mismatch("a formula", operand, Some("compare it with something, as in `x > 0`"))
            }
            operand => self.mismatch("a formula", operand, None),
        }
    }

    pub(super) fn term(&mut self, operand: Operand) -> Option<TermId> {
        let help = match operand {
            (Value::Real(term), _) => return Some(term),
            (Value::Constant(constant), span) if constant.kind != Kind::Duration => {
                let provenance = if constant.is_rounded() { Provenance::Rounded } else { Provenance::Plain };
                return Some(
                    self.expansion.term(Term::Number(constant.float().to_bits()), provenance.at(span)),
                );
            }
            (Value::Constant(_), _) => {
                "signals have no units; a duration belongs in an interval, in `skew` or in a `clock`"
            }
            (Value::Variant(..), _) => COMPARE_VARIANT,
            _ => {
                "a formula is used as it stands, or with `not`; `<->` says that two are equal, and `if(p, 1, 0)` gives a number"
            }
        };
        self.mismatch("a real", operand, Some(help))
    }

    /// Evaluates a constant of a type up to `widest`.
    fn constant(&mut self, id: ExprId, wanted: &str, widest: Kind) -> Option<Constant> {
        match self.operand(id) {
            (Value::Constant(constant), _) if constant.kind <= widest => Some(constant),
            (Value::Real(_), span) => {
                let message = format!("expected {wanted}, which cannot depend on a param or a signal");
                self.report(
                    Diagnostic::error(Code::NotConstant, message)
                        .label(span, "this can vary")
                        .help("a `def` can name a constant"),
                )
            }
            operand @ (Value::Constant(_), _) if widest == Kind::Index => {
                self.mismatch(wanted, operand, Some("an index is made of whole numbers and `+ - * %`"))
            }
            operand => self.mismatch(wanted, operand, None),
        }
    }

    /// Evaluates an index.
    pub fn index(&mut self, id: ExprId) -> Option<i64> {
        let index = self.constant(id, "an index", Kind::Index)?;
        index.whole().or_else(|| self.out_of_range("an index", self.tree[id].span))
    }

    /// Evaluates the default of a param.
    pub fn number(&mut self, id: ExprId) -> Option<f64> {
        let number = self.constant(id, "a number", Kind::Real)?.float();
        if number.is_finite() { Some(number) } else { self.out_of_range("a param", self.tree[id].span) }
    }

    /// Evaluates a duration, in nanoseconds.
    pub fn duration(&mut self, id: ExprId) -> Option<i64> {
        match self.constant(id, "a duration", Kind::Duration)?.quantity().nanos() {
            Ok(nanos) => Some(nanos),
            Err(cause) => self.report(duration_error(&cause, self.tree[id].span)),
        }
    }

    /// Evaluates the interval of the operator whose expression is at `whole`.
    pub(super) fn window(&mut self, interval: Option<Interval>, whole: Span) -> Option<Window> {
        let Some(Interval { low, high, span }) = interval else { return Some(Window::ALL) };
        self.expansion.intervals.insert(whole, span);
        let mut bound = |End { value, open }| Some(Bound { nanos: self.duration(value)?, open });
        let (low, high) = match (bound(low), high.map(bound)) {
            (low, Some(high)) => (low?, high?),
            (low, None) => return Some(Window::new(low?, None)),
        };
        let (from, to) = (Length(low.nanos), Length(high.nanos));
        let (message, help) = if low.nanos > high.nanos {
            (
                format!("this interval is reversed: it runs from {from} back to {to}"),
                format!("the nearer end comes first, for past operators too: `[{to}, {from}]`"),
            )
        } else if low.nanos == high.nanos && (low.open || high.open) {
            (
                format!("this interval is empty: it leaves out {from}, its only instant"),
                format!("for that one instant, write `[{from}, {to}]`"),
            )
        } else {
            return Some(Window::new(low, Some(high)));
        };
        self.report(
            Diagnostic::error(Code::EmptyInterval, message).label(span, "no instant lies in this").help(help),
        )
    }

    fn mismatch<T>(&mut self, wanted: &str, (found, span): Operand, help: Option<&str>) -> Option<T> {
        if found == Value::Unknown {
            return None;
        }
        let error =
            Diagnostic::error(Code::TypeMismatch, format!("expected {wanted}, found {}", found.describe()));
        self.report(Diagnostic {
            help: help.map(str::to_owned),
            ..error.label(span, format!("this is {}", found.describe()))
        })
    }

    fn out_of_range<T>(&mut self, role: &str, span: Span) -> Option<T> {
        self.report(
            Diagnostic::error(Code::NumberOutOfRange, format!("this number is out of range for {role}"))
                .label(span, "too large, or not a number"),
        )
    }
}

fn duration_error(cause: &DurationError, span: Span) -> Diagnostic {
    let (code, label, help) = match cause {
        DurationError::Malformed => (Code::Syntax, "not a duration", None),
        DurationError::UnknownUnit(unit) => {
            (Code::UnknownUnit, "not a unit", unit_like(unit).map(|near| format!("did you mean `{near}`?")))
        }
        DurationError::Negative => {
            let help = "to look back in time, use `once`, `historically` or `since`";
            (Code::NegativeDuration, "this is below 0", Some(help.to_owned()))
        }
        DurationError::TooFine => {
            (Code::DurationTooFine, "this has a fraction of a nanosecond", Some(ROUND.to_owned()))
        }
        DurationError::TooLarge => (
            Code::DurationTooLarge,
            "too long",
            Some("an interval without a far end is written `[0, inf]`".to_owned()),
        ),
        DurationError::Inexact => {
            (Code::InexactDuration, "this is not an exact fraction", Some(ROUND.to_owned()))
        }
    };
    Diagnostic { help, ..Diagnostic::error(code, cause.to_string()).label(span, label) }
}

//! Evaluates operators. Every operand is evaluated before any is given up on, to find all mistakes.

use skewmon_grammar::tree::{Connective, ExprId, ExprKind, Infix, Prefix};
use skewmon_runtime::Window;

use super::Expander;
use super::types::Operand;
use crate::analyse::expansion::Provenance;
use crate::analyse::value::{Constant, Kind, Value};
use crate::dag::{Binary, Formula, FormulaId, Term, Unary};
use crate::diagnostic::{Code, Diagnostic, Span};

impl Expander<'_> {
    pub(super) fn prefix(&mut self, op: Prefix, operand: ExprId, span: Span) -> Option<Value> {
        let (build, interval): (fn(Window, FormulaId) -> Formula, _) = match op {
            Prefix::Minus => {
                let operand = self.operand(operand);
                return self.unary(Unary::Neg, operand, span);
            }
            Prefix::Not => (|_, operand| Formula::Not(operand), None),
            Prefix::Always(interval) => (Formula::Always, interval),
            Prefix::Eventually(interval) => (Formula::Eventually, interval),
            Prefix::Historically(interval) => (Formula::Historically, interval),
            Prefix::Once(interval) => (Formula::Once, interval),
        };
        let (window, operand) = (self.window(interval, span), self.formula(operand));
        Some(Value::Formula(self.expansion.formula(build(window?, operand?), span)))
    }

    pub(super) fn infix(&mut self, op: Infix, left: ExprId, right: ExprId, span: Span) -> Option<Value> {
        match op {
            Infix::Arithmetic(op) => {
                let (left, right) = (self.operand(left), self.operand(right));
                self.binary(op, left, right, span)
            }
            Infix::Compare(op) => {
                let is_literal =
                    [left, right].iter().all(|&side| matches!(self.tree[side].kind, ExprKind::Number(..)));
                let (left, right) = (self.operand(left), self.operand(right));
                let is_index = |value| matches!(value, Value::Constant(Constant { kind: Kind::Index, .. }));
                let is_guard = is_index(left.0) && is_index(right.0) && !is_literal;
                let provenance = match left.0 {
                    _ if is_guard => Provenance::Deliberate,
                    Value::Variant(..) => Provenance::Discrete,
                    _ => Provenance::Plain,
                };
                let (left, right) = self.sides(op, left, right, span)?;
                Some(Value::Formula(
                    self.expansion.formula(Formula::Compare(op, left, right), provenance.at(span)),
                ))
            }
            Infix::Connect(op, interval) => {
                if op == Connective::Implies {
                    let inner = |id: &ExprId| {
                        if let ExprKind::Parenthesised(inner) = self.tree[*id].kind {
                            Some(inner)
                        } else {
                            None
                        }
                    };
                    let bare = std::iter::successors(Some(left), inner).last().unwrap_or(left);
                    self.expansion.left_sides.insert(span, self.tree[bare].span);
                }
                let (left, window, right) =
                    (self.formula(left), self.window(interval, span), self.formula(right));
                Some(Value::Formula(self.connect(op, window?, left?, right?, span)))
            }
        }
    }

    fn connect(
        &mut self,
        op: Connective,
        window: Window,
        left: FormulaId,
        right: FormulaId,
        span: Span,
    ) -> FormulaId {
        let nodes = &mut self.expansion;
        let formula = match op {
            Connective::And => Formula::And(left, right),
            Connective::Or => Formula::Or(left, right),
            Connective::Iff => Formula::Iff(left, right),
            Connective::Implies => Formula::Or(nodes.formula(Formula::Not(left), span), right),
            Connective::Until => Formula::Until(window, left, right),
            Connective::Since => Formula::Since(window, left, right),
            Connective::Unless => Formula::Or(
                nodes.formula(Formula::Until(window, left, right), span),
                nodes.formula(Formula::Always(window, left), Provenance::Implicit.at(span)),
            ),
            Connective::Release => {
                let [left, right] = [left, right].map(|operand| nodes.formula(Formula::Not(operand), span));
                Formula::Not(nodes.formula(Formula::Until(window, left, right), span))
            }
        };
        nodes.formula(formula, span)
    }

    pub(super) fn unary(&mut self, op: Unary, operand: Operand, span: Span) -> Option<Value> {
        if let Value::Constant(constant) = operand.0
            && let Some(result) = constant.unary(op)
        {
            return Some(Value::Constant(result));
        }
        let operand = self.term(operand)?;
        Some(Value::Real(self.expansion.term(Term::Unary(op, operand), span)))
    }

    pub(super) fn binary(&mut self, op: Binary, left: Operand, right: Operand, span: Span) -> Option<Value> {
        match (left.0, right.0) {
            (_, Value::Constant(divisor)) if op == Binary::Rem && divisor.float() == 0.0 => {
                let error =
                    Diagnostic::error(Code::DivisionByZero, "there is no remainder of a division by 0");
                self.report(error.label(right.1, "this is 0"))
            }
            (Value::Constant(a), Value::Constant(b)) => a.binary(op, b).map(Value::Constant).or_else(|| {
                let message = format!(
                    "`{}` does not apply to {} and {}",
                    op.symbol(),
                    left.0.describe(),
                    right.0.describe()
                );
                self.report(
                    Diagnostic::error(Code::TypeMismatch, message)
                        .label(left.1, left.0.describe())
                        .label(right.1, right.0.describe()),
                )
            }),
            // Whether a duration is in order here depends on the unknown operand.
            (Value::Unknown, Value::Constant(_)) | (Value::Constant(_), Value::Unknown) => None,
            (Value::Real(_), Value::Constant(constant)) | (Value::Constant(constant), Value::Real(_))
                if constant.kind == Kind::Duration =>
            {
                let error = Diagnostic::error(
                    Code::NotConstant,
                    "a duration cannot be combined with a param or a signal",
                );
                self.report(error.label(span, "this must be a constant").help("a `def` can name a constant"))
            }
            _ => {
                let (left, right) = (self.term(left), self.term(right));
                Some(Value::Real(self.expansion.term(Term::Binary(op, left?, right?), span)))
            }
        }
    }
}

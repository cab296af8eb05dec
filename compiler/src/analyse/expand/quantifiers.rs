//! Writes out `forall` and `exists`, and `sum`, `count`, `min` and `max` over ranges.

use skewmon_grammar::tree::{Binder, ExprId, Quantifier};

use super::{Expander, Pass};
use crate::analyse::value::{Constant, Value};
use crate::dag::{Binary, Formula};
use crate::diagnostic::Span;

impl<'a> Expander<'a> {
    /// The copies of `body`, joined left to right.
    pub(super) fn quantified(
        &mut self,
        quantifier: Quantifier,
        binders: &[Binder<'a>],
        body: ExprId,
        span: Span,
    ) -> Option<Value> {
        let mut joined = None;
        self.for_each(binders, &mut |this| {
            joined = Some(this.join(quantifier, joined, body, span).unwrap_or(Value::Unknown));
        })?;
        if self.pass == Pass::Check {
            return None;
        }
        Some(joined.unwrap_or_else(|| match quantifier {
            Quantifier::Sum | Quantifier::Count => Value::Constant(Constant::index(0)),
            Quantifier::Min => Value::Constant(Constant::real(f64::INFINITY)),
            Quantifier::Max => Value::Constant(Constant::real(f64::NEG_INFINITY)),
            Quantifier::Forall | Quantifier::Exists => Value::Formula(
                self.expansion.formula(Formula::Constant(quantifier == Quantifier::Forall), span),
            ),
        }))
    }

    /// Joins one more copy of `body` to those so far.
    fn join(
        &mut self,
        quantifier: Quantifier,
        so_far: Option<Value>,
        body: ExprId,
        span: Span,
    ) -> Option<Value> {
        let op = match quantifier {
            Quantifier::Sum | Quantifier::Count => Some(Binary::Add),
            Quantifier::Min => Some(Binary::Min),
            Quantifier::Max => Some(Binary::Max),
            Quantifier::Forall | Quantifier::Exists => None,
        };
        if let Some(op) = op {
            let mut next = self.operand(body);
            if quantifier == Quantifier::Count {
                next.0 = Value::Real(self.indicator(quantifier.word(), next)?);
            }
            return match (so_far, next.0) {
                (_, Value::Formula(_) | Value::Variant(..)) => self.term(next).map(Value::Real),
                (None, first) => Some(first),
                (Some(so_far), _) => self.binary(op, (so_far, span), next, span),
            };
        }
        let next = self.formula(body)?;
        let connect = if quantifier == Quantifier::Forall { Formula::And } else { Formula::Or };
        match so_far {
            None => Some(Value::Formula(next)),
            Some(Value::Formula(so_far)) => {
                Some(Value::Formula(self.expansion.formula(connect(so_far, next), span)))
            }
            Some(_) => None,
        }
    }

    /// Calls `visit` with each combination of the indices in force, the last varying fastest.
    fn for_each(&mut self, binders: &[Binder<'a>], visit: &mut dyn FnMut(&mut Self)) -> Option<()> {
        let Some((binder, inner)) = binders.split_first() else {
            visit(self);
            return Some(());
        };
        let (from, to) = (self.index(binder.from), self.index(binder.to));
        let span = Span::new(binder.name.span.start, self.tree[binder.to].span.end);
        let mut with_index = |this: &mut Self, index| {
            this.frame.locals.push((binder.name.text, index));
            let done = this.nested(span, |this| this.for_each(inner, visit));
            this.frame.locals.pop();
            done
        };
        if self.pass == Pass::Check {
            return with_index(self, Value::Unknown);
        }
        let mut range = from?..to?;
        self.within_limit(range.size_hint().0, span)?;
        range.try_for_each(|index| with_index(self, Value::Constant(Constant::index(index))))
    }
}

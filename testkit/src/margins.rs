//! Robustness, by way of the Boolean definitions.
//!
//! A minimum is at least `c` if both operands are, and a maximum if either is. So the robustness of
//! each operator is at least `c` exactly where the operator holds of "the operands' is at least `c`".

use crate::{Case, Connective, Formula, Function, Operator, Relation, Term};

impl Case {
    /// The case whose formula holds under the retimings that give this one a robustness of `least` or more.
    ///
    /// # Panics
    ///
    /// If `least` is NaN or minus infinity.
    pub fn at_least(&self, least: f64) -> Self {
        assert!(least > f64::NEG_INFINITY, "every robustness is at least that");
        Self { formula: reaching(&self.formula, (Relation::AtLeast, least)), ..self.clone() }
    }
}

/// That the robustness of `formula` is in this relation to a number.
fn reaching(formula: &Formula, bar @ (relation, number): (Relation, f64)) -> Formula {
    // `-r >= c` is `not r > -c`, and `-r > c` is `not r >= -c`.
    let opposite =
        (if relation == Relation::AtLeast { Relation::Greater } else { Relation::AtLeast }, -number);
    let implies = |left: &Formula, right: &Formula| {
        reaching(left, opposite).connect(Connective::Implies, reaching(right, bar))
    };
    match formula {
        Formula::Compare(compared, left, right) => {
            Formula::Compare(relation, robustness(*compared, left, right), Term::Number(number))
        }
        Formula::Not(operand) => !reaching(operand, opposite),
        Formula::Connect(Connective::Implies, left, right) => implies(left, right),
        Formula::Connect(Connective::Iff, left, right) => {
            implies(left, right).connect(Connective::And, implies(right, left))
        }
        Formula::Connect(connective, left, right) => {
            reaching(left, bar).connect(*connective, reaching(right, bar))
        }
        Formula::Prefix(operator, window, operand) => reaching(operand, bar).prefix(*operator, *window),
        Formula::Infix(operator, window, left, right) => {
            reaching(left, bar).infix(*operator, *window, reaching(right, bar))
        }
        // Whatever else holds does so infinitely.
        _ => formula.clone(),
    }
}

fn robustness(relation: Relation, left: &Term, right: &Term) -> Term {
    let minus = |a: &Term, b: &Term| a.clone().combine(Operator::Subtract, b.clone());
    let difference = match relation {
        Relation::Greater | Relation::AtLeast => minus(left, right),
        Relation::Less | Relation::AtMost => minus(right, left),
        Relation::Equal => minus(left, right).apply(Function::Abs).apply(Function::Negate),
        Relation::Unequal => minus(left, right).apply(Function::Abs),
    };
    let choose =
        |test: Formula, then: Term, otherwise: Term| Term::If(test.into(), then.into(), otherwise.into());
    let holds = Formula::Compare(relation, left.clone(), right.clone());
    let infinite = choose(holds, Term::Number(f64::INFINITY), Term::Number(f64::NEG_INFINITY));
    choose(Formula::Compare(Relation::Equal, difference.clone(), difference.clone()), difference, infinite)
}

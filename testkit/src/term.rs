//! Arithmetic over the agents' real signals.

use std::fmt;

use crate::{Formula, Row};

/// Gives an agent's rows, up to the one that is in force.
pub(crate) type History<'a, 'r> = &'a dyn Fn(usize) -> &'r [Row];

/// Whether a signal has another value. NaN is the same as NaN.
pub(crate) fn differs(old: f64, new: f64) -> bool {
    old != new && !(old.is_nan() && new.is_nan())
}

/// What a signal was before its latest change in `rows`, or else its first value.
pub(crate) fn previous(rows: &[Row], read: impl Fn(&Row) -> f64) -> f64 {
    let change = rows.windows(2).rfind(|pair| differs(read(&pair[0]), read(&pair[1])));
    read(&change.unwrap_or(rows)[0])
}

/// One of an agent's two real signals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Real {
    /// `x`
    X,
    /// `y`
    Y,
}

/// A function of one real.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is named as in a spec")]
pub enum Function {
    Negate,
    Abs,
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Tan,
    Floor,
    Ceil,
    Round,
}

/// A function of two reals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is named after its operation")]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Remainder,
    Atan2,
    Hypot,
}

/// A real-valued expression. It prints as spec text.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    /// A finite number.
    Number(f64),
    /// A signal of the agent with this index.
    Signal(usize, Real),
    /// The sum of a signal over this many agents, at least one, counted from the first.
    Sum(usize, Real),
    /// The same for `min` or `max`.
    Extreme(Operator, usize, Real),
    /// How many of so many agents have `p`.
    Count(usize),
    /// `prev` of a signal.
    Previous(usize, Real),
    /// The first term where a state formula holds, and else the second.
    If(Box<Formula>, Box<Term>, Box<Term>),
    /// A function applied to a term.
    Unary(Function, Box<Term>),
    /// An operator applied to two terms.
    Binary(Operator, Box<Term>, Box<Term>),
}

impl Term {
    /// `function(self)`
    pub fn apply(self, function: Function) -> Self {
        Self::Unary(function, self.into())
    }

    /// `self operator right`
    pub fn combine(self, operator: Operator, right: Self) -> Self {
        Self::Binary(operator, self.into(), right.into())
    }

    /// Whether the term reads a signal of this agent.
    pub fn reads(&self, agent: usize) -> bool {
        match self {
            Self::Number(_) => false,
            Self::Signal(owner, _) | Self::Previous(owner, _) => *owner == agent,
            Self::Sum(count, _) | Self::Extreme(_, count, _) | Self::Count(count) => agent < *count,
            Self::If(test, then, otherwise) => {
                test.reads(agent) || then.reads(agent) || otherwise.reads(agent)
            }
            Self::Unary(_, operand) => operand.reads(agent),
            Self::Binary(_, left, right) => left.reads(agent) || right.reads(agent),
        }
    }

    /// The value, given each agent's rows so far.
    pub(crate) fn value(&self, rows_of: History) -> f64 {
        let latest = |agent: usize| &rows_of(agent)[rows_of(agent).len() - 1];
        let read = |agent: usize, real: Real| real.of(latest(agent));
        match self {
            Self::Number(number) => *number,
            Self::Signal(agent, real) => read(*agent, *real),
            Self::Sum(count, real) => (1..*count).fold(read(0, *real), |sum, agent| sum + read(agent, *real)),
            Self::Extreme(operator, count, real) => {
                (1..*count).fold(read(0, *real), |so_far, agent| operator.of(so_far, read(agent, *real)))
            }
            Self::Count(count) => (0..*count).filter(|&agent| latest(agent).p).count() as f64,
            Self::Previous(agent, real) => previous(rows_of(*agent), |row| real.of(row)),
            Self::If(test, then, otherwise) => {
                if test.value(rows_of) { then } else { otherwise }.value(rows_of)
            }
            Self::Unary(function, operand) => function.of(operand.value(rows_of)),
            Self::Binary(operator, left, right) => operator.of(left.value(rows_of), right.value(rows_of)),
        }
    }
}

impl Real {
    pub(crate) fn of(self, row: &Row) -> f64 {
        if self == Self::X { row.x } else { row.y }
    }
}

impl Function {
    fn of(self, value: f64) -> f64 {
        match self {
            Self::Negate => -value,
            Self::Abs => libm::fabs(value),
            Self::Sqrt => libm::sqrt(value),
            Self::Exp => libm::exp(value),
            Self::Ln => libm::log(value),
            Self::Sin => libm::sin(value),
            Self::Cos => libm::cos(value),
            Self::Tan => libm::tan(value),
            Self::Floor => value.floor(),
            Self::Ceil => value.ceil(),
            Self::Round => value.round(),
        }
    }
}

impl Operator {
    fn of(self, left: f64, right: f64) -> f64 {
        match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::Remainder => left.rem_euclid(right).abs(),
            Self::Atan2 => libm::atan2(left, right),
            Self::Hypot => libm::hypot(left, right),
            Self::Power if right == 2.0 => left * left,
            Self::Power if right == 3.0 => left * left * left,
            Self::Power => libm::pow(left, right),
            Self::Min | Self::Max if left.is_nan() || right.is_nan() => f64::NAN,
            Self::Min if right < left => right,
            Self::Max if right > left => right,
            Self::Min | Self::Max => left,
        }
    }
}

/// The name of a variant as a spec spells it.
pub(crate) fn keyword(variant: impl fmt::Debug) -> String {
    format!("{variant:?}").to_lowercase()
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) if number.is_sign_negative() => write!(f, "({number})"),
            Self::Number(number) => write!(f, "{number}"),
            Self::Signal(agent, real) => write!(f, "a[{agent}].{}", keyword(real)),
            Self::Sum(count, real) => write!(f, "sum(i in 0..{count}: a[i].{})", keyword(real)),
            Self::Extreme(operator, count, real) => {
                write!(f, "{}(i in 0..{count}: a[i].{})", keyword(operator), keyword(real))
            }
            Self::Count(count) => write!(f, "count(i in 0..{count}: a[i].p)"),
            Self::Previous(agent, real) => write!(f, "prev(a[{agent}].{})", keyword(real)),
            Self::If(test, then, otherwise) => write!(f, "if({test}, {then}, {otherwise})"),
            Self::Unary(Function::Negate, operand) => write!(f, "(-{operand})"),
            Self::Unary(function, operand) => write!(f, "{}({operand})", keyword(function)),
            Self::Binary(operator, left, right) => match operator {
                Operator::Add => write!(f, "({left} + {right})"),
                Operator::Subtract => write!(f, "({left} - {right})"),
                Operator::Multiply => write!(f, "({left} * {right})"),
                Operator::Divide => write!(f, "({left} / {right})"),
                Operator::Power => write!(f, "({left} ^ {right})"),
                Operator::Remainder => write!(f, "({left} % {right})"),
                Operator::Min | Operator::Max | Operator::Atan2 | Operator::Hypot => {
                    write!(f, "{}({left}, {right})", keyword(operator))
                }
            },
        }
    }
}

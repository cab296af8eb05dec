//! Arithmetic over the agents' real signals.

use std::fmt;

use crate::Row;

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
            Self::Signal(owner, _) => *owner == agent,
            Self::Sum(count, _) => agent < *count,
            Self::Unary(_, operand) => operand.reads(agent),
            Self::Binary(_, left, right) => left.reads(agent) || right.reads(agent),
        }
    }

    /// The value, given each agent's current row.
    pub fn value(&self, row_of: &impl Fn(usize) -> Row) -> f64 {
        let read = |agent: usize, real: Real| match real {
            Real::X => row_of(agent).x,
            Real::Y => row_of(agent).y,
        };
        match self {
            Self::Number(number) => *number,
            Self::Signal(agent, real) => read(*agent, *real),
            Self::Sum(count, real) => (1..*count).fold(read(0, *real), |sum, agent| sum + read(agent, *real)),
            Self::Unary(function, operand) => function.of(operand.value(row_of)),
            Self::Binary(operator, left, right) => operator.of(left.value(row_of), right.value(row_of)),
        }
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
            Self::Unary(Function::Negate, operand) => write!(f, "(-{operand})"),
            Self::Unary(function, operand) => write!(f, "{}({operand})", keyword(function)),
            Self::Binary(operator, left, right) => match operator {
                Operator::Add => write!(f, "({left} + {right})"),
                Operator::Subtract => write!(f, "({left} - {right})"),
                Operator::Multiply => write!(f, "({left} * {right})"),
                Operator::Divide => write!(f, "({left} / {right})"),
                Operator::Power => write!(f, "({left} ^ {right})"),
                Operator::Min | Operator::Max => write!(f, "{}({left}, {right})", keyword(operator)),
            },
        }
    }
}

//! Formulas, and their spec text.

use std::{fmt, ops};

use crate::term::{History, keyword, previous};
use crate::{Real, Term};

/// One of an agent's two Boolean signals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flag {
    /// `p`
    P,
    /// `q`
    Q,
}

/// A comparison of two reals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is named after its comparison")]
pub enum Relation {
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
}

/// A Boolean operator with two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is named after its operation")]
pub enum Connective {
    And,
    Or,
    Implies,
    Iff,
}

/// A temporal operator with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is named as in a spec")]
pub enum Prefix {
    Always,
    Eventually,
    Historically,
    Once,
}

/// A temporal operator with two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is named as in a spec")]
pub enum Infix {
    Until,
    Since,
    Unless,
    Release,
}

/// Which way a formula turns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is named as in a spec")]
pub enum Edge {
    Rise,
    Fall,
}

/// The distances, in nanoseconds, that a temporal operator looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    /// The lower bound.
    pub low: i64,
    /// Whether the lower bound is left out.
    pub low_open: bool,
    /// The upper bound, if there is one.
    pub high: Option<i64>,
    /// Whether the upper bound is left out.
    pub high_open: bool,
}

impl Window {
    /// `[0, inf)`, the window of an untimed operator.
    pub const ALL: Self = Self { low: 0, low_open: false, high: None, high_open: false };

    /// `[low, high]`
    pub fn closed(low: i64, high: i64) -> Self {
        Self { low, high: Some(high), ..Self::ALL }
    }
}

/// A formula. It prints as spec text, fully parenthesised.
#[derive(Clone, Debug, PartialEq)]
pub enum Formula {
    /// `true` or `false`.
    Constant(bool),
    /// A Boolean signal of the agent with this index.
    Signal(usize, Flag),
    /// `prev` of an agent's `p`.
    Previous(usize),
    /// An agent's `y`, or with `true` its `prev`, is the variant with this code.
    Variant(usize, bool, u8),
    /// An agent's `q`, which is an event.
    Event(usize),
    /// `changed` of an agent's real signal, or else of its `p`.
    Changed(usize, Option<Real>),
    /// An edge of a state formula.
    Edge(Edge, Box<Formula>),
    /// A comparison.
    Compare(Relation, Term, Term),
    /// A negation, which `!` also builds.
    Not(Box<Formula>),
    /// A Boolean combination.
    Connect(Connective, Box<Formula>, Box<Formula>),
    /// A temporal operator over one formula.
    Prefix(Prefix, Window, Box<Formula>),
    /// A temporal operator over two formulas.
    Infix(Infix, Window, Box<Formula>, Box<Formula>),
}

impl Formula {
    /// `self connective right`
    pub fn connect(self, connective: Connective, right: Self) -> Self {
        Self::Connect(connective, self.into(), right.into())
    }

    /// `operator[window] self`
    pub fn prefix(self, operator: Prefix, window: Window) -> Self {
        Self::Prefix(operator, window, self.into())
    }

    /// `self operator[window] right`
    pub fn infix(self, operator: Infix, window: Window, right: Self) -> Self {
        Self::Infix(operator, window, self.into(), right.into())
    }

    /// Whether a state formula reads a signal of this agent.
    pub(crate) fn reads(&self, agent: usize) -> bool {
        match self {
            Self::Constant(_) => false,
            Self::Signal(owner, _) | Self::Previous(owner) | Self::Variant(owner, ..) => *owner == agent,
            Self::Compare(_, left, right) => left.reads(agent) || right.reads(agent),
            Self::Not(operand) => operand.reads(agent),
            Self::Connect(_, left, right) => left.reads(agent) || right.reads(agent),
            _ => panic!("{self} is no state formula"),
        }
    }

    /// The value of a state formula, given each agent's rows so far.
    pub(crate) fn value(&self, rows_of: History) -> bool {
        let latest = |agent: &usize| rows_of(*agent)[rows_of(*agent).len() - 1];
        match self {
            Self::Constant(value) => *value,
            Self::Signal(agent, Flag::P) => latest(agent).p,
            Self::Signal(agent, Flag::Q) => latest(agent).q,
            Self::Previous(agent) => previous(rows_of(*agent), |row| row.p.into()) == 1.0,
            Self::Variant(agent, false, code) => latest(agent).y == f64::from(*code),
            Self::Variant(agent, true, code) => previous(rows_of(*agent), |row| row.y) == f64::from(*code),
            Self::Compare(relation, left, right) => relation.of(left.value(rows_of), right.value(rows_of)),
            Self::Not(operand) => !operand.value(rows_of),
            Self::Connect(connective, left, right) => {
                connective.of(left.value(rows_of), right.value(rows_of))
            }
            _ => panic!("{self} is no state formula"),
        }
    }

    /// The same formula with every bound multiplied by `factor`.
    pub(crate) fn magnified(&self, factor: i64) -> Self {
        let scale = |window: &Window| Window {
            low: window.low * factor,
            high: window.high.map(|high| high * factor),
            ..*window
        };
        match self {
            Self::Constant(_) | Self::Signal(..) | Self::Compare(..) => self.clone(),
            Self::Previous(_) | Self::Variant(..) | Self::Event(_) | Self::Changed(..) | Self::Edge(..) => {
                self.clone()
            }
            Self::Not(operand) => !operand.magnified(factor),
            Self::Connect(connective, left, right) => {
                left.magnified(factor).connect(*connective, right.magnified(factor))
            }
            Self::Prefix(operator, window, operand) => {
                operand.magnified(factor).prefix(*operator, scale(window))
            }
            Self::Infix(operator, window, left, right) => {
                left.magnified(factor).infix(*operator, scale(window), right.magnified(factor))
            }
        }
    }
}

impl Relation {
    fn of(self, left: f64, right: f64) -> bool {
        match self {
            Self::Less => left < right,
            Self::AtMost => left <= right,
            Self::Greater => left > right,
            Self::AtLeast => left >= right,
            Self::Equal => left == right,
            Self::Unequal => left != right,
        }
    }
}

impl Connective {
    pub(crate) fn of(self, left: bool, right: bool) -> bool {
        match self {
            Self::And => left && right,
            Self::Or => left || right,
            Self::Implies => !left || right,
            Self::Iff => left == right,
        }
    }
}

impl ops::Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        Self::Not(self.into())
    }
}

impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::ALL {
            return Ok(());
        }
        write!(f, "[{}{}ns, ", if self.low_open { ">" } else { "" }, self.low)?;
        match self.high {
            Some(high) => write!(f, "{}{high}ns]", if self.high_open { "<" } else { "" }),
            None => write!(f, "inf]"),
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(value) => write!(f, "{value}"),
            Self::Signal(agent, flag) => write!(f, "a[{agent}].{}", keyword(flag)),
            Self::Previous(agent) => write!(f, "prev(a[{agent}].p)"),
            Self::Variant(agent, false, code) => write!(f, "(a[{agent}].y == Mode::m{code})"),
            Self::Variant(agent, true, code) => write!(f, "(Mode::m{code} == prev(a[{agent}].y))"),
            Self::Event(agent) => write!(f, "a[{agent}].q"),
            Self::Changed(agent, real) => {
                write!(f, "changed(a[{agent}].{})", real.map_or("p".into(), keyword))
            }
            Self::Edge(edge, operand) => write!(f, "{}({operand})", keyword(edge)),
            Self::Compare(relation, left, right) => {
                let symbol = match relation {
                    Relation::Less => "<",
                    Relation::AtMost => "<=",
                    Relation::Greater => ">",
                    Relation::AtLeast => ">=",
                    Relation::Equal => "==",
                    Relation::Unequal => "!=",
                };
                write!(f, "({left} {symbol} {right})")
            }
            Self::Not(operand) => write!(f, "(not {operand})"),
            Self::Connect(Connective::Implies, left, right) => write!(f, "({left} -> {right})"),
            Self::Connect(Connective::Iff, left, right) => write!(f, "({left} <-> {right})"),
            Self::Connect(connective, left, right) => write!(f, "({left} {} {right})", keyword(connective)),
            Self::Prefix(operator, window, operand) => write!(f, "({}{window} {operand})", keyword(operator)),
            Self::Infix(operator, window, left, right) => {
                write!(f, "({left} {}{window} {right})", keyword(operator))
            }
        }
    }
}

//! The syntax tree. Expressions lie in one flat list, so dropping a deep one needs no recursion.

use std::collections::{BTreeMap, HashSet};
use std::ops::Index;

use skewmon_runtime::predicate::number::{Binary, Comparison};

use crate::diagnostic::Span;

/// A parsed spec.
#[derive(Debug, Default)]
pub struct Tree<'a> {
    /// The items that parsed, as written.
    pub items: Vec<Item<'a>>,
    /// The names that the other items may have declared. A use of one is no further mistake.
    pub unparsed_names: HashSet<&'a str>,
    exprs: Vec<Expr<'a>>,
    pub(crate) docs: BTreeMap<usize, Vec<&'a str>>,
}

impl<'a> Tree<'a> {
    pub(crate) fn add(&mut self, start: usize, kind: ExprKind<'a>, end: usize) -> ExprId {
        self.exprs.push(Expr { kind, span: Span::new(start, end) });
        ExprId(self.exprs.len() - 1)
    }

    pub(crate) fn infix(&mut self, left: ExprId, op: Infix, right: ExprId) -> ExprId {
        self.add(self[left].span.start, ExprKind::Infix(op, left, right), self[right].span.end)
    }

    /// Runs a parser, and forgets the expressions that it made if it fails.
    pub(crate) fn attempt<T, E>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T, E>) -> Result<T, E> {
        let count = self.exprs.len();
        parse(self).inspect_err(|_| self.exprs.truncate(count))
    }

    /// The doc comments before the tokens that start from `first` to `last`.
    pub(crate) fn doc(&self, first: usize, last: usize) -> Vec<String> {
        self.docs.range(first..=last).flat_map(|(_, lines)| lines).map(|&line| line.to_owned()).collect()
    }
}

impl<'a> Index<ExprId> for Tree<'a> {
    type Output = Expr<'a>;

    fn index(&self, id: ExprId) -> &Expr<'a> {
        &self.exprs[id.0]
    }
}

/// An identifier.
#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    /// Its text, without any `r#`.
    pub text: &'a str,
    /// Its place.
    pub span: Span,
}

/// A declaration, with what stands before it.
#[derive(Debug)]
pub struct Item<'a> {
    /// The lines of its doc comments, each less one leading space.
    pub doc: Vec<String>,
    /// Its `#[…]` attributes.
    pub attributes: Vec<Attribute<'a>>,
    /// What it declares.
    pub kind: ItemKind<'a>,
    /// Its place, from its first word.
    pub span: Span,
}

/// The inside of `#[name]` or `#[name(argument, …)]`.
#[derive(Debug)]
pub struct Attribute<'a> {
    /// Its first word.
    pub name: Name<'a>,
    /// What stands in its round brackets, if it has those.
    pub arguments: Option<Vec<Argument<'a>>>,
}

/// An argument of an attribute.
#[derive(Clone, Copy, Debug)]
pub enum Argument<'a> {
    /// A word.
    Name(Name<'a>),
    /// Text in double quotes.
    Quoted(Quoted<'a>),
}

/// Text in double quotes, in which `\"` is a quote and `\\` a backslash.
#[derive(Clone, Copy, Debug)]
pub struct Quoted<'a> {
    /// As it is written, with its quotes.
    pub written: &'a str,
    /// Its place.
    pub span: Span,
}

impl Quoted<'_> {
    /// The text that it stands for, unless it has some other escape.
    pub fn text(self) -> Option<String> {
        let (mut letters, mut text) = (self.written[1..self.written.len() - 1].chars(), String::new());
        while let Some(letter) = letters.next() {
            text.push(if letter == '\\' {
                letters.next().filter(|next| "\"\\".contains(*next))?
            } else {
                letter
            });
        }
        Some(text)
    }
}

/// What an item declares.
#[derive(Debug)]
pub enum ItemKind<'a> {
    /// `#![…]`
    SpecAttribute(Attribute<'a>),
    /// `skew duration;`
    Skew(ExprId),
    /// `reference agent;`
    Reference(AgentPath<'a>),
    /// `clock agent { settings }`
    Clock(Clock<'a>),
    /// `param name = default;`
    Param(Name<'a>, ExprId),
    /// `agent name[count] { signals }`
    Agent(Agent<'a>),
    /// `enum name { variants }`
    Enum(Enum<'a>),
    /// `def name(parameters) = body;`
    Def(Def<'a>),
    /// `property name = formula;`
    Property(Name<'a>, ExprId),
}

/// A `clock` item.
#[derive(Debug)]
pub struct Clock<'a> {
    /// An agent, an array or one of its elements.
    pub agent: AgentPath<'a>,
    /// What stands in its braces.
    pub settings: Vec<Setting<'a>>,
}

/// `name: value`
#[derive(Clone, Copy, Debug)]
pub struct Setting<'a> {
    /// Its name.
    pub name: Name<'a>,
    /// Its value.
    pub value: ExprId,
}

/// An `agent` item.
#[derive(Debug)]
pub struct Agent<'a> {
    /// Its name.
    pub name: Name<'a>,
    /// The length of the array, if it is one.
    pub count: Option<ExprId>,
    /// Its signals.
    pub signals: Vec<Signal<'a>>,
}

/// `name: type`
#[derive(Debug)]
pub struct Signal<'a> {
    /// The lines of its doc comments.
    pub doc: Vec<String>,
    /// Its `#[…]` attributes.
    pub attributes: Vec<Attribute<'a>>,
    /// Its name.
    pub name: Name<'a>,
    /// The name of its type.
    pub kind: Name<'a>,
}

/// An `enum` item.
#[derive(Debug)]
pub struct Enum<'a> {
    /// Its name.
    pub name: Name<'a>,
    /// Its variants.
    pub variants: Vec<Variant<'a>>,
    /// Whether it ends in `..`.
    pub is_open: bool,
}

/// `name` or `name = cell`
#[derive(Debug)]
pub struct Variant<'a> {
    /// The lines of its doc comments.
    pub doc: Vec<String>,
    /// Its name.
    pub name: Name<'a>,
    /// What stands after its `=`.
    pub cell: Option<Literal<'a>>,
}

/// A cell of a log, as a spec writes it.
#[derive(Clone, Copy, Debug)]
pub enum Literal<'a> {
    /// A number.
    Number {
        /// Its digits.
        digits: &'a str,
        /// Whether it has a minus sign.
        is_negative: bool,
        /// Its place.
        span: Span,
    },
    /// Text.
    Text(Quoted<'a>),
}

/// A `def` item.
#[derive(Debug)]
pub struct Def<'a> {
    /// Its name.
    pub name: Name<'a>,
    /// Its parameters.
    pub parameters: Vec<Name<'a>>,
    /// What it stands for.
    pub body: ExprId,
}

/// `agent` or `agent[index]`
#[derive(Clone, Copy, Debug)]
pub struct AgentPath<'a> {
    /// The name of the `agent` item.
    pub name: Name<'a>,
    /// The index, if there is one.
    pub index: Option<ExprId>,
}

/// An expression of a [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(usize);

/// A formula, real, duration or index: the grammar does not tell them apart.
#[derive(Debug)]
pub struct Expr<'a> {
    /// Its form.
    pub kind: ExprKind<'a>,
    /// Its place.
    pub span: Span,
}

/// The form of an expression.
#[derive(Debug)]
pub enum ExprKind<'a> {
    /// A mistake that has been reported. Its parts may be misgrouped, so only their names are checked.
    Error(Vec<ExprId>),
    /// `true` or `false`
    Bool(bool),
    /// Digits, and perhaps a unit.
    Number(&'a str, Option<Name<'a>>),
    /// A bare name.
    Name(Name<'a>),
    /// `agent.signal`
    Signal(AgentPath<'a>, Name<'a>),
    /// `Enum::variant`
    Variant(Name<'a>, Name<'a>),
    /// `name(arguments)`
    Call(Name<'a>, Vec<ExprId>),
    /// `(inner)`
    Parenthesised(ExprId),
    /// An operator before its operand.
    Prefix(Prefix, ExprId),
    /// An operator between its operands.
    Infix(Infix, ExprId, ExprId),
    /// A body, repeated over ranges of indices.
    Quantified(Quantifier, Vec<Binder<'a>>, ExprId),
}

/// An operator before its operand.
#[derive(Clone, Copy, Debug)]
pub enum Prefix {
    /// `-`
    Minus,
    /// `not`
    Not,
    /// `always`
    Always(Option<Interval>),
    /// `eventually`
    Eventually(Option<Interval>),
    /// `historically`
    Historically(Option<Interval>),
    /// `once`
    Once(Option<Interval>),
}

/// A unary temporal operator that awaits its interval.
pub(crate) type Timed = fn(Option<Interval>) -> Prefix;

/// An operator between its operands.
#[derive(Clone, Copy, Debug)]
pub enum Infix {
    /// `+ - * / % ^`
    Arithmetic(Binary),
    /// `< <= > >= == !=`
    Compare(Comparison),
    /// An operator on two formulas, with its interval if it is temporal and has one.
    Connect(Connective, Option<Interval>),
}

/// An operator on two formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    /// `and`
    And,
    /// `or`
    Or,
    /// `->`
    Implies,
    /// `<->`
    Iff,
    /// `until`
    Until,
    /// `since`
    Since,
    /// `unless`
    Unless,
    /// `release`
    Release,
}

/// How the copies of a body are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    /// With `and`.
    Forall,
    /// With `or`.
    Exists,
    /// With `+`.
    Sum,
    /// By counting those that hold.
    Count,
    /// With `min`.
    Min,
    /// With `max`.
    Max,
}

impl Quantifier {
    /// The one that is written as a call of `name`.
    pub(crate) fn of_terms(name: &str) -> Option<Self> {
        [Self::Sum, Self::Count, Self::Min, Self::Max].into_iter().find(|known| known.word() == name)
    }

    /// How a spec writes it.
    pub fn word(self) -> &'static str {
        match self {
            Self::Forall => "forall",
            Self::Exists => "exists",
            Self::Sum => "sum",
            Self::Count => "count",
            Self::Min => "min",
            Self::Max => "max",
        }
    }
}

/// `name in from..to`
#[derive(Clone, Copy, Debug)]
pub struct Binder<'a> {
    /// The index's name.
    pub name: Name<'a>,
    /// Its first value.
    pub from: ExprId,
    /// The value after its last.
    pub to: ExprId,
}

/// The interval of a temporal operator.
#[derive(Clone, Copy, Debug)]
pub struct Interval {
    /// The near end.
    pub low: End,
    /// The far end, or `None` for `inf`.
    pub high: Option<End>,
    /// Its place, with its brackets.
    pub span: Span,
}

/// One end of an [`Interval`].
#[derive(Clone, Copy, Debug)]
pub struct End {
    /// The distance from now.
    pub value: ExprId,
    /// Whether that distance itself is left out.
    pub open: bool,
}

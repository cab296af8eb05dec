//! Evaluates expressions: checks their types, and writes out defs and quantifiers.
//!
//! A def's parameters have no declared types, so its body is checked anew for each call. A method
//! that returns `None` has reported why, or has met a value that is [`Value::Unknown`].

mod names;
mod operators;
mod quantifiers;
mod states;
mod types;

use std::collections::{HashMap, HashSet};

use skewmon_grammar::tree::{ExprId, ExprKind, Name, Tree};

use super::declarations::Declarations;
use super::expansion::{Expansion, Provenance};
use super::limits::{MAX_DIAGNOSTICS, MAX_EXPANSION, MAX_NESTING};
use super::resolve::{Names, too_deep};
use super::value::{Kind, Value};
use crate::dag::Formula;
use crate::diagnostic::{Code, Diagnostic, Span};

/// How many of the calls that led to a mistake are shown, from either end.
const CALLS_SHOWN: usize = 2;

/// What a round of evaluation is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Pass {
    /// The lengths of the arrays of agents. Until they are known, no signal can be read.
    Layout,
    /// Each body once, with unknown parameters and indices. This finds the mistakes that do not
    /// depend on those, also in a def that is never called or under a range that is empty.
    Check,
    /// The real thing.
    Expand,
}

/// The agents of one `agent` item, as places in the spec's list.
#[derive(Clone, Copy)]
pub struct Members {
    pub first: usize,
    pub count: usize,
}

/// The item being evaluated, or a call within it.
#[derive(Default)]
struct Frame<'a> {
    call: Option<Name<'a>>,
    locals: Vec<(&'a str, Value)>,
}

impl Frame<'_> {
    /// The values of the indices in force, for a message.
    fn indices(&self) -> Option<String> {
        let known = self.locals.iter().filter_map(|&(name, value)| match value {
            Value::Constant(constant) if constant.kind == Kind::Index => {
                Some(format!("{name} = {}", constant.whole()?))
            }
            _ => None,
        });
        known.reduce(|list, next| format!("{list}, {next}"))
    }
}

/// The state of evaluation.
pub struct Expander<'a> {
    tree: &'a Tree<'a>,
    declarations: &'a Declarations<'a>,
    names: &'a Names,
    /// By group; `None` where its length is a mistake.
    pub members: Vec<Option<Members>>,
    pub expansion: Expansion,
    pub diagnostics: Vec<Diagnostic>,
    pass: Pass,
    frame: Frame<'a>,
    callers: Vec<Frame<'a>>,
    /// The results of defs, by def and arguments.
    results: HashMap<(usize, Vec<Value>), Value>,
    /// The mistakes so far: the code, the place, then the calls that led there, innermost first.
    reported: HashSet<(Code, Vec<Span>)>,
    depth: usize,
    steps: usize,
    /// Set once a limit is passed, after which nothing is evaluated.
    stopped: bool,
}

impl<'a> Expander<'a> {
    /// An expander in [`Pass::Layout`].
    pub fn new(tree: &'a Tree<'a>, declarations: &'a Declarations<'a>, names: &'a Names) -> Self {
        Self {
            tree,
            declarations,
            names,
            members: Vec::new(),
            expansion: Expansion::default(),
            diagnostics: Vec::new(),
            pass: Pass::Layout,
            frame: Frame::default(),
            callers: Vec::new(),
            results: HashMap::new(),
            reported: HashSet::new(),
            depth: 0,
            steps: 0,
            stopped: false,
        }
    }

    /// Moves on to `pass`.
    pub fn begin(&mut self, pass: Pass) {
        self.pass = pass;
        self.results.clear();
        self.steps = 0;
    }

    /// Evaluates the body of a def with unknown arguments.
    pub fn check_def(&mut self, def: usize) {
        let def = self.declarations.defs[def];
        self.frame.locals = def.parameters.iter().map(|name| (name.text, Value::Unknown)).collect();
        self.value(def.body);
        self.frame.locals.clear();
    }

    fn value(&mut self, id: ExprId) -> Value {
        self.nested(self.tree[id].span, |this| this.evaluate(id)).unwrap_or(Value::Unknown)
    }

    fn evaluate(&mut self, id: ExprId) -> Option<Value> {
        let span = self.tree[id].span;
        match self.tree[id].kind {
            ExprKind::Error(_) => None,
            ExprKind::Bool(value) => Some(Value::Formula(
                self.expansion.formula(Formula::Constant(value), Provenance::Deliberate.at(span)),
            )),
            ExprKind::Number(digits, unit) => self.literal(digits, unit, span),
            ExprKind::Name(name) => self.named(name, &[], span),
            ExprKind::Call(name, ref arguments) => self.named(name, arguments, span),
            ExprKind::Signal(path, name) => self.dotted(path, name, span),
            ExprKind::Variant(_, name) => self.variant(name, span),
            ExprKind::Parenthesised(inner) => Some(self.value(inner)),
            ExprKind::Prefix(op, operand) => self.prefix(op, operand, span),
            ExprKind::Infix(op, left, right) => self.infix(op, left, right, span),
            ExprKind::Quantified(quantifier, ref binders, body) => {
                self.quantified(quantifier, binders, body, span)
            }
        }
    }

    /// Takes one step, one level deeper, if the limits allow it. All recursion goes through here.
    fn nested<T>(&mut self, span: Span, step: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.steps += 1;
        self.within_limit(self.steps, span)?;
        if self.depth == MAX_NESTING {
            return self.stop(too_deep(span));
        }
        self.depth += 1;
        let result = step(self);
        self.depth -= 1;
        result
    }

    /// Refuses the expression at `span` if it brings a count of nodes or steps past the limit.
    pub fn within_limit(&mut self, size: usize, span: Span) -> Option<()> {
        if self.stopped {
            return None;
        }
        if size <= MAX_EXPANSION {
            return Some(());
        }
        let message = format!("the spec expands to more than {MAX_EXPANSION} operators and operands");
        self.stop(Diagnostic::error(Code::ExpansionTooLarge, message).label(span, "the limit is passed here"))
    }

    fn stop<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.report::<T>(error);
        self.stopped = true;
        None
    }

    /// Reports a mistake with the calls and indices that led to it. One that was already seen
    /// through the same calls, or through only the inner ones, is not reported again.
    pub fn report<T>(&mut self, mut error: Diagnostic) -> Option<T> {
        let frames: Vec<&Frame<'_>> = std::iter::once(&self.frame).chain(self.callers.iter().rev()).collect();
        let calls: Vec<Name<'_>> = frames.iter().filter_map(|frame| frame.call).collect();
        let mut key = (error.code, Vec::new());
        for span in error.span().into_iter().chain(calls.iter().map(|call| call.span)) {
            key.1.push(span);
            if self.reported.contains(&key) {
                return None;
            }
        }
        for (place, call) in calls.iter().enumerate() {
            if place < CALLS_SHOWN || place + CALLS_SHOWN >= calls.len() {
                let indices = frames[place + 1].indices().map(|indices| format!(", where {indices}"));
                error = error.label(
                    call.span,
                    format!("in this use of `{}`{}", call.text, indices.unwrap_or_default()),
                );
            }
        }
        error.notes.extend(self.frame.indices().map(|indices| format!("here {indices}")));
        self.reported.insert(key);
        self.diagnostics.push(error);
        self.stopped |= self.diagnostics.len() > MAX_DIAGNOSTICS;
        None
    }
}

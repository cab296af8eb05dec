//! Gives each name its meaning, once, however often its def or quantifier is expanded.

mod lookup;
mod recursion;

use std::collections::HashMap;

use skewmon_grammar::tree::{
    AgentPath, Clock, ExprId, ExprKind, Infix, Interval, ItemKind, Name, Prefix, Tree,
};

use super::declarations::{Declarations, Global, duplicate};
use super::limits::{MAX_DIAGNOSTICS, MAX_NESTING};
use crate::dag::{Binary, Unary};
use crate::diagnostic::{Code, Diagnostic, Span};
use lookup::{Scope, Sought, Unresolved};

/// What a name stands for.
#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    /// A def's parameter or a quantifier's index, counting from the outermost.
    Local(usize),
    Param(usize),
    Def(usize),
    Group(usize),
    /// A group, and a place among its signals.
    Signal(usize, usize),
    Unary(Unary),
    /// `min` or `max`, of two or more arguments.
    Extreme(Binary),
    Binary(Binary),
    OfStates(StateFunction),
    Pi,
    /// An enum, and a place among its variants.
    Variant(usize, usize),
}

/// A function that takes a state formula or a signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StateFunction {
    Rise,
    Fall,
    Changed,
    Previous,
    If,
}

/// The outcome of name resolution.
pub struct Names {
    /// By the place of the name. A name that is missing here has been reported.
    meanings: HashMap<Span, Meaning>,
    /// Every def, after those that it calls.
    pub def_order: Vec<usize>,
}

impl Names {
    /// What `name` stands for, unless it is a mistake.
    pub fn meaning(&self, name: Name<'_>) -> Option<Meaning> {
        self.meanings.get(&name.span).copied()
    }

    /// The place and the meaning of every use of a name, in no particular order.
    pub fn all(&self) -> impl Iterator<Item = (Span, Meaning)> {
        self.meanings.iter().map(|(&span, &meaning)| (span, meaning))
    }
}

/// Resolves every name in `tree`.
pub fn resolve<'a>(
    tree: &'a Tree<'a>,
    declarations: &'a Declarations<'a>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Names {
    let scope = Scope { declarations, locals: Vec::new() };
    let mut resolver = Resolver {
        tree,
        scope,
        diagnostics,
        meanings: HashMap::new(),
        calls: Vec::new(),
        depth: 0,
        is_guess: false,
    };
    let mut calls_by_def = Vec::new();
    for item in &tree.items {
        resolver.calls.clear();
        resolver.scope.locals.clear();
        match &item.kind {
            ItemKind::SpecAttribute(_) | ItemKind::Enum(_) => {}
            ItemKind::Skew(value) | ItemKind::Param(_, value) | ItemKind::Property(_, value) => {
                resolver.expr(*value)
            }
            ItemKind::Reference(path) => drop(resolver.agent(*path)),
            ItemKind::Clock(clock) => resolver.clock(clock),
            ItemKind::Agent(agent) => agent.count.into_iter().for_each(|count| resolver.expr(count)),
            ItemKind::Def(def) => {
                def.parameters.iter().for_each(|&name| resolver.bind(name));
                resolver.expr(def.body);
                calls_by_def.push(std::mem::take(&mut resolver.calls));
            }
        }
    }
    let mut meanings = resolver.meanings;
    let (def_order, recursive_calls) = recursion::order(&calls_by_def);
    for (caller, call) in recursive_calls {
        meanings.remove(&call.name.span);
        diagnostics.push(recursion::error(declarations.defs[caller].name, call));
    }
    Names { meanings, def_order }
}

/// The error for an expression past [`MAX_NESTING`].
pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(Code::NestingTooDeep, format!("this is nested more than {MAX_NESTING} levels deep"))
        .label(span, "the limit is passed here")
        .help("for a long chain of `and`, `or` or `+`, use `forall`, `exists` or `sum`")
}

struct Resolver<'a, 'd> {
    tree: &'a Tree<'a>,
    scope: Scope<'a>,
    diagnostics: &'d mut Vec<Diagnostic>,
    meanings: HashMap<Span, Meaning>,
    /// The defs that the current item names.
    calls: Vec<recursion::Call<'a>>,
    depth: usize,
    /// Whether the structure here is the parser's guess after a syntax error.
    is_guess: bool,
}

impl<'a> Resolver<'a, '_> {
    fn expr(&mut self, id: ExprId) {
        // Expansion stops no later than this, and reports it.
        if self.depth < MAX_NESTING {
            self.depth += 1;
            self.parts(&self.tree[id].kind);
            self.depth -= 1;
        }
    }

    fn parts(&mut self, kind: &ExprKind<'a>) {
        match *kind {
            ExprKind::Bool(_) | ExprKind::Number(..) => {}
            ExprKind::Error(ref parts) => {
                let outer = std::mem::replace(&mut self.is_guess, true);
                parts.iter().for_each(|&part| self.expr(part));
                self.is_guess = outer;
            }
            ExprKind::Name(name) => drop(self.record(name, self.scope.value(name))),
            ExprKind::Signal(path, name) => {
                if let Some(Meaning::Group(group)) = self.agent(path) {
                    self.record(name, self.scope.signal(group, name));
                }
            }
            ExprKind::Variant(of, name) => match self.scope.declarations.enum_names.get(of.text) {
                Some((place, _)) => drop(self.record(name, self.scope.variant(place, name))),
                None => drop(self.record(of, Err(Unresolved::Unknown(Sought::Enum)))),
            },
            ExprKind::Call(name, ref arguments) => {
                // A syntax error among the arguments may be a missing comma.
                let is_broken = arguments.iter().any(|&id| matches!(self.tree[id].kind, ExprKind::Error(_)));
                match self.scope.function(name, arguments.len()) {
                    Err(Unresolved::Misused(_)) if is_broken => {}
                    found => drop(self.record(name, found)),
                }
                arguments.iter().for_each(|&argument| self.expr(argument));
            }
            ExprKind::Parenthesised(operand) | ExprKind::Prefix(Prefix::Minus | Prefix::Not, operand) => {
                self.expr(operand)
            }
            ExprKind::Prefix(
                Prefix::Always(interval)
                | Prefix::Eventually(interval)
                | Prefix::Historically(interval)
                | Prefix::Once(interval),
                operand,
            ) => {
                self.interval(interval);
                self.expr(operand);
            }
            ExprKind::Infix(op, left, right) => {
                self.expr(left);
                if let Infix::Connect(_, interval) = op {
                    self.interval(interval);
                }
                self.expr(right);
            }
            ExprKind::Quantified(_, ref binders, body) => {
                let outer = self.scope.locals.len();
                for binder in binders {
                    self.expr(binder.from);
                    self.expr(binder.to);
                    self.bind(binder.name);
                }
                self.expr(body);
                self.scope.locals.truncate(outer);
            }
        }
    }

    fn interval(&mut self, interval: Option<Interval>) {
        if let Some(Interval { low, high, .. }) = interval {
            std::iter::once(low).chain(high).for_each(|end| self.expr(end.value));
        }
    }

    fn agent(&mut self, path: AgentPath<'a>) -> Option<Meaning> {
        path.index.into_iter().for_each(|index| self.expr(index));
        self.record(path.name, self.scope.group(path))
    }

    fn clock(&mut self, clock: &Clock<'a>) {
        let AgentPath { name, index } = clock.agent;
        match (self.scope.declarations.globals.get(name.text), index) {
            (Some((Global::Group(group), _)), None) => drop(self.record(name, Ok(Meaning::Group(group)))),
            _ => drop(self.agent(clock.agent)),
        }
        // A drift is a literal, and anything else there is reported as such.
        clock
            .settings
            .iter()
            .filter(|setting| setting.name.text == "error")
            .for_each(|setting| self.expr(setting.value));
    }

    fn bind(&mut self, name: Name<'a>) {
        let locals = &mut self.scope.locals;
        // Locals are searched one by one, which stays quick only while they are few.
        if locals.len() >= MAX_NESTING {
            self.diagnostics.extend((locals.len() == MAX_NESTING).then(|| too_deep(name.span)));
        } else if !self.is_guess
            && let Some(first) = locals.iter().find(|local| local.text == name.text)
        {
            self.diagnostics.push(duplicate(name, first.span));
        }
        if locals.len() <= MAX_NESTING {
            locals.push(name);
        }
    }

    fn record(&mut self, name: Name<'a>, found: Result<Meaning, Unresolved>) -> Option<Meaning> {
        match found {
            Ok(meaning) => {
                if let Meaning::Def(def) = meaning {
                    self.calls.push(recursion::Call { def, name });
                }
                self.meanings.insert(name.span, meaning);
                return Some(meaning);
            }
            Err(_) if self.tree.unparsed_names.contains(name.text) => {}
            Err(Unresolved::Misused(_)) if self.is_guess => {}
            Err(Unresolved::Misused(error)) => self.diagnostics.push(*error),
            Err(Unresolved::Unknown(sought)) => {
                // A suggestion reads every name, which is wasted on errors that will not be shown.
                let suggest = self.diagnostics.len() < MAX_DIAGNOSTICS;
                self.diagnostics.push(self.scope.unknown(name, sought, suggest));
            }
        }
        None
    }
}

//! Evaluates names: locals, params, signals, and calls of defs and functions.

use skewmon_grammar::tree::{AgentPath, ExprId, Name};
use skewmon_runtime::Edge;

use super::types::Operand;
use super::{Expander, Frame, Pass};
use crate::analyse::declarations::Type;
use crate::analyse::expansion::{Node, Origin};
use crate::analyse::resolve::Meaning;
use crate::analyse::value::{Constant, Value};
use crate::dag::{Formula, Term};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::spec::{AgentId, SignalId};

impl<'a> Expander<'a> {
    /// A name, alone or with arguments.
    pub(super) fn named(&mut self, name: Name<'a>, arguments: &[ExprId], span: Span) -> Option<Value> {
        let arguments: Vec<Operand> = arguments.iter().map(|&argument| self.operand(argument)).collect();
        match self.names.meaning(name)? {
            Meaning::Local(slot) => Some(self.frame.locals[slot].1),
            Meaning::Param(param) => Some(Value::Real(self.expansion.term(Term::Param(param), span))),
            Meaning::Def(def) => self.call(def, Name { span, ..name }, &arguments),
            Meaning::Signal(group, signal) => {
                let agent = self.member(group, AgentPath { name, index: None })?;
                self.signal(group, SignalId { agent, signal }, span)
            }
            Meaning::Unary(op) => self.unary(op, arguments[0], span),
            Meaning::Extreme(op) => {
                let pair = |left, right| (self.binary(op, left, right, span).unwrap_or(Value::Unknown), span);
                arguments.into_iter().reduce(pair).map(|(value, _)| value)
            }
            Meaning::Binary(op) => self.binary(op, arguments[0], arguments[1], span),
            Meaning::OfStates(function) => self.of_states(function, name.text, &arguments, span),
            Meaning::Pi => Some(Value::Constant(Constant::real(std::f64::consts::PI))),
            Meaning::Group(_) | Meaning::Variant(..) => None,
        }
    }

    fn call(&mut self, def: usize, call: Name<'a>, arguments: &[Operand]) -> Option<Value> {
        let key = (def, arguments.iter().map(|&(value, _)| value).collect::<Vec<_>>());
        let result = self.results.get(&key).copied().unwrap_or_else(|| {
            let def = self.declarations.defs[def];
            let locals = def.parameters.iter().map(|name| name.text).zip(key.1.iter().copied()).collect();
            self.callers.push(std::mem::replace(&mut self.frame, Frame { call: Some(call), locals }));
            let result = self.value(def.body);
            self.frame = self.callers.pop().unwrap_or_default();
            self.results.insert(key, result);
            result
        });
        // Calls share their result's parts, but each has its own root, which records the call.
        let called = |origin| Origin { call: Some(call.span), ..origin };
        let (result, size) = match result {
            Value::Formula(id) => {
                let Node { op, origin, size } = self.expansion[id];
                (Value::Formula(self.expansion.formula(op, called(origin))), size)
            }
            Value::Real(id) | Value::Variant(_, id) => {
                let Node { op, origin, size } = self.expansion[id];
                let id = self.expansion.term(op, called(origin));
                (
                    if let Value::Variant(of, _) = result { Value::Variant(of, id) } else { Value::Real(id) },
                    size,
                )
            }
            other => (other, 1),
        };
        self.within_limit(size, call.span)?;
        Some(result)
    }

    /// `agent.signal`
    pub(super) fn dotted(&mut self, path: AgentPath<'a>, name: Name<'a>, span: Span) -> Option<Value> {
        let agent = self.agent(path)?;
        let Meaning::Signal(group, signal) = self.names.meaning(name)? else { return None };
        self.signal(group, SignalId { agent, signal }, span)
    }

    fn signal(&mut self, group: usize, id: SignalId, span: Span) -> Option<Value> {
        let nodes = &mut self.expansion;
        Some(match self.declarations.type_of(self.declarations.groups[group].signals[id.signal].kind)? {
            Type::Bool => Value::Formula(nodes.formula(Formula::Signal(id), span)),
            Type::Real => Value::Real(nodes.term(Term::Signal(id), span)),
            Type::Enum(of) => Value::Variant(of, nodes.term(Term::Signal(id), span)),
            Type::Event => {
                let is_set = nodes.formula(Formula::Signal(id), span);
                Value::Formula(nodes.formula(Formula::Edge(Edge::Event, is_set), span))
            }
        })
    }

    /// Evaluates `agent` or `agent[index]`.
    pub fn agent(&mut self, path: AgentPath<'a>) -> Option<AgentId> {
        let Meaning::Group(group) = self.names.meaning(path.name)? else { return None };
        self.member(group, path)
    }

    /// The places of the agents that `path` means. Without an index, that is all of an array.
    pub fn agents(&mut self, path: AgentPath<'a>) -> Option<std::ops::Range<usize>> {
        let Meaning::Group(group) = self.names.meaning(path.name)? else { return None };
        match path.index {
            Some(_) => self.member(group, path).map(|agent| agent.0..agent.0 + 1),
            None => self.members[group].map(|members| members.first..members.first + members.count),
        }
    }

    /// The agent of `group` that `path` means. Without an index, it may be a signal's bare name.
    fn member(&mut self, group: usize, path: AgentPath<'a>) -> Option<AgentId> {
        let Name { text, span } = path.name;
        if self.pass == Pass::Layout {
            let error =
                Diagnostic::error(Code::NotConstant, "the number of agents cannot depend on a signal");
            return self.report(error.label(span, "this can vary"));
        }
        let members = self.members[group]?;
        let array = self.declarations.groups[group].name.text;
        let Some(expression) = path.index else {
            if members.count == 1 {
                return Some(AgentId(members.first));
            }
            let error = Diagnostic::error(
                Code::AmbiguousName,
                format!("`{text}` is a signal of more than one agent"),
            );
            return self.report(
                error
                    .label(span, format!("each agent of `{array}` has one"))
                    .help(format!("say which, as in `{array}[0].{text}`")),
            );
        };
        let index = self.index(expression)?;
        match usize::try_from(index) {
            Ok(index) if index < members.count => Some(AgentId(members.first + index)),
            _ => {
                let message = format!(
                    "there is no `{array}[{index}]`: the indices run from 0 to {}",
                    members.count - 1
                );
                self.report(
                    Diagnostic::error(Code::IndexOutOfRange, message)
                        .label(self.tree[expression].span, format!("this is {index}")),
                )
            }
        }
    }
}

//! The names that a spec's items declare.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use skewmon_grammar::spelling::nearest;
use skewmon_grammar::tree::{Agent, Def, Enum, ItemKind, Name, Tree};

use super::limits::MAX_DIAGNOSTICS;
use crate::diagnostic::{Code, Diagnostic, Span};

/// The types that need no declaration.
const OWN_TYPES: [(&str, Type); 3] = [("bool", Type::Bool), ("real", Type::Real), ("event", Type::Event)];

/// The type of a signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Bool,
    Real,
    Event,
    Enum(usize),
}

/// An item that formulas can name, by its place among the items of its kind.
#[derive(Clone, Copy, Debug)]
pub enum Global {
    Param(usize),
    Group(usize),
    Def(usize),
}

/// The items of a spec, by kind and by name.
#[derive(Default)]
pub struct Declarations<'a> {
    pub groups: Vec<&'a Agent<'a>>,
    pub defs: Vec<&'a Def<'a>>,
    pub enums: Vec<&'a Enum<'a>>,
    /// Enums have their own names, and so do the variants of each.
    pub enum_names: Namespace<'a, usize>,
    pub variants: Vec<Namespace<'a, usize>>,
    /// Params, agents and defs share one namespace.
    pub globals: Namespace<'a, Global>,
    /// Formulas cannot name properties, so those have their own.
    pub properties: Namespace<'a, ()>,
    /// For each group, the places of its signals.
    pub signals: Vec<Namespace<'a, usize>>,
    /// For each name of a signal, the groups that have one, with its place there.
    pub owners: HashMap<&'a str, Vec<(usize, usize)>>,
}

impl<'a> Declarations<'a> {
    /// Gathers the declarations, and reports those that repeat another.
    pub fn collect(tree: &'a Tree<'a>, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut all = Self::default();
        let (mut params, mut skew, mut reference) = (0, None, None);
        for item in &tree.items {
            let repeated = match &item.kind {
                ItemKind::SpecAttribute(_) | ItemKind::Clock(_) => None,
                ItemKind::Skew(_) => only_once("skew", &mut skew, item.span),
                ItemKind::Reference(_) => only_once("reference", &mut reference, item.span),
                ItemKind::Property(name, _) => all.properties.declare(*name, ()),
                ItemKind::Param(name, _) => {
                    params += 1;
                    all.globals.declare(*name, Global::Param(params - 1))
                }
                ItemKind::Def(def) => {
                    all.defs.push(def);
                    all.globals.declare(def.name, Global::Def(all.defs.len() - 1))
                }
                ItemKind::Agent(agent) => all.add_group(agent, diagnostics),
                ItemKind::Enum(declared) => all.add_enum(declared, diagnostics),
            };
            diagnostics.extend(repeated);
        }
        let types = all.groups.iter().flat_map(|agent| &agent.signals).map(|signal| signal.kind);
        let unknown =
            types.filter(|&name| all.type_of(name).is_none() && !tree.unparsed_names.contains(name.text));
        diagnostics.extend(unknown.take(MAX_DIAGNOSTICS + 1).map(|name| all.unknown_type(name)));
        all
    }

    /// The type that `name` stands for.
    pub fn type_of(&self, name: Name<'_>) -> Option<Type> {
        let own = OWN_TYPES.iter().find(|(known, _)| *known == name.text).map(|&(_, own)| own);
        own.or_else(|| self.enum_names.get(name.text).map(|(place, _)| Type::Enum(place)))
    }

    fn unknown_type(&self, name: Name<'_>) -> Diagnostic {
        let help = match nearest(name.text, self.enum_names.names()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "a signal is `bool`, `real` or `event`, or has an `enum` for text or codes".into(),
        };
        Diagnostic::error(Code::UnknownType, format!("unknown type `{}`", name.text))
            .label(name.span, "not a type")
            .help(help)
    }

    fn add_enum(&mut self, declared: &'a Enum<'a>, diagnostics: &mut Vec<Diagnostic>) -> Option<Diagnostic> {
        let (name, mut variants) = (declared.name, Namespace::default());
        let places = declared.variants.iter().enumerate();
        diagnostics.extend(places.filter_map(|(place, variant)| variants.declare(variant.name, place)));
        if OWN_TYPES.iter().any(|(known, _)| *known == name.text) {
            let error = Diagnostic::error(Code::DuplicateName, format!("`{}` is already a type", name.text));
            diagnostics.push(error.label(name.span, "declared again here").help("choose another name"));
        }
        self.enums.push(declared);
        self.variants.push(variants);
        self.enum_names.declare(name, self.enums.len() - 1)
    }

    fn add_group(&mut self, agent: &'a Agent<'a>, diagnostics: &mut Vec<Diagnostic>) -> Option<Diagnostic> {
        let group = self.groups.len();
        let mut signals = Namespace::default();
        for (place, signal) in agent.signals.iter().enumerate() {
            match signals.declare(signal.name, place) {
                Some(repeated) => diagnostics.push(repeated),
                None => self.owners.entry(signal.name.text).or_default().push((group, place)),
            }
        }
        if agent.signals.is_empty() {
            let message = format!("agent `{}` has no signals", agent.name.text);
            diagnostics.push(
                Diagnostic::error(Code::EmptyAgent, message)
                    .label(agent.name.span, "nothing is logged for this")
                    .help("declare one, as in `{ on: bool }`"),
            );
        }
        self.groups.push(agent);
        self.signals.push(signals);
        self.globals.declare(agent.name, Global::Group(group))
    }
}

fn only_once(word: &str, first: &mut Option<Span>, span: Span) -> Option<Diagnostic> {
    let first = *first.get_or_insert(span);
    let error = Diagnostic::error(Code::DuplicateItem, format!("a spec can have only one `{word}`"));
    (first != span)
        .then(|| error.label(span, "the second").label(first, "the first").help("remove one of them"))
}

/// The error for a name that was already declared at `first`.
pub fn duplicate(name: Name<'_>, first: Span) -> Diagnostic {
    Diagnostic::error(Code::DuplicateName, format!("`{}` is declared twice", name.text))
        .label(name.span, "declared again here")
        .label(first, "first declared here")
        .help("rename one of them")
}

/// Names that must differ, each with its meaning and its place.
pub struct Namespace<'a, T>(HashMap<&'a str, (T, Span)>);

impl<T> Default for Namespace<'_, T> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<'a, T: Copy> Namespace<'a, T> {
    fn declare(&mut self, name: Name<'a>, meaning: T) -> Option<Diagnostic> {
        match self.0.entry(name.text) {
            Entry::Occupied(first) => Some(duplicate(name, first.get().1)),
            Entry::Vacant(entry) => {
                entry.insert((meaning, name.span));
                None
            }
        }
    }

    /// The meaning of `name`, and where it was declared.
    pub fn get(&self, name: &str) -> Option<(T, Span)> {
        self.0.get(name).copied()
    }

    /// Every name, in no particular order.
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.0.keys().copied()
    }
}

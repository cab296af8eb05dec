//! The rules by which one name is looked up.

use skewmon_grammar::spelling::{NO_STEPS, nearest, operator_like};
use skewmon_grammar::tree::{AgentPath, Name};

use super::{Meaning, StateFunction};
use crate::analyse::declarations::{Declarations, Global};
use crate::dag::{Binary, Unary};
use crate::diagnostic::{Code, Diagnostic};

const FUNCTIONS: [(&str, Meaning); 19] = [
    ("abs", Meaning::Unary(Unary::Abs)),
    ("sqrt", Meaning::Unary(Unary::Sqrt)),
    ("exp", Meaning::Unary(Unary::Exp)),
    ("ln", Meaning::Unary(Unary::Ln)),
    ("sin", Meaning::Unary(Unary::Sin)),
    ("cos", Meaning::Unary(Unary::Cos)),
    ("tan", Meaning::Unary(Unary::Tan)),
    ("floor", Meaning::Unary(Unary::Floor)),
    ("ceil", Meaning::Unary(Unary::Ceil)),
    ("round", Meaning::Unary(Unary::Round)),
    ("atan2", Meaning::Binary(Binary::Atan2)),
    ("hypot", Meaning::Binary(Binary::Hypot)),
    ("rise", Meaning::OfStates(StateFunction::Rise)),
    ("fall", Meaning::OfStates(StateFunction::Fall)),
    ("changed", Meaning::OfStates(StateFunction::Changed)),
    ("prev", Meaning::OfStates(StateFunction::Previous)),
    ("if", Meaning::OfStates(StateFunction::If)),
    ("min", Meaning::Extreme(Binary::Min)),
    ("max", Meaning::Extreme(Binary::Max)),
];

/// The most names that a message lists.
const MAX_LISTED: usize = 6;

/// The names in force at one place.
pub struct Scope<'a> {
    pub declarations: &'a Declarations<'a>,
    /// Parameters and indices, outermost first. They hide the other names.
    pub locals: Vec<Name<'a>>,
}

/// Why a name has no meaning.
pub enum Unresolved {
    Unknown(Sought),
    Misused(Box<Diagnostic>),
}

impl From<Diagnostic> for Unresolved {
    fn from(error: Diagnostic) -> Self {
        Self::Misused(Box::new(error))
    }
}

/// What a name's position calls for.
#[derive(Clone, Copy)]
pub enum Sought {
    Value,
    Function,
    Agent,
    SignalOf(usize),
    Enum,
    VariantOf(usize),
}

type Found = Result<Meaning, Unresolved>;

impl Scope<'_> {
    /// A name that stands alone.
    pub fn value(&self, name: Name<'_>) -> Found {
        if let Some(slot) = self.locals.iter().rposition(|local| local.text == name.text) {
            return Ok(Meaning::Local(slot));
        }
        let Declarations { groups, globals, owners, .. } = self.declarations;
        let text = name.text;
        let owners = owners.get(text).map_or(&[][..], Vec::as_slice);
        let ambiguous = |why: &str| {
            Diagnostic::error(Code::AmbiguousName, format!("`{text}` {why}"))
                .label(name.span, "which one is meant?")
        };
        match (globals.get(text), owners) {
            (Some((Global::Param(_) | Global::Def(_), declared)), &[(group, signal)])
                if groups[group].count.is_none() =>
            {
                Err(ambiguous("names both a signal and a def or param")
                    .label(groups[group].signals[signal].name.span, "the signal")
                    .label(declared, "the other")
                    .help(format!(
                        "rename the def or param, or write `{}` for the signal",
                        self.path(group, text)
                    ))
                    .into())
            }
            (Some((Global::Param(param), _)), _) => Ok(Meaning::Param(param)),
            (Some((Global::Def(def), _)), _) => self.call_def(def, name, 0),
            (_, &[(group, signal)]) => Ok(Meaning::Signal(group, signal)),
            (_, &[(first, _), (second, _), ..]) => Err(ambiguous("is a signal of more than one agent")
                .help(format!(
                    "say which, as in `{}` or `{}`",
                    self.path(first, text),
                    self.path(second, text)
                ))
                .into()),
            (Some((Global::Group(group), _)), []) => {
                let signal = groups[group].signals.first().map_or("signal", |signal| signal.name.text);
                Err(Diagnostic::error(Code::TypeMismatch, format!("`{text}` is an agent, not a value"))
                    .label(name.span, "this needs a signal after it")
                    .help(format!("name one of its signals, as in `{}`", self.path(group, signal)))
                    .into())
            }
            (None, []) if text == "pi" => Ok(Meaning::Pi),
            (None, []) => Err(Unresolved::Unknown(Sought::Value)),
        }
    }

    /// A name before `given` arguments. A def with parameters hides a built-in function, so that
    /// a new built-in cannot change the meaning of a spec.
    pub fn function(&self, name: Name<'_>, given: usize) -> Found {
        let built_in = FUNCTIONS.iter().find(|(known, _)| *known == name.text).map(|&(_, meaning)| meaning);
        let is_local = self.locals.iter().any(|local| local.text == name.text);
        match (self.declarations.globals.get(name.text), built_in) {
            (_, None) if is_local => {
                let message = format!("`{}` is a value here, and takes no arguments", name.text);
                Err(Diagnostic::error(Code::TypeMismatch, message).label(name.span, "not a function").into())
            }
            (Some((Global::Def(def), _)), _)
                if built_in.is_none() || given == 0 || !self.declarations.defs[def].parameters.is_empty() =>
            {
                self.call_def(def, name, given)
            }
            (_, Some(Meaning::OfStates(StateFunction::If))) if given != 3 => {
                Err(argument_count(name, "3 arguments", given)
                    .help("write `if(condition, then, otherwise)`")
                    .into())
            }
            (_, Some(Meaning::OfStates(StateFunction::If))) => Ok(Meaning::OfStates(StateFunction::If)),
            (_, Some(Meaning::Binary(_))) if given != 2 => {
                Err(argument_count(name, "2 arguments", given).into())
            }
            (_, Some(Meaning::Unary(_) | Meaning::OfStates(_))) if given != 1 => {
                Err(argument_count(name, "1 argument", given).into())
            }
            (_, Some(Meaning::Extreme(_))) if given < 2 => {
                Err(argument_count(name, "2 or more arguments", given).into())
            }
            (_, built_in) => built_in.ok_or(Unresolved::Unknown(Sought::Function)),
        }
    }

    fn call_def(&self, def: usize, name: Name<'_>, given: usize) -> Found {
        let declared = self.declarations.defs[def];
        let wanted = match declared.parameters.len() {
            count if count == given => return Ok(Meaning::Def(def)),
            1 => "1 argument".to_owned(),
            count => format!("{count} arguments"),
        };
        Err(argument_count(name, &wanted, given).label(declared.name.span, "declared here").into())
    }

    /// The name before a dot, or after `reference`.
    pub fn group(&self, AgentPath { name, index }: AgentPath<'_>) -> Found {
        let text = name.text;
        let Some((Global::Group(group), declared)) = self.declarations.globals.get(text) else {
            return Err(Unresolved::Unknown(Sought::Agent));
        };
        let message = match (self.declarations.groups[group].count, index) {
            (Some(_), None) => {
                format!("`{text}` is an array of agents, and needs an index, as in `{text}[0]`")
            }
            (None, Some(_)) => format!("`{text}` is a single agent, and takes no index"),
            _ => return Ok(Meaning::Group(group)),
        };
        Err(Diagnostic::error(Code::AgentIndex, message)
            .label(
                name.span,
                if index.is_some() { "remove the index after this" } else { "add an index after this" },
            )
            .label(declared, "declared here")
            .into())
    }

    /// The name after a dot.
    pub fn signal(&self, group: usize, name: Name<'_>) -> Found {
        let found = self.declarations.signals[group].get(name.text);
        found
            .map(|(signal, _)| Meaning::Signal(group, signal))
            .ok_or(Unresolved::Unknown(Sought::SignalOf(group)))
    }

    /// The name after `::`.
    pub fn variant(&self, of: usize, name: Name<'_>) -> Found {
        let found = self.declarations.variants[of].get(name.text);
        found.map(|(code, _)| Meaning::Variant(of, code)).ok_or(Unresolved::Unknown(Sought::VariantOf(of)))
    }

    /// How a variant with this name is written, if there is one.
    fn as_variant(&self, name: &str) -> Option<String> {
        let of = self.declarations.variants.iter().position(|variants| variants.get(name).is_some())?;
        Some(format!("{}::{name}", self.declarations.enums[of].name.text))
    }

    fn path(&self, group: usize, signal: &str) -> String {
        let agent = self.declarations.groups[group];
        format!("{}{}.{signal}", agent.name.text, if agent.count.is_some() { "[0]" } else { "" })
    }

    /// The error for a name that is not declared.
    pub fn unknown(&self, name: Name<'_>, sought: Sought, suggest: bool) -> Diagnostic {
        let text = name.text;
        let message = match sought {
            Sought::Value => format!("unknown name `{text}`"),
            Sought::Function => format!("unknown function `{text}`"),
            Sought::Agent => format!("unknown agent `{text}`"),
            Sought::Enum => format!("unknown enum `{text}`"),
            Sought::VariantOf(of) => {
                format!("enum `{}` has no variant `{text}`", self.declarations.enums[of].name.text)
            }
            Sought::SignalOf(group) => {
                format!("agent `{}` has no signal `{text}`", self.declarations.groups[group].name.text)
            }
        };
        let mut error = Diagnostic::error(Code::UnknownName, message).label(name.span, "not declared");
        error.help = match sought {
            Sought::Function if text == "sum" => Some("a sum is written `sum(i in 0..4: …)`".to_owned()),
            Sought::Function if text == "count" => {
                Some("a count is written `count(i in 0..4: …)`".to_owned())
            }
            Sought::Value if suggest && let Some(path) = self.as_variant(text) => {
                Some(format!("a variant is written `{path}`"))
            }
            Sought::Agent if self.declarations.enum_names.get(text).is_some() => {
                Some(format!("a variant follows `{text}::`, and not a dot"))
            }
            Sought::Function if matches!(text, "next" | "X" | "Y") => Some(NO_STEPS.to_owned()),
            Sought::Function if text == "pow" => Some("a power is written `x^2`".to_owned()),
            Sought::Function if text == "log" => Some("the natural logarithm is `ln`".to_owned()),
            Sought::Value if self.declarations.properties.get(text).is_some() => {
                Some("a formula cannot use a property; move what they share into a `def`".to_owned())
            }
            _ if suggest => {
                let operator = operator_like(text).filter(|_| matches!(sought, Sought::Function));
                let near = nearest(text, self.candidates(sought)).or(operator);
                near.map(|near| format!("did you mean `{near}`?")).or_else(|| self.choices(sought))
            }
            _ => None,
        };
        error
    }

    /// The agents, enums, signals or variants, where they are few enough to list.
    fn choices(&self, sought: Sought) -> Option<String> {
        let mut names = self.candidates(sought);
        names.sort_unstable();
        let start = match sought {
            Sought::Agent | Sought::Enum => "the spec has",
            Sought::SignalOf(_) | Sought::VariantOf(_) => "it has",
            Sought::Value | Sought::Function => return None,
        };
        (1..=MAX_LISTED).contains(&names.len()).then(|| format!("{start} `{}`", names.join("`, `")))
    }

    fn candidates(&self, sought: Sought) -> Vec<&str> {
        let Declarations { groups, defs, globals, signals, owners, .. } = self.declarations;
        match sought {
            Sought::Value => {
                let locals = self.locals.iter().map(|local| local.text);
                locals.chain(globals.names()).chain(owners.keys().copied()).chain(["true", "false"]).collect()
            }
            Sought::Function => {
                defs.iter().map(|def| def.name.text).chain(FUNCTIONS.map(|(name, _)| name)).collect()
            }
            Sought::Agent => groups.iter().map(|group| group.name.text).collect(),
            Sought::SignalOf(group) => signals[group].names().collect(),
            Sought::Enum => self.declarations.enum_names.names().collect(),
            Sought::VariantOf(of) => self.declarations.variants[of].names().collect(),
        }
    }
}

fn argument_count(name: Name<'_>, wanted: &str, given: usize) -> Diagnostic {
    Diagnostic::error(Code::ArgumentCount, format!("`{}` takes {wanted}, not {given}", name.text))
        .label(name.span, format!("expected {wanted}"))
}

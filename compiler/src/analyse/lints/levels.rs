//! Lint levels: `#[allow(…)]`, `#[warn(…)]` and `#[deny(…)]`.

use skewmon_grammar::spelling::nearest;
use skewmon_grammar::tree::{Argument, Attribute, ItemKind, Name, Tree};

use crate::analyse::attributes::SIGNAL_ATTRIBUTES;
use crate::diagnostic::{Code, Diagnostic, Severity, Span};

/// The codes whose level an attribute may set.
pub const LINTS: [Code; 8] = [
    Code::NonCopyless,
    Code::Unused,
    Code::WindowBelowSkew,
    Code::FirstInstantOnly,
    Code::Constant,
    Code::Foregone,
    Code::RealEquality,
    Code::CostlyPredicate,
];

/// The lints that `deny(warnings)` leaves as warnings, since a release without them accepted specs that they find fault with.
const LATER_LINTS: [Code; 1] = [Code::Foregone];

/// The name that stands for every lint.
pub const EVERY_LINT: &str = "warnings";

#[derive(Clone, Copy, PartialEq)]
enum Level {
    Allow,
    Warn,
    Deny,
}

/// The level that some attributes give each of [`LINTS`], if they name it.
type Settings = [Option<Level>; LINTS.len()];

/// The settings of parts of the text, which are in order and do not overlap.
#[derive(Default)]
struct Parts(Vec<(Span, Settings)>);

impl Parts {
    fn at(&self, place: Span) -> Settings {
        let found = self.0.get(self.0.partition_point(|(span, _)| span.end <= place.start));
        found.filter(|(span, _)| span.start <= place.start).map(|&(_, settings)| settings).unwrap_or_default()
    }
}

/// What the attributes of a spec say.
#[derive(Default)]
pub struct Levels {
    spec: Settings,
    items: Parts,
    signals: Parts,
}

impl Levels {
    /// Reads every attribute, and reports those that make no sense.
    pub fn read(tree: &Tree<'_>, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut levels = Self::default();
        let mut at_top = true;
        for item in &tree.items {
            match &item.kind {
                ItemKind::SpecAttribute(attribute) if at_top => set(&mut levels.spec, attribute, diagnostics),
                ItemKind::SpecAttribute(_) => diagnostics.push(
                    Diagnostic::error(
                        Code::BadAttribute,
                        "`#![…]` applies to the whole spec, and must come first",
                    )
                    .label(item.span, "this follows an item")
                    .help("move it to the top, or remove the `!` to apply it to the next item"),
                ),
                _ => at_top = false,
            }
            levels.items.0.push((item.span, settings(&item.attributes, diagnostics)));
            if let ItemKind::Agent(agent) = &item.kind {
                for signal in &agent.signals {
                    let others =
                        signal.attributes.iter().filter(|own| !SIGNAL_ATTRIBUTES.contains(&own.name.text));
                    levels.signals.0.push((signal.name.span, settings(others, diagnostics)));
                }
            }
        }
        levels
    }

    /// The level of `lint` at `place`, which is reached from the property at `user`. The nearest wins.
    fn level(&self, lint: Code, place: Span, user: Span) -> Level {
        let scopes = [self.signals.at(place), self.items.at(place), self.items.at(user), self.spec];
        let slot = LINTS.iter().position(|&known| known == lint);
        slot.and_then(|slot| scopes.iter().find_map(|settings| settings[slot])).unwrap_or(Level::Warn)
    }

    /// Whether `lint` is allowed at `place`.
    pub fn allows(&self, lint: Code, place: Span) -> bool {
        self.level(lint, place, place) == Level::Allow
    }

    /// A finding at its level, unless it is allowed. `user` is the property that led to it, if one did.
    pub fn apply(&self, finding: Diagnostic, user: Option<Span>) -> Option<Diagnostic> {
        let (lint, place) = (finding.code, finding.span()?);
        match self.level(lint, place, user.unwrap_or(place)) {
            Level::Allow => None,
            Level::Warn => {
                Some(finding.note(format!("if this is meant, put `#[allow({lint})]` before the item")))
            }
            Level::Deny => Some(Diagnostic {
                severity: Severity::Error,
                ..finding.note("a `deny` attribute makes this an error")
            }),
        }
    }
}

/// The last attribute to name a lint wins.
fn settings<'a>(
    attributes: impl IntoIterator<Item = &'a Attribute<'a>>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Settings {
    let mut settings = Settings::default();
    attributes.into_iter().for_each(|attribute| set(&mut settings, attribute, diagnostics));
    settings
}

fn set(
    settings: &mut Settings,
    Attribute { name, arguments }: &Attribute<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let level = match name.text {
        "allow" => Level::Allow,
        "warn" => Level::Warn,
        "deny" => Level::Deny,
        _ => return diagnostics.push(not_a_level(*name)),
    };
    let needs_lints = |span| {
        Diagnostic::error(Code::BadAttribute, format!("`{}` takes the names of lints", name.text))
            .label(span, "expected a lint here")
            .help(format!("write it as in `#[{}(unused)]`", name.text))
    };
    diagnostics.extend(arguments.is_none().then(|| needs_lints(name.span)));
    for argument in arguments.iter().flatten() {
        let name = match *argument {
            Argument::Name(name) => name,
            Argument::Quoted(quoted) => return diagnostics.push(needs_lints(quoted.span)),
        };
        match LINTS.iter().position(|lint| lint.name() == name.text) {
            Some(slot) => settings[slot] = Some(level),
            None if name.text == EVERY_LINT => {
                let is_spared = |lint| level == Level::Deny && LATER_LINTS.contains(&lint);
                *settings = LINTS.map(|lint| Some(if is_spared(lint) { Level::Warn } else { level }));
            }
            None => diagnostics.push(unknown_lint(name)),
        }
    }
}

fn not_a_level(name: Name<'_>) -> Diagnostic {
    if SIGNAL_ATTRIBUTES.contains(&name.text) {
        return Diagnostic::error(Code::BadAttribute, format!("`{}` is an attribute of a signal", name.text))
            .label(name.span, "this is not before a signal")
            .help("move it inside the agent's braces");
    }
    Diagnostic::error(Code::BadAttribute, format!("unknown attribute `{}`", name.text))
        .label(name.span, "not an attribute")
        .help(match nearest(name.text, ["allow", "warn", "deny"].into_iter().chain(SIGNAL_ATTRIBUTES)) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "the attributes are `allow`, `warn` and `deny`, and for a signal `column` and `present`"
                .into(),
        })
}

/// Only a warning, so that a spec written for a later release still compiles.
fn unknown_lint(name: Name<'_>) -> Diagnostic {
    let known = LINTS.map(Code::name);
    Diagnostic::warning(Code::UnknownLint, format!("unknown lint `{}`", name.text))
        .label(name.span, "this has no effect")
        .help(match nearest(name.text, known) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("the lints are {}", known.join(", ")),
        })
}

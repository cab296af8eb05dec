//! Lint levels: `#[allow(…)]`, `#[warn(…)]` and `#[deny(…)]`.

use skewmon_grammar::tree::{Attribute, ItemKind, Tree};

use crate::diagnostic::{Code, Diagnostic, Severity};

/// The codes whose level an attribute may set.
const LINTS: [Code; 1] = [Code::NonCopyless];

/// The severity of each of [`LINTS`] at some place; `None` where it is allowed.
#[derive(Clone, Copy)]
pub struct Levels([Option<Severity>; LINTS.len()]);

impl Levels {
    /// The levels that the `#![…]` attributes set.
    pub fn of_spec(tree: &Tree<'_>, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut levels = Self([Some(Severity::Warning); LINTS.len()]);
        let mut at_top = true;
        for item in &tree.items {
            match &item.kind {
                ItemKind::SpecAttribute(attribute) if at_top => levels.set(attribute, diagnostics),
                ItemKind::SpecAttribute(_) => diagnostics.push(
                    Diagnostic::error(
                        Code::BadAttribute,
                        "`#![…]` applies to the whole spec, and must come first",
                    )
                    .at(item.span)
                    .help("move it to the top, or remove the `!` to apply it to the next item"),
                ),
                _ => at_top = false,
            }
        }
        levels
    }

    /// The levels within an item that has `attributes`. The last to name a lint wins.
    pub fn with(mut self, attributes: &[Attribute<'_>], diagnostics: &mut Vec<Diagnostic>) -> Self {
        attributes.iter().for_each(|attribute| self.set(attribute, diagnostics));
        self
    }

    fn set(&mut self, Attribute { level, lints }: &Attribute<'_>, diagnostics: &mut Vec<Diagnostic>) {
        let severity = match level.text {
            "allow" => None,
            "warn" => Some(Severity::Warning),
            "deny" => Some(Severity::Error),
            other => {
                let error = Diagnostic::error(Code::BadAttribute, format!("unknown attribute `{other}`"));
                return diagnostics
                    .push(error.at(level.span).help("the attributes are `allow`, `warn` and `deny`"));
            }
        };
        for name in lints {
            match LINTS.iter().position(|lint| lint.name() == name.text) {
                Some(place) => self.0[place] = severity,
                // Only a warning, so that a spec written for a later release still compiles.
                None => diagnostics.push(
                    Diagnostic::warning(Code::UnknownLint, format!("unknown lint `{}`", name.text))
                        .at(name.span)
                        .note(format!("the lints are: {}", LINTS.map(Code::name).join(", "))),
                ),
            }
        }
    }

    /// A lint's finding at its level here, unless it is allowed.
    pub fn apply(self, finding: Diagnostic) -> Option<Diagnostic> {
        let place = LINTS.iter().position(|&lint| lint == finding.code);
        let severity = place.map_or(Some(finding.severity), |place| self.0[place])?;
        Some(Diagnostic { severity, ..finding })
    }
}

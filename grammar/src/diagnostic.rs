//! Errors and warnings about a spec, as plain data.

use std::fmt;
use std::ops::Range;

/// A range of bytes in a spec's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// The byte after the last.
    pub end: usize,
}

impl Span {
    /// The bytes from `start` up to `end`.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// The span as a range, for slicing.
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

/// Whether a diagnostic stops compilation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The spec is refused.
    Error,
    /// The spec is accepted.
    Warning,
}

macro_rules! codes {
    ($($variant:ident $name:literal,)*) => {
        /// The kind of a diagnostic. Users' scripts match on the names, so those never change.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl Code {
            /// Every code.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The name that users see.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

codes! {
    UnknownCharacter "unknown_character",
    UnclosedComment "unclosed_comment",
    ReservedWord "reserved_word",
    Syntax "syntax",
    MissingSemicolon "missing_semicolon",
    UnclosedBracket "unclosed_bracket",
    UnopenedBracket "unopened_bracket",
    SingleEquals "single_equals",
    ChainedComparison "chained_comparison",
    BadAttribute "bad_attribute",
    UnknownLint "unknown_lint",
    UnknownName "unknown_name",
    UnknownType "unknown_type",
    UnknownUnit "unknown_unit",
    AmbiguousName "ambiguous_name",
    DuplicateName "duplicate_name",
    DuplicateItem "duplicate_item",
    NameCollision "name_collision",
    RecursiveDef "recursive_def",
    ArgumentCount "argument_count",
    TypeMismatch "type_mismatch",
    NotConstant "not_constant",
    NotStateFormula "not_state_formula",
    NumberOutOfRange "number_out_of_range",
    DivisionByZero "division_by_zero",
    AgentIndex "agent_index",
    IndexOutOfRange "index_out_of_range",
    NegativeDuration "negative_duration",
    DurationTooFine "duration_too_fine",
    DurationTooLarge "duration_too_large",
    InexactDuration "inexact_duration",
    EmptyInterval "empty_interval",
    EmptyAgent "empty_agent",
    BadEnum "bad_enum",
    BadClock "bad_clock",
    MixedClocks "mixed_clocks",
    MissingClock "missing_clock",
    EmptySpec "empty_spec",
    SpecTooLong "spec_too_long",
    TooManyAgents "too_many_agents",
    NestingTooDeep "nesting_too_deep",
    ExpansionTooLarge "expansion_too_large",
    TooManyErrors "too_many_errors",
    OutOfResources "out_of_resources",
    UnreadableFile "unreadable_file",
    NonCopyless "non_copyless",
    Unused "unused",
    WindowBelowSkew "window_below_skew",
    FirstInstantOnly "first_instant_only",
    Constant "constant",
    Foregone "foregone",
    RealEquality "real_equality",
    CostlyPredicate "costly_predicate",
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A remark on a part of the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// The part.
    pub span: Span,
    /// The remark.
    pub message: String,
}

/// One error or warning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Whether the spec is refused.
    pub severity: Severity,
    /// Its kind.
    pub code: Code,
    /// The cause, which makes sense without the labels.
    pub message: String,
    /// The place of the mistake, then related places. Empty if it concerns the whole spec.
    pub labels: Vec<Label>,
    /// Background.
    pub notes: Vec<String>,
    /// The way out.
    pub help: Option<String>,
}

impl Diagnostic {
    /// An error with no place yet.
    pub fn error(code: Code, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { severity: Severity::Error, code, message, labels: Vec::new(), notes: Vec::new(), help: None }
    }

    /// A warning with no place yet.
    pub fn warning(code: Code, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, message) }
    }

    /// Adds a place. The first one added is that of the mistake.
    pub fn label(mut self, span: Span, message: impl Into<String>) -> Self {
        self.labels.push(Label { span, message: message.into() });
        self
    }

    /// Adds background.
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Sets the way out.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// The place of the mistake.
    pub fn span(&self) -> Option<Span> {
        self.labels.first().map(|label| label.span)
    }

    /// Whether the spec is refused.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

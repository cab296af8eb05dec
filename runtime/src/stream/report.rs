//! What a stream tells its user.

use core::fmt;

use crate::{Property, Step, Time, Verdict};

/// News from a stream. A `certain` violation and a verdict are never taken back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Report<'a> {
    /// A stretch in which the `φ` of a property `always φ` may fail.
    ///
    /// A later report with the same `from` gives its end, or makes it certain.
    #[non_exhaustive]
    Violation {
        /// The property's name.
        property: &'a str,
        /// Where the stretch begins.
        from: Time,
        /// Where it ends, or `None` while it goes on.
        to: Option<Time>,
        /// Whether, under every retiming, `φ` fails at some instant of the stretch.
        certain: bool,
    },
    /// A property is settled, whatever rows follow.
    #[non_exhaustive]
    Verdict {
        /// The property's name.
        property: &'a str,
        /// [`Verdict::True`] or [`Verdict::False`].
        verdict: Verdict,
    },
}

impl Report<'_> {
    /// The same news, of the property with this name.
    pub(super) fn of(self, property: &str) -> Report<'_> {
        match self {
            Self::Violation { from, to, certain, .. } => Report::Violation { property, from, to, certain },
            Self::Verdict { verdict, .. } => Report::Verdict { property, verdict },
        }
    }
}

/// A property that a stream leaves out, because it looks ahead without a bound.
///
/// It prints as a message that names the operator and says how to bound it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unwatched<'a> {
    property: &'a str,
    operator: &'static str,
}

impl<'a> Unwatched<'a> {
    /// The property's name.
    pub fn property(&self) -> &'a str {
        self.property
    }

    /// Why the property with this name cannot be watched, if it cannot.
    #[doc(hidden)]
    pub fn find(name: &'a str, property: &Property) -> Option<Self> {
        let is_unbounded = |step: &&Step| step.ahead().is_some_and(|window| window.high.is_none());
        // The plan has each operator, or its dual if it stands under a negation.
        let step = property.steps.iter().rfind(is_unbounded)?;
        let operator = match (step.operands().count(), step.beyond()) {
            (1, false) => "`eventually` (or negated `always`)",
            (1, true) => "`always` (or negated `eventually`)",
            (_, false) => "`until` or `unless` (or negated `release`)",
            (_, true) => "`release` (or negated `until` or `unless`)",
        };
        Some(Self { property: name, operator })
    }
}

impl fmt::Display for Unwatched<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { property, operator } = self;
        let word = operator.split('`').nth(1).unwrap_or_default();
        write!(
            f,
            "`{property}` cannot be watched: its {operator} looks ahead without a bound; \
             give it one, as in `{word}[0, 10s]`"
        )
    }
}

impl core::error::Error for Unwatched<'_> {}

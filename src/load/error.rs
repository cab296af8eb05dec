//! What can go wrong, and how each front end is told.

use std::path::PathBuf;
use std::{fmt, io};

use skewmon_logs::phrases::{io_cause, not_in_spec, quote};
use skewmon_report::Mention;

use super::diagnostics::Diagnostics;

/// Why a spec could not be loaded, logs could not be read or checked, or results could not be written.
///
/// It is displayed with the place, the cause and the way out, naming settings as Rust would.
#[non_exhaustive]
pub enum Error {
    /// The spec has errors. Its warnings are among them.
    Spec(Diagnostics),
    /// The spec's file could not be read as text.
    UnreadableSpec(Diagnostics),
    /// Logs could not be read, or do not make a trace.
    Log(skewmon_logs::Error),
    /// There is no usable skew, the check was cancelled, or a stream refused a row.
    Monitor(crate::Error),
    /// A name is not in the spec, or not among the selected properties.
    #[non_exhaustive]
    UnknownName {
        /// What it should name.
        kind: NameKind,
        /// The name that was given.
        name: String,
        /// The names that there are.
        known: Vec<String>,
    },
    /// An empty list of properties was selected, which any logs would pass.
    NothingSelected,
    /// A param was given NaN.
    #[non_exhaustive]
    NotANumber {
        /// The param's name.
        param: String,
    },
    /// The logs were read for another spec.
    ForeignLogs,
    /// The logs were read for other properties, so the signals of this one may not have been.
    #[non_exhaustive]
    NotReadFor {
        /// The property's name.
        property: String,
    },
    /// A formula reads a signal, or its `prev` or its changes, that no selected property does.
    #[non_exhaustive]
    NotInUse {
        /// The signal, as in `tank[0].level` or `prev(tank[0].level)`.
        signal: String,
    },
    /// What should be a formula has items of a spec in it.
    NotAFormula,
    /// No selected property can be watched. [`Monitor::unwatched`](super::Monitor::unwatched) says why.
    #[non_exhaustive]
    NothingToWatch {
        /// The spec's file, or `<spec>`.
        path: PathBuf,
    },
    /// A stream left this property out, so it has no outcome.
    #[non_exhaustive]
    NotWatched {
        /// The property's name.
        property: String,
    },
    /// A stream was given a value of the wrong type.
    #[non_exhaustive]
    WrongType {
        /// The signal, as in `tank[0].level`.
        signal: String,
    },
    /// An agent's first row in a stream lacks a signal that a watched property reads.
    #[non_exhaustive]
    MissingValue {
        /// The signal, as in `tank[0].level`.
        signal: String,
    },
    /// A page or witnesses were asked of a stream, which does not keep its rows.
    RowsNotKept,
    /// [`read_trace`](super::read_trace) was given a start or an end, which a `Trace` cannot hold.
    ExtentOfTrace,
    /// A file or a folder could not be written.
    #[non_exhaustive]
    Write {
        /// Its path.
        path: PathBuf,
        /// Why not.
        cause: io::Error,
    },
}

/// What a name should name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NameKind {
    /// A property of the spec.
    Property,
    /// One of the properties that were checked.
    SelectedProperty,
    /// A param.
    Param,
    /// An agent.
    Agent,
    /// A signal of one agent.
    Signal,
    /// An agent or an array that is given a clock.
    Clock,
}

impl Error {
    pub(super) fn unknown(kind: NameKind, name: &str, known: impl IntoIterator<Item: Into<String>>) -> Self {
        Self::UnknownName { kind, name: name.into(), known: known.into_iter().map(Into::into).collect() }
    }

    /// The whole message, with each setting as `wording` puts it.
    pub fn worded(&self, wording: impl Fn(Mention<'_>) -> String) -> String {
        let (cause, help) = match self {
            Self::Spec(diagnostics) => return diagnostics.to_string().trim_end().into(),
            Self::UnreadableSpec(diagnostics) => return diagnostics.summary(),
            Self::Log(error) => return error.worded(|setting| wording(Mention::Reading(setting))),
            Self::Monitor(error @ crate::Error::MissingClock { .. }) => {
                (error.to_string(), Some(format!("give each agent one, with {} or in the spec", wording(Mention::Clock))))
            }
            Self::Monitor(error) => return error.to_string(),
            Self::UnknownName { kind, name, known } => {
                let (noun, setting) = match kind {
                    NameKind::Property => ("property", Some(Mention::Property)),
                    NameKind::SelectedProperty => ("selected property", None),
                    NameKind::Param => ("param", Some(Mention::Param)),
                    NameKind::Agent => ("agent", None),
                    NameKind::Signal => ("signal", None),
                    NameKind::Clock => ("agent", Some(Mention::Clock)),
                };
                let (cause, help) = not_in_spec(noun, name, known);
                (setting.map(|setting| wording(setting) + ": ").unwrap_or_default() + &cause, help)
            }
            Self::NothingSelected => (format!("{}: no property is named", wording(Mention::Property)), None),
            Self::NotANumber { param } => {
                (format!("{}: the value of {} is not a number", wording(Mention::Param), quote(param)), None)
            }
            Self::ForeignLogs => {
                ("the logs were read for another spec".into(), Some("read them again for this one".into()))
            }
            Self::NotReadFor { property } => (
                format!("the logs were not read for the property `{property}`"),
                Some("read them again, with it selected".into()),
            ),
            Self::NotInUse { signal } => (
                format!("no selected property reads `{signal}`, so the logs were not read for it"),
                Some("make the formula a property of the spec".into()),
            ),
            Self::NotAFormula => ("expected one formula, and found further items".into(), None),
            Self::NothingToWatch { path } => (
                format!("{}: no property can be watched", path.display()),
                Some(format!("{} takes any property, on a finished log", wording(Mention::Check))),
            ),
            Self::NotWatched { property } => {
                (format!("`{property}` was not watched: it looks ahead without a bound"), None)
            }
            Self::WrongType { signal } => (
                format!("the value of `{signal}` is not of its type"),
                Some("a `real` takes a number, a `bool` or an `event` true, false, 1 or 0, and an enum the cell of a variant".into()),
            ),
            Self::MissingValue { signal } => (
                format!("`{signal}` has no value yet"),
                Some("an agent's first row needs each signal that a watched property reads".into()),
            ),
            Self::RowsNotKept => (
                "a stream does not keep its rows, so it has no page and no witnesses".into(),
                Some(format!("keep the log, and use {}", wording(Mention::Check))),
            ),
            Self::ExtentOfTrace => (
                "a generated `Trace` has no start or end of its own".into(),
                Some("set `options.start` and `options.end` of its monitor".into()),
            ),
            Self::Write { path, cause } => (format!("{}: {}", path.display(), io_cause(cause)), None),
        };
        cause + &help.map(|help| format!("\n  help: {help}")).unwrap_or_default()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(|mention| mention.to_string()))
    }
}

/// The message too, since this is what `unwrap` and an error from `main` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

impl From<skewmon_logs::Error> for Error {
    fn from(error: skewmon_logs::Error) -> Self {
        Self::Log(error)
    }
}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        Self::Monitor(error)
    }
}

//! An error or a warning: its kind, its place, its cause and the way out.

use std::{fmt, io};

use super::kind::{ErrorKind, WarningKind};
use super::phrases::{io_cause, not_in_spec};
use super::place::{Place, Position};
use super::setting::{Setting, SettingRef};
use super::text::Text;

/// Why logs, or a line of a stream, could not be read.
pub type Error = Message<ErrorKind>;

/// Something about the logs that may have changed a verdict.
pub type Warning = Message<WarningKind>;

/// An [`Error`] or a [`Warning`]. It is displayed with its settings as Rust would set them.
#[derive(Clone, Debug, PartialEq, Eq)]
// The box keeps small the results that each cell passes through.
pub struct Message<K>(Box<Parts<K>>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Parts<K> {
    kind: K,
    place: Place,
    cause: Text,
    help: Option<Text>,
}

impl<K: Copy> Message<K> {
    /// What it is about.
    pub fn kind(&self) -> K {
        self.0.kind
    }

    /// Where it arose.
    pub fn place(&self) -> &Place {
        &self.0.place
    }

    /// What is the matter.
    pub fn cause(&self) -> &Text {
        &self.0.cause
    }

    /// The way out, if there is one.
    pub fn help(&self) -> Option<&Text> {
        self.0.help.as_ref()
    }

    /// The place and the cause, as one line.
    pub fn summary(&self) -> Text {
        self.0.place.prefix().then(self.0.cause.clone())
    }

    /// The whole message, with each setting as `wording` puts it.
    pub fn worded(&self, wording: impl Fn(&SettingRef) -> String) -> String {
        let help = self.help().map(|help| format!("\n  help: {}", help.worded(&wording)));
        self.summary().worded(&wording) + &help.unwrap_or_default()
    }

    pub(crate) fn new(kind: K, cause: impl Into<Text>) -> Self {
        Self(Box::new(Parts { kind, place: Place::default(), cause: cause.into(), help: None }))
    }

    pub(crate) fn with_help(self, help: impl Into<Text>) -> Self {
        self.with_any_help(Some(help))
    }

    pub(crate) fn with_any_help(mut self, help: Option<impl Into<Text>>) -> Self {
        self.0.help = help.map(Into::into);
        self
    }

    pub(crate) fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.0.place.file = Some(file.to_string());
        self
    }

    /// Gives it a position, unless it has one: a fault may show only after its own line.
    pub(crate) fn at(mut self, position: Position) -> Self {
        self.0.place.position.get_or_insert(position);
        self
    }

    pub(crate) fn at_line(self, line: u64) -> Self {
        self.at(Position::Line(line))
    }

    pub(crate) fn in_column(mut self, name: &str) -> Self {
        self.0.place.column = Some(name.into());
        self
    }

    pub(crate) fn in_setting(mut self, setting: Setting) -> Self {
        self.0.place.setting = Some(setting);
        self
    }
}

impl Error {
    pub(crate) fn io(error: io::Error) -> Self {
        Self::new(ErrorKind::Io, io_cause(&error))
    }

    /// Says that `name` is not among the spec's `known` names of one `kind`.
    pub(crate) fn unknown(kind: &str, name: &str, known: &[impl AsRef<str>]) -> Self {
        let (cause, help) = not_in_spec(kind, name, known);
        Self::new(ErrorKind::InvalidSetting, cause).with_any_help(help)
    }
}

impl<K: Copy> fmt::Display for Message<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(SettingRef::to_string))
    }
}

impl std::error::Error for Error {}

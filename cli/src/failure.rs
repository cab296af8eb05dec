//! Errors and warnings as plain data, in the terms of the command line.

use std::fmt::{self, Display};

use skewmon::load::{self, Diagnostics, Mention, Setting, SettingRef};
use skewmon_logs::phrases::{self, shell_word};
pub use skewmon_logs::phrases::{counted, quote};

/// An error or a warning: the place and the cause, and the way out if there is one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    /// The place and the cause.
    pub text: String,
    /// The way out.
    pub help: Option<String>,
}

impl Message {
    /// A message without help.
    pub fn new(text: impl Display) -> Self {
        Self { text: text.to_string(), help: None }
    }

    /// Adds the way out.
    pub fn help(self, help: impl Display) -> Self {
        Self { help: Some(help.to_string()), ..self }
    }

    /// Puts a place, such as a file, in front.
    pub fn at(self, place: impl Display) -> Self {
        Self { text: format!("{place}: {}", self.text), ..self }
    }

    /// Says that `file` could not be read or written.
    pub fn io(file: impl Display, error: &std::io::Error) -> Self {
        Self::new(phrases::io_cause(error)).at(file)
    }
}

impl<K: Copy> From<skewmon_logs::Message<K>> for Message {
    fn from(message: skewmon_logs::Message<K>) -> Self {
        Self {
            text: message.summary().worded(as_flag),
            help: message.help().map(|help| help.worded(as_flag)),
        }
    }
}

/// What the library mentions, as it is typed on the command line.
pub fn wording(mention: Mention) -> String {
    match mention {
        Mention::Reading(setting) => as_flag(setting),
        Mention::Property => "--property".into(),
        Mention::Param => "--param".into(),
        Mention::Clock => "--clock".into(),
        Mention::Budget => "--budget".into(),
        Mention::OpenEnd => "--open-end".into(),
        Mention::Predicates => "--predicates".into(),
        Mention::Check => "`skewmon check`".into(),
        Mention::Json => "--format json".into(),
        Mention::Witnesses => "--witness".into(),
        Mention::Topic => "--topic".into(),
        other => other.to_string(),
    }
}

/// A setting of the reader as it is typed on the command line.
fn as_flag(mention: &SettingRef) -> String {
    let flag = format!("--{}", mention.setting().name().replace('_', "-"));
    match (mention.setting(), mention.agent(), mention.signal(), mention.value()) {
        (Setting::ForAgent, agent, ..) => agent.map_or("AGENT=".into(), |agent| format!("{agent}=FILE")),
        (_, Some(agent), Some(signal), header) => {
            format!("{flag} {}", shell_word(&format!("{agent}.{signal}={}", header.unwrap_or("HEADER"))))
        }
        (_, Some(agent), None, Some(value)) => format!("{flag} {}", shell_word(&format!("{agent}={value}"))),
        (.., Some(value)) => format!("{flag} {}", shell_word(value)),
        (.., None) => flag,
    }
}

impl Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)?;
        self.help.iter().try_for_each(|help| write!(f, "\n  help: {help}"))
    }
}

/// Why a command ends with exit code 2.
#[derive(Debug)]
pub enum Failure {
    /// An error.
    Error(Message),
    /// The spec has errors.
    BadSpec(Diagnostics),
}

impl From<Message> for Failure {
    fn from(message: Message) -> Self {
        Self::Error(message)
    }
}

impl From<load::Error> for Failure {
    fn from(error: load::Error) -> Self {
        match error {
            load::Error::Spec(diagnostics) => Self::BadSpec(diagnostics),
            error => Self::Error(Message::new(error.worded(wording))),
        }
    }
}

impl From<skewmon_logs::Error> for Failure {
    fn from(error: skewmon_logs::Error) -> Self {
        Self::Error(error.into())
    }
}

//! Errors and warnings as plain data, and the wording that their messages share.

use std::fmt::{self, Display};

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

    /// Puts a line of a file in front.
    pub fn at_line(self, file: &str, line: u64) -> Self {
        self.at(format_args!("{file}:{line}"))
    }

    /// Says that `file` could not be read or written.
    pub fn io(file: impl Display, error: &std::io::Error) -> Self {
        match error.kind() {
            std::io::ErrorKind::NotFound => Self::new("no such file or folder").at(file),
            _ => Self::new(error).at(file),
        }
    }

    /// Says that `name` is not among the spec's `known` names of one `kind`.
    pub fn unknown(kind: &str, name: &str, known: &[&str]) -> Self {
        let message = Self::new(format!("the spec has no {kind} {}", quote(name)));
        match nearest(name, known) {
            Some(near) => message.help(format!("did you mean {}?", quote(near))),
            None if known.is_empty() => message,
            None => message.help(format!("it has {}", quote_all(known))),
        }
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
    /// An error that is still to be printed.
    Error(Message),
    /// The spec has errors, which have been printed.
    BadSpec,
}

impl From<Message> for Failure {
    fn from(message: Message) -> Self {
        Self::Error(message)
    }
}

/// A user's text in backquotes, shortened, and with nothing in it that a terminal would obey.
pub fn quote(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut quoted = String::from("`");
    for letter in text.chars().take(LONGEST) {
        if letter.is_control() { quoted.extend(letter.escape_default()) } else { quoted.push(letter) }
    }
    quoted + if text.chars().nth(LONGEST).is_some() { "…`" } else { "`" }
}

/// The first few `names`, quoted.
pub fn quote_all(names: &[impl AsRef<str>]) -> String {
    const MOST: usize = 20;
    let shown = names.iter().take(MOST).map(|name| quote(name.as_ref())).collect::<Vec<_>>().join(", ");
    if names.len() > MOST { format!("{shown} and {} more", names.len() - MOST) } else { shown }
}

/// `1 row`, `2 rows`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The one of `known` that is most like `name`, if any is much like it.
pub fn nearest<'a>(name: &str, known: &'a [impl AsRef<str>]) -> Option<&'a str> {
    let name = name.to_lowercase();
    let scored = known.iter().map(|other| {
        let lower = other.as_ref().to_lowercase();
        // The first measure favours a shared beginning, and the second a slip of the finger.
        let by_start = strsim::jaro_winkler(&name, &lower) - 0.2;
        (by_start.max(strsim::normalized_damerau_levenshtein(&name, &lower)), other.as_ref())
    });
    scored.filter(|&(score, _)| score > 0.5).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, other)| other)
}

//! The turns of phrase that messages share.

use std::io;

/// Why a file could not be read or written.
pub fn io_cause(error: &io::Error) -> String {
    if error.kind() == io::ErrorKind::NotFound { "no such file or folder".into() } else { error.to_string() }
}

/// The cause and the way out where `name` is not among the spec's `known` names of one `kind`.
pub fn not_in_spec(kind: &str, name: &str, known: &[impl AsRef<str>]) -> (String, Option<String>) {
    let help = match nearest(name, known) {
        Some(near) => Some(format!("did you mean {}?", quote(near))),
        None => (!known.is_empty()).then(|| format!("it has {}", quote_all(known))),
    };
    (format!("the spec has no {kind} {}", quote(name)), help)
}

/// A user's text in backquotes, shortened, and with nothing in it that a terminal would obey.
pub fn quote(text: &str) -> String {
    const LONGEST: usize = 60;
    let (start, rest) =
        text.split_at(text.char_indices().nth(LONGEST).map_or(text.len(), |(place, _)| place));
    format!("`{}{}`", printable(start), if rest.is_empty() { "" } else { "…" })
}

/// The first few `names`, quoted.
pub fn quote_all(names: &[impl AsRef<str>]) -> String {
    const MOST: usize = 20;
    let shown = names.iter().take(MOST).map(|name| quote(name.as_ref())).collect::<Vec<_>>().join(", ");
    if names.len() > MOST { format!("{shown} and {} more", names.len() - MOST) } else { shown }
}

/// A user's text as one word of a shell command, with nothing in it that a terminal would obey.
pub fn shell_word(text: &str) -> String {
    if !text.is_empty() && text.chars().all(|letter| letter.is_alphanumeric() || "/._-+:=".contains(letter)) {
        return text.into();
    }
    format!("'{}'", printable(text).replace('\'', r"'\''"))
}

/// A user's text with nothing in it that a terminal would obey.
pub fn printable(text: &str) -> String {
    let mut shown = String::new();
    for letter in text.chars() {
        if letter.is_control() { shown.extend(letter.escape_default()) } else { shown.push(letter) }
    }
    shown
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
        // The first measure favours a shared beginning, and the second a typo.
        let by_start = strsim::jaro_winkler(&name, &lower) - 0.2;
        (by_start.max(strsim::normalized_damerau_levenshtein(&name, &lower)), other.as_ref())
    });
    scored.filter(|&(score, _)| score > 0.5).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, other)| other)
}

//! The meaning of one cell: a number, a Boolean, a time, or nothing.

pub mod calendar;
pub mod hhmmss;
pub mod marks;
pub mod numeral;
pub mod time;
pub mod unit;
pub mod zone;

use std::borrow::Cow;

use numeral::Numeral;

const MISSING: [&str; 8] = ["", "na", "n/a", "#n/a", "<na>", "null", "none", "\\n"];

/// The spellings of false and true.
const BOOLEANS: [[&str; 2]; 16] = [
    ["0", "1"],
    ["false", "true"],
    ["f", "t"],
    ["no", "yes"],
    ["n", "y"],
    ["off", "on"],
    ["low", "high"],
    ["disabled", "enabled"],
    ["inactive", "active"],
    [".false.", ".true."],
    ["falsch", "wahr"],
    ["faux", "vrai"],
    ["falso", "verdadero"],
    ["falso", "verdadeiro"],
    ["falso", "vero"],
    ["onwaar", "waar"],
];

/// A cell's text without padding.
pub fn text(bytes: &[u8]) -> Cow<'_, str> {
    match super::input::decode(bytes) {
        Cow::Borrowed(text) => trim(text).into(),
        Cow::Owned(text) => trim(&text).to_owned().into(),
    }
}

fn trim(text: &str) -> &str {
    let text = text.trim_matches(|letter: char| letter.is_whitespace() || letter == '\0');
    text.strip_prefix('\'').and_then(|inner| inner.strip_suffix('\'')).unwrap_or(text)
}

/// Whether the cell says that there is no new value.
pub fn is_missing(text: &str) -> bool {
    MISSING.iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// The Boolean that a word or a digit spells.
pub fn boolean(word: &[u8]) -> Option<bool> {
    let place = BOOLEANS.as_flattened().iter().position(|known| known.as_bytes().eq_ignore_ascii_case(word));
    place.map(|place| place % 2 == 1)
}

/// NaN or an infinity, as programs print them.
pub fn non_finite(text: &str) -> Option<f64> {
    let (negative, word) = numeral::sign(text);
    let among = |words: &[&str]| words.iter().any(|known| known.eq_ignore_ascii_case(word));
    if among(&["nan", "nan(ind)"]) {
        Some(f64::NAN)
    } else {
        among(&["inf", "infinity", "∞"]).then_some(if negative { f64::NEG_INFINITY } else { f64::INFINITY })
    }
}

/// Whether the cell is a value of either type.
pub fn is_value(text: &str) -> bool {
    Numeral::parse(text).is_some() || boolean(text.as_bytes()).is_some() || non_finite(text).is_some()
}

/// Whether more letters would make the cell a value, as they would `-`, `1e` or `fal`.
pub fn is_unfinished(text: &str) -> bool {
    let lower = text.to_ascii_lowercase();
    let begins_word = BOOLEANS.as_flattened().iter().chain(&["nan"]).any(|word| word.starts_with(&lower));
    !is_value(text) && (begins_word || Numeral::parse(&format!("{text}0")).is_some())
}

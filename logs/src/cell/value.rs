//! The values of signals, and cells that have none.

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;

use super::decimal::{DecimalSeparators, NumberField};
use super::numeral::{self, Clue, Numeral};
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind};
use crate::notation::DecimalSeparator;

/// From here on, not every whole number is a real.
pub const LARGEST_EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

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

/// A cell's text without padding. What is not UTF-8 is taken for Windows-1252.
pub fn text(bytes: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(text) => trim(text).into(),
        Err(_) => trim(&WINDOWS_1252.decode_without_bom_handling(bytes).0).to_owned().into(),
    }
}

/// The text without padding, and without single quotes around it.
pub fn trim(text: &str) -> &str {
    let text = text.trim_matches(|letter: char| letter.is_whitespace() || letter == '\0');
    text.strip_prefix('\'').and_then(|inner| inner.strip_suffix('\'')).unwrap_or(text)
}

/// The real in a cell of `field`, unless it is empty.
pub fn real(text: &str, decimals: &mut DecimalSeparators, field: NumberField) -> Result<Option<f64>, Error> {
    match Numeral::parse(text) {
        Some(numeral) => {
            let value = numeral.real(decimals.settle(field, numeral.clue, text)?);
            value.is_finite().then_some(Some(value)).ok_or_else(|| invalid(text, "is too large for a real"))
        }
        None if is_missing(text) => Ok(None),
        None => non_finite(text).map(Some).ok_or_else(|| invalid(text, "is not a number")),
    }
}

/// The Boolean in a cell, unless it is empty.
pub fn flag(text: &str) -> Result<Option<bool>, Error> {
    let value = match Numeral::parse(text) {
        Some(numeral) => {
            let number = numeral.real(match numeral.clue {
                Clue::None => DecimalSeparator::Point,
                Clue::Shows(separator) | Clue::Ambiguous(separator) => separator,
            });
            (number == 0.0 || number == 1.0).then_some(number == 1.0)
        }
        None if is_missing(text) => return Ok(None),
        None => boolean(text.as_bytes()),
    };
    let help = "write 0 or 1, false or true, no or yes, or off or on";
    value.map(Some).ok_or_else(|| invalid(text, "is not a Boolean").with_help(help))
}

fn invalid(text: &str, cause: &str) -> Error {
    Error::new(ErrorKind::InvalidValue, format!("{} {cause}", quote(text)))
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
fn non_finite(text: &str) -> Option<f64> {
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

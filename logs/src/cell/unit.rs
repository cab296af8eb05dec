//! What a header says about the unit of its times.

use crate::notation::TimeUnit;

/// What a file says about the unit of its times.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum StatedUnit {
    /// Nothing.
    #[default]
    Nothing,
    /// A unit.
    Unit(TimeUnit),
    /// Words that may name a unit, but none that is known.
    Unclear(String),
}

impl StatedUnit {
    /// What a label such as `ms`, `[s]` or `(UTC)` says.
    pub fn by(label: &str) -> Self {
        const SILENT: [&str; 12] = [
            "in", "unit", "units", "utc", "unix", "epoch", "since", "start", "boot", "elapsed", "time",
            "local",
        ];
        let words = label.split(|letter: char| !letter.is_alphanumeric());
        let mut telling = words
            .filter(|word| !word.is_empty() && !SILENT.iter().any(|known| known.eq_ignore_ascii_case(word)));
        let (first, second) = (telling.next(), telling.next());
        let is_fraction = |word: &str| word.bytes().all(|letter| b"sSfF".contains(&letter));
        if first.is_some_and(|word| word.eq_ignore_ascii_case(TimeUnit::Hhmmss.name()))
            && second.is_none_or(is_fraction)
        {
            return Self::Unit(TimeUnit::Hhmmss);
        }
        match (first.map(TimeUnit::named), second) {
            (None, _) => Self::Nothing,
            (Some(Some(unit)), None) => Self::Unit(unit),
            _ => Self::Unclear(label.to_owned()),
        }
    }
}

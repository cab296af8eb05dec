//! What a column holds, judging by its cells.

use super::numeral::{self, Numeral};
use super::time::is_time;
use super::value::{boolean, flag, is_missing, is_value};

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColumnKind {
    /// Booleans.
    Bool,
    /// Whole numbers.
    Integer,
    /// Numbers.
    Real,
    /// Dates or clock times.
    Time,
    /// Text, or values of several kinds.
    Text,
    /// Only empty cells.
    Empty,
}

impl ColumnKind {
    /// What one cell holds.
    pub(crate) fn of(text: &str) -> Self {
        match text {
            _ if is_missing(text) => Self::Empty,
            _ if Numeral::parse(text).is_some() && numeral::all_digits(numeral::sign(text).1) => {
                Self::Integer
            }
            _ if boolean(text.as_bytes()).is_some() => Self::Bool,
            _ if is_value(text) => Self::Real,
            _ if is_time(text) => Self::Time,
            _ => Self::Text,
        }
    }

    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bool => "bool",
            Self::Integer => "integer",
            Self::Real => "real",
            Self::Time => "time",
            Self::Text => "text",
            Self::Empty => "empty",
        }
    }
}

/// How many different words of a column are kept as examples.
const MOST_WORDS: usize = 5;

/// What the cells of a column have in common.
#[derive(Clone, Debug, Default)]
pub struct CellSummary {
    /// A bit for each [`ColumnKind`] that a cell had.
    kinds: u8,
    /// Whether there was a false, a true, and a cell that is neither.
    truths: [bool; 3],
    first: Option<String>,
    words: Vec<String>,
}

impl CellSummary {
    /// Takes in a cell.
    pub fn see(&mut self, text: &str) {
        let kind = ColumnKind::of(text);
        if kind == ColumnKind::Empty {
            return;
        }
        self.kinds |= 1 << kind as u8;
        if !self.truths[2] {
            self.truths[flag(text).ok().flatten().map_or(2, usize::from)] = true;
        }
        self.first.get_or_insert_with(|| text.into());
        if kind == ColumnKind::Text {
            self.note_word(text);
        }
    }

    /// Takes in later cells.
    pub fn merge(&mut self, later: &Self) {
        self.kinds |= later.kinds;
        self.truths = std::array::from_fn(|place| self.truths[place] || later.truths[place]);
        self.first = self.first.take().or_else(|| later.first.clone());
        later.words.iter().for_each(|word| self.note_word(word));
    }

    /// The narrowest kind that takes all cells. Numbers are Booleans if they are 0 and 1, and both occur.
    pub fn kind(&self) -> ColumnKind {
        use ColumnKind::*;
        let has = |kind: ColumnKind| self.kinds & 1 << kind as u8 != 0;
        match self.truths {
            [false, false, false] => Empty,
            [true, true, false] => Bool,
            [.., false] if has(Bool) => Bool,
            _ if has(Text) || has(Bool) => Text,
            _ => [Time, Real].into_iter().find(|&kind| has(kind)).unwrap_or(Integer),
        }
    }

    /// Whether there are both fractions and words, as in a column of readings with a typo.
    pub fn has_stray_words(&self) -> bool {
        self.kinds & 1 << ColumnKind::Real as u8 != 0 && !self.words.is_empty()
    }

    /// The first few words that are no values, or else the first cell.
    pub fn examples(&self) -> &[String] {
        if self.words.is_empty() { self.first.as_slice() } else { &self.words }
    }

    fn note_word(&mut self, word: &str) {
        if self.words.len() < MOST_WORDS && !self.words.iter().any(|known| known == word) {
            self.words.push(word.into());
        }
    }
}

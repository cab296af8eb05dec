//! Which decimal separator each column of a file uses.
//!
//! `1,234` is settled by another number in its column, or else by the options. Failing those, a
//! separator is taken for the decimal separator only if nothing in the file speaks against it.

use super::numeral::Clue;
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind, SettingRef, text};
use crate::notation::DecimalSeparator;

/// The time, or one signal of all the agents of an array: numbers that have one decimal separator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NumberField(usize);

impl NumberField {
    /// The time.
    pub const TIME: Self = Self(0);

    /// The signal at this place among all that the spec declares.
    pub fn of_signal(place: usize) -> Self {
        Self(1 + place)
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Column {
    shown: Option<DecimalSeparator>,
    assumed: Option<DecimalSeparator>,
}

/// What a file has shown of its decimal marks so far.
#[derive(Clone, Debug)]
pub struct DecimalSeparators {
    given: Option<DecimalSeparator>,
    columns: Vec<Column>,
    /// Whether a number was refused that the rest of the file might settle.
    pub unsettled: bool,
}

impl DecimalSeparators {
    /// For a file with the time and this many signals, and the separator that the options give.
    pub fn new(signals: usize, given: Option<DecimalSeparator>) -> Self {
        Self { given, columns: vec![Column::default(); 1 + signals], unsettled: false }
    }

    /// Keeps what the file has shown and drops what was assumed, to read it again.
    pub fn forget_assumptions(&mut self) {
        self.columns.iter_mut().for_each(|column| column.assumed = None);
    }

    /// The separator with which a column is being read, and whether that is only assumed.
    pub fn of(&self, field: NumberField) -> (Option<DecimalSeparator>, bool) {
        let Column { shown, assumed } = self.columns[field.0];
        (shown.or(assumed), shown.is_none())
    }

    /// Whether numbers like `1.234` were read as decimals with nothing to show that they are.
    pub fn only_guessed(&self) -> bool {
        self.given.is_none()
            && self.columns.iter().all(|column| column.shown.is_none())
            && self.columns.iter().any(|column| column.assumed.is_some())
    }

    /// The decimal separator of the number `text` in `field`.
    pub fn settle(&mut self, field: NumberField, clue: Clue, text: &str) -> Result<DecimalSeparator, Error> {
        match (clue, self.columns[field.0].shown) {
            (Clue::None, _) => Ok(DecimalSeparator::Point),
            (Clue::Ambiguous(_), Some(shown)) => Ok(shown),
            (Clue::Shows(separator), Some(shown)) if separator == shown => Ok(separator),
            (Clue::Shows(separator), Some(shown)) => Err(Error::new(
                ErrorKind::InvalidValue,
                format!(
                    "{} needs a decimal {}, but other numbers in its column have a decimal {}",
                    quote(text),
                    separator.name(),
                    shown.name()
                ),
            )),
            (Clue::Shows(separator), None) => self.learn(field, separator, text),
            (Clue::Ambiguous(written), None) => self.assume(field, written, text),
        }
    }

    fn learn(
        &mut self,
        field: NumberField,
        separator: DecimalSeparator,
        text: &str,
    ) -> Result<DecimalSeparator, Error> {
        let misread = |column: &Column| column.shown.is_none() && column.assumed == Some(separator.other());
        let in_doubt =
            misread(&self.columns[field.0]) || self.given.is_none() && self.columns.iter().any(misread);
        self.columns[field.0].shown = Some(separator);
        if in_doubt {
            let (this, other) = (separator.name(), separator.other().name());
            let cause =
                format!("needs a decimal {this}, but earlier numbers were read with a decimal {other}");
            return Err(self.refuse(text, &cause));
        }
        Ok(separator)
    }

    fn assume(
        &mut self,
        field: NumberField,
        written: DecimalSeparator,
        text: &str,
    ) -> Result<DecimalSeparator, Error> {
        let shown = |separator| self.columns.iter().any(|column| column.shown == Some(separator));
        let plausible = !shown(written.other()) && (written == DecimalSeparator::Point || shown(written));
        let Some(separator) = self.given.or(plausible.then_some(written)) else {
            let (decimal, whole) = (text.replace(',', "."), text.replace([',', '.'], ""));
            return Err(self.refuse(text, &format!("may be {decimal} or {whole}")));
        };
        self.columns[field.0].assumed = Some(separator);
        Ok(separator)
    }

    fn refuse(&mut self, text: &str, cause: &str) -> Error {
        self.unsettled = true;
        let [point, comma] = [DecimalSeparator::Point, DecimalSeparator::Comma].map(SettingRef::decimal);
        Error::new(ErrorKind::Ambiguous, format!("{} {cause}", quote(text))).with_help(text![
            "say which is the decimal mark, with ",
            point,
            " or ",
            comma
        ])
    }
}

//! Which decimal mark each column of a file uses.
//!
//! `1,234` is settled by another number in its column, or else by `--decimal`. Failing those, a
//! mark is taken for the decimal mark only if nothing in the file speaks against it.

use super::numeral::{Clue, Mark};
use crate::failure::{Message, quote};

#[derive(Clone, Copy, Debug, Default)]
struct Column {
    shown: Option<Mark>,
    assumed: Option<Mark>,
}

/// What a file has shown of its decimal marks so far.
#[derive(Clone, Debug)]
pub struct Marks {
    flag: Option<Mark>,
    columns: Vec<Column>,
    /// Whether a number was refused that the rest of the file might settle.
    pub unsettled: bool,
}

impl Marks {
    /// For a file with this many columns, and the value of `--decimal`.
    pub fn new(columns: usize, flag: Option<Mark>) -> Self {
        Self { flag, columns: vec![Column::default(); columns], unsettled: false }
    }

    /// Keeps what the file has shown and drops what was assumed, to read it again.
    pub fn rewind(&mut self) {
        self.columns.iter_mut().for_each(|column| column.assumed = None);
    }

    /// The mark with which a column is being read, and whether that is only assumed.
    pub fn of(&self, column: usize) -> (Option<Mark>, bool) {
        let Column { shown, assumed } = self.columns[column];
        (shown.or(assumed), shown.is_none())
    }

    /// Whether numbers like `1.234` were read as decimals with nothing to show that they are.
    pub fn only_guessed(&self) -> bool {
        self.flag.is_none()
            && self.columns.iter().all(|column| column.shown.is_none())
            && self.columns.iter().any(|column| column.assumed.is_some())
    }

    /// The decimal mark of the number `text` in `column`.
    pub fn settle(&mut self, column: usize, clue: Clue, text: &str) -> Result<Mark, Message> {
        match (clue, self.columns[column].shown) {
            (Clue::None, _) => Ok(Mark::Point),
            (Clue::Ambiguous(_), Some(shown)) => Ok(shown),
            (Clue::Shows(mark), Some(shown)) if mark == shown => Ok(mark),
            (Clue::Shows(mark), Some(shown)) => Err(Message::new(format!(
                "{} needs a decimal {}, but other numbers in its column have a decimal {}",
                quote(text),
                mark.name(),
                shown.name()
            ))),
            (Clue::Shows(mark), None) => self.learn(column, mark, text),
            (Clue::Ambiguous(written), None) => self.assume(column, written, text),
        }
    }

    fn learn(&mut self, place: usize, mark: Mark, text: &str) -> Result<Mark, Message> {
        let misread = |column: &Column| column.shown.is_none() && column.assumed == Some(mark.other());
        let in_doubt =
            misread(&self.columns[place]) || self.flag.is_none() && self.columns.iter().any(misread);
        self.columns[place].shown = Some(mark);
        if in_doubt {
            let (this, other) = (mark.name(), mark.other().name());
            let cause =
                format!("needs a decimal {this}, but earlier numbers were read with a decimal {other}");
            return Err(self.refuse(text, &cause));
        }
        Ok(mark)
    }

    fn assume(&mut self, place: usize, written: Mark, text: &str) -> Result<Mark, Message> {
        let shown = |mark| self.columns.iter().any(|column| column.shown == Some(mark));
        let plausible = !shown(written.other()) && (written == Mark::Point || shown(written));
        let Some(mark) = self.flag.or(plausible.then_some(written)) else {
            let (decimal, whole) = (text.replace(',', "."), text.replace([',', '.'], ""));
            return Err(self.refuse(text, &format!("may be {decimal} or {whole}")));
        };
        self.columns[place].assumed = Some(mark);
        Ok(mark)
    }

    fn refuse(&mut self, text: &str, cause: &str) -> Message {
        self.unsettled = true;
        Message::new(format!("{} {cause}", quote(text)))
            .help("say which is the decimal mark, with --decimal point or --decimal comma")
    }
}

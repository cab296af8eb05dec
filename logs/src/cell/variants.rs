//! The variant of an enum that a cell stands for.

use hashbrown::HashMap;
use skewmon_compiler::spec::{Cell, Enum};

use super::numeral::{Clue, Numeral};
use super::value::is_missing;
use crate::layout::names::folded;
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind};
use crate::notation::DecimalSeparator;

/// How many variants a message lists.
const MOST_LISTED: usize = 20;

/// A cell that is no variant of any enum, and is not empty.
pub const NO_VARIANT: &str = "(*)";

/// Finds the codes of one enum's cells.
#[derive(Debug)]
pub struct Variants {
    declared: Enum,
    /// The names, and the texts after `=`.
    exact: HashMap<Vec<u8>, f64>,
    /// The names as headers are matched, less those that several variants have then.
    by_folded: HashMap<String, Option<f64>>,
    by_bits: HashMap<u64, f64>,
}

impl Variants {
    /// For the cells of `declared`.
    pub fn new(declared: &Enum) -> Self {
        let (exact, by_folded, by_bits) = Default::default();
        let mut this = Self { declared: declared.clone(), exact, by_folded, by_bits };
        for (variant, code) in declared.variants.iter().zip((0..).map(f64::from)) {
            this.exact.insert(variant.name.as_str().into(), code);
            this.by_folded
                .entry(folded(&variant.name))
                .and_modify(|shared| *shared = None)
                .or_insert(Some(code));
            match &variant.cell {
                Some(Cell::Text(text)) => drop(this.exact.insert(text.as_str().into(), code)),
                Some(Cell::Number(number)) => {
                    this.by_bits.insert(number.to_bits(), code);
                    this.exact.entry(number.to_string().into()).or_insert(code);
                }
                None => {}
            }
        }
        this
    }

    /// The code of a cell that is written just as the spec has it.
    #[inline]
    pub fn spelt(&self, cell: &[u8]) -> Option<f64> {
        self.exact.get(cell).copied()
    }

    /// The code of a cell, unless it is empty.
    pub fn code(&self, text: &str) -> Result<Option<f64>, Error> {
        let by_number = || {
            let numeral = Numeral::parse(text)?;
            let separator =
                if let Clue::Shows(separator) = numeral.clue { separator } else { DecimalSeparator::Point };
            self.by_bits.get(&(numeral.real(separator) + 0.0).to_bits()).copied()
        };
        let by_name = || *self.by_folded.get(&folded(text)).filter(|_| !text.is_empty())?;
        match self.spelt(text.as_bytes()).or_else(by_number).or_else(by_name) {
            None if is_missing(text) => Ok(None),
            None if self.declared.is_open => Ok(Some(self.declared.variants.len() as f64)),
            None => Err(self.unknown(text)),
            code => Ok(code),
        }
    }

    /// The variants, for a message.
    pub fn list(&self) -> String {
        let variants = &self.declared.variants;
        let each = variants.iter().take(MOST_LISTED).map(|variant| match &variant.cell {
            Some(cell) => quote(&format!("{} = {cell}", variant.name)),
            None => quote(&variant.name),
        });
        let more = (variants.len() > MOST_LISTED).then(|| format!("{} more", variants.len() - MOST_LISTED));
        each.chain(more).collect::<Vec<_>>().join(", ")
    }

    fn unknown(&self, text: &str) -> Error {
        let cause =
            format!("{} is no variant of `{}`, which has {}", quote(text), self.declared.name, self.list());
        Error::new(ErrorKind::InvalidValue, cause)
            .with_help("add a variant, or give one this cell after `=`; with `..` at its end, an enum takes all other cells as one value")
    }
}

//! Oddities that are counted while reading, to give one warning for each kind.

use std::collections::BTreeMap;

use crate::failure::{Message, counted};

/// Something that does not stop the reading, but that may change a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Oddity {
    /// An empty, `NA` or `null` cell of a signal in use.
    EmptyCell,
    /// A row before each signal in use has a value.
    EarlyRow,
    /// `NaN` in a signal in use.
    NotANumber,
    /// A row with the time of the one before it, but other values.
    Replaced,
    /// A row that lacks only cells which are not read.
    ShortRow,
    /// A row of an agent that the spec does not have.
    UnknownAgent,
    /// A comment with the form of a row.
    CommentedRow,
    /// A line of text between rows, or between the header and the rows.
    Text,
    /// A clock time that is taken to be on the next day.
    Midnight,
    /// A quoted cell whose lines have the form of rows.
    QuotedRows,
}

/// Something that a file is warned of only once.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    /// The header overrides `--time-unit`.
    Unit,
    /// Some rows have a zone in their header, and others none.
    MixedZones,
    /// The header has a label that may be a zone.
    ZoneLabel,
    /// A title or a comment mentions a zone.
    ZoneInTitle,
    /// A column of zones goes unread.
    ZoneColumn,
    /// A column of dates goes unread.
    Date,
    /// A key is a near miss of this one.
    Key(String),
}

impl Oddity {
    fn describe(self, count: usize) -> String {
        let (noun, outcome) = match self {
            Self::EmptyCell => ("empty cell", "kept the previous value"),
            Self::EarlyRow => ("row", "came before each signal in use had a value, so the log begins later"),
            Self::NotANumber => ("cell", "held NaN, with which every comparison but != is false"),
            Self::Replaced => ("row", "repeated a timestamp with different values, and the last won"),
            Self::ShortRow => ("row", "had fewer cells than the header"),
            Self::UnknownAgent => ("row", "named an agent that the spec does not have, and went unread"),
            Self::CommentedRow => ("comment", "had the form of a row, and went unread"),
            Self::Text => ("line", "of text below a header went unread"),
            Self::Midnight => ("clock time", "went back by over 12 h, which was read as passing midnight"),
            Self::QuotedRows => ("quoted cell", "took in lines with the form of a row, which went unread"),
        };
        format!("{} {outcome}", counted(count, noun))
    }
}

#[derive(Clone, Debug)]
struct Tally {
    count: usize,
    file: String,
    line: u64,
}

/// The warnings of a file, or of several.
#[derive(Clone, Debug)]
pub struct Notes {
    file: String,
    tallies: BTreeMap<Oddity, Tally>,
    others: Vec<Message>,
}

impl Notes {
    /// No warnings yet about `file`.
    pub fn new(file: &str) -> Self {
        Self { file: file.into(), tallies: BTreeMap::new(), others: Vec::new() }
    }

    /// Counts an oddity on a line.
    pub fn count(&mut self, oddity: Oddity, line: u64) {
        self.tallies
            .entry(oddity)
            .or_insert_with(|| Tally { count: 0, file: self.file.clone(), line })
            .count += 1;
    }

    /// Adds a warning about a line.
    pub fn warn(&mut self, line: u64, warning: Message) {
        self.others.push(warning.at_line(&self.file, line));
    }

    /// Adds a warning about the whole file.
    pub fn warn_of_file(&mut self, warning: Message) {
        self.others.push(warning.at(&self.file));
    }

    /// Takes out the warnings that are not counted by kind.
    pub fn take_uncounted(&mut self) -> Vec<Message> {
        std::mem::take(&mut self.others)
    }

    /// Takes in the warnings of another file.
    pub fn merge(&mut self, other: Self) {
        for (oddity, tally) in other.tallies {
            self.tallies.entry(oddity).and_modify(|first| first.count += tally.count).or_insert(tally);
        }
        self.others.extend(other.others);
    }

    /// The warnings, each at the place where its kind first occurred.
    pub fn into_warnings(self) -> Vec<Message> {
        let counts = self.tallies.into_iter().map(|(oddity, Tally { count, file, line })| {
            let first = if count > 1 { " (this is the first)" } else { "" };
            Message::new(oddity.describe(count) + first).at_line(&file, line)
        });
        self.others.into_iter().chain(counts).collect()
    }
}

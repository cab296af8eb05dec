//! The warnings that reading gives. Those that many rows may cause are counted, or given only once.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::message::phrases::counted;
use crate::message::{Position, Warning, WarningKind};

/// Something that is counted, to give one warning for all rows that have it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Anomaly {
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

impl Anomaly {
    /// Its kind, what is counted, and what became of that.
    fn description(self) -> (WarningKind, &'static str, &'static str) {
        use WarningKind::*;
        match self {
            Self::EmptyCell => (EmptyCell, "empty cell", "kept the previous value"),
            Self::EarlyRow => {
                (EarlyRow, "row", "came before each signal in use had a value, so the log begins later")
            }
            Self::NotANumber => (NotANumber, "cell", "held NaN, with which every comparison but != is false"),
            Self::Replaced => {
                (RepeatedTime, "row", "repeated a timestamp with different values, and the last won")
            }
            Self::ShortRow => (EmptyCell, "row", "had fewer cells than the header"),
            Self::UnknownAgent => {
                (UnknownAgent, "row", "named an agent that the spec does not have, and went unread")
            }
            Self::CommentedRow => (UnreadInput, "comment", "had the form of a row, and went unread"),
            Self::Text => (UnreadInput, "line", "of text below a header went unread"),
            Self::Midnight => {
                (Midnight, "clock time", "went back by over 12 h, which was read as passing midnight")
            }
            Self::QuotedRows => {
                (UnreadInput, "quoted cell", "took in lines with the form of a row, which went unread")
            }
        }
    }
}

/// Something that a source is warned of only once.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum WarningTopic {
    /// The header overrides the unit that the options give.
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
    /// A column with the time of day goes unread beside offsets.
    OtherTime,
    /// The times are unlikely as seconds.
    SmallUnit,
    /// They look like a spreadsheet's dates.
    SerialDates,
    /// Rows that were sorted seem to be of two runs of one clock.
    Restart,
    /// An unread column seems to tell agents or signals apart.
    Mixture,
    /// A whole number of this signal is rounded.
    Rounded(String),
    /// A key is a near miss of this one.
    Key(String),
}

/// How often an anomaly has occurred, and where it first did.
#[derive(Clone, Debug)]
struct Occurrences {
    count: usize,
    file: Arc<str>,
    position: Position,
}

/// The anomalies of a source, or of several.
#[derive(Clone, Debug, Default)]
pub struct AnomalyCounts(BTreeMap<Anomaly, Occurrences>);

impl AnomalyCounts {
    /// Adds `count` occurrences, of which the first is at this place.
    pub fn add(&mut self, anomaly: Anomaly, count: usize, file: &str, position: Position) {
        if count > 0 {
            let first = || Occurrences { count: 0, file: file.into(), position };
            self.0.entry(anomaly).or_insert_with(first).count += count;
        }
    }

    /// Adds those that came later.
    pub fn merge(&mut self, later: Self) {
        for (anomaly, more) in later.0 {
            self.0.entry(anomaly).and_modify(|first| first.count += more.count).or_insert(more);
        }
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Drops all but those to `keep`.
    pub fn retain(&mut self, keep: impl Fn(Anomaly) -> bool) {
        self.0.retain(|&anomaly, _| keep(anomaly));
    }

    /// A warning for each anomaly, at the place where it first occurred.
    pub fn into_warnings(self) -> impl Iterator<Item = Warning> {
        self.0.into_iter().map(|(anomaly, Occurrences { count, file, position })| {
            let (kind, noun, outcome) = anomaly.description();
            let first = if count > 1 { " (this is the first)" } else { "" };
            Warning::new(kind, format!("{} {outcome}{first}", counted(count, noun)))
                .in_file(file)
                .at(position)
        })
    }
}

/// The warnings of one source.
#[derive(Clone, Debug)]
pub struct Warnings {
    file: Arc<str>,
    /// Those that are complete as they are.
    pub single: Vec<Warning>,
    /// Those that count something.
    pub counts: AnomalyCounts,
    topics: BTreeSet<WarningTopic>,
}

impl Warnings {
    /// No warnings yet about `file`.
    pub fn new(file: &str) -> Self {
        Self {
            file: file.into(),
            single: Vec::new(),
            counts: AnomalyCounts::default(),
            topics: BTreeSet::new(),
        }
    }

    /// Counts an anomaly.
    pub fn count(&mut self, anomaly: Anomaly, position: Position) {
        self.counts.add(anomaly, 1, &self.file, position);
    }

    /// Adds a warning.
    pub fn warn(&mut self, warning: Warning) {
        let warning = warning.in_file(&self.file);
        // The parts of one source may each give the same.
        if self.single.last() != Some(&warning) {
            self.single.push(warning);
        }
    }

    /// Adds a warning, unless there has been one on this topic.
    pub fn warn_once(&mut self, topic: WarningTopic, position: Position, warning: impl FnOnce() -> Warning) {
        if self.topics.insert(topic) {
            self.warn(warning().at(position));
        }
    }

    /// The same for a warning about the whole source.
    pub fn warn_of_source(&mut self, topic: WarningTopic, warning: Warning) {
        if self.topics.insert(topic) {
            self.warn(warning);
        }
    }

    /// Whether there has been a warning on this topic.
    pub fn has_warned(&self, topic: &WarningTopic) -> bool {
        self.topics.contains(topic)
    }
}

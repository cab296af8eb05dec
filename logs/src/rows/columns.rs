//! The names that a source has shown, for comparing it with others and for saying what it lacks.

use std::collections::BTreeSet;

use skewmon_compiler::spec::SignalId;

use crate::layout::Layout;
use crate::layout::missing::{Heading, missing_among, missing_column, missing_rows};
use crate::layout::names::folded;
use crate::message::Error;
use crate::options::context::Context;

/// How many names of columns or of signals are remembered.
const MOST_NAMES: usize = 1000;

/// The names in one source.
#[derive(Clone, Debug, Default)]
pub struct SourceColumns {
    /// The names of the columns of all layouts so far.
    pub names: Vec<String>,
    /// The names in its signal column.
    pub signals: Vec<String>,
    /// Its topics, if it is a recording.
    pub topics: Option<Vec<Heading>>,
    /// Whether it has no header.
    pub is_positional: bool,
    /// Whether its rows may leave columns out.
    pub is_sparse: bool,
}

impl SourceColumns {
    /// Adds the names of a layout.
    pub fn note_layout(&mut self, layout: &Layout) {
        layout.names.iter().for_each(|name| note(&mut self.names, name));
        self.is_positional |= layout.is_positional;
        self.is_sparse |= layout.sparse;
    }

    /// Adds a name from the signal column.
    pub fn note_signal(&mut self, name: &str) {
        note(&mut self.signals, name);
    }

    /// The names of the columns, without what people vary freely.
    pub fn folded(&self) -> BTreeSet<String> {
        self.names.iter().map(|name| folded(name)).collect()
    }

    /// Says that the source lacks a signal.
    pub fn missing(&self, context: &Context, id: SignalId) -> Error {
        match &self.topics {
            Some(topics) => missing_among(context, id, topics, ["topic", "field"]),
            None if self.signals.is_empty() => missing_column(context, id, &self.names),
            None => missing_rows(context, id, &self.signals),
        }
    }
}

fn note(names: &mut Vec<String>, name: &str) {
    if names.len() < MOST_NAMES && !names.iter().any(|known| known == name) {
        names.push(name.into());
    }
}

//! One part of an agent's log, read to its end.

use std::sync::Arc;

use skewmon_compiler::spec::{AgentId, Signal, SignalKind};
use skewmon_runtime::Time;

use crate::cell::zone::Zone;
use crate::message::phrases::quote;
use crate::rows::columns::SourceColumns;
use crate::rows::part::Found;
use crate::rows::tables::PartRows;
use crate::rows::timeline::Timeline;

/// What the parts of one source have in common.
#[derive(Debug)]
pub struct Origin {
    /// What messages call the source.
    pub file: String,
    /// What may stand for it in `STEM.COLUMN`.
    pub stems: Vec<String>,
    /// The names in it.
    pub columns: SourceColumns,
    /// The zone that its header names, if its times were taken at face value all the same.
    pub zone: Option<Zone>,
}

/// Some of an agent's signals over some of its time.
#[derive(Debug)]
pub struct Part {
    /// The agent.
    pub agent: AgentId,
    /// Its source.
    pub origin: Arc<Origin>,
    /// Its topic, or the name in its signal column.
    pub label: Option<String>,
    /// Where it has each of the agent's signals.
    pub found: Vec<Option<Found>>,
    /// Its rows, of which there is at least one.
    pub rows: PartRows,
    /// What its times have shown.
    pub timeline: Timeline,
}

impl Part {
    /// The times of its rows.
    pub fn times(&self) -> &[Time] {
        self.rows.table.times()
    }

    /// The times of its first row and its last.
    pub fn span(&self) -> (Time, Time) {
        (self.times()[0], self.times()[self.times().len() - 1])
    }

    /// The time of its first value of the signal at this place among those declared.
    pub fn first_value(&self, signal: usize) -> Option<Time> {
        self.rows.first_values[signal].map(|row| self.times()[row])
    }

    /// The bits of a signal's value in one row.
    pub fn bits(&self, signal: &Signal, row: usize) -> u64 {
        match signal.kind {
            SignalKind::Real => self.rows.table.reals(signal.slot)[row].to_bits(),
            SignalKind::Bool => self.rows.table.flags(signal.slot)[row].into(),
        }
    }

    /// Leaves a signal to other parts.
    pub fn give_up(&mut self, signal: usize) {
        (self.found[signal], self.rows.first_values[signal]) = (None, None);
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        match &self.label {
            Some(label) => format!("{} in {}", quote(label), self.origin.file),
            None => self.origin.file.clone(),
        }
    }
}

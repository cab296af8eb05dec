//! One agent's log.

use std::ops::{Range, RangeInclusive};

use skewmon_compiler::spec::{AgentId, SignalId};
use skewmon_runtime::{Table, Time};

use crate::cell::axis::Axis;
use crate::cell::zone::Zone;
use crate::options::context::Context;
use crate::rows::agreement::Beginning;

/// One agent's log.
#[derive(Clone, Debug)]
pub struct Log {
    /// Its rows. There are none only if the agent has no file.
    pub table: Table,
    /// What messages call its source, or the first of several.
    pub file: Option<String>,
    /// The others of several, in the order of their first rows.
    pub other_files: Vec<String>,
    /// The signals that had no column. They are not in use, and hold NaN or false.
    pub absent: Vec<SignalId>,
    /// If the agent comes and goes, the rows that it logged, as against those that were added for that.
    pub(super) stay: Option<Range<usize>>,
    pub(super) axis: Axis,
    /// The zone that its header names, if its times were taken at face value all the same.
    pub(super) zone: Option<Zone>,
    pub(super) passes_midnight: bool,
}

impl Log {
    /// The times of the rows that were logged. The table of an agent with a `#[present]` signal has more.
    pub fn logged_times(&self) -> &[Time] {
        &self.table.times()[self.stay.clone().unwrap_or(0..self.table.len())]
    }

    /// The times of the first and the last of those rows.
    pub fn span(&self) -> Option<RangeInclusive<Time>> {
        Some(*self.logged_times().first()?..=*self.logged_times().last()?)
    }

    /// The log of an agent that has no source.
    pub(super) fn empty(context: &Context, agent: AgentId) -> Self {
        let (table, absent) = (context.empty_table(agent), context.signals(agent).collect());
        Self {
            table,
            file: None,
            other_files: Vec::new(),
            absent,
            stay: None,
            axis: Axis::Offset,
            zone: None,
            passes_midnight: false,
        }
    }

    pub(super) fn beginning(&self) -> Option<Beginning> {
        Some(Beginning {
            axis: self.axis,
            first: *self.span()?.start(),
            passes_midnight: self.passes_midnight,
        })
    }
}

//! One agent's log.

use std::ops::RangeInclusive;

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
    /// The signals that had no column. They are not in use, and hold NaN or false.
    pub absent: Vec<SignalId>,
    pub(super) axis: Axis,
    /// The zone that its header names, if its times were taken at face value all the same.
    pub(super) zone: Option<Zone>,
    pub(super) passes_midnight: bool,
}

impl Log {
    /// The times of the first row and the last.
    pub fn span(&self) -> Option<RangeInclusive<Time>> {
        Some(*self.table.times().first()?..=*self.table.times().last()?)
    }

    /// The log of an agent that has no source.
    pub(super) fn empty(context: &Context, agent: AgentId) -> Self {
        let (table, absent) = (context.empty_table(agent), context.signals(agent).collect());
        Self { table, file: None, absent, axis: Axis::Offset, zone: None, passes_midnight: false }
    }

    pub(super) fn beginning(&self) -> Option<Beginning> {
        Some(Beginning {
            axis: self.axis,
            first: *self.span()?.start(),
            passes_midnight: self.passes_midnight,
        })
    }
}

//! The rows that the leaves see in one pass over a block of time.

use crate::clock::{Position, Quarters, Stop, View};
use crate::predicate::Rows;
use crate::trace::gallop::{count_from, count_from_end};
use crate::{AgentId, Atom, CheckInput, Time};

/// How far one agent's rows have been read.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Progress {
    /// The oldest row that can matter. Its timestamp does not: it is in force from the start.
    pub first: usize,
    /// The number of rows that earlier passes saw.
    pub seen: usize,
    /// The number of rows that this pass may see.
    pub known: usize,
}

/// What a leaf sees in one pass.
#[derive(Clone, Copy)]
pub(crate) struct Pass<'a> {
    pub input: &'a CheckInput<'a>,
    pub view: &'a View,
    /// For each agent.
    pub progress: &'a [Progress],
    pub stop: Stop,
    /// Where the pass begins, if it is the first or the time before it was skipped.
    pub resumed_at: Option<Position>,
}

impl<'a> Pass<'a> {
    /// The times of an agent's rows that this pass may see.
    #[inline(always)]
    pub fn times(&self, agent: AgentId) -> &'a [Time] {
        &self.input.tables.get(agent).times()[..self.progress[agent].known]
    }

    /// The last row of an agent whose region, extended by `reach`, has been reached at `position`.
    #[inline]
    pub fn row_at(&self, agent: AgentId, reach: Quarters, position: Position) -> usize {
        let Progress { first, seen, .. } = self.progress[agent];
        let (events, earlier) = (&self.times(agent)[first + 1..], seen - first - 1);
        let is_reached = |time| self.input.position(time) + reach <= position;
        // Most searches end near where the pass begins.
        first
            + match count_from_end(&events[..earlier], is_reached) {
                count if count < earlier => count,
                _ => count_from(events, earlier, is_reached),
            }
    }
}

/// The rows of one agent that may be in force at some place, from `low` to `high` inclusive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct RowRange {
    pub low: usize,
    pub high: usize,
}

impl RowRange {
    pub fn only(row: usize) -> Self {
        Self { low: row, high: row }
    }

    pub fn count(self) -> usize {
        self.high - self.low + 1
    }
}

/// Some consecutive rows of a local atom's agent.
#[inline(always)]
pub(crate) fn local_rows<'a>(input: &CheckInput<'a>, atom: &'a Atom, first: usize, len: usize) -> Rows<'a> {
    Rows::of_table(
        input.tables.get(atom.agents[0]),
        &atom.reals,
        &atom.flags,
        input.params,
        first..first + len,
    )
}

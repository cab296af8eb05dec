//! The input of one check, validated.

use core::ops::{Index, Range};

use super::gallop::count_from;
use crate::budget::Limit;
use crate::clock::{Position, Stop};
use crate::{AgentId, Clocks, Column, Predicates, Table, Time};

/// One table an agent.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Tables<'a> {
    Borrowed(&'a [&'a Table]),
    Owned(&'a [Table]),
}

impl<'a> Tables<'a> {
    #[inline(always)]
    pub fn get(self, agent: AgentId) -> &'a Table {
        match self {
            Self::Borrowed(tables) => tables[agent],
            Self::Owned(tables) => &tables[agent],
        }
    }

    /// The values of a real signal.
    #[inline(always)]
    pub fn reals(self, column: Column) -> &'a [f64] {
        self.get(column.agent).reals(column.slot)
    }

    pub fn len(self) -> usize {
        match self {
            Self::Borrowed(tables) => tables.len(),
            Self::Owned(tables) => tables.len(),
        }
    }
}

impl Index<AgentId> for Tables<'_> {
    type Output = Table;

    #[inline(always)]
    fn index(&self, agent: AgentId) -> &Table {
        self.get(agent)
    }
}

/// The logs, and all else that a verdict depends on besides the formula.
///
/// [`Property::input`](crate::Property::input) makes one.
#[derive(Clone, Copy, Debug)]
pub struct CheckInput<'a> {
    pub(crate) tables: Tables<'a>,
    pub(crate) params: &'a [f64],
    pub(crate) clocks: Clocks<'a>,
    pub(crate) predicates: Predicates,
    pub(crate) start: Time,
    pub(crate) end: Time,
    pub(crate) limit: Limit<'a>,
}

impl<'a> CheckInput<'a> {
    /// The stretch that the trace covers.
    pub fn extent(&self) -> Range<Time> {
        self.start..self.end
    }

    /// How far the timestamps can be trusted.
    pub fn clocks(&self) -> Clocks<'a> {
        self.clocks
    }

    /// The length of the trace, in nanoseconds.
    pub(crate) fn length(&self) -> i64 {
        self.end.0 - self.start.0
    }

    /// The stop at the end of the trace.
    pub(crate) fn whole(&self) -> Stop {
        Stop { position: self.position(self.end), is_end: true }
    }

    /// The position of a time within the trace.
    #[inline(always)]
    pub(crate) fn position(&self, time: Time) -> Position {
        Position::at(time.0 - self.start.0)
    }

    /// The time of a position within the trace.
    pub(crate) fn time(&self, position: Position) -> Time {
        Time(self.start.0 + position.nanos())
    }

    /// An agent's initial row and its events, if rows can cross the ends of the trace by this `overhang`.
    pub(crate) fn rows(&self, agent: AgentId, overhang: i64) -> Range<usize> {
        let (first, end) = (self.initial_row(agent, overhang), self.end.0.saturating_add(overhang));
        first..count_from(self.tables[agent].times(), first, |time| time.0 < end)
    }

    /// The last row of an agent that is sure to have happened by the start, or else its first.
    pub(crate) fn initial_row(&self, agent: AgentId, overhang: i64) -> usize {
        count_from(self.tables[agent].times(), 0, |time| self.is_initial(time, overhang)).saturating_sub(1)
    }

    /// Whether a row that is logged at `time` is sure to have happened by the start.
    #[inline]
    pub(crate) fn is_initial(&self, time: Time, overhang: i64) -> bool {
        time.0.saturating_sub(self.start.0) <= -overhang
    }
}

//! The input of one check, validated.

use core::ops::{Index, Range};

use crate::claims::Stop;
use crate::claims::mark::{self, Mark};
use crate::{Agents, Error, MAX_NANOS, Options, Predicates, Property, Table, Time, extent};

/// One table an agent.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Tables<'a> {
    Borrowed(&'a [&'a Table]),
    Owned(&'a [Table]),
}

impl<'a> Tables<'a> {
    #[inline(always)]
    pub fn get(self, agent: usize) -> &'a Table {
        match self {
            Self::Borrowed(tables) => tables[agent],
            Self::Owned(tables) => &tables[agent],
        }
    }

    pub fn len(self) -> usize {
        match self {
            Self::Borrowed(tables) => tables.len(),
            Self::Owned(tables) => tables.len(),
        }
    }
}

impl Index<usize> for Tables<'_> {
    type Output = Table;

    #[inline(always)]
    fn index(&self, agent: usize) -> &Table {
        self.get(agent)
    }
}

/// The logs, and all else that a verdict depends on besides the formula.
#[derive(Clone, Copy, Debug)]
pub struct Scene<'a> {
    pub(crate) tables: Tables<'a>,
    pub(crate) params: &'a [f64],
    pub(crate) reference: Option<usize>,
    pub(crate) predicates: Predicates,
    pub(crate) skew: i64,
    pub(crate) start: Time,
    pub(crate) end: Time,
}

impl<'a> Scene<'a> {
    /// Checks that `property` can be evaluated on these tables, one for each of `agents`.
    pub fn new(
        property: &Property,
        agents: Agents<'_>,
        tables: &'a [&'a Table],
        params: &'a [f64],
        options: &Options,
    ) -> Result<Self, Error> {
        let skew = skew(options)?;
        let mut read = property.atoms.iter().flat_map(|atom| atom.agents.iter());
        if let Some(&agent) = read.find(|&&agent| tables[agent].is_empty()) {
            return Err(Error::EmptyLog { agent: agents.names[agent].into() });
        }
        let Range { start, end } = extent(tables, agents.names, options)?;
        let (tables, reference) = (Tables::Borrowed(tables), agents.reference);
        Ok(Self { tables, params, reference, predicates: options.predicates, skew, start, end })
    }

    /// The stretch that the trace covers.
    pub fn extent(&self) -> Range<Time> {
        self.start..self.end
    }

    /// The skew, in nanoseconds.
    pub fn skew(&self) -> i64 {
        self.skew
    }

    /// The stop at the end of the trace.
    pub(crate) fn whole(&self) -> Stop {
        Stop { mark: self.mark(self.end), is_end: true }
    }

    /// The mark of a time within the trace.
    #[inline(always)]
    pub(crate) fn mark(&self, time: Time) -> Mark {
        mark::at(time.0 - self.start.0)
    }

    /// The time of a mark within the trace.
    pub(crate) fn time(&self, mark: Mark) -> Time {
        Time(self.start.0 + mark::nanos(mark))
    }

    /// An agent's initial row and its events.
    pub(crate) fn rows(&self, agent: usize) -> Range<usize> {
        let first = self.initial_row(agent);
        first..crate::search::count_from(self.tables[agent].times(), first, |time| time < self.end)
    }

    /// An agent's initial row.
    pub(crate) fn initial_row(&self, agent: usize) -> usize {
        crate::search::count_from(self.tables[agent].times(), 0, |time| time <= self.start).saturating_sub(1)
    }
}

/// The skew that the options give, in nanoseconds.
pub(crate) fn skew(options: &Options) -> Result<i64, Error> {
    let nanos = options.skew.ok_or(Error::MissingSkew)?.as_nanos();
    i64::try_from(nanos).ok().filter(|&nanos| nanos <= MAX_NANOS).ok_or(Error::SkewTooLarge)
}

//! The evidence for an inconclusive verdict.

use alloc::string::String;
use alloc::vec::Vec;

use crate::{AgentId, Time};

/// One row, with the true time that a retiming gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// The agent's name, as in `tank[0]`.
    pub agent: String,
    /// The agent's place among all agents of the spec.
    #[doc(hidden)]
    pub agent_index: AgentId,
    /// The row's place in the agent's log, from 0.
    pub row: usize,
    /// Its timestamp.
    pub logged: Time,
    /// Its true time under the retiming.
    pub retimed: Time,
}

/// True times for all rows, of the kind that the skew or the clocks allow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Retiming {
    pub(crate) moves: Vec<Move>,
}

impl Retiming {
    /// The rows that do not keep their timestamps, in the order of those.
    pub fn moves(&self) -> &[Move] {
        &self.moves
    }
}

static AS_LOGGED: Retiming = Retiming { moves: Vec::new() };

/// Two retimings with opposite outcomes. One is the log as it stands; both have been replayed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub(crate) as_logged: bool,
    pub(crate) opposite: Option<Retiming>,
    pub(crate) races: Vec<Vec<Move>>,
}

impl Witness {
    /// A retiming under which the property holds, unless that takes times between two nanoseconds.
    pub fn holds(&self) -> Option<&Retiming> {
        if self.as_logged { Some(&AS_LOGGED) } else { self.opposite.as_ref() }
    }

    /// A retiming under which the property fails, unless that takes times between two nanoseconds.
    pub fn fails(&self) -> Option<&Retiming> {
        if self.as_logged { self.opposite.as_ref() } else { Some(&AS_LOGGED) }
    }

    /// The few rows whose timing turns the logged outcome around, in the order that does so.
    ///
    /// Where it takes several [races](Witness::races) far apart, this is the first.
    pub fn race(&self) -> &[Move] {
        self.races().next().unwrap_or_default()
    }

    /// Each race that must go the other way for the outcome to turn around, earliest first.
    pub fn races(&self) -> impl ExactSizeIterator<Item = &[Move]> {
        self.races.iter().map(Vec::as_slice)
    }
}

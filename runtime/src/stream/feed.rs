//! The way into a stream for one agent's rows.

use core::marker::PhantomData;
use core::ops::Range;

use super::engine::Stream;
use crate::{AgentId, Error, IntoTime, Row};

/// Takes one agent's rows into a stream. A generated `Stream` has a method for each agent that
/// returns this.
#[derive(Debug)]
pub struct Feed<'s, R> {
    stream: &'s mut Stream,
    /// The places of the agent's array among all agents, and its index there.
    group: Range<usize>,
    index: usize,
    rows: PhantomData<fn(R)>,
}

impl<'s, R: Row> Feed<'s, R> {
    #[doc(hidden)]
    #[inline]
    pub fn new(stream: &'s mut Stream, group: Range<usize>, index: usize) -> Self {
        Self { stream, group, index, rows: PhantomData }
    }

    #[inline]
    fn agent(&self) -> Result<AgentId, Error> {
        let (index, count) = (self.index, self.group.len());
        if index < count {
            Ok(AgentId(self.group.start + index))
        } else {
            Err(Error::NoSuchAgent { index, count })
        }
    }

    /// Adds a row. It is final once this agent has sent a later time; until then a row with the
    /// same time replaces it.
    ///
    /// # Errors
    ///
    /// If the time is before that of the agent's last row, or too many rows are waiting for
    /// another agent. The stream is then unchanged, and stays usable.
    #[inline]
    pub fn push(&mut self, time: impl IntoTime, row: R) -> Result<(), Error> {
        let (agent, time) = (self.agent()?, time.into_time()?);
        row.split(|reals, flags| self.stream.push(agent, time, reals, flags)).map(drop)
    }

    /// Advances the agent's clock, as a row that repeats its values would. Before the agent's first
    /// row it does nothing.
    ///
    /// # Errors
    ///
    /// As for [`Feed::push`].
    #[inline]
    pub fn heartbeat(&mut self, time: impl IntoTime) -> Result<(), Error> {
        self.stream.heartbeat(self.agent()?, time.into_time()?)
    }
}

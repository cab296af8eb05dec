//! What can go wrong with a caller's input.

use alloc::string::String;

use crate::Time;

/// Why a row was refused, or a trace could not be checked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Neither the spec nor the options give a skew or clocks.
    #[error("no skew is given: add one to the spec, as in `skew 50ms;`, or set `options.skew`")]
    MissingSkew,
    /// The skew is over the limit.
    #[error("the skew is over the limit of 10^9 s")]
    SkewTooLarge,
    /// Some agents have a clock, and this one has none.
    #[error("`{agent}` has no clock, though other agents have")]
    #[non_exhaustive]
    MissingClock {
        /// The agent's name.
        agent: String,
    },
    /// A clock was given for an agent that the spec does not have.
    #[error("there is no agent `{name}`")]
    #[non_exhaustive]
    UnknownAgent {
        /// The name that was given.
        name: String,
    },
    /// A clock's error is over the limit.
    #[error("a clock's error can be at most 10^7 s (115 days)")]
    ClockErrorTooLarge,
    /// A clock's drift is negative, not a number, or 100% or more.
    #[error("a drift must be at least 0ppm, and less than 1000000ppm")]
    DriftOutOfRange,
    /// A timestamp does not fit 64 bits of nanoseconds.
    #[error("the time is more than 292 years from zero")]
    TimeOutOfRange,
    /// The spec has no such property.
    #[error("there is no property `{name}`")]
    #[non_exhaustive]
    UnknownProperty {
        /// The name that was asked for.
        name: String,
    },
    /// A retiming was applied to another trace than the one it was found for.
    #[error("the retiming belongs to another trace")]
    ForeignRetiming,
    /// A stream cannot hold more rows until a slower agent has sent some.
    #[error(
        "`{silent}` has fallen silent: {limit} rows of `{agent}` are waiting for it, which is the backlog limit"
    )]
    #[non_exhaustive]
    Backlog {
        /// The agent whose clock is furthest behind.
        silent: String,
        /// The agent whose row was refused.
        agent: String,
        /// The value of [`Options::backlog`](crate::Options::backlog).
        limit: usize,
    },
    /// An index is past the end of an array of agents.
    #[error("there is no agent {index} in an array of {count}")]
    #[non_exhaustive]
    NoSuchAgent {
        /// The index.
        index: usize,
        /// The length of the array.
        count: usize,
    },
    /// The check was called off through `Options::cancel`.
    #[error("the check was cancelled")]
    Cancelled,
    /// A row came after the stream was finished.
    #[error("the stream is finished")]
    StreamFinished,
    /// A row is older than the one before it.
    #[error("time goes back from {previous} to {time}")]
    #[non_exhaustive]
    TimeGoesBack {
        /// The time of the agent's latest row.
        previous: Time,
        /// The time of the refused row.
        time: Time,
    },
    /// An agent that the property reads has no rows.
    #[error("the log of `{agent}` has no rows")]
    #[non_exhaustive]
    EmptyLog {
        /// The agent's name.
        agent: String,
    },
    /// An agent has no row at or before the start, so its initial state is not known.
    #[error("the trace starts at {start}, but the log of `{agent}` begins only at {first}")]
    #[non_exhaustive]
    StartsTooEarly {
        /// The agent's name.
        agent: String,
        /// The start that was asked for.
        start: Time,
        /// The time of the agent's first row.
        first: Time,
    },
    /// The trace would contain no instant.
    #[error("the trace is empty: it starts at {start} and ends at {end}")]
    #[non_exhaustive]
    EmptyTrace {
        /// The start of the trace.
        start: Time,
        /// The end of the trace.
        end: Time,
    },
    /// The trace is over the limit.
    #[error("the trace from {start} to {end} is over the limit of 10^9 s (31 years)")]
    #[non_exhaustive]
    TraceTooLong {
        /// The start of the trace.
        start: Time,
        /// The end of the trace.
        end: Time,
    },
}

impl Error {
    #[doc(hidden)]
    pub fn unknown_property(name: &str) -> Self {
        Self::UnknownProperty { name: name.into() }
    }
}

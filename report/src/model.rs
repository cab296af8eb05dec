//! What a check assumed of the clocks, in words.

use std::time::Duration;

use skewmon_runtime::{AgentId, Clock, Length, Options};

/// One skew for all agents, or a clock for each.
#[derive(Clone, Copy, Debug)]
pub enum Model<'a> {
    /// The skew.
    Skew(Duration),
    /// Each agent's clock.
    Clocks(&'a [Option<Clock>]),
}

impl<'a> Model<'a> {
    /// The one that `options` choose.
    pub fn of(options: &'a Options) -> Self {
        match options.clocks_in_force() {
            [] => Self::Skew(options.skew.unwrap_or_default()),
            clocks => Self::Clocks(clocks),
        }
    }

    /// The skew, or the largest error of a clock.
    pub fn largest_error(self) -> Duration {
        match self {
            Self::Skew(skew) => skew,
            Self::Clocks(clocks) => clocks.iter().flatten().map(Clock::error).max().unwrap_or_default(),
        }
    }

    /// Whether every timestamp is true.
    pub(crate) fn is_exact(self) -> bool {
        self.largest_error().is_zero()
    }

    pub(crate) fn skew(self) -> Option<Duration> {
        if let Self::Skew(skew) = self { Some(skew) } else { None }
    }

    pub(crate) fn clock(self, agent: AgentId) -> Option<Clock> {
        if let Self::Clocks(clocks) = self { clocks[agent] } else { None }
    }

    /// What can change an outcome.
    pub(crate) fn cause(self) -> &'static str {
        if self.skew().is_some() { "the skew" } else { "the clocks" }
    }
}

/// A clock as in `±20ms, 100ppm`.
pub(crate) fn describe(clock: Clock) -> String {
    match (clock.error().as_nanos() as i64, clock.drift()) {
        (0, _) => "exact".into(),
        (error, None) => format!("±{}", Length(error)),
        (error, Some(ppm)) => format!("±{}, {ppm}ppm", Length(error)),
    }
}

//! How a property is to be checked.

use core::time::Duration;

#[cfg(feature = "std")]
use crate::Cancel;
use crate::budget::{Budget, OutOfTime};
use crate::{AgentId, Clocks, Error, MAX_NANOS, Predicates, Time};

/// The settings of a check.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// How far the agents' clocks may disagree. A generated monitor starts with the spec's skew.
    pub skew: Option<Duration>,
    /// Where the trace starts. By default, at the latest first timestamp among the agents.
    pub start: Option<Time>,
    /// Where the trace ends. By default, the smallest gap between two rows after the last row.
    pub end: Option<Time>,
    /// Whether an operator whose window reaches past the end takes the value that favours the
    /// property. By default one that is still waiting there fails.
    pub open_end: bool,
    /// Whether each outcome gets its [`Caveats`](crate::Caveats), which can take a further pass over the rows.
    pub caveats: bool,
    /// Whether each outcome gets its [`Margin`](crate::Margin), within a budget of its own. A stream's do not.
    pub margin: bool,
    /// Which engines may be used.
    pub mode: Mode,
    /// How the approximation evaluates predicates over several agents.
    pub predicates: Predicates,
    /// How long one property may take: 10 s by default.
    ///
    /// It covers all but a few passes over the rows. [`Mode::Approximate`] has no budget, so that its
    /// result never depends on the machine.
    pub budget: Duration,
    /// In a stream, how many rows of one agent may wait for a slower one: a million by default.
    pub backlog: usize,
    /// Lets another thread call off a check. Streams do not use it.
    #[cfg(feature = "std")]
    pub cancel: Option<Cancel>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            skew: None,
            start: None,
            end: None,
            open_end: false,
            caveats: false,
            margin: false,
            mode: Mode::default(),
            predicates: Predicates::default(),
            budget: Duration::from_secs(10),
            backlog: 1_000_000,
            #[cfg(feature = "std")]
            cancel: None,
        }
    }
}

impl Options {
    /// The clocks that these options describe, given the spec's `reference` agent.
    pub(crate) fn clocks(&self, reference: Option<AgentId>) -> Result<Clocks, Error> {
        let nanos = self.skew.ok_or(Error::MissingSkew)?.as_nanos();
        let skew = i64::try_from(nanos).ok().filter(|&nanos| nanos <= MAX_NANOS);
        Ok(Clocks::new(skew.ok_or(Error::SkewTooLarge)?, reference))
    }

    /// Runs `work` within the budget, which starts now. It may give up only if it is cancelled.
    pub(crate) fn within_budget<T>(
        &self,
        work: impl FnOnce(&Budget) -> Result<T, OutOfTime>,
    ) -> Result<T, Error> {
        let budget = Budget::new((self.mode != Mode::Approximate).then_some(self.budget));
        #[cfg(feature = "std")]
        let budget = budget.cancelled_by(self.cancel.clone());
        work(&budget).ok().filter(|_| !budget.is_cancelled()).ok_or(Error::Cancelled)
    }
}

/// Which engines a check may use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// Every engine, cheapest first, until one decides.
    #[default]
    Exact,
    /// The linear-time approximation alone, which says `true`, `false` or `unknown`.
    Approximate,
    /// z3 alone, on the whole trace. It is slow, and serves as a baseline and a cross-check.
    Solver,
}

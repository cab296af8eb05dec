//! How a property is to be checked.

use core::time::Duration;

use crate::Time;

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
    /// Which engines may be used.
    pub mode: Mode,
    /// How the approximation evaluates predicates over several agents.
    pub predicates: Predicates,
    /// How long the exact stages may take for one property: 10 s by default.
    pub budget: Duration,
    /// In a stream, how many rows of one agent may wait for a slower one: a million by default.
    pub backlog: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            skew: None,
            start: None,
            end: None,
            mode: Mode::default(),
            predicates: Predicates::default(),
            budget: Duration::from_secs(10),
            backlog: 1_000_000,
        }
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

/// How the approximation evaluates a predicate over several agents.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Predicates {
    /// As the compiler chose for each predicate.
    #[default]
    Auto,
    /// Every combination of rows that can coexist, and the orders in which they can follow.
    Product,
    /// Every combination of rows that can coexist.
    Fine,
    /// Interval arithmetic on each signal's extremes.
    Coarse,
}

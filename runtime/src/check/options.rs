//! How a property is to be checked.

use alloc::vec::Vec;
use core::time::Duration;

#[cfg(feature = "std")]
use crate::Cancel;
use crate::budget::{Budget, OutOfTime};
use crate::{AgentId, Agents, Clock, Clocks, Error, MAX_NANOS, Predicates, Time};

/// The settings of a check.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// How far the agents' clocks may disagree. A generated monitor starts with the spec's skew.
    ///
    /// If it is set, it replaces the agents' clocks.
    pub skew: Option<Duration>,
    /// Each agent's clock, or none at all. A monitor's `set_clock` finds the place for a name.
    #[doc(hidden)]
    pub clocks: Vec<Option<Clock>>,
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
            clocks: Vec::new(),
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
    /// Gives a clock to the agent or the array with this name, among all that have these `names`, and drops the skew.
    #[doc(hidden)]
    pub fn set_clock(&mut self, names: &[impl AsRef<str>], name: &str, clock: Clock) -> Result<(), Error> {
        let places = named(names, name);
        if places.is_empty() {
            return Err(Error::UnknownAgent { name: name.into() });
        }
        self.skew = None;
        self.clocks.resize(names.len(), None);
        places.into_iter().for_each(|place| self.clocks[place] = Some(clock));
        Ok(())
    }

    /// The same for several. As in a spec, an element wins over its array.
    #[doc(hidden)]
    pub fn set_clocks(
        &mut self,
        names: &[impl AsRef<str>],
        clocks: &[(impl AsRef<str>, Clock)],
    ) -> Result<(), Error> {
        let mut clocks: Vec<_> = clocks.iter().collect();
        clocks.sort_by_cached_key(|(name, _)| core::cmp::Reverse(named(names, name.as_ref()).len()));
        clocks.into_iter().try_for_each(|(name, clock)| self.set_clock(names, name.as_ref(), *clock))
    }

    /// The agents' clocks, unless a skew replaces them.
    #[doc(hidden)]
    pub fn clocks_in_force(&self) -> &[Option<Clock>] {
        if self.skew.is_some() { &[] } else { &self.clocks }
    }

    /// The clocks that these options describe, for a check that has `read` some of the `agents`.
    pub(crate) fn clocks(
        &self,
        agents: Agents<'_>,
        read: impl Iterator<Item = AgentId>,
    ) -> Result<Clocks<'_>, Error> {
        if let each @ [_, ..] = self.clocks_in_force() {
            let has_none = |agent: AgentId| each.get(agent.0).is_none_or(Option::is_none);
            return match AgentId::each(agents.names).find(|&(agent, _)| has_none(agent)) {
                Some((_, name)) => Err(Error::MissingClock { agent: name.as_ref().into() }),
                None => Ok(Clocks::separate(each, read)),
            };
        }
        let nanos = self.skew.ok_or(Error::MissingSkew)?.as_nanos();
        let skew = i64::try_from(nanos).ok().filter(|&nanos| nanos <= MAX_NANOS);
        Ok(Clocks::skewed(skew.ok_or(Error::SkewTooLarge)?, agents.reference))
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

/// The places of the agent or the array that is declared as `name`, or else of the one element that is spelt so,
/// as `tank[0]` is by `tank0` and `tank_0`.
fn named(names: &[impl AsRef<str>], name: &str) -> Vec<usize> {
    let matching = |is_meant: &dyn Fn(&str, &str) -> bool| {
        let split = names.iter().map(|own| own.as_ref().split_once('[').unwrap_or((own.as_ref(), "")));
        split
            .zip(0..)
            .filter(|&((array, index), _)| is_meant(array, index))
            .map(|(_, place)| place)
            .collect::<Vec<_>>()
    };
    let declared = matching(&|array, index| {
        name.strip_prefix(array)
            .is_some_and(|rest| rest.is_empty() || rest.strip_prefix('[') == Some(index) && !index.is_empty())
    });
    let spelt = matching(&|array, index| {
        name.strip_prefix(array)
            .is_some_and(|rest| Some(rest.strip_prefix('_').unwrap_or(rest)) == index.strip_suffix(']'))
    });
    if declared.is_empty() && spelt.len() == 1 { spelt } else { declared }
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

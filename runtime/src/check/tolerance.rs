//! How good the clocks must be for a log to settle a property.

use alloc::vec::Vec;
use core::time::Duration;

use crate::approximate::as_logged;
use crate::budget::{Budget, Limit};
use crate::exact::Effort;
use crate::{
    Agents, CheckInput, Clock, Clocks, Error, MAX_ERROR, MAX_NANOS, Mode, Options, Property, Table,
    Undecided, Verdict,
};

/// A factor is found in so many parts, up to the greatest.
const PARTS: i64 = 1_000_000;
const GREATEST_FACTOR: i64 = 1_000_000_000 * PARTS;

/// How poor the clocks may be for a property to keep the verdict that it has as logged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tolerance {
    as_logged: bool,
    /// In nanoseconds of skew, or under clocks in parts of their errors.
    largest: Option<i64>,
    is_factor: bool,
    undecided: Option<Undecided>,
}

impl Tolerance {
    /// The verdict of a monitor that trusts the timestamps.
    pub fn as_logged(&self) -> bool {
        self.as_logged
    }

    /// The largest skew, in whole nanoseconds, at which that verdict is proved to stand.
    /// `None` if no skew changes it.
    ///
    /// If the agents have clocks, no skew is tried and this is zero: see [`Tolerance::factor`].
    pub fn skew(&self) -> Option<Duration> {
        if self.is_factor {
            Some(Duration::ZERO)
        } else {
            self.largest.map(|nanos| Duration::from_nanos(nanos.unsigned_abs()))
        }
    }

    /// If the agents have clocks, the largest factor, to six decimals, by which all their errors may grow.
    ///
    /// The drifts stay as they are. Below 1 the clocks are too poor, and it is infinite if no errors are.
    pub fn factor(&self) -> Option<f64> {
        self.is_factor.then(|| self.largest.map_or(f64::INFINITY, |parts| parts as f64 / PARTS as f64))
    }

    /// If the skew or the factor is only a lower bound, why the exact figure was not found.
    pub fn undecided(&self) -> Option<Undecided> {
        self.undecided
    }
}

impl Property {
    /// Finds the tolerance on these tables, within one budget. Of a skew in `options` it matters only that
    /// it replaces the clocks, and the mode is not used.
    pub fn tolerance(
        &self,
        agents: Agents<'_>,
        tables: &[&Table],
        params: &[f64],
        options: &Options,
    ) -> Result<Tolerance, Error> {
        let clocks = options.clocks_in_force();
        let skew = clocks.is_empty().then_some(Duration::ZERO);
        let options = Options { skew, mode: Mode::Exact, caveats: false, ..options.clone() };
        let (input, checked) = (self.input(agents, tables, params, &options)?, self.checked(&options));
        options.within_budget(|budget| {
            let as_logged = as_logged(checked, &CheckInput { limit: Limit::Soft(budget), ..input })?;
            let mut probe = Probe { property: checked, input, budget, undecided: None };
            let largest =
                if clocks.is_empty() { probe.largest_skew(agents) } else { probe.largest_factor(clocks) };
            Ok(Tolerance { as_logged, largest, is_factor: !clocks.is_empty(), undecided: probe.undecided })
        })
    }
}

/// Checks one trace under ever other clocks.
struct Probe<'a> {
    property: &'a Property,
    input: CheckInput<'a>,
    budget: &'a Budget,
    /// Why the verdict was not decided under the latest clocks at which it did not stand.
    undecided: Option<Undecided>,
}

impl Probe<'_> {
    fn largest_skew(&mut self, agents: Agents<'_>) -> Option<i64> {
        // A skew as long as the trace allows every order and every time.
        let length = self.input.length();
        let first = 10_i64.pow((length / 1000).clamp(1, 1_000_000).ilog10());
        largest(first, length, |skew| self.stands(Clocks::skewed(skew, agents.reference)))
    }

    fn largest_factor(&mut self, clocks: &[Option<Clock>]) -> Option<i64> {
        let (read, input) = (self.property.agents(), self.input);
        let least = read.iter().map(|&agent| input.clocks.error(agent)).filter(|&error| error > 0).min()?;
        // No drift stretches a log to twice its length. So an error of three times all that the logs and
        // the trace cover lets every row lie anywhere in the trace, or on either side of it.
        let ends = read
            .iter()
            .flat_map(|&agent| [input.tables[agent].times().first(), input.tables[agent].times().last()]);
        let (from, to) =
            ends.flatten().fold((input.start, input.end), |(from, to), &time| (from.min(time), to.max(time)));
        let boundless = 3 * (i128::from(to.0) - i128::from(from.0)) + 1;
        let most = boundless.min(MAX_ERROR.into());
        let scaled = |parts: i64| {
            let error = move |clock: Clock| {
                (i128::from(clock.error) * i128::from(parts) + i128::from(PARTS - 1)) / i128::from(PARTS)
            };
            clocks
                .iter()
                .map(move |clock| clock.map(|clock| Clock { error: error(clock).min(most) as i64, ..clock }))
        };
        // Past the limit on an error, the factor that reaches it is a lower bound.
        let reaching = if boundless == most { least } else { input.clocks.largest_error() };
        let enough = (most * i128::from(PARTS) / i128::from(reaching) + i128::from(boundless == most)).max(1);
        let limit = enough.min(GREATEST_FACTOR.into()) as i64;
        let found = largest(PARTS / 10, limit, |parts| {
            self.stands(Clocks::separate(&scaled(parts).collect::<Vec<_>>(), read.iter().copied()))
        });
        if found.is_none() && (boundless > most || enough > limit.into()) {
            self.undecided = Some(Undecided::TooLarge);
            return Some(limit);
        }
        found
    }

    fn stands(&mut self, clocks: Clocks<'_>) -> bool {
        // One hard try must not use up the time of the easier ones below it.
        let outcome = self.budget.with_half(|half| {
            half.look()?;
            let input = CheckInput { clocks, limit: Limit::Hard(half), ..self.input };
            self.property.decide(&input, Effort { only: None, names: None, trims: false }, half)
        });
        let stands =
            outcome.as_ref().is_ok_and(|outcome| matches!(outcome.verdict(), Verdict::True | Verdict::False));
        if !stands {
            self.undecided = outcome.map_or(Some(Undecided::OutOfTime), |outcome| outcome.undecided());
        }
        stands
    }
}

/// The largest number at which a verdict `stands`, unless it does at the `limit`. The search begins with steps of `step`.
///
/// A verdict that stands under some clocks stands under all better ones, so bisection finds the edge.
fn largest(mut step: i64, limit: i64, mut stands: impl FnMut(i64) -> bool) -> Option<i64> {
    let mut good = 0;
    while good < limit && stands((10 * step).min(limit)) {
        (good, step) = ((10 * step).min(limit), step.saturating_mul(10).min(MAX_NANOS / 10));
    }
    // Digit by digit, as the answer is usually a round number.
    while good < limit && step > 0 && stands(good + 1) {
        let (mut low, mut high) = (good / step, good / step / 10 * 10 + 10);
        while high - low > 1 {
            let middle = low.midpoint(high);
            *if middle * step < limit && stands(middle * step) { &mut low } else { &mut high } = middle;
        }
        (good, step) = (good.max(low * step), step / 10);
    }
    (good < limit).then_some(good)
}

//! How good the clocks must be for a log to settle a property.

use core::time::Duration;

use crate::approximate::as_logged;
use crate::budget::{Budget, Limit};
use crate::exact::Effort;
use crate::{Agents, CheckInput, Clocks, Error, Mode, Options, Property, Table, Undecided, Verdict};

/// The largest skew at which a property keeps the verdict that it has as logged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tolerance {
    as_logged: bool,
    skew: Option<Duration>,
    undecided: Option<Undecided>,
}

impl Tolerance {
    /// The verdict of a monitor that trusts the timestamps.
    pub fn as_logged(&self) -> bool {
        self.as_logged
    }

    /// The largest skew, in whole nanoseconds, at which that verdict is proved to stand.
    /// `None` if no skew changes it.
    pub fn skew(&self) -> Option<Duration> {
        self.skew
    }

    /// If [`Tolerance::skew`] is only a lower bound, why the exact figure was not found.
    pub fn undecided(&self) -> Option<Undecided> {
        self.undecided
    }
}

impl Property {
    /// Finds the tolerance on these tables, within one budget. The skew and mode of `options` are not used.
    pub fn tolerance(
        &self,
        agents: Agents<'_>,
        tables: &[&Table],
        params: &[f64],
        options: &Options,
    ) -> Result<Tolerance, Error> {
        let options =
            Options { skew: Some(Duration::ZERO), mode: Mode::Exact, caveats: false, ..options.clone() };
        let (input, checked) = (self.input(agents, tables, params, &options)?, self.checked(&options));
        options.within_budget(|budget| {
            let as_logged = as_logged(checked, &CheckInput { limit: Limit::Soft(budget), ..input })?;
            let (skew, undecided) = checked.largest_skew(agents, &input, budget);
            Ok(Tolerance { as_logged, skew, undecided })
        })
    }

    /// The largest skew that was shown to leave the verdict alone, and why the next was not decided.
    fn largest_skew(
        &self,
        agents: Agents<'_>,
        input: &CheckInput<'_>,
        budget: &Budget,
    ) -> (Option<Duration>, Option<Undecided>) {
        let mut undecided = None;
        // A verdict that stands at one skew stands at every smaller one, so bisection finds the edge.
        let mut stands = |skew: i64| {
            // One hard skew must not use up the time of the easier ones below it.
            let outcome = budget.with_half(|half| {
                half.look()?;
                let input = CheckInput {
                    clocks: Clocks::new(skew, agents.reference),
                    limit: Limit::Hard(half),
                    ..*input
                };
                self.decide(&input, Effort { only: None, names: None, trims: false }, half)
            });
            let stands = outcome
                .as_ref()
                .is_ok_and(|outcome| matches!(outcome.verdict(), Verdict::True | Verdict::False));
            if !stands {
                undecided = outcome.map_or(Some(Undecided::OutOfTime), |outcome| outcome.undecided());
            }
            stands
        };

        // A skew as long as the trace allows every order and every time.
        let length = input.length();
        let (mut good, mut step) = (0, 10_i64.pow((length / 1000).clamp(1, 1_000_000).ilog10()));
        while good < length && stands((10 * step).min(length)) {
            (good, step) = ((10 * step).min(length), step.saturating_mul(10).min(crate::MAX_NANOS / 10));
        }
        // Digit by digit, as the answer is usually a round number.
        while good < length && step > 0 && stands(good + 1) {
            let (mut low, mut high) = (good / step, good / step / 10 * 10 + 10);
            while high - low > 1 {
                let middle = low.midpoint(high);
                *if middle * step < length && stands(middle * step) { &mut low } else { &mut high } = middle;
            }
            (good, step) = (good.max(low * step), step / 10);
        }
        ((good < length).then(|| Duration::from_nanos(good.unsigned_abs())), undecided)
    }
}

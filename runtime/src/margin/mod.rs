//! Margins: how close a property came to its other outcome, as logged and over all retimings.
//!
//! The compiler gives each property a *tightened* formula, which holds exactly if the robustness is at
//! least one further param. Read with numbers, that formula gives the robustness as logged (`logged`).
//! Checked as any other, it tells whether the margin reaches a value, so `search` finds the rest.

mod key;
mod leaves;
mod logged;
mod passage;
mod place;
mod search;
mod signal;
mod threshold;

use alloc::vec::Vec;
use core::time::Duration;

pub use place::Closest;

use crate::budget::{Budget, Limit, OutOfTime};
use crate::{
    AgentId, Agents, CheckInput, Error, Goal, Mode, Name, Options, Property, Step, Table, Time, Verdict,
};
use search::Side;

/// A property's robustness, as logged and at its lowest and highest over all retimings.
///
/// [`Options::margin`] asks for it. It is in the units of the comparison that it comes from.
#[derive(Clone, Debug, PartialEq)]
pub struct Margin {
    as_logged: Figure,
    lowest: Figure,
    highest: Figure,
}

// No figure is ever NaN.
impl Eq for Margin {}

/// One of the three.
#[derive(Clone, Debug, PartialEq)]
struct Figure {
    value: f64,
    is_exact: bool,
    closest: Option<Closest>,
}

impl Margin {
    /// The robustness that a monitor which trusts the timestamps would give.
    pub fn as_logged(&self) -> f64 {
        self.as_logged.value
    }

    /// The lowest that any retiming gives, or less. If it is positive, the property is true.
    pub fn lowest(&self) -> f64 {
        self.lowest.value
    }

    /// The highest that any retiming gives, or more. If it is negative, the property is false.
    pub fn highest(&self) -> f64 {
        self.highest.value
    }

    /// Whether some retiming gives the lowest, and some the highest.
    pub fn is_exact(&self) -> bool {
        self.lowest.is_exact && self.highest.is_exact
    }

    /// Whether some retiming gives the lowest, whatever is known of the highest.
    pub fn is_lowest_exact(&self) -> bool {
        self.lowest.is_exact
    }

    /// Where the margin as logged comes from. An infinite one comes from nowhere.
    pub fn closest_as_logged(&self) -> Option<&Closest> {
        self.as_logged.closest.as_ref()
    }

    /// Where the lowest comes from, if that is known. Its time is right to within the skew.
    pub fn closest_at_worst(&self) -> Option<&Closest> {
        self.lowest.closest.as_ref()
    }

    /// That of a `tightened` formula whose property has this `verdict`.
    pub(crate) fn find(
        tightened: &Property,
        names: &[Name],
        input: &CheckInput<'_>,
        (mode, verdict): (Mode, Verdict),
        budget: &Budget,
    ) -> Result<Self, OutOfTime> {
        let subject =
            Subject { formula: tightened, names, input: CheckInput { limit: Limit::Soft(budget), ..*input } };
        let as_logged = logged::margin(subject)?;
        if input.clocks.largest_error() == 0 {
            return Ok(Self { lowest: as_logged.clone(), highest: as_logged.clone(), as_logged });
        }
        // The verdict is about the sign of each.
        let (floor, ceiling) = match verdict {
            Verdict::True => (0.0, f64::INFINITY),
            Verdict::False => (f64::NEG_INFINITY, 0.0),
            Verdict::Inconclusive | Verdict::Unknown => (f64::NEG_INFINITY, f64::INFINITY),
        };
        let lowest =
            budget.with_half(|half| search::extreme(subject, Side::Lowest, &as_logged, floor, mode, half));
        let highest = search::extreme(subject, Side::Highest, &as_logged, ceiling, mode, budget);
        Ok(Self { as_logged, lowest, highest })
    }
}

/// A tightened formula, with the trace that it is about.
#[derive(Clone, Copy)]
struct Subject<'a> {
    formula: &'a Property,
    names: &'a [Name],
    /// Its params lack the further one.
    input: CheckInput<'a>,
}

impl Subject<'_> {
    /// Runs `work` on the question whether the robustness is at least `least`.
    fn at_least<T>(&self, least: f64, work: impl FnOnce(&CheckInput<'_>) -> T) -> T {
        work(&CheckInput { params: &[self.input.params, &[least]].concat(), ..self.input })
    }

    /// If the property is `always φ` or `eventually φ`, whether it is the first, and `φ`.
    fn body(&self) -> Option<(bool, crate::StepId)> {
        let Step::Goal(goal, body) = self.formula.steps[self.formula.root()] else { return None };
        (goal != Goal::AtStart).then_some((!matches!(goal, Goal::Eventually(_)), body))
    }

    /// About how long the busiest agent takes to log so many rows, in nanoseconds.
    fn time_of_rows(&self, rows: usize) -> i64 {
        let most = AgentId::all(self.input.tables.len()).map(|agent| self.input.tables[agent].len()).max();
        (self.input.length() / most.unwrap_or(1).div_ceil(rows).max(1) as i64).max(1)
    }
}

/// The robustness of a formula at each instant of a trace, as logged.
#[derive(Clone, Debug, PartialEq)]
pub struct Robustness {
    signal: signal::Signal,
    start: Time,
}

impl Robustness {
    /// The value at an instant, unless that is outside the trace.
    pub fn at(&self, time: Time) -> Option<f64> {
        let tick = time.0.checked_sub(self.start.0)?.checked_mul(2)?;
        (0..self.signal.end).contains(&tick).then(|| self.signal.at(tick))
    }

    /// Each time at which the value changes, with the value from there on, beginning at the start.
    ///
    /// Where two have one time, the first is the value at that instant alone.
    pub fn changes(&self) -> impl Iterator<Item = (Time, f64)> {
        let (signal, mut before) = (&self.signal, (0, 0.0));
        signal.starts.iter().zip(&signal.values).flat_map(move |(&tick, &value)| {
            let (time, (earlier, held)) =
                (Time(self.start.0 + tick / 2), core::mem::replace(&mut before, (tick, value)));
            (tick % 2 == 1 && earlier < tick - 1).then_some((time, held)).into_iter().chain([(time, value)])
        })
    }
}

impl Property {
    /// The robustness over time, as logged: of `φ` if the property is `always φ` or `eventually φ`.
    ///
    /// Where it joins several of those, so does this.
    pub fn robustness(
        &self,
        agents: Agents<'_>,
        tables: &[&Table],
        params: &[f64],
        options: &Options,
    ) -> Result<Robustness, Error> {
        let options =
            &Options { skew: Some(Duration::ZERO), margin: true, caveats: false, ..options.clone() };
        let input = self.input(agents, tables, params, options)?;
        options.within_budget(|budget| {
            let input = CheckInput { limit: Limit::Soft(budget), ..input };
            let signal = logged::signal(Subject { formula: self.tightened(options), names: &[], input })?;
            Ok(Robustness { signal, start: input.start })
        })
    }
}

/// Stretches that follow each other from 0 to `length`. Each is twice as long as the last, from `first` to `longest`.
fn chunks(length: i64, first: i64, longest: i64) -> Vec<core::ops::Range<i64>> {
    let (mut chunks, mut from, mut size) = (Vec::new(), 0, first);
    while from < length {
        chunks.push(from..from + size.min(length - from));
        (from, size) = (from + size.min(length - from), size.saturating_mul(2).min(longest.max(first)));
    }
    chunks
}

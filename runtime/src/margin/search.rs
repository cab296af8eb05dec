//! The lowest or the highest margin: a bound from the approximation, and then a retiming that attains it.

use super::key::{self, Key};
use super::place::Closest;
use super::threshold::{self, Bound};
use super::{Figure, Subject, logged, passage};
use crate::budget::{Budget, Limit};
use crate::exact::{Effort, Search};
use crate::{CheckInput, Mode, Undecided, Verdict};

/// Which of the two.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Lowest,
    Highest,
}

/// The margin lies from `bound` to `attained`, which is nearer the one as logged.
struct Bracket {
    bound: Key,
    attained: Key,
    /// Where each of the two comes from, if that is known.
    bound_at: Option<Closest>,
    attained_at: Option<Closest>,
}

/// One extreme, which is `known` not to lie beyond some value. Where the search gives up, it is a bound.
pub(super) fn extreme(
    subject: Subject<'_>,
    side: Side,
    as_logged: &Figure,
    known: f64,
    mode: Mode,
    budget: &Budget,
) -> Figure {
    let subject = Subject { input: CheckInput { limit: Limit::Hard(budget), ..subject.input }, ..subject };
    let (attained, attained_at) = (key::key(as_logged.value), as_logged.closest.clone());
    let mut bracket = Bracket { bound: key::key(known), attained, bound_at: None, attained_at };
    // Whatever stops the search, the bracket is right as far as it got.
    let _ = bracket.close(subject, side, mode, budget);
    let (value, is_exact) = (key::value(bracket.bound), bracket.bound == bracket.attained);
    let closest = bracket.attained_at.filter(|_| is_exact).or(bracket.bound_at);
    Figure { value, is_exact, closest: closest.filter(|_| value.is_finite()) }
}

impl Bracket {
    fn close(
        &mut self,
        subject: Subject<'_>,
        side: Side,
        mode: Mode,
        budget: &Budget,
    ) -> Result<(), Undecided> {
        // Under `always`, one bad instant gives the lowest margin. The highest takes a retiming of the whole trace.
        let takes_one_instant = subject.body().is_some_and(|(every, _)| every == (side == Side::Lowest));
        let as_logged = self.attained;
        if mode != Mode::Approximate && !takes_one_instant && self.bound != as_logged {
            let (bound, is_attained) =
                budget.with_half(|half| passage::widest(subject, key::value(self.bound), half));
            self.bound = key::key(bound);
            if is_attained && self.bound != as_logged {
                (self.attained, self.attained_at) = (self.bound, None);
            }
        }
        if self.bound == self.attained {
            return Ok(());
        }
        let Bound { key, fault } = threshold::bound(subject, side, as_logged, self.bound)?;
        self.bound = key;
        if let Some(fault) = fault.as_ref().filter(|_| side == Side::Lowest && key < as_logged) {
            self.bound_at = Some(threshold::closest(subject, key, fault)?);
        }
        if mode == Mode::Approximate {
            return Ok(());
        }
        if let Some(fault) = fault.filter(|_| takes_one_instant && key != as_logged) {
            let negated = (side == Side::Lowest).then(|| subject.formula.negated());
            let (sought, effort) = (
                negated.as_ref().unwrap_or(subject.formula),
                Effort { only: None, names: None, trims: false },
            );
            let least = key::value(key + i64::from(side == Side::Lowest));
            if subject
                .at_least(least, |input| Search::new(sought, input, effort, budget).near(fault))?
                .is_some()
            {
                (self.attained, self.attained_at) = (key, None);
            }
        }
        // Mostly one of the two ends is the answer. Halving in between keeps the number of turns down.
        for turn in 0.. {
            let (low, high) = (self.bound.min(self.attained), self.bound.max(self.attained) + 1);
            let least = match (turn == 0, turn % 2 == 1, side) {
                _ if low + 1 == high => break,
                (true, _, Side::Lowest) | (_, true, Side::Highest) => low + 1,
                (true, _, Side::Highest) | (_, true, Side::Lowest) => high - 1,
                _ => key::between(low, high),
            };
            self.ask(subject, side, least, budget)?;
        }
        Ok(())
    }

    /// Finds out whether the margin is at least `least`, and moves one end of the bracket.
    fn ask(
        &mut self,
        subject: Subject<'_>,
        side: Side,
        least: Key,
        budget: &Budget,
    ) -> Result<(), Undecided> {
        let effort = Effort { only: None, names: Some(subject.names), trims: false };
        let outcome =
            subject.at_least(key::value(least), |input| subject.formula.decide(input, effort, budget))?;
        match outcome.verdict {
            Verdict::Unknown => return Err(outcome.undecided().unwrap_or(Undecided::OutOfTime)),
            Verdict::True => (self.bound, self.bound_at) = (least, None),
            Verdict::False => self.bound = least - 1,
            Verdict::Inconclusive => {
                (self.attained, self.attained_at) = (least - i64::from(side == Side::Lowest), None)
            }
        }
        if let Some(retiming) = outcome.witness.and_then(|witness| witness.opposite) {
            let found = subject.formula.under(&subject.input, &retiming, |input| {
                logged::margin(Subject { input: *input, ..subject })
            })?;
            (self.attained, self.attained_at) = (key::key(found.value), found.closest);
        }
        Ok(())
    }
}

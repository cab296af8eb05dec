//! Bounds on a margin from the approximation alone.
//!
//! For `always φ` and `eventually φ` they take about one pass. It keeps to the tightest value that has
//! shown a *fault* so far, such as a gap in the claims, and only the few stretches with one are searched.

use alloc::vec::Vec;
use core::ops::Range;

use super::key::{self, INFINITY, Key};
use super::leaves::graded;
use super::place::Closest;
use super::search::Side;
use super::{Subject, chunks};
use crate::approximate::{Approximation, bands_within};
use crate::budget::OutOfTime;
use crate::clock::Position;
use crate::plan::Reach;
use crate::{StepId, Time};

/// The first step of a search for a value without faults. As a distance between keys, it is about 1%.
const FIRST_STEP: Key = 1 << 46;

/// A value that the margin does not pass, on its side.
pub(super) struct Bound {
    pub key: Key,
    /// Where the next value has a fault, in nanoseconds.
    pub fault: Option<Range<i64>>,
}

/// The tightest bound that the approximation gives, from `as_logged` to one that is `known`.
pub(super) fn bound(
    subject: Subject<'_>,
    side: Side,
    as_logged: Key,
    known: Key,
) -> Result<Bound, OutOfTime> {
    let length = subject.input.length();
    let local = subject.body().map(|(every, body)| (every, body, subject.formula.reaches()[body]));
    let Some((every, body, reach)) = local.filter(|(.., reach)| reach.back + reach.ahead < length) else {
        return Ok(Bound { key: by_whole_passes(subject, side, as_logged, known), fault: None });
    };
    // Faults come with greater values under `always`, and with smaller ones under `eventually`.
    let least = |tightness: Key| if every { tightness } else { 1 - tightness };
    let is_gap = every == (side == Side::Lowest);
    let overhead = reach.back + reach.ahead + 2 * subject.input.clocks.lane_padding(reach.bounded);
    let faults = |stretch: &Range<i64>, tightness: Key, found: &mut Vec<Range<i64>>| {
        let value = side == Side::Lowest;
        let band = subject.at_least(key::value(least(tightness)), |input| {
            bands_within(subject.formula, input, &[body], stretch.clone(), &[value])
        })?;
        let mut add = |(from, to): (Position, Position)| {
            let (from, to) = (from.min(to).nanos(), (from.max(to).nanos() + 1).min(length));
            match found.last_mut() {
                Some(last) if from - last.end < overhead => *last = last.start.min(from)..last.end.max(to),
                _ => found.push(from.min(length - 1)..to),
            }
        };
        if is_gap {
            band[0].gaps(value, stretch).for_each(&mut add)
        } else {
            band[0].claims(value, stretch).for_each(&mut add)
        }
        Ok(())
    };
    let sign = if every { 1 } else { -1 };
    let (loosest, tightest) = ((sign * as_logged).min(sign * known), (sign * as_logged).max(sign * known));
    let first = subject.time_of_rows(256).max(overhead.saturating_mul(2));
    let mut search = Search { faults, loosest, tightest, overhead, suspects: Vec::new(), fault: None };
    for chunk in chunks(length, first, length / 32) {
        search.take_in(&chunk)?;
    }
    search.narrow(0)?;
    Ok(Bound { key: sign * search.tightest, fault: search.fault })
}

/// A search for the greatest tightness that gives no fault anywhere.
struct Search<Faults> {
    /// Adds the faults in a stretch at a tightness.
    faults: Faults,
    /// Nothing below this is tried.
    loosest: Key,
    /// At this tightness, all faults so far are among the suspects.
    tightest: Key,
    suspects: Vec<Range<i64>>,
    /// What a look at a stretch costs beyond its length.
    overhead: i64,
    fault: Option<Range<i64>>,
}

impl<Faults: Fn(&Range<i64>, Key, &mut Vec<Range<i64>>) -> Result<(), OutOfTime>> Search<Faults> {
    fn take_in(&mut self, chunk: &Range<i64>) -> Result<(), OutOfTime> {
        if self.tightest > self.loosest {
            (self.faults)(chunk, self.tightest, &mut self.suspects)?;
        }
        self.narrow(self.overhead.saturating_mul(3))
    }

    /// Loosens until the suspects are so cheap to look at that they can wait, or are cleared.
    fn narrow(&mut self, cheap: i64) -> Result<(), OutOfTime> {
        let (mut clear, mut step) = (None, FIRST_STEP);
        let cost = |suspects: &[Range<i64>], overhead: i64| {
            suspects
                .iter()
                .fold(0, |sum: i64, suspect| sum.saturating_add(suspect.end - suspect.start + overhead))
        };
        while cost(&self.suspects, self.overhead) > cheap {
            let galloped = self.tightest.saturating_sub(step);
            let below = clear.unwrap_or(self.loosest);
            if below + 1 == self.tightest {
                (self.tightest, self.fault) = (below, self.suspects.drain(..).next());
                break;
            }
            let tried =
                if clear.is_none() && galloped > below { galloped } else { below.midpoint(self.tightest) };
            let mut left = Vec::new();
            self.suspects.iter().try_for_each(|suspect| (self.faults)(suspect, tried, &mut left))?;
            if left.is_empty() {
                clear = Some(tried);
            } else {
                (self.tightest, self.suspects, step) = (tried, left, step.saturating_mul(8));
            }
        }
        Ok(())
    }
}

/// Bisection, with a pass for each step. Once time is up it gives what it has.
fn by_whole_passes(subject: Subject<'_>, side: Side, as_logged: Key, known: Key) -> Key {
    let (mut reached, mut beyond) = (as_logged.min(known), as_logged.max(known) + 1);
    // The margin as logged often stands.
    let mut least = if side == Side::Lowest { as_logged } else { (as_logged + 1).min(INFINITY) };
    while reached + 1 < beyond {
        let run = subject.at_least(key::value(least), |input| Approximation::run(subject.formula, input));
        let Ok(Approximation { verdict, .. }) = run else { break };
        let reaches = if side == Side::Lowest { verdict == Some(true) } else { verdict != Some(false) };
        *if reaches { &mut reached } else { &mut beyond } = least;
        least = reached.midpoint(beyond);
    }
    if side == Side::Lowest { reached } else { beyond - 1 }
}

/// Where the lowest margin comes from, given a `fault` of the value after it: from the comparison whose claims differ there.
pub(super) fn closest(subject: Subject<'_>, lowest: Key, fault: &Range<i64>) -> Result<Closest, OutOfTime> {
    let (formula, length) = (subject.formula, subject.input.length());
    let reach = subject.body().map_or(Reach::default(), |(_, body)| formula.reaches()[body]);
    let padding = subject.input.clocks.lane_padding(reach.bounded);
    let near = (fault.start - reach.back - padding).max(0)..(fault.start + reach.ahead + padding).min(length);
    let leaves = StepId::each(formula.formulas())
        .filter_map(|(place, step)| Some((place, &formula.atoms[step.atom()?.0])));
    let (steps, atoms): (Vec<_>, Vec<_>) =
        leaves.filter(|(_, atom)| graded(atom, subject.input.params.len()).is_some()).unzip();
    let bands = |least| {
        subject
            .at_least(key::value(least), |input| bands_within(formula, input, &steps, near.clone(), &[true]))
    };
    let differing = bands(lowest)?
        .iter()
        .zip(bands(lowest + 1)?)
        .position(|(at, past)| !at.gaps(true, &near).eq(past.gaps(true, &near)));
    let time = fault.start + ((fault.end - 1 - fault.start) / 2).min(subject.input.clocks.largest_error());
    Ok(Closest::new(subject, Time(subject.input.start.0 + time), differing.map(|place| atoms[place])))
}

//! The operators with one operand. Each moves the two ends of every claim.

use super::Claims;
use super::shift::{Shift, Side};
use crate::clock::{Displacement, Position, Quarters, Slack, Stop, quarters};
use crate::{Bound, Window};

const START: Position = Position::START;

/// Whether an operator looks ahead or back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Tense {
    #[default]
    Future,
    Past,
}

/// A temporal operator with one operand.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Slide {
    pub from: Shift,
    pub to: Shift,
    /// A result whose ends have crossed by this much may be empty, and is dropped.
    crossing: Quarters,
    tense: Tense,
    /// Whether the operand counts as holding outside the trace.
    universal: bool,
}

/// Longer than any trace, even after the skew is taken off.
const UNBOUNDED: i64 = 1 << 62;

impl Slide {
    /// `eventually[window]` or `once[window]`.
    pub fn some(tense: Tense, window: Window, slack: Slack) -> Self {
        let (first, last) = offsets(tense, window);
        Self {
            from: Shift::beginning(last.0, Side::After.if_open(last.1), slack),
            to: Shift::end(first.0, Side::Before.if_open(first.1), slack),
            crossing: Quarters::MAX,
            tense,
            universal: false,
        }
    }

    /// `always[window]` or `historically[window]`.
    pub fn every(tense: Tense, window: Window, slack: Slack) -> Self {
        let (first, last) = offsets(tense, window);
        let punctual = window.high.is_some_and(|high| high.nanos == window.low.nanos);
        // Both ends allow for the slack, but the length of a stretch needs that only once.
        let spare = if slack.drift.is_some() { 0 } else { window.low.nanos.min(slack.under) };
        Self {
            from: Shift::beginning(first.0, Side::Before.if_open(first.1), slack),
            to: Shift::end(last.0, Side::After.if_open(last.1), slack),
            crossing: if punctual { Quarters::MAX } else { quarters(spare) },
            tense,
            universal: true,
        }
    }

    /// Restates claims on an axis on which each instant lies earlier, by more than 0 and less than `nanos`.
    pub fn earlier_by_under(nanos: i64) -> Self {
        let (from, to) = (Shift::to_before(0), Shift::to_after(-nanos));
        Self { from, to, crossing: Quarters::MAX, tense: Tense::Future, universal: false }
    }

    /// The operand has held just before now, or now is the start.
    pub fn just_before() -> Self {
        let shift = Shift::exact(0, Side::After);
        Self { from: shift, to: shift, crossing: Quarters::MAX, tense: Tense::Past, universal: true }
    }

    /// The operand holds between now and the near end of a window: the case of `release`, or of
    /// its past counterpart, that asks nothing of the right operand.
    pub fn short_of(tense: Tense, low: Bound, slack: Slack) -> Self {
        let (from, to) = match tense {
            Tense::Future => (
                Shift::beginning(-low.nanos, if low.open { Side::Before } else { Side::After }, slack),
                Shift::exact(0, Side::Before),
            ),
            Tense::Past => (
                Shift::exact(0, Side::Same),
                Shift::end(low.nanos, if low.open { Side::After } else { Side::Before }, slack),
            ),
        };
        // "Right after now" is never true of a single instant.
        let crossing = if tense == Tense::Future && low.nanos == 0 { 0 } else { Quarters::MAX };
        Self { from, to, crossing, tense, universal: false }
    }

    /// Reads `input` from `cursor` on, and extends `output`.
    #[inline]
    pub fn advance(&self, input: &Claims, cursor: &mut usize, output: &mut Claims, stop: Stop) {
        let frontier = input.frontier;
        let claims = input.before(frontier, *cursor);
        // The last claim may yet grow, so it is read again.
        *cursor += claims.len().saturating_sub(1);
        let future = self.tense == Tense::Future;
        let holds_before = self.universal && !future;
        let holds_after = self.universal && future && stop.is_end;
        if holds_before && self.to.apply(START) > START {
            output.push(START, self.to.apply(START));
        }
        for claim in claims {
            let from = if holds_before && claim.from == START { START } else { self.from.apply(claim.from) };
            let to = claim.to.min(frontier);
            let to = if holds_after && to == stop.position { to } else { self.to.apply(to) };
            if to > START && from.saturating_sub(to) < self.crossing {
                output.push(from.clamp(START, Position::FAR), to);
            }
        }
        if holds_after && self.from.apply(stop.position) < stop.position {
            output.push(self.from.apply(stop.position).max(START), stop.position);
        }
        if stop.is_end || !future {
            output.frontier = frontier;
        } else {
            output.settle_future(self.frontier_after(frontier));
        }
    }

    /// How far a future operator's result is final, when its operand is final up to `frontier`.
    #[inline]
    pub fn frontier_after(&self, frontier: Position) -> Position {
        self.from.apply(frontier).min(self.to.apply(frontier))
    }
}

/// What takes an instant of the operand to the instant of the result that has it at the first, and
/// at the last, place of its window.
fn offsets(tense: Tense, window: Window) -> ((i64, Option<Bound>), (i64, Option<Bound>)) {
    let (low, high) = (window.low.nanos, window.high.map_or(UNBOUNDED, |high| high.nanos));
    match tense {
        Tense::Future => ((-low, Some(window.low)), (-high, window.high)),
        Tense::Past => ((high, window.high), (low, Some(window.low))),
    }
}

/// Restates claims on a time axis that is only loosely tied to theirs. The start and the end of
/// the trace are the same on every axis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Blur {
    from: Shift,
    to: Shift,
}

impl Blur {
    pub fn new(Displacement { earlier, later }: Displacement) -> Self {
        if earlier == 0 && later == 0 {
            return Self { from: Shift::default(), to: Shift::default() };
        }
        Self { from: Shift::to_before(later), to: Shift::to_after(-earlier) }
    }

    /// Reads `input` from `cursor` on, and extends `output`.
    #[inline]
    pub fn advance(&self, input: &Claims, cursor: &mut usize, output: &mut Claims, stop: Stop) {
        let frontier = input.frontier;
        let claims = input.before(frontier, *cursor);
        *cursor += claims.len().saturating_sub(1);
        let end = |to: Position| {
            if to < Position::AFTER_START || stop.is_end && to == stop.position {
                to
            } else {
                self.to.apply(to).max(Position::AFTER_START)
            }
        };
        for claim in claims {
            let from =
                if claim.from < Position::AFTER_START { claim.from } else { self.from.apply(claim.from) };
            output.push(from, end(claim.to.min(frontier)));
        }
        output.frontier = end(frontier);
        if stop.is_end {
            output.begin_before(stop.position);
        }
    }
}

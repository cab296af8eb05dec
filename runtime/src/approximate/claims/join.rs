//! The operators that combine a claim of one operand with each claim of the other that meets it.
//!
//! Two stretches are sure to meet when each begins before the other ends, and that test is right
//! for pulses too.

use super::slide::{Slide, Tense};
use super::{Claim, Claims};
use crate::Window;
use crate::clock::{Position, Quarters, Slack, Stop, quarters};

/// `and`. Reads both operands from their cursors on, and extends `output`.
#[inline]
pub(crate) fn and(inputs: [&Claims; 2], cursors: &mut [usize; 2], output: &mut Claims) {
    let frontier = inputs[0].frontier.min(inputs[1].frontier);
    pairs(
        inputs,
        cursors,
        frontier,
        0,
        |x| x.to,
        |x, y| {
            if x.from < y.to && y.from < x.to {
                output.push(x.from.max(y.from), x.to.min(y.to));
            }
        },
    );
    output.frontier = frontier;
}

/// The part of a temporal operator with two operands that needs them both.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Join {
    tense: Tense,
    /// `release` and its past counterpart, rather than `until` and `since`.
    dual: bool,
    slide: Slide,
    /// How long `since` waits before it can tell whether its left operand lasts up to the window.
    lag: Quarters,
}

impl Join {
    pub fn new(tense: Tense, dual: bool, window: Window, slack: Slack) -> Self {
        let slide = if dual { Slide::every(tense, window, slack) } else { Slide::some(tense, window, slack) };
        let waits = tense == Tense::Past && !dual && !window.includes_now();
        // The near end of the window, rounded up past the quarters that an open bound adds.
        let lag = if waits { quarters(slide.from.apply(Position::START).floor() + 2) } else { 0 };
        Self { tense, dual, slide, lag }
    }

    /// Reads both operands from their cursors on, and extends `output`.
    pub fn advance(&self, inputs: [&Claims; 2], cursors: &mut [usize; 2], output: &mut Claims, stop: Stop) {
        let frontier = inputs[0].frontier.min(inputs[1].frontier);
        let limit = if stop.is_end { frontier } else { (frontier - self.lag).max(Position::START) };
        // A past operator's result outlives one operand's claim for as long as the other's lasts.
        let remembered = usize::from(self.tense == Tense::Past);
        pairs(
            inputs,
            cursors,
            limit,
            remembered,
            |x| x.to.after_instant(),
            |x, y| {
                if let Some(Claim { from, to }) = self.combine(x, y) {
                    output.push(from, to);
                }
            },
        );
        if stop.is_end {
            output.frontier = stop.position;
        } else if self.tense == Tense::Past {
            let waiting = if self.lag == 0 { frontier } else { self.slide.from.apply(limit) };
            output.frontier = output.frontier.max(waiting.as_end().min(frontier));
        } else {
            let mut settled = self.slide.frontier_after(frontier.before_instant());
            if !self.dual {
                // `until` cannot come to hold anywhere before the stretch that its left operand is in.
                let current = inputs[0].before(frontier, cursors[0]).first();
                settled = settled.max(current.map_or(frontier, |claim| claim.from).before_instant());
            }
            output.settle_future(settled);
        }
    }

    /// What a claim `x` of the left operand and a claim `y` of the right one prove together.
    #[inline(always)]
    fn combine(&self, x: Claim, y: Claim) -> Option<Claim> {
        let Slide { from: early, to: late, .. } = &self.slide;
        // The left operand is needed on an open stretch, so the instants at its ends count too.
        let (first, last) = (x.from.before_instant(), x.to.after_instant());
        let (meets, from, to) = match (self.tense, self.dual) {
            (Tense::Future, false) => {
                let to = late.apply(y.to.min(last));
                (y.from < last && first < y.to && first < to, early.apply(y.from).max(first), to)
            }
            (Tense::Past, false) => {
                let (from, to) = (early.apply(y.from.max(first)), late.apply(y.to));
                (first < y.to && from < x.to && x.from < to, from.max(x.from), to.min(x.to))
            }
            // The right operand holds from the window's beginning until the left one frees it.
            (Tense::Future, true) => {
                let (from, to) = (early.apply(y.from).max(Position::START), x.to.before_instant());
                (first < y.to && from < to, from, to.min(y.to))
            }
            // The right operand has held from the left one's last instant up to the window's end.
            (Tense::Past, true) => {
                let to = late.apply(y.to);
                (y.from < last && x.from < to, x.from.max(y.from), to)
            }
        };
        meets.then_some(Claim { from, to })
    }
}

/// Visits every pair of claims that begin before `limit` and may meet, in order.
///
/// The cursors are left at the claims that reach `limit`, and `remembered` more before those, so
/// that the next pass sees them again once they have grown.
#[inline(always)]
fn pairs(
    [left, right]: [&Claims; 2],
    cursors: &mut [usize; 2],
    limit: Position,
    remembered: usize,
    left_end: impl Fn(Claim) -> Position,
    mut visit: impl FnMut(Claim, Claim),
) {
    let (mut xs, mut ys) = (left.before(limit, cursors[0]), right.before(limit, cursors[1]));
    for (cursor, claims) in cursors.iter_mut().zip([xs, ys]) {
        let reaching = claims.iter().rev().take_while(|claim| claim.to >= limit - 2).count();
        *cursor += claims.len().saturating_sub(reaching + remembered);
    }
    while let ([x, more_xs @ ..], [y, more_ys @ ..]) = (xs, ys) {
        let x = Claim { from: x.from, to: x.to.min(left.frontier) };
        let y = Claim { from: y.from, to: y.to.min(right.frontier) };
        visit(x, y);
        if left_end(x) <= y.to {
            xs = more_xs;
        } else {
            ys = more_ys;
        }
    }
}

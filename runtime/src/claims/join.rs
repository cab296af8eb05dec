//! The operators that combine a claim of one operand with each claim of the other that meets it.
//!
//! Two stretches are sure to meet when each begins before the other ends, and that test is right
//! for pulses too.

use super::mark::{self, after_instant, before_instant};
use super::slide::{Slide, Tense};
use super::{Claim, Claims, Mark, Stop};
use crate::Window;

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
    lag: Mark,
}

impl Join {
    pub fn new(tense: Tense, dual: bool, window: Window, slack: i64) -> Self {
        let slide = if dual { Slide::every(tense, window, slack) } else { Slide::some(tense, window, slack) };
        let waits = tense == Tense::Past && !dual && !window.includes_now();
        Self { tense, dual, slide, lag: if waits { slide.from.apply(0) / 4 * 4 + 8 } else { 0 } }
    }

    /// Reads both operands from their cursors on, and extends `output`.
    pub fn advance(&self, inputs: [&Claims; 2], cursors: &mut [usize; 2], output: &mut Claims, stop: Stop) {
        let frontier = inputs[0].frontier.min(inputs[1].frontier);
        let limit = if stop.is_end { frontier } else { (frontier - self.lag).max(0) };
        // A past operator's result outlives one operand's claim for as long as the other's lasts.
        let remembered = usize::from(self.tense == Tense::Past);
        pairs(
            inputs,
            cursors,
            limit,
            remembered,
            |x| after_instant(x.to),
            |x, y| {
                if let Some(Claim { from, to }) = self.combine(x, y) {
                    output.push(from, to);
                }
            },
        );
        if stop.is_end {
            output.frontier = stop.mark;
        } else if self.tense == Tense::Past {
            let waiting = if self.lag == 0 { frontier } else { self.slide.from.apply(limit) };
            output.frontier = output.frontier.max(mark::as_end(waiting).min(frontier));
        } else {
            let mut settled = self.slide.frontier_after(before_instant(frontier));
            if !self.dual {
                // `until` cannot come to hold anywhere before the stretch that its left operand is in.
                let current = inputs[0].before(frontier, cursors[0]).first();
                settled = settled.max(before_instant(current.map_or(frontier, |claim| claim.from)));
            }
            output.settle_future(settled);
        }
    }

    /// What a claim `x` of the left operand and a claim `y` of the right one prove together.
    #[inline(always)]
    fn combine(&self, x: Claim, y: Claim) -> Option<Claim> {
        let Slide { from: early, to: late, .. } = &self.slide;
        // The left operand is needed on an open stretch, so the instants at its ends count too.
        let (first, last) = (before_instant(x.from), after_instant(x.to));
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
                let (from, to) = (early.apply(y.from).max(0), before_instant(x.to));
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
    limit: Mark,
    remembered: usize,
    left_end: impl Fn(Claim) -> Mark,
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

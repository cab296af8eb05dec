//! `or`: the claims of both operands, merged in order.

use super::{Claim, Claims};
use crate::clock::Position;

/// Reads both operands from their cursors on, and extends `output`.
#[inline(always)]
pub(crate) fn advance([left, right]: [&Claims; 2], cursors: &mut [usize; 2], output: &mut Claims) {
    let frontier = left.frontier.min(right.frontier);
    let (mut xs, mut ys) = (left.before(frontier, cursors[0]), right.before(frontier, cursors[1]));
    // The last claim of each may yet grow, so it is read again.
    cursors[0] += xs.len().saturating_sub(1);
    cursors[1] += ys.len().saturating_sub(1);
    output.frontier = frontier;

    // The claim being built stays in registers; where the formula holds, nothing is written.
    let mut open = output.list.pop().unwrap_or(Claim { from: Position::START - 1, to: Position::START - 1 });
    let mut add = |claim: &Claim| {
        if claim.from <= open.to || claim.to <= open.to {
            open.to = open.to.max(claim.to);
        } else {
            if open.to >= Position::START {
                output.list.push(open);
            }
            open = *claim;
        }
    };
    while let ([x, more_xs @ ..], [y, more_ys @ ..]) = (xs, ys) {
        if x.from <= y.from {
            add(x);
            xs = more_xs;
        } else {
            add(y);
            ys = more_ys;
        }
    }
    for claim in if xs.is_empty() { ys } else { xs } {
        add(claim);
    }
    if open.to >= Position::START {
        output.list.push(open);
    }
}

//! `rise` of a state formula over several agents.

use super::Claims;

/// Reads the claims that the formula fails and that it holds from their cursors on, and extends `output`.
///
/// The two stretches cannot overlap. If the one that fails begins before the other ends, it comes
/// first, and the formula rises somewhere between them.
#[inline]
pub(crate) fn advance([fails, holds]: [&Claims; 2], cursors: &mut [usize; 2], output: &mut Claims) {
    let frontier = fails.frontier.min(holds.frontier);
    let (before, after) = (fails.before(frontier, cursors[0]), holds.before(frontier, cursors[1]));
    let mut begun = 0;
    for y in after {
        begun += before[begun..].iter().take_while(|x| x.from <= y.from).count();
        if let Some(x) = before[..begun].last().filter(|x| x.from < y.to) {
            output.push(y.from, x.to.after_instant());
        }
    }
    cursors[0] += before.len().saturating_sub(1);
    cursors[1] += after.len();
    output.frontier = frontier;
}

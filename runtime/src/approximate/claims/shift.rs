//! Moves one end of a claim by a bound, keeping track of whether its instant is included.

use crate::Bound;
use crate::clock::{Position, Quarters, Slack, quarters};

/// Which side of its instant a moved position lands on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Same,
    Before,
    After,
}

impl Side {
    /// This side for an open bound, and the side that the position had for a closed one.
    pub fn if_open(self, bound: Option<Bound>) -> Self {
        if bound.is_some_and(|bound| bound.open) { self } else { Self::Same }
    }
}

/// Moves one end of a claim. The table has the distance for each of the four kinds of position.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shift([Quarters; 4]);

impl Shift {
    fn new(nanos: i64, kinds: [Quarters; 4]) -> Self {
        let far = Position::FAR - Position::START;
        let distance = nanos.saturating_mul(quarters(1)).clamp(-far, far);
        Self(kinds.map(|kind| distance + kind))
    }

    /// Moves a position by exactly `nanos`.
    pub fn exact(nanos: i64, side: Side) -> Self {
        Self::new(nanos, [Quarters::from(side == Side::After), -Quarters::from(side == Side::Before), 0, 0])
    }

    /// Moves a beginning to some time before the instant `nanos` further on.
    pub fn to_before(nanos: i64) -> Self {
        Self::new(nanos, [-1, -2, 1, 0])
    }

    /// Moves an end to some time after the instant `nanos` further on.
    pub fn to_after(nanos: i64) -> Self {
        Self::new(nanos, [2, 1, 0, -1])
    }

    /// Moves a beginning by `nanos` of true time, on an axis that distorts distances by `slack`.
    pub fn beginning(nanos: i64, side: Side, slack: Slack) -> Self {
        match (nanos, slack.by_drift(nanos)) {
            (_, Some(most)) => Self::exact(most, side),
            _ if nanos == 0 || slack.under == 0 => Self::exact(nanos, side),
            (..0, _) => Self::to_before((nanos + slack.under).min(0)),
            _ => Self::to_before(nanos + slack.under),
        }
    }

    /// Like [`Shift::beginning`], for an end.
    pub fn end(nanos: i64, side: Side, slack: Slack) -> Self {
        match (nanos, slack.by_drift(-nanos)) {
            (_, Some(most)) => Self::exact(-most, side),
            _ if nanos == 0 || slack.under == 0 => Self::exact(nanos, side),
            (..0, _) => Self::to_after(nanos - slack.under),
            _ => Self::to_after((nanos - slack.under).max(0)),
        }
    }

    #[inline(always)]
    pub fn apply(&self, position: Position) -> Position {
        position + self.0[position.quarter()]
    }
}

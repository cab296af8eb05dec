//! Where a formula holds, in dense time.

use crate::zone::{Moment, Referee};

/// The moments from `first` to `last`, both included. An open end is one small step further in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub first: Moment,
    pub last: Moment,
}

/// A truth value for each moment of the trace, as its longest constant stretches in order.
#[derive(Clone, Debug)]
pub(crate) struct Signal(Vec<(Stretch, bool)>);

impl Signal {
    /// The signal on `[start, end)` that `value_at` describes, which changes only at `breaks`.
    pub fn tabulate(
        referee: &Referee,
        (start, end): (Moment, Moment),
        mut breaks: Vec<Moment>,
        value_at: impl Fn(Moment) -> bool,
    ) -> Self {
        breaks.retain(|&moment| referee.before(start, moment) && referee.before(moment, end));
        breaks.extend([start, end]);
        breaks.sort_by(|&a, &b| referee.order(a, b));
        breaks.dedup_by(|a, b| referee.order(*a, *b).is_eq());
        let mut pieces: Vec<(Stretch, bool)> = Vec::new();
        for pair in breaks.windows(2) {
            let instant = Stretch { first: pair[0], last: pair[0] };
            let between = Stretch { first: pair[0].nudged(1), last: pair[1].nudged(-1) };
            // Two steps in, so that the open stretch has moments on both sides of the sample.
            for (stretch, value) in [(instant, value_at(pair[0])), (between, value_at(pair[0].nudged(2)))] {
                match pieces.last_mut() {
                    Some((previous, held)) if *held == value => previous.last = stretch.last,
                    _ => pieces.push((stretch, value)),
                }
            }
        }
        Self(pieces)
    }

    pub fn negated(mut self) -> Self {
        self.0.iter_mut().for_each(|(_, value)| *value = !*value);
        self
    }

    /// The start of the trace and each moment at which the value changes.
    pub fn breaks(&self) -> impl Iterator<Item = Moment> {
        self.0.iter().map(|(stretch, _)| stretch.first.exact())
    }

    /// The first stretch with this value that has a moment at or after `from`.
    pub fn next(&self, referee: &Referee, value: bool, from: Moment) -> Option<Stretch> {
        let over = self.0.partition_point(|(stretch, _)| referee.before(stretch.last, from));
        self.0[over..].iter().find(|piece| piece.1 == value).map(|piece| piece.0)
    }

    /// The last stretch with this value that has a moment at or before `to`.
    pub fn previous(&self, referee: &Referee, value: bool, to: Moment) -> Option<Stretch> {
        let begun = self.0.partition_point(|(stretch, _)| !referee.before(to, stretch.first));
        self.0[..begun].iter().rfind(|piece| piece.1 == value).map(|piece| piece.0)
    }

    /// Whether it holds at some moment of the trace from `first` to `last`.
    pub fn holds_within(&self, referee: &Referee, first: Moment, last: Moment) -> bool {
        self.next(referee, true, first)
            .is_some_and(|found| !referee.before(last, found.first) && !referee.before(last, first))
    }

    pub fn holds_at(&self, referee: &Referee, moment: Moment) -> bool {
        self.holds_within(referee, moment, moment)
    }
}

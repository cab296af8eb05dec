//! Columns that a table works out from its signals, so that predicates need only the present row.

use alloc::vec::Vec;

/// What a derived column says of a signal. It is a real column, in which a Boolean is 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Derivation {
    /// Its value, for a Boolean that is counted or chooses between terms.
    Value,
    /// The value before its latest change, or its first value until it changes.
    Previous,
    /// Whether the row gives it another value than the row before.
    Changed,
}

/// One derived column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Derived {
    /// Of the real signal at this slot.
    Real(usize, Derivation),
    /// Of the Boolean signal at this slot.
    Flag(usize, Derivation),
}

impl Derived {
    /// Its value at `row`, given the signals up to there and its own value in the row `before`.
    #[inline]
    pub(super) fn at(self, row: usize, before: Option<f64>, reals: &[Vec<f64>], flags: &[Vec<bool>]) -> f64 {
        let (Self::Real(_, derivation) | Self::Flag(_, derivation)) = self;
        let [old, new] = [row.saturating_sub(1), row].map(|row| match self {
            Self::Real(slot, _) => reals[slot][row],
            Self::Flag(slot, _) => flags[slot][row].into(),
        });
        let changes = old != new && !(old.is_nan() && new.is_nan());
        match derivation {
            Derivation::Value => new,
            Derivation::Previous => before.filter(|_| !changes).unwrap_or(old),
            Derivation::Changed => changes.into(),
        }
    }
}

//! Random edges, events and variants, and the terms that go with them.

use super::Draw;
use crate::{Connective, Edge, Flag, Formula, Function, Operator, Real, Term};

impl Draw<'_> {
    /// A formula that holds at single instants.
    pub(super) fn edge(&mut self) -> Formula {
        match self.rng.u8(0..6) {
            0 | 1 => Formula::Event(self.agent()),
            2 => Formula::Changed(self.agent(), self.pick(&[None, Some(Real::X), Some(Real::Y)])),
            _ => Formula::Edge(self.pick(&[Edge::Rise, Edge::Fall]), self.state(Self::atom).into()),
        }
    }

    /// A test of one signal that holds its value.
    pub(super) fn held(&mut self) -> Formula {
        match self.rng.u8(0..8) {
            0 => Formula::Previous(self.agent()),
            1 | 2 => Formula::Variant(self.agent(), self.chance(0.3), self.rng.u8(0..3)),
            _ => Formula::Signal(self.agent(), Flag::P),
        }
    }

    /// A state formula over one `leaf` or a few.
    fn state(&mut self, leaf: fn(&mut Self) -> Formula) -> Formula {
        use Connective::{And, Iff, Implies, Or};
        match self.rng.u8(0..10) {
            0 => !self.state(leaf),
            1..=3 => self.state(leaf).connect(self.pick(&[And, And, Or, Or, Implies, Iff]), leaf(self)),
            _ => leaf(self),
        }
    }

    pub(super) fn rarer_term(&mut self, depth: usize) -> Term {
        use Function::{Ceil, Floor, Round, Tan};
        use Operator::{Atan2, Hypot, Max, Min, Remainder};
        match self.rng.u8(0..if depth == 0 { 3 } else { 7 }) {
            0 => Term::Previous(self.agent(), Real::X),
            1 => Term::Count(self.agents),
            2 => Term::Extreme(self.pick(&[Min, Max]), self.agents, Real::X),
            3 => self.term(depth - 1).apply(self.pick(&[Tan, Floor, Ceil, Round])),
            4 => self.term(depth - 1).combine(self.pick(&[Remainder, Atan2, Hypot]), self.term(0)),
            _ => Term::If(self.state(Self::held).into(), self.term(depth - 1).into(), self.term(0).into()),
        }
    }
}

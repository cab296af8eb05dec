//! Random formulas and terms.

use super::Draw;
use crate::{Connective, Flag, Formula, Function, Infix, Operator, Prefix, Real, Relation, Term, Window};

impl Draw<'_> {
    pub(super) fn formula(&mut self, depth: usize) -> Formula {
        use Connective::{And, Iff, Implies, Or};
        if depth == 0 || self.chance(0.12) {
            let atom = if self.shape.states && self.chance(0.5) { self.edge() } else { self.atom() };
            return if self.chance(0.25) { !atom } else { atom };
        }
        let operand = self.formula(depth - 1);
        // Most requirements with an edge say what goes with it.
        if self.shape.states && self.chance(0.2) {
            return self.edge().connect(self.pick(&[And, Implies, Implies]), operand);
        }
        let temporal = self.shape.future || self.shape.past;
        let future = self.shape.future && (!self.shape.past || self.chance(0.6));
        match self.rng.u8(0..12) {
            0 => !operand,
            1..=4 if temporal => {
                let operators = if future {
                    [Prefix::Always, Prefix::Eventually]
                } else {
                    [Prefix::Historically, Prefix::Once]
                };
                operand.prefix(self.pick(&operators), self.window())
            }
            5..=7 if temporal => {
                let ahead = [Infix::Until, Infix::Until, Infix::Unless, Infix::Release];
                let operator = if future { self.pick(&ahead) } else { Infix::Since };
                operand.infix(operator, self.window(), self.second_operand(depth))
            }
            _ => operand.connect(self.pick(&[And, And, Or, Or, Implies, Iff]), self.second_operand(depth)),
        }
    }

    /// Often shallower than the first, which keeps deep formulas small.
    fn second_operand(&mut self, depth: usize) -> Formula {
        let depth = self.rng.usize(..depth);
        self.formula(depth)
    }

    fn window(&mut self) -> Window {
        if !self.shape.bounded || self.chance(0.25) {
            return Window::ALL;
        }
        let low = self.pick(&[0, 0, 0, 1, 1, 2, 3]) * self.unit;
        let (low_open, high_open) = (self.chance(0.3), self.chance(0.3));
        match self.rng.u8(0..8) {
            0 => Window::closed(low, low),
            1 => Window { low, low_open, ..Window::ALL },
            _ => Window {
                low,
                low_open,
                high: Some(low + self.pick(&[1, 1, 2, 2, 3, 5]) * self.unit),
                high_open,
            },
        }
    }

    pub(super) fn atom(&mut self) -> Formula {
        use Relation::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
        if self.chance(0.03) {
            Formula::Constant(self.rng.bool())
        } else if self.chance(self.shape.comparisons) {
            let relation =
                self.pick(&[Less, Less, AtMost, AtMost, Greater, Greater, AtLeast, AtLeast, Equal, Unequal]);
            let right = if self.chance(0.7) { Term::Number(self.number()) } else { self.term(1) };
            Formula::Compare(relation, self.term(3), right)
        } else if self.shape.states {
            self.held()
        } else {
            Formula::Signal(self.agent(), self.pick(&[Flag::P, Flag::P, Flag::Q]))
        }
    }

    pub(super) fn term(&mut self, depth: usize) -> Term {
        use Function::{Abs, Cos, Exp, Ln, Negate, Sin, Sqrt};
        use Operator::{Add, Divide, Max, Min, Multiply, Power, Subtract};
        if self.shape.states && self.chance(0.4) {
            return self.rarer_term(depth);
        }
        if depth == 0 || self.chance(0.3) {
            let real = if self.shape.states { Real::X } else { self.pick(&[Real::X, Real::X, Real::Y]) };
            return if self.chance(0.1) {
                Term::Sum(self.agents, real)
            } else {
                Term::Signal(self.agent(), real)
            };
        }
        let operand = self.term(depth - 1);
        match self.rng.u8(0..10) {
            0..=2 => operand.apply(self.pick(&[Negate, Abs, Abs, Sqrt, Exp, Ln, Sin, Cos])),
            3 => operand.combine(Power, Term::Number(self.pick(&[2.0, 2.0, 3.0, 0.5, -1.5]))),
            _ => {
                let operator = self.pick(&[Add, Add, Subtract, Subtract, Multiply, Divide, Min, Max]);
                let other = if self.chance(0.2) { Term::Number(self.number()) } else { self.term(depth / 2) };
                if self.rng.bool() {
                    operand.combine(operator, other)
                } else {
                    other.combine(operator, operand)
                }
            }
        }
    }
}

//! The operators of a compiled property.

use crate::Window;

/// One operator. Its operands are earlier places in [`Property::steps`](crate::Property::steps).
///
/// Negation stands only at the leaves, so swapping each operator for its dual negates the formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// `true` or `false`.
    Constant(bool),
    /// The [`Atom`](crate::Atom) at this place has this value.
    Atom(usize, bool),
    /// Like [`Step::Atom`] for an atom of one agent, but left on that agent's own clock.
    Local(usize, bool),
    /// An untimed formula over [`Step::Local`] leaves of this agent, widened by the skew.
    Widen(usize, usize),
    /// The time since the start is inside the window (`true`) or outside it (`false`).
    During(Window, bool),
    /// `φ and ψ`
    And(usize, usize),
    /// `φ or ψ`
    Or(usize, usize),
    /// `eventually[I] φ`
    Eventually(Window, usize),
    /// `always[I] φ`
    Always(Window, usize),
    /// `once[I] φ`
    Once(Window, usize),
    /// `historically[I] φ`
    Historically(Window, usize),
    /// `φ until[I] ψ`
    Until(Window, usize, usize),
    /// `not (not φ until[I] not ψ)`
    Release(Window, usize, usize),
    /// `φ since[I] ψ`
    Since(Window, usize, usize),
    /// `not (not φ since[I] not ψ)`
    Trigger(Window, usize, usize),
    /// A verdict on an earlier step. The goals stand together, and only `And` and `Or` follow them.
    Goal(Goal, usize),
}

impl Step {
    /// The places of the operands, left to right.
    pub fn operands(mut self) -> impl DoubleEndedIterator<Item = usize> {
        self.operands_mut().map(|operand| operand.copied()).into_iter().flatten()
    }

    /// The same operator on other operands.
    pub fn map_operands(mut self, mut renumber: impl FnMut(usize) -> usize) -> Self {
        for operand in self.operands_mut().into_iter().flatten() {
            *operand = renumber(*operand);
        }
        self
    }

    fn operands_mut(&mut self) -> [Option<&mut usize>; 2] {
        use Step::*;
        match self {
            Constant(_) | Atom(..) | Local(..) | During(..) => [None, None],
            Widen(_, a) | Goal(_, a) | Eventually(_, a) | Always(_, a) | Once(_, a) | Historically(_, a) => {
                [Some(a), None]
            }
            And(a, b) | Or(a, b) | Until(_, a, b) | Release(_, a, b) | Since(_, a, b) | Trigger(_, a, b) => {
                [Some(a), Some(b)]
            }
        }
    }

    /// The window, if the operator looks ahead.
    pub fn ahead(self) -> Option<Window> {
        use Step::*;
        match self {
            Eventually(window, _) | Always(window, _) | Until(window, ..) | Release(window, ..) => {
                Some(window)
            }
            _ => None,
        }
    }

    /// The window, if the operator looks back.
    pub fn back(self) -> Option<Window> {
        use Step::*;
        match self {
            Once(window, _) | Historically(window, _) | Since(window, ..) | Trigger(window, ..) => {
                Some(window)
            }
            _ => None,
        }
    }

    pub(crate) fn window_mut(&mut self) -> Option<&mut Window> {
        use Step::*;
        match self {
            During(window, _)
            | Eventually(window, _)
            | Always(window, _)
            | Once(window, _)
            | Historically(window, _) => Some(window),
            Until(window, ..) | Release(window, ..) | Since(window, ..) | Trigger(window, ..) => Some(window),
            _ => None,
        }
    }

    /// The step whose value is the opposite of this one's, once its operands' are too.
    pub(crate) fn dual(self) -> Self {
        use Step::*;
        match self {
            Constant(value) => Constant(!value),
            Atom(atom, value) => Atom(atom, !value),
            Local(atom, value) => Local(atom, !value),
            During(window, inside) => During(window, !inside),
            And(a, b) => Or(a, b),
            Or(a, b) => And(a, b),
            Eventually(window, a) => Always(window, a),
            Always(window, a) => Eventually(window, a),
            Once(window, a) => Historically(window, a),
            Historically(window, a) => Once(window, a),
            Until(window, a, b) => Release(window, a, b),
            Release(window, a, b) => Until(window, a, b),
            Since(window, a, b) => Trigger(window, a, b),
            Trigger(window, a, b) => Since(window, a, b),
            Widen(..) | Goal(self::Goal::AtStart, _) => self,
            Goal(self::Goal::Eventually(horizon), a) => Goal(self::Goal::Always(horizon), a),
            Goal(self::Goal::Always(horizon) | self::Goal::Invariant(horizon), a) => {
                Goal(self::Goal::Eventually(horizon), a)
            }
        }
    }

    /// A goal as the temporal operator that it stands for, and any other step as it is.
    pub(crate) fn as_operator(self) -> Self {
        match self {
            Self::Goal(Goal::Eventually(_), a) => Self::Eventually(Window::ALL, a),
            Self::Goal(Goal::Always(_) | Goal::Invariant(_), a) => Self::Always(Window::ALL, a),
            _ => self,
        }
    }

    /// An untimed operator on one stretch between events, with operands `x` and `y` there.
    ///
    /// `memory` comes from the stretch after (for a future operator) or before (for a past one).
    /// Returns the operator's value, and the memory to pass on.
    #[inline]
    pub(crate) fn unfold(self, x: bool, y: bool, memory: bool) -> (bool, bool) {
        use Step::*;
        let value = match self {
            And(..) => x && y,
            Or(..) => x || y,
            Eventually(..) | Once(..) => x || memory,
            Always(..) | Historically(..) => x && memory,
            Until(..) | Since(..) => y || x && memory,
            Release(..) | Trigger(..) => y && (x || memory),
            _ => x,
        };
        // The witness of `since` lies inside an earlier stretch, so `x` is needed there too.
        match self {
            Since(..) => (value, value && x),
            Trigger(..) => (value, value || x),
            _ => (value, value),
        }
    }

    /// The memory that [`Step::unfold`] finds beyond the end, or before the start, of the trace.
    pub(crate) fn beyond(self) -> bool {
        matches!(self, Self::Always(..) | Self::Historically(..) | Self::Release(..) | Self::Trigger(..))
    }

    /// Whether the operator depends on distances in time, and not on order alone.
    pub fn is_timed(self) -> bool {
        matches!(self, Self::During(..))
            || self.ahead().or(self.back()).is_some_and(|window| window != Window::ALL)
    }
}

/// What a verdict asks of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    /// It holds at the start.
    AtStart,
    /// It holds at every instant. It cannot fail later than this many nanoseconds from the start.
    Always(Option<i64>),
    /// Like [`Goal::Always`], and the stretches where it may fail are the property's violations.
    Invariant(Option<i64>),
    /// It holds at some instant. It cannot hold later than this many nanoseconds from the start.
    Eventually(Option<i64>),
}

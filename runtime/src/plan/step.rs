//! The operators of a compiled property.

use crate::index::index_type;
use crate::{AgentId, AtomId, Window};

index_type! {
    /// A place in [`Property::steps`](crate::Property::steps).
    pub struct StepId;
}

/// One operator. Its operands are earlier steps.
///
/// Negation stands only at the leaves, so swapping each operator for its dual negates the formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// `true` or `false`.
    Constant(bool),
    /// This [`Atom`](crate::Atom) has this value.
    Atom(AtomId, bool),
    /// Like [`Step::Atom`] for an atom of one agent, but left on that agent's own clock.
    Local(AtomId, bool),
    /// A formula over [`Step::Local`] leaves of this agent, widened by the skew.
    Widen(AgentId, StepId),
    /// The time since the start is inside the window (`true`) or outside it (`false`).
    During(Window, bool),
    /// `φ and ψ`
    And(StepId, StepId),
    /// `φ or ψ`
    Or(StepId, StepId),
    /// `rise(φ)` over several agents. The operands are `not φ`, which has just held, and `φ`.
    Rise(StepId, StepId),
    /// `not rise(φ)`. The operands are `φ`, which has just held unless this is the start, or else `not φ`.
    NoRise(StepId, StepId),
    /// `eventually[I] φ`
    Eventually(Window, StepId),
    /// `always[I] φ`
    Always(Window, StepId),
    /// `once[I] φ`
    Once(Window, StepId),
    /// `historically[I] φ`
    Historically(Window, StepId),
    /// `φ until[I] ψ`
    Until(Window, StepId, StepId),
    /// `not (not φ until[I] not ψ)`
    Release(Window, StepId, StepId),
    /// `φ since[I] ψ`
    Since(Window, StepId, StepId),
    /// `not (not φ since[I] not ψ)`
    Trigger(Window, StepId, StepId),
    /// A verdict on an earlier step. The goals stand together, and only `And` and `Or` follow them.
    Goal(Goal, StepId),
}

impl Step {
    /// The places of the operands, left to right.
    #[inline(always)]
    pub fn operands(mut self) -> impl DoubleEndedIterator<Item = StepId> {
        self.operands_mut().map(|operand| operand.copied()).into_iter().flatten()
    }

    /// The same operator on other operands.
    pub fn map_operands(mut self, mut renumber: impl FnMut(StepId) -> StepId) -> Self {
        for operand in self.operands_mut().into_iter().flatten() {
            *operand = renumber(*operand);
        }
        self
    }

    #[inline(always)]
    fn operands_mut(&mut self) -> [Option<&mut StepId>; 2] {
        use Step::*;
        match self {
            Constant(_) | Atom(..) | Local(..) | During(..) => [None, None],
            Widen(_, a) | Goal(_, a) | Eventually(_, a) | Always(_, a) | Once(_, a) | Historically(_, a) => {
                [Some(a), None]
            }
            And(a, b) | Or(a, b) | Rise(a, b) | NoRise(a, b) => [Some(a), Some(b)],
            Until(_, a, b) | Release(_, a, b) | Since(_, a, b) | Trigger(_, a, b) => [Some(a), Some(b)],
        }
    }

    /// The atom of a leaf, and the value that it must have.
    pub fn atom(mut self) -> Option<(AtomId, bool)> {
        self.atom_mut().map(|(atom, value)| (*atom, value))
    }

    /// The same leaf on another atom, and any other step as it is.
    pub fn map_atom(mut self, renumber: impl FnOnce(AtomId) -> AtomId) -> Self {
        if let Some((atom, _)) = self.atom_mut() {
            *atom = renumber(*atom);
        }
        self
    }

    fn atom_mut(&mut self) -> Option<(&mut AtomId, bool)> {
        use Step::*;
        match self {
            Atom(atom, value) | Local(atom, value) => Some((atom, *value)),
            Constant(_) | Widen(..) | During(..) | And(..) | Or(..) | Goal(..) => None,
            Rise(..) | NoRise(..) | Eventually(..) | Always(..) | Until(..) | Release(..) => None,
            Once(..) | Historically(..) | Since(..) | Trigger(..) => None,
        }
    }

    /// What the step's window is measured from, and the window.
    #[inline(always)]
    fn measure_mut(&mut self) -> Option<(Measure, &mut Window)> {
        use Step::*;
        match self {
            Eventually(window, _) | Always(window, _) | Until(window, ..) | Release(window, ..) => {
                Some((Measure::Ahead, window))
            }
            Once(window, _) | Historically(window, _) | Since(window, ..) | Trigger(window, ..) => {
                Some((Measure::Back, window))
            }
            During(window, _) => Some((Measure::FromStart, window)),
            Constant(_) | Atom(..) | Local(..) | Widen(..) | And(..) | Or(..) | Goal(..) => None,
            Rise(..) | NoRise(..) => None,
        }
    }

    #[inline(always)]
    fn window(mut self, wanted: Measure) -> Option<Window> {
        self.measure_mut().and_then(|(measure, window)| (measure == wanted).then_some(*window))
    }

    /// The window, if the operator looks ahead.
    #[inline(always)]
    pub fn ahead(self) -> Option<Window> {
        self.window(Measure::Ahead)
    }

    /// The window, if the operator looks back.
    #[inline(always)]
    pub fn back(self) -> Option<Window> {
        self.window(Measure::Back)
    }

    pub(crate) fn window_mut(&mut self) -> Option<&mut Window> {
        self.measure_mut().map(|(_, window)| window)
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
            Rise(a, b) => NoRise(a, b),
            NoRise(a, b) => Rise(a, b),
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
    #[inline(always)]
    pub(crate) fn as_operator(self) -> Self {
        let Self::Goal(goal, a) = self else { return self };
        match goal {
            Goal::Eventually(_) => Self::Eventually(Window::ALL, a),
            Goal::Always(_) | Goal::Invariant(_) => Self::Always(Window::ALL, a),
            Goal::AtStart => self,
        }
    }

    /// An untimed operator on one stretch between events, with operands `x` and `y` there.
    ///
    /// `memory` comes from the stretch after (for a future operator) or before (for a past one).
    /// Returns the operator's value, and the memory to pass on.
    #[inline]
    pub(crate) fn unfold(self, x: bool, y: bool, memory: bool) -> (bool, bool) {
        use Step::*;
        let remembered = |value: bool| (value, value);
        match self {
            Constant(value) => remembered(value),
            // A leaf's value is given as `x`.
            Atom(..) | Local(..) | During(..) | Widen(..) | Goal(..) => remembered(x),
            // An edge has its other value at single instants only.
            And(..) | Rise(..) => remembered(x && y),
            Or(..) | NoRise(..) => remembered(x || y),
            Eventually(..) | Once(..) => remembered(x || memory),
            Always(..) | Historically(..) => remembered(x && memory),
            Until(..) => remembered(y || x && memory),
            Release(..) => remembered(y && (x || memory)),
            // The witness of `since` lies inside an earlier stretch, so `x` is needed there too.
            Since(..) => (y || x && memory, x && (y || memory)),
            Trigger(..) => (y && (x || memory), x || y && memory),
        }
    }

    /// The memory that [`Step::unfold`] finds beyond the end, or before the start, of the trace.
    pub(crate) fn beyond(self) -> bool {
        use Step::*;
        match self {
            Always(..) | Historically(..) | Release(..) | Trigger(..) => true,
            Eventually(..) | Once(..) | Until(..) | Since(..) | Rise(..) | NoRise(..) => false,
            Constant(_) | Atom(..) | Local(..) | Widen(..) | During(..) | And(..) | Or(..) | Goal(..) => {
                false
            }
        }
    }

    /// Whether the operator depends on distances in time, and not on order alone.
    #[inline(always)]
    pub fn is_timed(mut self) -> bool {
        self.measure_mut()
            .is_some_and(|(measure, window)| measure == Measure::FromStart || *window != Window::ALL)
    }

    /// The operands of an `and` (with `all`) or of an `or`.
    pub fn connected(self, all: bool) -> Option<[StepId; 2]> {
        let (Self::And(a, b) | Self::Or(a, b)) = self else { return None };
        (matches!(self, Self::And(..)) == all).then_some([a, b])
    }
}

/// What a window is measured from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Measure {
    Ahead,
    Back,
    FromStart,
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

//! A compiled property, as data. Generated code has it in statics; the command line builds it.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use crate::predicate::Predicate;
use crate::{Frame, Window};

/// One operator. Its operands are earlier places in [`Property::steps`].
///
/// Negation stands only at the leaves, so swapping each operator for its dual negates the formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// `true` or `false`.
    Constant(bool),
    /// The [`Atom`] at this place has this value.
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

/// How the approximation evaluates a predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Method {
    /// Row by row, since it reads one agent.
    Local,
    /// By interval arithmetic.
    Coarse,
    /// On each combination of rows, where Coarse cannot tell.
    Fine,
    /// Like Fine, and on the orders in which the combinations can follow each other.
    Product,
}

/// A predicate, applied to particular signals.
#[derive(Clone, Debug)]
pub struct Atom {
    /// The computation.
    pub predicate: Predicate,
    /// The agents that it reads, in increasing order.
    pub agents: Cow<'static, [usize]>,
    /// For each real input, its agent's place in `agents`.
    pub owners: Cow<'static, [usize]>,
    /// For each real input, its column in that agent's table.
    pub reals: Cow<'static, [usize]>,
    /// For each Boolean input, its column. Only a local atom has any.
    pub flags: Cow<'static, [usize]>,
    /// The compiler's choice.
    pub method: Method,
}

impl Atom {
    /// An atom of one agent.
    pub const fn local(
        predicate: Predicate,
        agent: &'static [usize; 1],
        reals: &'static [usize],
        flags: &'static [usize],
    ) -> Self {
        let (agents, owners) = (Cow::Borrowed(agent.as_slice()), Cow::Borrowed([].as_slice()));
        let (reals, flags) = (Cow::Borrowed(reals), Cow::Borrowed(flags));
        Self { predicate, agents, owners, reals, flags, method: Method::Local }
    }

    /// An atom of several agents, or of none.
    pub const fn shared(
        predicate: Predicate,
        method: Method,
        agents: &'static [usize],
        owners: &'static [usize],
        reals: &'static [usize],
    ) -> Self {
        let (agents, owners, reals) = (Cow::Borrowed(agents), Cow::Borrowed(owners), Cow::Borrowed(reals));
        Self { predicate, agents, owners, reals, flags: Cow::Borrowed(&[]), method }
    }
}

/// The agents of a spec.
#[derive(Clone, Copy, Debug)]
pub struct Agents<'a> {
    /// Their names, for messages.
    pub names: &'a [&'a str],
    /// The one whose clock is true time.
    pub reference: Option<usize>,
}

/// A compiled property.
#[derive(Clone, Debug)]
pub struct Property {
    /// The operators, operands first. The last is the property itself.
    pub steps: Cow<'static, [Step]>,
    /// The leaves.
    pub atoms: Cow<'static, [Atom]>,
    /// The steps up to the last goal as straight-line code. Without it, the table is walked.
    pub code: Option<fn(&mut Frame<'_>)>,
}

impl Property {
    /// A property of a generated monitor.
    pub const fn compiled(steps: &'static [Step], atoms: &'static [Atom], code: fn(&mut Frame<'_>)) -> Self {
        Self { steps: Cow::Borrowed(steps), atoms: Cow::Borrowed(atoms), code: Some(code) }
    }

    /// The agents that it reads, in increasing order.
    pub fn agents(&self) -> Vec<usize> {
        let mut agents: Vec<usize> = self.atoms.iter().flat_map(|atom| atom.agents.iter().copied()).collect();
        agents.sort_unstable();
        agents.dedup();
        agents
    }

    /// The goals, each with its step.
    pub fn goals(&self) -> impl Iterator<Item = (Goal, usize)> {
        self.steps.iter().filter_map(|&step| match step {
            Step::Goal(goal, operand) => Some((goal, operand)),
            _ => None,
        })
    }

    /// The place of the first goal. The steps before it are formulas over time.
    pub fn first_goal(&self) -> usize {
        self.steps.iter().position(|step| matches!(step, Step::Goal(..))).unwrap_or(self.steps.len())
    }

    /// Whether it depends on distances in time, and not on order alone.
    pub fn is_timed(&self) -> bool {
        self.steps.iter().any(|step| step.is_timed())
    }
}

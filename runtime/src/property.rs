//! A compiled property, as data. Generated code has it in statics; the command line builds it.

use alloc::borrow::Cow;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use crate::predicate::Predicate;
use crate::{Frame, Goal, MAX_NANOS, Step, Window};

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

    /// How far each step reads.
    pub(crate) fn reaches(&self) -> Vec<Reach> {
        let extent = |window: Option<Window>| {
            window.map_or(0, |window| window.high.map_or(MAX_NANOS, |high| high.nanos))
        };
        let mut reaches: Vec<Reach> = Vec::with_capacity(self.steps.len());
        for step in self.steps.iter().map(|step| step.as_operator()) {
            let below = step.operands().map(|operand| reaches[operand]).fold(Reach::default(), Reach::max);
            reaches.push(Reach {
                back: (below.back + extent(step.back())).min(MAX_NANOS),
                ahead: (below.ahead + extent(step.ahead())).min(MAX_NANOS),
                bounded: below.bounded + i64::from(step.is_timed()),
            });
        }
        reaches
    }

    /// The property that holds where this one fails.
    pub(crate) fn negated(&self) -> Self {
        Self {
            steps: self.steps.iter().map(|step| step.dual()).collect(),
            atoms: self.atoms.clone(),
            code: None,
        }
    }

    /// The distinct parts of the chain of `and`s (with `all`) or of `or`s at a step.
    pub(crate) fn parts(&self, step: usize, all: bool) -> Vec<usize> {
        let (mut parts, mut pending, mut seen) = (Vec::new(), alloc::vec![step], BTreeSet::new());
        while let Some(step) = pending.pop() {
            match self.steps[step] {
                _ if !seen.insert(step) => {}
                Step::And(a, b) if all => pending.extend([b, a]),
                Step::Or(a, b) if !all => pending.extend([b, a]),
                _ => parts.push(step),
            }
        }
        parts
    }

    /// Only the steps and atoms that `roots` need, and the roots' new places.
    pub(crate) fn excerpt(&self, roots: &[usize]) -> (Self, Vec<usize>) {
        let (mut needed, mut pending) = (BTreeSet::new(), roots.to_vec());
        while let Some(step) = pending.pop() {
            if needed.insert(step) {
                pending.extend(self.steps[step].operands());
            }
        }
        let needed: Vec<usize> = needed.into_iter().collect();
        let place = |step: usize| needed.partition_point(|&other| other < step);
        let mut atoms = Vec::new();
        let mut keep = |atom: usize| {
            atoms.push(self.atoms[atom].clone());
            atoms.len() - 1
        };
        let steps = needed.iter().map(|&step| match self.steps[step] {
            Step::Atom(atom, value) => Step::Atom(keep(atom), value),
            Step::Local(atom, value) => Step::Local(keep(atom), value),
            step => step.map_operands(place),
        });
        let steps = steps.collect();
        (Self { steps, atoms: atoms.into(), code: None }, roots.iter().map(|&root| place(root)).collect())
    }
}

/// How far from an instant a formula reads, in nanoseconds. [`MAX_NANOS`] stands for no limit.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reach {
    pub back: i64,
    pub ahead: i64,
    /// How deeply its bounded operators nest. Each blurs the half-width view by the skew.
    pub bounded: i64,
}

impl Reach {
    pub fn max(self, other: Self) -> Self {
        Self {
            back: self.back.max(other.back),
            ahead: self.ahead.max(other.ahead),
            bounded: self.bounded.max(other.bounded),
        }
    }
}

//! A property's steps and atoms, and what follows from them.

use alloc::borrow::Cow;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use crate::{AgentId, Atom, AtomId, Companion, Evaluator, Goal, MAX_NANOS, Step, StepId, Window};

/// A compiled property.
#[derive(Clone, Debug)]
pub struct Property {
    /// The operators, operands first. The last is the property itself.
    pub steps: Cow<'static, [Step]>,
    /// The leaves.
    pub atoms: Cow<'static, [Atom]>,
    /// The steps up to the last goal as straight-line code. Without it, the table is walked.
    pub code: Option<fn(&mut Evaluator<'_>)>,
    /// The further formulas that it is judged by.
    pub companions: Cow<'static, [Companion]>,
}

impl Property {
    /// A property of a generated monitor.
    pub const fn compiled(
        steps: &'static [Step],
        atoms: &'static [Atom],
        code: fn(&mut Evaluator<'_>),
        companions: &'static [Companion],
    ) -> Self {
        let (steps, atoms) = (Cow::Borrowed(steps), Cow::Borrowed(atoms));
        Self { steps, atoms, code: Some(code), companions: Cow::Borrowed(companions) }
    }

    /// A formula that is only a table.
    pub const fn new(steps: Cow<'static, [Step]>, atoms: Cow<'static, [Atom]>) -> Self {
        Self { steps, atoms, code: None, companions: Cow::Borrowed(&[]) }
    }

    /// The same, in a generated monitor.
    pub const fn table(steps: &'static [Step], atoms: &'static [Atom]) -> Self {
        Self::new(Cow::Borrowed(steps), Cow::Borrowed(atoms))
    }

    /// The agents that it reads, in increasing order.
    pub fn agents(&self) -> Vec<AgentId> {
        let mut agents: Vec<AgentId> =
            self.atoms.iter().flat_map(|atom| atom.agents.iter().copied()).collect();
        agents.sort_unstable();
        agents.dedup();
        agents
    }

    /// The goals, each with its step.
    pub fn goals(&self) -> impl Iterator<Item = (Goal, StepId)> {
        self.steps.iter().filter_map(|&step| {
            if let Step::Goal(goal, formula) = step { Some((goal, formula)) } else { None }
        })
    }

    /// The steps before the first goal, which are formulas over time.
    pub fn formulas(&self) -> &[Step] {
        &self.steps[..self.steps.iter().take_while(|step| !matches!(step, Step::Goal(..))).count()]
    }

    /// The step that is the property itself.
    pub fn root(&self) -> StepId {
        StepId(self.steps.len() - 1)
    }

    /// Whether it depends on distances in time, and not on order alone.
    pub fn is_timed(&self) -> bool {
        self.steps.iter().any(|step| step.is_timed())
    }

    /// Whether a step is an edge or an event.
    pub fn is_edge(&self, step: Step) -> bool {
        matches!(step, Step::Rise(..) | Step::NoRise(..))
            || step.atom().is_some_and(|(atom, _)| self.atoms[atom].edge.is_some())
    }

    /// Whether some step can have a value at a single instant, and not only from one event to the next.
    pub(crate) fn has_instants(&self) -> bool {
        self.steps.iter().any(|&step| step.is_timed() || self.is_edge(step))
    }

    /// How far each step reads.
    pub(crate) fn reaches(&self) -> Vec<Reach> {
        let extent = |window: Option<Window>| {
            window.map_or(0, |window| window.high.map_or(MAX_NANOS, |high| high.nanos))
        };
        let mut reaches: Vec<Reach> = Vec::with_capacity(self.steps.len());
        for step in self.steps.iter().map(|step| step.as_operator()) {
            let mut below = Reach::default();
            for operand in step.operands() {
                below = below.max(reaches[operand]);
            }
            reaches.push(Reach {
                back: (below.back + extent(step.back())).min(MAX_NANOS),
                ahead: (below.ahead + extent(step.ahead())).min(MAX_NANOS),
                // On an agent's own clock, distances are twice as far off as in the half-width view.
                bounded: below.bounded * (1 + i64::from(matches!(step, Step::Widen(..))))
                    + i64::from(step.is_timed()),
            });
        }
        reaches
    }

    /// The property that holds where this one fails.
    pub(crate) fn negated(&self) -> Self {
        Self::new(self.steps.iter().map(|step| step.dual()).collect(), self.atoms.clone())
    }

    /// The distinct parts of the chain of `and`s (with `all`) or of `or`s at a step.
    pub fn parts(&self, step: StepId, all: bool) -> Vec<StepId> {
        let (mut parts, mut pending, mut seen) = (Vec::new(), alloc::vec![step], BTreeSet::new());
        while let Some(step) = pending.pop() {
            match self.steps[step].connected(all) {
                _ if !seen.insert(step) => {}
                Some([a, b]) => pending.extend([b, a]),
                None => parts.push(step),
            }
        }
        parts
    }

    /// Only the steps and atoms that `roots` need, and the roots' new places.
    pub(crate) fn excerpt(&self, roots: &[StepId]) -> (Self, Vec<StepId>) {
        let (mut needed, mut pending) = (BTreeSet::new(), roots.to_vec());
        while let Some(step) = pending.pop() {
            if needed.insert(step) {
                pending.extend(self.steps[step].operands());
            }
        }
        let needed: Vec<StepId> = needed.into_iter().collect();
        let place = |step: StepId| StepId(needed.partition_point(|&other| other < step));
        let mut atoms = Vec::new();
        let mut keep = |atom: AtomId| {
            atoms.push(self.atoms[atom].clone());
            AtomId(atoms.len() - 1)
        };
        let steps =
            needed.iter().map(|&step| self.steps[step].map_atom(&mut keep).map_operands(place)).collect();
        (Self::new(steps, atoms.into()), roots.iter().map(|&root| place(root)).collect())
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

//! Pushes negation down to the atoms, keeps what one clock knows on that clock, and splits the top
//! of the formula into goals.

use std::collections::HashMap;

use skewmon_runtime::{AtomId, Companion, Goal, Role, Step, StepId, Window};

use super::facts::{Formulas, Literal, Scope};
use super::order::operands_first;
use super::{Plan, atom, pending};
use crate::dag::{Formula, FormulaId, Interner};
use crate::spec::{AgentId, Property, Spec};

/// Where a formula's value is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Level {
    /// As a verdict.
    Verdict,
    /// Over time, allowing for the skew.
    Wide,
    /// Over time, on its one agent's clock.
    Clock,
}

type Want = (Literal, Level);

/// The steps so far. An atom is numbered by its formula until the end.
struct Lowering {
    formulas: Formulas,
    steps: Interner<Step>,
    done: HashMap<Want, StepId>,
    /// What the latest attempt needed and did not find. Formulas can be far deeper than the stack,
    /// so an attempt that misses something is dropped, and repeated once that is there.
    missing: Vec<Want>,
}

impl Plan {
    /// Plans one property of `spec`.
    pub fn new(spec: &Spec, property: &Property) -> Self {
        let mut main = Self::of_formula(spec, property.root);
        let can_wait = spec.dag.below(property.root).0.into_iter().any(|id| pending::can_wait(spec.dag[id]));
        let readings = [true, false].into_iter().filter(|_| can_wait).filter_map(|favour| {
            let reading = plan(spec, property.root, Some(favour));
            reading.differs_from(&main).then_some((Role::Pending(favour), reading))
        });
        let triggers = property.triggers.iter().map(|trigger| {
            (Role::Trigger(trigger.text.clone().into()), Self::of_formula(spec, trigger.fires))
        });
        // A guard such as `i != j` is known to fire.
        let triggers = triggers.filter(|(_, plan)| {
            plan.property.steps[0] != Step::Constant(true) || plan.property.steps.len() > 2
        });
        let tightened = Self::of_formula(spec, property.tightened);
        let with_open_end = can_wait
            .then(|| plan(spec, property.tightened, Some(true)))
            .filter(|plan| plan.differs_from(&tightened));
        let companions = readings
            .chain(triggers)
            .chain([(Role::Tightened(false), tightened)])
            .chain(with_open_end.map(|plan| (Role::Tightened(true), plan)))
            .map(|(role, plan)| (Companion { role, property: plan.property }, plan.notes));
        let (companions, notes): (Vec<_>, _) = companions.unzip();
        (main.property.companions, main.companion_notes) = (companions.into(), notes);
        main
    }

    /// Plans a formula of `spec`, with no companions.
    pub fn of_formula(spec: &Spec, root: FormulaId) -> Self {
        plan(spec, root, None)
    }

    fn differs_from(&self, other: &Self) -> bool {
        self.property.steps != other.property.steps || self.notes != other.notes
    }
}

fn plan(spec: &Spec, root: FormulaId, favour: Option<bool>) -> Plan {
    let (formulas, root) = Formulas::new(spec, root, favour);
    let mut lowering =
        Lowering { formulas, steps: Interner::default(), done: HashMap::new(), missing: Vec::new() };
    let root = loop {
        let attempt = lowering.property(root);
        if lowering.missing.is_empty() {
            break attempt;
        }
        lowering.supply();
    };

    let steps = lowering.steps.values();
    let is_goal = |&step: &StepId| matches!(steps[step], Step::Goal(..));
    let top = operands_first([root], |step| steps[step].operands().filter(move |_| !is_goal(&step)));
    let (goals, combinations): (Vec<StepId>, Vec<StepId>) = top.into_iter().partition(is_goal);
    let mut order =
        operands_first(goals.iter().flat_map(|&goal| steps[goal].operands()), |step| steps[step].operands());
    order.extend(goals.into_iter().chain(combinations));

    let places: HashMap<StepId, StepId> = StepId::each(&order).map(|(place, &step)| (step, place)).collect();
    let mut leaves = Interner::default();
    let renumbered = order.iter().map(|&step| {
        steps[step]
            .map_atom(|formula| AtomId(leaves.intern(formula)))
            .map_operands(|operand| places[&operand])
    });
    let steps: Vec<Step> = renumbered.collect();
    let built = leaves.values().iter().map(|&id| atom::build(spec, &lowering.formulas, FormulaId(id.0)));
    let (atoms, notes): (Vec<_>, Vec<_>) = built.unzip();
    Plan {
        property: skewmon_runtime::Property::new(steps.into(), atoms.into()),
        notes,
        companion_notes: Vec::new(),
    }
}

impl Lowering {
    fn supply(&mut self) {
        let mut pending = std::mem::take(&mut self.missing);
        while let Some(&want) = pending.last() {
            if !self.done.contains_key(&want) {
                let attempt = self.lower(want);
                if !self.missing.is_empty() {
                    pending.append(&mut self.missing);
                    continue;
                }
                self.done.insert(want, attempt);
            }
            pending.pop();
        }
    }

    fn want(&mut self, literal: Literal, level: Level) -> StepId {
        let want = (self.formulas.unnegated(literal), level);
        self.done.get(&want).copied().unwrap_or_else(|| {
            self.missing.push(want);
            StepId(0)
        })
    }

    fn step(&mut self, step: Step) -> StepId {
        StepId(self.steps.intern(step))
    }

    fn join(&mut self, all: bool, steps: impl IntoIterator<Item = StepId>) -> StepId {
        let joined =
            steps.into_iter().reduce(|a, b| self.step(if all { Step::And(a, b) } else { Step::Or(a, b) }));
        joined.unwrap_or_else(|| self.step(Step::Constant(all)))
    }

    /// The window and the operand of an `always` (with `every`) or of an `eventually`.
    fn quantified(&self, (id, value): Literal, every: bool) -> Option<(Window, Literal)> {
        match self.formulas[id] {
            Formula::Always(window, a) if value == every => Some((window, (a, value))),
            Formula::Eventually(window, a) if value != every => Some((window, (a, value))),
            _ => None,
        }
    }

    /// The root's `always` parts become one goal, whose gaps are the violations.
    fn property(&mut self, root: FormulaId) -> StepId {
        let (mut throughout, mut windowed, mut verdicts) = (Vec::new(), Vec::new(), Vec::new());
        for part in self.formulas.parts(true, &[(root, true)]) {
            match self.quantified(part, true) {
                Some((Window::ALL, operand)) => throughout.push(operand),
                Some(within) => windowed.push(within),
                None => verdicts.push(part),
            }
        }
        let mut horizon = throughout.is_empty().then_some(0);
        let mut invariant = Vec::new();
        if !throughout.is_empty() {
            invariant.push(self.chain(true, &throughout, Level::Wide));
        }
        for (window, operand) in windowed {
            horizon = horizon.zip(window.high).map(|(so_far, high)| high.nanos.max(so_far));
            invariant.push(self.within(window, operand, true));
        }
        let mut goals = Vec::new();
        if !invariant.is_empty() {
            let invariant = self.join(true, invariant);
            goals.push(self.step(Step::Goal(Goal::Invariant(horizon), invariant)));
        }
        if !verdicts.is_empty() {
            goals.push(self.chain(true, &verdicts, Level::Verdict));
        }
        self.join(true, goals)
    }

    /// What must hold throughout (with `every`), or at some instant, for the operand to in `window`.
    fn within(&mut self, window: Window, operand: Literal, every: bool) -> StepId {
        let operand = self.want(operand, Level::Wide);
        if window == Window::ALL {
            return operand;
        }
        let during = self.step(Step::During(window, !every));
        self.join(!every, [during, operand])
    }

    fn lower(&mut self, (literal, level): Want) -> StepId {
        let (id, value) = literal;
        let facts = self.formulas.facts(id);
        if level == Level::Verdict {
            for every in [true, false] {
                if let Some((window, operand)) = self.quantified(literal, every) {
                    let goal = if every { Goal::Always } else { Goal::Eventually };
                    let formula = self.within(window, operand, every);
                    return self.step(Step::Goal(goal(window.high.map(|high| high.nanos)), formula));
                }
            }
            if !facts.has_goal {
                let formula = self.want(literal, Level::Wide);
                return self.step(Step::Goal(Goal::AtStart, formula));
            }
        } else if let Some(agent) = facts.clock() {
            if !facts.is_temporal || self.formulas.is_whole_atom(self.formulas[id]) {
                return self.step(if level == Level::Clock {
                    Step::Local(AtomId(id.0), value)
                } else {
                    Step::Atom(AtomId(id.0), value)
                });
            }
            if level == Level::Wide {
                let exact = self.want(literal, Level::Clock);
                return self.step(Step::Widen(agent, exact));
            }
        }

        use Formula::*;
        let formula = self.formulas[id];
        if let And(..) | Or(..) = formula {
            return self.chain(matches!(formula, And(..)) == value, &[literal], level);
        }
        let mut of = |operand: FormulaId, value: bool| self.want((operand, value), level);
        let step = match (formula, value) {
            (Constant(constant), _) => Step::Constant(constant == value),
            (Not(a), _) => return of(a, !value),
            (Iff(a, b), _) => {
                let cases = [Step::And(of(a, true), of(b, value)), Step::And(of(a, false), of(b, !value))];
                let [first, second] = cases.map(|case| self.step(case));
                Step::Or(first, second)
            }
            (Edge(_, a), true) => Step::Rise(of(a, false), of(a, true)),
            (Edge(_, a), false) => Step::NoRise(of(a, true), of(a, false)),
            (Eventually(window, a), true) | (Always(window, a), false) => {
                Step::Eventually(window, of(a, value))
            }
            (Always(window, a), true) | (Eventually(window, a), false) => Step::Always(window, of(a, value)),
            (Once(window, a), true) | (Historically(window, a), false) => Step::Once(window, of(a, value)),
            (Historically(window, a), true) | (Once(window, a), false) => {
                Step::Historically(window, of(a, value))
            }
            (Until(window, a, b), true) => Step::Until(window, of(a, value), of(b, value)),
            (Until(window, a, b), false) => Step::Release(window, of(a, value), of(b, value)),
            (Since(window, a, b), true) => Step::Since(window, of(a, value), of(b, value)),
            (Since(window, a, b), false) => Step::Trigger(window, of(a, value), of(b, value)),
            (Signal(_) | Compare(..) | And(..) | Or(..), _) => Step::Atom(AtomId(id.0), value),
        };
        self.step(step)
    }

    /// A chain of `and`s or `or`s, in which the parts that are best evaluated together are grouped.
    fn chain(&mut self, all: bool, literals: &[Literal], level: Level) -> StepId {
        #[derive(PartialEq, Eq, Hash, Clone)]
        enum Group {
            AtStart,
            Agent(AgentId),
            Alone(Literal),
        }
        let mut groups = Interner::default();
        let mut members: Vec<Vec<Literal>> = Vec::new();
        let parts = self.formulas.parts(all, literals);
        let guards = self.formulas.guards(all, &parts);
        if level == Level::Wide
            && let Some(sides) = self.formulas.split(all, &parts, &guards)
        {
            let sides = sides.map(|side| self.want((side, true), level));
            return self.join(!all, sides);
        }
        for part in parts {
            let facts = self.formulas.facts(part.0);
            let follows = self.formulas.follows(&guards, part);
            let place = groups.intern(match (level, facts.scope) {
                (Level::Verdict, _) if !facts.has_goal => Group::AtStart,
                (Level::Wide, Scope::One(agent)) if facts.timed_depth == 0 || follows => Group::Agent(agent),
                (Level::Clock, Scope::One(agent)) if !facts.is_temporal => Group::Agent(agent),
                _ => Group::Alone(part),
            });
            members.resize(members.len().max(place + 1), Vec::new());
            members[place].push(part);
        }
        // The steps of one agent are joined first, so that separate clocks can evaluate them together.
        let (mut owners, mut sides): (_, Vec<Vec<StepId>>) = (Interner::default(), Vec::new());
        for (parts, kind) in members.iter().zip(groups.values()) {
            let group = self.formulas.chain(all, parts);
            let side = owners.intern(match (level, self.formulas.facts(group).scope) {
                (Level::Wide, Scope::One(agent)) => Group::Agent(agent),
                _ => kind.clone(),
            });
            sides.resize(sides.len().max(side + 1), Vec::new());
            sides[side].push(match *kind {
                Group::Agent(agent) if self.formulas.facts(group).timed_depth > 0 => {
                    let exact = self.want((group, true), Level::Clock);
                    self.step(Step::Widen(agent, exact))
                }
                _ => self.want((group, true), level),
            });
        }
        let steps: Vec<StepId> = sides.into_iter().map(|side| self.join(all, side)).collect();
        self.join(all, steps)
    }
}

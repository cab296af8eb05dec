//! The calls that a compiled formula makes, one for each operator.
//!
//! The formula's code runs once for each block of time and makes the same calls each time. The
//! `n`th call finds its kernel's state in the `n`th place.

use super::atoms::Pass;
use super::atoms::edge::Instants;
use super::atoms::local::Local;
use super::atoms::shared::Shared;
use super::claims::join::{self, Join};
use super::claims::slide::{Blur, Slide, Tense};
use super::claims::{Claims, rise, union};
use super::operator::{Kernel, OperatorId, OperatorState, Operators};
use crate::clock::{Displacement, Position, Regions, Slack, View};
use crate::{AgentId, Atom, AtomId, Bound, Method, Step, StepId, Window};

/// One pass of a formula over one block of time.
pub struct Evaluator<'a> {
    pub(super) operators: &'a mut Operators,
    pub(super) atoms: &'a [Atom],
    pub(super) pass: Pass<'a>,
    /// Whether each operator stands for its dual.
    pub(super) negated: bool,
    next: OperatorId,
}

impl<'a> Evaluator<'a> {
    #[inline(always)]
    pub(super) fn new(
        operators: &'a mut Operators,
        atoms: &'a [Atom],
        pass: Pass<'a>,
        negated: bool,
    ) -> Self {
        Self { operators, atoms, pass, negated, next: OperatorId(0) }
    }

    /// Makes the calls that generated code would make for `steps`, and under separate clocks some more.
    pub(super) fn walk(&mut self, steps: &[Step]) {
        let (mut of, mut own) =
            (core::mem::take(&mut self.operators.of_step), core::mem::take(&mut self.operators.own_steps));
        of.clear();
        let mut steps = StepId::each(steps).peekable();
        while let Some((place, &step)) = steps.next() {
            of.push(match own.is_empty() {
                true => self.call(step, |operand| of[operand]),
                false => self.with_own_clock((place, step), &of, &mut own),
            });
            if matches!(step, Step::Goal(..)) && !matches!(steps.peek(), Some((_, Step::Goal(..)))) {
                break;
            }
        }
        (self.operators.of_step, self.operators.own_steps) = (of, own);
    }

    /// Makes the call for one step, given the operator `of` each operand.
    #[inline]
    pub(super) fn call(&mut self, step: Step, of: impl Fn(StepId) -> OperatorId) -> OperatorId {
        let [a, b] = [0, 1].map(|side| step.operands().nth(side).map_or(OperatorId(0), &of));
        self.call_on(step, a, b)
    }

    fn call_on(&mut self, step: Step, a: OperatorId, b: OperatorId) -> OperatorId {
        match step {
            Step::Constant(value) => self.constant(value),
            Step::Atom(atom, value) => self.atom(atom, value),
            Step::Local(atom, value) => self.local(atom, value, Regions::NONE),
            Step::Widen(agent, _) => self.widen(agent, a),
            Step::During(window, inside) => self.time_in(window, inside),
            Step::And(..) => self.and(a, b),
            Step::Or(..) => self.or(a, b),
            Step::Rise(..) => self.rise(a, b),
            Step::NoRise(..) => self.no_rise(a, b),
            Step::Eventually(window, _) => self.eventually(window, a),
            Step::Always(window, _) => self.always(window, a),
            Step::Once(window, _) => self.once(window, a),
            Step::Historically(window, _) => self.historically(window, a),
            Step::Until(window, ..) => self.until(window, a, b),
            Step::Release(window, ..) => self.release(window, a, b),
            Step::Since(window, ..) => self.since(window, a, b),
            Step::Trigger(window, ..) => self.trigger(window, a, b),
            Step::Goal(..) => {
                self.goal(a);
                a
            }
        }
    }

    /// `true` or `false`.
    pub fn constant(&mut self, value: bool) -> OperatorId {
        let holds = value != self.negated;
        self.fixed(|claims| {
            if holds {
                claims.push(Position::START, Position::FAR);
            }
        })
    }

    /// The time since the start is in `window`.
    pub fn during(&mut self, window: Window) -> OperatorId {
        self.time_in(window, true)
    }

    /// The time since the start is not in `window`.
    pub fn outside(&mut self, window: Window) -> OperatorId {
        self.time_in(window, false)
    }

    /// The atom holds.
    #[inline]
    pub fn holds(&mut self, atom: AtomId) -> OperatorId {
        self.atom(atom, true)
    }

    /// The atom fails.
    #[inline]
    pub fn fails(&mut self, atom: AtomId) -> OperatorId {
        self.atom(atom, false)
    }

    /// An atom of one agent holds, by that agent's timestamps.
    #[inline]
    pub fn holds_on_own_clock(&mut self, atom: AtomId) -> OperatorId {
        self.local(atom, true, Regions::NONE)
    }

    /// An atom of one agent fails, by that agent's timestamps.
    #[inline]
    pub fn fails_on_own_clock(&mut self, atom: AtomId) -> OperatorId {
        self.local(atom, false, Regions::NONE)
    }

    /// Allows for the skew in a formula that was evaluated on the clock of `agent`.
    pub fn widen(&mut self, agent: AgentId, operand: OperatorId) -> OperatorId {
        self.blur(operand, |view| view.displacement_of_clock(agent))
    }

    /// `left and right`
    pub fn and(&mut self, left: OperatorId, right: OperatorId) -> OperatorId {
        if self.negated { self.union(left, right) } else { self.intersection(left, right) }
    }

    /// `left or right`
    pub fn or(&mut self, left: OperatorId, right: OperatorId) -> OperatorId {
        if self.negated { self.intersection(left, right) } else { self.union(left, right) }
    }

    /// `rise(φ)`, given where `φ` fails and where it holds.
    pub fn rise(&mut self, fails: OperatorId, holds: OperatorId) -> OperatorId {
        self.edge(!self.negated, fails, holds)
    }

    /// `not rise(φ)`, given where `φ` holds and where it fails.
    pub fn no_rise(&mut self, holds: OperatorId, fails: OperatorId) -> OperatorId {
        self.edge(self.negated, holds, fails)
    }

    /// `eventually[window] operand`
    pub fn eventually(&mut self, window: Window, operand: OperatorId) -> OperatorId {
        self.quantified(Tense::Future, self.negated, window, operand)
    }

    /// `always[window] operand`
    pub fn always(&mut self, window: Window, operand: OperatorId) -> OperatorId {
        self.quantified(Tense::Future, !self.negated, window, operand)
    }

    /// `once[window] operand`
    pub fn once(&mut self, window: Window, operand: OperatorId) -> OperatorId {
        self.quantified(Tense::Past, self.negated, window, operand)
    }

    /// `historically[window] operand`
    pub fn historically(&mut self, window: Window, operand: OperatorId) -> OperatorId {
        self.quantified(Tense::Past, !self.negated, window, operand)
    }

    /// `left until[window] right`
    pub fn until(&mut self, window: Window, left: OperatorId, right: OperatorId) -> OperatorId {
        self.binary(Tense::Future, self.negated, window, left, right)
    }

    /// `left release[window] right`
    pub fn release(&mut self, window: Window, left: OperatorId, right: OperatorId) -> OperatorId {
        self.binary(Tense::Future, !self.negated, window, left, right)
    }

    /// `left since[window] right`
    pub fn since(&mut self, window: Window, left: OperatorId, right: OperatorId) -> OperatorId {
        self.binary(Tense::Past, self.negated, window, left, right)
    }

    /// `not (not left since[window] not right)`
    pub fn trigger(&mut self, window: Window, left: OperatorId, right: OperatorId) -> OperatorId {
        self.binary(Tense::Past, !self.negated, window, left, right)
    }

    /// The goal `always formula`.
    #[inline]
    pub fn must_always_hold(&mut self, formula: OperatorId) {
        self.goal(formula);
    }

    /// The goal `eventually formula`.
    #[inline]
    pub fn must_eventually_hold(&mut self, formula: OperatorId) {
        self.goal(formula);
    }

    /// The goal that `formula` holds at the start.
    #[inline]
    pub fn must_hold_at_start(&mut self, formula: OperatorId) {
        self.goal(formula);
    }

    /// Every kind of goal gets the same claims. Its tracker knows the kind from the table of steps.
    #[inline(always)]
    fn goal(&mut self, formula: OperatorId) {
        let is_new = self.is_first_pass();
        let goal = self.blur(formula, View::displacement_of_true_time);
        if is_new {
            self.operators.goals.push(goal);
        }
    }

    fn atom(&mut self, atom: AtomId, value: bool) -> OperatorId {
        let (atom, value) = (&self.atoms[atom], value != self.negated);
        if atom.method == Method::Local {
            self.one_agent(atom, value, |view| view.regions(atom.agents[0]))
        } else {
            self.several_agents(atom, value)
        }
    }

    pub(super) fn local(&mut self, atom: AtomId, value: bool, regions: Regions) -> OperatorId {
        let operator = self.one_agent(&self.atoms[atom], value != self.negated, |_| regions);
        self.operators.states[operator].clock = Some(self.atoms[atom].agents[0]);
        operator
    }

    fn time_in(&mut self, window: Window, inside: bool) -> OperatorId {
        let (inside, regions) = (inside != self.negated, self.pass.view.true_instants());
        // A stretch that begins, or ends, at a bound of the window and includes that instant or not.
        let loose = |bound: Bound| regions != Regions::NONE && bound.nanos > 0;
        let from = |bound: Bound, included: bool| match loose(bound) {
            true => regions.close(Position::at(bound.nanos)),
            false => Position::at(bound.nanos) + i64::from(!included),
        };
        let to = |bound: Bound, included: bool| match loose(bound) {
            true => regions.open(Position::at(bound.nanos)),
            false => Position::at(bound.nanos) + i64::from(included),
        };
        let Window { low, high } = window;
        self.fixed(|claims| {
            if inside {
                let end = high.map_or(Position::FAR, |high| to(high, !high.open));
                return claims.push(from(low, !low.open), end);
            }
            if !window.includes_now() {
                claims.push(Position::START, to(low, low.open));
            }
            if let Some(high) = high {
                claims.push(from(high, high.open), Position::FAR);
            }
        })
    }

    #[inline(always)]
    fn is_first_pass(&self) -> bool {
        self.next.0 == self.operators.states.len()
    }

    /// Takes the next operator, whose state the first pass creates.
    #[inline(always)]
    fn take(
        &mut self,
        operands: [Option<OperatorId>; 2],
        kernel: impl FnOnce(&Pass<'_>) -> Kernel,
    ) -> OperatorId {
        if self.is_first_pass() {
            core::hint::cold_path();
            let (kernel, states) = (kernel(&self.pass), &mut self.operators.states);
            let clock = operands.into_iter().flatten().find_map(|operand| states[operand].clock);
            let clock = clock.filter(|_| !matches!(kernel, Kernel::Blur(_)));
            states.push(OperatorState::new(kernel, operands, clock));
        }
        self.next.0 += 1;
        OperatorId(self.next.0 - 1)
    }

    /// By how much distances are off on the axis that `operands` are on. Only a kernel that is being made needs it.
    #[inline(always)]
    fn slack(&self, operands: &[OperatorId]) -> Slack {
        if !self.is_first_pass() {
            return Slack::default();
        }
        let clock = operands.iter().find_map(|&operand| self.operators.states[operand].clock);
        clock.map_or(self.pass.view.slack(), |agent| self.pass.view.slack_of_clock(agent))
    }

    /// An operator's state, and those before it for reading.
    #[inline(always)]
    fn split(&mut self, operator: OperatorId) -> (&[OperatorState], &mut OperatorState) {
        let (earlier, rest) = self.operators.states.split_at_mut(operator.0);
        (earlier, &mut rest[0])
    }

    /// A leaf whose claims are all known from the start.
    pub(super) fn fixed(&mut self, fill: impl FnOnce(&mut Claims)) -> OperatorId {
        let operator = self.take([None; 2], |_| Kernel::Stateless);
        let output = &mut self.operators.states[operator].output;
        if output.frontier == Position::START {
            fill(output);
        }
        output.frontier = self.pass.stop.position;
        operator
    }

    #[inline(always)]
    fn one_agent(&mut self, atom: &Atom, value: bool, regions: impl FnOnce(&View) -> Regions) -> OperatorId {
        let operator = self.take([None; 2], |pass| match atom.edge {
            None => Kernel::Local(Local::new(value, regions(pass.view))),
            Some(_) => Kernel::Instants(Instants::new(value, regions(pass.view))),
        });
        let Operators { states, registers, .. } = &mut *self.operators;
        let OperatorState { kernel, output, .. } = &mut states[operator];
        if let Kernel::Local(local) = kernel {
            local.advance(atom, self.pass, registers, output);
        } else if let Kernel::Instants(instants) = kernel {
            instants.advance(atom, self.pass, registers, output);
        }
        operator
    }

    #[inline(never)]
    fn several_agents(&mut self, atom: &Atom, value: bool) -> OperatorId {
        let operator =
            self.take([None; 2], |pass| Kernel::Shared(Shared::new(atom, value, pass.input.predicates)));
        let Operators { states, workspace, registers, .. } = &mut *self.operators;
        if let (OperatorState { kernel: Kernel::Shared(shared), output, .. }, Some(workspace)) =
            (&mut states[operator], workspace)
        {
            shared.advance(atom, self.pass, workspace, registers, output);
        }
        operator
    }

    #[inline(always)]
    fn blur(&mut self, operand: OperatorId, by: impl FnOnce(&View) -> Displacement) -> OperatorId {
        let operator = self.take([Some(operand), None], |pass| Kernel::Blur(Blur::new(by(pass.view))));
        let stop = self.pass.stop;
        if let (earlier, OperatorState { kernel: Kernel::Blur(blur), cursors, output, .. }) =
            self.split(operator)
        {
            blur.advance(&earlier[operand].output, &mut cursors[0], output, stop);
        }
        operator
    }

    pub(super) fn union(&mut self, left: OperatorId, right: OperatorId) -> OperatorId {
        let operator = self.take([Some(left), Some(right)], |_| Kernel::Stateless);
        let (earlier, OperatorState { cursors, output, .. }) = self.split(operator);
        union::advance([&earlier[left].output, &earlier[right].output], cursors, output);
        operator
    }

    pub(super) fn intersection(&mut self, left: OperatorId, right: OperatorId) -> OperatorId {
        let operator = self.take([Some(left), Some(right)], |_| Kernel::Stateless);
        let (earlier, OperatorState { cursors, output, .. }) = self.split(operator);
        join::and([&earlier[left].output, &earlier[right].output], cursors, output);
        operator
    }

    /// `before` has just held and `now` holds, if it `rises`, and otherwise one of the two.
    fn edge(&mut self, rises: bool, before: OperatorId, now: OperatorId) -> OperatorId {
        if !rises {
            let earlier = self.slide(before, Slide::just_before);
            return self.union(earlier, now);
        }
        let operator = self.take([Some(before), Some(now)], |_| Kernel::Stateless);
        let (earlier, OperatorState { cursors, output, .. }) = self.split(operator);
        rise::advance([&earlier[before].output, &earlier[now].output], cursors, output);
        operator
    }

    #[inline(always)]
    pub(super) fn slide(&mut self, operand: OperatorId, slide: impl FnOnce() -> Slide) -> OperatorId {
        let operator = self.take([Some(operand), None], |_| Kernel::Slide(slide()));
        let stop = self.pass.stop;
        if let (earlier, OperatorState { kernel: Kernel::Slide(slide), cursors, output, .. }) =
            self.split(operator)
        {
            slide.advance(&earlier[operand].output, &mut cursors[0], output, stop);
        }
        operator
    }

    #[inline(always)]
    fn quantified(&mut self, tense: Tense, every: bool, window: Window, operand: OperatorId) -> OperatorId {
        let slack = self.slack(&[operand]);
        self.slide(operand, || {
            if every { Slide::every(tense, window, slack) } else { Slide::some(tense, window, slack) }
        })
    }

    /// `until` or `since`, or with `dual` their duals, as the union of the ways they can hold.
    fn binary(
        &mut self,
        tense: Tense,
        dual: bool,
        window: Window,
        left: OperatorId,
        right: OperatorId,
    ) -> OperatorId {
        let slack = self.slack(&[left, right]);
        let kernel = |_: &Pass<'_>| Kernel::Join(Join::new(tense, dual, window, slack));
        let (joined, stop) = (self.take([Some(left), Some(right)], kernel), self.pass.stop);
        if let (earlier, OperatorState { kernel: Kernel::Join(join), cursors, output, .. }) =
            self.split(joined)
        {
            join.advance([&earlier[left].output, &earlier[right].output], cursors, output, stop);
        }
        if !dual {
            return if window.includes_now() { self.union(joined, right) } else { joined };
        }
        let throughout = self.slide(right, || Slide::every(tense, window, slack));
        let either = self.union(throughout, joined);
        if window.includes_now() {
            return either;
        }
        let freed = self.slide(left, || Slide::short_of(tense, window.low, slack));
        self.union(either, freed)
    }
}

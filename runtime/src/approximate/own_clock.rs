//! Under separate clocks, a second evaluation of each formula of one agent, on that agent's own clock.
//!
//! There its rows keep their distances up to the drift, which regions cannot show. The result is widened
//! by the error, and joins the claims that the regions give: each finds some that the other does not.
//!
//! The ends of the trace are not known on that clock. So its axis has the error δ added to each timestamp,
//! and runs for 2δ longer than the trace, which lies somewhere within it. A claim there says nothing
//! of an instant outside the trace. That is sound for `and`, `or` and each operator that asks for every
//! instant. One that searches may take only a witness that is sure to be inside: from 2δ on when it looks
//! back, and up to the trace's length when it looks ahead.

use alloc::vec::Vec;

use super::claims::slide::Slide;
use super::evaluator::Evaluator;
use super::operator::OperatorId;
use crate::clock::{Position, Regions, View, quarters};
use crate::{AgentId, Method, Property, Step, StepId};

/// What a lane does with one step on an own clock.
#[derive(Clone, Copy, Debug)]
pub(super) struct OwnStep {
    /// Whose clock it is evaluated on, if it is.
    agent: Option<AgentId>,
    /// Whether the result is widened for the steps above.
    is_widened: bool,
    operator: OperatorId,
}

/// Chooses for each step, given whether the lane is `negated`.
pub(super) fn choose(property: &Property, view: &View, negated: bool) -> Vec<OwnStep> {
    let steps = &property.steps;
    let mut owners: Vec<Option<AgentId>> = Vec::with_capacity(steps.len());
    for &step in steps.iter() {
        let mut of_operands = step.operands().map(|operand| owners[operand]);
        let owner = match step.atom().map(|(atom, _)| &property.atoms[atom]) {
            Some(atom) => (atom.method == Method::Local).then(|| atom.agents[0]),
            None if matches!(step, Step::Goal(..) | Step::Rise(..) | Step::NoRise(..)) => None,
            None => {
                of_operands.next().flatten().filter(|&first| of_operands.all(|other| other == Some(first)))
            }
        };
        owners.push(owner.filter(|&agent| view.overhang(agent) > 0));
    }
    // Regions say all that there is to say of a leaf, and of one search for it.
    let gains = |place: StepId| {
        let step = if let Step::Widen(_, inner) = steps[place] { steps[inner] } else { steps[place] };
        let mut operands = step.operands().map(|operand| steps[operand].atom());
        match (operands.next(), operands.next()) {
            (None, _) => false,
            (Some(Some(_)), None) => !searches(step, negated),
            _ => true,
        }
    };
    let mut own =
        alloc::vec![OwnStep { agent: None, is_widened: false, operator: OperatorId(0) }; steps.len()];
    for reader in StepId::all(steps.len()).rev() {
        for operand in steps[reader].operands().filter(|&operand| owners[operand].is_some()) {
            let is_widened = owners[reader].is_none() && gains(operand);
            if is_widened || own[reader].agent.is_some() {
                own[operand].agent = owners[operand];
                own[operand].is_widened |= is_widened;
            }
        }
    }
    own
}

/// Whether a step asks for some instant of its window.
fn searches(step: Step, negated: bool) -> bool {
    step.ahead().or(step.back()).is_some() && step.beyond() == negated
}

impl Evaluator<'_> {
    /// The operator of the step at `place`, given the operator `of` each earlier one.
    pub(super) fn with_own_clock(
        &mut self,
        (place, step): (StepId, Step),
        of: &[OperatorId],
        own: &mut [OwnStep],
    ) -> OperatorId {
        // The planner's own use of an agent's clock takes the ends of the trace for known.
        #[expect(clippy::wildcard_enum_match_arm, reason = "the last arm is right for any step")]
        let in_view = match step {
            Step::Local(atom, value) => self.call(Step::Atom(atom, value), |operand| of[operand]),
            Step::Widen(_, operand) => of[operand],
            _ => self.call(step, |operand| of[operand]),
        };
        let Some(agent) = own[place].agent else { return in_view };
        let (error, stop) = (self.pass.view.overhang(agent), self.pass.stop);
        self.pass.stop.position = stop.position + if stop.is_end { quarters(2 * error) } else { 0 };
        own[place].operator = self.on_own_clock(step, agent, stop.position, own);
        let widened = own[place].is_widened.then(|| self.widened(own[place].operator, error));
        self.pass.stop = stop;
        widened.map_or(in_view, |widened| self.union(in_view, widened))
    }

    /// The trace is sure to go on as far as `inside`.
    fn on_own_clock(&mut self, step: Step, agent: AgentId, inside: Position, own: &[OwnStep]) -> OperatorId {
        let error = self.pass.view.overhang(agent);
        if let Some((atom, value)) = step.atom() {
            let leaf = self.local(atom, value, Regions::shifted(error));
            // An edge does not hold at the start, even if its row lands there.
            let is_edge = self.atoms[atom].edge.is_some_and(|edge| edge != crate::Edge::Event);
            return if is_edge && value != self.negated { self.after_start(leaf, error) } else { leaf };
        }
        let sought = step.operands().last().expect("only a leaf has no operand");
        let window = match step.ahead().or(step.back()) {
            Some(window) if searches(step, self.negated) => window,
            _ if matches!(step, Step::Widen(..)) => return own[sought].operator,
            _ => return self.call(step, |operand| own[operand].operator),
        };
        let witnesses = match step.ahead() {
            Some(_) => self.before_end(own[sought].operator, inside),
            None => self.after_start(own[sought].operator, error),
        };
        let found =
            self.call(step, |operand| if operand == sought { witnesses } else { own[operand].operator });
        if window.includes_now() { self.union(found, own[sought].operator) } else { found }
    }

    fn after_start(&mut self, operand: OperatorId, error: i64) -> OperatorId {
        let inside = self.fixed(|claims| claims.push(Position::at(2 * error), Position::FAR));
        self.intersection(operand, inside)
    }

    fn before_end(&mut self, operand: OperatorId, last: Position) -> OperatorId {
        let (inside, is_end) = (self.fixed(|_| ()), self.pass.stop.is_end);
        self.operators.states[inside].output.push(Position::START, last + i64::from(is_end));
        self.intersection(operand, inside)
    }

    /// From the agent's axis to true time.
    fn widened(&mut self, operand: OperatorId, error: i64) -> OperatorId {
        let operator = self.slide(operand, || Slide::earlier_by_under(2 * error));
        self.operators.states[operator].clock = None;
        operator
    }
}

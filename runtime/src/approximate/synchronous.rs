//! What a monitor that trusts the timestamps says. With no skew the claims are exact.

use alloc::vec::Vec;

use super::goal::combine;
use super::lane::Lane;
use crate::budget::OutOfTime;
use crate::clock::{Position, Stop, View};
use crate::{AgentId, CheckInput, Clocks, Goal, Property};

/// It looks only for the instant that settles each goal, so a stretch
/// that cannot have one may be skipped.
#[derive(Clone, Debug)]
pub(crate) struct SynchronousMonitor {
    /// For the formula and for its negation.
    lanes: [Lane; 2],
    goals: Vec<(Goal, Option<bool>)>,
}

/// The value whose first instant settles a goal.
fn sought(goal: Goal) -> bool {
    matches!(goal, Goal::AtStart | Goal::Eventually(_))
}

impl SynchronousMonitor {
    pub fn new(property: &Property) -> Self {
        let lanes = [false, true].map(|negated| Lane::new(View::half(Clocks::EXACT), negated));
        Self { lanes, goals: property.goals().map(|(goal, _)| (goal, None)).collect() }
    }

    /// Takes over a goal's verdict that holds under every retiming, and so under this one.
    pub fn adopt(&mut self, goal: usize, verdict: Option<bool>) {
        self.goals[goal].1 = self.goals[goal].1.or(verdict);
    }

    /// The lanes that some goal still needs.
    pub(super) fn lanes(&mut self) -> impl Iterator<Item = &mut Lane> {
        self.lanes.iter_mut().filter(|lane| is_needed(&self.goals, lane))
    }

    /// The oldest `rows` of an agent have been dropped.
    pub fn forget(&mut self, agent: AgentId, rows: usize) {
        self.lanes().for_each(|lane| lane.forget(agent, rows));
    }

    pub fn run_to(
        &mut self,
        property: &Property,
        input: &CheckInput<'_>,
        stop: Stop,
    ) -> Result<(), OutOfTime> {
        for lane in &mut self.lanes {
            while !lane.has_reached(stop) && is_needed(&self.goals, lane) {
                lane.advance(property, input, stop)?;
                for (place, (goal, verdict)) in self.goals.iter_mut().enumerate() {
                    let claims = lane.goal(place);
                    let found = claims
                        .list
                        .first()
                        .is_some_and(|claim| *goal != Goal::AtStart || claim.from == Position::START);
                    let is_over =
                        lane.stop.is_end || *goal == Goal::AtStart && claims.frontier > Position::START;
                    if sought(*goal) != lane.negated && (found || is_over) {
                        verdict.get_or_insert(found == sought(*goal));
                    }
                    lane.drop_goal_claims(place, usize::MAX);
                }
            }
        }
        Ok(())
    }

    /// The verdict, once every stretch that may settle a goal has been seen.
    pub fn verdict(&self, property: &Property) -> bool {
        let goals = self.goals.iter().map(|&(goal, verdict)| verdict.or(Some(!sought(goal))));
        combine(&property.steps, goals, &mut Vec::new()) == Some(true)
    }
}

fn is_needed(goals: &[(Goal, Option<bool>)], lane: &Lane) -> bool {
    goals.iter().any(|&(goal, verdict)| verdict.is_none() && sought(goal) != lane.negated)
}

/// Whether the property holds on a whole trace, at the timestamps.
pub(crate) fn as_logged(property: &Property, input: &CheckInput<'_>) -> Result<bool, OutOfTime> {
    as_logged_from(property, input, 0)
}

/// The same, where it is known that nothing in the first `nanos` of the trace bears on it.
pub(crate) fn as_logged_from(
    property: &Property,
    input: &CheckInput<'_>,
    nanos: i64,
) -> Result<bool, OutOfTime> {
    let mut monitor = SynchronousMonitor::new(property);
    monitor.lanes().filter(|_| nanos > 0).for_each(|lane| lane.skip_to(property, input, Position::at(nanos)));
    monitor.run_to(property, input, input.whole())?;
    Ok(monitor.verdict(property))
}

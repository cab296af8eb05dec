//! Where each subformula is sure to hold and sure to fail, over a whole trace.

use alloc::vec::Vec;
use core::ops::Range;

use super::claims::{Claims, union};
use super::lane::lanes;
use crate::budget::OutOfTime;
use crate::clock::{Position, Stop};
use crate::plan::Reach;
use crate::{AgentId, CheckInput, Goal, Property, Step, StepId, Time};

/// What the approximation knows of one step, in true time.
#[derive(Clone, Debug, Default)]
pub struct Band {
    holds: Claims,
    fails: Claims,
}

impl Band {
    /// The value that the step has on all positions from `from` up to `to`, if that is certain.
    pub(crate) fn throughout(&self, from: Position, to: Position) -> Option<bool> {
        [(true, &self.holds), (false, &self.fails)].into_iter().find_map(|(value, claims)| {
            let before = claims.list.partition_point(|claim| claim.from <= from);
            (before > 0 && claims.list[before - 1].to >= to).then_some(value)
        })
    }

    /// The stretches `within` these nanoseconds on which the step is not sure to have `value`.
    pub(crate) fn gaps(
        &self,
        value: bool,
        within: &Range<i64>,
    ) -> impl Iterator<Item = (Position, Position)> {
        let claims = if value { &self.holds } else { &self.fails };
        let sure = claims.list.iter().filter(|claim| !claim.is_pulse());
        let froms = [Position::START].into_iter().chain(sure.clone().map(|claim| claim.to));
        let (start, end) = (Position::at(within.start), Position::at(within.end));
        let gaps = froms.zip(sure.map(|claim| claim.from).chain([end]));
        gaps.map(move |(from, to)| (from.max(start), to.min(end))).filter(|(from, to)| from < to)
    }

    /// The two ends of each claim that the step has `value` which meets these nanoseconds.
    pub(crate) fn claims(
        &self,
        value: bool,
        within: &Range<i64>,
    ) -> impl Iterator<Item = (Position, Position)> {
        let (start, end) = (Position::at(within.start), Position::at(within.end));
        let all = (if value { &self.holds } else { &self.fails }).list.iter();
        let meeting =
            all.filter(move |claim| claim.from.min(claim.to) < end && claim.from.max(claim.to) >= start);
        meeting.map(move |claim| {
            if claim.is_pulse() { (claim.from, claim.to) } else { (claim.from.max(start), claim.to.min(end)) }
        })
    }

    /// The stretches, in order, throughout which the step has `value` under every retiming.
    pub fn sure(&self, value: bool, input: &CheckInput<'_>) -> impl Iterator<Item = (Time, Time)> {
        let claims = if value { &self.holds } else { &self.fails };
        claims
            .list
            .iter()
            .filter(|claim| !claim.is_pulse())
            .map(|claim| (input.time(claim.from), input.time(claim.to)))
    }
}

/// The band of each of `steps`, which stand before the goals.
pub(crate) fn bands(
    property: &Property,
    input: &CheckInput<'_>,
    steps: &[StepId],
) -> Result<Vec<Band>, OutOfTime> {
    bands_within(property, input, steps, 0..input.length(), &[true, false])
}

/// The same, but only for these `values`, and with no more said than is needed within `stretch`.
pub(crate) fn bands_within(
    property: &Property,
    input: &CheckInput<'_>,
    steps: &[StepId],
    stretch: Range<i64>,
    values: &[bool],
) -> Result<Vec<Band>, OutOfTime> {
    if steps.is_empty() {
        return Ok(Vec::new());
    }
    let mut table = property.formulas().to_vec();
    // The agent on whose clock each step is evaluated, if it is.
    let mut owners: Vec<Option<AgentId>> = Vec::new();
    for &step in &table {
        owners.push(if let Step::Local(atom, _) = step {
            Some(property.atoms[atom].agents[0])
        } else {
            step.operands().find_map(|operand| owners[operand]).filter(|_| !matches!(step, Step::Widen(..)))
        });
    }
    let mut widened = |step: StepId| match owners[step] {
        Some(agent) => {
            table.push(Step::Widen(agent, step));
            StepId(table.len() - 1)
        }
        None => step,
    };
    let goals: Vec<Step> = steps.iter().map(|&step| Step::Goal(Goal::AtStart, widened(step))).collect();
    table.extend(goals);
    let watched = Property::new(table.into(), property.atoms.clone());

    let mut bands = alloc::vec![Band::default(); steps.len()];
    let reaches = watched.reaches();
    let reach = watched.goals().map(|(_, formula)| reaches[formula]).fold(Reach::default(), Reach::max);
    let padding = input.clocks.lane_padding(reach.bounded);
    let (from, to) = (stretch.start - reach.back - padding, stretch.end + reach.ahead + padding);
    let stop =
        if to < input.length() { Stop { position: Position::at(to), is_end: false } } else { input.whole() };
    for mut lane in lanes(&watched, input).into_iter().filter(|lane| values.contains(&!lane.negated)) {
        if from > 0 {
            lane.skip_to(&watched, input, Position::at(from));
        }
        lane.run_to(&watched, input, stop)?;
        for (place, band) in bands.iter_mut().enumerate() {
            let claims = if lane.negated { &mut band.fails } else { &mut band.holds };
            let so_far = Claims { list: core::mem::take(&mut claims.list), frontier: lane.stop.position };
            union::advance([&so_far, lane.goal(place)], &mut [0; 2], claims);
        }
    }
    Ok(bands)
}

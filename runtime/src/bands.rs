//! Where each subformula is sure to hold and sure to fail, over a whole trace.

use alloc::vec::Vec;

use crate::approximate::lanes;
use crate::claims::{Claims, Mark, union};
use crate::{Goal, Property, Scene, Step, Time};

/// What the approximation knows of one step, in true time.
#[derive(Clone, Debug, Default)]
pub struct Band {
    holds: Claims,
    fails: Claims,
}

impl Band {
    /// The value that the step has on all marks from `from` up to `to`, if that is certain.
    pub(crate) fn throughout(&self, from: Mark, to: Mark) -> Option<bool> {
        [(true, &self.holds), (false, &self.fails)].into_iter().find_map(|(value, claims)| {
            let before = claims.list.partition_point(|claim| claim.from <= from);
            (before > 0 && claims.list[before - 1].to >= to).then_some(value)
        })
    }

    /// The stretches before `end` on which the step is not sure to have `value`.
    pub(crate) fn gaps(&self, value: bool, end: Mark) -> impl Iterator<Item = (Mark, Mark)> {
        let claims = if value { &self.holds } else { &self.fails };
        let sure = claims.list.iter().filter(|claim| !claim.is_pulse());
        let froms = [0].into_iter().chain(sure.clone().map(|claim| claim.to));
        froms.zip(sure.map(|claim| claim.from).chain([end])).filter(|(from, to)| from < to)
    }

    /// The stretches, in order, throughout which the step has `value` under every retiming.
    pub fn sure(&self, value: bool, scene: &Scene<'_>) -> impl Iterator<Item = (Time, Time)> {
        let claims = if value { &self.holds } else { &self.fails };
        claims
            .list
            .iter()
            .filter(|claim| !claim.is_pulse())
            .map(|claim| (scene.time(claim.from), scene.time(claim.to)))
    }
}

/// The band of each of `steps`, which stand before the goals.
pub fn bands(property: &Property, scene: &Scene<'_>, steps: &[usize]) -> Vec<Band> {
    let mut table = property.steps[..property.first_goal()].to_vec();
    // The agent on whose clock each step is evaluated, if it is.
    let mut clocks: Vec<Option<usize>> = Vec::new();
    for &step in &table {
        clocks.push(match step {
            Step::Local(atom, _) => Some(property.atoms[atom].agents[0]),
            Step::Widen(..) => None,
            _ => step.operands().find_map(|operand| clocks[operand]),
        });
    }
    let mut widened = |step: usize| match clocks[step] {
        Some(agent) => {
            table.push(Step::Widen(agent, step));
            table.len() - 1
        }
        None => step,
    };
    let goals: Vec<Step> = steps.iter().map(|&step| Step::Goal(Goal::AtStart, widened(step))).collect();
    table.extend(goals);
    let watched = Property { steps: table.into(), atoms: property.atoms.clone(), code: None };

    let mut bands = alloc::vec![Band::default(); steps.len()];
    for mut lane in lanes(&watched, scene) {
        while !steps.is_empty() && !lane.stop.is_end {
            lane.advance(&watched, scene, scene.whole());
        }
        for (place, band) in bands.iter_mut().enumerate() {
            let claims = if lane.negated { &mut band.fails } else { &mut band.holds };
            let so_far = Claims { list: core::mem::take(&mut claims.list), frontier: lane.stop.mark };
            union::advance([&so_far, lane.goal(place)], &mut [0; 2], claims);
        }
    }
    bands
}

//! The approximate monitor: up to four lanes, of which the first usually suffices.

use alloc::vec::Vec;

use crate::claims::Stop;
use crate::lane::Lane;
use crate::tally::{Tally, combine};
use crate::view::View;
use crate::{Goal, Property, Scene, Violation};

/// The lanes that a property needs: for it and its negation, in the half-width view and, if
/// distances matter, in the full-width one.
pub(crate) fn lanes(property: &Property, scene: &Scene<'_>) -> Vec<Lane> {
    let views = [View::half(scene.skew), View::full(scene.skew, scene.reference)];
    let count = if scene.skew > 0 && property.is_timed() { 4 } else { 2 };
    (0..count).map(|place| Lane::new(views[place / 2], place % 2 == 1)).collect()
}

/// The state of the approximate monitor of one property.
#[derive(Clone, Debug)]
pub(crate) struct Approximation {
    pub lanes: Vec<Lane>,
    tallies: Vec<Tally>,
    pub verdict: Option<bool>,
    /// Whether nothing more will be reported, so that no more rows are needed.
    pub is_finished: bool,
    values: Vec<Option<bool>>,
}

impl Approximation {
    pub fn new(property: &Property, scene: &Scene<'_>) -> Self {
        let tallies =
            property.goals().enumerate().map(|(place, (goal, _))| Tally::new(goal, place)).collect();
        Self { lanes: lanes(property, scene), tallies, verdict: None, is_finished: false, values: Vec::new() }
    }

    /// Monitors a whole trace.
    pub fn run(property: &Property, scene: &Scene<'_>) -> Self {
        let mut approximation = Self::new(property, scene);
        approximation.advance(property, scene, scene.whole());
        approximation
    }

    /// Goes on as far as `limit`. While the first lane proves the property, the others wait.
    #[inline]
    pub fn advance(&mut self, property: &Property, scene: &Scene<'_>, limit: Stop) {
        while !self.is_finished && !self.lanes[0].has_reached(limit) {
            self.lanes[0].advance(property, scene, limit);
            if !self.glance(0, property, scene) {
                self.catch_up(property, scene);
            }
        }
    }

    /// Brings the other lanes as far as the first.
    pub fn catch_up(&mut self, property: &Property, scene: &Scene<'_>) {
        let limit = self.lanes[0].stop;
        while !self.is_finished && !self.lanes[1].has_reached(limit) {
            for lane in 1..self.lanes.len() {
                let stop = if lane == 1 { limit } else { self.lanes[1].stop };
                while !self.lanes[lane].has_reached(stop) {
                    self.lanes[lane].advance(property, scene, stop);
                }
                self.glance(lane, property, scene);
                if self.is_finished {
                    return;
                }
            }
            let stop = self.lanes[1].stop;
            self.tallies.iter_mut().for_each(|tally| tally.review(&mut self.lanes, stop));
            self.conclude(property);
        }
    }

    #[inline]
    fn glance(&mut self, lane: usize, property: &Property, scene: &Scene<'_>) -> bool {
        let (mut suffices, mut news) = (true, false);
        for tally in &mut self.tallies {
            let before = tally.verdict;
            suffices &= tally.glance(&self.lanes[lane], scene.skew);
            news |= tally.verdict != before;
        }
        if news {
            self.conclude(property);
        }
        suffices
    }

    fn conclude(&mut self, property: &Property) {
        self.verdict =
            combine(&property.steps, self.tallies.iter().map(|tally| tally.verdict), &mut self.values);
        let matters = |tally: &&Tally| self.verdict.is_none() || tally.is_invariant();
        self.is_finished = self.tallies.iter().filter(matters).all(Tally::is_finished);
    }

    /// The tally of the goal whose gaps are the violations.
    pub fn invariant(&mut self) -> Option<&mut Tally> {
        self.tallies.first_mut().filter(|tally| tally.is_invariant())
    }

    /// The violations of a whole trace.
    pub fn violations(&mut self, scene: &Scene<'_>) -> Vec<Violation> {
        let gaps = self.invariant().map(|tally| core::mem::take(&mut tally.gaps)).unwrap_or_default();
        let to = |to: Option<_>| to.map_or(scene.end, |to| scene.time(to));
        gaps.into_iter()
            .map(|gap| Violation { from: scene.time(gap.from), to: to(gap.to), certain: gap.certain })
            .collect()
    }
}

/// What a monitor that trusts the timestamps says. With no skew one lane is exact.
pub(crate) fn as_logged(property: &Property, scene: &Scene<'_>) -> bool {
    let scene = scene.as_logged();
    let mut lane = Lane::new(View::half(0), false);
    let (mut goals, mut values) = (Vec::new(), Vec::new());
    goals.extend(property.goals().map(|(goal, _)| (goal, None)));
    loop {
        lane.advance(property, &scene, scene.whole());
        for (place, (goal, verdict)) in goals.iter_mut().enumerate() {
            let (claims, is_end) = (lane.goal(place), lane.stop.is_end);
            let covered = claims.list.first().filter(|claim| claim.from == 0).map_or(0, |claim| claim.to);
            *verdict = verdict.or(match goal {
                Goal::AtStart => (claims.frontier > 0).then_some(covered > 0),
                Goal::Eventually(_) => (is_end || !claims.list.is_empty()).then_some(!claims.list.is_empty()),
                _ => (is_end || covered < claims.frontier).then_some(covered >= claims.frontier),
            });
            lane.drop_goal_claims(place, usize::MAX);
        }
        if let Some(verdict) = combine(&property.steps, goals.iter().map(|goal| goal.1), &mut values) {
            return verdict;
        }
    }
}

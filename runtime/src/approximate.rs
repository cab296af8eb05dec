//! The approximate monitor: up to four lanes, of which the first usually suffices.

use alloc::vec::Vec;

use crate::claims::{Stop, mark};
use crate::lane::Lane;
use crate::logged::Logged;
use crate::property::Reach;
use crate::tally::{Gap, Tally, combine, verdicts};
use crate::view::View;
use crate::{MAX_NANOS, Outcome, Property, Scene, Stage, Undecided, Verdict, Violation};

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
    lanes: Vec<Lane>,
    tallies: Vec<Tally>,
    /// Made once the verdict is in doubt.
    logged: Option<Logged>,
    /// How many nanoseconds the other lanes must have run before a gap, and must run after it, to
    /// say all that they would have said without skipping. `None` if they need the whole trace.
    lead: Option<i64>,
    trail: i64,
    pub verdict: Option<bool>,
    /// Whether nothing more will be reported, so that no more rows are needed.
    pub is_finished: bool,
    /// Set when the verdict or the gaps may have changed.
    pub has_news: bool,
    values: Vec<Option<bool>>,
}

impl Approximation {
    pub fn new(property: &Property, scene: &Scene<'_>) -> Self {
        let reaches = property.reaches();
        let reach = property.goals().map(|(_, formula)| reaches[formula]).fold(Reach::default(), Reach::max);
        // No claim is blurred, and no pulse is spread, by more than this.
        let blur = scene.skew.saturating_mul(4 * reach.bounded + 4).min(MAX_NANOS) + 4 * (reach.bounded + 1);
        Self {
            lanes: lanes(property, scene),
            tallies: property.goals().enumerate().map(|(place, (goal, _))| Tally::new(goal, place)).collect(),
            logged: None,
            lead: (reach.back < MAX_NANOS).then_some(reach.back + blur),
            trail: reach.ahead + blur,
            verdict: None,
            is_finished: false,
            has_news: false,
            values: Vec::new(),
        }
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
            if !self.glance(0, property) {
                self.catch_up(property, scene);
            }
        }
    }

    /// Lets the other lanes pass over what the first has proved, if the formula allows it.
    fn skip(&mut self, property: &Property, scene: &Scene<'_>) {
        let Some(lead) = self.lead else { return };
        let proved = self.tallies.iter().filter(|tally| !tally.is_finished()).map(|tally| tally.proved).min();
        let mark = mark::at((mark::nanos(proved.unwrap_or(0)) - lead).max(0));
        if mark > self.lanes[1].stop.mark {
            self.logged(property);
            self.later_lanes().for_each(|lane| lane.skip_to(property, scene, mark));
        }
    }

    /// Moves the waiting lanes on, and says where the hindmost stands, unless all are finished.
    pub fn release(&mut self, property: &Property, scene: &Scene<'_>) -> Option<mark::Mark> {
        if self.is_finished || self.lanes[0].stop.is_end {
            return None;
        }
        match self.lead {
            Some(_) => self.skip(property, scene),
            None => self.catch_up(property, scene),
        }
        Some(self.lanes[1].stop.mark)
    }

    /// The oldest `rows` of an agent have been dropped.
    pub fn forget(&mut self, agent: usize, rows: usize) {
        self.lanes[0].forget(agent, rows);
        self.later_lanes().for_each(|lane| lane.forget(agent, rows));
    }

    /// Every lane but the first that is still needed.
    fn later_lanes(&mut self) -> impl Iterator<Item = &mut Lane> {
        let logged = self.logged.iter_mut().filter(|_| self.verdict.is_none());
        self.lanes[1..].iter_mut().chain(logged.flat_map(Logged::lanes))
    }

    fn logged(&mut self, property: &Property) -> &mut Logged {
        let logged = self.logged.get_or_insert_with(|| Logged::new(property));
        self.tallies.iter().enumerate().for_each(|(goal, tally)| logged.adopt(goal, tally.verdict));
        logged
    }

    /// Brings the other lanes as far as the first.
    fn catch_up(&mut self, property: &Property, scene: &Scene<'_>) {
        self.skip(property, scene);
        let limit = self.lanes[0].stop;
        while !self.is_finished && !self.lanes[1].has_reached(limit) {
            self.lanes[1].advance(property, scene, limit);
            let stop = self.lanes[1].stop;
            for lane in 1..self.lanes.len() {
                self.lanes[lane].run_to(property, scene, stop);
                self.glance(lane, property);
                if self.is_finished {
                    return;
                }
            }
            let digested = self.digested();
            self.tallies.iter_mut().for_each(|tally| tally.review(&mut self.lanes, stop, digested));
            self.conclude(property);
            if self.verdict.is_none() {
                self.logged(property).run_to(property, scene, stop);
            }
        }
    }

    /// The nanosecond before which the other lanes have said all that they will.
    #[inline]
    fn digested(&self) -> i64 {
        mark::nanos(self.lanes[1].stop.mark) - self.trail
    }

    #[inline]
    fn glance(&mut self, lane: usize, property: &Property) -> bool {
        let (mut suffices, mut news) = (true, false);
        let digested = self.digested();
        for tally in &mut self.tallies {
            let before = tally.verdict;
            suffices &= tally.glance(&self.lanes[lane], digested);
            news |= tally.verdict != before;
        }
        if suffices && lane == 0 {
            self.tallies.iter_mut().for_each(|tally| tally.proved = tally.covered);
        }
        if news {
            self.conclude(property);
        }
        suffices
    }

    fn conclude(&mut self, property: &Property) {
        self.has_news = true;
        self.verdict =
            combine(&property.steps, self.tallies.iter().map(|tally| tally.verdict), &mut self.values);
        let matters = |tally: &&Tally| self.verdict.is_none() || tally.is_invariant();
        self.is_finished = self.tallies.iter().filter(matters).all(Tally::is_finished);
    }

    /// The verdict of each step that has one.
    pub fn verdicts(&self, property: &Property) -> Vec<Option<bool>> {
        let mut values = Vec::new();
        verdicts(&property.steps, self.tallies.iter().map(|tally| tally.verdict), &mut values);
        values
    }

    /// The tally of the goal whose gaps are the violations.
    pub fn invariant(&mut self) -> Option<&mut Tally> {
        self.tallies.first_mut().filter(|tally| tally.is_invariant())
    }

    /// The outcome at the end of the trace, with the violations that have not been taken yet.
    pub fn outcome(&mut self, property: &Property, scene: &Scene<'_>) -> Outcome {
        let gaps = self.invariant().map(|tally| core::mem::take(&mut tally.gaps)).unwrap_or_default();
        let violation = |gap: Gap| {
            let to = gap.to.map_or(scene.end, |to| scene.time(to));
            Violation { from: scene.time(gap.from), to, certain: gap.certain }
        };
        // The log as it stands is one of the retimings.
        let as_logged = self.verdict.unwrap_or_else(|| self.logged(property).verdict(property));
        Outcome {
            verdict: self.verdict.map_or(Verdict::Unknown, Verdict::from),
            decided_by: self.verdict.map(|_| Stage::Approximate).ok_or(Undecided::ApproximateMode),
            as_logged,
            violations: gaps.into_iter().map(violation).collect(),
            witness: None,
        }
    }
}

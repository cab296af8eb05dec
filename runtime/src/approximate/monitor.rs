//! The monitor of one property: up to four lanes, of which the first usually suffices.

use alloc::vec::Vec;

use super::goal::{Gap, GoalTracker, combine, verdicts};
use super::lane::{Lane, lanes};
use super::synchronous::SynchronousMonitor;
use crate::budget::OutOfTime;
use crate::clock::{Position, Stop};
use crate::plan::Reach;
use crate::{AgentId, CheckInput, MAX_NANOS, Outcome, Property, Stage, Undecided, Verdict, Violation};

/// The state of the approximate monitor of one property.
#[derive(Clone, Debug)]
pub(crate) struct Approximation {
    lanes: Vec<Lane>,
    trackers: Vec<GoalTracker>,
    /// Made once the verdict is in doubt.
    synchronous: Option<SynchronousMonitor>,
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
    pub fn new(property: &Property, input: &CheckInput<'_>) -> Self {
        let reaches = property.reaches();
        let reach = property.goals().map(|(_, formula)| reaches[formula]).fold(Reach::default(), Reach::max);
        let padding = input.clocks.lane_padding(reach.bounded);
        Self {
            lanes: lanes(property, input),
            trackers: property
                .goals()
                .enumerate()
                .map(|(place, (goal, _))| GoalTracker::new(goal, place))
                .collect(),
            synchronous: None,
            lead: (reach.back < MAX_NANOS).then_some(reach.back + padding),
            trail: reach.ahead + padding,
            verdict: None,
            is_finished: false,
            has_news: false,
            values: Vec::new(),
        }
    }

    /// Monitors a whole trace.
    pub fn run(property: &Property, input: &CheckInput<'_>) -> Result<Self, OutOfTime> {
        let mut approximation = Self::new(property, input);
        approximation.advance(property, input, input.whole())?;
        Ok(approximation)
    }

    /// Goes on as far as `limit`. While the first lane proves the property, the others wait.
    #[inline]
    pub fn advance(
        &mut self,
        property: &Property,
        input: &CheckInput<'_>,
        limit: Stop,
    ) -> Result<(), OutOfTime> {
        while !self.is_finished && !self.lanes[0].has_reached(limit) {
            self.lanes[0].advance_inlined(property, input, limit)?;
            if !self.read_lane(0, property) {
                self.catch_up(property, input)?;
            }
        }
        Ok(())
    }

    /// Lets the other lanes pass over what the first has proved, if the formula allows it.
    fn skip(&mut self, property: &Property, input: &CheckInput<'_>) {
        let Some(lead) = self.lead else { return };
        let proved =
            self.trackers.iter().filter(|tracker| !tracker.is_finished()).map(|tracker| tracker.proved).min();
        let position = Position::at((proved.unwrap_or_default().nanos() - lead).max(0));
        if position > self.lanes[1].stop.position {
            self.synchronous(property);
            self.later_lanes().for_each(|lane| lane.skip_to(property, input, position));
        }
    }

    /// Moves the waiting lanes on, and says where the hindmost stands, unless all are finished.
    pub fn release(
        &mut self,
        property: &Property,
        input: &CheckInput<'_>,
    ) -> Result<Option<Position>, OutOfTime> {
        if self.is_finished || self.lanes[0].stop.is_end {
            return Ok(None);
        }
        match self.lead {
            Some(_) => self.skip(property, input),
            None => self.catch_up(property, input)?,
        }
        Ok(Some(self.lanes[1].stop.position))
    }

    /// The oldest `rows` of an agent have been dropped.
    pub fn forget(&mut self, agent: AgentId, rows: usize) {
        self.lanes[0].forget(agent, rows);
        self.later_lanes().for_each(|lane| lane.forget(agent, rows));
    }

    /// Every lane but the first that is still needed.
    fn later_lanes(&mut self) -> impl Iterator<Item = &mut Lane> {
        let synchronous = self.synchronous.iter_mut().filter(|_| self.verdict.is_none());
        self.lanes[1..].iter_mut().chain(synchronous.flat_map(SynchronousMonitor::lanes))
    }

    fn synchronous(&mut self, property: &Property) -> &mut SynchronousMonitor {
        let synchronous = self.synchronous.get_or_insert_with(|| SynchronousMonitor::new(property));
        self.trackers.iter().enumerate().for_each(|(goal, tracker)| synchronous.adopt(goal, tracker.verdict));
        synchronous
    }

    /// Brings the other lanes as far as the first.
    fn catch_up(&mut self, property: &Property, input: &CheckInput<'_>) -> Result<(), OutOfTime> {
        self.skip(property, input);
        let limit = self.lanes[0].stop;
        while !self.is_finished && !self.lanes[1].has_reached(limit) {
            self.lanes[1].advance(property, input, limit)?;
            let stop = self.lanes[1].stop;
            for lane in 1..self.lanes.len() {
                self.lanes[lane].run_to(property, input, stop)?;
                self.read_lane(lane, property);
                if self.is_finished {
                    return Ok(());
                }
            }
            let digested = self.digested();
            self.trackers.iter_mut().for_each(|tracker| tracker.merge_lanes(&mut self.lanes, stop, digested));
            self.conclude(property);
            if self.verdict.is_none() {
                self.synchronous(property).run_to(property, input, stop)?;
            }
        }
        Ok(())
    }

    /// The nanosecond before which the other lanes have said all that they will.
    #[inline]
    fn digested(&self) -> i64 {
        self.lanes[1].stop.position.nanos() - self.trail
    }

    #[inline]
    fn read_lane(&mut self, lane: usize, property: &Property) -> bool {
        let (mut suffices, mut news) = (true, false);
        let digested = self.digested();
        for tracker in &mut self.trackers {
            let before = tracker.verdict;
            suffices &= tracker.read_lane(&self.lanes[lane], digested);
            news |= tracker.verdict != before;
        }
        if suffices && lane == 0 {
            self.trackers.iter_mut().for_each(|tracker| tracker.rely_on(&mut self.lanes[0]));
        }
        if news {
            self.conclude(property);
        }
        suffices
    }

    fn conclude(&mut self, property: &Property) {
        self.has_news = true;
        self.verdict =
            combine(&property.steps, self.trackers.iter().map(|tracker| tracker.verdict), &mut self.values);
        let matters = |tracker: &&GoalTracker| self.verdict.is_none() || tracker.is_invariant();
        self.is_finished = self.trackers.iter().filter(matters).all(GoalTracker::is_finished);
    }

    /// The verdict of each step that has one.
    pub fn verdicts(&self, property: &Property) -> Vec<Option<bool>> {
        let mut values = Vec::new();
        verdicts(&property.steps, self.trackers.iter().map(|tracker| tracker.verdict), &mut values);
        values
    }

    /// The tracker of the goal whose gaps are the violations.
    pub fn invariant(&mut self) -> Option<&mut GoalTracker> {
        self.trackers.first_mut().filter(|tracker| tracker.is_invariant())
    }

    /// The outcome at the end of the trace, with the violations that have not been taken yet.
    pub fn outcome(&mut self, property: &Property, input: &CheckInput<'_>) -> Outcome {
        let gaps = self.invariant().map(|tracker| core::mem::take(&mut tracker.gaps)).unwrap_or_default();
        let violation = |gap: Gap| {
            let to = gap.to.map_or(input.end, |to| input.time(to));
            Violation { from: input.time(gap.from), to, certain: gap.certain }
        };
        // The log as it stands is one of the retimings.
        let as_logged = self.verdict.unwrap_or_else(|| self.synchronous(property).verdict(property));
        Outcome {
            verdict: self.verdict.map_or(Verdict::Unknown, Verdict::from),
            decided_by: self.verdict.map(|_| Stage::Approximate).ok_or(Undecided::ApproximateMode),
            as_logged,
            violations: gaps.into_iter().map(violation).collect(),
            witness: None,
            caveats: None,
            margin: None,
        }
    }
}

//! From the claims of all lanes to a goal's verdict, and the stretches where its formula may fail.

use alloc::vec::Vec;

use super::claims::Claim;
use super::lane::Lane;
use crate::clock::{Position, Stop};
use crate::{Goal, Step};

/// A stretch of true time that no lane claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Gap {
    pub from: Position,
    /// `None` while it goes on.
    pub to: Option<Position>,
    /// Whether the opposite is claimed somewhere in it.
    pub certain: bool,
}

/// The order in which claims are read. Twice a position of the trace fits.
type Rank = i64;
const NEVER: Rank = Rank::MAX;

/// The place of the least rank, unless nothing is left to read.
#[inline(always)]
fn first_of(ranks: [Rank; 4]) -> Option<usize> {
    let lesser = |a: usize, b: usize| if ranks[b] < ranks[a] { b } else { a };
    Some(lesser(lesser(0, 1), lesser(2, 3))).filter(|&place| ranks[place] != NEVER)
}

/// What is known of one goal. `eventually φ` is tracked as `always not φ`, and then negated.
#[derive(Clone, Debug)]
pub(crate) struct GoalTracker {
    goal: Goal,
    /// The goal's place among the goals.
    place: usize,
    pub verdict: Option<bool>,
    /// The gaps so far. Whoever reports them may remove all but the last.
    pub gaps: Vec<Gap>,
    /// Where the gap before the last one ended.
    earlier_gap_end: Position,
    /// The end of the latest claim that the formula holds.
    pub covered: Position,
    /// What `covered` was when the first lane last sufficed. No lane is needed before there.
    pub proved: Position,
    /// Whether the other lanes have said all that they will about the start.
    is_digested: bool,
    /// How far all lanes have been read.
    frontier: Position,
    /// For each lane, the end of the latest claim read.
    read_to: [Position; 4],
}

impl GoalTracker {
    pub fn new(goal: Goal, place: usize) -> Self {
        let (gaps, read_to) = (Vec::new(), [Position::START; 4]);
        Self {
            goal,
            place,
            verdict: None,
            gaps,
            earlier_gap_end: Position::START - 1,
            covered: Position::START,
            proved: Position::START,
            is_digested: false,
            frontier: Position::START,
            read_to,
        }
    }

    pub fn is_invariant(&self) -> bool {
        matches!(self.goal, Goal::Invariant(_))
    }

    /// Whether no further claim could change what is reported.
    pub fn is_finished(&self) -> bool {
        match self.goal {
            Goal::AtStart => self.verdict.is_some() || self.is_digested,
            Goal::Invariant(_) => self.verdict == Some(true),
            Goal::Always(_) | Goal::Eventually(_) => self.verdict.is_some(),
        }
    }

    /// Whether a lane's claims are those that must cover the whole trace.
    fn is_covering(&self, lane: &Lane) -> bool {
        lane.negated == matches!(self.goal, Goal::Eventually(_))
    }

    /// Takes what one lane shows by itself, and says whether the others can add nothing so far.
    ///
    /// They have said all that they will about gaps that ended before the nanosecond `digested`.
    #[inline]
    pub(super) fn read_lane(&mut self, lane: &Lane, digested: i64) -> bool {
        let claims = lane.goal(self.place);
        if self.is_finished() {
            return true;
        }
        if self.goal == Goal::AtStart {
            if claims.list.first().is_some_and(|claim| claim.from == Position::START) {
                self.verdict = Some(!lane.negated);
            }
            return self.is_finished();
        }
        if !self.is_covering(lane) {
            if !claims.list.is_empty() {
                self.verdict = Some(!lane.negated);
            }
            return self.is_finished();
        }
        if self.gaps.last().is_some_and(|gap| gap.to.is_none_or(|to| to.nanos() >= digested)) {
            return false;
        }
        if let Some(last) = claims.list.last().filter(|last| last.from <= self.covered) {
            self.covered = self.covered.max(last.to);
        }
        self.conclude(lane.stop);
        self.covered >= claims.frontier
    }

    /// The first lane has sufficed so far, so no other is needed before where it stands.
    #[inline]
    pub(super) fn rely_on(&mut self, first: &mut Lane) {
        self.proved = self.covered;
        // Nothing else would drop them, as the lanes are merged only where one does not suffice.
        if self.is_finished() {
            first.drop_goal_claims(self.place, usize::MAX);
        }
    }

    /// Reads the new claims of all lanes in the order of their beginnings.
    pub(super) fn merge_lanes(&mut self, lanes: &mut [Lane], stop: Stop, digested: i64) {
        self.is_digested = digested > 0;
        let place = self.place;
        let mut next = [0; 4];
        if !self.is_finished() {
            self.frontier = lanes.iter().map(|lane| lane.goal(place).frontier).min().unwrap_or_default();
        }
        let reads = self.goal != Goal::AtStart && !self.is_finished();
        let mut ranks: [_; 4] = core::array::from_fn(|lane| self.rank(lanes.get(lane).filter(|_| reads), 0));
        while let Some(lane) = first_of(ranks) {
            let claim = lanes[lane].goal(place).list[next[lane]];
            next[lane] += 1;
            ranks[lane] = self.rank(lanes.get(lane), next[lane]);
            if claim.to <= core::mem::replace(&mut self.read_to[lane], claim.to) {
                continue;
            }
            if !self.is_covering(&lanes[lane]) {
                self.refute(claim);
            } else if !claim.is_pulse() {
                self.cover(claim);
            }
        }
        if reads {
            if self.covered < self.frontier {
                self.open_gap();
            }
            if stop.is_end {
                self.close_gap(stop.position);
            }
            self.conclude(stop);
        }
        if !self.is_invariant() {
            self.gaps.drain(..self.gaps.len().saturating_sub(1));
        }
        for (lane, read) in lanes.iter_mut().zip(next) {
            lane.drop_goal_claims(place, if self.is_finished() { usize::MAX } else { read });
        }
    }

    /// When a lane's claim at `place` is to be read. On a tie, one that covers comes first.
    #[inline(always)]
    fn rank(&self, lane: Option<&Lane>, place: usize) -> Rank {
        let Some(lane) = lane else { return NEVER };
        let claim = lane.goal(self.place).list.get(place).filter(|claim| claim.from < self.frontier);
        claim.map_or(NEVER, |claim| 2 * (claim.from - Position::START) + Rank::from(!self.is_covering(lane)))
    }

    fn cover(&mut self, claim: Claim) {
        if claim.from > self.covered {
            self.open_gap();
            self.close_gap(claim.from);
        }
        self.covered = self.covered.max(claim.to);
    }

    fn refute(&mut self, claim: Claim) {
        if self.covered <= claim.from {
            self.open_gap();
        }
        // A pulse that reaches back into the gap before may have happened there instead.
        if let Some(gap) = self.gaps.last_mut() {
            gap.certain |= self.earlier_gap_end < claim.to;
        }
    }

    /// Makes sure that a gap is open from where the claims end. Gaps an instant apart are one.
    fn open_gap(&mut self) {
        if let Some(gap) = self.gaps.last_mut() {
            match gap.to {
                Some(to) if to.nanos() < self.covered.nanos() => self.earlier_gap_end = to,
                _ => return gap.to = None,
            }
        }
        self.gaps.push(Gap { from: self.covered, to: None, certain: false });
    }

    fn close_gap(&mut self, at: Position) {
        if let Some(gap) = self.gaps.last_mut() {
            gap.to.get_or_insert(at);
        }
    }

    #[inline]
    fn conclude(&mut self, stop: Stop) {
        let (Goal::Always(horizon) | Goal::Invariant(horizon) | Goal::Eventually(horizon)) = self.goal else {
            return;
        };
        let to_the_end = stop.is_end && self.covered >= stop.position;
        if self.gaps.is_empty()
            && (to_the_end || horizon.is_some_and(|nanos| self.covered > Position::at(nanos)))
        {
            self.verdict = Some(!matches!(self.goal, Goal::Eventually(_)));
        }
    }
}

/// The verdict of a property, from those of its goals. `values` is working space.
pub(super) fn combine(
    steps: &[Step],
    goals: impl IntoIterator<Item = Option<bool>>,
    values: &mut Vec<Option<bool>>,
) -> Option<bool> {
    if let Some(Step::Goal(..)) = steps.last() {
        return goals.into_iter().last().flatten();
    }
    verdicts(steps, goals, values);
    values.last().copied().flatten()
}

/// Sets `values` to the verdict of each step that has one.
pub(super) fn verdicts(
    steps: &[Step],
    goals: impl IntoIterator<Item = Option<bool>>,
    values: &mut Vec<Option<bool>>,
) {
    let mut goals = goals.into_iter();
    values.clear();
    for step in steps {
        let either = |a: Option<bool>, b, decisive| {
            if a == b || a == Some(decisive) { a } else { b.filter(|&b| b == decisive) }
        };
        values.push(match (step.connected(true), step.connected(false)) {
            (Some([a, b]), _) => either(values[a], values[b], false),
            (_, Some([a, b])) => either(values[a], values[b], true),
            _ if matches!(step, Step::Goal(..)) => goals.next().flatten(),
            _ => None,
        });
    }
}

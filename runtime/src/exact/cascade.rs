//! Runs the stages, cheapest first, and joins the answers for the slices into one.

use alloc::vec::Vec;
use core::ops::Range;

use super::problem::{Answer, Attempt, Problem};
use super::race::Race;
use super::slices::{self, Slice, Way};
use super::spread::spread;
use super::timeline::{EventId, Timeline, Wish};
use super::{lattice, probes};
use crate::approximate::as_logged;
use crate::budget::{Budget, Limit};
use crate::plan::Reach;
use crate::{CheckInput, Goal, Move, Name, Property, Retiming, Stage, Step, StepId, Time, Undecided};

/// How the exact stages are used.
#[derive(Clone, Copy)]
pub(crate) struct Effort<'a> {
    /// The one stage to use on the whole trace, instead of each in turn on the open stretches.
    pub only: Option<Stage>,
    /// The agents' names, if a witness is wanted and not only the verdict.
    pub names: Option<&'a [Name]>,
    /// Whether a witness is trimmed to its race.
    pub trims: bool,
}

/// Whether a property holds under some retiming.
#[derive(Clone, Debug)]
pub(crate) enum Finding {
    /// It does: with these rows moved, unless that takes times between two nanoseconds.
    /// Each race is in a slice of its own, and it takes them all.
    Found { moves: Option<Vec<Move>>, races: Vec<Vec<Move>> },
    /// It does not. If that is because the invariant must fail within some stretch, the stretch.
    Impossible(Option<(Time, Time)>),
}

/// A search for a retiming under which a property holds.
pub(crate) struct Search<'a> {
    property: &'a Property,
    input: CheckInput<'a>,
    effort: Effort<'a>,
    budget: &'a Budget,
    /// The costliest stage that has contributed.
    pub stage: Stage,
    /// Under separate clocks these are all the rows of the slices, and others may have to follow them.
    moves: Option<Vec<Move>>,
    races: Vec<Vec<Move>>,
}

impl<'a> Search<'a> {
    pub fn new(
        property: &'a Property,
        input: &CheckInput<'a>,
        effort: Effort<'a>,
        budget: &'a Budget,
    ) -> Self {
        let (stage, moves, races) = (Stage::Approximate, None, Vec::new());
        let input = CheckInput { limit: Limit::Hard(budget), ..*input };
        Self { property, input, effort, budget, stage, moves, races }
    }

    /// Searches the whole trace at once.
    pub fn whole(&mut self) -> Result<Finding, Undecided> {
        self.any_of(&[slices::whole(self.property, &self.input)])
    }

    /// Searches only where the approximation leaves room, given its verdict on each step.
    pub fn open_stretches(&mut self, known: &[Option<bool>]) -> Result<Finding, Undecided> {
        self.budget.look()?;
        let ways = slices::ways(self.property, &self.input, known)?;
        let mut result = Ok(Finding::Impossible(None));
        for way in &ways {
            match match way {
                Way::Any(slices) => self.any_of(slices),
                Way::All(slices, goal) => self.all_of(slices, *goal),
            } {
                Ok(Finding::Impossible(_)) if ways.len() > 1 => {}
                Err(reason) => result = Err(reason),
                finding => return finding,
            }
        }
        result
    }

    /// For a property that is `eventually φ`, a quick search at the beginning of some nanoseconds where `φ` may hold.
    ///
    /// On a long trace that mostly succeeds, and saves cutting all the other slices.
    pub fn near(&mut self, open: Range<i64>) -> Result<Option<Finding>, Undecided> {
        let Step::Goal(Goal::Eventually(_), formula) = self.property.steps[self.property.root()] else {
            return Ok(None);
        };
        let Reach { back, ahead, .. } = self.property.reaches()[formula];
        let within = open.start..open.end.min(open.start + self.input.clocks.region_width() + 1);
        if back + ahead + self.input.clocks.slice_padding() > self.input.length() / 16 {
            return Ok(None);
        }
        let slices = slices::around(self.property, &self.input, formula, false, within)?;
        match self.any_by(&slices, &[false]) {
            Err(Undecided::OutOfTime) => Err(Undecided::OutOfTime),
            finding => Ok(finding.ok().filter(|finding| matches!(finding, Finding::Found { .. }))),
        }
    }

    /// One slice that holds is enough, so the cheap stages see every slice before the costly ones see any.
    fn any_of(&mut self, slices: &[Slice]) -> Result<Finding, Undecided> {
        self.any_by(slices, &[false, true])
    }

    /// The same, with one round for each of these kinds of attempt.
    fn any_by(&mut self, slices: &[Slice], rounds: &[bool]) -> Result<Finding, Undecided> {
        // Each slice that is still open, with the reason.
        let mut open: Vec<_> = slices.iter().map(|slice| (slice, Undecided::NoSolver)).collect();
        let mut hardest = self.stage;
        for &is_thorough in rounds {
            for (slice, earlier) in core::mem::take(&mut open) {
                let mut problem = self.problem(slice)?;
                match self.attempt(&mut problem, is_thorough) {
                    (Ok(Answer::Impossible), stage) => hardest = hardest.max(stage),
                    (Ok(answer), stage) => {
                        (self.stage, self.moves, self.races) = (stage, Some(Vec::new()), Vec::new());
                        self.record(&mut problem, answer, self.effort.names.is_some());
                        return Ok(self.found());
                    }
                    (Err(Undecided::OutOfTime), _) => return Err(Undecided::OutOfTime),
                    (Err(why), _) => open.push((slice, more_telling(earlier, why))),
                }
            }
        }
        self.stage = hardest;
        open.last().map_or(Ok(Finding::Impossible(None)), |&(_, why)| Err(why))
    }

    /// Every slice must hold, and the first that cannot is the one to report, so each is settled in turn.
    fn all_of(&mut self, slices: &[Slice], goal: StepId) -> Result<Finding, Undecided> {
        let (mut reason, mut hardest) = (None, Stage::Witness);
        (self.moves, self.races) = (Some(Vec::new()), Vec::new());
        let drifts = |agent| self.input.clocks.drift(agent).is_some();
        let are_tied = slices.len() > 1 && self.property.agents().into_iter().any(drifts);
        for slice in slices {
            let mut problem = self.problem(slice)?;
            if problem.replay(&problem.timeline.logged(), self.budget)? {
                continue;
            }
            let attempt = match self.attempt(&mut problem, false) {
                (Err(earlier), _) if earlier != Undecided::OutOfTime => {
                    let (attempt, stage) = self.attempt(&mut problem, true);
                    (attempt.map_err(|why| more_telling(earlier, why)), stage)
                }
                attempt => attempt,
            };
            match attempt {
                (Ok(Answer::Impossible), stage) => {
                    self.stage = self.stage.max(stage);
                    let is_invariant = matches!(self.property.steps[goal], Step::Goal(Goal::Invariant(_), _));
                    let Range { start, end } = self.times(slice.focus.0..slice.focus.1);
                    return Ok(Finding::Impossible(is_invariant.then_some((start, end))));
                }
                (Ok(answer), stage) => {
                    hardest = hardest.max(stage);
                    self.record(&mut problem, answer, are_tied || self.effort.names.is_some());
                }
                (Err(Undecided::OutOfTime), _) => return Err(Undecided::OutOfTime),
                (Err(why), _) => reason = Some(why),
            }
        }
        self.stage = hardest;
        let finding = reason.map_or_else(|| Ok(self.found()), Err)?;
        // A clock that drifts slowly may not get from the error that one slice needs to that of the next.
        let is_whole = !are_tied
            || matches!(&finding, Finding::Found { moves: Some(moves), .. } if self.holds_with(moves)?);
        if is_whole { Ok(finding) } else { self.any_of(&[Slice::joined(slices)]) }
    }

    fn holds_with(&self, moves: &[Move]) -> Result<bool, Undecided> {
        self.property
            .under(&self.input, &Retiming { moves: moves.into() }, |input| as_logged(self.property, input))
    }

    fn times(&self, nanos: Range<i64>) -> Range<Time> {
        Time(self.input.start.0 + nanos.start)..Time(self.input.start.0 + nanos.end)
    }

    fn problem(&mut self, slice: &Slice) -> Result<Problem<'a>, Undecided> {
        self.budget.spend(50 + self.property.steps.len())?;
        Problem::new(slice.property(self.property), &self.input, self.times(slice.stretch.clone()), false)
    }

    /// The cheap stages, or with `is_thorough` the costly ones.
    fn attempt(&mut self, problem: &mut Problem<'_>, is_thorough: bool) -> (Attempt, Stage) {
        let uses = |stage| self.effort.only.is_none_or(|only| only == stage);
        if uses(Stage::Witness) {
            let probes = if is_thorough { probes::thorough } else { probes::quick };
            if let Some(found) = probes(problem, self.budget).transpose() {
                return (found.map(Answer::Found), Stage::Witness);
            }
        }
        match (is_thorough, problem.property.has_instants()) {
            (false, false) if uses(Stage::Lattice) => (lattice::decide(problem, self.budget), Stage::Lattice),
            #[cfg(feature = "z3")]
            (true, _) if uses(Stage::Solver) => {
                (super::solver::decide(problem, self.effort.only.is_none(), self.budget), Stage::Solver)
            }

            _ => (Err(Undecided::NoSolver), Stage::Solver),
        }
    }

    /// Adds a slice's retiming to the moves so far, if they are wanted.
    fn record(&mut self, problem: &mut Problem<'_>, answer: Answer, is_wanted: bool) {
        let (Answer::Found(times), true, Some(_)) = (answer, is_wanted, &self.moves) else {
            // The other races are not the whole story without this one.
            (self.moves, self.races) = (None, Vec::new());
            return;
        };
        let mut race = Race::new(problem, times.clone());
        if self.effort.trims {
            self.budget.with_half(|budget| race.trim(problem, budget));
        }
        let moves = self
            .with_every_row(problem, &race.times)
            .or_else(|| self.with_every_row(problem, &times))
            .or_else(|| self.again_with_every_row(problem));
        self.moves = self.moves.take().zip(moves).map(|(mut all, moves)| {
            all.extend(moves);
            all
        });
        let events = race.events(problem).into_iter();
        self.races.push(events.map(|event| self.moved(problem, event, race.times[event])).collect());
    }

    /// Fits in the rows that `problem` dropped, and returns all that had to move.
    fn with_every_row(&self, problem: &Problem<'_>, times: &[i64]) -> Option<Vec<Move>> {
        let full = self.full(problem)?;
        let mut wishes = full.timeline.wishes_to_stay();
        for (event, &time) in problem.timeline.events.iter().zip(times) {
            let place = problem.sources[event.agent][event.row] - full.sources[event.agent][1];
            wishes[full.events_of[event.agent][place]] = Wish::Exactly(time);
        }
        let mut rooms = [full.timeline.room(), 1].into_iter();
        let times = rooms.find_map(|room| full.timeline.place(|event| wishes[event], room, EventId(0)))?;
        Some(self.moves_of(&full, &times))
    }

    /// Solves the problem anew with the rows that it dropped, for when it left them no room.
    fn again_with_every_row(&mut self, problem: &Problem<'_>) -> Option<Vec<Move>> {
        let mut full = self.full(problem)?;
        [false, true].into_iter().find_map(|is_thorough| match self.attempt(&mut full, is_thorough).0 {
            Ok(Answer::Found(times)) => Some(self.moves_of(&full, &times)),
            _ => None,
        })
    }

    fn full(&self, problem: &Problem<'_>) -> Option<Problem<'a>> {
        let stretch = problem.origin..Time(problem.origin.0 + problem.timeline.length);
        // A retiming has been found, and one more pass over its slice is worth more than the budget.
        let input = CheckInput { limit: Limit::Soft(self.budget), ..self.input };
        Problem::new(problem.property.clone(), &input, stretch, true).ok()
    }

    fn moves_of(&self, problem: &Problem<'_>, times: &[i64]) -> Vec<Move> {
        let Timeline { events, clocks, .. } = &problem.timeline;
        let moved = problem
            .timeline
            .ids()
            .filter(|&event| clocks.are_separate() || times[event] != events[event].logged);
        moved.map(|event| self.moved(problem, event, times[event])).collect()
    }

    fn moved(&self, problem: &Problem<'_>, event: EventId, time: i64) -> Move {
        let event = problem.timeline.events[event];
        Move {
            agent: self.effort.names.map_or("", |names| &names[event.agent]).into(),
            agent_index: event.agent,
            row: problem.sources[event.agent][event.row],
            logged: Time(problem.origin.0 + event.logged),
            retimed: Time(problem.origin.0 + time),
        }
    }

    fn found(&mut self) -> Finding {
        let is_separate = self.input.clocks.are_separate();
        let moves = self
            .moves
            .take()
            .and_then(|moves| if is_separate { spread(&self.input, moves) } else { Some(moves) });
        Finding::Found { moves, races: core::mem::take(&mut self.races) }
    }
}

/// Why a slice is open, after two attempts. A stage that ran says more than one that is missing.
fn more_telling(earlier: Undecided, later: Undecided) -> Undecided {
    if later == Undecided::NoSolver { earlier } else { later }
}

//! One run of a formula, or of its negation, in one view: the kernels' state between blocks of time.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::atoms::{Pass, Progress};
use super::claims::Claims;
use super::evaluator::Evaluator;
use super::operator::Operators;
use super::own_clock;
use crate::budget::OutOfTime;
use crate::clock::{Position, Stop, View, quarters};
use crate::trace::gallop::count_near;
use crate::{AgentId, CheckInput, Method, Property, Time};

/// The most rows of one agent in a block, so that a block's claims stay in the cache.
const BLOCK_ROWS: usize = 2048;

/// How many rows go by before the claims that every reader has passed are dropped.
const ROWS_BETWEEN_SWEEPS: usize = 256;

/// The lanes that a property needs: for it and its negation, in the half-width view and, if
/// distances matter, in the full-width one. Under separate clocks that one shows the order too.
pub(super) fn lanes(property: &Property, input: &CheckInput<'_>) -> Vec<Lane> {
    let (clocks, is_separate) = (input.clocks, input.clocks.are_separate());
    let count = if !is_separate && clocks.largest_error() > 0 && property.is_timed() { 4 } else { 2 };
    let view = |place| if is_separate || place >= 2 { View::full(clocks) } else { View::half(clocks) };
    (0..count).map(|place| Lane::new(view(place), place % 2 == 1)).collect()
}

#[derive(Clone, Debug)]
pub(super) struct Lane {
    view: View,
    /// Whether each operator stands for its dual.
    pub negated: bool,
    operators: Operators,
    /// For each agent. An agent that the formula does not read stays at zero.
    progress: Vec<Progress>,
    /// Where the latest pass stopped.
    pub stop: Stop,
    /// Where the next pass begins, if it is the first or the time before it was skipped.
    resumed_at: Option<Position>,
    rows_since_sweep: usize,
}

impl Lane {
    pub fn new(view: View, negated: bool) -> Self {
        Self {
            view,
            negated,
            operators: Operators::default(),
            progress: Vec::new(),
            stop: Stop { position: Position::START, is_end: false },
            resumed_at: Some(Position::START),
            rows_since_sweep: 0,
        }
    }

    /// The claims about a goal's formula, in true time.
    #[inline]
    pub fn goal(&self, goal: usize) -> &Claims {
        &self.operators.states[self.operators.goals[goal]].output
    }

    /// Drops all of a goal's claims before `place`, but never the last, which may yet grow.
    pub fn drop_goal_claims(&mut self, goal: usize, place: usize) {
        let list = &mut self.operators.states[self.operators.goals[goal]].output.list;
        list.drain(..place.min(list.len().saturating_sub(1)));
    }

    /// Whether the lane has come as far as `stop`.
    #[inline]
    pub fn has_reached(&self, stop: Stop) -> bool {
        self.stop.position >= stop.position && self.stop.is_end >= stop.is_end
    }

    /// Runs the formula over the next block of time, going no further than `limit`.
    ///
    /// If the pass is given up, claims may be missing, so the lane is of no further use.
    pub fn advance(
        &mut self,
        property: &Property,
        input: &CheckInput<'_>,
        limit: Stop,
    ) -> Result<(), OutOfTime> {
        self.advance_inlined(property, input, limit)
    }

    /// The same for a stream's first lane, which may advance on every row.
    #[inline(always)]
    pub fn advance_inlined(
        &mut self,
        property: &Property,
        input: &CheckInput<'_>,
        limit: Stop,
    ) -> Result<(), OutOfTime> {
        if self.progress.is_empty() {
            self.begin(property, input);
        }
        let stop = self.block_end(input, limit);
        let most_rows = self.take_in_rows(input, stop);
        if let Some(workspace) = &mut self.operators.workspace {
            workspace.stages.envelopes.begin_pass(stop.position - self.stop.position, most_rows);
        }
        self.stop = stop;
        let (view, progress, resumed_at) = (&self.view, &self.progress, self.resumed_at.take());
        let pass = Pass { input, view, progress, stop, resumed_at };
        let mut evaluator = Evaluator::new(&mut self.operators, &property.atoms, pass, self.negated);
        match property.code.filter(|_| !view.has_overhang()) {
            Some(code) => code(&mut evaluator),
            None => evaluator.walk(&property.steps),
        }
        self.rows_since_sweep += most_rows + 1;
        if self.rows_since_sweep >= ROWS_BETWEEN_SWEEPS && !stop.is_end {
            self.rows_since_sweep = 0;
            self.operators.drop_read_claims();
        }
        input.limit.spend(1 + most_rows * property.steps.len() / 32)
    }

    /// Runs the formula as far as `stop`.
    pub fn run_to(
        &mut self,
        property: &Property,
        input: &CheckInput<'_>,
        stop: Stop,
    ) -> Result<(), OutOfTime> {
        while !self.has_reached(stop) {
            self.advance(property, input, stop)?;
        }
        Ok(())
    }

    /// Goes on from `position`, and claims nothing about the time in between. That is always sound.
    pub fn skip_to(&mut self, property: &Property, input: &CheckInput<'_>, position: Position) {
        if self.progress.is_empty() {
            self.begin(property, input);
        }
        self.take_in_rows(input, Stop { position, is_end: false });
        (self.stop.position, self.resumed_at) = (position, Some(position));
    }

    /// The oldest `rows` of an agent have been dropped.
    pub fn forget(&mut self, agent: AgentId, rows: usize) {
        if let Some(Progress { first, seen, known }) = self.progress.get_mut(agent.0) {
            [first, seen, known].into_iter().for_each(|row| *row = row.saturating_sub(rows));
        }
    }

    /// Moves on to the rows logged before `stop`, or that may lie before the end, and returns the most that one agent has gained.
    #[inline]
    fn take_in_rows(&mut self, input: &CheckInput<'_>, stop: Stop) -> usize {
        let (time, mut most_rows) = (input.time(stop.position), 0);
        for (agent, progress) in AgentId::each(&mut self.progress).filter(|(_, progress)| progress.known > 0)
        {
            let until =
                if stop.is_end { Time(time.0.saturating_add(self.view.overhang(agent))) } else { time };
            let gained_before = progress.known - core::mem::replace(&mut progress.seen, progress.known);
            progress.known =
                count_near(input.tables[agent].times(), progress.seen, gained_before, |time| time < until);
            most_rows = most_rows.max(progress.known - progress.seen);
        }
        most_rows
    }

    #[cold]
    fn begin(&mut self, property: &Property, input: &CheckInput<'_>) {
        self.operators.states.reserve(property.steps.len());
        self.operators.workspace =
            property.atoms.iter().any(|atom| atom.method != Method::Local).then(Box::default);
        if self.view.has_overhang() {
            self.operators.own_steps = own_clock::choose(property, &self.view, self.negated);
        }
        self.progress.resize(input.tables.len(), Progress::default());
        for &agent in property.atoms.iter().flat_map(|atom| atom.agents.iter()) {
            if self.progress[agent].known == 0 {
                let first = input.initial_row(agent, self.view.overhang(agent));
                self.progress[agent] = Progress { first, seen: first + 1, known: first + 1 };
            }
        }
    }

    #[inline]
    fn block_end(&self, input: &CheckInput<'_>, limit: Stop) -> Stop {
        let end = input.time(limit.position);
        let mut time = end;
        for (agent, progress) in AgentId::each(&self.progress) {
            if let Some(&full) = input.tables[agent].times().get(progress.known + BLOCK_ROWS) {
                time = if progress.known > 0 { time.min(full) } else { time };
            }
        }
        if time == end {
            return limit;
        }
        // Each block rereads the rows of one region, so a block is never shorter than that.
        let shortest = self.stop.position.saturating_add(quarters(self.view.width()));
        let position = input.position(time).max(shortest);
        if position < limit.position { Stop { position, is_end: false } } else { limit }
    }
}

//! One run of a formula, or of its negation, in one view: the kernels' state between blocks of time.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::atoms::Progress;
use crate::atoms::shared::Workspace;
use crate::claims::mark::{self, Mark};
use crate::claims::{Claims, Stop};
use crate::frame::{Frame, Node, Slot};
use crate::predicate::Registers;
use crate::search::count_near;
use crate::view::View;
use crate::{Method, Property, Scene};

/// The most rows of one agent in a block, so that a block's claims stay in the cache.
const BLOCK_ROWS: usize = 2048;

/// How many rows go by before the claims that every reader has passed are dropped.
const ROWS_BETWEEN_SWEEPS: usize = 256;

#[derive(Clone, Debug)]
pub(crate) struct Lane {
    pub view: View,
    /// Whether each operator stands for its dual.
    pub negated: bool,
    /// One for each kernel, in the order that the formula calls them.
    pub slots: Vec<Slot>,
    /// The slot of each goal. No kernel reads these; whoever does drops what has been read.
    pub goals: Vec<usize>,
    /// For each agent. An agent that the formula does not read stays at zero.
    pub progress: Vec<Progress>,
    /// Where the latest pass stopped.
    pub stop: Stop,
    /// Where the next pass begins, if it is the first or the time before it was skipped.
    pub resumed_at: Option<Mark>,
    pub registers: Registers,
    /// Only for a formula with atoms of several agents, as it is large.
    pub workspace: Option<Box<Workspace>>,
    /// The node of each step, when the table is walked.
    pub nodes: Vec<Node>,
    rows_since_sweep: usize,
}

impl Lane {
    pub fn new(view: View, negated: bool) -> Self {
        Self {
            view,
            negated,
            slots: Vec::new(),
            goals: Vec::new(),
            progress: Vec::new(),
            stop: Stop { mark: 0, is_end: false },
            resumed_at: Some(0),
            registers: Registers::default(),
            workspace: None,
            nodes: Vec::new(),
            rows_since_sweep: 0,
        }
    }

    /// The claims about a goal's formula, in true time.
    #[inline]
    pub fn goal(&self, goal: usize) -> &Claims {
        &self.slots[self.goals[goal]].output
    }

    /// Drops all of a goal's claims before `place`, but never the last, which may yet grow.
    pub fn drop_goal_claims(&mut self, goal: usize, place: usize) {
        let list = &mut self.slots[self.goals[goal]].output.list;
        list.drain(..place.min(list.len().saturating_sub(1)));
    }

    /// Whether the lane has come as far as `stop`.
    #[inline]
    pub fn has_reached(&self, stop: Stop) -> bool {
        self.stop.mark >= stop.mark && self.stop.is_end >= stop.is_end
    }

    /// Runs the formula over the next block of time, going no further than `limit`.
    #[inline]
    pub fn advance(&mut self, property: &Property, scene: &Scene<'_>, limit: Stop) {
        if self.progress.is_empty() {
            self.begin(property, scene);
        }
        let stop = self.block_end(scene, limit);
        let most_rows = self.take_in_rows(scene, stop.mark);
        if let Some(workspace) = &mut self.workspace {
            workspace.envelopes.begin_pass(stop.mark - self.stop.mark, most_rows);
        }
        self.stop = stop;
        Frame::run(self, property, scene);
        self.resumed_at = None;
        self.rows_since_sweep += most_rows + 1;
        if self.rows_since_sweep >= ROWS_BETWEEN_SWEEPS && !stop.is_end {
            self.drop_read_claims();
        }
    }

    /// Runs the formula as far as `stop`.
    pub fn run_to(&mut self, property: &Property, scene: &Scene<'_>, stop: Stop) {
        while !self.has_reached(stop) {
            self.advance(property, scene, stop);
        }
    }

    /// Goes on from `mark`, and claims nothing about the time in between. That is always sound.
    pub fn skip_to(&mut self, property: &Property, scene: &Scene<'_>, mark: Mark) {
        if self.progress.is_empty() {
            self.begin(property, scene);
        }
        self.take_in_rows(scene, mark);
        (self.stop.mark, self.resumed_at) = (mark, Some(mark));
    }

    /// The oldest `rows` of an agent have been dropped.
    pub fn forget(&mut self, agent: usize, rows: usize) {
        if let Some(Progress { first, seen, known }) = self.progress.get_mut(agent) {
            [first, seen, known].into_iter().for_each(|row| *row = row.saturating_sub(rows));
        }
    }

    /// Moves on to the rows logged before `mark`, and returns the most that one agent has gained.
    #[inline]
    fn take_in_rows(&mut self, scene: &Scene<'_>, mark: Mark) -> usize {
        let (until, mut most_rows) = (scene.time(mark), 0);
        for (agent, progress) in
            self.progress.iter_mut().enumerate().filter(|(_, progress)| progress.known > 0)
        {
            let gained_before = progress.known - core::mem::replace(&mut progress.seen, progress.known);
            progress.known =
                count_near(scene.tables[agent].times(), progress.seen, gained_before, |time| time < until);
            most_rows = most_rows.max(progress.known - progress.seen);
        }
        most_rows
    }

    #[cold]
    fn begin(&mut self, property: &Property, scene: &Scene<'_>) {
        self.slots.reserve(property.steps.len());
        self.workspace = property.atoms.iter().any(|atom| atom.method != Method::Local).then(Box::default);
        self.progress.resize(scene.tables.len(), Progress::default());
        for &agent in property.atoms.iter().flat_map(|atom| atom.agents.iter()) {
            if self.progress[agent].known == 0 {
                let first = scene.initial_row(agent);
                self.progress[agent] = Progress { first, seen: first + 1, known: first + 1 };
            }
        }
    }

    #[inline]
    fn block_end(&self, scene: &Scene<'_>, limit: Stop) -> Stop {
        let end = scene.time(limit.mark);
        let mut time = end;
        for (agent, progress) in self.progress.iter().enumerate() {
            if let Some(&full) = scene.tables[agent].times().get(progress.known + BLOCK_ROWS) {
                time = if progress.known > 0 { time.min(full) } else { time };
            }
        }
        if time == end {
            return limit;
        }
        // Each block rereads the rows of one region, so a block is never shorter than that.
        let shortest = self.stop.mark.saturating_add(mark::at(self.view.width()));
        let mark: Mark = scene.mark(time).max(shortest);
        if mark < limit.mark { Stop { mark, is_end: false } } else { limit }
    }

    fn drop_read_claims(&mut self) {
        self.rows_since_sweep = 0;
        self.slots.iter_mut().for_each(|slot| slot.passed = usize::MAX);
        for reader in (0..self.slots.len()).rev() {
            // Readers come after what they read, so this slot's own readers have all been counted.
            let slot = &mut self.slots[reader];
            if slot.passed == usize::MAX || slot.passed < slot.output.list.len() / 2 {
                slot.passed = 0;
            }
            slot.output.list.drain(..slot.passed);
            for (input, cursor) in slot.readings() {
                self.slots[input].passed = self.slots[input].passed.min(cursor);
            }
        }
        for reader in 0..self.slots.len() {
            for (place, (input, _)) in self.slots[reader].readings().enumerate() {
                self.slots[reader].cursors[place] -= self.slots[input].passed;
            }
        }
    }
}

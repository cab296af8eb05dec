//! The highest margin of `always φ`, and the lowest of `eventually φ`, where `φ` is a state formula.
//!
//! That is the widest passage through the consistent cuts: the order of the events whose worst cut is
//! best. One walk, which stays near the log, looks for an order that is as wide as the bound so far.
//! Where it is stuck, a flood of the cuts around that place lowers the bound, or shows that it need not.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;

use super::Subject;
use super::key::{self, Key};
use super::leaves::Leaves;
use super::signal::of_truth;
use crate::budget::{Budget, OutOfTime};
use crate::clock::Span;
use crate::exact::Keys;
use crate::predicate::BATCH;
use crate::predicate::bounds::{greater, lesser};
use crate::{AgentId, Property, Step, Time, Undecided};

/// The most agents. Any subset of them can move at once.
const MAX_AGENTS: usize = 20;

/// The most cuts in one flood, which bounds its memory.
const MAX_FLOOD: usize = 1 << 21;

/// How many moves from one cut are tried at first.
const FIRST_MOVES: usize = 8;

/// Once the usual move has been taken so many times in a row, as many more are tried at once.
const SHORTEST_RUN: usize = 4;

/// How many dead ends the walk meets before the first flood of a place.
const PATIENCE: usize = 200;

/// The walk forgets the older half of its path once that is so long.
const LONGEST_PATH: usize = 1 << 16;

/// A bound that is no looser than `known`, and whether some retiming attains it.
pub(super) fn widest(subject: Subject<'_>, known: f64, budget: &Budget) -> (f64, bool) {
    let Some((every, body)) = subject.body() else { return (known, false) };
    let (formula, _) = subject.formula.excerpt(&[body]);
    let agents = formula.agents();
    let is_temporal =
        formula.has_instants() || formula.steps.iter().any(|step| step.ahead().or(step.back()).is_some());
    // Under separate clocks an order has no fixed ends, and need not be one that the drift allows.
    if is_temporal || subject.input.clocks.are_separate() || !(1..=MAX_AGENTS).contains(&agents.len()) {
        return (known, false);
    }
    let (sign, input) = (if every { 1.0 } else { -1.0 }, &subject.input);
    let rows: Vec<_> = agents.iter().map(|&agent| input.rows(agent, 0)).collect();
    let mut cuts = Cuts {
        subject,
        times: agents
            .iter()
            .zip(&rows)
            .map(|(&agent, rows)| &input.tables.get(agent).times()[rows.clone()])
            .collect(),
        first_rows: rows.iter().map(|rows| rows.start).collect(),
        width: sign * known,
        places: formula
            .atoms
            .iter()
            .map(|atom| atom.agents.iter().map(|own| agents.partition_point(|agent| agent < own)).collect())
            .collect(),
        formula,
        agents,
        sign,
        budget,
        leaves: Leaves::default(),
        batch: Vec::new(),
        run: 0,
        values: Vec::new(),
    };
    let is_attained = cuts.walk().is_ok();
    (sign * cuts.width, is_attained)
}

/// The consistent cuts of a trace. A cut has the number of each agent's events that have happened.
struct Cuts<'a> {
    subject: Subject<'a>,
    formula: Property,
    agents: Vec<AgentId>,
    /// For each atom, the places of its agents among those.
    places: Vec<Vec<usize>>,
    /// For each agent, the times of its initial row and its events, and the place of that row.
    times: Vec<&'a [Time]>,
    first_rows: Vec<usize>,
    /// A cut's score is its robustness times this.
    sign: f64,
    /// Every order has a cut whose score is at most this.
    width: f64,
    budget: &'a Budget,
    leaves: Leaves,
    /// Up to a batch of cuts, and the value of each step on each.
    batch: Vec<u32>,
    values: Vec<f64>,
    /// How many of the latest moves were the usual ones.
    run: usize,
}

/// What can happen after a cut. Each has a bit for each agent.
#[derive(Clone, Copy)]
struct Moves {
    racing: u32,
    /// The agents that keep the cut nearest to the log by moving together.
    usual: u32,
    /// The agent with the earliest event to come, and that event's time from the start.
    laggard: usize,
    earliest: i64,
}

impl Moves {
    fn count(self) -> u32 {
        1 << self.racing.count_ones()
    }

    /// Each subset of the racing agents in turn, beginning with the usual one.
    fn nth(self, mut place: u32) -> u32 {
        let (mut moved, mut rest) = (self.usual, self.racing);
        while place != 0 {
            moved ^= if place & 1 == 1 { rest & rest.wrapping_neg() } else { 0 };
            (place, rest) = (place >> 1, rest & (rest - 1));
        }
        moved
    }
}

impl Cuts<'_> {
    #[inline]
    fn span(&self, agent: usize, logged: i64) -> Span {
        self.subject.input.clocks.span(self.agents[agent], logged)
    }

    /// What can follow `cut`, unless it is the last.
    #[inline]
    fn moves(&self, cut: &[u32]) -> Option<Moves> {
        let mut next = [i64::MAX; MAX_AGENTS];
        let (mut earliest, mut laggard) = (i64::MAX, 0);
        for (agent, (times, &done)) in self.times.iter().zip(cut).enumerate() {
            next[agent] =
                times.get(done as usize + 1).map_or(i64::MAX, |time| time.0 - self.subject.input.start.0);
            (earliest, laggard) =
                if next[agent] < earliest { (next[agent], agent) } else { (earliest, laggard) };
        }
        if earliest == i64::MAX {
            return None;
        }
        let after = self.times[laggard].get(cut[laggard] as usize + 2);
        let soon = after.map_or(earliest, |after| earliest.midpoint(after.0 - self.subject.input.start.0));
        let mut moves = Moves { racing: 0, usual: 0, laggard, earliest };
        let sure = self.span(laggard, earliest).sure;
        for (agent, &time) in next[..cut.len()].iter().enumerate() {
            let races = time != i64::MAX && self.span(agent, time).possible < sure;
            moves.racing |= u32::from(races) << agent;
            moves.usual |= u32::from(races & (time <= soon)) << agent;
        }
        Some(moves)
    }

    /// Adds the cut after `cut` and a move to the batch.
    #[inline]
    fn push(&mut self, cut: &[u32], moved: u32) {
        self.batch.extend(cut.iter().enumerate().map(|(agent, done)| done + (moved >> agent & 1)));
    }

    /// Scores the batch. The scores are the last of `values`, from the place that this gives.
    fn score(&mut self) -> Result<usize, OutOfTime> {
        let Self { formula, agents, places, first_rows, leaves, batch, values, .. } = self;
        let len = batch.len() / agents.len();
        values.clear();
        for &step in formula.steps.iter() {
            if let Some((atom, value)) = step.atom() {
                let (places, atom) = (&places[atom], &formula.atoms[atom]);
                let rows = |owner: usize| {
                    let first = first_rows[places[owner]];
                    batch[places[owner]..]
                        .iter()
                        .step_by(agents.len())
                        .map(move |&done| first + done as usize)
                };
                leaves.on_rows(atom, value, &self.subject.input, len, rows, values);
                continue;
            }
            let (all, own) = (matches!(step, Step::And(..) | Step::Constant(true)), values.len());
            values.resize(own + len, of_truth(all));
            let (earlier, own) = values.split_at_mut(own);
            for operand in step.operands() {
                let pairs = own.iter_mut().zip(&earlier[operand.0 * len..]);
                pairs.for_each(|(own, &other)| {
                    *own = if all { lesser(*own, other) } else { greater(*own, other) }
                });
            }
        }
        let first = values.len() - len;
        values[first..].iter_mut().for_each(|value| *value *= self.sign);
        self.budget.spend(1 + len * formula.atoms.len() / 4).map(|()| first)
    }

    /// Finds an order in which no score is below `width`, which it lowers where it must.
    fn walk(&mut self) -> Result<(), Undecided> {
        let count = self.agents.len();
        let mut path = alloc::vec![0; count];
        self.batch =
            path.iter().copied().chain(self.times.iter().map(|times| times.len() as u32 - 1)).collect();
        let ends = self.score()?;
        self.width = self.width.min(self.values[ends]).min(self.values[ends + 1]);
        // For each cut of the path, how many of its moves have been tried.
        let (mut tried, mut dead) = (alloc::vec![0], Keys::new(count));
        let (mut furthest, mut place, mut stuck, mut floods) = (0, (0, 0), 0, 0);
        let mut died_at = furthest;
        while let Some(moves) = self.moves(&path[path.len() - count..]) {
            let (top, next) = (path.len() - count, tried[tried.len() - 1]);
            if moves.earliest > furthest {
                (furthest, place) = (moves.earliest, (moves.laggard, path[top + moves.laggard]));
                if dead.len() > 0 && furthest - died_at > self.subject.input.clocks.region_width() {
                    dead.clear();
                    (stuck, floods) = (0, 0);
                }
            }
            if next < moves.count() {
                self.extend(&mut path, &mut tried, moves, &dead)?;
                continue;
            }
            dead.add(&path[top..]);
            (stuck, died_at) = (stuck + 1, furthest);
            if top > 0 {
                path.truncate(top);
                tried.pop();
            }
            if stuck > PATIENCE << (2 * floods) || top == 0 {
                let before = self.width;
                self.flood(place, 1 << floods)?;
                floods += 1;
                if self.width < before {
                    dead.clear();
                    tried.fill(0);
                    (stuck, floods) = (0, 0);
                } else if top == 0 && 1 << floods > place.1 || dead.len() > MAX_FLOOD {
                    return Err(Undecided::TooLarge);
                }
            }
        }
        Ok(())
    }

    /// Tries the next few moves from the end of the path, and takes the first that is wide enough.
    /// Where the usual ones have lately been, it tries a run of those instead.
    fn extend(
        &mut self,
        path: &mut Vec<u32>,
        tried: &mut Vec<u32>,
        moves: Moves,
        dead: &Keys,
    ) -> Result<(), OutOfTime> {
        let count = self.agents.len();
        if tried.len() > LONGEST_PATH {
            tried.drain(..LONGEST_PATH / 2);
            path.drain(..count * LONGEST_PATH / 2);
        }
        let (top, last) = (&path[path.len() - count..], tried.len() - 1);
        let (next, mut cut) = (tried[last], [0; MAX_AGENTS]);
        let is_run = next == 0 && self.run >= SHORTEST_RUN;
        let places = next..moves.count().min(next + if next <= 1 { FIRST_MOVES } else { BATCH / 2 } as u32);
        self.batch.clear();
        if is_run {
            self.push(top, moves.usual);
            for _ in 1..self.run.min(BATCH) {
                cut[..count].copy_from_slice(&self.batch[self.batch.len() - count..]);
                let Some(moves) = self.moves(&cut[..count]) else { break };
                self.push(&cut[..count], moves.usual);
            }
        } else {
            places.clone().for_each(|place| self.push(top, moves.nth(place)));
        }
        let first = self.score()?;
        let scored = self.batch.chunks_exact(count).zip(&self.values[first..]);
        let open = scored.map(|(cut, &score)| (cut, score >= self.width && !dead.contains(cut)));
        if is_run {
            let taken = open.take_while(|&(_, is_open)| is_open).count();
            let is_whole = taken * count == self.batch.len();
            path.extend_from_slice(&self.batch[..taken * count]);
            tried.truncate(last);
            tried.resize(last + taken, 1);
            tried.push(u32::from(!is_whole));
            self.run = if is_whole { self.run + taken } else { 0 };
        } else if let Some((place, (cut, _))) =
            places.clone().zip(open).find(|&(place, (_, is_open))| is_open && moves.nth(place) != 0)
        {
            tried[last] = place + 1;
            tried.push(0);
            path.extend(cut.iter().copied());
            self.run = if place == 0 { self.run + 1 } else { 0 };
        } else {
            tried[last] = places.end;
        }
        Ok(())
    }

    /// Lowers `width` to that of the widest way past one agent's next event, from wherever the others may
    /// be some events `around` it. Every order takes one of those ways.
    fn flood(&mut self, (agent, done): (usize, u32), around: u32) -> Result<(), Undecided> {
        let count = self.agents.len();
        let goal = (done + around).min(self.times[agent].len() as u32 - 1);
        let (mut seen, mut waiting) = (Keys::new(count), BinaryHeap::<(Key, u32)>::new());
        self.batch.clear();
        self.section(agent, (done + 1).saturating_sub(around), &mut seen)?;
        let (mut scored, mut cut) = (0, Vec::new());
        loop {
            while scored < seen.len() {
                let ids = scored..seen.len().min(scored + BATCH);
                self.batch.clear();
                ids.clone().for_each(|id| self.batch.extend_from_slice(seen.get(id as u32)));
                let first = self.score()?;
                // Among those that are wide enough, the latest is taken first.
                waiting.extend(
                    ids.clone()
                        .zip(&self.values[first..])
                        .map(|(id, score)| (key::key(score.min(self.width)), id as u32)),
                );
                scored = ids.end;
            }
            let (score, id) = waiting.pop().ok_or(Undecided::ReplayFailed)?;
            self.width = self.width.min(key::value(score));
            cut.clear();
            cut.extend_from_slice(seen.get(id));
            let Some(moves) = self.moves(&cut).filter(|_| cut[agent] < goal) else { return Ok(()) };
            if seen.len() + moves.count() as usize > MAX_FLOOD {
                return Err(Undecided::TooLarge);
            }
            for place in (0..moves.count()).rev() {
                self.budget.spend(1)?;
                self.batch.clear();
                self.push(&cut, moves.nth(place));
                seen.add(&self.batch);
            }
        }
    }

    /// Adds each consistent cut in which `done` events of one agent have happened.
    fn section(&self, agent: usize, done: u32, cuts: &mut Keys) -> Result<(), Undecided> {
        let start = self.subject.input.start.0;
        // Whether one agent's next event need not come before another's latest.
        let allows = |(waits, done): (usize, u32), (other, ahead): (usize, u32)| {
            let next = self.times[waits].get(done as usize + 1).filter(|_| ahead > 0);
            next.is_none_or(|next| {
                !self
                    .span(waits, next.0 - start)
                    .precedes(self.span(other, self.times[other][ahead as usize].0 - start))
            })
        };
        let ranges = (0..self.agents.len()).map(|other| {
            let count_where = |test: &dyn Fn(u32) -> bool| {
                let (mut low, mut high) = (0, self.times[other].len() as u32);
                while low < high {
                    let middle = low.midpoint(high);
                    (low, high) = if test(middle) { (middle + 1, high) } else { (low, middle) };
                }
                low
            };
            match other == agent {
                true => done..done + 1,
                false => {
                    count_where(&|own| !allows((other, own), (agent, done)))..count_where(&|own| {
                        allows((agent, done), (other, own))
                    })
                }
            }
        });
        let ranges: Vec<_> = ranges.collect();
        let total = ranges.iter().fold(1, |total: usize, range| total.saturating_mul(range.len()));
        if total > MAX_FLOOD {
            return Err(Undecided::TooLarge);
        }
        let mut cut = alloc::vec![0; ranges.len()];
        for mut place in 0..total {
            self.budget.spend(1 + ranges.len().pow(2) / 16)?;
            for (done, range) in cut.iter_mut().zip(&ranges) {
                (*done, place) = (range.start + (place % range.len()) as u32, place / range.len());
            }
            let each = || cut.iter().copied().enumerate();
            if each().all(|one| each().all(|other| allows(one, other))) {
                cuts.add(&cut);
            }
        }
        Ok(())
    }
}

//! The walk over consistent cuts, which decides any untimed formula without edges, and needs no solver.
//!
//! A state is a cut, with what each past operator remembers and what each future operator has
//! promised. A future operator whose value its operands leave open is guessed, and the guess is
//! checked as the walk goes on.
//!
//! Where rows may cross the ends of the trace, a walk has several cuts to begin and end at. It does not
//! know of drift: what it rules out stays so, but an order that it finds may prove impossible.

use alloc::vec;
use alloc::vec::Vec;

use super::coexist;
use super::keys::{Keys, peak_bytes};
use super::path::Path;
use super::problem::{Answer, Attempt, Problem};
use super::timeline::EventId;
use crate::approximate::atoms::RowRange;
use crate::approximate::atoms::combinations::Combinations;
use crate::approximate::atoms::local::on_rows;
use crate::budget::{Budget, OutOfTime};
use crate::clock::{Position, Span};
use crate::predicate::Registers;
use crate::{AgentId, Goal, Method, Step, StepId, Undecided, Window};

/// The most memory that the walk's tables may take.
const MAX_BYTES: usize = 256 << 20;

/// The most agents whose next events may race at once. Any subset of them can move together.
const MAX_RACING: usize = 20;

/// Moves are remembered once more agents than this race, and then up to about so many.
const FEW_RACING: usize = 3;
const RECENT_MOVES: usize = 1 << 13;

/// Decides a problem whose formula is untimed, and has no edge or event.
pub(super) fn decide(problem: &mut Problem<'_>, budget: &Budget) -> Attempt {
    if let [Step::Atom(atom, value), Step::Goal(Goal::Eventually(_), _)] = problem.property.steps[..] {
        return coexist::decide(problem, atom, value, budget);
    }
    let path = Walk::new(problem, budget)?.path(budget)?;
    path.map_or(Ok(Answer::Impossible), |path| path.realise(problem, budget))
}

/// What an operator carries from one cut to the next, in two bits.
const FREE: u32 = 0;
fn carrying(value: bool) -> u32 {
    2 | u32::from(value)
}

struct Walk<'a> {
    problem: &'a Problem<'a>,
    /// The steps, with each goal as the operator that it stands for.
    steps: Vec<Step>,
    first_goal: usize,
    /// The operands of each step, with the first step for any that it lacks.
    operands: Vec<[StepId; 2]>,
    /// For each temporal step, where its two bits are in a state's key.
    homes: Vec<Option<(usize, u32)>>,
    /// Whether each event leaves every atom as it is, however it is ordered.
    is_silent: Vec<bool>,
    spans: Vec<Span>,
    /// Whether some events of different agents cannot move and have one timestamp.
    has_ties: bool,
    /// The events of each agent that has any.
    movers: Vec<&'a [EventId]>,
    /// For each agent, its place in a cut. Those without events share a last place, which stays at 0.
    places: Vec<usize>,
    /// For each mover, how many of its events have happened.
    cuts: Keys,
    /// For each local atom, its value on each row.
    on_rows: Vec<Option<Vec<bool>>>,
    /// For each cut, the value of each atom.
    atoms: Vec<bool>,
    /// A cut's number, and then what the operators carry.
    states: Keys,
    parents: Vec<u32>,
    pending: Vec<u32>,
    /// The latest moves that were tried.
    moves: Option<Keys>,
    /// Room for the key of a move, for a cut and for a state.
    key: Vec<u32>,
    entered: Vec<u32>,
    state: Vec<u32>,
    guesses: Vec<bool>,
    work: (Combinations, Registers),
    values: Vec<bool>,
}

impl<'a> Walk<'a> {
    fn new(problem: &'a Problem<'a>, budget: &Budget) -> Result<Self, OutOfTime> {
        let steps: Vec<Step> = problem.property.steps.iter().map(|&step| step.as_operator()).collect();
        let mut temporal = 0;
        let homes = steps.iter().map(|step| {
            step.ahead().or(step.back())?;
            temporal += 1;
            Some((1 + (temporal - 1) / 16, 2 * ((temporal - 1) % 16) as u32))
        });
        let (mut movers, mut places) = (Vec::new(), Vec::new());
        let count = problem.events_of.iter().filter(|events| !events.is_empty()).count();
        for events in &problem.events_of {
            places.push(if events.is_empty() { count } else { movers.len() });
            movers.extend((!events.is_empty()).then_some(&events[..]));
        }
        let (timeline, mut is_silent, mut has_ties) =
            (&problem.timeline, silent_events(problem, budget)?, false);
        let fixed: Vec<EventId> =
            timeline.ids().filter(|&event| timeline.is_fixed(timeline.events[event])).collect();
        for pair in
            fixed.windows(2).filter(|pair| timeline.events[pair[0]].logged == timeline.events[pair[1]].logged)
        {
            (is_silent[pair[0]], is_silent[pair[1]], has_ties) = (false, false, true);
        }
        Ok(Self {
            problem,
            spans: timeline.events.iter().map(|&event| timeline.span(event)).collect(),
            has_ties,
            homes: homes.collect(),
            operands: steps
                .iter()
                .map(|step| [0, 1].map(|side| step.operands().nth(side).unwrap_or(StepId(0))))
                .collect(),
            is_silent,
            movers,
            places,
            first_goal: problem.property.formulas().len(),
            cuts: Keys::new(count + 1),
            on_rows: problem
                .property
                .atoms
                .iter()
                .map(|atom| (atom.method == Method::Local).then(|| on_rows(&problem.input(), atom)))
                .collect(),
            atoms: Vec::new(),
            states: Keys::new(1 + temporal.div_ceil(16)),
            parents: Vec::new(),
            pending: Vec::new(),
            moves: None,
            key: Vec::new(),
            entered: Vec::new(),
            state: Vec::new(),
            guesses: Vec::new(),
            work: Default::default(),
            values: vec![false; steps.len()],
            steps,
        })
    }

    /// The place in a cut that counts an event.
    fn place(&self, event: EventId) -> usize {
        self.places[self.problem.timeline.events[event].agent]
    }

    /// Says whether the tables have room for one more cut and one more state.
    fn check_room(&self) -> Result<(), Undecided> {
        let cuts = self.cuts.peak_bytes() + peak_bytes(&self.atoms, self.problem.property.atoms.len());
        let moves = self.moves.as_ref().map_or(0, Keys::peak_bytes);
        let states =
            moves + self.states.peak_bytes() + peak_bytes(&self.parents, 1) + peak_bytes(&self.pending, 1);
        if cuts + states <= MAX_BYTES { Ok(()) } else { Err(Undecided::TooLarge) }
    }

    /// A way from a first cut to a last one on which the formula holds.
    fn path(mut self, budget: &Budget) -> Result<Option<Path>, Undecided> {
        let mut cut = vec![0; self.movers.len() + 1];
        let mut state = vec![FREE; 1 + self.homes.iter().flatten().count().div_ceil(16)];
        let most = self.latest_start();
        loop {
            self.enter(&mut cut.clone(), &state, None, budget)?;
            let Some(mover) = (0..cut.len()).find(|&mover| cut[mover] < most[mover]) else { break };
            cut[..mover].fill(0);
            cut[mover] += 1;
        }
        let mut racing = Vec::new();
        while let Some(id) = self.pending.pop() {
            state.copy_from_slice(self.states.get(id));
            cut.copy_from_slice(self.cuts.get(state[0]));
            racing.clear();
            racing.extend(self.enabled(&cut));
            if self.may_end(&cut) && self.keeps_promises(&state) {
                return Ok(Some(self.retrace(id)));
            } else if racing.len() > MAX_RACING {
                return Err(Undecided::TooLarge);
            }
            // The state entered last is tried first, which makes the path stay close to the log.
            racing.sort_unstable();
            if racing.len() > FEW_RACING && self.moves.is_none() {
                self.moves = Some(Keys::new(cut.len() + state.len() - 1));
            }
            self.move_any(&mut cut, &racing, (id, &state), budget)?;
        }
        Ok(None)
    }

    /// Enters each cut that some of the `racing` events lead to, all at one instant, after the state `from`.
    ///
    /// Where that leads depends only on the cut so far, on what the operators carry, and on the events
    /// that may still join in. Among `n` agents that race, this leaves about `n 2^n` moves of the `3^n`.
    fn move_any(
        &mut self,
        cut: &mut [u32],
        racing: &[EventId],
        from: (u32, &[u32]),
        budget: &Budget,
    ) -> Result<(), Undecided> {
        for (place, &event) in racing.iter().enumerate().rev() {
            let (mover, others) = (self.place(event), &racing[..place]);
            cut[mover] += 1;
            if self.is_new_move(cut, from.1, others) {
                self.move_any(cut, others, from, budget)?;
                if others.is_empty() || self.is_new_move(cut, from.1, &[]) {
                    let mut entered = core::mem::take(&mut self.entered);
                    entered.clear();
                    entered.extend_from_slice(cut);
                    self.enter(&mut entered, from.1, Some(from.0), budget)?;
                    self.entered = entered;
                }
            }
            cut[mover] -= 1;
        }
        Ok(())
    }

    /// Notes a move, and says whether it has not been made before.
    ///
    /// The events that may still join are the next ones of some movers, which one bit each tells apart.
    fn is_new_move(&mut self, cut: &[u32], state: &[u32], others: &[EventId]) -> bool {
        let Some(moves) = &mut self.moves else { return true };
        // They are remembered only to save time, so they are forgotten before they outgrow the cache.
        if moves.len() == RECENT_MOVES {
            moves.clear();
        }
        self.key.clear();
        self.key.extend(cut.iter().map(|&done| done << 1));
        others
            .iter()
            .for_each(|&event| self.key[self.places[self.problem.timeline.events[event].agent]] |= 1);
        self.key.extend_from_slice(&state[1..]);
        moves.add(&self.key).1
    }

    /// The cut with every event that may have happened by the start.
    fn latest_start(&self) -> Vec<u32> {
        let early =
            self.movers.iter().map(|own| own.partition_point(|&event| self.spans[event].possible <= 0));
        early.map(|count| count as u32).chain([0]).collect()
    }

    /// Whether each event that has not happened may lie past the end.
    fn may_end(&self, cut: &[u32]) -> bool {
        let timeline = &self.problem.timeline;
        self.heads(cut).all(|event| timeline.limits(timeline.events[event], 0).1 > timeline.length)
    }

    /// The next event of each mover.
    fn heads(&self, cut: &[u32]) -> impl Iterator<Item = EventId> {
        self.movers.iter().zip(cut).filter_map(|(own, &done)| own.get(done as usize).copied())
    }

    /// The events that can come next.
    fn enabled(&self, cut: &[u32]) -> impl Iterator<Item = EventId> {
        let least = self.heads(cut).map(|event| self.spans[event]).min();
        self.heads(cut).filter(move |&event| least.is_none_or(|least| !least.precedes(self.spans[event])))
    }

    /// Whether a cut has one event and lacks another that is sure to be at the same instant.
    fn splits_a_tie(&self, cut: &[u32]) -> bool {
        let latest = self.movers.iter().zip(cut).filter_map(|(own, &done)| own[..done as usize].last());
        let reached = latest.map(|&event| self.spans[event].possible).max();
        self.heads(cut).any(|event| Some(self.spans[event].sure) <= reached)
    }

    /// Lets silent events happen as soon as they can. No atom can tell, so no outcome is lost.
    fn pass_silent_events(&self, cut: &mut [u32], mut passed: impl FnMut(EventId)) {
        loop {
            let Some(event) = self.enabled(cut).filter(|&event| self.is_silent[event]).min() else { return };
            cut[self.place(event)] += 1;
            passed(event);
        }
    }

    /// Adds the states at `cut` that can follow the state `before`.
    fn enter(
        &mut self,
        cut: &mut [u32],
        before: &[u32],
        parent: Option<u32>,
        budget: &Budget,
    ) -> Result<(), Undecided> {
        if self.has_ties && self.splits_a_tie(cut) {
            return Ok(budget.spend(1)?);
        }
        let mut passed = 0;
        self.pass_silent_events(cut, |_| passed += 1);
        let (id, is_new) = self.cuts.add(cut);
        let (atoms, input) = (&self.problem.property.atoms, self.problem.input());
        for (atom, on_rows) in atoms.iter().zip(&self.on_rows).filter(|_| is_new) {
            let row = |&agent: &AgentId| cut[self.places[agent]] as usize;
            self.atoms.push(match on_rows {
                Some(values) => values[row(&atom.agents[0])],
                None => self.work.0.holds_on(
                    atom,
                    true,
                    &input,
                    atom.agents.iter().map(row).map(RowRange::only),
                    &mut self.work.1,
                ),
            });
        }
        if is_new {
            self.check_room()?;
        }

        // Counts through the guesses like an odometer whose digits appear as they are needed.
        let (mut guesses, mut state) = (core::mem::take(&mut self.guesses), core::mem::take(&mut self.state));
        state.clear();
        state.extend_from_slice(before);
        state[0] = id;
        loop {
            budget.spend(1 + core::mem::take(&mut passed) + self.steps.len() / 8)?;
            if self.evaluate(&mut state, before, parent.is_none(), &mut guesses) {
                let (id, is_new) = self.states.add(&state);
                if is_new {
                    self.parents.push(parent.unwrap_or(id));
                    self.pending.push(id);
                    self.check_room()?;
                }
            }
            while guesses.pop_if(|guess| *guess).is_some() {}
            let Some(last) = guesses.last_mut() else {
                (self.guesses, self.state) = (guesses, state);
                return Ok(());
            };
            *last = true;
        }
    }

    /// Fills in what `state` carries, and says whether it agrees with the promises of `before`.
    fn evaluate(
        &mut self,
        state: &mut [u32],
        before: &[u32],
        is_first: bool,
        guesses: &mut Vec<bool>,
    ) -> bool {
        let atoms = &self.atoms[state[0] as usize * self.problem.property.atoms.len()..];
        let (first_goal, mut guessed) = (self.first_goal, 0);
        // Another guess changes nothing before the first temporal step.
        let unchanged =
            if guesses.is_empty() { 0 } else { self.homes.iter().take_while(|home| home.is_none()).count() };
        for (place, &step) in self.steps.iter().enumerate().skip(unchanged) {
            let [x, y] = self.operands[place].map(|operand| self.values[operand]);
            let Some((word, bit)) = self.homes[place] else {
                let x = step.atom().map_or(x, |(atom, value)| atoms[atom] == value);
                self.values[place] = step.unfold(x, y, false).0;
                continue;
            };
            let carried =
                Some(before[word] >> bit & 3).filter(|&bits| bits != FREE).map(|bits| bits & 1 == 1);
            let (value, carry) = if step.back().is_some() {
                let (value, memory) = step.unfold(x, y, carried.unwrap_or(step.beyond()));
                (value, carrying(memory))
            } else if step.unfold(x, y, false) == step.unfold(x, y, true) {
                (step.unfold(x, y, false).0, FREE)
            } else if let Some(promised) = carried {
                (promised, carrying(promised))
            } else if place >= first_goal && !is_first {
                // A goal is asked about only at the start.
                (false, FREE)
            } else {
                guessed += 1;
                guesses.resize(guesses.len().max(guessed), false);
                (guesses[guessed - 1], carrying(guesses[guessed - 1]))
            };
            if step.ahead().is_some() && carried == Some(!value) {
                return false;
            }
            self.values[place] = value;
            state[word] = state[word] & !(3 << bit) | carry << bit;
        }
        !is_first || self.values.last() == Some(&true)
    }

    /// Whether the trace may end in this state.
    fn keeps_promises(&self, state: &[u32]) -> bool {
        self.steps.iter().zip(&self.homes).all(|(step, home)| match home {
            Some((word, bit)) if step.ahead() == Some(Window::ALL) => {
                state[*word] >> bit & 3 != carrying(!step.beyond())
            }
            _ => true,
        })
    }

    fn retrace(&self, last: u32) -> Path {
        let earlier = |&id: &u32| Some(self.parents[id as usize]).filter(|&parent| parent != id);
        let states: Vec<u32> = core::iter::successors(Some(last), earlier).collect();
        let events = &self.problem.timeline.events;
        let with_previous = vec![false; events.len()];
        let mut path = Path { order: Vec::new(), with_previous, inside: 0..0, decisive: None };
        // Silent events may have followed the cut that the walk began at.
        let first = self.cuts.get(self.states.get(states[states.len() - 1])[0]);
        let mut cut: Vec<u32> =
            self.latest_start().into_iter().zip(first).map(|(most, &done)| most.min(done)).collect();
        path.order.extend(self.movers.iter().zip(&cut).flat_map(|(own, &done)| &own[..done as usize]));
        path.inside.start = path.order.len();
        for &id in states.iter().rev() {
            let target = self.cuts.get(self.states.get(id)[0]);
            let is_first = self.parents[id as usize] == id;
            let has_moved =
                |&event: &EventId| !is_first && target[self.place(event)] > cut[self.place(event)];
            let moved: Vec<EventId> = self.enabled(&cut).filter(has_moved).collect();
            for (place, &event) in moved.iter().enumerate() {
                cut[self.place(event)] += 1;
                path.order.push(event);
                path.with_previous[event] = place > 0;
            }
            self.pass_silent_events(&mut cut, |event| path.order.push(event));
            path.decisive = path.decisive.or(self.has_found(id).then_some(path.order.len()));
        }
        path.inside.end = path.order.len();
        path.order.extend(self.movers.iter().zip(&cut).flat_map(|(own, &done)| &own[done as usize..]));
        path
    }

    /// Whether the formula is `eventually φ`, and in this state no longer waits for `φ`.
    fn has_found(&self, state: u32) -> bool {
        let root = self.steps.len() - 1;
        matches!(self.steps[root], Step::Eventually(..))
            && self.homes[root].is_some_and(|(word, bit)| self.states.get(state)[word] >> bit & 3 == FREE)
    }
}

/// The events that change no local atom, and throughout whose region each shared atom is decided.
fn silent_events(problem: &Problem<'_>, budget: &Budget) -> Result<Vec<bool>, OutOfTime> {
    let (property, timeline) = (&problem.property, &problem.timeline);
    let mut is_silent = vec![true; timeline.events.len()];
    let mut shared = Vec::new();
    for (place, &step) in StepId::each(property.steps.iter()) {
        let Some((atom, _)) = step.atom() else { continue };
        budget
            .spend(property.atoms[atom].agents.iter().map(|&agent| problem.events_of[agent].len()).sum())?;
        match &property.atoms[atom] {
            atom if atom.method == Method::Local => {
                problem.edges(atom).into_iter().for_each(|(event, _)| is_silent[event] = false)
            }
            atom => shared.push((place, atom)),
        }
    }
    let places: Vec<StepId> = shared.iter().map(|&(place, _)| place).collect();
    for (band, (_, atom)) in problem.bands(&places, budget)?.iter().zip(shared) {
        for &event in atom.agents.iter().flat_map(|&agent| &problem.events_of[agent]) {
            let (low, high) = timeline.limits(timeline.events[event], 0);
            let (from, to) = (Position::at(low) - 1, Position::at(high) + 1);
            is_silent[event] &=
                band.throughout(from.max(Position::START), to.min(Position::at(timeline.length))).is_some();
        }
    }
    Ok(is_silent)
}

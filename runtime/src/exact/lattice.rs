//! The walk over consistent cuts, which decides any untimed formula without edges, and needs no solver.
//!
//! A state is a cut, with what each past operator remembers and what each future operator has
//! promised. A future operator whose value its operands leave open is guessed, and the guess is
//! checked as the walk goes on.

use alloc::vec;
use alloc::vec::Vec;

use super::coexist;
use super::keys::{Keys, peak_bytes};
use super::path::Path;
use super::problem::{Answer, Attempt, Problem};
use super::timeline::EventId;
use crate::approximate::atoms::RowRange;
use crate::approximate::atoms::combinations::Combinations;
use crate::budget::{Budget, OutOfTime};
use crate::clock::Position;
use crate::predicate::Registers;
use crate::{Goal, Method, Step, StepId, Undecided, Window};

/// The most memory that the walk's tables may take.
const MAX_BYTES: usize = 256 << 20;

/// The most agents whose next events may race at once. Any subset of them can move together.
const MAX_RACING: usize = 20;

/// Decides a problem whose formula is untimed, and has no edge or event.
pub(super) fn decide(problem: &mut Problem<'_>, budget: &Budget) -> Attempt {
    let path = match problem.property.steps[..] {
        [Step::Atom(atom, value), Step::Goal(Goal::Eventually(_), _)] => {
            coexist::path(problem, atom, value, budget)?
        }
        _ => Walk::new(problem, budget)?.path(budget)?,
    };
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
    /// For each temporal step, where its two bits are in a state's key.
    homes: Vec<Option<(usize, u32)>>,
    /// Whether each event leaves every atom as it is, however it is ordered.
    is_silent: Vec<bool>,
    /// The events of each agent that has any.
    movers: Vec<&'a [EventId]>,
    /// For each agent, its place in a cut. Those without events share a last place, which stays at 0.
    places: Vec<usize>,
    /// For each mover, how many of its events have happened.
    cuts: Keys,
    /// For each cut, the value of each atom.
    atoms: Vec<bool>,
    /// A cut's number, and then what the operators carry.
    states: Keys,
    parents: Vec<u32>,
    pending: Vec<u32>,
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
        Ok(Self {
            problem,
            homes: homes.collect(),
            is_silent: silent_events(problem, budget)?,
            movers,
            places,
            cuts: Keys::new(count + 1),
            atoms: Vec::new(),
            states: Keys::new(1 + temporal.div_ceil(16)),
            parents: Vec::new(),
            pending: Vec::new(),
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
        let states = self.states.peak_bytes() + peak_bytes(&self.parents, 1) + peak_bytes(&self.pending, 1);
        if cuts + states <= MAX_BYTES { Ok(()) } else { Err(Undecided::TooLarge) }
    }

    /// A way from the first cut to the last on which the formula holds.
    fn path(mut self, budget: &Budget) -> Result<Option<Path>, Undecided> {
        let mut cut = vec![0; self.movers.len() + 1];
        let mut state = vec![FREE; 1 + self.homes.iter().flatten().count().div_ceil(16)];
        self.enter(&mut cut, &state, None, budget)?;
        let (mut racing, mut next) = (Vec::new(), cut.clone());
        while let Some(id) = self.pending.pop() {
            state.copy_from_slice(self.states.get(id));
            cut.copy_from_slice(self.cuts.get(state[0]));
            racing.clear();
            racing.extend(self.enabled(&cut));
            if racing.is_empty() && self.keeps_promises(&state) {
                return Ok(Some(self.retrace(id)));
            } else if racing.len() > MAX_RACING {
                return Err(Undecided::TooLarge);
            }
            // The state entered last is tried first, which makes the path stay close to the log.
            racing.sort_unstable();
            for moved in (1..1_u32 << racing.len()).rev() {
                next.copy_from_slice(&cut);
                for (_, &event) in racing.iter().enumerate().filter(|(place, _)| moved >> place & 1 == 1) {
                    next[self.place(event)] += 1;
                }
                self.enter(&mut next, &state, Some(id), budget)?;
            }
        }
        Ok(None)
    }

    /// The events that can come next.
    fn enabled(&self, cut: &[u32]) -> impl Iterator<Item = EventId> {
        let (events, clocks) = (&self.problem.timeline.events, self.problem.timeline.clocks);
        let heads =
            move || self.movers.iter().zip(cut).filter_map(|(own, &done)| own.get(done as usize).copied());
        let earliest = heads().min().map_or(0, |event| events[event].logged);
        heads().filter(move |&event| !clocks.orders(earliest, events[event].logged))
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
        let mut passed = 0;
        self.pass_silent_events(cut, |_| passed += 1);
        let (id, is_new) = self.cuts.add(cut);
        let (atoms, input) = (&self.problem.property.atoms, self.problem.input());
        for atom in atoms.iter().filter(|_| is_new) {
            let rows = atom.agents.iter().map(|&agent| RowRange::only(cut[self.places[agent]] as usize));
            self.atoms.push(self.work.0.holds_on(atom, true, &input, rows, &mut self.work.1));
        }
        if is_new {
            self.check_room()?;
        }

        // Counts through the guesses like an odometer whose digits appear as they are needed.
        let (mut guesses, mut state) = (Vec::new(), before.to_vec());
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
            let Some(last) = guesses.last_mut() else { return Ok(()) };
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
        let (first_goal, mut guessed) = (self.problem.property.formulas().len(), 0);
        for (place, &step) in self.steps.iter().enumerate() {
            let mut operands = step.operands().map(|operand| self.values[operand]);
            let (x, y) = (operands.next().unwrap_or(false), operands.next().unwrap_or(false));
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
        let mut path = Path { order: Vec::new(), with_previous: vec![false; events.len()] };
        let mut cut = vec![0; self.movers.len() + 1];
        self.pass_silent_events(&mut cut, |event| path.order.push(event));
        for &id in states.iter().rev().skip(1) {
            let target = self.cuts.get(self.states.get(id)[0]);
            let has_moved = |&event: &EventId| target[self.place(event)] > cut[self.place(event)];
            let moved: Vec<EventId> = self.enabled(&cut).filter(has_moved).collect();
            for (place, &event) in moved.iter().enumerate() {
                cut[self.place(event)] += 1;
                path.order.push(event);
                path.with_previous[event] = place > 0;
            }
            self.pass_silent_events(&mut cut, |event| path.order.push(event));
        }
        path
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

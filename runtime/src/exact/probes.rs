//! Guesses at a retiming. One that works proves as much as any search would.

use alloc::vec::Vec;

use super::problem::Problem;
use super::timeline::{Event, EventId, Timeline, Wish};
use crate::budget::{Budget, OutOfTime};
use crate::{AgentId, Method, Undecided};

/// The thorough probes together move about this many events, and are at most this many.
const EFFORT: usize = 20_000;
const MAX_PROBES: usize = 160;
/// The shares of their errors by which whole agents are also moved, under a drift.
const SMALLER_SHIFTS: [f64; 3] = [0.2, 0.04, 0.008];

/// The first probes, which try the extremes. Returns times that were replayed.
pub(super) fn quick(problem: &mut Problem<'_>, budget: &Budget) -> Result<Option<Vec<i64>>, Undecided> {
    let (leanings, count) = (leanings(problem, budget)?, problem.timeline.events.len());
    for pivot in [0, count].map(EventId) {
        if let Some(times) = probe(problem, budget, pivot, |event| leanings[event])? {
            return Ok(Some(times));
        }
    }
    // A skew holds two agents together, while separate clocks can each be off in full, and cross an end.
    let far = if problem.timeline.clocks.are_separate() { 1.0 } else { 0.5 };
    shifted(problem, budget, far)?.map_or_else(|| together(problem, budget), |times| Ok(Some(times)))
}

/// Tries whole agents `far` errors from their timestamps: one against the rest, and under separate clocks all one way.
fn shifted(problem: &mut Problem<'_>, budget: &Budget, far: f64) -> Result<Option<Vec<i64>>, Undecided> {
    let agents: Vec<AgentId> = problem.timeline.events.iter().map(|event| event.agent).collect();
    let moving: Vec<AgentId> =
        AgentId::all(problem.events_of.len()).filter(|&agent| !problem.events_of[agent].is_empty()).collect();
    let is_separate = problem.timeline.clocks.are_separate();
    // With two agents, the second one's shifts are the first one's.
    for &shifted in &moving[..if moving.len() == 2 { 1 } else { moving.len().min(8) }] {
        for way in [-far, far] {
            let lean = |event: EventId| if agents[event] == shifted { way } else { -way };
            if let Some(times) = probe(problem, budget, EventId(0), lean)? {
                return Ok(Some(times));
            }
        }
    }
    for way in [-far, far].into_iter().filter(|_| is_separate && moving.len() > 1) {
        if let Some(times) = probe(problem, budget, EventId(0), |_| way)? {
            return Ok(Some(times));
        }
    }
    Ok(None)
}

/// Tries events of different agents at one instant, wherever their order is open.
fn together(problem: &mut Problem<'_>, budget: &Budget) -> Result<Option<Vec<i64>>, Undecided> {
    let timeline @ Timeline { events, agents, .. } = &problem.timeline;
    let (mut wishes, mut group_of, mut first) = (Vec::new(), alloc::vec![usize::MAX; *agents], 0);
    for (place, event) in events.iter().enumerate() {
        if group_of[event.agent] == first || timeline.orders(events[first], *event) {
            first = place;
        }
        group_of[event.agent] = first;
        wishes.push(Wish::Near(events[first].logged));
    }
    let times = problem.timeline.place(|event| wishes[event], problem.timeline.room(), EventId(0));
    confirmed(problem, times, budget)
}

/// More probes, each of which favours the events around one place. They are seeded, so a verdict
/// and its witness are the same on every run.
pub(super) fn thorough(problem: &mut Problem<'_>, budget: &Budget) -> Result<Option<Vec<i64>>, Undecided> {
    let (leanings, count) = (leanings(problem, budget)?, problem.timeline.events.len());
    // An error that is long beside the signals' changes can carry a whole agent past the place where it does harm.
    let drifts = problem.timeline.drifts();
    for far in SMALLER_SHIFTS.into_iter().filter(|_| drifts) {
        if let Some(times) = shifted(problem, budget, far)? {
            return Ok(Some(times));
        }
    }
    let mut random = fastrand::Rng::with_seed(0);
    let mut leans = leanings.clone();
    for round in 0..(EFFORT / (count + 1)).min(MAX_PROBES).min(6 * count) {
        // The first rounds go through the pivots; later ones also let some events go another way.
        let pivot = if round < count && count < MAX_PROBES / 2 { round } else { random.usize(0..=count) };
        for (lean, &leaning) in leans.iter_mut().zip(&leanings) {
            let strays = leaning == 0.0 || round >= count && random.u8(0..4) == 0;
            *lean = if strays { f64::from(random.i8(-2..=2)) / 2.0 } else { leaning };
        }
        if let Some(times) = probe(problem, budget, EventId(pivot), |event| leans[event])? {
            return Ok(Some(times));
        }
    }
    Ok(None)
}

/// Tries each event `lean` errors from its timestamp, as far as the rules allow.
fn probe(
    problem: &mut Problem<'_>,
    budget: &Budget,
    pivot: EventId,
    lean: impl Fn(EventId) -> f64,
) -> Result<Option<Vec<i64>>, Undecided> {
    let timeline = &problem.timeline;
    budget.spend(timeline.events.len())?;
    let wish = |event: EventId| {
        let Event { logged, agent, .. } = timeline.events[event];
        Wish::Near(logged + (lean(event) * timeline.clocks.error(agent) as f64) as i64)
    };
    let times = timeline.place(wish, timeline.room(), pivot);
    confirmed(problem, times, budget)
}

fn confirmed(
    problem: &mut Problem<'_>,
    times: Option<Vec<i64>>,
    budget: &Budget,
) -> Result<Option<Vec<i64>>, Undecided> {
    match times {
        Some(times) if problem.replay(&times, budget)? => Ok(Some(times)),
        _ => Ok(None),
    }
}

/// For each event, -1 if it only makes leaves true, 1 if it only makes them false, and else 0.
///
/// The formula is monotone in its leaves, so the first kind is best early and the second late.
fn leanings(problem: &Problem<'_>, budget: &Budget) -> Result<Vec<f64>, OutOfTime> {
    let mut effects = alloc::vec![(false, false); problem.timeline.events.len()];
    for (atom, value) in problem.property.steps.iter().filter_map(|step| step.atom()) {
        let atom = &problem.property.atoms[atom];
        if atom.method == Method::Local {
            budget.spend(problem.events_of[atom.agents[0]].len() / 16)?;
            for (event, holds) in problem.edges(atom) {
                effects[event].0 |= holds == value;
                effects[event].1 |= holds != value;
            }
        }
    }
    Ok(effects.into_iter().map(|(helps, hurts)| f64::from(i8::from(hurts) - i8::from(helps))).collect())
}

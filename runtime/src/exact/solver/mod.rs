//! The last stage: one variable an event, difference constraints, and z3.
//!
//! Predicates are evaluated here and never sent as arithmetic, and no model is believed before it
//! has been replayed.

mod changes;
mod circuit;
mod encode;
mod points;
mod script;
mod z3;

use alloc::vec::Vec;

use super::problem::{Answer, Attempt, Problem};
use super::timeline::{EventId, Wish, round_step};
use crate::Undecided;
use crate::budget::Budget;
use circuit::Signal;
use script::Grid;

/// Decides any problem. With `prunes`, what the approximation knows is taken as given.
pub(super) fn decide(problem: &mut Problem<'_>, prunes: bool, budget: &Budget) -> Attempt {
    let (circuit, root) = encode::encode(problem, prunes, budget)?;
    if root == Signal::FALSE {
        return Ok(Answer::Impossible);
    }
    // The script is always written for the problem in nanoseconds, whatever the grid.
    let timeline = problem.timeline.clone();
    let solve = |problem: &mut Problem<'_>, grid: Grid| {
        let (text, events) = script::write(&timeline, &circuit, root, grid);
        let model = z3::solve(text, &events, z3::MAX_MEBIBYTES, budget)?;
        let times = model.map(|units| events.into_iter().zip(units.into_iter().map(|time| time * grid.unit)));
        times.map(|times| replayed(problem, times, budget)).transpose()
    };

    // A grid that splits the common divisor of all constants into more parts than there are events
    // misses no outcome. A round one also gives round witnesses.
    let parts = problem.parts_needed();
    let divisor = circuit
        .constants()
        .chain(problem.timeline.logged())
        .chain([timeline.length, timeline.clocks.largest_error()])
        .chain(timeline.steps().flat_map(|(before, event)| {
            let change = timeline.clocks.drift(event.agent).zip(before).map_or(0, |(drift, before)| {
                let distance = event.logged - before.logged;
                if drift.denominator(distance) == 1 { drift.change(distance.into()) as i64 } else { 1 }
            });
            [timeline.clocks.error(event.agent), change]
        }));
    let divisor = divisor.fold(0, num_integer::gcd);
    let mut round_units = core::iter::successors(Some(round_step(divisor / parts)), |unit| Some(unit / 10));
    if divisor >= parts {
        let unit = round_units.find(|unit| divisor % unit == 0).unwrap_or(1);
        return Ok(
            solve(problem, Grid { unit, ..Grid::NANOSECONDS })?.map_or(Answer::Impossible, Answer::Found)
        );
    }
    for room in [problem.timeline.room(), 1] {
        if let Some(times) = solve(problem, Grid { room, ..Grid::NANOSECONDS })? {
            return Ok(Answer::Found(times));
        }
        if room == 1 {
            break;
        }
    }
    let (mut larger, most_parts) = problem.magnified();
    // z3's numbers have no limit, so it can rule out times that are too fine to be replayed.
    if most_parts < parts {
        let (text, _) = script::write(&timeline, &circuit, root, Grid { parts, ..Grid::NANOSECONDS });
        if z3::solve(text, &[], z3::MAX_MEBIBYTES, budget)?.is_none() {
            return Ok(Answer::Impossible);
        }
    }
    match solve(&mut larger, Grid { parts: most_parts, ..Grid::NANOSECONDS })? {
        Some(_) => Ok(Answer::FoundBetweenNanoseconds),
        None if most_parts < parts => Err(Undecided::TooFine),
        None => Ok(Answer::Impossible),
    }
}

/// Fits the other events around those that have `times`, and confirms the result by replay.
fn replayed(
    problem: &mut Problem<'_>,
    times: impl Iterator<Item = (EventId, i64)>,
    budget: &Budget,
) -> Result<Vec<i64>, Undecided> {
    let timeline = &problem.timeline;
    let mut wishes = timeline.wishes_to_stay();
    times.for_each(|(event, time)| wishes[event] = Wish::Exactly(time));
    match [timeline.room(), 1]
        .into_iter()
        .find_map(|room| timeline.place(|event| wishes[event], room, EventId(0)))
    {
        Some(times) if problem.replay(&times, budget)? => Ok(times),
        _ => Err(Undecided::ReplayFailed),
    }
}

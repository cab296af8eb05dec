//! The last stage: one variable an event, difference constraints, and z3.
//!
//! Predicates are evaluated here and never sent as arithmetic, and no model is believed before it
//! has been replayed.

mod changes;
mod circuit;
mod encode;
mod points;
mod script;

use alloc::vec::Vec;

use super::timeline::{Wish, round_step};
use super::{Answer, Attempt, Budget, Problem};
use crate::Undecided;
use circuit::{Circuit, Signal};
use script::Grid;

/// Decides any problem. With `prunes`, what the approximation knows is taken as given.
pub(super) fn decide(problem: &mut Problem<'_>, prunes: bool, budget: &mut Budget) -> Attempt {
    let (circuit, root) = encode::encode(problem, prunes, budget)?;
    if root == Signal::FALSE {
        return Ok(Answer::Impossible);
    }
    let solve =
        |problem: &mut Problem<'_>, grid, budget: &mut Budget| solve(problem, &circuit, root, grid, budget);

    // A grid that splits the common divisor of all constants into more parts than there are events
    // misses no outcome. A round one also gives round witnesses.
    let parts = problem.timeline.events.len() as i64 + 1;
    let divisor = circuit
        .constants()
        .chain(problem.timeline.logged())
        .chain([problem.timeline.length, problem.timeline.skew]);
    let divisor = divisor.fold(0, greatest_common_divisor);
    let mut round_units = core::iter::successors(Some(round_step(divisor / parts)), |unit| Some(unit / 10));
    if divisor >= parts {
        let unit = round_units.find(|unit| divisor % unit == 0).unwrap_or(1);
        return Ok(solve(problem, Grid { unit, ..Grid::NANOSECONDS }, budget)?
            .map_or(Answer::Impossible, Answer::Found));
    }
    for room in [problem.timeline.room(), 1] {
        if let Some(times) = solve(problem, Grid { room, ..Grid::NANOSECONDS }, budget)? {
            return Ok(Answer::Found(times));
        }
        if room == 1 {
            break;
        }
    }
    let between = solve(&mut problem.magnified()?, Grid { magnified: parts, ..Grid::NANOSECONDS }, budget)?;
    Ok(between.map_or(Answer::Impossible, |_| Answer::FoundBetweenNanoseconds))
}

/// Times on `grid` that were replayed, or `None` if there are none.
fn solve(
    problem: &mut Problem<'_>,
    circuit: &Circuit,
    root: Signal,
    grid: Grid,
    budget: &mut Budget,
) -> Result<Option<Vec<i64>>, Undecided> {
    let Some(model) = script::run(&problem.timeline, circuit, root, grid, budget)? else {
        return Ok(None);
    };
    let timeline = &problem.timeline;
    let wish = |event: usize| model[event].map_or(Wish::Near(timeline.events[event].logged), Wish::Exactly);
    match [timeline.room(), 1].into_iter().find_map(|room| timeline.place(wish, room, 0)) {
        Some(times) if problem.replay(&times, budget)? => Ok(Some(times)),
        _ => Err(Undecided::ReplayFailed),
    }
}

fn greatest_common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { greatest_common_divisor(b, a % b) }
}

//! Writes a circuit and the rules of a retiming as SMT-LIB text, and has z3 solve it.
//!
//! Text is the one interface that works alike from Z3 4.8.12 on.

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::fmt::Write;
use core::time::Duration;

use z3::ast::Int;
use z3::{Params, SatResult, Tactic};

use super::circuit::{Circuit, Gate, Signal};
use crate::Undecided;
use crate::exact::Budget;
use crate::exact::timeline::Timeline;

/// The most memory that z3 may take, in megabytes.
const MAX_MEGABYTES: u32 = 2048;

/// About how long z3 takes, for each byte of a script, to read it and to clear up afterwards. Its
/// time-out covers neither.
const READING: Duration = Duration::from_nanos(100);
const CLEARING_UP: Duration = Duration::from_nanos(50);

/// The whole times among which z3 chooses.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    /// The distance between two of them. It divides every constant.
    pub unit: i64,
    /// How many units ordered events stay apart.
    pub room: i64,
    /// By how much the timeline was magnified after the circuit was made.
    pub magnified: i64,
}

impl Grid {
    pub const NANOSECONDS: Self = Self { unit: 1, room: 1, magnified: 1 };
}

/// Times that make `root` true, for the events that it depends on, or `None` if there are none.
pub(super) fn run(
    timeline: &Timeline,
    circuit: &Circuit,
    root: Signal,
    grid: Grid,
    budget: &mut Budget,
) -> Result<Option<Vec<Option<i64>>>, Undecided> {
    let (text, matters) = script(timeline, circuit, root, grid);
    let bytes = u32::try_from(text.len()).map_err(|_| Undecided::TooLarge)?;
    if budget.remaining() <= (READING + CLEARING_UP) * bytes {
        return Err(Undecided::OutOfTime);
    }
    let solver = Tactic::new("smt").solver();
    solver.from_string(text);
    let mut params = Params::new();
    let millis =
        u32::try_from(budget.remaining().saturating_sub(CLEARING_UP * bytes).as_millis()).unwrap_or(u32::MAX);
    params.set_u32("timeout", Some(millis).filter(|&millis| millis > 0).ok_or(Undecided::OutOfTime)?);
    params.set_u32("max_memory", MAX_MEGABYTES);
    solver.set_params(&params);
    match solver.check() {
        SatResult::Unsat => Ok(None),
        SatResult::Unknown if solver.get_reason_unknown().is_some_and(|why| why.contains("mem")) => {
            Err(Undecided::TooLarge)
        }
        SatResult::Unknown => Err(Undecided::OutOfTime),
        SatResult::Sat => {
            let model = solver.get_model().ok_or(Undecided::ReplayFailed)?;
            let time = |event| {
                model.eval(&Int::new_const(format!("t{event}")), true)?.as_i64()?.checked_mul(grid.unit)
            };
            Ok(Some(matters.iter().enumerate().map(|(event, &is)| is.then(|| time(event))?).collect()))
        }
    }
}

/// The text, and which events `root` depends on.
fn script(timeline: &Timeline, circuit: &Circuit, root: Signal, grid: Grid) -> (String, Vec<bool>) {
    let events = &timeline.events;
    let (mut is_needed, mut is_variable) = (vec![false; circuit.gates.len()], vec![false; events.len()]);
    is_needed[root.gate()] = true;
    for (place, gate) in circuit.gates.iter().enumerate().rev() {
        match gate {
            _ if !is_needed[place] => {}
            Gate::And(inputs) => inputs.iter().for_each(|input| is_needed[input.gate()] = true),
            Gate::AtMost(a, b, _) => {
                [a, b].into_iter().flatten().for_each(|&event| is_variable[event] = true)
            }
        }
    }
    // Events near those that matter must fit in too. Any further off can stay where they are.
    let mattering: Vec<i64> =
        (0..events.len()).filter(|&event| is_variable[event]).map(|event| events[event].logged).collect();
    let matters = is_variable.clone();
    for (event, is_variable) in events.iter().zip(&mut is_variable) {
        let next = mattering.partition_point(|&logged| logged <= event.logged - 2 * timeline.skew);
        *is_variable |= mattering.get(next).is_some_and(|&logged| logged < event.logged + 2 * timeline.skew);
    }

    let mut text = String::new();
    let (mut latest, mut ordered) = (vec![None; timeline.agents], vec![None; timeline.agents]);
    let mut passed = 0;
    for (place, &event) in events.iter().enumerate().filter(|&(place, _)| is_variable[place]) {
        let (low, high) = timeline.limits(event, grid.room * grid.unit);
        let _ = writeln!(text, "(declare-const t{place} Int)");
        let _ = writeln!(
            text,
            "(assert (and (>= t{place} {}) (<= t{place} {})))",
            low / grid.unit,
            high / grid.unit
        );
        while events[passed].logged + timeline.skew <= event.logged {
            if is_variable[passed] {
                ordered[events[passed].agent] = Some(passed);
            }
            passed += 1;
        }
        let own = latest[event.agent].replace(place);
        let near = |&earlier: &usize| events[earlier].logged + 3 * timeline.skew > event.logged;
        for earlier in ordered.iter().copied().chain([own]).flatten().filter(near) {
            let _ = writeln!(text, "(assert (>= (- t{place} t{earlier}) {}))", grid.room);
        }
    }

    for (place, gate) in circuit.gates.iter().enumerate().filter(|&(place, _)| is_needed[place]) {
        let body = match *gate {
            Gate::And(ref inputs) => {
                format!("(and true {})", inputs.iter().map(name).collect::<Vec<_>>().join(" "))
            }
            Gate::AtMost(a, b, constant) => {
                let constant = i128::from(constant) * i128::from(grid.magnified) / i128::from(grid.unit);
                match (a, b) {
                    (Some(a), Some(b)) => format!("(<= (- t{a} t{b}) {})", number(constant)),
                    (Some(a), None) => format!("(<= t{a} {})", number(constant)),
                    (None, Some(b)) => format!("(>= t{b} {})", number(-constant)),
                    (None, None) => format!("{}", 0 <= constant),
                }
            }
        };
        let _ = writeln!(text, "(declare-const g{place} Bool)\n(assert (= g{place} {body}))");
    }
    let _ = writeln!(text, "(assert {})", name(&root));
    (text, matters)
}

fn name(signal: &Signal) -> String {
    if signal.is_negated() { format!("(not g{})", signal.gate()) } else { format!("g{}", signal.gate()) }
}

fn number(value: i128) -> String {
    if value < 0 { format!("(- {})", -value) } else { format!("{value}") }
}

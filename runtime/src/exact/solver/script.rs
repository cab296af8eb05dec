//! Writes a circuit and the rules of a retiming as SMT-LIB text.
//!
//! Text is the one interface that works alike from Z3 4.8.12 on.

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::fmt::Write;

use super::circuit::{Circuit, Gate, Signal};
use crate::exact::timeline::{EventId, Timeline};

/// The whole times among which z3 chooses.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    /// The distance between two of them. It divides every constant.
    pub unit: i64,
    /// How many units ordered events stay apart.
    pub room: i64,
    /// Into how many parts a nanosecond is split. The unit counts in those.
    pub parts: i64,
}

impl Grid {
    pub const NANOSECONDS: Self = Self { unit: 1, room: 1, parts: 1 };
}

/// The text, and the events that `root` depends on.
pub(super) fn write(
    timeline: &Timeline,
    circuit: &Circuit,
    root: Signal,
    grid: Grid,
) -> (String, Vec<EventId>) {
    let in_units = |nanos: i64| i128::from(nanos) * i128::from(grid.parts) / i128::from(grid.unit);
    let (clocks, width) = (timeline.clocks, timeline.clocks.region_width());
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
    let matters: Vec<EventId> = timeline.ids().filter(|&event| is_variable[event]).collect();
    let mattering: Vec<i64> = matters.iter().map(|&event| events[event].logged).collect();
    for (event, is_variable) in events.iter().zip(&mut is_variable) {
        let next = mattering.partition_point(|&logged| logged <= event.logged - width);
        *is_variable |= mattering.get(next).is_some_and(|&logged| logged < event.logged + width);
    }

    let mut text = String::new();
    let (mut latest, mut ordered) = (vec![None; timeline.agents], vec![None; timeline.agents]);
    let mut passed = 0;
    for (place, &event) in events.iter().enumerate().filter(|&(place, _)| is_variable[place]) {
        let (low, high) = timeline.limits(event, 0);
        let room = if timeline.is_fixed(event) { 0 } else { i128::from(grid.room) };
        let _ = writeln!(text, "(declare-const t{place} Int)");
        let _ = writeln!(
            text,
            "(assert (and (>= t{place} {}) (<= t{place} {})))",
            number(in_units(low) + room),
            number(in_units(high) - room)
        );
        while clocks.orders(events[passed].logged, event.logged) {
            if is_variable[passed] {
                ordered[events[passed].agent] = Some(passed);
            }
            passed += 1;
        }
        let own = latest[event.agent].replace(place);
        // The regions alone order events that are further apart.
        let near = |&earlier: &usize| events[earlier].logged + width > event.logged;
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
                let constant = in_units(constant);
                match (a.map(|a| a.0), b.map(|b| b.0)) {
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

//! Writes a circuit and the rules of a retiming as SMT-LIB text.
//!
//! Text is the one interface that works alike from Z3 4.8.12 on.

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::fmt::Write;

use super::circuit::{Circuit, Gate, Signal};
use crate::exact::timeline::{Event, EventId, Timeline};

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

    fn units(self, nanos: i64) -> i128 {
        i128::from(nanos) * i128::from(self.parts) / i128::from(self.unit)
    }
}

/// The text, and the events that `root` depends on.
pub(super) fn write(
    timeline: &Timeline<'_>,
    circuit: &Circuit,
    root: Signal,
    grid: Grid,
) -> (String, Vec<EventId>) {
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
    let matters: Vec<EventId> = timeline.ids().filter(|&event| is_variable[event]).collect();
    let mut text = String::new();
    if timeline.clocks.are_separate() {
        write_chains(&mut text, timeline, &is_variable, grid);
    } else {
        write_order(&mut text, timeline, &matters, grid);
    }

    for (place, gate) in circuit.gates.iter().enumerate().filter(|&(place, _)| is_needed[place]) {
        let body = match *gate {
            Gate::And(ref inputs) => {
                format!("(and true {})", inputs.iter().map(name).collect::<Vec<_>>().join(" "))
            }
            Gate::AtMost(a, b, constant) => {
                let constant = grid.units(constant);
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

/// The rules of a skew, for the events that matter.
fn write_order(text: &mut String, timeline: &Timeline<'_>, matters: &[EventId], grid: Grid) {
    let (events, width) = (&timeline.events, timeline.clocks.region_width());
    // Events near those that matter must fit in too. Any further off can stay where they are.
    let is_variable = |event: &Event| {
        let next = matters.partition_point(|&other| events[other].logged <= event.logged - width);
        matters.get(next).is_some_and(|&other| events[other].logged < event.logged + width)
    };
    let (mut latest, mut ordered) = (vec![None; timeline.agents], vec![None; timeline.agents]);
    let mut passed = 0;
    for (place, &event) in events.iter().enumerate().filter(|(_, event)| is_variable(event)) {
        declare(text, timeline, place, grid);
        while timeline.orders(events[passed], event) {
            if is_variable(&events[passed]) {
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
}

/// The rules of separate clocks. Two variables of one agent leave room on the grid for its events between them.
fn write_chains(text: &mut String, timeline: &Timeline<'_>, is_variable: &[bool], grid: Grid) {
    // Each agent's latest variable, and the least and the most time since then.
    let mut latest = vec![(None, 0, 0); timeline.agents];
    for (place, (before, event)) in timeline.steps().enumerate() {
        let (earlier, least, most) = &mut latest[event.agent];
        let distance = before.map_or(0, |before| grid.units(event.logged - before.logged));
        let change = timeline.clocks.drift(event.agent).map(|drift| drift.change(distance));
        *least += (distance - change.unwrap_or(distance)).max(grid.room.into());
        *most += distance + change.unwrap_or(0);
        if !is_variable[place] {
            continue;
        }
        declare(text, timeline, place, grid);
        if let Some(earlier) = earlier {
            let _ = writeln!(text, "(assert (>= (- t{place} t{earlier}) {least}))");
            if change.is_some() {
                let _ = writeln!(text, "(assert (<= (- t{place} t{earlier}) {most}))");
            }
        }
        latest[event.agent] = (Some(place), 0, 0);
    }
}

/// The variable of an event, within its limits.
fn declare(text: &mut String, timeline: &Timeline<'_>, place: usize, grid: Grid) {
    let event = timeline.events[place];
    let (low, high) = timeline.limits(event, 0);
    let room = if timeline.is_fixed(event) { 0 } else { i128::from(grid.room) };
    let (low, high) = (number(grid.units(low) + room), number(grid.units(high) - room));
    let _ = writeln!(
        text,
        "(declare-const t{place} Int)\n(assert (and (>= t{place} {low}) (<= t{place} {high})))"
    );
}

fn name(signal: &Signal) -> String {
    if signal.is_negated() { format!("(not g{})", signal.gate()) } else { format!("g{}", signal.gate()) }
}

fn number(value: i128) -> String {
    if value < 0 { format!("(- {})", -value) } else { format!("{value}") }
}

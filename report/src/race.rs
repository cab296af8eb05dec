//! Tells in words which rows race, and which timing turns the logged outcome around.

use std::fmt::{self, Write};

use skewmon_compiler::spec::{Property, SignalKind, Spec};
use skewmon_logs::phrases::counted;
use skewmon_runtime::{Length, Move, Outcome, Table};

use crate::results::{Origin, Summary};
use crate::wording::Mention;

/// How many rows of a race are listed.
const MOST_ROWS: usize = 6;

/// The number that the outputs give a row: its place among the rows of its agent, from 1.
pub fn row_number(moved: &Move) -> usize {
    moved.row + 1
}

/// What a row of a race changes among the signals that `property` reads: `north.running turns true`.
pub fn change(spec: &Spec, property: &Property, table: &Table, moved: &Move) -> String {
    let read = spec.dag.signals(property.root).into_iter().filter(|id| id.agent == moved.agent_index);
    let changes = read.filter_map(|id| {
        let (name, slot, row) = (spec.signal_name(id), spec.signal(id).slot, moved.row);
        match spec.signal(id).kind {
            _ if spec.signal(id).is_event => table.flags(slot)[row].then(|| format!("{name} happens")),
            SignalKind::Bool => {
                let values = table.flags(slot);
                (values[row - 1] != values[row]).then(|| format!("{name} turns {}", values[row]))
            }
            SignalKind::Real => {
                let values = table.reals(slot);
                let value = match spec.enum_of(id) {
                    Some(declared) => declared
                        .variant(values[row])
                        .map_or("another value".into(), |variant| variant.name.clone()),
                    None => values[row].to_string(),
                };
                (values[row - 1].to_bits() != values[row].to_bits())
                    .then(|| format!("{name} becomes {value}"))
            }
        }
    });
    changes.collect::<Vec<_>>().join(", ")
}

/// Writes the race of an inconclusive property.
pub fn write(out: &mut dyn Write, summary: &Summary, property: &Property, outcome: &Outcome) -> fmt::Result {
    let (Some(witness), Origin::Logs(logs)) = (outcome.witness(), summary.origin) else { return Ok(()) };
    let race = witness.race();
    let turns = if outcome.as_logged() { "fails" } else { "holds" };
    if race.is_empty() {
        return writeln!(out, "  it {turns} only if some row truly came between two nanoseconds");
    }
    let apart = |first: &Move, second: &Move| Length(second.logged.as_nanos() - first.logged.as_nanos());
    match race {
        [_] => writeln!(out, "  it {turns} if this row truly came at another time:")?,
        [first, second] if first.agent != second.agent => {
            let gap = Length(apart(first, second).0.abs());
            let logged = if gap.0 == 0 { "at the same time".into() } else { format!("{gap} apart") };
            let how = match first.retimed == second.retimed {
                true => "at the same instant",
                false if first.logged >= second.logged => "in this order",
                false => "at these times",
            };
            writeln!(out, "  it {turns} if these rows, logged {logged}, truly came {how}:")?;
        }
        _ => writeln!(out, "  it {turns} if these rows truly came in this order, at these times:")?,
    }
    for moved in race.iter().take(MOST_ROWS) {
        let what = change(summary.spec, property, &logs.agents[moved.agent_index].table, moved);
        let (row, logged, retimed) =
            (row_number(moved), logs.axis.show(moved.logged), logs.axis.show(moved.retimed));
        let truly =
            if moved.retimed == moved.logged { String::new() } else { format!(", truly at {retimed}") };
        writeln!(out, "    {what} (row {row}, logged at {logged}{truly})")?;
    }
    let (rows, races) = (race.len().saturating_sub(MOST_ROWS), witness.races().len() - 1);
    let rest = match (rows, races) {
        (0, 0) => return Ok(()),
        (_, 0) => counted(rows, "more row"),
        (0, _) => format!("likewise in {}", counted(races, "later race")),
        _ => format!("{}, and likewise in {}", counted(rows, "more row"), counted(races, "later race")),
    };
    writeln!(out, "    and {rest}; {} writes them all", (summary.wording)(Mention::Witnesses))
}

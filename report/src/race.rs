//! Tells in words which rows race, and which timing turns the logged outcome around.

use std::fmt::{self, Write};
use std::ops::Range;

use skewmon_compiler::dag::{Formula, reachable};
use skewmon_compiler::spec::{AgentId, Property, SignalKind, Spec};
use skewmon_logs::phrases::counted;
use skewmon_runtime::{Length, Move, Outcome, Table, Time};

use crate::model::Model;
use crate::results::{Origin, Summary};
use crate::wording::Mention;

/// How many rows of a race are listed.
const MOST_ROWS: usize = 6;
/// A change of a clock's error goes untold beside an offset that is this many times as large.
const DWARFING: u64 = 100;

/// The number that the outputs give a row: its place among the rows of its agent, from 1.
pub fn row_number(moved: &Move) -> usize {
    moved.row + 1
}

/// What a row of a race changes among the signals that `property` reads: `north.running turns true`.
pub fn change(spec: &Spec, property: &Property, table: &Table, moved: &Move) -> String {
    let read = spec.dag.signals(property.root).into_iter().filter(|id| id.agent == moved.agent_index);
    let changes = read.filter_map(|id| {
        let (name, slot, row) = (spec.signal_name(id), spec.signal(id).slot, moved.row);
        let before = row.saturating_sub(1);
        match spec.signal(id).kind {
            _ if spec.signal(id).is_event => table.flags(slot)[row].then(|| format!("{name} happens")),
            SignalKind::Bool => {
                let values = table.flags(slot);
                (values[before] != values[row]).then(|| format!("{name} turns {}", values[row]))
            }
            SignalKind::Real => {
                let values = table.reals(slot);
                let value = match spec.enum_of(id) {
                    Some(declared) => declared
                        .variant(values[row])
                        .map_or("another value".into(), |variant| variant.name.clone()),
                    None => values[row].to_string(),
                };
                (values[before].to_bits() != values[row].to_bits()).then(|| format!("{name} becomes {value}"))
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
        let truly = match crossing(moved, &summary.extent) {
            Some(side) => format!(", truly at {retimed}, {side}"),
            None if moved.retimed == moved.logged => String::new(),
            None => format!(", truly at {retimed}"),
        };
        writeln!(out, "    {what} (row {row}, logged at {logged}{truly})")?;
    }
    let (rows, races) = (race.len().saturating_sub(MOST_ROWS), witness.races().len() - 1);
    let rest = match (rows, races) {
        (0, 0) => None,
        (_, 0) => Some(counted(rows, "more row")),
        (0, _) => Some(format!("likewise in {}", counted(races, "later race"))),
        _ => Some(format!("{}, and likewise in {}", counted(rows, "more row"), counted(races, "later race"))),
    };
    if let Some(rest) = rest {
        writeln!(out, "    and {rest}; {} writes them all", (summary.wording)(Mention::Witnesses))?;
    }
    let Move { agent, agent_index, .. } = &race[0];
    let is_alone = || {
        race.iter().all(|moved| moved.agent == *agent) && stands_apart(summary.spec, property, *agent_index)
    };
    match summary.model {
        Model::Clocks(_) => writeln!(out, "  for that, {}", clocks(race, &summary.extent)),
        Model::Skew(_) if is_alone() => writeln!(
            out,
            "  only {agent}'s rows take part, and a skew lets one clock jump between any two: \
             if it cannot, give it a `clock` with a drift, or make it the `reference`"
        ),
        Model::Skew(_) => Ok(()),
    }
}

/// Whether the parts of a property that read an agent read no other.
///
/// A race names only the rows that move, so one of a single agent may still be against another's deadline.
fn stands_apart(spec: &Spec, property: &Property, agent: AgentId) -> bool {
    let splits = |id| matches!(spec.dag[id], Formula::And(..) | Formula::Always(..));
    let joints = reachable([property.root], |id| spec.dag[id].operands().filter(move |_| splits(id)));
    let mut parts = joints.into_iter().filter(|&id| !splits(id)).map(|id| spec.dag.signals(id));
    parts.all(|read| read.iter().all(|id| id.agent == agent) || read.iter().all(|id| id.agent != agent))
}

/// The end of the `trace` that a row crosses, and the side of it on which it lands.
fn crossing(moved: &Move, trace: &Range<Time>) -> Option<&'static str> {
    // A row at the start gives the first values, as one before it does.
    let side = |time: Time| (time <= trace.start, time >= trace.end);
    match side(moved.retimed) {
        landed if landed == side(moved.logged) => None,
        (true, _) => Some("by the start of the trace"),
        (_, true) => Some("past the end of the trace"),
        _ => Some("within the trace"),
    }
}

/// What the clocks would have had to do for a race: `north's clock was 60ms ahead of south's`.
pub fn clocks(race: &[Move], trace: &Range<Time>) -> String {
    let ahead = |moved: &Move| moved.logged.as_nanos() - moved.retimed.as_nanos();
    let relative =
        |nanos: i64| format!("{} {}", Length(nanos.abs()), if nanos > 0 { "ahead of" } else { "behind" });
    // Each agent's first row, and the one whose error differs most from that.
    let mut agents: Vec<(&Move, &Move)> = Vec::new();
    for moved in race {
        match agents.iter_mut().find(|(first, _)| first.agent == moved.agent) {
            Some((first, other))
                if ahead(moved).abs_diff(ahead(first)) > ahead(other).abs_diff(ahead(first)) =>
            {
                *other = moved
            }
            Some(_) => {}
            None => agents.push((moved, moved)),
        }
    }
    // The ends of the trace are true times.
    let is_relative = race.iter().all(|moved| crossing(moved, trace).is_none());
    let mut largest = agents.iter().map(|(first, _)| ahead(first).unsigned_abs()).max().unwrap_or(0);
    let offsets = match agents[..] {
        [(first, other)] if is_relative && first != other => {
            largest = 0;
            Vec::new()
        }
        [(a, _), (b, _)] if is_relative && ahead(a) != ahead(b) => {
            let (fast, slow) = if ahead(a) > ahead(b) { (a, b) } else { (b, a) };
            let lead = relative(ahead(fast) - ahead(slow));
            vec![format!("{}'s clock was {lead} {}'s", fast.agent, slow.agent)]
        }
        _ => {
            let wrong = agents.iter().map(|&(first, _)| first).filter(|first| ahead(first) != 0);
            wrong
                .map(|first| format!("{}'s clock was {} true time", first.agent, relative(ahead(first))))
                .collect()
        }
    };
    let matters = |(first, other): &&(&Move, &Move)| ahead(first).abs_diff(ahead(other)) > largest / DWARFING;
    let changes = agents.iter().filter(matters).map(|&(first, other)| {
        let (gained, [from, to]) = (ahead(other) - ahead(first), [first, other].map(row_number));
        let verb = if gained > 0 { "gained" } else { "lost" };
        format!("{}'s clock {verb} {} between rows {from} and {to}", first.agent, Length(gained.abs()))
    });
    let mut parts = offsets.into_iter().chain(changes);
    let told = parts.by_ref().take(MOST_ROWS).collect::<Vec<_>>().join(", and ");
    if parts.next().is_some() { told + ", and so on" } else { told }
}

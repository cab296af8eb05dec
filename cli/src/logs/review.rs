//! Looks at the logs side by side, for what would silently change a verdict.

use std::ops::Range;

use skewmon_compiler::spec::Spec;
use skewmon_runtime::Time;

use super::cell::time::Axis;
use super::cell::unit::Unit;
use super::cell::zone;
use super::{Log, Logs};
use crate::failure::{Message, counted};

/// A log needs this many rows before its sampling counts as regular.
const FEWEST_REGULAR_ROWS: usize = 10;
/// How many gaps are looked at to find the usual one.
const SAMPLED_GAPS: usize = 1000;
/// A regular agent is silent after this many of its usual gaps.
const GAPS_TO_SILENCE: u64 = 10;

/// The axis that all logs share, or the flag that would give them one.
pub fn common_axis(spec: &Spec, logs: &[Log]) -> Result<Axis, Message> {
    let read = || {
        let named = logs.iter().zip(&spec.agents);
        named.filter_map(|(log, agent)| {
            Some((log, &agent.name, log.file.as_deref()?, log.span()?.start().as_nanos()))
        })
    };
    for (log, name, file, first) in read() {
        for (other, other_name, other_file, other_first) in read() {
            // Agents that share a file are told apart by name.
            let sides = || match file == other_file {
                true => (format!("{file}: `{name}`"), format!("`{other_name}`")),
                false => (file.into(), other_file.into()),
            };
            if !log.axis.agrees_with(other.axis) {
                let (one, two) = sides();
                let cause = format!("{one} has {}, but {two} has {}", log.axis.name(), other.axis.name());
                return Err(Message::new(cause).help(way_to_agree([log.axis, other.axis])));
            }
            if log.passes_midnight && other.axis == Axis::Clock && first - other_first > Unit::DAY.nanos / 2 {
                let (one, two) = sides();
                let cause =
                    format!("{one} passes midnight, and {two} may begin on the first day or the second");
                return Err(Message::new(cause).help("the times need dates"));
            }
        }
    }
    let axes = || read().map(|(log, ..)| log.axis);
    Ok(axes().find(|axis| !axis.is_numeric()).or(axes().next()).unwrap_or(Axis::Offset))
}

/// Checks the zones of the logs whose times were taken at face value, and may give a warning.
pub fn common_zone(logs: &[Log]) -> Result<Option<Message>, Message> {
    let read = || logs.iter().filter_map(|log| Some((log.file.as_deref()?, log.zone.as_ref(), log.axis)));
    let mut warning = None;
    for (file, zone, axis) in read().filter(|(_, zone, _)| zone.is_some()) {
        for (other_file, other_zone, _) in read() {
            warning = warning.or(zone::compare([(file, zone), (other_file, other_zone)], axis)?);
        }
    }
    Ok(warning)
}

fn way_to_agree(axes: [Axis; 2]) -> &'static str {
    match (axes.contains(&Axis::Offset), axes.contains(&Axis::Clock)) {
        (true, true) => "give the clock time from which the offsets count, as in --time-origin 12:00:59",
        (true, false) => {
            "give the moment from which the offsets count, as in --time-origin 2026-03-14T12:00:59Z"
        }
        (false, true) => "give the day of the clock times, as in --time-origin 2026-03-14",
        (false, false) => "give the zone of the dates that have none, as in --time-zone UTC",
    }
}

/// Warnings about how the logs cover the `trace`.
pub fn coverage(spec: &Spec, logs: &Logs, trace: &Range<Time>) -> Vec<Message> {
    let named =
        spec.agents.iter().zip(&logs.agents).map(|(agent, log)| (agent.name.as_str(), log.table.times()));
    let named: Vec<_> = named.filter(|(_, times)| !times.is_empty()).collect();
    // The last row at or before the start is the initial state, so it counts as inside.
    let before = |times: &[Time]| times.partition_point(|&time| time <= trace.start).saturating_sub(1);
    let after = |times: &[Time]| times.len() - times.partition_point(|&time| time < trace.end);
    let axis = logs.axis;
    let mut warnings = Vec::from_iter(small_overlap(&named, axis));
    warnings.extend(outside(&named, before, &format!("before its start at {}", axis.show(trace.start))));
    warnings.extend(outside(&named, after, &format!("from its end at {} on", axis.show(trace.end))));
    warnings.extend(named.iter().filter_map(|&(name, times)| silence(name, times, trace, axis)));
    warnings.extend(named.iter().find_map(|&(name, times)| serial_dates(name, times)));
    warnings
}

fn gap(from: Time, to: Time) -> u64 {
    to.as_nanos().saturating_sub(from.as_nanos()).max(0).unsigned_abs()
}

fn seconds(nanos: u64) -> String {
    format!("{} s", Time::from_nanos(nanos.cast_signed()))
}

fn small_overlap(logs: &[(&str, &[Time])], axis: Axis) -> Option<Message> {
    // A log of one row is a constant, which holds for any span.
    let spans = || {
        logs.iter()
            .filter(|(_, times)| times.len() > 1)
            .map(|&(name, times)| (name, times[0], times[times.len() - 1]))
    };
    let (late, begins, _) = spans().max_by_key(|&(_, first, _)| first)?;
    let (early, first, ends) = spans().min_by_key(|&(_, _, last)| last)?;
    let shortest = spans().map(|(_, first, last)| gap(first, last)).min()?;
    let how = if ends < begins { "do not" } else { "barely" };
    (first < begins && gap(begins, ends) <= shortest / 5).then(|| {
        let (ends, begins) = (axis.show(ends), axis.show(begins));
        Message::new(format!(
            "the logs {how} overlap: `{early}` ends at {ends}, and `{late}` begins at {begins}"
        ))
        .help("check that their times have the same unit, zone and origin")
    })
}

fn outside(logs: &[(&str, &[Time])], count: impl Fn(&[Time]) -> usize, side: &str) -> Option<Message> {
    let counts = logs.iter().map(|&(name, times)| (name, count(times))).filter(|&(_, count)| count > 0);
    let (names, counts): (Vec<_>, Vec<_>) = counts.unzip();
    let (rows, names) = (counted(counts.iter().sum(), "row"), crate::failure::quote_all(&names));
    (!counts.is_empty()).then(|| Message::new(format!("{rows} of {names} fell outside the trace, {side}")))
}

/// A spreadsheet saves a date as days since 1900. Such numbers are between 1970 and 2100, have many
/// decimals, and come to whole milliseconds when they are read as days.
fn serial_dates(name: &str, times: &[Time]) -> Option<Message> {
    let first = || times.iter().take(20).map(|time| time.as_nanos());
    let in_range = |nanos: i64| (25_569..73_051).contains(&(nanos / Unit::SECOND.nanos));
    // Rounding a number of days to nine decimals moves it by up to 43.2 us.
    let is_whole = |nanos: i64| (nanos * 86_400 + 43_200) % 1_000_000 <= 86_400;
    let fits = first().all(|nanos| in_range(nanos) && is_whole(nanos));
    (fits && times.len() > 1 && first().any(|nanos| nanos % 1000 != 0)).then(|| {
        Message::new(format!(
            "the times of `{name}` look like a spreadsheet's dates, but were read as seconds"
        ))
        .help("if they count days, pass --time-unit d")
    })
}

fn silence(name: &str, times: &[Time], trace: &Range<Time>, axis: Axis) -> Option<Message> {
    let usual = usual_gap(times)?;
    let last = [times[times.len() - 1], trace.end];
    let pairs = times.windows(2).chain([&last[..]]);
    let long = pairs.filter(|pair| gap(pair[0], pair[1]) / GAPS_TO_SILENCE > usual);
    let within = long.map(|pair| (gap(pair[0].max(trace.start), pair[1].min(trace.end)), pair[0]));
    let silences: Vec<_> = within.filter(|&(length, _)| length / GAPS_TO_SILENCE > usual).collect();
    let &(length, from) = silences.iter().max()?;
    let others = if silences.len() > 1 {
        format!(", the longest of {} silences", silences.len())
    } else {
        String::new()
    };
    let (usual, length, from) = (seconds(usual), seconds(length), axis.show(from));
    Some(
        Message::new(format!(
            "`{name}` has a row every {usual}, but is silent for {length} from {from}{others}"
        ))
        .help("its last values are taken to hold meanwhile"),
    )
}

/// The median gap, if four in five gaps are within a quarter of it.
fn usual_gap(times: &[Time]) -> Option<u64> {
    if times.len() < FEWEST_REGULAR_ROWS {
        return None;
    }
    // Runs of gaps, since a stride alone could fall in step with a pattern in the log.
    let runs = times.chunks(20).step_by(times.len().div_ceil(SAMPLED_GAPS));
    let mut gaps: Vec<_> = runs.flat_map(|run| run.windows(2)).map(|pair| gap(pair[0], pair[1])).collect();
    gaps.sort_unstable();
    let median = gaps[gaps.len() / 2];
    let near = gaps.iter().filter(|gap| gap.abs_diff(median) <= median / 4).count();
    (near * 5 >= gaps.len() * 4).then_some(median)
}

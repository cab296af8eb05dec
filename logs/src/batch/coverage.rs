//! Looks at how the logs cover the trace, for what would silently change a verdict.

use std::ops::Range;

use skewmon_runtime::Time;

use crate::cell::axis::Axis;
use crate::message::phrases::{counted, quote_all};
use crate::message::{Setting, Warning, WarningKind, text};

/// A log needs this many rows before its sampling counts as regular.
const FEWEST_REGULAR_ROWS: usize = 10;
/// How many gaps are looked at to find the usual one.
const SAMPLED_GAPS: usize = 1000;
/// A regular agent is silent after this many of its usual gaps.
const GAPS_TO_SILENCE: u64 = 10;

/// An agent that has rows.
pub struct Covering<'a> {
    /// Its name.
    pub name: &'a str,
    /// The times of its rows.
    pub times: &'a [Time],
    /// No two of them are fewer nanoseconds apart than this.
    pub smallest_gap: u64,
    /// Whether it is meant to cover only a stretch of the trace.
    pub comes_and_goes: bool,
}

/// The warnings for these agents.
pub fn warnings(logs: &[Covering], axis: Axis, trace: &Range<Time>) -> Vec<Warning> {
    // The last row at or before the start is the initial state, so it counts as inside.
    let before = |times: &[Time]| times.partition_point(|&time| time <= trace.start).saturating_sub(1);
    let after = |times: &[Time]| times.len() - times.partition_point(|&time| time < trace.end);
    let mut warnings = Vec::from_iter(small_overlap(logs, axis));
    warnings.extend(outside(logs, before, || format!("before its start at {}", axis.show(trace.start))));
    warnings.extend(outside(logs, after, || format!("from its end at {} on", axis.show(trace.end))));
    warnings.extend(logs.iter().filter_map(|&Covering { name, times, smallest_gap, comes_and_goes }| {
        let end = if comes_and_goes { trace.end.min(times[times.len() - 1]) } else { trace.end };
        // No gap is longer than what the smallest gaps between all other rows leave of the span.
        let span = end.max(times[times.len() - 1]).as_nanos().abs_diff(times[0].as_nanos());
        let slack = span.saturating_sub(smallest_gap.saturating_mul(times.len() as u64 - 1));
        let may_be_silent = slack.saturating_add(smallest_gap) / GAPS_TO_SILENCE > smallest_gap;
        may_be_silent.then(|| silence(name, times, &(trace.start..end), axis))?
    }));
    warnings
}

fn gap(from: Time, to: Time) -> u64 {
    to.as_nanos().saturating_sub(from.as_nanos()).max(0).unsigned_abs()
}

fn seconds(nanos: u64) -> String {
    format!("{} s", Time::from_nanos(nanos.cast_signed()))
}

fn small_overlap(logs: &[Covering], axis: Axis) -> Option<Warning> {
    // A log of one row is a constant, which holds for any span.
    let spans = || {
        logs.iter()
            .filter(|log| log.times.len() > 1 && !log.comes_and_goes)
            .map(|&Covering { name, times, .. }| (name, times[0], times[times.len() - 1]))
    };
    let (late, begins, _) = spans().max_by_key(|&(_, first, _)| first)?;
    let (early, first, ends) = spans().min_by_key(|&(_, _, last)| last)?;
    let shortest = spans().map(|(_, first, last)| gap(first, last)).min()?;
    let how = if ends < begins { "do not" } else { "barely" };
    (first < begins && gap(begins, ends) <= shortest / 5).then(|| {
        let (ends, begins) = (axis.show(ends), axis.show(begins));
        Warning::new(
            WarningKind::SmallOverlap,
            format!("the logs {how} overlap: `{early}` ends at {ends}, and `{late}` begins at {begins}"),
        )
        .with_help(text![
            "check that their times have the same unit, zone and origin; ",
            Setting::Offset,
            " moves those of one agent"
        ])
    })
}

fn outside(
    logs: &[Covering],
    count: impl Fn(&[Time]) -> usize,
    side: impl Fn() -> String,
) -> Option<Warning> {
    let counts = logs.iter().map(|log| (log.name, count(log.times))).filter(|&(_, count)| count > 0);
    let (names, counts): (Vec<_>, Vec<_>) = counts.unzip();
    (!counts.is_empty()).then(|| {
        let (rows, names, side) = (counted(counts.iter().sum(), "row"), quote_all(&names), side());
        Warning::new(WarningKind::OutsideTrace, format!("{rows} of {names} fell outside the trace, {side}"))
    })
}

/// Warns if the `times` of what is called `name` are regular, but stop for a long while.
pub fn silence(name: &str, times: &[Time], trace: &Range<Time>, axis: Axis) -> Option<Warning> {
    let usual = usual_gap(times)?;
    let last = [times[times.len() - 1], trace.end];
    let shortest = usual.saturating_add(1).saturating_mul(GAPS_TO_SILENCE);
    let long = times.windows(2).filter(|pair| pair[1].as_nanos().abs_diff(pair[0].as_nanos()) >= shortest);
    let long = long.chain([&last[..]]);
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
        Warning::new(
            WarningKind::Silence,
            format!("`{name}` has a row every {usual}, but is silent for {length} from {from}{others}"),
        )
        .with_help("its last values are taken to hold meanwhile"),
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

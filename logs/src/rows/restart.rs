//! Times that go back because a clock was reset, which sorting does not mend.

use skewmon_runtime::Time;

use super::warnings::{WarningTopic, Warnings};
use crate::cell::axis::Axis;
use crate::message::{Position, Setting, Text, Warning, WarningKind, text};

/// Fewer rows in order than this, on average, are rows out of order and no runs of a clock.
const SHORTEST_RUN: usize = 4;

const SPLIT: &str = "split the file there, and check each run by itself";

/// The ways out where a time goes back.
pub fn help(axis: Axis) -> Text {
    let zone = (axis == Axis::Local).then(|| text!["if summer time ended, pass ", Setting::TimeZone, "; "]);
    text![
        zone.unwrap_or_default(),
        "if the rows are only out of order, pass ",
        Setting::Sort,
        "; if the clock was reset, that would mix its runs, so ",
        SPLIT
    ]
}

/// Rows that are in order.
#[derive(Clone, Copy)]
struct Run {
    first: Time,
    last: Time,
    rows: usize,
    position: Position,
}

/// Warns if `rows`, which are about to be sorted, are a few runs of which two cover much the same time.
pub fn warn(rows: impl ExactSizeIterator<Item = (Time, Position)>, axis: Axis, warnings: &mut Warnings) {
    let (most_runs, mut runs) = (rows.len() / SHORTEST_RUN, Vec::<Run>::new());
    for (time, position) in rows {
        let is_full = runs.len() == most_runs;
        match runs.last_mut().filter(|run| run.last <= time) {
            Some(run) => (run.last, run.rows) = (time, run.rows + 1),
            None if is_full => return,
            None => runs.push(Run { first: time, last: time, rows: 1, position }),
        }
    }
    let length = |from: Time, to: Time| i128::from(to.as_nanos()) - i128::from(from.as_nanos());
    let is_repeat = |(one, other): &(&Run, &Run)| {
        let shared = length(one.first.max(other.first), one.last.min(other.last));
        one.rows.min(other.rows) >= SHORTEST_RUN
            && 4 * shared > 3 * length(one.first, one.last).min(length(other.first, other.last))
    };
    if let Some((one, other)) = runs.iter().zip(runs.iter().skip(1)).find(is_repeat) {
        warnings.warn_once(WarningTopic::Restart, other.position, || {
            let (from, to) = (axis.show(one.last), axis.show(other.first));
            let cause = text![
                format!("time goes back from {from} to {to} and runs on from there, and "),
                Setting::Sort,
                " has mixed the two runs"
            ];
            Warning::new(WarningKind::DoubtfulLayout, cause)
                .with_help(text!["if the clock was reset, ", SPLIT])
        });
    }
}

//! The runtime's errors about rows and traces, with times as the logs write them and a way out.

use skewmon_runtime::Error::{Backlog, EmptyTrace, StartsTooEarly, TraceTooLong};

use crate::cell::axis::Axis;
use crate::message::{Error, ErrorKind, Setting, Text, text};

/// Why finished logs were refused.
pub fn of_logs(error: &skewmon_runtime::Error, axis: Axis) -> Error {
    let plain = |kind| Error::new(kind, error.to_string());
    match error {
        StartsTooEarly { agent, start, first, .. } => {
            let (start, first) = (axis.show(*start), axis.show(*first));
            starts_too_early(format!(
                "the trace starts at {start}, but the log of `{agent}` begins only at {first}"
            ))
        }
        EmptyTrace { start, end, .. } => {
            let (start, end) = (axis.show(*start), axis.show(*end));
            Error::new(
                ErrorKind::InvalidTrace,
                format!("the trace is empty: it starts at {start} and ends at {end}"),
            )
            .with_help(text![
                Setting::Start,
                " and ",
                Setting::End,
                " are times on the logs' own axis"
            ])
        }
        TraceTooLong { .. } => {
            plain(ErrorKind::Limit).with_help(text!["if the times are not seconds, pass ", Setting::TimeUnit])
        }
        _ => plain(ErrorKind::InvalidTrace),
    }
}

/// Why a stream refused a row, or could not be finished.
pub fn of_stream(error: &skewmon_runtime::Error, axis: Axis) -> Error {
    match error {
        StartsTooEarly { agent, start, first, .. } => {
            let (start, first) = (axis.show(*start), axis.show(*first));
            let rest = format!(" is {start}, but the first row of `{agent}` comes only at {first}");
            starts_too_early(text![Setting::Start, rest])
        }
        EmptyTrace { start, .. } => {
            let cause = format!("the input ended before the trace's start at {}", axis.show(*start));
            Error::new(ErrorKind::InvalidTrace, cause)
        }
        Backlog { .. } => Error::new(ErrorKind::Limit, error.to_string())
            .with_help(text!["send heartbeats, or raise ", Setting::Backlog]),
        _ => of_logs(error, axis),
    }
}

fn starts_too_early(cause: impl Into<Text>) -> Error {
    Error::new(ErrorKind::InvalidTrace, cause).with_help(text![
        "pass a later ",
        Setting::Start,
        ", or leave it out"
    ])
}

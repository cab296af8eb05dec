//! What there is to tell of a check or a stream.

use std::ops::Range;
use std::path::Path;

use skewmon_compiler::runner::Runner;
use skewmon_compiler::spec::{AgentId, Property, SignalId, Spec};
use skewmon_logs::{Axis, Logs};
use skewmon_runtime::{Options, Outcome, Time, Unwatched, Verdict};

use crate::model::Model;
use crate::wording::Wording;

/// The exit code for bad usage, a bad spec or a bad log.
pub const EXIT_ERROR: u8 = 2;

/// 1 if some verdict is false, 0 if all are true, and otherwise 3.
pub fn exit_code(verdicts: impl IntoIterator<Item = Verdict>) -> u8 {
    verdicts.into_iter().fold(0, |code, verdict| match (code, verdict) {
        (1, _) | (_, Verdict::False) => 1,
        (_, Verdict::True) => code,
        (_, Verdict::Inconclusive | Verdict::Unknown) => 3,
    })
}

/// A check of finished logs, with all that went into it.
#[derive(Debug)]
pub struct Check<'a> {
    /// The spec.
    pub spec: &'a Spec,
    /// Its file, or what stands for one.
    pub spec_path: &'a Path,
    /// The value of each param.
    pub params: &'a [f64],
    /// The options.
    pub options: &'a Options,
    /// The logs.
    pub logs: &'a Logs,
    /// The stretch of them that was checked.
    pub extent: Range<Time>,
    /// Each selected property with its outcome.
    pub outcomes: Vec<(&'a Property, &'a Outcome)>,
    /// The plan of each of those.
    pub runners: Vec<&'a Runner>,
    /// The front end's names.
    pub wording: Wording,
}

/// What a check or a stream found.
#[derive(Clone, Debug)]
pub struct Summary<'a> {
    /// The spec.
    pub spec: &'a Spec,
    /// Its file, or what stands for one.
    pub spec_path: &'a Path,
    /// One for each selected property.
    pub findings: Vec<Finding<'a>>,
    /// The stretch that the trace covered.
    pub extent: Range<Time>,
    /// What was allowed for.
    pub model: Model<'a>,
    /// Whether operators that were pending at the end were excused.
    pub open_end: bool,
    /// What the times count from.
    pub axis: Axis,
    /// One for each agent that had rows.
    pub logs: Vec<LogSummary<'a>>,
    /// Where the rows came from.
    pub origin: Origin<'a>,
    /// The front end's names.
    pub wording: Wording,
}

/// Where the rows of a trace came from.
#[derive(Clone, Copy, Debug)]
pub enum Origin<'a> {
    /// Finished logs.
    Logs(&'a Logs),
    /// A stream, which keeps neither rows nor violations.
    Stream {
        /// How many lines went unread.
        lost_lines: usize,
    },
}

/// What was found about one property.
#[derive(Clone, Copy, Debug)]
pub struct Finding<'a> {
    /// The property.
    pub property: &'a Property,
    /// Its outcome, or why a stream left it out.
    pub outcome: Result<&'a Outcome, Unwatched<'a>>,
}

impl Finding<'_> {
    /// The verdict, which is unknown for a property that was left out.
    pub fn verdict(&self) -> Verdict {
        self.outcome.map_or(Verdict::Unknown, Outcome::verdict)
    }
}

/// What was read of one agent.
#[derive(Clone, Copy, Debug)]
pub struct LogSummary<'a> {
    /// The agent.
    pub agent: AgentId,
    /// What messages call its source.
    pub file: &'a str,
    /// Its other sources, if it had several.
    pub other_files: &'a [String],
    /// How many rows there were.
    pub rows: usize,
    /// The times of the first and the last.
    pub span: (Time, Time),
    /// The signals that had no column.
    pub absent: &'a [SignalId],
}

impl LogSummary<'_> {
    /// Its source, or the first and how many more.
    pub(crate) fn sources(&self) -> String {
        match self.other_files.len() {
            0 => self.file.into(),
            more => format!("{} and {more} more", self.file),
        }
    }
}

impl<'a> Check<'a> {
    /// What it found.
    pub fn summary(&self) -> Summary<'a> {
        let findings =
            self.outcomes.iter().map(|&(property, outcome)| Finding { property, outcome: Ok(outcome) });
        let logs = AgentId::each(&self.logs.agents).filter_map(|(agent, log)| {
            let (span, file) = (log.span()?.into_inner(), log.file.as_deref()?);
            Some(LogSummary {
                agent,
                file,
                other_files: &log.other_files,
                rows: log.logged_times().len(),
                span,
                absent: &log.absent,
            })
        });
        Summary {
            spec: self.spec,
            spec_path: self.spec_path,
            findings: findings.collect(),
            extent: self.extent.clone(),
            model: Model::of(self.options),
            open_end: self.options.open_end,
            axis: self.logs.axis,
            logs: logs.collect(),
            origin: Origin::Logs(self.logs),
            wording: self.wording,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::exit_code;
    use skewmon_runtime::Verdict::{False, Inconclusive, True, Unknown};

    #[test]
    fn a_false_verdict_wins_over_an_open_one_in_either_order() {
        let pairs = [[True, True], [Unknown, True], [True, Inconclusive], [False, Unknown], [Unknown, False]];
        assert_eq!(pairs.map(exit_code), [0, 3, 3, 1, 1]);
    }
}

//! What a check or a stream found, in each output.

use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use skewmon_compiler::spec::{AgentId, SignalId};
use skewmon_logs::{Axis, Warning};
use skewmon_report::witness::{self, WitnessEntry};
use skewmon_report::{
    Check, EXIT_ERROR, Finding, LogSummary, Model, Origin, Summary, html, json, junit, text,
};

use super::error::Error;
use super::setup::Setup;
use crate::{Options, Outcome, Time, Verdict};

/// What a check or a stream found.
///
/// It is displayed as the command line prints it, for people. With `{:#}` it has ANSI colours.
#[derive(Clone)]
pub struct Results {
    setup: Arc<Setup>,
    options: Options,
    extent: Range<Time>,
    /// One for each selected property, unless a stream left it out.
    outcomes: Vec<Option<Outcome>>,
    rows: Rows,
}

/// The rows that the results rest on.
#[derive(Clone, Debug)]
pub(super) enum Rows {
    Kept(Arc<skewmon_logs::Logs>),
    Streamed(Streamed),
}

/// What is left of a stream's rows.
#[derive(Clone, Debug)]
pub(super) struct Streamed {
    /// What messages call the input.
    pub name: String,
    pub axis: Axis,
    pub logs: Vec<StreamedLog>,
    pub lost_lines: usize,
    /// Whether a line was lost, or the input broke off.
    pub is_partial: bool,
}

/// What a stream has taken from one agent.
#[derive(Clone, Debug)]
pub(super) struct StreamedLog {
    pub agent: AgentId,
    pub rows: usize,
    pub span: (Time, Time),
    pub absent: Vec<SignalId>,
}

impl Results {
    pub(super) fn new(
        setup: Arc<Setup>,
        options: Options,
        extent: Range<Time>,
        outcomes: Vec<Option<Outcome>>,
        rows: Rows,
    ) -> Self {
        Self { setup, options, extent, outcomes, rows }
    }

    /// The name and the outcome of each property, as declared, less those that a stream left out.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Outcome)> {
        self.setup.names().zip(&self.outcomes).filter_map(|(name, outcome)| Some((name, outcome.as_ref()?)))
    }

    /// The outcome of one property.
    ///
    /// # Errors
    ///
    /// If no such property was selected, or a stream left it out.
    pub fn outcome(&self, property: &str) -> Result<&Outcome, Error> {
        let outcome = self.outcomes[self.setup.place_of(property)?].as_ref();
        outcome.ok_or_else(|| Error::NotWatched { property: property.into() })
    }

    /// The command line's exit code: 0 if every property is true, 1 if some is false, and otherwise 3.
    ///
    /// It is 2 if a [`Watch`](super::Watch) lost lines or its input broke off.
    pub fn exit_code(&self) -> u8 {
        if matches!(self.rows, Rows::Streamed(Streamed { is_partial: true, .. })) {
            return EXIT_ERROR;
        }
        let verdict = |outcome: &Option<Outcome>| {
            outcome.as_ref().map_or(Verdict::Unknown, |outcome| self.setup.counted(outcome))
        };
        skewmon_report::exit_code(self.outcomes.iter().map(verdict))
    }

    /// Each selected property, with its outcome if it has one, and whether that counts as true in the exit code.
    #[doc(hidden)]
    pub fn all(&self) -> impl Iterator<Item = (&str, Option<&Outcome>, bool)> {
        let passes = |outcome| self.setup.counted(outcome) == Verdict::True;
        let outcomes = self.outcomes.iter().map(Option::as_ref);
        self.setup
            .names()
            .zip(outcomes)
            .map(move |(name, outcome)| (name, outcome, outcome.is_some_and(passes)))
    }

    /// The same results, whose page is called off by `cancel` in place of the check's own handle.
    #[doc(hidden)]
    #[must_use]
    pub fn cancelled_by(mut self, cancel: crate::Cancel) -> Self {
        self.options.cancel = Some(cancel);
        self
    }

    /// The stretch that the trace covered.
    pub fn extent(&self) -> Range<Time> {
        self.extent.clone()
    }

    /// All that was odd about the logs, and may have changed a verdict. A stream gives notices instead.
    pub fn warnings(&self) -> Vec<Warning> {
        let Rows::Kept(logs) = &self.rows else { return Vec::new() };
        [logs.warnings.clone(), logs.coverage(&self.extent)].concat()
    }

    /// One JSON object, on one line.
    pub fn to_json(&self) -> String {
        json::summary(&self.summary())
    }

    /// JUnit XML, with a test case for each property.
    pub fn to_junit(&self) -> String {
        junit::summary(&self.summary(), self.setup.is_strict)
    }

    /// A self-contained page with the verdicts, and a chart of each property.
    ///
    /// # Errors
    ///
    /// If these are a stream's results, or the check's options are cancelled.
    pub fn to_html(&self) -> Result<String, Error> {
        Ok(html::render(&self.check()?)?)
    }

    /// Writes both retimings of each inconclusive property, as logs in `PROPERTY/holds` and `PROPERTY/fails`.
    ///
    /// They replay at a skew of 0, with the same params, over [`Self::extent`], and with times in seconds.
    ///
    /// # Errors
    ///
    /// If these are a stream's results, or a file cannot be written.
    pub fn write_witnesses(&self, folder: impl AsRef<Path>) -> Result<Vec<WitnessEntry>, Error> {
        witness::write(folder.as_ref(), &self.check()?).map_err(|(path, cause)| Error::Write { path, cause })
    }

    fn check(&self) -> Result<Check<'_>, Error> {
        if let Rows::Kept(logs) = &self.rows { Ok(self.check_of(logs)) } else { Err(Error::RowsNotKept) }
    }

    fn check_of<'a>(&'a self, logs: &'a skewmon_logs::Logs) -> Check<'a> {
        let Self { setup, options, .. } = self;
        Check {
            spec: setup.spec.analysed(),
            spec_path: setup.spec.path(),
            params: &setup.params,
            options,
            logs,
            extent: self.extent(),
            outcomes: setup.properties().zip(self.outcomes.iter().flatten()).collect(),
            runners: setup.runners().collect(),
            wording: setup.wording,
        }
    }

    fn summary(&self) -> Summary<'_> {
        let Streamed { name, axis, logs, lost_lines, .. } = match &self.rows {
            Rows::Kept(logs) => return self.check_of(logs).summary(),
            Rows::Streamed(streamed) => streamed,
        };
        let setup = &self.setup;
        let outcomes = self.outcomes.iter().zip(setup.unwatched());
        let findings = setup.properties().zip(outcomes).filter_map(|(property, (outcome, unwatched))| {
            Some(Finding { property, outcome: outcome.as_ref().map(Ok).or(unwatched.map(Err))? })
        });
        let logs = logs.iter().map(|&StreamedLog { agent, rows, span, ref absent }| LogSummary {
            agent,
            file: name,
            other_files: &[],
            rows,
            span,
            absent,
        });
        Summary {
            spec: setup.spec.analysed(),
            spec_path: setup.spec.path(),
            findings: findings.collect(),
            extent: self.extent(),
            model: Model::of(&self.options),
            open_end: self.options.open_end,
            axis: *axis,
            logs: logs.collect(),
            origin: Origin::Stream { lost_lines: *lost_lines },
            wording: setup.wording,
        }
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        text::summary(f, &self.summary())
    }
}

impl fmt::Debug for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

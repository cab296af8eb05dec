//! From lines to rows, with an error for each line that is lost.

use std::collections::VecDeque;
use std::mem;
use std::sync::Arc;
use std::time::Duration;

use skewmon_compiler::spec::{Property, Spec};
use skewmon_runtime::Time;

use super::agents::{LiveAgents, LiveLog, Rejection, RowTarget};
use super::input::{Arrival, LiveInput};
use crate::cell::axis::Axis;
use crate::format::text::{Decoded, LineDecoder};
use crate::input::lines::{self, LONGEST_LINE, Line};
use crate::layout::Owner;
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind, Setting, Warning, WarningKind};
use crate::options::ReadOptions;
use crate::options::context::{Context, Reading};
use crate::rows::part::PartId;
use crate::rows::reader::{ParsedRow, RowReader};
use crate::rows::refusal;
use crate::rows::warnings::{Anomaly, AnomalyCounts};

/// How many errors are remembered, so that they are not repeated.
const RECENT_ERRORS: usize = 64;

/// The start of the trace, if `options` give one. The stream must be made with it.
pub fn start_time(options: &ReadOptions) -> Result<Option<Time>, Error> {
    Ok(options.parsed_start()?.map(|start| Time::from_nanos(start.nanos)))
}

/// Something that the user should be told, although the reading can go on or be finished.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Notice {
    /// A line was lost, or the input broke off.
    Error(Error),
    /// Something may change a verdict.
    Warning(Warning),
}

/// Reads JSON Lines, or a table with an `agent` column, a line at a time.
///
/// An error from any method means that there is no use in reading on. Notices may have come before it.
#[derive(Debug)]
pub struct LiveReader {
    name: String,
    decoder: LineDecoder,
    rows: RowReader,
    agents: LiveAgents,
    notices: VecDeque<Notice>,
    /// The anomalies of earlier lines, which wait for the end. `rows` has only those of the current line.
    counts: AnomalyCounts,
    pushed_lines: u64,
    lost_lines: usize,
    has_broken_off: bool,
    recent_errors: VecDeque<Error>,
    has_named_unknown_agent: bool,
}

impl LiveReader {
    /// A reader for a stream that watches `properties` at this `skew`. Messages call the input `name`.
    pub fn new<'a>(
        name: &str,
        spec: &Arc<Spec>,
        properties: impl IntoIterator<Item = &'a Property>,
        options: &ReadOptions,
        skew: Duration,
    ) -> Result<Self, Error> {
        let context = Arc::new(Context::new(spec, properties, options, Reading::Live)?);
        let owner = Owner::ByColumn(context.only_agent().filter(|_| options.agent_column.is_none()));
        let rows = RowReader::new(&context, name, owner, Arc::default());
        Ok(Self {
            name: name.into(),
            decoder: LineDecoder::new(&rows),
            rows,
            agents: LiveAgents::new(&context, skew),
            notices: VecDeque::new(),
            counts: AnomalyCounts::default(),
            pushed_lines: 0,
            lost_lines: 0,
            has_broken_off: false,
            recent_errors: VecDeque::new(),
            has_named_unknown_agent: false,
        })
    }

    /// Waits for the next line of `input`, and gives its row to `target`. Says whether more may follow.
    pub fn read_line(&mut self, input: &mut LiveInput, target: &mut impl RowTarget) -> Result<bool, Error> {
        match input.next() {
            Arrival::Line(line) => self.take(line, target)?,
            Arrival::LongLine(error) => self.lose(error),
            Arrival::Unfinished(line) => {
                self.warn(
                    Warning::new(WarningKind::CutShort, "the line was still arriving, and went unread"),
                    line,
                );
            }
            Arrival::Nothing => {}
            Arrival::Broken(error) => {
                self.has_broken_off = true;
                self.notices.push_back(Notice::Error(error.in_file(&self.name)));
                return Ok(false);
            }
            Arrival::End => return Ok(false),
        }
        Ok(true)
    }

    /// Reads one whole line or several, and gives their rows to `target`. The last needs no line end.
    pub fn push_lines(&mut self, text: &str, target: &mut impl RowTarget) -> Result<(), Error> {
        let ended_by_feed = text.strip_suffix('\n').unwrap_or(text).split('\n');
        for line in ended_by_feed.flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r')) {
            self.pushed_lines += 1;
            if line.len() > LONGEST_LINE {
                self.lose(lines::too_long(self.pushed_lines));
            } else {
                self.take(Line { bytes: line.as_bytes(), number: self.pushed_lines, ended: true }, target)?;
            }
        }
        Ok(())
    }

    /// Gives the warnings that have waited for the end, and checks that the rows make a trace.
    ///
    /// The stream can then be finished.
    pub fn finish(&mut self) -> Result<(), Error> {
        let finished = self.decoder.finish(&mut self.rows);
        self.rows.context.agents().for_each(|agent| self.rows.warn_of_clock_times(PartId::of(agent)));
        self.collect_warnings();
        self.notices.extend(mem::take(&mut self.counts).into_warnings().map(Notice::Warning));
        self.notices.extend(self.agents.early_event().map(Notice::Warning));
        self.rows.check_columns().map_err(|error| error.in_file(&self.name))?;
        finished.unwrap_or_else(|error| self.lose(error));
        self.agents.check_begun().map_err(|error| error.in_file(&self.name))?;
        self.agents.check_first_days(&self.rows)
    }

    /// The oldest notice that has not been taken. They are kept until they are.
    pub fn next_notice(&mut self) -> Option<Notice> {
        self.notices.pop_front()
    }

    /// How many lines were malformed or refused.
    pub fn lost_lines(&self) -> usize {
        self.lost_lines
    }

    /// Whether the input failed before its end.
    pub fn has_broken_off(&self) -> bool {
        self.has_broken_off
    }

    /// What the times count from.
    pub fn axis(&self) -> Axis {
        self.agents.axis()
    }

    /// The agents whose rows the stream has taken, as declared.
    pub fn logs(&self) -> Vec<LiveLog> {
        self.agents.logs(&self.rows)
    }

    /// Why the stream could not be finished, with times as the rows write them and a way out.
    pub fn explain(&self, error: &skewmon_runtime::Error) -> Error {
        refusal::of_stream(error, self.axis())
    }

    fn take(&mut self, line: Line, target: &mut impl RowTarget) -> Result<(), Error> {
        let Decoded { row, error } = self.decoder.decode(line, &mut self.rows);
        let has_row = row.is_some();
        let added = row.map_or(Ok(()), |row| self.add(row, target));
        error.into_iter().for_each(|error| self.lose(error));
        match added {
            Ok(()) => {}
            Err(Rejection::Row(error)) => self.lose(error.at(line.position())),
            Err(Rejection::Stream(error)) => return Err(error.in_file(&self.name).at(line.position())),
        }
        self.collect_warnings();
        if !has_row {
            // A stray quote must not swallow the rows behind it.
            self.decoder.close_quotes().unwrap_or_else(|error| self.lose(error));
            self.name_unknown_agent(line.number);
        }
        Ok(())
    }

    fn add(&mut self, row: ParsedRow, target: &mut impl RowTarget) -> Result<(), Rejection> {
        let (agent, time, mut is_heartbeat) = (row.agent, row.time, false);
        let added = self.rows.deliver(row, |row, warnings| {
            is_heartbeat = self.agents.is_heartbeat(agent, row.values);
            self.agents.add(row, warnings, target)
        });
        if is_heartbeat {
            // Its cells are meant to be empty, and it is meant to come at any time.
            self.rows.warnings.counts.retain(|anomaly| anomaly == Anomaly::Midnight && added.is_ok());
        }
        if self.rows.settings_met.contains(&Setting::SignalColumn) {
            // The rows of one time are meant to come one by one.
            self.rows
                .warnings
                .counts
                .retain(|anomaly| !matches!(anomaly, Anomaly::Replaced | Anomaly::EarlyRow));
        }
        added?;
        self.rows.see_times(PartId::of(agent), &[time]);
        self.notices.extend(self.agents.name_awaited(agent).map(Notice::Warning));
        Ok(())
    }

    fn collect_warnings(&mut self) {
        let warnings = &mut self.rows.warnings;
        if !warnings.single.is_empty() || !warnings.counts.is_empty() {
            self.notices.extend(warnings.single.drain(..).map(Notice::Warning));
            self.counts.merge(mem::take(&mut warnings.counts));
        }
    }

    fn warn(&mut self, warning: Warning, line: u64) {
        self.notices.push_back(Notice::Warning(warning.in_file(&self.name).at_line(line)));
    }

    /// Reports a line that went unread.
    fn lose(&mut self, error: Error) {
        self.lost_lines += 1;
        // A faulty header is blamed again for each row below it, in its own words for each agent.
        let is_same = |earlier: &Error| match error.kind() {
            ErrorKind::MissingColumn => earlier.cause() == error.cause(),
            _ => *earlier == error,
        };
        if !self.recent_errors.iter().any(is_same) {
            self.recent_errors.truncate(self.rows.context.spec.agents.len().min(RECENT_ERRORS));
            self.recent_errors.push_front(error.clone());
            self.notices.push_back(Notice::Error(error.in_file(&self.name)));
        }
    }

    /// Names the first unknown agent at once, since its count waits for the end.
    fn name_unknown_agent(&mut self, line: u64) {
        if let Some(name) = self.rows.unknown_agents.first().filter(|_| !self.has_named_unknown_agent) {
            let help = self.rows.context.names.unknown(name).help().cloned();
            let cause = format!("the spec has no agent {}, so its rows go unread", quote(name));
            self.warn(Warning::new(WarningKind::UnknownAgent, cause).with_any_help(help), line);
            self.has_named_unknown_agent = true;
        }
    }
}

//! The logs of all agents, and the stretch of them that is the trace.

use std::ops::Range;
use std::sync::Arc;

use skewmon_runtime::{Options, Table, Time};

use super::coverage::{self, Covering};
use super::log::Log;
use super::presence::supply_absence;
use crate::cell::axis::Axis;
use crate::cell::time::ParsedTime;
use crate::message::phrases::{counted, quote_all};
use crate::message::{Error, ErrorKind, Setting, Warning, WarningKind, text};
use crate::options::context::Context;
use crate::rows::refusal;

/// The logs of all agents.
#[derive(Clone, Debug)]
pub struct Logs {
    /// Each agent's log, in the spec's order.
    pub agents: Vec<Log>,
    /// What their times count from.
    pub axis: Axis,
    /// What was odd about the sources. [`Self::coverage`] has the warnings that depend on the trace.
    pub warnings: Vec<Warning>,
    /// Just after the last logged row, if the tables have other rows too.
    pub(super) default_end: Option<Time>,
    pub(super) context: Arc<Context>,
}

impl Logs {
    /// Each agent's table.
    pub fn tables(&self) -> Vec<&Table> {
        self.agents.iter().map(|log| &log.table).collect()
    }

    /// Puts the start and the end into `options`, where the reader's options gave them, and finds
    /// the stretch that a check with those will cover.
    pub fn resolve_extent(&self, options: &mut Options) -> Result<Range<Time>, Error> {
        options.start = self.on_axis(Setting::Start, self.context.start)?.or(options.start);
        options.end = self.on_axis(Setting::End, self.context.end)?.or(options.end).or(self.default_end);
        skewmon_runtime::extent(&self.tables(), &self.names(), options).map_err(|error| self.explain(&error))
    }

    /// Whether the reader's options gave a start or an end.
    pub fn were_given_ends(&self) -> bool {
        self.context.start.or(self.context.end).is_some()
    }

    /// The logs that a check with these options needs, unless they are these. They may have an earlier default start.
    ///
    /// Under clocks a first row may cross the start, so each `#[present]` agent needs a row before that one.
    pub fn adapted_to(&self, options: &Options) -> Result<Option<Self>, Error> {
        let lacks_row = |log: &Log| log.stay.as_ref().is_some_and(|stay| stay.start == 0);
        if options.clocks_in_force().is_empty() || !self.agents.iter().any(lacks_row) {
            return Ok(None);
        }
        let mut logs = self.clone();
        for (agent, log) in self.context.agents().zip(&mut logs.agents) {
            supply_absence(&self.context, agent, log)?;
        }
        Ok(Some(logs))
    }

    /// Warnings about how the logs cover the stretch that is checked.
    pub fn coverage(&self, extent: &Range<Time>) -> Vec<Warning> {
        let named = self.names().into_iter().zip(&self.agents).filter(|(_, log)| !log.table.is_empty());
        let logs = named.map(|(name, log)| Covering {
            name,
            times: log.logged_times(),
            smallest_gap: log.table.smallest_gap(),
            comes_and_goes: log.stay.is_some(),
        });
        let mut warnings = coverage::warnings(&logs.collect::<Vec<_>>(), self.axis, extent);
        warnings.extend(self.early_events(extent.start));
        warnings
    }

    /// Warns of events before the start. Unlike a value that is held, the last of them is lost too.
    fn early_events(&self, start: Time) -> Option<Warning> {
        let spec = &self.context.spec;
        let counts = self.context.used.iter().filter(|&&id| spec.signal(id).is_event).map(|&id| {
            let table = &self.agents[id.agent].table;
            let early =
                &table.flags(spec.signal(id).slot)[..table.times().partition_point(|&time| time < start)];
            (spec.signal_name(id), early.iter().filter(|&&happens| happens).count())
        });
        let (names, counts): (Vec<_>, Vec<_>) = counts.filter(|&(_, count)| count > 0).unzip();
        if names.is_empty() {
            return None;
        }
        let (events, start) = (counted(counts.iter().sum(), "event"), self.axis.show(start));
        let cause = format!(
            "{events} of {} came before the trace starts at {start}, and went unchecked",
            quote_all(&names)
        );
        let help = "the trace starts once each agent has a row: begin each log with a row that has no event, or give the late agent a `#[present]` signal";
        Some(Warning::new(WarningKind::OutsideTrace, cause).with_help(help))
    }

    /// The warning for a caller that takes the tables without the end that [`Self::resolve_extent`] gives.
    pub fn end_is_lost(&self) -> Option<Warning> {
        let cause = "the trace has a row for each `#[present]` agent's leaving, which moves its default end";
        let help = format!(
            "set the monitor's `Options::end` to {} s, just after the last logged row",
            self.default_end?
        );
        Some(Warning::new(WarningKind::OutsideTrace, cause).with_help(help))
    }

    /// The same for the `start` that the logs had before they were adapted.
    pub fn start_is_lost(&self, start: Time) -> Option<Warning> {
        let cause = "the trace has a row before each `#[present]` agent comes, which moves its default start";
        let help = format!("set the monitor's `Options::start` to {start} s");
        let is_kept = self.agents.iter().any(|log| log.table.times().first() == Some(&start));
        (!is_kept).then(|| Warning::new(WarningKind::OutsideTrace, cause).with_help(help))
    }

    /// Why the runtime refused these logs, with times as they write them and a way out.
    pub fn explain(&self, error: &skewmon_runtime::Error) -> Error {
        refusal::of_logs(error, self.axis)
    }

    fn names(&self) -> Vec<&str> {
        self.context.agents().map(|agent| self.context.name_of(agent)).collect()
    }

    fn on_axis(&self, setting: Setting, time: Option<ParsedTime>) -> Result<Option<Time>, Error> {
        let Some(time) = time else { return Ok(None) };
        let cause = || text!["the logs have ", self.axis.name(), ", not ", time.axis.name()];
        match time.axis.help_to_match(self.axis) {
            Some(help) => {
                Err(Error::new(ErrorKind::AxisMismatch, cause()).in_setting(setting).with_help(help))
            }
            None => Ok(Some(Time::from_nanos(time.nanos))),
        }
    }
}

//! Takes rows in, runs the properties up to the slowest clock, and drops what is no longer needed.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use super::report::{Report, Unwatched};
use super::watcher::{Reports, Watcher};
use crate::budget::Limit;
use crate::clock::{Position, Stop};
use crate::trace::{Tables, end_of};
use crate::{
    AgentId, Agents, CheckInput, Clock, Clocks, Error, MAX_NANOS, Name, Options, Outcome, Property, Table,
    Time,
};

/// How many rows arrive between two clear-outs of those that are no longer needed.
const ROWS_BETWEEN_SWEEPS: usize = 512;

/// The live monitor of some properties of one spec.
///
/// It owns all that it reads. The properties' names stay with the caller, who lends them to the
/// methods that give names back, in the order in which the properties were given.
#[derive(Clone, Debug)]
pub struct Stream {
    agent_names: Vec<Name>,
    watchers: Vec<Watcher>,
    tables: Vec<Table>,
    /// The agents that a watched property reads, and for each agent whether it is one.
    read: Vec<AgentId>,
    is_read: Vec<bool>,
    params: Vec<f64>,
    options: Options,
    clocks: (Clocks<'static>, Vec<Option<Clock>>),
    /// If the end is given, the time from which a row is sure to lie past it.
    past_end: Option<Time>,
    /// How far the slowest clock moves on between two passes.
    stride: i64,
    /// The latest first timestamp so far.
    latest_first: Option<Time>,
    /// Known once every agent that it depends on has a row.
    start: Option<Time>,
    /// The properties advance when no agent that is read is `behind` this time any more.
    due: Time,
    behind: usize,
    rows_until_sweep: usize,
    reports: Reports,
    is_finished: bool,
}

impl Stream {
    /// A stream for those of `properties` that can be watched; [`Unwatched::find`] tells of the rest.
    /// `tables` are empty.
    pub fn new(
        properties: impl IntoIterator<Item = Cow<'static, Property>>,
        agents: Agents<'_>,
        tables: Vec<Table>,
        params: &[f64],
        options: &Options,
    ) -> Result<Self, Error> {
        if let (Some(start), Some(end)) = (options.start, options.end) {
            end_of([], start, Some(end))?;
        }
        let (mut watchers, mut is_read) = (Vec::new(), alloc::vec![false; tables.len()]);
        let mut stride = MAX_NANOS;
        for (place, property) in properties.into_iter().enumerate() {
            if Unwatched::find("", &property).is_none() {
                property
                    .consulted(options)
                    .flat_map(Property::agents)
                    .for_each(|agent| is_read[agent] = true);
                // Waiting for a skew's worth of rows spares work, and delays no alarm by more than that.
                stride =
                    stride.min(options.clocks(agents, property.agents().into_iter())?.largest_error().max(1));
                watchers.push(Watcher::new(place, property, options));
            }
        }
        let read: Vec<_> = AgentId::all(is_read.len()).filter(|&agent| is_read[agent]).collect();
        let clocks = options.clocks(agents, read.iter().copied())?;
        Ok(Self {
            agent_names: agents.names.into(),
            watchers,
            tables,
            read,
            is_read,
            params: params.into(),
            options: options.clone(),
            clocks: clocks.detached(),
            past_end: options.end.map(|end| Time(end.0.saturating_add(clocks.largest_overhang()))),
            stride,
            latest_first: None,
            start: None,
            due: Time(i64::MIN),
            behind: 0,
            rows_until_sweep: ROWS_BETWEEN_SWEEPS,
            reports: Reports::new(),
            is_finished: false,
        })
    }

    /// The oldest report that has not been taken.
    #[inline]
    pub fn next_report<'a>(&mut self, names: &'a [impl AsRef<str>]) -> Option<Report<'a>> {
        self.reports.pop_front().map(|(place, report)| report.of(names[place].as_ref()))
    }

    /// Adds a row. A refused row changes nothing.
    #[inline(always)]
    pub fn push(
        &mut self,
        agent: AgentId,
        time: Time,
        reals: &[f64],
        flags: &[bool],
    ) -> Result<crate::Pushed, Error> {
        self.accept(
            agent,
            time,
            #[inline(always)]
            |table| table.push(time, reals, flags),
        )
    }

    /// Adds a row that repeats the agent's values. Before its first row there are none to repeat.
    pub fn heartbeat(&mut self, agent: AgentId, time: Time) -> Result<(), Error> {
        if self.tables[agent].is_empty() && !self.is_finished {
            return Ok(());
        }
        self.accept(agent, time, |table| table.repeat(time))
    }

    #[inline(always)]
    fn accept<T>(
        &mut self,
        agent: AgentId,
        time: Time,
        add: impl FnOnce(&mut Table) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let previous = self.tables[agent].last_time();
        let is_in_range = self.start.is_some_and(|start| time.0.saturating_sub(start.0) < MAX_NANOS);
        if previous.is_none()
            || !is_in_range
            || self.is_finished
            || self.tables[agent].len() >= self.options.backlog
        {
            self.vet(agent, time)?;
        }
        let added = add(&mut self.tables[agent])?;
        match previous {
            None => self.begin(time),
            Some(previous) if previous < self.due && self.due <= time && self.is_read[agent] => {
                self.behind -= 1;
                if self.behind == 0 {
                    self.advance();
                }
            }
            Some(_) => {}
        }
        self.rows_until_sweep -= 1;
        if self.rows_until_sweep == 0 {
            self.sweep();
        }
        Ok(added)
    }

    /// The checks that few rows need.
    #[cold]
    fn vet(&self, agent: AgentId, time: Time) -> Result<(), Error> {
        let (table, name) = (&self.tables[agent], |agent: AgentId| self.agent_names[agent].as_ref().into());
        if self.is_finished {
            return Err(Error::StreamFinished);
        }
        if let Some(start) = self.options.start.filter(|&start| table.is_empty() && start < time) {
            return Err(Error::StartsTooEarly { agent: name(agent), start, first: time });
        }
        if let Some(start) = self.start.filter(|start| time.0.saturating_sub(start.0) >= MAX_NANOS) {
            self.options.end.ok_or(Error::TraceTooLong { start, end: time })?;
        }
        // The row that is `backlog` rows old must have been overtaken by the slowest clock.
        let oldest = table.len().checked_sub(self.options.backlog.max(1)).map(|row| table.times()[row]);
        match (self.slowest(), oldest) {
            (Some((clock, slowest)), Some(oldest))
                if clock < Some(oldest) && table.last_time() < Some(time) =>
            {
                let is_over = self.past_end.is_some_and(|end| clock >= Some(end));
                let error = || Error::Backlog {
                    silent: name(slowest),
                    agent: name(agent),
                    limit: self.options.backlog,
                };
                if is_over { Ok(()) } else { Err(error()) }
            }
            _ => Ok(()),
        }
    }

    /// Of the agents that the stream waits for, the one with the earliest clock, and that clock.
    fn slowest(&self) -> Option<(Option<Time>, AgentId)> {
        let starts_with_all = self.start.is_none() && self.options.start.is_none();
        let is_awaited =
            |&agent: &AgentId| self.is_read[agent] || starts_with_all && self.tables[agent].is_empty();
        AgentId::all(self.tables.len())
            .filter(is_awaited)
            .map(|agent| (self.tables[agent].last_time(), agent))
            .min()
    }

    /// Takes note of an agent's first row.
    #[cold]
    fn begin(&mut self, first: Time) {
        self.latest_first = self.latest_first.max(Some(first));
        if self.start.is_none() && self.slowest().is_none_or(|(clock, _)| clock.is_some()) {
            self.start = self.options.start.or(self.latest_first);
            self.advance();
        }
    }

    /// Runs the properties up to the slowest clock. A row at that very time may yet be replaced.
    fn advance(&mut self) {
        let clock = self.read.iter().map(|&agent| self.tables[agent].last_time()).min().flatten();
        let (Some(start), Some(clock)) = (self.start, clock) else { return };
        let end = self.options.end.unwrap_or(Time(i64::MAX));
        let (reached, past_end) = (clock.min(end).max(start), self.past_end.unwrap_or(end));
        // A trace that is too long or empty is refused when the stream finishes.
        if (1..=MAX_NANOS).contains(&reached.0.saturating_sub(start.0)) {
            self.run(start, reached, self.past_end.is_some() && clock >= past_end);
        }
        let wait = if reached == start { 1 } else { self.stride };
        self.due = match reached == end {
            true if clock >= past_end => Time(i64::MIN),
            true => past_end,
            false => Time(reached.0.saturating_add(wait)).min(end),
        };
        self.behind =
            self.read.iter().filter(|&&agent| self.tables[agent].last_time() < Some(self.due)).count();
    }

    #[inline]
    fn run(&mut self, start: Time, end: Time, is_end: bool) {
        let stop = Stop { position: Position::at(end.0 - start.0), is_end };
        self.with_input(start, end, |input, _, watchers, reports| {
            watchers.iter_mut().for_each(|watcher| watcher.advance(input, stop, reports));
        });
    }

    #[inline]
    fn with_input<T>(
        &mut self,
        start: Time,
        end: Time,
        work: impl FnOnce(&CheckInput<'_>, &Options, &mut [Watcher], &mut Reports) -> T,
    ) -> T {
        let (tables, params, predicates) =
            (Tables::Owned(&self.tables), &self.params, self.options.predicates);
        let clocks = self.clocks.0.attached(&self.clocks.1);
        let input = CheckInput { tables, params, clocks, predicates, start, end, limit: Limit::None };
        work(&input, &self.options, &mut self.watchers, &mut self.reports)
    }

    /// Drops the rows that no lane will read again.
    #[cold]
    fn sweep(&mut self) {
        self.rows_until_sweep = ROWS_BETWEEN_SWEEPS.max(8 * self.tables.len());
        let Some(start) = self.options.start.or(self.latest_first) else { return };
        let needed_from = self.with_input(start, start, |input, options, watchers, reports| {
            watchers.iter_mut().filter_map(|watcher| watcher.release(input, options, reports)).min()
        });
        for (agent, table) in AgentId::each(&mut self.tables) {
            let needed_from = needed_from.filter(|_| self.is_read[agent]).unwrap_or(Time(i64::MAX));
            // The row in force then stays, and the one before it, whose time is never read.
            let dead = table.times().partition_point(|&time| time <= needed_from).saturating_sub(2);
            if dead > table.len() / 2 {
                table.forget(dead);
                self.watchers.iter_mut().for_each(|watcher| watcher.forget(agent, dead));
            }
        }
    }

    /// Ends the trace, and gives each watched property's outcome. Its violations are reports.
    pub fn finish<'a>(&mut self, names: &'a [impl AsRef<str>]) -> Result<Vec<(&'a str, Outcome)>, Error> {
        if let Some(agent) = AgentId::all(self.tables.len())
            .find(|&agent| self.is_read[agent] && self.tables[agent].is_empty())
        {
            return Err(Error::EmptyLog { agent: self.agent_names[agent].as_ref().into() });
        }
        let core::ops::Range { start, end } = self.extent()?;
        self.is_finished = true;
        self.run(start, end, true);
        Ok(self.with_input(start, end, |input, options, watchers, _| {
            watchers
                .iter_mut()
                .map(|watcher| (names[watcher.place].as_ref(), watcher.outcome(input, options)))
                .collect()
        }))
    }

    /// The stretch that the trace would cover if it ended now.
    pub fn extent(&self) -> Result<core::ops::Range<Time>, Error> {
        let start = self.options.start.or(self.latest_first).unwrap_or_default();
        Ok(start..end_of(&self.tables, start, self.options.end)?)
    }
}

//! What each agent has sent to a stream, and whether their rows fit together.

use std::sync::Arc;
use std::time::Duration;

use skewmon_compiler::spec::{AgentId, SignalId};
use skewmon_runtime::{Pushed, Stream, Time};

use crate::cell::axis::Axis;
use crate::message::phrases::quote_all;
use crate::message::{Error, ErrorKind, Setting, Warning, WarningKind, text};
use crate::options::context::Context;
use crate::rows::agreement::{Beginning, check_first_day};
use crate::rows::assembler::{LatestValues, Refusal, RowAssembler};
use crate::rows::reader::{Row, RowReader};
use crate::rows::refusal;
use crate::rows::warnings::Warnings;

/// What is handed the rows of a live input, with their empty cells filled.
pub trait RowTarget {
    /// Takes a row as a [`Table`](skewmon_runtime::Table) would. A refused row must change nothing.
    fn push(
        &mut self,
        agent: AgentId,
        time: Time,
        reals: &[f64],
        flags: &[bool],
    ) -> Result<Pushed, skewmon_runtime::Error>;
}

impl RowTarget for Stream {
    #[inline]
    fn push(
        &mut self,
        agent: AgentId,
        time: Time,
        reals: &[f64],
        flags: &[bool],
    ) -> Result<Pushed, skewmon_runtime::Error> {
        Stream::push(self, agent, time, reals, flags)
    }
}

/// What the stream has taken from one agent.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LiveLog {
    /// The agent.
    pub agent: AgentId,
    /// How many rows there were.
    pub rows: usize,
    /// The times of the first and the last.
    pub span: (Time, Time),
    /// The signals that have had no column.
    pub absent: Vec<SignalId>,
}

/// Why a row was not taken.
pub enum Rejection {
    /// Later rows may fare better.
    Row(Error),
    /// No later row can mend it.
    Stream(Error),
}

#[derive(Debug)]
struct LiveAgent {
    id: AgentId,
    assembler: RowAssembler,
    /// How many rows the stream has taken, and the times of the first and the last.
    rows: usize,
    span: Option<(Time, Time)>,
    /// Whether a watched property reads it.
    is_read: bool,
    /// Its events in use, until one has happened, and then that one with its time.
    events: Vec<SignalId>,
    first_event: Option<(Time, SignalId)>,
}

impl LiveAgent {
    /// A signal in use that has had no value, although the agent has sent rows.
    fn lacking(&self) -> Option<SignalId> {
        self.assembler.awaited().filter(|_| self.assembler.span().is_some())
    }
}

/// The agents of a stream.
#[derive(Debug)]
pub struct LiveAgents {
    context: Arc<Context>,
    agents: Vec<LiveAgent>,
    /// What the times count from, once a row has shown it.
    axis: Option<Axis>,
    skew: Duration,
    has_named_awaited: bool,
}

impl LiveAgents {
    /// Before the first row.
    pub fn new(context: &Arc<Context>, skew: Duration) -> Self {
        let agents = context.agents().map(|id| LiveAgent {
            id,
            assembler: RowAssembler::new(context, id),
            rows: 0,
            span: None,
            is_read: context.used.iter().any(|signal| signal.agent == id),
            events: context
                .signals(id)
                .filter(|id| context.used.contains(id) && context.spec.signal(*id).is_event)
                .collect(),
            first_event: None,
        });
        Self {
            context: context.clone(),
            agents: agents.collect(),
            axis: None,
            skew,
            has_named_awaited: false,
        }
    }

    /// What the times count from.
    pub fn axis(&self) -> Axis {
        self.axis.unwrap_or(Axis::Offset)
    }

    /// Gives a row to `target`. A rejected row changes nothing.
    pub fn add(
        &mut self,
        row: Row,
        warnings: &mut Warnings,
        target: &mut impl RowTarget,
    ) -> Result<(), Rejection> {
        use skewmon_runtime::Error::{EmptyTrace, StartsTooEarly};
        let row = Row { time: self.context.with_offset(row.agent, row.time).map_err(Rejection::Row)?, ..row };
        self.agree_on(row.axis)?;
        let (axis, agent) = (self.axis(), &mut self.agents[row.agent.0]);
        let store = |values: &LatestValues| target.push(row.agent, row.time, &values.reals, &values.flags);
        let added = agent.assembler.add(row, warnings, store);
        if added.is_ok()
            && let Some(&event) = agent.events.iter().find(|id| row.values[id.signal] == Some(1.0))
        {
            (agent.first_event, agent.events) = (Some((row.time, event)), Vec::new());
        }
        match added {
            Ok(None) => Ok(()),
            Ok(Some(pushed)) => {
                agent.rows += usize::from(pushed == Pushed::Appended);
                agent.span = Some((agent.span.map_or(row.time, |(first, _)| first), row.time));
                Ok(())
            }
            Err(Refusal::GoesBackFrom(last)) => {
                let (name, last, time) =
                    (self.context.name_of(row.agent), axis.show(last), axis.show(row.time));
                let cause = format!("the time of `{name}` goes back from {last} to {time}");
                let help = (self.context.options.signal_column.as_ref())
                    .map(|_| "in a stream, an agent's rows must be in order whatever their signals");
                Err(Rejection::Row(Error::new(ErrorKind::TimeGoesBack, cause).with_any_help(help)))
            }
            // Where the start is given, an agent that nothing reads may join at any time.
            Err(Refusal::NotStored(StartsTooEarly { .. })) if !agent.is_read => Ok(()),
            Err(Refusal::NotStored(error @ (StartsTooEarly { .. } | EmptyTrace { .. }))) => {
                Err(Rejection::Stream(refusal::of_stream(&error, axis)))
            }
            Err(Refusal::NotStored(error)) => Err(Rejection::Row(refusal::of_stream(&error, axis))),
        }
    }

    /// Says once whose first row the stream is waiting for, when the rows of `agent` span more than the skew.
    ///
    /// Until then it is to be expected that another has yet to send one.
    pub fn name_awaited(&mut self, agent: AgentId) -> Option<Warning> {
        let (first, last) = self.agents[agent.0].assembler.span().filter(|_| !self.has_named_awaited)?;
        self.has_named_awaited =
            u128::from(last.as_nanos().abs_diff(first.as_nanos())) > self.skew.as_nanos();
        self.has_named_awaited.then(|| self.awaited())?
    }

    /// Whether a row with these values says only that time has passed. An event's empty cell reads as false.
    pub fn is_heartbeat(&self, agent: AgentId, values: &[Option<f64>]) -> bool {
        let mut each = values.iter().zip(&self.context.spec.group_of(agent).signals);
        each.all(|(value, signal)| value.is_none_or(|value| signal.is_event && value == 0.0))
    }

    /// Warns if an event came before the trace could start.
    pub fn early_event(&self) -> Option<Warning> {
        let latest_first = self.agents.iter().filter_map(|agent| Some(agent.span?.0)).max()?;
        let start = self.context.start.map_or(latest_first, |given| Time::from_nanos(given.nanos));
        let (time, event) = self
            .agents
            .iter()
            .filter_map(|agent| agent.first_event)
            .min()
            .filter(|&(time, _)| time < start)?;
        let (name, [time, start]) =
            (self.context.spec.signal_name(event), [time, start].map(|time| self.axis().show(time)));
        let cause = format!(
            "an event of `{name}` at {time} came before the trace starts at {start}; none so early is checked"
        );
        Some(
            Warning::new(WarningKind::OutsideTrace, cause).with_help(
                "the trace starts once each agent has a row: begin each with a row that has no event",
            ),
        )
    }

    /// The agents whose rows the stream has taken.
    pub fn logs(&self, rows: &RowReader) -> Vec<LiveLog> {
        let log = |agent: &LiveAgent| {
            Some(LiveLog {
                agent: agent.id,
                rows: agent.rows,
                span: agent.span?,
                absent: rows.absent(agent.id),
            })
        };
        self.agents.iter().filter_map(log).collect()
    }

    /// Checks that the log of each agent that is read has begun.
    pub fn check_begun(&self) -> Result<(), Error> {
        let Some(agent) = self.agents.iter().find(|agent| agent.is_read && agent.span.is_none()) else {
            return Ok(());
        };
        let cause = match agent.lacking() {
            Some(signal) => format!("`{}` had no value in any row", self.context.spec.signal_name(signal)),
            None => format!("`{}` sent no row", self.context.name_of(agent.id)),
        };
        Err(Error::new(ErrorKind::MissingLog, cause))
    }

    /// Checks that all clock times count from the same midnight.
    pub fn check_first_days(&self, rows: &RowReader) -> Result<(), Error> {
        let beginnings = || {
            self.agents.iter().filter_map(|agent| {
                let (first, passes_midnight) =
                    (agent.assembler.span()?.0, rows.timeline(agent.id).passes_midnight());
                Some((
                    self.context.name_of(agent.id),
                    Beginning { axis: self.axis(), first, passes_midnight },
                ))
            })
        };
        let latest = beginnings().filter(|(_, one)| one.passes_midnight).max_by_key(|(_, one)| one.first);
        let earliest = beginnings().min_by_key(|(_, other)| other.first);
        let Some(((name, one), (other_name, other))) = latest.zip(earliest) else { return Ok(()) };
        check_first_day(one, other, || {
            format!("`{name}` passes midnight, and `{other_name}` may begin on either day")
        })
    }

    fn agree_on(&mut self, axis: Axis) -> Result<(), Rejection> {
        match (self.axis, self.context.start) {
            (Some(known), _) if !known.agrees_with(axis) => {
                let cause = format!("this agent has {}, but earlier rows have {}", axis.name(), known.name());
                let error =
                    Error::new(ErrorKind::AxisMismatch, cause).with_help("write all times in one form");
                return Err(Rejection::Row(error));
            }
            (None, Some(start)) if let Some(help) = start.axis.help_to_match(axis) => {
                let cause = text![
                    "the rows have ",
                    axis.name(),
                    ", but ",
                    Setting::Start,
                    " has ",
                    start.axis.name()
                ];
                return Err(Rejection::Stream(Error::new(ErrorKind::AxisMismatch, cause).with_help(help)));
            }
            _ => self.axis = self.axis.or(Some(axis)),
        }
        Ok(())
    }

    fn awaited(&self) -> Option<Warning> {
        let context = &self.context;
        let is_awaited =
            |agent: &&LiveAgent| agent.span.is_none() && (agent.is_read || context.start.is_none());
        let awaited: Vec<_> = self.agents.iter().filter(is_awaited).collect();
        let names = awaited.iter().map(|agent| match agent.lacking() {
            Some(signal) => context.spec.signal_name(signal),
            None => context.name_of(agent.id).into(),
        });
        let names = quote_all(&names.collect::<Vec<_>>());
        let help = awaited.iter().find(|agent| !agent.is_read).map(|idle| {
            let name = context.name_of(idle.id);
            text![format!("no watched property reads `{name}`; "), Setting::Start, " goes ahead without it"]
        });
        let cause = format!("waiting for {names}: the trace starts once each has a first value");
        (!awaited.is_empty()).then(|| Warning::new(WarningKind::Silence, cause).with_any_help(help))
    }
}

//! From rows to the stream, by the rules that hold for log files.

use std::ops::Range;
use std::time::Duration;

use skewmon_compiler::spec::AgentId;
use skewmon_runtime::{Error, Outcome, Pushed, Stream, Time};

use super::INPUT;
use crate::failure::{Message, quote_all};
use crate::logs::cell::time::{Axis, Stamp};
use crate::logs::cell::unit::Unit;
use crate::logs::decode::Row;
use crate::logs::held::Held;
use crate::logs::notes::{Notes, Oddity};
use crate::logs::settings::Settings;
use crate::output;

/// Each watched property's name and outcome.
pub type Outcomes<'a> = Vec<(&'a str, Outcome)>;

/// Why a row was not taken.
pub enum Refusal {
    /// Later rows may fare better.
    Row(Message),
    /// No later row can mend it.
    Stream(Message),
}

/// What one agent has sent.
pub struct Sender<'a> {
    /// Its name.
    pub name: &'a str,
    /// How many rows the stream has taken, and the times of the first and the last.
    pub rows: usize,
    pub span: Option<(Time, Time)>,
    /// The signals that never had a column. Known once the input has ended.
    pub absent: Vec<&'a str>,
    /// Whether its clock passed midnight. Known once the input has ended.
    pub passes_midnight: bool,
    held: Held<'a>,
    /// The times of its first and last rows, counting those from before each signal had a value.
    heard: Option<(Time, Time)>,
    /// Whether a watched property reads it.
    is_read: bool,
}

/// The stream, and what each agent has sent to it.
pub struct Intake<'a> {
    /// The stream.
    pub stream: Stream<'a>,
    /// The agents, as declared.
    pub senders: Vec<Sender<'a>>,
    /// What the times count from, once a row has shown it.
    axis: Option<Axis>,
    start: Option<Stamp>,
    skew: Duration,
    has_named_awaited: bool,
}

impl<'a> Intake<'a> {
    /// Before the first row. `start` is the value of `--start`.
    pub fn new(settings: &Settings<'a>, stream: Stream<'a>, skew: Duration, start: Option<Stamp>) -> Self {
        let senders = settings.spec.agents.iter().enumerate().map(|(place, agent)| Sender {
            name: &agent.name,
            rows: 0,
            span: None,
            absent: Vec::new(),
            held: Held::new(settings, AgentId(place)),
            heard: None,
            is_read: settings.used.iter().any(|id| id.agent.0 == place),
            passes_midnight: false,
        });
        Self { stream, senders: senders.collect(), axis: None, start, skew, has_named_awaited: false }
    }

    /// What the times count from.
    pub fn axis(&self) -> Axis {
        self.axis.unwrap_or(Axis::Offset)
    }

    /// Takes a row in. A refused row changes nothing.
    pub fn take(&mut self, row: Row, notes: &mut Notes) -> Result<(), Refusal> {
        self.agree_on(row.axis)?;
        let (axis, sender) = (self.axis(), &mut self.senders[row.agent.0]);
        let (first, last) = sender.heard.unwrap_or((row.time, row.time));
        if row.time < last {
            let (name, last, time) = (sender.name, axis.show(last), axis.show(row.time));
            return Err(Refusal::Row(Message::new(format!(
                "the time of `{name}` goes back from {last} to {time}"
            ))));
        }
        let mut held = sender.held.clone();
        held.update(row.values);
        if held.awaited().is_some() {
            notes.count(Oddity::EarlyRow, row.line);
        } else {
            match self.stream.push(row.agent.0, row.time, &held.reals, &held.flags) {
                Ok(Pushed::Appended) => sender.rows += 1,
                Ok(Pushed::Repeated) => {}
                Ok(Pushed::Replaced) => notes.count(Oddity::Replaced, row.line),
                // With --start, an agent that nothing reads may join at any time.
                Err(Error::StartsTooEarly { .. }) if !sender.is_read => return Ok(()),
                Err(error) => return Err(refusal(&error, axis)),
            }
            sender.span = Some((sender.span.map_or(row.time, |(first, _)| first), row.time));
        }
        (sender.held, sender.heard) = (held, Some((first, row.time)));

        // Within a skew of an agent's first row, it is no news that another has yet to send one.
        if !self.has_named_awaited && u128::from(gap(first, row.time)) > self.skew.as_nanos() {
            self.has_named_awaited = true;
            self.awaited().inspect(output::warning);
        }
        Ok(())
    }

    /// Ends the trace, and gives the outcomes and the stretch that they are about.
    pub fn finish(&mut self) -> Result<(Outcomes<'a>, Range<Time>), Message> {
        if let Some(sender) = self.senders.iter().find(|sender| sender.is_read && sender.span.is_none()) {
            let cause = match sender.held.awaited().filter(|_| sender.heard.is_some()) {
                Some(signal) => format!("`{}.{}` had no value in any row", sender.name, signal.name),
                None => format!("`{}` sent no row", sender.name),
            };
            return Err(Message::new(cause).at(INPUT));
        }
        self.check_first_days()?;
        let finished = self.stream.finish().and_then(|outcomes| Ok((outcomes, self.stream.extent()?)));
        finished.map_err(|error| {
            let (Refusal::Row(message) | Refusal::Stream(message)) = refusal(&error, self.axis());
            message
        })
    }

    fn agree_on(&mut self, axis: Axis) -> Result<(), Refusal> {
        match (self.axis, self.start) {
            (Some(known), _) if !known.agrees_with(axis) => {
                let cause = format!("this agent has {}, but earlier rows have {}", axis.name(), known.name());
                return Err(Refusal::Row(Message::new(cause).help("write all times in one form")));
            }
            (None, Some(start)) if !start.axis.is_numeric() && !start.axis.agrees_with(axis) => {
                let cause = format!("the rows have {}, but --start has {}", axis.name(), start.axis.name());
                return Err(Refusal::Stream(Message::new(cause).help(start.axis.help_to_match(axis))));
            }
            _ => self.axis = self.axis.or(Some(axis)),
        }
        Ok(())
    }

    /// Clock times count from the midnight before each agent's first row, which must be the same one.
    fn check_first_days(&self) -> Result<(), Message> {
        let firsts = || self.senders.iter().filter_map(|sender| Some((sender, sender.heard?.0)));
        let passing = firsts().filter(|(sender, _)| sender.passes_midnight).max_by_key(|&(_, first)| first);
        match (passing, firsts().min_by_key(|&(_, first)| first)) {
            (Some((one, late)), Some((other, early)))
                if self.axis() == Axis::Clock && gap(early, late) > Unit::DAY.nanos.unsigned_abs() / 2 =>
            {
                let (one, other) = (one.name, other.name);
                let cause = format!("`{one}` passes midnight, and `{other}` may begin on either day");
                Err(Message::new(cause).help("the times need dates"))
            }
            _ => Ok(()),
        }
    }

    /// Says whose first row the stream is waiting for, if anyone's.
    fn awaited(&self) -> Option<Message> {
        let is_awaited = |sender: &&Sender| sender.span.is_none() && (sender.is_read || self.start.is_none());
        let awaited: Vec<_> = self.senders.iter().filter(is_awaited).collect();
        let names =
            awaited.iter().map(|sender| match sender.held.awaited().filter(|_| sender.heard.is_some()) {
                Some(signal) => format!("{}.{}", sender.name, signal.name),
                None => sender.name.into(),
            });
        let names = quote_all(&names.collect::<Vec<_>>());
        let message =
            Message::new(format!("waiting for {names}: the trace starts once each has a first value"));
        match awaited.iter().find(|sender| !sender.is_read) {
            Some(idle) => {
                Some(message.help(format!(
                    "no watched property reads `{}`; --start goes ahead without it",
                    idle.name
                )))
            }
            None => (!awaited.is_empty()).then_some(message),
        }
    }
}

fn gap(from: Time, to: Time) -> u64 {
    to.as_nanos().abs_diff(from.as_nanos())
}

fn refusal(error: &Error, axis: Axis) -> Refusal {
    match error {
        Error::StartsTooEarly { agent, start, first, .. } => {
            let (start, first) = (axis.show(*start), axis.show(*first));
            let cause = format!("--start is {start}, but the first row of `{agent}` comes only at {first}");
            Refusal::Stream(Message::new(cause).help("pass a later --start, or leave it out"))
        }
        Error::EmptyTrace { start, .. } => Refusal::Stream(Message::new(format!(
            "the input ended before the trace's start at {}",
            axis.show(*start)
        ))),
        Error::Backlog { .. } => {
            Refusal::Row(Message::new(error).help("send heartbeats, or raise --backlog"))
        }
        Error::TraceTooLong { .. } => {
            Refusal::Row(Message::new(error).help("if the times are not seconds, pass --time-unit"))
        }
        _ => Refusal::Row(Message::new(error)),
    }
}

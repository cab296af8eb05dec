//! Makes whole rows of one agent's new values: empty cells keep the value before, and time goes on.

use skewmon_compiler::spec::{AgentId, Signal, SignalId, SignalKind};
use skewmon_runtime::{Pushed, Table, Time};

use super::reader::Row;
use super::warnings::{Anomaly, Warnings};
use crate::options::context::Context;

/// The latest value of each signal of one agent, as a [`Table`] takes them.
#[derive(Clone, Debug)]
pub struct LatestValues {
    /// The real signals, which are NaN until they have a value.
    pub reals: Vec<f64>,
    /// The Boolean signals, which are false until they have a value.
    pub flags: Vec<bool>,
}

impl LatestValues {
    /// Before the agent's first row.
    pub fn new(context: &Context, agent: AgentId) -> Self {
        let group = context.spec.group_of(agent);
        Self {
            reals: vec![f64::NAN; group.count_of(SignalKind::Real)],
            flags: vec![false; group.count_of(SignalKind::Bool)],
        }
    }

    /// The value of a signal. A Boolean is 0 or 1.
    #[inline]
    pub fn get(&self, signal: &Signal) -> f64 {
        match signal.kind {
            SignalKind::Real => self.reals[signal.slot],
            SignalKind::Bool => self.flags[signal.slot].into(),
        }
    }
}

/// Why a row was not added.
#[derive(Debug)]
pub enum Refusal {
    /// It is older than the agent's latest row, which has this time.
    GoesBackFrom(Time),
    /// The table or the stream would not take it.
    NotStored(skewmon_runtime::Error),
}

/// Assembles one agent's rows.
#[derive(Clone, Debug)]
pub struct RowAssembler {
    /// Each signal's type, and its place among those of that type.
    slots: Vec<(SignalKind, usize)>,
    /// The slots of the events, which are not held.
    events: Vec<usize>,
    latest: LatestValues,
    /// The row being assembled. It is apart from `latest`, so that a refused row changes nothing.
    next: LatestValues,
    /// The signals in use that have had no value yet.
    awaited: Vec<SignalId>,
    span: Option<(Time, Time)>,
}

impl RowAssembler {
    /// Before the agent's first row.
    pub fn new(context: &Context, agent: AgentId) -> Self {
        let group = context.spec.group_of(agent);
        let latest = LatestValues::new(context, agent);
        Self {
            slots: group.signals.iter().map(|signal| (signal.kind, signal.slot)).collect(),
            events: group.events(),
            next: latest.clone(),
            latest,
            awaited: context
                .signals(agent)
                .filter(|id| context.used.contains(id) && !context.spec.signal(*id).is_event)
                .collect(),
            span: None,
        }
    }

    /// For one part of a log, all of whose rows are stored, since other parts may have the values it lacks.
    pub fn awaiting_nothing(self) -> Self {
        Self { awaited: Vec::new(), ..self }
    }

    /// The times of the first row and the latest, counting those from before the log begins.
    pub fn span(&self) -> Option<(Time, Time)> {
        self.span
    }

    /// A signal in use that has had no value yet. The log begins when there is none.
    pub fn awaited(&self) -> Option<SignalId> {
        self.awaited.first().copied()
    }

    /// Gives the whole row to `store`, and says what became of it: `None` if the log has yet to begin.
    #[inline]
    pub fn add(
        &mut self,
        row: Row,
        warnings: &mut Warnings,
        store: impl FnOnce(&LatestValues) -> Result<Pushed, skewmon_runtime::Error>,
    ) -> Result<Option<Pushed>, Refusal> {
        let (first, last) = self.span.unwrap_or((row.time, row.time));
        if row.time < last {
            return Err(Refusal::GoesBackFrom(last));
        }
        let Self { latest, next, events, .. } = self;
        events.iter().for_each(|&slot| latest.flags[slot] = false);
        for (&(kind, slot), value) in self.slots.iter().zip(row.values) {
            match kind {
                SignalKind::Real => next.reals[slot] = value.unwrap_or(latest.reals[slot]),
                SignalKind::Bool => next.flags[slot] = value.map_or(latest.flags[slot], |value| value != 0.0),
            }
        }
        let is_lacking = |id: &SignalId| row.values[id.signal].is_none();
        let has_begun = !self.awaited.iter().any(is_lacking);
        let pushed = has_begun.then(|| store(next)).transpose().map_err(Refusal::NotStored)?;
        match pushed {
            None => warnings.count(Anomaly::EarlyRow, row.position),
            Some(Pushed::Replaced) => warnings.count(Anomaly::Replaced, row.position),
            Some(Pushed::Appended | Pushed::Repeated) => {}
        }
        std::mem::swap(latest, next);
        self.awaited.retain(is_lacking);
        self.span = Some((first, row.time));
        Ok(pushed)
    }

    /// Takes note of rows that were appended to the agent's `table` because no rule applies to them.
    pub fn catch_up(&mut self, table: &Table) {
        let (LatestValues { reals, flags }, last) = (&mut self.latest, table.len() - 1);
        reals.iter_mut().enumerate().for_each(|(slot, value)| *value = table.reals(slot)[last]);
        flags.iter_mut().enumerate().for_each(|(slot, value)| *value = table.flags(slot)[last]);
        self.span = self.span.map(|(first, _)| (first, table.times()[last]));
    }
}

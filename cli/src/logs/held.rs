//! An agent's current values, which rows update and empty cells leave alone.

use skewmon_compiler::spec::{AgentId, Signal, SignalKind};
use skewmon_runtime::Table;

use super::settings::Settings;

/// The latest value of each signal of one agent, as a [`Table`] takes them.
#[derive(Clone, Debug)]
pub struct Held<'a> {
    signals: &'a [Signal],
    /// The real signals, which are NaN until they have a value.
    pub reals: Vec<f64>,
    /// The Boolean signals, which are false until they have a value.
    pub flags: Vec<bool>,
    /// The signals in use that have had no value yet.
    awaited: Vec<usize>,
}

impl<'a> Held<'a> {
    /// Before the agent's first row.
    pub fn new(settings: &Settings<'a>, agent: AgentId) -> Self {
        let group = settings.spec.group_of(agent);
        Self {
            signals: &group.signals,
            reals: vec![f64::NAN; group.count_of(SignalKind::Real)],
            flags: vec![false; group.count_of(SignalKind::Bool)],
            awaited: settings
                .signals(agent)
                .filter(|id| settings.used.contains(id))
                .map(|id| id.signal)
                .collect(),
        }
    }

    /// Takes in a row's values.
    pub fn update(&mut self, values: &[Option<f64>]) {
        for (signal, value) in self.signals.iter().zip(values) {
            match (signal.kind, *value) {
                (SignalKind::Real, Some(value)) => self.reals[signal.slot] = value,
                (SignalKind::Bool, Some(value)) => self.flags[signal.slot] = value != 0.0,
                (_, None) => {}
            }
        }
        self.awaited.retain(|&signal| values[signal].is_none());
    }

    /// A signal in use that has had no value yet. The log begins when there is none.
    pub fn awaited(&self) -> Option<&'a Signal> {
        self.awaited.first().map(|&signal| &self.signals[signal])
    }

    /// Goes back to the last row of `table`, which must have one.
    pub fn restore(&mut self, table: &Table) {
        let last = table.len() - 1;
        self.reals.iter_mut().enumerate().for_each(|(slot, value)| *value = table.reals(slot)[last]);
        self.flags.iter_mut().enumerate().for_each(|(slot, value)| *value = table.flags(slot)[last]);
    }
}

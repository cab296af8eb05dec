//! Boolean formulas over difference constraints, shared and with constants folded.

use alloc::vec::Vec;
use core::ops::Not;

use hashbrown::HashMap;

use crate::exact::timeline::EventId;

/// A gate's output, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Signal(u32);

impl Signal {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn gate(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// That this signal has `value`.
    pub fn is(self, value: bool) -> Self {
        if value { self } else { !self }
    }
}

impl From<bool> for Signal {
    fn from(value: bool) -> Self {
        Self::TRUE.is(value)
    }
}

impl Not for Signal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    /// All of these.
    And(Vec<Signal>),
    /// The time of one event, less that of another, is at most this. `None` stands for zero.
    AtMost(Option<EventId>, Option<EventId>, i64),
}

#[derive(Debug)]
pub(super) struct Circuit {
    /// Inputs come before the gates that use them. The first gate is true.
    pub gates: Vec<Gate>,
    known: HashMap<Gate, Signal>,
    /// The number of gates and their inputs.
    pub size: usize,
}

impl Circuit {
    pub fn new() -> Self {
        Self { gates: alloc::vec![Gate::And(Vec::new())], known: HashMap::new(), size: 0 }
    }

    pub fn add(&mut self, gate: Gate) -> Signal {
        *self.known.entry(gate).or_insert_with_key(|gate| {
            self.size += if let Gate::And(inputs) = gate { inputs.len() } else { 1 };
            self.gates.push(gate.clone());
            Signal(2 * (self.gates.len() as u32 - 1))
        })
    }

    pub fn all(&mut self, signals: impl IntoIterator<Item = Signal>) -> Signal {
        let mut inputs: Vec<Signal> = signals.into_iter().filter(|&signal| signal != Signal::TRUE).collect();
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            [] => Signal::TRUE,
            [only] | [only @ Signal::FALSE, ..] => only,
            _ if inputs.windows(2).any(|pair| pair[0] == !pair[1]) => Signal::FALSE,
            _ => self.add(Gate::And(inputs)),
        }
    }

    pub fn any(&mut self, signals: impl IntoIterator<Item = Signal>) -> Signal {
        !self.all(signals.into_iter().map(Not::not))
    }

    pub fn choose(&mut self, condition: Signal, then: Signal, otherwise: Signal) -> Signal {
        if then == otherwise {
            return then;
        }
        let cases = [self.all([condition, then]), self.all([!condition, otherwise])];
        self.any(cases)
    }

    /// The constants of the difference constraints.
    pub fn constants(&self) -> impl Iterator<Item = i64> {
        self.gates.iter().filter_map(|gate| match gate {
            Gate::AtMost(.., constant) => Some(*constant),
            Gate::And(_) => None,
        })
    }
}

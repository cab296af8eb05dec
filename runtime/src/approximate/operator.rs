//! What the operators of one lane keep from one block of time to the next.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::atoms::edge::Instants;
use super::atoms::local::Local;
use super::atoms::shared::{Shared, Workspace};
use super::claims::Claims;
use super::claims::join::Join;
use super::claims::slide::{Blur, Slide};
use super::own_clock::OwnStep;
use crate::AgentId;
use crate::index::index_type;
use crate::predicate::Registers;

index_type! {
    /// The result of an operator: its place among those of the formula, in the order of their calls.
    pub struct OperatorId;
}

/// The loop that computes an operator's claims, with its settings.
#[derive(Clone, Debug)]
pub(super) enum Kernel {
    Stateless,
    Local(Local),
    Instants(Instants),
    Shared(Shared),
    Blur(Blur),
    Slide(Slide),
    Join(Join),
}

/// One operator's kernel and output.
#[derive(Clone, Debug)]
pub(super) struct OperatorState {
    pub kernel: Kernel,
    pub output: Claims,
    /// The agent on whose own clock the claims are, if they are not in the view.
    pub clock: Option<AgentId>,
    operands: [Option<OperatorId>; 2],
    /// The first claim of each operand that is still needed.
    pub cursors: [usize; 2],
    /// How many claims of the output every reader has passed, while those are being dropped.
    passed: usize,
}

impl OperatorState {
    #[inline(always)]
    pub fn new(kernel: Kernel, operands: [Option<OperatorId>; 2], clock: Option<AgentId>) -> Self {
        let output = Claims { list: Vec::with_capacity(24), ..Claims::default() };
        Self { kernel, output, clock, operands, cursors: [0; 2], passed: 0 }
    }

    /// Each operand, with this operator's cursor there.
    fn readings(&self) -> impl Iterator<Item = (OperatorId, usize)> + use<> {
        self.operands.into_iter().flatten().zip(self.cursors)
    }
}

/// All the operators of a formula.
#[derive(Clone, Debug, Default)]
pub(super) struct Operators {
    /// In the order that the formula calls them.
    pub states: Vec<OperatorState>,
    /// The operator of each goal. No other reads these; whoever does drops what has been read.
    pub goals: Vec<OperatorId>,
    /// The operator of each step, when the table of steps is walked.
    pub of_step: Vec<OperatorId>,
    /// For each step, under separate clocks.
    pub own_steps: Vec<OwnStep>,
    pub registers: Registers,
    /// Only for a formula with atoms of several agents, as it is large.
    pub workspace: Option<Box<Workspace>>,
}

impl Operators {
    /// Drops the claims that every reader has passed, where they are at least half of a list.
    pub fn drop_read_claims(&mut self) {
        let states = &mut self.states;
        states.iter_mut().for_each(|state| state.passed = usize::MAX);
        for reader in OperatorId::all(states.len()).rev() {
            // Readers come after what they read, so this operator's own readers have all been counted.
            let state = &mut states[reader];
            if state.passed == usize::MAX || state.passed < state.output.list.len() / 2 {
                state.passed = 0;
            }
            state.output.list.drain(..state.passed);
            for (operand, cursor) in state.readings() {
                states[operand].passed = states[operand].passed.min(cursor);
            }
        }
        for reader in OperatorId::all(states.len()) {
            for (side, (operand, _)) in states[reader].readings().enumerate() {
                states[reader].cursors[side] -= states[operand].passed;
            }
        }
    }
}

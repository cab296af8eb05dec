//! The agents of a spec, and the columns that hold their signals.

use alloc::borrow::Cow;

use crate::index::index_type;

index_type! {
    /// A place among all agents of a spec, with each array written out.
    pub struct AgentId;
}

/// An agent's name, as in `tank[0]`. Generated code borrows it, and a spec loaded at run time owns it.
pub type Name = Cow<'static, str>;

/// The agents of a spec.
#[derive(Clone, Copy, Debug)]
pub struct Agents<'a> {
    /// Their names, for messages.
    pub names: &'a [Name],
    /// The one whose clock is true time.
    pub reference: Option<AgentId>,
}

/// Where one signal is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Column {
    /// Whose table has it.
    pub agent: AgentId,
    /// Its place among the columns of its type in that table.
    pub slot: usize,
}

impl Column {
    /// The column at `slot` in the table of `agent`.
    pub const fn new(agent: AgentId, slot: usize) -> Self {
        Self { agent, slot }
    }
}

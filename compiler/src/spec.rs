//! A checked spec: its declarations, and its properties as roots of one DAG.

pub use skewmon_runtime::AgentId;

pub use crate::dag::SignalId;
use crate::dag::{Dag, FormulaId};

/// A spec with every name resolved and every def and quantifier expanded.
#[derive(Clone, Debug, Default)]
pub struct Spec {
    /// The text that it was made from.
    pub source: String,
    /// The declared skew, in nanoseconds.
    pub skew: Option<i64>,
    /// The agent on whose clock the monitor runs.
    pub reference: Option<AgentId>,
    /// The params, as declared.
    pub params: Vec<Param>,
    /// The `agent` items, as declared.
    pub groups: Vec<Group>,
    /// Every agent: group by group, and by index within a group.
    pub agents: Vec<Agent>,
    /// The properties, as declared.
    pub properties: Vec<Property>,
    /// The formulas and terms of all properties.
    pub dag: Dag,
}

/// A real that the caller may change.
#[derive(Clone, Debug)]
pub struct Param {
    /// Its name.
    pub name: String,
    /// The lines of its `///` comment.
    pub doc: Vec<String>,
    /// Its value unless changed.
    pub default: f64,
}

/// An `agent` item: one agent, or an array of agents with the same signals.
#[derive(Clone, Debug)]
pub struct Group {
    /// Its name.
    pub name: String,
    /// The lines of its `///` comment.
    pub doc: Vec<String>,
    /// The length of the array, if it is one.
    pub count: Option<usize>,
    /// The signals, as declared.
    pub signals: Vec<Signal>,
}

impl Group {
    /// How many of the signals have this type.
    pub fn count_of(&self, kind: SignalKind) -> usize {
        self.signals.iter().filter(|signal| signal.kind == kind).count()
    }
}

/// A declared signal.
#[derive(Clone, Debug)]
pub struct Signal {
    /// Its name.
    pub name: String,
    /// The lines of its `///` comment.
    pub doc: Vec<String>,
    /// Its type.
    pub kind: SignalKind,
    /// Its place among the group's signals of that type, which is its column in a `Table`.
    pub slot: usize,
    /// Where the log reader gets it.
    pub source: SignalSource,
}

/// Where the log reader gets a signal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SignalSource {
    /// From the column that has its name.
    OwnName,
    /// From the column with this header, in which `{agent}` is the agent's id: `#[column("…")]`.
    Column(String),
    /// From whether the agent's log has begun and not yet ended: `#[present]`.
    Presence,
}

/// The type of a signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SignalKind {
    /// `bool`
    Bool,
    /// `real`
    Real,
}

/// One clock with its signals.
#[derive(Clone, Debug)]
pub struct Agent {
    /// Its name as a spec writes it: `base` or `drone[2]`.
    pub name: String,
    /// Its place in [`Spec::groups`].
    pub group: usize,
    /// Its index, if the group is an array.
    pub index: Option<usize>,
}

/// A named formula, evaluated at the start of the trace.
#[derive(Clone, Debug)]
pub struct Property {
    /// Its name.
    pub name: String,
    /// The lines of its `///` comment.
    pub doc: Vec<String>,
    /// The formula as the user wrote it, on one line and without comments.
    pub text: String,
    /// The formula.
    pub root: FormulaId,
}

impl Spec {
    /// The declaration of an agent.
    pub fn group_of(&self, agent: AgentId) -> &Group {
        &self.groups[self.agents[agent].group]
    }

    /// The declaration of a signal.
    pub fn signal(&self, id: SignalId) -> &Signal {
        &self.group_of(id.agent).signals[id.signal]
    }

    /// A signal's full name, as in `drone[2].x`.
    pub fn signal_name(&self, id: SignalId) -> String {
        format!("{}.{}", self.agents[id.agent].name, self.signal(id).name)
    }
}

//! A checked spec: its declarations, and its properties as roots of one DAG.

use std::fmt;
use std::time::Duration;

pub use skewmon_runtime::AgentId;
use skewmon_runtime::{Clock, Derivation, Derived, Options, Table};

use crate::dag::{Dag, FormulaId};
pub use crate::dag::{Input, SignalId};

/// A spec with every name resolved and every def and quantifier expanded.
#[derive(Clone, Debug, Default)]
pub struct Spec {
    /// The text that it was made from.
    pub source: String,
    /// The declared skew, in nanoseconds.
    pub skew: Option<i64>,
    /// The agent on whose clock the monitor runs.
    pub reference: Option<AgentId>,
    /// Each agent's clock, if the spec has those in place of the two above.
    pub clocks: Vec<Clock>,
    /// The params, as declared.
    pub params: Vec<Param>,
    /// The enums, as declared.
    pub enums: Vec<Enum>,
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

/// An `enum` item. A table holds a variant as a real: its place, counted from 0.
#[derive(Clone, Debug)]
pub struct Enum {
    /// Its name.
    pub name: String,
    /// The lines of its `///` comment.
    pub doc: Vec<String>,
    /// The variants, as declared.
    pub variants: Vec<Variant>,
    /// Whether all other cells are one further value, which follows the variants.
    pub is_open: bool,
}

impl Enum {
    /// The variant that a table holds as `code`, unless that is the further value.
    pub fn variant(&self, code: f64) -> Option<&Variant> {
        self.variants.get(code as usize).filter(|_| !code.is_nan())
    }
}

/// One value of an enum.
#[derive(Clone, Debug)]
pub struct Variant {
    /// Its name.
    pub name: String,
    /// The lines of its `///` comment.
    pub doc: Vec<String>,
    /// What a log may have for it, besides that name.
    pub cell: Option<Cell>,
}

/// What stands for a variant in a log. It prints as a spec writes it.
#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    /// This number, however it is written.
    Number(f64),
    /// This text.
    Text(String),
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Text(text) => write!(f, "{text:?}"),
        }
    }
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
    /// The columns that are derived from the signals at these places, in increasing order.
    pub derived: Vec<(usize, Derivation)>,
}

impl Group {
    /// How many of the signals have this type.
    pub fn count_of(&self, kind: SignalKind) -> usize {
        self.signals.iter().filter(|signal| signal.kind == kind).count()
    }

    /// The slots of the signals that are events.
    pub fn events(&self) -> Vec<usize> {
        self.signals.iter().filter(|signal| signal.is_event).map(|signal| signal.slot).collect()
    }

    /// The derived columns, as a table takes them.
    pub fn derived_columns(&self) -> Vec<Derived> {
        let column = |&(place, derivation): &(usize, Derivation)| match &self.signals[place] {
            Signal { kind: SignalKind::Real, slot, .. } => Derived::Real(*slot, derivation),
            Signal { kind: SignalKind::Bool, slot, .. } => Derived::Flag(*slot, derivation),
        };
        self.derived.iter().map(column).collect()
    }

    /// A table for one of its agents.
    pub fn empty_table(&self) -> Table {
        let [reals, flags] = [SignalKind::Real, SignalKind::Bool].map(|kind| self.count_of(kind));
        Table::with_columns(reals, flags, &self.events(), &self.derived_columns())
    }
}

/// A declared signal.
#[derive(Clone, Debug)]
pub struct Signal {
    /// Its name.
    pub name: String,
    /// The lines of its `///` comment.
    pub doc: Vec<String>,
    /// How a table holds it.
    pub kind: SignalKind,
    /// Whether it is a Boolean that holds only at the instants of its rows.
    pub is_event: bool,
    /// The place of its enum, if it is a real that stands for a variant.
    pub enumeration: Option<usize>,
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

/// How a table holds a signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SignalKind {
    /// `bool` and `event`
    Bool,
    /// `real` and enums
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
    /// That its robustness is at least a param which follows those of the spec.
    pub tightened: FormulaId,
    /// The left sides of its implications, unless those stand under a negation.
    pub triggers: Vec<Trigger>,
}

/// The left side of an implication.
#[derive(Clone, Debug)]
pub struct Trigger {
    /// As the user wrote it, on one line.
    pub text: String,
    /// That some copy of it holds at some instant.
    pub fires: FormulaId,
}

impl Spec {
    /// The default options, with its skew or its clocks.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.skew = self.skew.map(|nanos| Duration::from_nanos(nanos.unsigned_abs()));
        options.clocks = self.clocks.iter().copied().map(Some).collect();
        options
    }

    /// The declaration of an agent.
    pub fn group_of(&self, agent: AgentId) -> &Group {
        &self.groups[self.agents[agent].group]
    }

    /// The declaration of a signal.
    pub fn signal(&self, id: SignalId) -> &Signal {
        &self.group_of(id.agent).signals[id.signal]
    }

    /// The name of a param, or of the one that a tightened formula has besides.
    pub fn param_name(&self, param: usize) -> &str {
        self.params.get(param).map_or("least", |param| &param.name)
    }

    /// The enum of a signal, if it has one.
    pub fn enum_of(&self, id: SignalId) -> Option<&Enum> {
        self.signal(id).enumeration.map(|place| &self.enums[place])
    }

    /// The place of a column among those of its type in a table.
    pub fn slot(&self, Input { signal, derivation }: Input) -> usize {
        let Some(derivation) = derivation else { return self.signal(signal).slot };
        let group = self.group_of(signal.agent);
        group.count_of(SignalKind::Real)
            + group.derived.partition_point(|&other| other < (signal.signal, derivation))
    }

    /// A column as a spec would write it, as in `prev(drone[2].x)`.
    pub fn input_name(&self, input: Input) -> String {
        let name = self.signal_name(input.signal);
        match input.derivation {
            None | Some(Derivation::Value) => name,
            Some(Derivation::Previous) => format!("prev({name})"),
            Some(Derivation::Changed) => format!("changed({name})"),
        }
    }

    /// Whether a column is Boolean, or a real that stands for a Boolean.
    pub fn is_boolean(&self, input: Input) -> bool {
        input.derivation == Some(Derivation::Changed) || self.signal(input.signal).kind == SignalKind::Bool
    }

    /// A signal's full name, as in `drone[2].x`.
    pub fn signal_name(&self, id: SignalId) -> String {
        format!("{}.{}", self.agents[id.agent].name, self.signal(id).name)
    }
}

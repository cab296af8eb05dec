//! What the planner makes of a property.

use skewmon_runtime::predicate::Instruction;

use crate::spec::{Input, SignalId};

/// A property as the runtime evaluates it, with the reason for each choice.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The steps and atoms, with each predicate as instructions.
    pub property: skewmon_runtime::Property,
    /// One for each atom.
    pub notes: Vec<AtomNote>,
    /// The same for each of the property's companions.
    pub companion_notes: Vec<Vec<AtomNote>>,
}

/// What the planner knows about an atom, besides what the runtime needs.
#[derive(Clone, Debug, PartialEq)]
pub struct AtomNote {
    /// The predicate.
    pub instructions: Vec<Instruction>,
    /// Its real inputs.
    pub reals: Vec<Input>,
    /// Its Boolean inputs.
    pub flags: Vec<SignalId>,
    /// The atom as a spec would write it, cut short if it is very long.
    pub text: String,
    /// Why its method was chosen.
    pub reason: String,
}

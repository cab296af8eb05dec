//! From a property's DAG to the steps and atoms that the runtime evaluates.

mod atom;
mod facts;
mod lower;
mod method;
mod order;
mod text;

pub use atom::AtomNote;
pub use text::{atom_text, step_texts};

use crate::spec::{Property, Spec};

/// A property as the runtime evaluates it, with the reason for each choice.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The steps and atoms, with each predicate as instructions.
    pub property: skewmon_runtime::Property,
    /// One for each atom.
    pub notes: Vec<AtomNote>,
}

impl Plan {
    /// Plans one property of `spec`.
    pub fn new(spec: &Spec, property: &Property) -> Self {
        lower::plan(spec, property.root)
    }
}

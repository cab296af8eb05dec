//! From a property's DAG to the steps and atoms that the runtime evaluates.

mod atom;
mod edges;
mod facts;
mod lower;
mod method;
mod order;
mod pending;
mod planned;
mod regroup;
mod text;

pub use planned::{AtomNote, Plan};
pub use text::{atom_text, step_texts};

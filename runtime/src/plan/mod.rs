//! A compiled property, as data. Generated code has it in statics; the compiler's planner builds it.

mod atom;
mod companion;
mod property;
mod regrouped;
mod step;
mod window;

pub use atom::{Atom, AtomId, Edge, Method, Predicates};
pub use companion::{Companion, Role};
pub use property::Property;
pub(crate) use property::Reach;
pub use regrouped::{Part, Regrouped};
pub use step::{Goal, Step, StepId};
pub use window::{Bound, Window};

//! A predicate over several agents, in the form on which interval arithmetic is tightest.

use alloc::borrow::Cow;

use crate::Column;
use crate::predicate::{Interpreter, Predicate};

/// A predicate whose inputs are terms of one agent each. What its bounds decide holds of the
/// predicate as written, and they are never wider than that one's.
#[derive(Clone, Debug)]
pub struct Regrouped {
    /// The computation.
    pub predicate: Predicate,
    /// Its inputs.
    pub parts: Cow<'static, [Part]>,
}

/// A term of one agent, which is evaluated on that agent's own rows.
#[derive(Clone, Debug)]
pub struct Part {
    /// The signals that it reads.
    pub reals: Cow<'static, [Column]>,
    /// The computation, unless it is its one signal.
    pub term: Option<Interpreter>,
    /// If it alone stands for its agent, whether it raises or lowers what the agents' parts come to.
    pub raises: Option<bool>,
}

impl Regrouped {
    /// One in a generated monitor.
    pub const fn table(predicate: Interpreter, parts: &'static [Part]) -> Self {
        Self { predicate: Predicate::Interpreted(predicate), parts: Cow::Borrowed(parts) }
    }
}

impl Part {
    /// One in a generated monitor.
    pub const fn table(reals: &'static [Column], term: Option<Interpreter>, raises: Option<bool>) -> Self {
        Self { reals: Cow::Borrowed(reals), term, raises }
    }
}

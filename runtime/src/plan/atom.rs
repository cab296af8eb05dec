//! The leaves of a formula, and the methods by which the approximation evaluates them.

use alloc::borrow::Cow;

use crate::index::index_type;
use crate::predicate::Predicate;
use crate::{AgentId, Column};

index_type! {
    /// A place in [`Property::atoms`](crate::Property::atoms).
    pub struct AtomId;
}

/// How the approximation evaluates a predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Method {
    /// Row by row, since it reads one agent.
    Local,
    /// By interval arithmetic.
    Coarse,
    /// On each combination of rows, where Coarse cannot tell.
    Fine,
    /// Like Fine, and on the orders in which the combinations can follow each other.
    Product,
}

/// How the approximation evaluates a predicate over several agents.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Predicates {
    /// As the compiler chose for each predicate.
    #[default]
    Auto,
    /// Every combination of rows that can coexist, and the orders in which they can follow.
    Product,
    /// Every combination of rows that can coexist.
    Fine,
    /// Interval arithmetic on each signal's extremes.
    Coarse,
}

/// A predicate, applied to particular signals.
#[derive(Clone, Debug)]
pub struct Atom {
    /// The computation.
    pub predicate: Predicate,
    /// The agents that it reads, in increasing order.
    pub agents: Cow<'static, [AgentId]>,
    /// Its real inputs.
    pub reals: Cow<'static, [Column]>,
    /// Its Boolean inputs. Only a local atom has any.
    pub flags: Cow<'static, [Column]>,
    /// The compiler's choice.
    pub method: Method,
}

impl Atom {
    /// An atom of one agent.
    pub const fn local(
        predicate: Predicate,
        agent: &'static [AgentId; 1],
        reals: &'static [Column],
        flags: &'static [Column],
    ) -> Self {
        let (reals, flags) = (Cow::Borrowed(reals), Cow::Borrowed(flags));
        Self { predicate, agents: Cow::Borrowed(agent.as_slice()), reals, flags, method: Method::Local }
    }

    /// An atom of several agents, or of none.
    pub const fn shared(
        predicate: Predicate,
        method: Method,
        agents: &'static [AgentId],
        reals: &'static [Column],
    ) -> Self {
        let (agents, reals) = (Cow::Borrowed(agents), Cow::Borrowed(reals));
        Self { predicate, agents, reals, flags: Cow::Borrowed(&[]), method }
    }

    /// Each real input, after its agent's place in [`Atom::agents`].
    #[inline]
    pub(crate) fn owned_reals(&self) -> impl Iterator<Item = (usize, Column)> {
        self.reals.iter().map(|&column| (self.agents.partition_point(|&agent| agent < column.agent), column))
    }
}

//! The leaves of a formula, and the methods by which the approximation evaluates them.

use alloc::borrow::Cow;

use crate::index::index_type;
use crate::predicate::Predicate;
use crate::{AgentId, Column, Regrouped};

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
    /// By interval arithmetic on one term of each agent, which is exact but for rounding. Fine settles the rest.
    Separable,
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

/// At the instants of which rows an atom holds, if its value is not held between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Edge {
    /// Those after the start on which the predicate turns true.
    Rise,
    /// Those after the start on which it is true.
    Change,
    /// Those on which it is true, even one at the start.
    Event,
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
    /// Set if it holds at single instants. Only a local atom does.
    pub edge: Option<Edge>,
    /// The form that bounds are taken of, unless that is the predicate as written.
    pub regrouped: Option<Regrouped>,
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
        Self {
            predicate,
            agents: Cow::Borrowed(agent.as_slice()),
            reals,
            flags,
            method: Method::Local,
            edge: None,
            regrouped: None,
        }
    }

    /// An atom of several agents, or of none.
    pub const fn shared(
        predicate: Predicate,
        method: Method,
        agents: &'static [AgentId],
        reals: &'static [Column],
        regrouped: Option<Regrouped>,
    ) -> Self {
        let (agents, reals) = (Cow::Borrowed(agents), Cow::Borrowed(reals));
        Self { predicate, agents, reals, flags: Cow::Borrowed(&[]), method, edge: None, regrouped }
    }

    /// The same atom of one agent, at single instants.
    pub const fn at(mut self, edge: Edge) -> Self {
        self.edge = Some(edge);
        self
    }

    /// Each real input, after its agent's place in [`Atom::agents`].
    #[inline]
    pub(crate) fn owned_reals(&self) -> impl Iterator<Item = (usize, Column)> {
        self.reals.iter().map(|&column| (self.owner(column), column))
    }

    /// The place of a column's agent in [`Atom::agents`].
    #[inline]
    pub(crate) fn owner(&self, column: Column) -> usize {
        self.agents.partition_point(|&agent| agent < column.agent)
    }
}

//! Where the planner makes use of an edge's being tied to one row.

use std::collections::HashSet;

use super::facts::{Formulas, Literal, Scope};
use crate::dag::{Formula, FormulaId};
use crate::spec::AgentId;

impl Formulas {
    /// The agents of the edges and events in a chain of `and`s (with `all`) or of `or`s, outside
    /// whose instants its other `parts` do not matter.
    pub(super) fn guards(&self, all: bool, parts: &[Literal]) -> HashSet<AgentId> {
        let guards =
            parts.iter().filter(|&&(id, value)| matches!(self[id], Formula::Edge(..)) && value == all);
        guards.filter_map(|&(id, _)| self.facts(id).clock()).collect()
    }

    /// Whether a part is best evaluated on the clock of one of those `guards`.
    ///
    /// There `rise(p) -> always[0, 1s] p` is seen to begin at one row, however that row moves. Each
    /// bound is loosened for the agent's error, so those that nest are better left in a view.
    pub(super) fn follows(&self, guards: &HashSet<AgentId>, (id, _): Literal) -> bool {
        let facts = self.facts(id);
        matches!(facts.scope, Scope::One(agent) if guards.contains(&agent))
            && facts.timed_depth <= 1
            && !facts.has_free_bound
    }

    /// Writes `e -> (own and other)` as `(e -> own) and (e -> other)`, or likewise its negation, so
    /// that `own` can follow its guard. Gives the two sides, if exactly one part is of that form.
    pub(super) fn split(
        &mut self,
        all: bool,
        parts: &[Literal],
        guards: &HashSet<AgentId>,
    ) -> Option<[FormulaId; 2]> {
        let mut mixed =
            parts.iter().enumerate().filter(|_| !guards.is_empty()).filter_map(|(place, &part)| {
                let inner = self.parts(!all, &[part]).into_iter();
                let (own, other): (Vec<_>, Vec<_>) = inner.partition(|&inner| self.follows(guards, inner));
                (!own.is_empty() && !other.is_empty()).then_some((place, [own, other]))
            });
        let (place, sides) = mixed.next().filter(|_| mixed.next().is_none())?;
        Some(sides.map(|side| {
            let mut parts = parts.to_vec();
            parts[place] = (self.chain(!all, &side), true);
            self.chain(all, &parts)
        }))
    }
}

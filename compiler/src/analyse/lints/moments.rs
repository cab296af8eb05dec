//! The values that a formula has on every log, at certain moments of it.

use skewmon_runtime::Edge::Event;

use crate::dag::{Formula, FormulaId};

/// A value that does not depend on the log.
#[derive(Clone, Copy)]
pub struct Forced {
    pub value: bool,
    /// The edge, or the operator with an empty window, that it comes from.
    pub cause: FormulaId,
}

/// What is forced on one formula, with pending operators failing.
#[derive(Clone, Copy, Default)]
pub struct Moments {
    /// At the first instant.
    pub at_start: Option<Forced>,
    /// On some stretch that reaches the end.
    pub near_end: Option<Forced>,
    /// At all but finitely many instants.
    pub between_edges: Option<Forced>,
}

impl Moments {
    /// Those of the formula `id`, from those of its operands.
    pub fn of(id: FormulaId, op: Formula, operand: impl Fn(FormulaId) -> Self) -> Self {
        use Formula::*;
        let own = |value| Some(Forced { value, cause: id });
        // Over an empty window.
        let empty = matches!(op, Always(..) | Historically(..));
        match op {
            Constant(_) | Signal(_) | Compare(..) => Self::default(),
            Edge(edge, _) => Self {
                at_start: own(false).filter(|_| edge != Event),
                near_end: own(false),
                between_edges: own(false),
            },
            Not(a) => operand(a).with(operand(a), |a, _| a.map(|a| Forced { value: !a.value, ..a })),
            And(a, b) | Or(a, b) => operand(a).with(operand(b), |a, b| {
                let decisive = [a, b].into_iter().flatten().find(|side| side.value == matches!(op, Or(..)));
                decisive.or(a.and(b))
            }),
            Iff(a, b) => {
                operand(a).with(operand(b), |a, b| Some(Forced { value: a?.value == b?.value, ..a? }))
            }
            Always(window, a) | Eventually(window, a) | Until(window, _, a) => {
                let near_end = operand(a).near_end.filter(|end| window.includes_now() || end.value == empty);
                Self { near_end: if window.low.nanos > 0 { own(empty) } else { near_end }, ..Self::default() }
            }
            Historically(window, a) | Once(window, a) | Since(window, _, a) => Self {
                at_start: if window.includes_now() { operand(a).at_start } else { own(empty) },
                ..Self::default()
            },
        }
    }

    fn with(self, other: Self, join: impl Fn(Option<Forced>, Option<Forced>) -> Option<Forced>) -> Self {
        Self {
            at_start: join(self.at_start, other.at_start),
            near_end: join(self.near_end, other.near_end),
            between_edges: join(self.between_edges, other.between_edges),
        }
    }
}

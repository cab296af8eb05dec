//! The two readings of an operator that is still waiting at the end of the trace.
//!
//! Both are written with the operators that exist, so no engine knows of them.

use skewmon_runtime::{Bound, Window};

use super::facts::Formulas;
use crate::dag::{Formula, FormulaId};

/// A formula with each pending operator read against it, and in its favour.
pub(super) type Readings = [FormulaId; 2];

/// Whether the operator can be pending.
pub(super) fn can_wait(formula: Formula) -> bool {
    matches!(formula, Formula::Eventually(..) | Formula::Always(..) | Formula::Until(..))
        && formula.window().and_then(|window| window.high).is_some_and(|high| high.nanos > 0)
}

impl Formulas {
    /// The readings of `formula`, given those `of` its operands.
    pub(super) fn readings(&mut self, formula: Formula, of: impl Fn(FormulaId) -> Readings) -> Readings {
        use Formula::*;
        [false, true].map(|favour| {
            let (alike, opposite) = (|id| of(id)[usize::from(favour)], |id| of(id)[usize::from(!favour)]);
            let plain = match formula {
                Not(a) => Not(opposite(a)),
                Iff(a, b) if [a, b].iter().any(|&side| alike(side) != opposite(side)) => {
                    let [forth, back] = [(a, b), (b, a)].map(|(left, right)| {
                        let unless = self.add(Not(opposite(left)));
                        self.add(Or(unless, alike(right)))
                    });
                    And(forth, back)
                }
                _ => formula.map_operands(alike),
            };
            let plain = self.add(plain);
            let Some(high) = formula.window().and_then(|window| window.high).filter(|_| can_wait(formula))
            else {
                return plain;
            };
            match (formula, favour) {
                (Eventually(..), true) => {
                    let cut = self.is_cut(high);
                    self.add(Or(plain, cut))
                }
                (Always(..), false) => {
                    let cut = self.is_cut(high);
                    let whole = self.add(Not(cut));
                    self.add(And(plain, whole))
                }
                (Until(_, left, _), true) => {
                    let (cut, rest) =
                        (self.is_cut(high), Window::new(Bound::open(0), Some(Bound::closed(high.nanos))));
                    let lasts = self.add(Always(rest, alike(left)));
                    let waits = self.add(And(cut, lasts));
                    self.add(Or(plain, waits))
                }
                _ => plain,
            }
        })
    }

    /// That a window with this far end reaches the end of the trace.
    fn is_cut(&mut self, high: Bound) -> FormulaId {
        let never = self.add(Formula::Constant(false));
        let mut ends_within = |nanos| self.add(Formula::Always(Window::closed(nanos, nanos), never));
        let closed = ends_within(high.nanos);
        if !high.open {
            return closed;
        }
        // An open window must pass the end: the closed one reached it before now, or does so by a margin.
        let by_a_margin = ends_within(high.nanos - 1);
        let earlier = self.add(Formula::Once(Window::new(Bound::open(0), Some(high)), closed));
        self.add(Formula::Or(earlier, by_a_margin))
    }
}

//! The `foregone` lint: a temporal operator whose outcome follows from timing, whatever the signals do.
//!
//! As with `constant`, an expression that has many copies is reported only if all of them are so.

use std::collections::{BTreeMap, HashMap};

use skewmon_runtime::{Bound, Length, Window};

use super::Subject;
use super::facts::through;
use super::moments::{Forced, Moments};
use super::values::Values;
use crate::analyse::expansion::{Expansion, Provenance};
use crate::dag::Formula::{self, *};
use crate::dag::{FormulaId, reachable};
use crate::diagnostic::{Code, Diagnostic, Span};

/// A warning for each expression of `property` that is foregone.
pub fn check(nodes: &Expansion, property: &Subject<'_>, values: &Values<'_>) -> Vec<Diagnostic> {
    let is_untimed = |id: &FormulaId| nodes[*id].op.window().is_none();
    let at_top = reachable([property.root], |id| nodes[id].op.operands().filter(move |_| is_untimed(&id)));
    let mut lint = Lint { nodes, property, values, moments: HashMap::new() };
    let mut formulas: Vec<FormulaId> = property.lowered.keys().copied().collect();
    formulas.sort_unstable();
    let mut by_place: BTreeMap<(Span, bool), Option<Diagnostic>> = BTreeMap::new();
    for id in formulas {
        let node = nodes[id];
        lint.moments.insert(id, Moments::of(id, node.op, |operand| lint.moments[&operand]));
        let is_temporal = node.op.window().is_some() && node.origin.provenance != Provenance::Implicit;
        if is_temporal || matches!(node.op, And(..) | Or(..)) {
            let varies = values.of(property.lowered[&id]).is_none();
            let found = varies.then(|| lint.finding(id, at_top.contains(&id))).flatten();
            let is_found = found.is_some();
            let first = by_place.entry((node.origin.span, is_temporal));
            let first = first.or_insert(found.map(|found| through(found, node.origin.call)));
            first.take_if(|_| !is_found);
        }
    }
    by_place.into_values().flatten().collect()
}

struct Lint<'a> {
    nodes: &'a Expansion,
    property: &'a Subject<'a>,
    values: &'a Values<'a>,
    moments: HashMap<FormulaId, Moments>,
}

impl Lint<'_> {
    fn finding(&self, id: FormulaId, is_at_top: bool) -> Option<Diagnostic> {
        let op = self.nodes[id].op;
        // The value of its operand that settles an operator at one instant.
        let decisive = matches!(op, Eventually(..) | Once(..) | Or(..));
        let decides = |forced: &Forced| forced.value == decisive;
        match op {
            And(a, b) | Or(a, b) => {
                self.answers_itself(id, a, b, decisive).or_else(|| self.answers_itself(id, b, a, decisive))
            }
            Always(window, a) | Eventually(window, a) | Historically(window, a) | Once(window, a) => {
                let Moments { at_start, near_end, between_edges } = self.moments[&a];
                let looks_ahead = matches!(op, Always(..) | Eventually(..));
                let sees_start =
                    if looks_ahead { is_at_top && window.includes_now() } else { window.high.is_none() };
                let sees_end = looks_ahead && window.high.is_none();
                let lasting = between_edges.filter(decides).filter(|_| !is_instant(window));
                (lasting.map(|forced| self.lasting(id, forced)))
                    .or_else(|| {
                        near_end.filter(decides).filter(|_| sees_end).map(|forced| self.at_end(id, a, forced))
                    })
                    .or_else(|| {
                        at_start
                            .filter(decides)
                            .filter(|_| sees_start)
                            .map(|forced| self.at_start(id, a, forced))
                    })
            }
            Until(window, left, right) | Since(window, left, right) => {
                let lasting = self.moments[&left].between_edges.filter(decides);
                let is_since = matches!(op, Since(..));
                (lasting.map(|forced| self.lasting(id, forced)))
                    .or_else(|| is_since.then(|| self.since_its_opposite(id, window, left, right)).flatten())
            }
            _ => None,
        }
    }

    fn span(&self, id: FormulaId) -> Span {
        self.nodes[id].origin.span
    }

    /// The start of the warning that a formula has only one value.
    fn fixed(&self, id: FormulaId, value: bool, because: &str) -> Diagnostic {
        let (never, op) = (if value { "fail" } else { "hold" }, self.nodes[id].op);
        // Over an empty window, `eventually` and `once` fail and their duals hold.
        let may_be_empty =
            op.window().is_some_and(|window| !window.includes_now()) && !matches!(op, Since(..));
        let unless = if may_be_empty { " unless its window is empty" } else { "" };
        Diagnostic::warning(Code::Foregone, format!("this can never {never}{unless}, because {because}"))
            .label(self.span(id), "the signals have no say in this")
    }

    fn lasting(&self, id: FormulaId, forced: Forced) -> Diagnostic {
        let (message, help) = if forced.value {
            (
                "this is met at once, between one edge or event and the next",
                "to wait for one, write `e and …` in place of `e -> …`; to rule it out, write `always not e`",
            )
        } else {
            (
                "this asks an edge or an event to last",
                "use the state itself; or write `e -> …` for each time that `e` happens, or `once[0, 1s] e` for the second after",
            )
        };
        Diagnostic::warning(Code::Foregone, message)
            .label(self.span(id), "this looks at a stretch of time")
            .label(self.span(forced.cause), "this holds at single instants")
            .help(help)
    }

    fn at_end(&self, id: FormulaId, inner: FormulaId, forced: Forced) -> Diagnostic {
        let (outer, inner) = (name(self.nodes[id].op), self.nodes[inner].op);
        let cause = match self.nodes[forced.cause].op {
            Edge(..) => "this is over before the log is",
            _ => "near the end its window is empty",
        };
        let warning = self.fixed(id, forced.value, "every log ends").label(self.span(forced.cause), cause);
        let past = if forced.value { "historically" } else { "once" };
        let is_dual = matches!((forced.value, inner), (true, Always(..)) | (false, Eventually(..)));
        match inner.window().filter(|_| is_dual) {
            Some(Window { low, high: Some(high) }) => {
                let back = Window::new(
                    Bound { nanos: 0, open: high.open },
                    Some(Bound { nanos: high.nanos - low.nanos, open: low.open }),
                );
                let help = format!(
                    "to count whole windows only, write `{outer}{} {past}{back} …`",
                    from(high.nanos)
                );
                if forced.value {
                    warning.help(help)
                } else {
                    warning.help(help).note("that is, without `--open-end`")
                }
            }
            Some(window) if !window.includes_now() && !matches!(self.nodes[forced.cause].op, Edge(..)) => {
                warning.help(format!("leave out the inner bound: `{outer} {} …`", name(inner)))
            }
            _ => warning
                .help(format!("look back over a whole window, as in `{outer}[5s, inf] {past}[0, 5s] …`")),
        }
    }

    fn at_start(&self, id: FormulaId, inner: FormulaId, forced: Forced) -> Diagnostic {
        let cause = match self.nodes[forced.cause].op {
            Edge(..) => "nothing changes at the start",
            _ => "at the start its window is empty",
        };
        let warning = self.fixed(id, forced.value, "every log begins").label(self.span(forced.cause), cause);
        let outer = self.nodes[id].op;
        let window = self.nodes[inner].op.window().or(self.nodes[forced.cause].op.window());
        match window.map(|window| window.high.unwrap_or(window.low).nanos).filter(|&reach| reach > 0) {
            Some(reach) if matches!(outer, Always(..) | Eventually(..)) => warning.help(format!(
                "to count whole windows only, begin with `{}{}`",
                name(outer),
                from(reach)
            )),
            _ => warning.help(format!("give `{}` bounds that leave out the start", name(outer))),
        }
    }

    /// `(not p) since p`. A state lasts beyond each instant at which it holds, so no stretch of its opposite follows one.
    fn since_its_opposite(
        &self,
        id: FormulaId,
        window: Window,
        left: FormulaId,
        right: FormulaId,
    ) -> Option<Diagnostic> {
        if self.nodes.first_over_time(right).is_some() {
            return None;
        }
        let conjuncts = reachable([left], |id| {
            let op = self.nodes[id].op;
            op.operands().filter(move |_| matches!(op, And(..)))
        });
        let opposite = conjuncts.into_iter().find(|&part| self.given(right, true, part) == Some(false))?;
        let warning = if window.includes_now() {
            Diagnostic::warning(Code::Foregone, "this holds only while its right side does")
                .label(self.span(id), "it never looks back")
        } else {
            self.fixed(id, false, "its two sides exclude each other")
        };
        Some(
            warning
                .label(self.span(right), "this has no last instant")
                .label(self.span(opposite), "so this cannot carry on from one")
                .help(format!("count from the instant at which it ends: `… since{window} fall(…)`")),
        )
    }

    /// `p -> eventually[0, 5s] p`, where the instant of the trigger settles the response.
    /// `e -> not once[0, 5s] e` is like it, and says no more than `not e`.
    fn answers_itself(
        &self,
        id: FormulaId,
        trigger: FormulaId,
        response: FormulaId,
        is_or: bool,
    ) -> Option<Diagnostic> {
        let (response, is_negated) = self.unnegated(response);
        let op = self.nodes[response].op;
        let (Eventually(window, inner)
        | Once(window, inner)
        | Always(window, inner)
        | Historically(window, inner)) = op
        else {
            return None;
        };
        let settled = matches!(op, Eventually(..) | Once(..));
        let is_written = self.nodes[response].origin.provenance != Provenance::Implicit;
        if !window.includes_now() || !is_written || self.given(trigger, !is_or, inner) != Some(settled) {
            return None;
        }
        let warning = if (settled != is_negated) == is_or {
            self.fixed(id, is_or, "its window takes in the present")
        } else {
            Diagnostic::warning(Code::Foregone, "this window has no effect, because it takes in the present")
                .label(self.span(id), "this depends on the present instant alone")
        };
        let warning =
            warning.label(self.span(inner), "whenever the window matters, the present settles this");
        Some(if self.moments[&inner].between_edges.is_some() {
            let later = Window { low: Bound::open(0), ..window };
            warning.help(format!("to speak of another occurrence, write `{}{later}`", name(op)))
        } else {
            warning.help(
                "check the names; to wait for a state to come again, use `rise(…)`, or begin at `fall(…)`",
            )
        })
    }

    fn unnegated(&self, mut id: FormulaId) -> (FormulaId, bool) {
        let mut is_negated = false;
        while let Not(inner) = self.nodes[id].op {
            (id, is_negated) = (inner, !is_negated);
        }
        (id, is_negated)
    }

    /// The value that `other` must have where `known` has `value`.
    fn given(&self, known: FormulaId, value: bool, other: FormulaId) -> Option<bool> {
        let [known, other] = [known, other].map(|id| self.property.lowered[&id]);
        self.values.given(known, value, other).filter(|_| self.values.of(other).is_none())
    }
}

fn is_instant(window: Window) -> bool {
    window.high.is_some_and(|high| high.nanos == window.low.nanos)
}

fn from(nanos: i64) -> String {
    format!("[{}, inf]", Length(nanos))
}

fn name(op: Formula) -> &'static str {
    match op {
        Always(..) => "always",
        Eventually(..) => "eventually",
        Historically(..) => "historically",
        Once(..) => "once",
        _ => unreachable!("{op:?} is no temporal operator of one operand"),
    }
}

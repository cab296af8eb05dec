//! The points at which a step can turn true, or false.
//!
//! Every operator is monotone, so it turns true only where an operand does, moved by one bound.

use alloc::rc::Rc;
use alloc::vec::Vec;

use super::points::Point;
use crate::approximate::atoms::edge::holds_at_start;
use crate::clock::Position;
use crate::exact::problem::Problem;
use crate::{Band, Method, Step, StepId};

/// Where a step may turn false, and where true, each in the order of the logged times.
pub(super) type Changes = [Rc<[Point]>; 2];

/// Where `step` may turn to `value`, given the changes of the `earlier` steps.
pub(super) fn to(
    value: bool,
    step: Step,
    problem: &Problem<'_>,
    earlier: &[Changes],
    band: Option<&Band>,
) -> Rc<[Point]> {
    let timeline = &problem.timeline;
    let mut points: Vec<Point> = Vec::new();
    let mut add = |operand: StepId, shift: Option<i64>| {
        let changes = earlier[operand][usize::from(value)].iter();
        points.extend(changes.filter_map(|point| Some(point.plus(shift?))));
    };
    match (step, step.ahead().or(step.back())) {
        (Step::Atom(atom, claimed) | Step::Local(atom, claimed), _) => {
            let (atom, point) = (&problem.property.atoms[atom], |event| Point::of(timeline, event));
            if atom.method == Method::Local {
                let edges = problem.edges(atom).into_iter().filter(|&(_, holds)| (holds == claimed) == value);
                points.extend(edges.map(|(event, _)| point(event)));
                let is_at_start =
                    timeline.clocks.overhang(atom.agents[0]) == 0 && holds_at_start(&problem.input(), atom);
                points.extend(is_at_start.then_some(Point::constant(0)));
            } else {
                points.extend(
                    atom.agents
                        .iter()
                        .flat_map(|&agent| &problem.events_of[agent])
                        .map(|&event| point(event)),
                );
            }
        }
        (Step::During(window, inside), _) => {
            let bound = if inside == value { Some(window.low) } else { window.high };
            points.extend(bound.map(|bound| Point::constant(bound.nanos)));
        }
        (_, None) => step.operands().for_each(|operand| add(operand, Some(0))),
        (_, Some(window)) => {
            let (sign, edge) = if step.ahead().is_some() { (-1, timeline.length) } else { (1, 0) };
            let mut operands = step.operands().rev();
            let (right, left) = (operands.next(), operands.next());
            // A search ahead begins to succeed as its window's far end meets something, and ceases
            // to as its near end leaves it or the trace. Looking back, it is the other way round.
            if (value != step.beyond()) == step.ahead().is_some() {
                right.into_iter().for_each(|right| add(right, window.high.map(|high| sign * high.nanos)));
                left.into_iter()
                    .chain(right.filter(|_| left.is_some()))
                    .for_each(|operand| add(operand, Some(0)));
            } else {
                step.operands().for_each(|operand| add(operand, Some(sign * window.low.nanos)));
                points.push(Point::constant(edge + sign * window.low.nanos));
            }
        }
    }
    points.retain(|point| {
        let ((low, high), (from, to)) = (point.limits(timeline), point.positions(timeline));
        let is_settled = |band: &Band| {
            band.throughout((from - 2).max(Position::START), (to + 1).min(Position::at(timeline.length)))
                .is_some()
        };
        high >= 0 && low < timeline.length && !band.is_some_and(is_settled)
    });
    points.sort_unstable();
    points.dedup();
    points.into()
}

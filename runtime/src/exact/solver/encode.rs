//! The value of each step at a symbolic instant, as a circuit.

use alloc::vec::Vec;

use hashbrown::HashMap;

use super::changes::{self, Changes};
use super::circuit::{Circuit, Signal};
use super::points::{Comparer, End, Point};
use crate::approximate::atoms::RowRange;
use crate::approximate::atoms::combinations::Combinations;
use crate::budget::Budget;
use crate::clock::Position;
use crate::exact::problem::Problem;
use crate::predicate::Registers;
use crate::{Atom, Band, Bound, Edge, Step, StepId, Undecided, Window};

/// Limits that keep the encoding within memory and the stack, and z3's parser within a second or so.
const MAX_SIZE: usize = 600_000;
const MAX_POINTS: usize = 4_000_000;
const MAX_DEPTH: usize = 120;

type Encoded = Result<Signal, Undecided>;

/// A stretch of time. `None` stands for an end of the trace.
type Stretch = (Option<Point>, Option<End>);

struct Encoder<'a> {
    problem: &'a Problem<'a>,
    compare: Comparer<'a>,
    steps: Vec<Step>,
    bands: Vec<Band>,
    changes: Vec<Changes>,
    /// For each step, whether its value just after an instant can differ from that at the instant.
    is_timed: Vec<bool>,
    /// Whether the stretch just before each point is meant, as it is for the first operand of an edge.
    looks_before: bool,
    values: HashMap<(StepId, Point, bool), Signal>,
    depth: usize,
    work: (Combinations, Registers),
    budget: &'a Budget,
}

/// A circuit that is true for exactly the retimings under which the problem's formula holds.
pub(super) fn encode(
    problem: &Problem<'_>,
    prunes: bool,
    budget: &Budget,
) -> Result<(Circuit, Signal), Undecided> {
    let property = &problem.property;
    let formulas = StepId::all(property.formulas().len());
    let pruned: Vec<StepId> = formulas.clone().filter(|_| prunes).collect();
    let mut encoder = Encoder {
        problem,
        compare: Comparer { timeline: &problem.timeline, circuit: Circuit::new() },
        steps: property.steps.iter().map(|step| step.as_operator()).collect(),
        bands: problem.bands(&pruned, budget)?,
        changes: Vec::new(),
        is_timed: Vec::new(),
        looks_before: false,
        values: HashMap::new(),
        depth: 0,
        work: Default::default(),
        budget,
    };
    let mut points = 0;
    for place in formulas {
        let step = encoder.steps[place];
        let changes = [false, true]
            .map(|value| changes::to(value, step, problem, &encoder.changes, encoder.bands.get(place.0)));
        let count = changes[0].len() + changes[1].len();
        points += count;
        encoder.budget.spend(count)?;
        if points > MAX_POINTS {
            return Err(Undecided::TooLarge);
        }
        encoder.is_timed.push(
            step.is_timed()
                || property.is_edge(step)
                || step.operands().any(|operand| encoder.is_timed[operand]),
        );
        encoder.changes.push(changes);
    }
    let root = encoder.value(property.root(), Point::constant(0))?;
    Ok((encoder.compare.circuit, root))
}

impl Encoder<'_> {
    /// The value of a step at a point, provided that the point is within the trace.
    fn value(&mut self, place: StepId, mut point: Point) -> Encoded {
        point.after &= self.is_timed.get(place.0) == Some(&true);
        if let Some(&known) = self.values.get(&(place, point, self.looks_before)) {
            return Ok(known);
        }
        self.budget.spend(4)?;
        if self.depth > MAX_DEPTH || self.compare.circuit.size > MAX_SIZE || self.values.len() > MAX_POINTS {
            return Err(Undecided::TooLarge);
        }
        let (from, to) = point.positions(&self.problem.timeline);
        let from = (from - i64::from(self.looks_before)).max(Position::START);
        if let Some(value) = self.bands.get(place.0).and_then(|band| band.throughout(from, to)) {
            return Ok(value.into());
        }
        self.depth += 1;
        let value = self.operator(place, point)?;
        self.depth -= 1;
        self.values.insert((place, point, self.looks_before), value);
        Ok(value)
    }

    fn operator(&mut self, place: StepId, now: Point) -> Encoded {
        let (step, problem) = (self.steps[place], self.problem);
        let edge = |bound: Bound, sign: i64| now.plus(sign * bound.nanos);
        let first = |bound: Bound, sign| edge(bound, sign).after_if(bound.open);
        let last = |bound: Bound, sign| End { point: edge(bound, sign), open: bound.open };
        let window = match (step.ahead(), step.back()) {
            (Some(window), _) => (Some(first(window.low, 1)), window.high.map(|high| last(high, 1))),
            (_, Some(window)) => (window.high.map(|high| first(high, -1)), Some(last(window.low, -1))),
            _ => (None, None),
        };
        // An operator that holds when nothing is found is the negation of a search for the opposite.
        let sought = !step.beyond();
        Ok(match step {
            Step::Constant(value) => value.into(),
            Step::Atom(atom, value) | Step::Local(atom, value) if problem.property.is_edge(step) => {
                let counts = match problem.property.atoms[atom].edge {
                    Some(Edge::Event) => Signal::TRUE,
                    _ => self.compare.before(Point::constant(0), now),
                };
                let lands = self.instant(place, now)?;
                self.compare.circuit.all([counts, lands]).is(value)
            }
            Step::Rise(before, after) | Step::NoRise(before, after) => {
                let rises = matches!(step, Step::Rise(..));
                self.rise([before, after], rises, now)?.is(rises)
            }
            Step::Atom(atom, value) | Step::Local(atom, value) => {
                self.atom(&problem.property.atoms[atom], now, &mut Vec::new())?.is(value)
            }
            Step::During(Window { low, high }, inside) => {
                let end = high.map(|high| End { point: Point::constant(high.nanos), open: high.open });
                self.within(now, (Some(Point::constant(low.nanos).after_if(low.open)), end)).is(inside)
            }
            Step::Widen(_, a) | Step::Goal(_, a) => self.value(a, now)?,
            Step::And(..) | Step::Or(..) => {
                let all = matches!(step, Step::And(..));
                let mut parts = Vec::new();
                for part in problem.property.parts(place, all) {
                    parts.push(self.value(part, now)?.is(all));
                    if parts.last() == Some(&Signal::FALSE) {
                        break;
                    }
                }
                self.compare.circuit.all(parts).is(all)
            }
            Step::Eventually(_, a) | Step::Always(_, a) | Step::Once(_, a) | Step::Historically(_, a) => {
                self.somewhere(a, sought, window)?.is(sought)
            }
            Step::Until(within, a, b)
            | Step::Release(within, a, b)
            | Step::Since(within, a, b)
            | Step::Trigger(within, a, b) => {
                let at_once =
                    if within.includes_now() { self.value(b, now)?.is(sought) } else { Signal::FALSE };
                let elsewhere = self.witnessed(step.ahead().is_some(), [a, b], sought, now, window)?;
                self.compare.circuit.any([at_once, elsewhere]).is(sought)
            }
        })
    }

    /// Whether `now` is one of the instants at which the edge or event of one agent at `place` holds.
    fn instant(&mut self, place: StepId, now: Point) -> Encoded {
        let (low, high) = now.limits(&self.problem.timeline);
        let mut cases = Vec::new();
        for point in self.changes_near(place, true, low, high).filter(|_| !now.after) {
            self.budget.spend(1)?;
            let same = [self.compare.at_most(point, now), self.compare.at_most(now, point)];
            cases.push(self.compare.circuit.all(same));
        }
        Ok(self.compare.circuit.any(cases))
    }

    /// Whether the state formula `before` has `value` just before `now`, and `after` has it at `now`.
    fn rise(&mut self, [before, after]: [StepId; 2], value: bool, now: Point) -> Encoded {
        if now.after {
            return Ok(Signal::FALSE);
        }
        self.looks_before = true;
        let before = self.value(before, now);
        self.looks_before = false;
        let parts = [
            self.compare.before(Point::constant(0), now),
            before?.is(value),
            self.value(after, now)?.is(value),
        ];
        Ok(self.compare.circuit.all(parts))
    }

    /// Whether `right` has `value` at a point of `window`, and `left` has it between there and now.
    fn witnessed(
        &mut self,
        ahead: bool,
        [left, right]: [StepId; 2],
        value: bool,
        now: Point,
        window: Stretch,
    ) -> Encoded {
        // Ahead, the first witness is the best. Back, the first since `left` has held.
        let mut samples: Vec<Point> = self.samples(right, value, window).collect();
        if !ahead {
            samples.extend(self.samples(left, value, window));
            samples.sort_unstable_by(|a, b| b.cmp(a));
        }
        let (mut cases, mut broken_at) = (Vec::new(), None::<i64>);
        for point in samples {
            // `left` is sure to break before that point, and so before any that is sure to lie beyond it.
            // The samples are in order but for the window's own beginning, which has none so far before it.
            let width = self.problem.timeline.clocks.region_width();
            if broken_at.is_some_and(|logged| (point.logged - logged).abs() > width) {
                break;
            }
            let found = self.found_at(right, value, point, window)?;
            if found == Signal::FALSE {
                continue;
            }
            let between = match ahead {
                true => (Some(now.after_if(true)), Some(End { point, open: true })),
                false => (Some(point.after_if(true)), Some(End { point: now, open: false })),
            };
            let broken = self.somewhere(left, !value, between)?;
            broken_at = broken_at.or((broken == Signal::TRUE).then_some(point.logged));
            cases.push(self.compare.circuit.all([found, !broken]));
            if cases.last() == Some(&Signal::TRUE) {
                break;
            }
        }
        Ok(self.compare.circuit.any(cases))
    }

    /// Whether a step has `value` at some instant of `stretch`.
    fn somewhere(&mut self, place: StepId, value: bool, stretch: Stretch) -> Encoded {
        let mut cases = Vec::new();
        for point in self.samples(place, value, stretch) {
            cases.push(self.found_at(place, value, point, stretch)?);
            if cases.last() == Some(&Signal::TRUE) {
                break;
            }
        }
        Ok(self.compare.circuit.any(cases))
    }

    fn found_at(&mut self, place: StepId, value: bool, point: Point, stretch: Stretch) -> Encoded {
        self.budget.spend(1)?;
        let inside = self.within(point, stretch);
        if inside == Signal::FALSE {
            return Ok(inside);
        }
        let found = self.value(place, point)?.is(value);
        Ok(self.compare.circuit.all([inside, found]))
    }

    fn within(&mut self, point: Point, (first, end): Stretch) -> Signal {
        let conditions = [
            self.compare.exists(point),
            first.map_or(Signal::TRUE, |first| self.compare.not_before(point, first)),
            end.map_or(Signal::TRUE, |end| self.compare.not_after(point, end)),
        ];
        self.compare.circuit.all(conditions)
    }

    /// Points at one of which a step has `value`, if it has it anywhere in `stretch`.
    fn samples(
        &self,
        place: StepId,
        value: bool,
        (first, end): Stretch,
    ) -> impl Iterator<Item = Point> + use<> {
        let timeline = &self.problem.timeline;
        let earliest = first.map_or(-1, |first| first.limits(timeline).0);
        let latest = end.map_or(timeline.length, |end| end.point.limits(timeline).1);
        let sides = 1 + usize::from(self.is_timed[place]);
        let points = (earliest < 0)
            .then_some(Point::constant(0))
            .into_iter()
            .chain(self.changes_near(place, value, earliest, latest));
        first
            .into_iter()
            .chain(points.flat_map(move |point| [point, point.after_if(true)].into_iter().take(sides)))
    }

    /// The points at which a step can turn to `value`, and which may lie from `earliest` to `latest`.
    fn changes_near(
        &self,
        place: StepId,
        value: bool,
        earliest: i64,
        latest: i64,
    ) -> impl Iterator<Item = Point> + use<> {
        let (changes, error) =
            (self.changes[place][usize::from(value)].clone(), self.problem.timeline.clocks.largest_error());
        let from = changes.partition_point(|point| point.logged + error < earliest);
        (from..changes.partition_point(|point| point.logged - error <= latest)).map(move |at| changes[at])
    }

    /// The value of an atom at `now`, given the rows of its first few agents.
    fn atom(&mut self, atom: &Atom, now: Point, rows: &mut Vec<usize>) -> Encoded {
        let (problem, timeline) = (self.problem, &self.problem.timeline);
        self.budget.spend(1)?;
        let Some(&agent) = atom.agents.get(rows.len()) else {
            let rows = rows.iter().map(|&row| RowRange::only(row));
            return Ok(self.work.0.holds_on(atom, true, &problem.input(), rows, &mut self.work.1).into());
        };
        if rows.len() > MAX_DEPTH || self.compare.circuit.size > MAX_SIZE {
            return Err(Undecided::TooLarge);
        }
        let (events, (earliest, _)) = (&problem.events_of[agent], now.limits(timeline));
        // The rows that may be in force, each with whether the next has begun.
        let mut cases = Vec::new();
        for row in events.partition_point(|&event| {
            timeline.events[event].logged + timeline.clocks.largest_error() < earliest
        })..
        {
            let is_over = events.get(row).map_or(Signal::FALSE, |&event| match self.looks_before {
                true => self.compare.before(Point::of(timeline, event), now),
                false => self.compare.at_most(Point::of(timeline, event), now),
            });
            if is_over != Signal::TRUE {
                rows.push(row);
                cases.push((is_over, self.atom(atom, now, rows)?));
                rows.pop();
            }
            if is_over == Signal::FALSE {
                break;
            }
        }
        let chosen = cases.into_iter().rev().reduce(|(_, later), (is_over, value)| {
            (is_over, self.compare.circuit.choose(is_over, later, value))
        });
        Ok(chosen.map_or(Signal::FALSE, |(_, value)| value))
    }
}

//! The robustness as logged, in linear time. It goes chunk by chunk, so that signals stay in the cache.

use alloc::vec::Vec;
use core::ops::Range;

use super::leaves::Leaves;
use super::place::Closest;
use super::signal::{Signal, Way, of_truth};
use super::{Figure, Subject, chunks};
use crate::approximate::atoms::minmax;
use crate::budget::OutOfTime;
use crate::plan::Reach;
use crate::{AtomId, Goal, Property, Step, StepId, Time, Window};

/// About how many rows of one agent a chunk has, unless the formula reads much further.
const CHUNK_ROWS: usize = 4096;

/// Evaluates some steps of a formula.
struct Evaluation<'a> {
    subject: Subject<'a>,
    /// Only what those steps need, and their places in it.
    formula: Property,
    roots: Vec<StepId>,
    reach: Reach,
    leaves: Leaves,
    signals: Vec<Signal>,
}

impl<'a> Evaluation<'a> {
    fn new(subject: Subject<'a>, steps: &[StepId]) -> Self {
        let (formula, roots) = subject.formula.excerpt(steps);
        let reach = formula.reaches().into_iter().fold(Reach::default(), Reach::max);
        Self { subject, formula, roots, reach, leaves: Leaves::default(), signals: Vec::new() }
    }

    fn chunks(&self) -> Vec<Range<i64>> {
        let size =
            self.subject.time_of_rows(CHUNK_ROWS).max((self.reach.back + self.reach.ahead).saturating_mul(8));
        chunks(self.subject.input.length(), size, size)
    }

    /// Gives `visit` the signal of each root, after its place among them. It is right on the nanoseconds of `chunk`.
    fn run(
        &mut self,
        chunk: &Range<i64>,
        keeps_all: bool,
        mut visit: impl FnMut(usize, &Signal),
    ) -> Result<(), OutOfTime> {
        let (input, steps) = (&self.subject.input, &self.formula.steps);
        // One nanosecond more tells an edge at the beginning.
        let stretch =
            (chunk.start - self.reach.back - 1).max(0)..(chunk.end + self.reach.ahead).min(input.length());
        let mut readers = alloc::vec![usize::from(keeps_all); steps.len()];
        steps.iter().flat_map(|step| step.operands()).for_each(|operand| readers[operand] += 1);
        let mut roots: Vec<(StepId, usize)> = self.roots.iter().copied().zip(0..).collect();
        roots.sort_unstable_by(|a, b| b.cmp(a));
        self.signals.clear();
        for (place, &step) in StepId::each(steps.iter()) {
            let signal = match step.atom() {
                Some((atom, value)) => self.leaves.signal(&self.formula.atoms[atom], value, input, &stretch),
                None => operate(step, &self.signals, 2 * stretch.start..2 * stretch.end),
            };
            input.limit.spend(1 + signal.starts.len() / 16)?;
            while let Some((_, root)) = roots.pop_if(|(root, _)| *root == place) {
                visit(root, &signal);
            }
            self.signals.push(if readers[place] > 0 { signal } else { Signal::default() });
            for operand in step.operands() {
                readers[operand] -= 1;
                if readers[operand] == 0 {
                    self.signals[operand] = Signal::default();
                }
            }
        }
        Ok(())
    }

    /// The atom that the one root has this `value` from at `tick`.
    fn source(&mut self, value: f64, mut tick: i64) -> Result<Option<AtomId>, OutOfTime> {
        self.run(&(tick / 2..tick / 2 + 1), true, |_, _| ())?;
        let mut step = self.formula.steps[self.roots[0]];
        while step.atom().is_none() {
            let far = |window: Option<Window>| {
                window.map_or(0, |window| window.high.map_or(crate::MAX_NANOS, |high| high.nanos))
            };
            let seen = tick - 2 * far(step.back())..tick + 2 * far(step.ahead()) + 1;
            let found = step
                .operands()
                .rev()
                .find_map(|operand| Some((operand, self.signals[operand].find(value, &seen)?)));
            let Some(found) = found else { return Ok(None) };
            (step, tick) = (self.formula.steps[found.0], found.1);
        }
        Ok(step.atom().map(|(atom, _)| atom))
    }
}

/// The signal of a step that is no leaf, on these `ticks`.
fn operate(step: Step, of: &[Signal], ticks: Range<i64>) -> Signal {
    let dual = |way, window, a: StepId, b: StepId| {
        of[a].clone().negated().until(way, window, &of[b].clone().negated()).negated()
    };
    match step {
        Step::Constant(value) => Signal::constant(ticks, of_truth(value)),
        Step::During(Window { low, high }, inside) => {
            let mut signal = Signal::constant(ticks.clone(), of_truth(!inside));
            signal.set(ticks.start.max(2 * low.nanos + i64::from(low.open)), of_truth(inside));
            if let Some(high) = high {
                signal.set(ticks.start.max(2 * high.nanos + i64::from(!high.open)), of_truth(!inside));
            }
            signal
        }
        Step::Widen(_, a) | Step::Goal(_, a) => of[a].clone(),
        Step::And(a, b) => of[a].connect(&of[b], true),
        Step::Or(a, b) => of[a].connect(&of[b], false),
        Step::Rise(a, b) => of[a].just_before().connect(&of[b], true),
        Step::NoRise(a, b) => of[a].clone().negated().just_before().negated().connect(&of[b], false),
        Step::Eventually(window, a) => of[a].extreme(Way::Ahead, window, false),
        Step::Always(window, a) => of[a].extreme(Way::Ahead, window, true),
        Step::Once(window, a) => of[a].extreme(Way::Back, window, false),
        Step::Historically(window, a) => of[a].extreme(Way::Back, window, true),
        Step::Until(window, a, b) => of[a].until(Way::Ahead, window, &of[b]),
        Step::Since(window, a, b) => of[a].until(Way::Back, window, &of[b]),
        Step::Release(window, a, b) => dual(Way::Ahead, window, a, b),
        Step::Trigger(window, a, b) => dual(Way::Back, window, a, b),
        Step::Atom(..) | Step::Local(..) => unreachable!("{step:?} is a leaf"),
    }
}

/// The robustness of a goal: its value, and the part of its formula and the tick that give it.
#[derive(Clone, Copy)]
struct Extreme {
    value: f64,
    part: StepId,
    tick: i64,
}

fn extreme(subject: Subject<'_>, goal: Goal, formula: StepId) -> Result<Extreme, OutOfTime> {
    let every = !matches!(goal, Goal::Eventually(_));
    let parts = subject.formula.parts(formula, every);
    let mut evaluation = Evaluation::new(subject, &parts);
    let mut best = Extreme { value: of_truth(every), part: formula, tick: 0 };
    let chunks = if goal == Goal::AtStart { chunks(1, 1, 1) } else { evaluation.chunks() };
    for chunk in chunks {
        let ticks = 2 * chunk.start..2 * chunk.end - i64::from(goal == Goal::AtStart);
        evaluation.run(&chunk, false, |part, signal| {
            let bounds = minmax::of(&signal.values[signal.pieces(&ticks)], false);
            let value = if every { bounds.low } else { bounds.high };
            if (if every { value < best.value } else { value > best.value })
                && let Some(tick) = signal.find(value, &ticks)
            {
                best = Extreme { value, part: parts[part], tick };
            }
        })?;
    }
    Ok(best)
}

/// The property's robustness at the start, and where it comes from.
pub(super) fn margin(subject: Subject<'_>) -> Result<Figure, OutOfTime> {
    let (formula, mut extremes) = (subject.formula, Vec::<Extreme>::new());
    let first_goal = formula.formulas().len();
    for &step in &formula.steps[first_goal..] {
        let operands = step.operands().map(|operand| extremes[operand.0 - first_goal]);
        let order = |a: &Extreme, b: &Extreme| a.value.total_cmp(&b.value);
        extremes.extend(match (step, step.connected(true)) {
            (Step::Goal(goal, body), _) => Some(extreme(subject, goal, body)?),
            (_, Some(_)) => operands.min_by(order),
            (_, None) => operands.max_by(order),
        });
    }
    let Extreme { value, part, tick } = extremes[extremes.len() - 1];
    let mut closest = None;
    if value.is_finite() {
        let mut evaluation = Evaluation::new(subject, &[part]);
        let atom = evaluation.source(value, tick)?.map(|atom| &evaluation.formula.atoms[atom]);
        closest = Some(Closest::new(subject, Time(subject.input.start.0 + tick / 2), atom));
    }
    // Adding 0 leaves one zero of the two.
    Ok(Figure { value: value + 0.0, is_exact: true, closest })
}

/// The robustness over time, of the property with each goal's formula in place of the goal.
pub(super) fn signal(subject: Subject<'_>) -> Result<Signal, OutOfTime> {
    let bare =
        |&step: &Step| if let Step::Goal(_, body) = step { Step::Goal(Goal::AtStart, body) } else { step };
    let formula =
        Property::new(subject.formula.steps.iter().map(bare).collect(), subject.formula.atoms.clone());
    let mut evaluation = Evaluation::new(Subject { formula: &formula, ..subject }, &[formula.root()]);
    let mut whole = Signal { end: 2 * subject.input.length(), ..Signal::default() };
    for chunk in evaluation.chunks() {
        let ticks = 2 * chunk.start..2 * chunk.end;
        evaluation.run(&chunk, false, |_, signal| {
            signal.pieces(&ticks).for_each(|piece| {
                whole.set(signal.starts[piece].max(ticks.start), signal.values[piece] + 0.0)
            });
        })?;
    }
    Ok(whole)
}

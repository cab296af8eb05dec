//! Cuts a question about a whole trace into questions about the stretches that are still open.
//!
//! A retiming of a slice extends to one of the trace: under a skew it keeps its events inside the slice. And away
//! from a slice's ends, every retiming of the trace looks like one of the slice. So a slice that
//! reaches far enough beyond what its formula reads loses nothing: see `Clocks::slice_padding`.

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use crate::approximate::bands_within;
use crate::budget::OutOfTime;
use crate::plan::Reach;
use crate::{Bound, CheckInput, Goal, Property, Step, StepId, Window};

/// A stretch of the trace, in nanoseconds from its start, and what must hold there.
#[derive(Clone, Debug)]
pub(super) struct Slice {
    pub stretch: Range<i64>,
    /// The part of it that is open.
    pub focus: (i64, i64),
    question: Question,
}

#[derive(Clone, Debug)]
enum Question {
    /// This step of the verdict holds.
    Verdict(StepId),
    /// This step holds at some instant of the focus.
    Sometime(StepId),
    /// These steps hold throughout the focus.
    Throughout(Vec<StepId>),
}

/// One way for a property to hold.
pub(super) enum Way {
    /// Any one of these slices suffices.
    Any(Vec<Slice>),
    /// All of these slices, which share no row, are needed for the goal at this step.
    All(Vec<Slice>, StepId),
}

/// The whole question, uncut.
pub(super) fn whole(property: &Property, input: &CheckInput<'_>) -> Slice {
    let length = input.length();
    Slice { stretch: 0..length, focus: (0, length), question: Question::Verdict(property.root()) }
}

/// The ways in which `property` may yet hold, given the `known` verdict of each step.
pub(super) fn ways(
    property: &Property,
    input: &CheckInput<'_>,
    known: &[Option<bool>],
) -> Result<Vec<Way>, OutOfTime> {
    let (mut ways, mut pending) = (Vec::new(), vec![property.root()]);
    let mut is_seen = vec![false; property.steps.len()];
    while let Some(step) = pending.pop() {
        #[expect(clippy::wildcard_enum_match_arm, reason = "the last arm is right for any step")]
        match property.steps[step] {
            _ if core::mem::replace(&mut is_seen[step], true) || known[step] == Some(false) => {}
            Step::Or(a, b) => pending.extend([b, a]),
            Step::And(a, b) if known[a] == Some(true) => pending.push(b),
            Step::And(a, b) if known[b] == Some(true) => pending.push(a),
            Step::Goal(Goal::Eventually(_), formula) => {
                ways.push(Way::Any(around(property, input, formula, false, 0..input.length())?))
            }
            Step::Goal(Goal::Always(_) | Goal::Invariant(_), formula) => {
                ways.push(Way::All(around(property, input, formula, true, 0..input.length())?, step));
            }
            _ => {
                let mut slice = Slice { question: Question::Verdict(step), ..whole(property, input) };
                slice.stretch.end =
                    slice.stretch.end.min(property.reaches()[step].ahead + input.clocks.slice_padding());
                ways.push(Way::Any(vec![slice]));
            }
        }
    }
    Ok(ways)
}

/// Slices around the stretches `within` these nanoseconds where `formula` is not sure to hold (with `every`) or to fail.
pub(super) fn around(
    property: &Property,
    input: &CheckInput<'_>,
    formula: StepId,
    every: bool,
    within: Range<i64>,
) -> Result<Vec<Slice>, OutOfTime> {
    let (parts, reaches) = (property.parts(formula, every), property.reaches());
    let length = input.length();
    let mut open = Vec::new();
    for (band, &part) in bands_within(property, input, &parts, within.clone(), &[every])?.iter().zip(&parts) {
        let gaps = band.gaps(every, &within);
        open.extend(gaps.map(|(from, to)| (from.nanos(), to.nanos(), part)));
    }
    open.sort_unstable_by_key(|&(from, _, part)| ((!every).then_some(part), from));

    let mut slices: Vec<Slice> = Vec::new();
    // The parts of the last slice, if it is a `Throughout`.
    let mut listed = BTreeSet::new();
    for (from, to, part) in open {
        input.limit.spend(1)?;
        let Reach { back, ahead, .. } = reaches[if every { formula } else { part }];
        let padding = input.clocks.slice_padding();
        let stretch = (from - back - padding).max(0)..(to + ahead + padding).min(length);
        let merges = slices.last_mut().is_some_and(|last| match &mut last.question {
            Question::Throughout(parts)
                if stretch.start < last.stretch.end + input.clocks.between_slices() =>
            {
                parts.extend(listed.insert(part).then_some(part));
                true
            }
            // These may overlap, so they are merged only where most of the work would be repeated.
            // Slices that all reach back to the start therefore double in length.
            &mut Question::Sometime(same) => {
                same == part && from - last.focus.0 <= back.min(last.focus.0) + ahead + padding
            }
            Question::Throughout(_) | Question::Verdict(_) => false,
        });
        match slices.last_mut().filter(|_| merges) {
            Some(last) => {
                (last.stretch.end, last.focus.1) = (last.stretch.end.max(stretch.end), last.focus.1.max(to))
            }
            None => {
                let question =
                    if every { Question::Throughout(vec![part]) } else { Question::Sometime(part) };
                listed = BTreeSet::from([part]);
                slices.push(Slice { stretch, focus: (from, to), question });
            }
        }
    }
    slices.sort_by_key(|slice| slice.focus);
    Ok(slices)
}

impl Slice {
    /// One slice that asks all that the slices of a [`Way::All`] do.
    pub fn joined(slices: &[Self]) -> Self {
        let (first, last) = (&slices[0], &slices[slices.len() - 1]);
        let parts = slices.iter().flat_map(|slice| match &slice.question {
            Question::Throughout(parts) => &parts[..],
            Question::Sometime(_) | Question::Verdict(_) => &[],
        });
        let question = Question::Throughout(parts.copied().collect::<BTreeSet<_>>().into_iter().collect());
        Self {
            stretch: first.stretch.start..last.stretch.end,
            focus: (first.focus.0, last.focus.1),
            question,
        }
    }

    /// The slice's question as a property of its own, on a trace that starts with the slice.
    pub fn property(&self, whole: &Property) -> Property {
        let (roots, every) = match &self.question {
            Question::Verdict(step) => return whole.excerpt(&[*step]).0,
            Question::Sometime(step) => (core::slice::from_ref(step), false),
            Question::Throughout(steps) => (&steps[..], true),
        };
        let (mut property, mut roots) = whole.excerpt(roots);
        let (origin, has_instants) = (self.stretch.start, property.has_instants());
        let steps = property.steps.to_mut();
        for step in steps.iter_mut() {
            if let Step::During(window, inside) = *step {
                *step = earlier(window, origin)
                    .map_or(Step::Constant(!inside), |window| Step::During(window, inside));
            }
        }
        let mut add = |step| {
            steps.push(step);
            StepId(steps.len() - 1)
        };
        let first = roots.remove(0);
        let mut root = roots.into_iter().fold(first, |so_far, next| add(Step::And(so_far, next)));
        // Near the slice's ends a window is cut short, and at its start an edge is lost. Any other
        // formula either reads one instant, or its slice runs to the end of the trace.
        if has_instants {
            let focus =
                add(Step::During(Window::closed(self.focus.0 - origin, self.focus.1 - origin), !every));
            root = add(if every { Step::Or(focus, root) } else { Step::And(focus, root) });
        }
        add(Step::Goal(if every { Goal::Always(None) } else { Goal::Eventually(None) }, root));
        property
    }
}

/// What is left of `window` when time is counted from `origin`.
fn earlier(window: Window, origin: i64) -> Option<Window> {
    let moved = |bound: Bound| Bound { nanos: bound.nanos - origin, ..bound };
    let (low, high) = (moved(window.low), window.high.map(moved));
    let is_past = high.is_some_and(|high| high.nanos < 0 || high == Bound::open(0));
    (!is_past).then_some(Window::new(if low.nanos < 0 { Bound::closed(0) } else { low }, high))
}

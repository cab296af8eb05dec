//! The subformulas of a property as an indented list, and the comparisons among them.

use std::collections::HashSet;

use skewmon_compiler::plan::{AtomNote, Plan, atom_text};
use skewmon_compiler::spec::Spec;
use skewmon_runtime::predicate::{Instruction, InstructionId};
use skewmon_runtime::{Property, Step, StepId, Time};

use super::series::{Term, Timing};

/// A chain of `and`s or `or`s with more parts than this is listed by interest, and not as written.
const LONGEST_CHAIN_AS_WRITTEN: usize = 3;
/// At how many instants a comparison is tried, to rank it among others.
const SAMPLES: i64 = 256;

/// Up to `most` subformulas with their depths, each before its operands and each only once.
///
/// The parts of a long chain come in increasing order of `rank`.
pub fn outline<Rank: Ord>(
    property: &Property,
    most: usize,
    mut rank: impl FnMut(StepId) -> Rank,
) -> Vec<(StepId, usize)> {
    let mut pending: Vec<_> = property.goals().map(|(_, step)| (step, 0)).collect();
    pending.reverse();
    let (mut listed, mut seen) = (Vec::new(), HashSet::new());
    while let Some((step, depth)) = pending.pop().filter(|_| listed.len() < most) {
        if let Step::Widen(_, same) = property.steps[step] {
            pending.push((same, depth));
        } else if seen.insert(step) {
            listed.push((step, depth));
            let mut parts = parts(property, step);
            if parts.len() > LONGEST_CHAIN_AS_WRITTEN {
                parts.sort_by_cached_key(|&part| rank(part));
            }
            pending.extend(parts.into_iter().rev().map(|part| (part, depth + 1)));
        }
    }
    listed
}

/// The operands of a step, taking a chain of `and`s or of `or`s as one operator.
fn parts(property: &Property, root: StepId) -> Vec<StepId> {
    match [true, false].into_iter().find(|&all| property.steps[root].connected(all).is_some()) {
        Some(all) => property.parts(root, all),
        None => property.steps[root].operands().collect(),
    }
}

/// A name for a long chain, whose text would be cut short and show other parts than those listed.
pub fn long_chain(property: &Property, step: StepId) -> Option<String> {
    let count = parts(property, step).len();
    let which = if matches!(property.steps[step], Step::And(..)) { "all" } else { "any" };
    (count > LONGEST_CHAIN_AS_WRITTEN).then(|| format!("{which} of these {count}:"))
}

/// The atom that a step is, if it is one.
pub fn atom(plan: &Plan, step: StepId) -> Option<&AtomNote> {
    plan.property.steps[step].atom().map(|(atom, _)| &plan.notes[atom])
}

/// A comparison within an atom.
pub struct Comparison<'a> {
    note: &'a AtomNote,
    place: usize,
    /// The left side, unless that reads no signal.
    pub quantity: Term,
    /// The other side.
    pub threshold: Term,
}

impl<'a> Comparison<'a> {
    /// Those of an atom that read a real signal. A variant or a Boolean has no margin to plot.
    pub fn all(spec: &Spec, note: &'a AtomNote) -> impl Iterator<Item = Self> {
        note.instructions.iter().enumerate().filter_map(move |(place, &instruction)| {
            let Instruction::Compare(_, left, right) = instruction else { return None };
            let is_code = |side: InstructionId| {
                matches!(note.instructions[side], Instruction::Real(input) if spec.is_boolean(note.reals[input]) || spec.enum_of(note.reals[input].signal).is_some())
            };
            (!is_code(left) && !is_code(right)).then_some(())?;
            let mut sides = [left, right].map(|side| Term::new(note, side));
            let varies = sides.iter().position(|side| side.signals().next().is_some())?;
            sides.swap(0, varies);
            let [quantity, threshold] = sides;
            Some(Self { note, place, quantity, threshold })
        })
    }

    /// As a spec would write it.
    pub fn text(&self, spec: &Spec) -> String {
        atom_text(spec, &self.note.instructions[..=self.place], &self.note.reals, &self.note.flags)
    }

    /// Roughly how near the two sides come as logged.
    pub fn margin(&self, logged: &Timing) -> f64 {
        let (start, stride) = (logged.extent.start.as_nanos(), logged.offset(logged.extent.end) / SAMPLES);
        let times: Vec<_> = (0..SAMPLES).map(|sample| Time::from_nanos(start + sample * stride)).collect();
        let [left, right] = [&self.quantity, &self.threshold].map(|side| logged.values(side, &times));
        left.iter().zip(right).map(|(left, right)| (left - right).abs()).fold(f64::INFINITY, f64::min)
    }
}

//! The robustness of the atoms of a tightened formula.

use alloc::vec::Vec;
use core::ops::Range;

use super::signal::{Signal, of_truth};
use crate::approximate::atoms::edge::{holds_at_start, instants};
use crate::approximate::atoms::local_rows;
use crate::predicate::{BATCH, Instruction, InstructionId, Interpreter, Predicate, Reals, Registers, Rows};
use crate::trace::gallop::count_near;
use crate::{AgentId, Atom, CheckInput, Method, Time};

/// If an atom says that some number is at least the further param, the instruction that gives that number.
pub(super) fn graded(atom: &Atom, params: usize) -> Option<(&Interpreter, InstructionId)> {
    let Predicate::Interpreted(interpreter) = &atom.predicate else { return None };
    match *interpreter.instructions() {
        [.., Instruction::Param(param), Instruction::Compare(_, number, _)] if param == params => {
            Some((interpreter, number))
        }
        _ => None,
    }
}

/// Working space.
#[derive(Default)]
pub(super) struct Leaves {
    registers: Registers,
    gathered: Vec<Vec<f64>>,
    /// The agents and the stretch that were merged last, and the tick of each of their rows.
    merged: (Vec<AgentId>, Range<i64>),
    ticks: Vec<i64>,
    /// For each of those agents, its rows there, and which is in force at each tick unless they all log together.
    spans: Vec<Range<usize>>,
    rows: Vec<Vec<usize>>,
}

impl Leaves {
    /// The robustness of an atom's having `value`, on some nanoseconds of the trace.
    pub fn signal(
        &mut self,
        atom: &Atom,
        value: bool,
        input: &CheckInput<'_>,
        stretch: &Range<i64>,
    ) -> Signal {
        let [start, end] = [stretch.start, stretch.end].map(|nanos| Time(input.start.0 + nanos));
        let within = CheckInput { start, end, ..*input };
        if atom.edge.is_some() {
            let mut signal = Signal::constant(2 * stretch.start..2 * stretch.end, of_truth(!value));
            let times = input.tables[atom.agents[0]].times();
            let later =
                instants(input, atom, within.rows(atom.agents[0], 0)).into_iter().map(|row| times[row]);
            for time in holds_at_start(&within, atom).then_some(start).into_iter().chain(later) {
                signal.set(2 * (time.0 - input.start.0), of_truth(value));
                signal.set(2 * (time.0 - input.start.0) + 1, of_truth(!value));
            }
            return signal;
        }
        if self.merged.0 != *atom.agents || self.merged.1 != *stretch {
            self.merged = (atom.agents.to_vec(), stretch.clone());
            self.merge(&within, input.start);
        }
        let (count, mut values) = (self.ticks.len(), Vec::with_capacity(self.ticks.len()));
        let batches = (0..count).step_by(BATCH).map(|first| first..count.min(first + BATCH));
        if self.rows.is_empty() {
            let columns = atom
                .owned_reals()
                .map(|(owner, column)| &input.tables.reals(column)[self.spans[owner].start..]);
            let columns: Vec<&[f64]> = columns.collect();
            for batch in batches {
                let rows = match atom.method {
                    Method::Local => local_rows(input, atom, self.spans[0].start + batch.start, batch.len()),
                    Method::Coarse | Method::Separable | Method::Fine | Method::Product => {
                        Rows::of_reals(Reals::Chosen(&columns), input.params, batch)
                    }
                };
                evaluate(atom, value, rows, &mut self.registers, &mut values);
            }
        } else {
            let all = core::mem::take(&mut self.rows);
            batches.for_each(|batch| {
                self.on_rows(
                    atom,
                    value,
                    input,
                    batch.len(),
                    |owner| all[owner][batch.clone()].iter().copied(),
                    &mut values,
                )
            });
            self.rows = all;
        }
        Signal { starts: self.ticks.clone(), values, end: 2 * stretch.end }
    }

    /// Adds the robustness on up to a batch of combinations. `rows` gives those of the agent at a place in the atom.
    #[inline]
    pub fn on_rows<Chosen: Iterator<Item = usize>>(
        &mut self,
        atom: &Atom,
        value: bool,
        input: &CheckInput<'_>,
        len: usize,
        rows: impl Fn(usize) -> Chosen,
        values: &mut Vec<f64>,
    ) {
        if !atom.flags.is_empty() {
            return rows(0).for_each(|row| {
                evaluate(atom, value, local_rows(input, atom, row, 1), &mut self.registers, values)
            });
        }
        self.gathered.resize_with(self.gathered.len().max(atom.reals.len()), || alloc::vec![0.0; BATCH]);
        for ((owner, column), cells) in atom.owned_reals().zip(&mut self.gathered) {
            let column = input.tables.reals(column);
            cells.iter_mut().zip(rows(owner)).for_each(|(cell, row)| *cell = column[row]);
        }
        let rows = Rows::of_reals(Reals::Gathered(&self.gathered), input.params, 0..len);
        evaluate(atom, value, rows, &mut self.registers, values);
    }

    /// Puts the rows of the agents on one axis, whose ticks count from `origin`.
    fn merge(&mut self, input: &CheckInput<'_>, origin: Time) {
        // Chunks follow each other, so the rows of the last one are a good place to search from.
        self.spans.resize(self.merged.0.len(), 0..0);
        for (span, &agent) in self.spans.iter_mut().zip(&self.merged.0) {
            let times = input.tables[agent].times();
            let first = count_near(times, 0, span.end.saturating_sub(2), |time| time <= input.start) - 1;
            *span = first..count_near(times, first, span.len().saturating_sub(2), |time| time < input.end);
        }
        let events = self
            .merged
            .0
            .iter()
            .zip(&self.spans)
            .map(|(&agent, rows)| &input.tables[agent].times()[rows.start + 1..rows.end]);
        let events: Vec<&[Time]> = events.collect();
        let tick = |time: &Time| 2 * (time.0 - origin.0);
        self.ticks.clear();
        self.ticks.push(tick(&input.start));
        // Evenly spaced rows are alike if the first and the last are.
        let is_even = |owner: usize| {
            events[owner].is_empty()
                || input.tables[self.merged.0[owner]]
                    .even_gap(self.spans[owner].start + 1..=self.spans[owner].end - 1)
                    .is_some()
        };
        let is_like_first = |owner: usize| {
            let ends = |events: &[Time]| (events.len(), events.first().copied(), events.last().copied());
            ends(events[owner]) == ends(events[0])
                && (is_even(0) && is_even(owner) || events[owner] == events[0])
        };
        if (1..events.len()).all(is_like_first) {
            self.rows.clear();
            return self.ticks.extend(events.first().copied().unwrap_or_default().iter().map(tick));
        }
        // The sort merges runs that are in order already.
        events.iter().for_each(|events| self.ticks.extend(events.iter().map(tick)));
        self.ticks.sort();
        self.ticks.dedup();
        self.rows.resize(events.len(), Vec::new());
        for ((events, span), rows) in events.iter().zip(&self.spans).zip(&mut self.rows) {
            let mut passed = 0;
            rows.clear();
            rows.extend(self.ticks.iter().map(|&now| {
                passed += usize::from(events.get(passed).is_some_and(|next| tick(next) == now));
                span.start + passed
            }));
        }
    }
}

/// Adds the robustness of an atom's having `value`, on each of some rows.
#[inline]
fn evaluate(atom: &Atom, value: bool, rows: Rows<'_>, registers: &mut Registers, values: &mut Vec<f64>) {
    // Such an atom is only ever asserted.
    if let Some((interpreter, number)) = graded(atom, rows.params.len()) {
        return values.extend_from_slice(interpreter.number(number, rows, registers));
    }
    let holds = atom.predicate.test(rows, value, registers);
    values.extend((0..rows.len).map(|row| of_truth(holds >> row & 1 == 1)));
}

//! What is drawn, as changes over time: signals, compared quantities and bands.

use std::borrow::Cow;
use std::ops::Range;

use skewmon_compiler::dag::reachable;
use skewmon_compiler::plan::AtomNote;
use skewmon_compiler::spec::{Input, SignalId, SignalKind, Spec};
use skewmon_runtime::predicate::{Instruction, InstructionId, Interpreter};
use skewmon_runtime::{Band, CheckInput, Move, Table, Time, Violation};

use super::track::Change;

/// The values of a band, as the page knows them.
const FAILS: f64 = 0.0;
const UNCERTAIN: f64 = 0.5;
const HOLDS: f64 = 1.0;

/// The logs on one timing of their rows.
#[derive(Clone)]
pub struct Timing<'a> {
    spec: &'a Spec,
    tables: &'a [&'a Table],
    params: &'a [f64],
    times: Vec<Cow<'a, [Time]>>,
    /// The trace.
    pub extent: Range<Time>,
}

/// One side of a comparison.
#[derive(Clone)]
pub struct Term {
    /// Those of the atom's instructions that it needs. Its own comes last.
    code: Interpreter,
    /// The atom's real inputs.
    inputs: Vec<Input>,
}

impl Term {
    /// The result of one instruction of an atom.
    pub fn new(note: &AtomNote, root: InstructionId) -> Self {
        let needed = Vec::from_iter(reachable([root], |place| note.instructions[place].operands()));
        let new_place = |old| InstructionId(needed.partition_point(|&place| place < old));
        let code = needed.iter().map(|&place| note.instructions[place].map_operands(new_place));
        Self { code: Interpreter::new(code.collect()), inputs: note.reals.clone() }
    }

    /// The signals that it reads.
    pub fn signals(&self) -> impl Iterator<Item = SignalId> {
        self.code.instructions().iter().filter_map(|&instruction| match instruction {
            Instruction::Real(input) => Some(self.inputs[input].signal),
            _ => None,
        })
    }
}

impl<'a> Timing<'a> {
    /// The rows at their timestamps.
    pub fn logged(spec: &'a Spec, tables: &'a [&'a Table], params: &'a [f64], extent: Range<Time>) -> Self {
        Self {
            spec,
            tables,
            params,
            times: tables.iter().map(|table| table.times().into()).collect(),
            extent,
        }
    }

    /// The same rows after `moves`. A first row's values hold from as early as they did.
    pub fn retimed(&self, moves: &[Move]) -> Self {
        let mut retimed = self.clone();
        for moved in moves.iter().filter(|moved| moved.row > 0 || moved.retimed < moved.logged) {
            retimed.times[moved.agent_index].to_mut()[moved.row] = moved.retimed;
        }
        retimed
    }

    /// Nanoseconds since the start of the trace.
    pub fn offset(&self, time: Time) -> i64 {
        time.as_nanos() - self.extent.start.as_nanos()
    }

    /// The rows of an agent that hold at some instant of `span`, each with the first such instant.
    fn rows(&self, agent: usize, span: &Range<Time>) -> impl Iterator<Item = (usize, Time)> {
        let (times, start) = (&self.times[agent], span.start);
        let first = times.partition_point(|&time| time <= start).saturating_sub(1);
        (first..times.partition_point(|&time| time < span.end)).map(move |row| (row, times[row].max(start)))
    }

    /// A signal, with 0 and 1 for the values of a Boolean. An event lasts a nanosecond.
    pub fn signal(&self, id: SignalId) -> Vec<Change> {
        let (signal, table) = (self.spec.signal(id), self.tables[id.agent.0]);
        let value = |row: usize| match signal.kind {
            SignalKind::Bool => f64::from(table.flags(signal.slot)[row]),
            SignalKind::Real => table.reals(signal.slot)[row],
        };
        let rows = self.rows(id.agent.0, &self.extent);
        if !signal.is_event {
            return rows.map(|(row, time)| (self.offset(time), value(row))).collect();
        }
        let mut changes = vec![(0, 0.0)];
        for (_, time) in rows.filter(|&(row, time)| value(row) == 1.0 && self.times[id.agent.0][row] == time)
        {
            let at = self.offset(time);
            changes.pop_if(|(last, _)| *last == at);
            changes.extend([(at, 1.0), (at + 1, 0.0)]);
        }
        changes
    }

    /// A term within `span`, and NaN on the rest of the trace.
    pub fn term(&self, term: &Term, span: Range<Time>) -> Vec<Change> {
        let agents = std::collections::BTreeSet::from_iter(term.signals().map(|id| id.agent.0));
        let rows = agents.into_iter().flat_map(|agent| self.rows(agent, &span));
        let mut times: Vec<Time> = rows.map(|(_, time)| time).chain([span.start]).collect();
        times.sort();
        times.dedup();
        let within = times.iter().map(|&time| self.offset(time)).zip(self.values(term, &times));
        let before = (span.start > self.extent.start).then_some((0, f64::NAN));
        let after = (span.end < self.extent.end).then_some((self.offset(span.end), f64::NAN));
        before.into_iter().chain(within).chain(after).collect()
    }

    /// A term's values at `times`, which are in order and within the trace.
    pub fn values(&self, term: &Term, times: &[Time]) -> Vec<f64> {
        let load = |input: usize, batch: Range<usize>, out: &mut [f64]| {
            self.sample(term.inputs[input], &times[batch], out);
        };
        term.code.values(times.len(), self.params, load)
    }

    fn sample(&self, input: Input, times: &[Time], out: &mut [f64]) {
        let id = input.signal;
        let (rows, values) = (&self.times[id.agent.0], self.tables[id.agent.0].reals(self.spec.slot(input)));
        let count_by = |rows: &[Time], time: Time| rows.partition_point(|&row| row <= time);
        let first = count_by(rows, times[0]);
        let near = &rows[first..count_by(rows, times[times.len() - 1])];
        out.iter_mut().zip(times).for_each(|(out, &time)| *out = values[first + count_by(near, time) - 1]);
    }

    /// Where a subformula holds, fails and is uncertain.
    pub fn band(&self, band: &Band, input: &CheckInput) -> Vec<Change> {
        let sure = |holds: bool, value: f64| band.sure(holds, input).map(move |(from, to)| (from, to, value));
        let mut stretches: Vec<_> = sure(true, HOLDS).chain(sure(false, FAILS)).collect();
        stretches.sort_by_key(|&(from, to, _)| (from, to));
        self.fill(stretches, UNCERTAIN)
    }

    /// The band that fails in the certain violations and is uncertain in the others.
    pub fn violations(&self, violations: &[Violation]) -> Vec<Change> {
        let value = |violation: &Violation| if violation.certain { FAILS } else { UNCERTAIN };
        self.fill(violations.iter().map(|violation| (violation.from, violation.to, value(violation))), HOLDS)
    }

    /// Stretches in order, with `rest` between them. An instant stays, as a change that lasts no time.
    fn fill(&self, stretches: impl IntoIterator<Item = (Time, Time, f64)>, rest: f64) -> Vec<Change> {
        let (mut changes, mut reached) = (Vec::new(), self.extent.start);
        for (from, to, value) in stretches {
            let is_same = changes.last().is_some_and(|&(_, last)| last == value);
            // Two stretches of one value would be one, but for the instant between them.
            if from > reached || is_same {
                changes.push((self.offset(reached), rest));
            }
            changes.push((self.offset(from.clamp(reached, self.extent.end)), value));
            reached = to.clamp(reached, self.extent.end);
        }
        changes.extend((reached < self.extent.end).then(|| (self.offset(reached), rest)));
        changes
    }
}

//! What interval arithmetic takes the extremes of: an atom's signals, or the parts of its regrouped form.

use alloc::vec::Vec;
use core::ops::Range;

use super::{RowRange, minmax};
use crate::predicate::bounds::Bounds;
use crate::predicate::{BATCH, Boxes, Decided, Predicate, Registers, Rows};
use crate::trace::Tables;
use crate::{AgentId, Atom, CheckInput, Column, Part};

/// The values of one input, from the row `first` on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Series<'a> {
    pub values: &'a [f64],
    pub first: usize,
    pub may_have_nan: bool,
}

impl Series<'_> {
    /// The extremes on these rows.
    #[inline(always)]
    pub fn bounds(self, rows: RowRange) -> Bounds {
        minmax::of(&self.values[rows.low - self.first..=rows.high - self.first], self.may_have_nan)
    }
}

/// Room for the values of a part.
#[derive(Clone, Debug, Default)]
pub(crate) struct Computed {
    values: Vec<f64>,
    first: usize,
    has_nan: bool,
}

/// An atom's predicate for bounds, with its inputs.
#[derive(Clone, Copy)]
pub(crate) struct Inputs<'a> {
    pub atom: &'a Atom,
    pub predicate: &'a Predicate,
    /// Without them, the inputs are the atom's own.
    parts: Option<&'a [Part]>,
    computed: &'a [Computed],
    tables: Tables<'a>,
    pub params: &'a [f64],
}

impl<'a> Inputs<'a> {
    /// Those of the predicate as it is written.
    #[inline]
    pub fn as_written(atom: &'a Atom, input: &CheckInput<'a>) -> Self {
        let (tables, params) = (input.tables, input.params);
        Self { atom, predicate: &atom.predicate, parts: None, computed: &[], tables, params }
    }

    /// Those of the regrouped form, if there is one, for the given `rows` of each agent.
    #[inline]
    pub fn new(
        atom: &'a Atom,
        input: &CheckInput<'a>,
        rows: impl Fn(AgentId) -> Range<usize>,
        computed: &'a mut Vec<Computed>,
        registers: &mut Registers,
    ) -> Self {
        let Some(regrouped) = &atom.regrouped else { return Self::as_written(atom, input) };
        computed.resize(computed.len().max(regrouped.parts.len()), Computed::default());
        for (part, room) in regrouped.parts.iter().zip(computed.iter_mut()) {
            let Some(term) = &part.term else { continue };
            let rows = rows(part.reals[0].agent);
            room.values.clear();
            for first in rows.clone().step_by(BATCH) {
                let (table, len) = (input.tables.get(part.reals[0].agent), BATCH.min(rows.end - first));
                let batch = Rows::of_table(table, &part.reals, &[], input.params, first..first + len);
                room.values.extend_from_slice(term.number(term.last(), batch, registers));
            }
            (room.first, room.has_nan) = (rows.start, minmax::has_nan(&room.values));
            input.limit.charge(rows.len() * term.instructions().len() / 256);
        }
        Self {
            predicate: &regrouped.predicate,
            parts: Some(&regrouped.parts),
            computed,
            ..Self::as_written(atom, input)
        }
    }

    #[inline]
    pub fn len(self) -> usize {
        self.parts.map_or(self.atom.reals.len(), <[Part]>::len)
    }

    /// The first signal that an input reads, and whether the input is just that.
    #[inline]
    pub fn source(self, input: usize) -> (Column, bool) {
        self.parts.map_or_else(
            || (self.atom.reals[input], true),
            |parts| (parts[input].reals[0], parts[input].term.is_none()),
        )
    }

    /// The place of an input's agent among the atom's.
    #[inline]
    pub fn owner(self, input: usize) -> usize {
        self.atom.owner(self.source(input).0)
    }

    #[inline]
    pub fn series(self, input: usize) -> Series<'a> {
        if let (column, true) = self.source(input) {
            let table = self.tables.get(column.agent);
            return Series { values: table.reals(column.slot), first: 0, may_have_nan: table.may_have_nan() };
        }
        let Computed { values, first, has_nan } = &self.computed[input];
        Series { values, first: *first, may_have_nan: *has_nan }
    }
}

/// Room for a batch of boxes.
#[derive(Clone, Debug, Default)]
pub(crate) struct BoxBatch {
    /// The lows and the highs of each input.
    ends: [Vec<Vec<f64>>; 2],
    corner: [Vec<Vec<f64>>; 2],
    slots: Vec<usize>,
}

impl BoxBatch {
    /// Sets one input of the boxes, each after its place.
    #[inline(always)]
    pub fn fill(&mut self, input: usize, boxes: impl IntoIterator<Item = (usize, Bounds)>) {
        while self.slots.len() <= input {
            self.slots.push(self.slots.len());
            self.ends.iter_mut().for_each(|ends| ends.push(alloc::vec![0.0; BATCH]));
        }
        let [lows, highs] = self.ends.each_mut().map(|ends| &mut ends[input][..BATCH]);
        for (place, bounds) in boxes {
            (lows[place], highs[place]) = (bounds.low, bounds.high);
        }
    }

    /// The first `len` boxes on which the predicate is sure to have `value`, and sure not to.
    pub fn decide(&self, inputs: Inputs<'_>, value: bool, len: usize, registers: &mut Registers) -> Decided {
        self.decide_between(&self.ends, inputs, value, len, registers)
    }

    fn decide_between(
        &self,
        [lows, highs]: &[Vec<Vec<f64>>; 2],
        inputs: Inputs<'_>,
        value: bool,
        len: usize,
        registers: &mut Registers,
    ) -> Decided {
        let boxes = Boxes { lows, highs, slots: &self.slots, params: inputs.params, first: 0, len };
        inputs.predicate.bound(boxes, value, registers)
    }

    /// The boxes in which the rows that give the least total, or the greatest, are sure not to have `value`.
    ///
    /// The ends of a box must be values that rows have. Each agent has one part that is pinned to an
    /// end, so each of the two corners stands for a combination of rows.
    pub fn refuted(&mut self, inputs: Inputs<'_>, value: bool, len: usize, registers: &mut Registers) -> u64 {
        let Some(parts) = inputs.parts else { return 0 };
        let mut refuted = 0;
        for is_greatest in [false, true] {
            for (side, corner) in self.corner.iter_mut().enumerate() {
                corner.resize_with(self.slots.len(), || alloc::vec![0.0; BATCH]);
                for (input, (part, cells)) in parts.iter().zip(corner).enumerate() {
                    let end = part.raises.map_or(side, |raises| usize::from(raises == is_greatest));
                    cells[..len].copy_from_slice(&self.ends[end][input][..len]);
                }
            }
            refuted |= self.decide_between(&self.corner, inputs, value, len, registers).fails;
        }
        refuted
    }
}

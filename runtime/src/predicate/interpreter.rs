//! Evaluates a predicate from its instructions, one instruction on a whole batch at a time.

use alloc::borrow::Cow;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::batch::{decide, mask};
use super::{BATCH, Boxes, Decided, Rows};
use crate::index::index_type;
use crate::predicate::bounds::Bounds;
use crate::predicate::number::{Binary, Comparison, Number, Unary};
use crate::predicate::simd::vectorised;

index_type! {
    /// A place among the instructions of a predicate.
    pub struct InstructionId;
}

/// One operation of a predicate. Its operands are earlier instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Instruction {
    /// A real input.
    Real(usize),
    /// A number, as its bits.
    Number(u64),
    /// A param.
    Param(usize),
    /// A function of one number.
    Unary(Unary, InstructionId),
    /// A function of two numbers.
    Binary(Binary, InstructionId, InstructionId),
    /// A number to a small whole power.
    Power(InstructionId, u32),
    /// The second number where the first is 1, and the third where it is 0.
    If(InstructionId, InstructionId, InstructionId),
    /// The first number. The second is the same sum in another order, which differs by at most the third.
    Regrouped(InstructionId, InstructionId, InstructionId),
    /// A Boolean input.
    Flag(usize),
    /// A comparison of two numbers.
    Compare(Comparison, InstructionId, InstructionId),
    /// `not φ`
    Not(InstructionId),
    /// `φ and ψ`
    And(InstructionId, InstructionId),
    /// `φ or ψ`
    Or(InstructionId, InstructionId),
    /// `φ <-> ψ`
    Iff(InstructionId, InstructionId),
}

impl Instruction {
    /// The places of the operands, left to right.
    pub fn operands(self) -> impl Iterator<Item = InstructionId> {
        use Instruction::*;
        let operands = match self {
            Real(_) | Number(_) | Param(_) | Flag(_) => [None; 3],
            Unary(_, a) | Power(a, _) | Not(a) => [Some(a), None, None],
            Binary(_, a, b) | Compare(_, a, b) | And(a, b) | Or(a, b) | Iff(a, b) => [Some(a), Some(b), None],
            If(a, b, c) | Regrouped(a, b, c) => [a, b, c].map(Some),
        };
        operands.into_iter().flatten()
    }

    /// The same operation, with each operand at its `new` place.
    #[must_use]
    pub fn map_operands(self, new: impl Fn(InstructionId) -> InstructionId) -> Self {
        use Instruction::*;
        match self {
            Real(_) | Number(_) | Param(_) | Flag(_) => self,
            Unary(op, a) => Unary(op, new(a)),
            Binary(op, a, b) => Binary(op, new(a), new(b)),
            Power(a, count) => Power(new(a), count),
            If(a, b, c) => If(new(a), new(b), new(c)),
            Regrouped(a, b, c) => Regrouped(new(a), new(b), new(c)),
            Compare(op, a, b) => Compare(op, new(a), new(b)),
            Not(a) => Not(new(a)),
            And(a, b) => And(new(a), new(b)),
            Or(a, b) => Or(new(a), new(b)),
            Iff(a, b) => Iff(new(a), new(b)),
        }
    }
}

/// A predicate's instructions, the last of which gives its result.
#[derive(Clone, Debug)]
pub struct Interpreter {
    instructions: Cow<'static, [Instruction]>,
    /// The register that holds each instruction's result.
    homes: Cow<'static, [usize]>,
    register_count: usize,
}

/// Working space, kept between batches.
#[derive(Clone, Debug, Default)]
pub(crate) struct Registers {
    values: Vec<Values>,
    bounds: Vec<Ranges>,
    truths: Vec<Decided>,
}

impl Interpreter {
    /// Gives each result a register, which is used again once the result is no longer needed.
    pub fn new(instructions: Vec<Instruction>) -> Self {
        let mut last_use = vec![0; instructions.len()];
        for (place, instruction) in instructions.iter().enumerate() {
            instruction.operands().for_each(|operand| last_use[operand] = place);
        }
        let (mut homes, mut free, mut register_count) = (Vec::new(), Vec::new(), 0);
        for (place, instruction) in instructions.iter().enumerate() {
            homes.push(free.pop().unwrap_or(register_count));
            register_count = register_count.max(homes[place] + 1);
            for operand in instruction.operands() {
                if last_use[operand] == place {
                    last_use[operand] = usize::MAX;
                    free.push(homes[operand]);
                }
            }
        }
        Self { instructions: instructions.into(), homes: homes.into(), register_count }
    }

    /// One in a generated monitor, with the [`Interpreter::homes`] that [`Interpreter::new`] gave.
    pub const fn table(
        instructions: &'static [Instruction],
        homes: &'static [usize],
        register_count: usize,
    ) -> Self {
        Self { instructions: Cow::Borrowed(instructions), homes: Cow::Borrowed(homes), register_count }
    }

    /// The register of each instruction's result.
    pub fn homes(&self) -> &[usize] {
        &self.homes
    }

    /// The instruction that gives the result.
    pub(crate) fn last(&self) -> InstructionId {
        InstructionId(self.instructions.len() - 1)
    }

    /// The instructions, operands first.
    pub fn instructions(&self) -> &[Instruction] {
        &self.instructions
    }

    /// The value on each of `count` rows, where the instructions make a term and not a predicate.
    ///
    /// `load` is given a real input and some rows, and writes the input's value on each.
    pub fn values(
        &self,
        count: usize,
        params: &[f64],
        load: impl Fn(usize, Range<usize>, &mut [f64]),
    ) -> Vec<f64> {
        let (mut all, mut numbers, mut truths) = (Vec::with_capacity(count), Vec::new(), Vec::new());
        for first in (0..count).step_by(BATCH) {
            let len = BATCH.min(count - first);
            let load = |input, register: &mut Values| load(input, first..first + len, &mut register[..len]);
            self.run(self.last(), (&mut numbers, &mut truths), len, params, (|_| None, load), |_| 0);
            all.extend(self.homes.last().iter().flat_map(|&&home| &numbers[home][..len]));
        }
        all
    }

    /// The number that an instruction gives on each row. It may not be a bare input.
    pub(crate) fn number<'r>(
        &self,
        place: InstructionId,
        rows: Rows<'_>,
        registers: &'r mut Registers,
    ) -> &'r [f64] {
        self.test(place, rows, registers);
        &registers.values[self.homes[place]][..rows.len]
    }

    /// The rows on which the instruction at `place` holds.
    pub(super) fn test(&self, place: InstructionId, rows: Rows<'_>, registers: &mut Registers) -> u64 {
        let load = |input, register: &mut Values| copy(rows.real(input), register);
        let flag = |input| {
            let flags = rows.flag(input);
            mask(flags.len(), |row| flags[row])
        };
        let Registers { values, truths, .. } = registers;
        vectorised(
            rows.len,
            #[inline(always)]
            || {
                self.run(
                    place,
                    (values, truths),
                    rows.len,
                    rows.params,
                    (
                        #[inline(always)]
                        |input| rows.onward(input).first_chunk(),
                        load,
                    ),
                    flag,
                )
                .holds
            },
        )
    }

    pub(super) fn bound(&self, boxes: Boxes<'_>, registers: &mut Registers) -> Decided {
        let load = |input, register: &mut Ranges| {
            let (lows, highs) = boxes.input(input);
            copy(lows, &mut register.lows);
            copy(highs, &mut register.highs);
        };
        let Registers { bounds, truths, .. } = registers;
        vectorised(
            boxes.len,
            #[inline(always)]
            || self.run(self.last(), (bounds, truths), boxes.len, boxes.params, (|_| None, load), |_| 0),
        )
    }

    /// An input is read where it is if `in_place` gives it, and otherwise `load` copies it.
    #[inline(always)]
    fn run<'i, R: Register + 'i>(
        &self,
        last: InstructionId,
        (numbers, truths): (&mut Vec<R>, &mut Vec<Decided>),
        len: usize,
        params: &[f64],
        (in_place, load): (impl Fn(usize) -> Option<&'i R>, impl Fn(usize, &mut R)),
        flag: impl Fn(usize) -> u64,
    ) -> Decided {
        if numbers.len() < self.register_count {
            numbers.resize(self.register_count, R::ZERO);
        }
        truths.resize(truths.len().max(self.register_count), Decided::default());
        let (len, mut result) = (len.min(BATCH), Decided::default());
        let homes = &self.homes[..];
        for (&instruction, &home) in self.instructions[..=last.0].iter().zip(homes) {
            let (below, rest) = numbers.split_at_mut(home);
            let (out, above) = rest.split_first_mut().expect("every home is a register");
            macro_rules! number {
                ($operand:expr) => {
                    match (self.instructions[$operand], homes[$operand]) {
                        (Instruction::Real(input), _) if let Some(values) = in_place(input) => values,
                        (_, place) if place < home => &below[place],
                        (_, place) => &above[place - home - 1],
                    }
                };
            }
            let truth = |operand: InstructionId| truths[homes[operand]];
            // Each operator that can vectorise gets a loop of its own.
            macro_rules! each {
                ($op:ident: $kind:ident [$($name:ident)*] $(else $rest:pat)? => $body:expr) => {
                    match $op { $($kind::$name => { let $op = $kind::$name; $body })* $($rest => $body)? }
                };
            }
            match instruction {
                Instruction::Real(input) if in_place(input).is_some() => {}
                Instruction::Real(input) => load(input, out),
                Instruction::Number(bits) => out.fill(len, |_| Number::of(f64::from_bits(bits))),
                Instruction::Param(param) => out.fill(len, |_| Number::of(params[param])),
                Instruction::Unary(op, a) => {
                    let a = number!(a);
                    each!(op: Unary [Neg Abs Sqrt] else Unary::Exp | Unary::Ln | Unary::Sin | Unary::Cos | Unary::Tan
                        | Unary::Floor | Unary::Ceil | Unary::Round => out.fill(len, |row| op.apply(a.get(row))));
                }
                Instruction::Binary(Binary::Test(op), a, b) => {
                    let (a, b) = (number!(a), number!(b));
                    each!(op: Comparison [Lt Le Gt Ge Eq Ne] => {
                        out.fill(len, |row| Number::one_if(op.apply(a.get(row), b.get(row))))
                    });
                }
                Instruction::Binary(Binary::Margin(op), a, b) => {
                    let (a, b) = (number!(a), number!(b));
                    each!(op: Comparison [Lt Le Gt Ge Eq Ne] => out.fill(len, #[inline(always)] |row| a.get(row).margin(op, b.get(row))));
                }
                Instruction::If(test, a, b) => {
                    let (test, a, b) = (number!(test), number!(a), number!(b));
                    out.fill(len, |row| test.get(row).choose(a.get(row), b.get(row)));
                }
                Instruction::Regrouped(written, regrouped, error) => {
                    let (written, regrouped, error) = (number!(written), number!(regrouped), number!(error));
                    out.fill(
                        len,
                        #[inline(always)]
                        |row| R::narrowed(written.get(row), regrouped.get(row), error.get(row)),
                    );
                }
                Instruction::Binary(op, a, b) => {
                    let (a, b) = (number!(a), number!(b));
                    each!(op: Binary [Add Sub Mul Div Pow Min Max] else Binary::Rem | Binary::Atan2 | Binary::Hypot | Binary::Test(_) | Binary::Margin(_) => {
                        out.fill(len, #[inline(always)] |row| op.apply(a.get(row), b.get(row)))
                    });
                }
                Instruction::Power(a, count) => match (number!(a), count) {
                    (a, 2) => out.fill(len, |row| a.get(row).powi(2)),
                    (a, _) => out.fill(len, |row| a.get(row).powi(count)),
                },
                Instruction::Flag(input) => result = Decided { holds: flag(input), fails: 0 },
                Instruction::Compare(op, a, b) => {
                    let (a, b) = (number!(a), number!(b));
                    result = each!(op: Comparison [Lt Le Gt Ge Eq Ne] => {
                        R::decide(len, #[inline(always)] |row| op.apply(a.get(row), b.get(row)))
                    });
                }
                // Connectives occur only in predicates of one agent, which are tested row by row.
                Instruction::Not(a) => result.holds = !truth(a).holds,
                Instruction::And(a, b) => result.holds = truth(a).holds & truth(b).holds,
                Instruction::Or(a, b) => result.holds = truth(a).holds | truth(b).holds,
                Instruction::Iff(a, b) => result.holds = !(truth(a).holds ^ truth(b).holds),
            }
            truths[home] = result;
        }
        result
    }
}

/// A whole batch is copied without a call.
#[inline(always)]
fn copy(values: &[f64], register: &mut [f64; BATCH]) {
    match values.try_into() {
        Ok(whole) => *register = whole,
        Err(_) => register[..values.len()].copy_from_slice(values),
    }
}

/// A number for each row of a batch.
trait Register: Clone {
    type Number: Number;
    const ZERO: Self;

    fn get(&self, row: usize) -> Self::Number;
    fn set(&mut self, row: usize, number: Self::Number);
    fn decide(len: usize, answer: impl Fn(usize) -> <Self::Number as Number>::Truth) -> Decided;
    fn narrowed(written: Self::Number, regrouped: Self::Number, error: Self::Number) -> Self::Number;

    #[inline(always)]
    fn fill(&mut self, len: usize, number: impl Fn(usize) -> Self::Number) {
        for row in 0..len {
            self.set(row, number(row));
        }
    }
}

type Values = [f64; BATCH];

impl Register for Values {
    type Number = f64;
    const ZERO: Self = [0.0; BATCH];

    #[inline(always)]
    fn get(&self, row: usize) -> f64 {
        self[row]
    }

    #[inline(always)]
    fn set(&mut self, row: usize, number: f64) {
        self[row] = number;
    }

    #[inline(always)]
    fn decide(len: usize, answer: impl Fn(usize) -> bool) -> Decided {
        Decided { holds: mask(len, answer), fails: 0 }
    }

    #[inline(always)]
    fn narrowed(written: f64, _: f64, _: f64) -> f64 {
        written
    }
}

#[derive(Clone, Debug)]
struct Ranges {
    lows: [f64; BATCH],
    highs: [f64; BATCH],
}

impl Register for Ranges {
    type Number = Bounds;
    const ZERO: Self = Self { lows: [0.0; BATCH], highs: [0.0; BATCH] };

    #[inline(always)]
    fn get(&self, row: usize) -> Bounds {
        Bounds { low: self.lows[row], high: self.highs[row] }
    }

    #[inline(always)]
    fn set(&mut self, row: usize, number: Bounds) {
        (self.lows[row], self.highs[row]) = (number.low, number.high);
    }

    #[inline(always)]
    fn decide(len: usize, answer: impl Fn(usize) -> crate::predicate::bounds::Known) -> Decided {
        decide(len, answer)
    }

    #[inline(always)]
    fn narrowed(written: Bounds, regrouped: Bounds, error: Bounds) -> Bounds {
        written.narrowed(regrouped, error)
    }
}

//! Evaluates a predicate from its instructions, one instruction on a whole batch at a time.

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
            If(a, b, c) => [a, b, c].map(Some),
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
    instructions: Vec<Instruction>,
    /// The register that holds each instruction's result.
    homes: Vec<usize>,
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
        Self { instructions, homes, register_count }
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
            let load = |input, register: &mut Values| load(input, first..first + len, &mut register.0[..len]);
            self.run(&mut numbers, &mut truths, len, params, load, |_| 0);
            all.extend(self.homes.last().iter().flat_map(|&&home| &numbers[home].0[..len]));
        }
        all
    }

    pub(super) fn test(&self, rows: Rows<'_>, registers: &mut Registers) -> u64 {
        let load = |input, register: &mut Values| register.0[..rows.len].copy_from_slice(rows.real(input));
        let flag = |input| {
            let flags = rows.flag(input);
            mask(flags.len(), |row| flags[row])
        };
        let Registers { values, truths, .. } = registers;
        vectorised(
            rows.len,
            #[inline(always)]
            || self.run(values, truths, rows.len, rows.params, load, flag).holds,
        )
    }

    pub(super) fn bound(&self, boxes: Boxes<'_>, registers: &mut Registers) -> Decided {
        let load = |input, register: &mut Ranges| {
            let (lows, highs) = boxes.input(input);
            register.lows[..boxes.len].copy_from_slice(lows);
            register.highs[..boxes.len].copy_from_slice(highs);
        };
        let Registers { bounds, truths, .. } = registers;
        vectorised(
            boxes.len,
            #[inline(always)]
            || self.run(bounds, truths, boxes.len, boxes.params, load, |_| 0),
        )
    }

    #[inline(always)]
    fn run<R: Register>(
        &self,
        numbers: &mut Vec<R>,
        truths: &mut Vec<Decided>,
        len: usize,
        params: &[f64],
        load: impl Fn(usize, &mut R),
        flag: impl Fn(usize) -> u64,
    ) -> Decided {
        if numbers.len() < self.register_count {
            numbers.resize(self.register_count, R::ZERO);
        }
        truths.resize(truths.len().max(self.register_count), Decided::default());
        let (len, mut result) = (len.min(BATCH), Decided::default());
        for (&instruction, &home) in self.instructions.iter().zip(&self.homes) {
            let (below, rest) = numbers.split_at_mut(home);
            let (out, above) = rest.split_first_mut().expect("every home is a register");
            let number = |operand: InstructionId| match self.homes[operand] {
                place if place < home => &below[place],
                place => &above[place - home - 1],
            };
            let truth = |operand: InstructionId| truths[self.homes[operand]];
            // Each operator that can vectorise gets a loop of its own.
            macro_rules! each {
                ($op:ident: $kind:ident [$($name:ident)*] $(else $rest:pat)? => $body:expr) => {
                    match $op { $($kind::$name => { let $op = $kind::$name; $body })* $($rest => $body)? }
                };
            }
            match instruction {
                Instruction::Real(input) => load(input, out),
                Instruction::Number(bits) => out.fill(len, |_| Number::of(f64::from_bits(bits))),
                Instruction::Param(param) => out.fill(len, |_| Number::of(params[param])),
                Instruction::Unary(op, a) => {
                    let a = number(a);
                    each!(op: Unary [Neg Abs Sqrt] else Unary::Exp | Unary::Ln | Unary::Sin | Unary::Cos | Unary::Tan
                        | Unary::Floor | Unary::Ceil | Unary::Round => out.fill(len, |row| op.apply(a.get(row))));
                }
                Instruction::Binary(Binary::Test(op), a, b) => {
                    let (a, b) = (number(a), number(b));
                    each!(op: Comparison [Lt Le Gt Ge Eq Ne] => {
                        out.fill(len, |row| Number::one_if(op.apply(a.get(row), b.get(row))))
                    });
                }
                Instruction::If(test, a, b) => {
                    let (test, a, b) = (number(test), number(a), number(b));
                    out.fill(len, |row| test.get(row).choose(a.get(row), b.get(row)));
                }
                Instruction::Binary(op, a, b) => {
                    let (a, b) = (number(a), number(b));
                    each!(op: Binary [Add Sub Mul Div Pow Min Max] else Binary::Rem | Binary::Atan2 | Binary::Hypot | Binary::Test(_) => {
                        out.fill(len, |row| op.apply(a.get(row), b.get(row)))
                    });
                }
                Instruction::Power(a, count) => match (number(a), count) {
                    (a, 2) => out.fill(len, |row| a.get(row).powi(2)),
                    (a, _) => out.fill(len, |row| a.get(row).powi(count)),
                },
                Instruction::Flag(input) => result = Decided { holds: flag(input), fails: 0 },
                Instruction::Compare(op, a, b) => {
                    let (a, b) = (number(a), number(b));
                    result = each!(op: Comparison [Lt Le Gt Ge Eq Ne] => {
                        R::decide(len, |row| op.apply(a.get(row), b.get(row)))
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

/// A number for each row of a batch.
trait Register: Clone {
    type Number: Number;
    const ZERO: Self;

    fn get(&self, row: usize) -> Self::Number;
    fn set(&mut self, row: usize, number: Self::Number);
    fn decide(len: usize, answer: impl Fn(usize) -> <Self::Number as Number>::Truth) -> Decided;

    #[inline(always)]
    fn fill(&mut self, len: usize, number: impl Fn(usize) -> Self::Number) {
        for row in 0..len {
            self.set(row, number(row));
        }
    }
}

#[derive(Clone, Debug)]
struct Values([f64; BATCH]);

impl Register for Values {
    type Number = f64;
    const ZERO: Self = Self([0.0; BATCH]);

    #[inline(always)]
    fn get(&self, row: usize) -> f64 {
        self.0[row]
    }

    #[inline(always)]
    fn set(&mut self, row: usize, number: f64) {
        self.0[row] = number;
    }

    #[inline(always)]
    fn decide(len: usize, answer: impl Fn(usize) -> bool) -> Decided {
        Decided { holds: mask(len, answer), fails: 0 }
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
}

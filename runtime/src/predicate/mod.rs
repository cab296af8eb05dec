//! Predicates, which are evaluated on a batch of rows at a time and answer with a bit for each.

mod batch;
pub(crate) mod bounds;
mod decided;
mod interpreter;
pub mod number;
pub mod simd;

pub(crate) use batch::Reals;
pub use batch::{Boxes, Rows};
pub use decided::Decided;
pub(crate) use decided::{BATCH, full_mask};
pub(crate) use interpreter::Registers;
pub use interpreter::{Instruction, InstructionId, Interpreter};

/// The computation of an [`Atom`](crate::Atom).
#[derive(Clone, Debug)]
pub enum Predicate {
    /// Generated code for the rows of one agent.
    Local(fn(Rows<'_>) -> u64),
    /// Generated code for rows and for bounds.
    Shared(fn(Rows<'_>) -> u64, fn(Boxes<'_>) -> Decided),
    /// Instructions.
    Interpreted(Interpreter),
}

impl Predicate {
    /// Its instructions. Generated code has none.
    pub fn instructions(&self) -> &[Instruction] {
        match self {
            Self::Local(_) | Self::Shared(..) => &[],
            Self::Interpreted(interpreter) => interpreter.instructions(),
        }
    }

    /// The rows on which the predicate has this `value`.
    #[inline]
    pub(crate) fn test(&self, rows: Rows<'_>, value: bool, registers: &mut Registers) -> u64 {
        let all = full_mask(rows.len);
        let holds = match self {
            Self::Local(test) | Self::Shared(test, _) => test(rows),
            Self::Interpreted(interpreter) => interpreter.test(interpreter.last(), rows, registers),
        };
        all & if value { holds } else { !holds }
    }

    /// The boxes on which the predicate is sure to have this `value`, and those on which it is
    /// sure not to.
    #[inline]
    pub(crate) fn bound(&self, boxes: Boxes<'_>, value: bool, registers: &mut Registers) -> Decided {
        let all = full_mask(boxes.len);
        let Decided { holds, fails } = match self {
            Self::Local(_) => Decided::default(),
            Self::Shared(_, bound) => bound(boxes),
            Self::Interpreted(interpreter) => interpreter.bound(boxes, registers),
        };
        let (holds, fails) = if value { (holds, fails) } else { (fails, holds) };
        Decided { holds: holds & all, fails: fails & all }
    }
}

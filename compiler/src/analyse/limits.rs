//! The limits on a spec, which docs/language.md states.

pub use skewmon_grammar::MAX_SPEC_BYTES;

/// How deep operators, brackets, ranges and calls may nest. Each link of `a and b and …` is a level.
pub const MAX_NESTING: usize = 2_000;

/// The most operators and operands in a spec once its defs and quantifiers are written out.
pub const MAX_EXPANSION: usize = 1_000_000;

/// The most agents, counting each one of an array.
pub const MAX_AGENTS: usize = 10_000;

/// The longest number, in characters: room for the largest `f64` written in full.
pub const MAX_NUMBER_LENGTH: usize = 400;

/// The most errors and warnings that are shown.
pub const MAX_DIAGNOSTICS: usize = 100;

/// Room for [`MAX_NESTING`] levels in an unoptimised build. Pages that are not reached cost nothing.
pub(super) const STACK_BYTES: usize = MAX_NESTING * 16 * 1024;

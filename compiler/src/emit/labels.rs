//! Names for the private parts of generated code, made of the spec's own words.

use std::collections::HashMap;

use proc_macro2::Ident;
use quote::format_ident;
use skewmon_runtime::predicate::{Instruction, InstructionId};

use crate::dag::{Binary, Comparison, Unary};
use crate::plan::AtomNote;
use crate::spec::{Input, Spec};

/// A label longer than this helps no reader.
const LONGEST: usize = 48;

/// Hands out names that differ from each other in more than their case.
#[derive(Default)]
pub(super) struct Scope {
    /// Each name so far, with the highest number that has been tried after it.
    taken: HashMap<String, usize>,
}

impl Scope {
    /// `label` in lower case, with a number after it if it is taken or Rust would not have it.
    pub fn name(&mut self, label: &str) -> Ident {
        let label = label.to_lowercase();
        let label = if label.starts_with(char::is_alphabetic) { label } else { format!("of_{label}") };
        let mut name = label.clone();
        while self.taken.contains_key(&name) || super::names::member(&name) != name {
            let number = self.taken.entry(label.clone()).or_insert(1);
            *number += 1;
            name = format!("{label}_{number}");
        }
        self.taken.entry(name.clone()).or_insert(1);
        format_ident!("{name}")
    }

    /// The same in upper case, for a constant.
    pub fn constant(&mut self, label: &str) -> Ident {
        format_ident!("{}", self.name(label).to_string().to_uppercase())
    }
}

/// `tank[0].level` gives `tank0_level`.
pub(super) fn word(name: &str) -> String {
    name.replace(['[', ']', ')'], "").replace(['.', '('], "_")
}

/// An input without its agent: `level`, `prev_level`.
pub(super) fn of_input(spec: &Spec, input: Input) -> String {
    word(&spec.input_name(input).replace(&spec.signal_name(input.signal), &spec.signal(input.signal).name))
}

/// What an atom says: `a_p`, `level_sum_above_floor`. With `has_agents`, lone signals name theirs.
pub(super) fn of_atom(spec: &Spec, note: &AtomNote, has_agents: bool) -> String {
    let signal =
        |input: Input| if has_agents { word(&spec.input_name(input)) } else { of_input(spec, input) };
    // For each instruction its label, and the first few names of the signals that it reads.
    let mut parts: Vec<(String, Vec<&str>)> = Vec::new();
    for &instruction in &note.instructions {
        let mut names: Vec<&str> = Vec::new();
        for name in instruction.operands().flat_map(|operand| &parts[operand].1) {
            if names.len() < 3 && !names.contains(name) {
                names.push(name);
            }
        }
        let of = |operand: InstructionId| &parts[operand].0;
        let term = |noun: &str| names.iter().chain([&noun]).copied().collect::<Vec<_>>().join("_");
        let label = match instruction {
            Instruction::Real(input) => signal(note.reals[input]),
            Instruction::Flag(input) => signal(note.flags[input].into()),
            Instruction::Param(param) => spec.param_name(param).into(),
            Instruction::Number(bits) => {
                f64::from_bits(bits).to_string().replace('-', "minus_").replace('.', "_")
            }
            Instruction::Unary(Unary::Neg, a) => format!("minus_{}", of(a)),
            Instruction::Unary(op, _) => term(op.symbol()),
            Instruction::Power(..) => term(noun(Binary::Pow)),
            Instruction::Binary(op, ..) => term(noun(op)),
            Instruction::If(..) => term("choice"),
            Instruction::Regrouped(written, ..) => of(written).clone(),
            Instruction::Compare(Comparison::Eq, a, _)
                if let Instruction::Real(input) = note.instructions[a]
                    && spec.is_boolean(note.reals[input]) =>
            {
                of(a).clone()
            }
            Instruction::Compare(op, a, b) => format!("{}_{}_{}", of(a), relation(op), of(b)),
            Instruction::Not(a) => format!("not_{}", of(a)),
            Instruction::And(a, b) => format!("{}_and_{}", of(a), of(b)),
            Instruction::Or(a, b) => format!("{}_or_{}", of(a), of(b)),
            Instruction::Iff(a, b) => format!("{}_iff_{}", of(a), of(b)),
        };
        let label = if label.len() > LONGEST { "condition".into() } else { label };
        if let Instruction::Real(input) = instruction {
            names.push(&spec.signal(note.reals[input].signal).name);
        }
        parts.push((label, names));
    }
    parts.pop().map(|(label, _)| label).unwrap_or_default()
}

fn noun(op: Binary) -> &'static str {
    match op {
        Binary::Add => "sum",
        Binary::Sub => "difference",
        Binary::Mul => "product",
        Binary::Div => "ratio",
        Binary::Pow => "power",
        Binary::Rem => "remainder",
        Binary::Test(_) => "test",
        Binary::Min | Binary::Max | Binary::Atan2 | Binary::Hypot | Binary::Margin(_) => op.symbol(),
    }
}

fn relation(op: Comparison) -> &'static str {
    match op {
        Comparison::Lt => "below",
        Comparison::Le => "at_most",
        Comparison::Gt => "above",
        Comparison::Ge => "at_least",
        Comparison::Eq => "is",
        Comparison::Ne => "is_not",
    }
}

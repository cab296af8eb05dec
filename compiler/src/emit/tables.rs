//! Prints the arithmetic that is interpreted: what runs on few rows, or only on request. Equal tables are one.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use skewmon_runtime::predicate::{Instruction, Interpreter};

use super::literals::{index, real};
use crate::dag::{Binary, Interner};

/// The tables of a spec.
#[derive(Default)]
pub(super) struct Tables(Interner<Vec<Instruction>>);

impl Tables {
    /// The path of the constant for these instructions.
    pub fn name(&mut self, instructions: &[Instruction]) -> TokenStream {
        let name = format_ident!("TABLE_{}", self.0.intern(instructions.to_vec()));
        quote!(table::#name)
    }

    /// The module that has them, if there are any.
    pub fn into_tokens(self) -> TokenStream {
        let tables = self.0.values().iter().enumerate().map(|(place, instructions)| {
            let (name, interpreter) = (format_ident!("TABLE_{place}"), Interpreter::new(instructions.clone()));
            let registers = index(interpreter.homes().iter().max().map_or(0, |last| last + 1));
            let (rows, homes) = (instructions.iter().copied().map(row), interpreter.homes().iter().copied().map(index));
            quote!(pub const #name: Interpreter = Interpreter::table(&[#(#rows),*], &[#(#homes),*], #registers);)
        });
        if self.0.values().is_empty() {
            return quote!();
        }
        quote! {
            mod table {
                use ::skewmon::__private::instructions::*;
                #(#tables)*
            }
        }
    }
}

fn row(instruction: Instruction) -> TokenStream {
    let variant = |of: &dyn std::fmt::Debug| {
        format_ident!("{}", format!("{of:?}").split('(').next().unwrap_or_default())
    };
    let name = variant(&instruction);
    let operands = instruction.operands().map(|operand| index(operand.0));
    let operands = quote!(#(At(#operands)),*);
    let fields = match instruction {
        Instruction::Real(place) | Instruction::Flag(place) | Instruction::Param(place) => {
            let place = index(place);
            quote!(#place)
        }
        Instruction::Number(bits) => {
            let value = real(f64::from_bits(bits));
            quote!(f64::to_bits(#value))
        }
        Instruction::Unary(op, _) => {
            let op = variant(&op);
            quote!(Function::#op, #operands)
        }
        Instruction::Binary(op @ (Binary::Test(relation) | Binary::Margin(relation)), ..) => {
            let (op, relation) = (variant(&op), variant(&relation));
            quote!(Operator::#op(Relation::#relation), #operands)
        }
        Instruction::Binary(op, ..) => {
            let op = variant(&op);
            quote!(Operator::#op, #operands)
        }
        Instruction::Compare(relation, ..) => {
            let relation = variant(&relation);
            quote!(Relation::#relation, #operands)
        }
        Instruction::Power(_, count) => quote!(#operands, #count),
        Instruction::If(..)
        | Instruction::Regrouped(..)
        | Instruction::Not(_)
        | Instruction::And(..)
        | Instruction::Or(..)
        | Instruction::Iff(..) => operands,
    };
    quote!(#name(#fields))
}

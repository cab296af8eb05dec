//! Prints predicates as Rust arithmetic. Atoms of the same shape share one function, so a swarm's
//! code grows with its kinds of predicate and not with its pairs.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use skewmon_runtime::predicate::{Instruction, InstructionId};
use skewmon_runtime::{Atom, Method};

use super::labels::{self, Scope};
use super::literals::{index, real};
use super::prose::docs;
use super::tables::Tables;
use crate::dag::{Binary, Interner, Unary};
use crate::plan::AtomNote;
use crate::spec::{Input, Spec};

/// A part deeper than this gets a `let`, which spares the reader and rustc's stack.
const MAX_DEPTH: usize = 10;

/// The predicates of a spec.
#[derive(Default)]
pub(super) struct Catalogue {
    shapes: Interner<(bool, Vec<Instruction>)>,
    constants: Vec<Ident>,
    scope: Scope,
    items: Vec<TokenStream>,
    pub tables: Tables,
}

impl Catalogue {
    /// The path of the constant for the predicate of `atom`.
    pub fn name(&mut self, spec: &Spec, atom: &Atom, note: &AtomNote) -> TokenStream {
        // A tightened comparison must also give its margin, which only the interpreter does.
        if note.instructions.contains(&Instruction::Param(spec.params.len())) {
            let table = self.tables.name(&note.instructions);
            return quote!(Predicate::Interpreted(#table));
        }
        let is_local = atom.method == Method::Local;
        let place = self.shapes.intern((is_local, note.instructions.clone()));
        if let Some(constant) = self.constants.get(place) {
            return quote!(predicate::#constant);
        }
        let function = self.scope.name(&labels::of_atom(spec, note, false));
        let constant = format_ident!("{}", function.to_string().to_uppercase());
        let mut inputs = Scope::default();
        // These are the function's own.
        let _ = ["reals", "flags", "params"].map(|name| inputs.name(name));
        let mut input = |input: Input| {
            let owner = atom.agents.partition_point(|&agent| agent < input.signal.agent);
            let name = labels::of_input(spec, input);
            inputs.name(&if is_local { name } else { format!("{name}_{owner}") })
        };
        let (reals, flags): (Vec<_>, Vec<_>) = (
            note.reals.iter().copied().map(&mut input).collect(),
            note.flags.iter().map(|&signal| input(signal.into())).collect(),
        );
        let body = body(&note.instructions, &reals, &flags, &mut inputs);
        let (real_count, flag_count) = (index(reals.len()), index(flags.len()));
        let ((real_inputs, real_lets), (flag_inputs, flag_lets)) =
            (unpack(quote!(reals), &reals), unpack(quote!(flags), &flags));
        let uses_params =
            note.instructions.iter().any(|instruction| matches!(instruction, Instruction::Param(_)));
        let params = if uses_params { quote!(params) } else { quote!(_) };
        let docs = docs(&[], &format!("As in `{}`.", note.text));
        let (signature, value) = if is_local {
            (
                quote!(<N: Number<Truth = bool>>(#real_inputs: [N; #real_count], #flag_inputs: [bool; #flag_count], #params: &[f64]) -> bool),
                quote!(Predicate::Local(|rows| rows.local(#function))),
            )
        } else {
            (
                quote!(<N: Number>(#real_inputs: [N; #real_count], #params: &[f64]) -> N::Truth),
                quote!(Predicate::Shared(|rows| rows.shared(#function), |boxes| boxes.shared(#function))),
            )
        };
        self.items.push(quote! {
            #docs
            #[inline(always)]
            fn #function #signature { #real_lets #flag_lets #body }
            pub const #constant: Predicate = #value;
        });
        self.constants.push(constant.clone());
        quote!(predicate::#constant)
    }

    /// The modules that have them.
    pub fn into_tokens(self) -> TokenStream {
        let (items, tables) = (self.items, self.tables.into_tokens());
        quote! {
            mod predicate {
                use super::*;
                #(#items)*
            }

            #tables
        }
    }
}

/// The parameter for an array of inputs, and a `let` for each of them.
fn unpack(array: TokenStream, names: &[Ident]) -> (TokenStream, TokenStream) {
    let places = (0..names.len()).map(index);
    let lets = quote!(#(let #names = #array[#places];)*);
    (if names.is_empty() { quote!(_) } else { array }, lets)
}

/// How tightly a Rust expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Logic,
    Sum,
    Product,
    Prefix,
    Call,
}

#[derive(Clone)]
struct Expression {
    tokens: TokenStream,
    binding: Binding,
    depth: usize,
}

impl Expression {
    fn at_least(&self, binding: Binding) -> TokenStream {
        let tokens = &self.tokens;
        if self.binding < binding { quote!((#tokens)) } else { tokens.clone() }
    }
}

fn body(code: &[Instruction], reals: &[Ident], flags: &[Ident], scope: &mut Scope) -> TokenStream {
    let mut uses = vec![0_usize; code.len()];
    code.iter().flat_map(|instruction| instruction.operands()).for_each(|operand| uses[operand] += 1);
    let (mut lets, mut parts) = (TokenStream::new(), Vec::<Expression>::new());
    for (place, &instruction) in code.iter().enumerate() {
        let (tokens, binding) = expression(instruction, &parts, reals, flags);
        let depth = instruction.operands().map(|operand| parts[operand].depth + 1).max().unwrap_or(0);
        parts.push(if depth > 0 && (uses[place] > 1 || uses[place] == 1 && depth >= MAX_DEPTH) {
            let name = scope.name("part");
            lets.extend(quote!(let #name = #tokens;));
            Expression { tokens: quote!(#name), binding: Binding::Call, depth: 0 }
        } else {
            Expression { tokens, binding, depth }
        });
    }
    lets.extend(parts.pop().map(|result| result.tokens));
    lets
}

fn expression(
    instruction: Instruction,
    parts: &[Expression],
    reals: &[Ident],
    flags: &[Ident],
) -> (TokenStream, Binding) {
    let call = |receiver: InstructionId, method: String, argument: TokenStream| {
        let (receiver, method) =
            (parts[receiver].at_least(Binding::Call), format_ident!("{}", method.to_lowercase()));
        (quote!(#receiver.#method(#argument)), Binding::Call)
    };
    let infix = |a: InstructionId, operator: TokenStream, b: InstructionId, binding: Binding| {
        let (left, right) = match binding {
            Binding::Sum => (Binding::Sum, Binding::Product),
            Binding::Product => (Binding::Product, Binding::Prefix),
            _ => (Binding::Prefix, Binding::Prefix),
        };
        let (a, b) = (parts[a].at_least(left), parts[b].at_least(right));
        (quote!(#a #operator #b), binding)
    };
    let prefix = |operator: TokenStream, a: InstructionId| {
        let a = parts[a].at_least(Binding::Call);
        (quote!(#operator #a), Binding::Prefix)
    };
    let name = |name: &Ident| (quote!(#name), Binding::Call);
    let constant = |value: TokenStream| (quote!(N::of(#value)), Binding::Call);
    match instruction {
        Instruction::Real(input) => name(&reals[input]),
        Instruction::Flag(input) => name(&flags[input]),
        Instruction::Number(bits) => constant(real(f64::from_bits(bits))),
        Instruction::Param(param) => {
            let param = index(param);
            constant(quote!(params[#param]))
        }
        Instruction::Unary(Unary::Neg, a) => prefix(quote!(-), a),
        Instruction::Unary(op, a) => call(a, op.symbol().into(), quote!()),
        Instruction::Power(a, count) => {
            let count = Literal::u32_unsuffixed(count);
            call(a, "powi".into(), quote!(#count))
        }
        Instruction::Binary(Binary::Add, a, b) => infix(a, quote!(+), b, Binding::Sum),
        Instruction::Binary(Binary::Sub, a, b) => infix(a, quote!(-), b, Binding::Sum),
        Instruction::Binary(Binary::Mul, a, b) => infix(a, quote!(*), b, Binding::Product),
        Instruction::Binary(Binary::Div, a, b) => infix(a, quote!(/), b, Binding::Product),
        Instruction::Binary(Binary::Test(op), a, b) => {
            let (truth, _) = call(a, format!("{op:?}"), parts[b].tokens.clone());
            (quote!(N::one_if(#truth)), Binding::Call)
        }
        Instruction::If(test, a, b) => {
            let (then, otherwise) = (&parts[a].tokens, &parts[b].tokens);
            call(test, "choose".into(), quote!(#then, #otherwise))
        }
        Instruction::Binary(op, a, b) => call(a, format!("{op:?}"), parts[b].tokens.clone()),
        Instruction::Compare(op, a, b) => call(a, format!("{op:?}"), parts[b].tokens.clone()),
        Instruction::Regrouped(written, ..) => (parts[written].tokens.clone(), parts[written].binding),
        Instruction::Not(a) => prefix(quote!(!), a),
        // These do not short-circuit, so that the loop around them has no branch.
        Instruction::And(a, b) => infix(a, quote!(&), b, Binding::Logic),
        Instruction::Or(a, b) => infix(a, quote!(|), b, Binding::Logic),
        Instruction::Iff(a, b) => infix(a, quote!(==), b, Binding::Logic),
    }
}

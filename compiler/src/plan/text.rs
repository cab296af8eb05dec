//! Writes atoms and steps the way a spec would.

use skewmon_runtime::predicate::{Instruction, InstructionId};
use skewmon_runtime::{Edge, Goal, Step, StepId};

use super::Plan;
use crate::dag::{Binary, Comparison, Unary};
use crate::spec::{Enum, Input, SignalId, Spec};

/// Shared parts can make a text exponentially long, so each is cut at this many characters.
const MAX_TEXT: usize = 240;

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Iff,
    Or,
    And,
    Until,
    Not,
    Comparison,
    Sum,
    Product,
    Minus,
    Power,
    Whole,
}

#[derive(Clone)]
pub(super) struct Text(pub String, Binding);

impl Text {
    fn new(mut text: String, binding: Binding) -> Self {
        if let Some((cut, _)) = text.char_indices().nth(MAX_TEXT) {
            text.replace_range(cut.., "…");
        }
        Self(text, binding)
    }

    fn whole(text: impl ToString) -> Self {
        Self::new(text.to_string(), Binding::Whole)
    }

    fn bracketed_if(&self, needed: bool) -> String {
        if needed { format!("({})", self.0) } else { self.0.clone() }
    }

    fn infix(&self, operator: &str, right: &Self, binding: Binding) -> Self {
        let chains = matches!(binding, Binding::Or | Binding::And | Binding::Sum | Binding::Product);
        let left = self.bracketed_if(self.1 < binding || self.1 == binding && !chains);
        Self::new(format!("{left}{operator}{}", right.bracketed_if(right.1 <= binding)), binding)
    }

    fn prefix(&self, operator: impl std::fmt::Display) -> Self {
        let operand = self.bracketed_if(!matches!(self.1, Binding::Not | Binding::Whole));
        Self::new(format!("{operator} {operand}"), Binding::Not)
    }
}

/// What a number in a predicate stands for.
#[derive(Clone, Copy)]
enum Sort<'a> {
    Real,
    Truth,
    Variant(&'a Enum),
}

fn sort<'a>(spec: &'a Spec, instruction: Instruction, reals: &[Input], earlier: &[Sort<'a>]) -> Sort<'a> {
    match instruction {
        Instruction::Real(input) if spec.is_boolean(reals[input]) => Sort::Truth,
        Instruction::Real(input) => spec.enum_of(reals[input].signal).map_or(Sort::Real, Sort::Variant),
        Instruction::Binary(Binary::Test(_), ..) => Sort::Truth,
        Instruction::Binary(Binary::Min | Binary::Max, a, b)
            if matches!([earlier[a], earlier[b]], [Sort::Truth, Sort::Truth]) =>
        {
            Sort::Truth
        }
        Instruction::If(_, a, b) => [earlier[a], earlier[b]]
            .into_iter()
            .find(|sort| matches!(sort, Sort::Variant(_)))
            .unwrap_or(Sort::Real),
        _ => Sort::Real,
    }
}

/// An atom, which holds at single instants if it has an `edge`.
pub(super) fn leaf(
    spec: &Spec,
    edge: Option<Edge>,
    code: &[Instruction],
    reals: &[Input],
    flags: &[SignalId],
) -> Text {
    match (edge, code) {
        (Some(Edge::Rise), [rest @ .., Instruction::Not(_)]) => {
            Text::whole(format!("fall({})", atom(spec, rest, reals, flags).0))
        }
        (Some(Edge::Rise), _) => Text::whole(format!("rise({})", atom(spec, code, reals, flags).0)),
        (None | Some(Edge::Change | Edge::Event), _) => atom(spec, code, reals, flags),
    }
}

fn atom(spec: &Spec, code: &[Instruction], reals: &[Input], flags: &[SignalId]) -> Text {
    let (mut texts, mut sorts): (Vec<Text>, Vec<Sort>) = Default::default();
    for &instruction in code {
        sorts.push(sort(spec, instruction, reals, &sorts));
        let is_truth = |a: InstructionId| matches!(sorts[a], Sort::Truth);
        let is_number = |a: InstructionId, number: f64| code[a] == Instruction::Number(number.to_bits());
        // A number that stands beside a value of an enum is one of its variants.
        let beside = |a: InstructionId, other: InstructionId| match (code[a], sorts[other]) {
            (Instruction::Number(bits), Sort::Variant(of))
                if let Some(variant) = of.variant(f64::from_bits(bits)) =>
            {
                Text::whole(format!("{}::{}", of.name, variant.name))
            }
            _ => texts[a].clone(),
        };
        let infix = |a: InstructionId, symbol: &str, b: InstructionId, binding| {
            texts[a].infix(&format!(" {symbol} "), &texts[b], binding)
        };
        texts.push(match instruction {
            Instruction::Real(input) => Text::whole(spec.input_name(reals[input])),
            Instruction::Flag(input) => Text::whole(spec.signal_name(flags[input])),
            Instruction::Param(param) => Text::whole(spec.param_name(param)),
            Instruction::Number(bits) => {
                let number = f64::from_bits(bits);
                let binding = if number.is_sign_negative() { Binding::Minus } else { Binding::Whole };
                Text::new(format!("{number:?}").trim_end_matches(".0").into(), binding)
            }
            Instruction::Unary(Unary::Neg, a) => {
                Text::new(format!("-{}", texts[a].bracketed_if(texts[a].1 <= Binding::Minus)), Binding::Minus)
            }
            Instruction::Unary(op, a) => Text::whole(format!("{}({})", op.symbol(), texts[a].0)),
            Instruction::Power(a, count) => texts[a].infix("^", &Text::whole(count), Binding::Power),
            // The conditions of `if` and `count`, and derived Booleans, are computed with 0 and 1.
            Instruction::Compare(Comparison::Eq, a, b)
            | Instruction::Binary(Binary::Test(Comparison::Eq), a, b)
                if is_truth(a) && (is_truth(b) || is_number(b, 0.0) || is_number(b, 1.0)) =>
            {
                match is_truth(b) {
                    true => infix(a, "<->", b, Binding::Iff),
                    false if is_number(b, 0.0) => texts[a].prefix("not"),
                    false => texts[a].clone(),
                }
            }
            Instruction::Compare(op, a, b) | Instruction::Binary(Binary::Test(op), a, b) => {
                beside(a, b).infix(&format!(" {} ", op.symbol()), &beside(b, a), Binding::Comparison)
            }
            Instruction::Binary(op, a, b) => match op {
                Binary::Min if is_truth(a) && is_truth(b) => infix(a, "and", b, Binding::And),
                Binary::Max if is_truth(a) && is_truth(b) => infix(a, "or", b, Binding::Or),
                Binary::Add | Binary::Sub => infix(a, op.symbol(), b, Binding::Sum),
                Binary::Mul | Binary::Div | Binary::Rem => infix(a, op.symbol(), b, Binding::Product),
                Binary::Margin(op) => {
                    Text::whole(format!("margin({})", infix(a, op.symbol(), b, Binding::Comparison).0))
                }
                Binary::Pow => texts[a].infix("^", &texts[b], Binding::Power),
                _ => Text::whole(format!("{}({}, {})", op.symbol(), texts[a].0, texts[b].0)),
            },
            Instruction::If(test, a, b) => {
                Text::whole(format!("if({}, {}, {})", texts[test].0, beside(a, b).0, beside(b, a).0))
            }
            Instruction::Regrouped(written, ..) => texts[written].clone(),
            Instruction::Not(a) => texts[a].prefix("not"),
            Instruction::And(a, b) => infix(a, "and", b, Binding::And),
            Instruction::Or(a, b) => infix(a, "or", b, Binding::Or),
            Instruction::Iff(a, b) => infix(a, "<->", b, Binding::Iff),
        });
    }
    texts.pop().unwrap_or_else(|| Text::whole(""))
}

/// The formula that ends `code`, whose inputs are `reals` and `flags`.
pub fn atom_text(spec: &Spec, code: &[Instruction], reals: &[Input], flags: &[SignalId]) -> String {
    atom(spec, code, reals, flags).0
}

/// The formula of each step of `plan`. An operand for which `name` gives a name is written so.
pub fn step_texts(spec: &Spec, plan: &Plan, name: impl Fn(StepId) -> Option<String>) -> Vec<String> {
    let mut texts: Vec<Text> = Vec::new();
    for &step in plan.property.steps.iter() {
        let of = |operand: StepId| name(operand).map_or_else(|| texts[operand].clone(), Text::whole);
        let temporal = |a: Text, operator: &str, window, b: Text| {
            a.infix(&format!(" {operator}{window} "), &b, Binding::Until)
        };
        texts.push(match step {
            Step::Constant(value) => Text::whole(value),
            Step::Atom(place, value) | Step::Local(place, value) => {
                let note = &plan.notes[place];
                let text =
                    leaf(spec, plan.property.atoms[place].edge, &note.instructions, &note.reals, &note.flags);
                if value { text } else { text.prefix("not") }
            }
            Step::Widen(_, a) | Step::Goal(Goal::AtStart, a) => of(a),
            Step::During(window, inside) => Text::new(
                format!("time {} {window}", if inside { "in" } else { "outside" }),
                Binding::Comparison,
            ),
            Step::And(a, b) => of(a).infix(" and ", &of(b), Binding::And),
            Step::Or(a, b) => of(a).infix(" or ", &of(b), Binding::Or),
            Step::Rise(_, state) => Text::whole(format!("rise({})", of(state).0)),
            Step::NoRise(state, _) => Text::whole(format!("rise({})", of(state).0)).prefix("not"),
            Step::Eventually(window, a) => of(a).prefix(format_args!("eventually{window}")),
            Step::Always(window, a) => of(a).prefix(format_args!("always{window}")),
            Step::Once(window, a) => of(a).prefix(format_args!("once{window}")),
            Step::Historically(window, a) => of(a).prefix(format_args!("historically{window}")),
            Step::Until(window, a, b) => temporal(of(a), "until", window, of(b)),
            Step::Release(window, a, b) => temporal(of(a), "release", window, of(b)),
            Step::Since(window, a, b) => temporal(of(a), "since", window, of(b)),
            Step::Trigger(window, a, b) => {
                temporal(of(a).prefix("not"), "since", window, of(b).prefix("not")).prefix("not")
            }
            Step::Goal(Goal::Eventually(_), a) => of(a).prefix("eventually"),
            Step::Goal(Goal::Always(_) | Goal::Invariant(_), a) => of(a).prefix("always"),
        });
    }
    texts.into_iter().map(|text| text.0).collect()
}

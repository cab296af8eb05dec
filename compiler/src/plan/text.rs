//! Writes atoms and steps the way a spec would.

use skewmon_runtime::predicate::{Instruction, InstructionId};
use skewmon_runtime::{Goal, Step, StepId};

use super::Plan;
use crate::dag::{Binary, Unary};
use crate::spec::{SignalId, Spec};

/// Shared parts can make a text exponentially long, so each is cut at this many characters.
const MAX_TEXT: usize = 240;

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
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
struct Text(String, Binding);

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

fn atom(spec: &Spec, code: &[Instruction], reals: &[SignalId], flags: &[SignalId]) -> Text {
    let mut texts: Vec<Text> = Vec::new();
    for &instruction in code {
        let infix = |a: InstructionId, symbol: &str, b: InstructionId, binding| {
            texts[a].infix(&format!(" {symbol} "), &texts[b], binding)
        };
        texts.push(match instruction {
            Instruction::Real(input) => Text::whole(spec.signal_name(reals[input])),
            Instruction::Flag(input) => Text::whole(spec.signal_name(flags[input])),
            Instruction::Param(param) => Text::whole(&spec.params[param].name),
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
            Instruction::Binary(op, a, b) => match op {
                Binary::Add | Binary::Sub => infix(a, op.symbol(), b, Binding::Sum),
                Binary::Mul | Binary::Div => infix(a, op.symbol(), b, Binding::Product),
                Binary::Pow => texts[a].infix("^", &texts[b], Binding::Power),
                Binary::Min | Binary::Max => {
                    Text::whole(format!("{}({}, {})", op.symbol(), texts[a].0, texts[b].0))
                }
            },
            Instruction::Compare(op, a, b) => infix(a, op.symbol(), b, Binding::Comparison),
            Instruction::Not(a) => texts[a].prefix("not"),
            Instruction::And(a, b) => infix(a, "and", b, Binding::And),
            Instruction::Or(a, b) => infix(a, "or", b, Binding::Or),
            Instruction::Iff(a, b) => infix(a, "<->", b, Binding::Iff),
        });
    }
    texts.pop().unwrap_or_else(|| Text::whole(""))
}

/// The formula that ends `code`, whose inputs are `reals` and `flags`.
pub fn atom_text(spec: &Spec, code: &[Instruction], reals: &[SignalId], flags: &[SignalId]) -> String {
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
                let text = atom(spec, &note.instructions, &note.reals, &note.flags);
                if value { text } else { text.prefix("not") }
            }
            Step::Widen(_, a) | Step::Goal(Goal::AtStart, a) => of(a),
            Step::During(window, inside) => Text::new(
                format!("time {} {window}", if inside { "in" } else { "outside" }),
                Binding::Comparison,
            ),
            Step::And(a, b) => of(a).infix(" and ", &of(b), Binding::And),
            Step::Or(a, b) => of(a).infix(" or ", &of(b), Binding::Or),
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

//! Rewrites a predicate over several agents so that interval arithmetic loses as little as it can.
//!
//! Bounds are loose wherever one agent's row enters twice, since the two are then taken to vary apart.
//! So each term of one agent becomes a *part*, which is evaluated on that agent's rows, and each sum
//! in which an agent recurs is also computed with that agent's terms collected.

use std::collections::{BTreeMap, HashMap, HashSet};

use skewmon_runtime::predicate::Instruction::{self, *};
use skewmon_runtime::predicate::InstructionId;

use super::facts::Scope;
use super::order::operands_first;
use crate::dag::{
    self,
    Binary::*,
    Comparison::{Le, Lt},
    Interner, reachable,
};
use crate::spec::Input;

/// Coefficients stay between this and its inverse, so that computing them neither overflows nor underflows.
const LARGEST_COEFFICIENT: f64 = 1e100;

/// Instructions, and their real inputs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Code<Real> {
    /// The last gives the result.
    pub instructions: Vec<Instruction>,
    /// What each [`Instruction::Real`] stands for.
    pub reals: Vec<Real>,
}

/// A predicate over parts.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Regrouping {
    /// The predicate, each of whose inputs is a term of one agent.
    pub code: Code<Code<Input>>,
    /// If each agent comes in through one part alone, whether that raises the total. Other parts have `None`.
    pub raises: Option<Vec<Option<bool>>>,
    /// Whether the terms of some sum were collected.
    pub collects: bool,
}

/// The regrouped form of a comparison.
pub(super) fn regroup(instructions: &[Instruction], reals: &[Input]) -> Regrouping {
    let mut builder = Builder { reals, ..Builder::default() };
    instructions.iter().for_each(|&instruction| _ = builder.append(instruction));
    // A sum is collected whole, and not again within a larger one.
    let outside =
        instructions.iter().filter(|&&user| builder.summands(user).is_none() && sides(user).is_none());
    let wholes: HashSet<InstructionId> = outside.flat_map(|user| user.operands()).collect();
    for (place, &instruction) in InstructionId::each(instructions) {
        if !matches!(builder.scopes[place], Scope::One(_)) {
            let new = builder.rewrite(place, instruction, wholes.contains(&place));
            builder.rewritten.insert(place, new);
        }
    }
    let root = builder.operand(InstructionId(instructions.len() - 1));
    let code = excerpt(builder.output.values(), root, builder.parts.values());
    let collects = code.instructions.iter().any(|instruction| matches!(instruction, Regrouped(..)));
    Regrouping { raises: directions(&code), code, collects }
}

/// How often a term enters a sum: with signs, and without.
#[derive(Clone, Copy, Default)]
struct Weight {
    coefficient: f64,
    size: f64,
}

#[derive(Default)]
struct Builder<'a> {
    reals: &'a [Input],
    /// The instructions as written, and then those that add up one agent's terms.
    source: Vec<Instruction>,
    scopes: Vec<Scope>,
    rewritten: HashMap<InstructionId, InstructionId>,
    output: Interner<Instruction>,
    parts: Interner<Code<Input>>,
}

impl Builder<'_> {
    fn append(&mut self, instruction: Instruction) -> InstructionId {
        let own = if let Real(input) = instruction {
            Scope::One(self.reals[input].signal.agent)
        } else {
            Scope::Nobody
        };
        self.scopes.push(instruction.operands().fold(own, |scope, operand| scope.with(self.scopes[operand])));
        self.source.push(instruction);
        InstructionId(self.source.len() - 1)
    }

    fn emit(&mut self, instruction: Instruction) -> InstructionId {
        InstructionId(self.output.intern(instruction))
    }

    /// Where the output has the value of a source instruction.
    fn operand(&mut self, place: InstructionId) -> InstructionId {
        if !self.rewritten.contains_key(&place) {
            let part = self.parts.intern(excerpt(&self.source, place, self.reals));
            let new = self.emit(Real(part));
            self.rewritten.insert(place, new);
        }
        self.rewritten[&place]
    }

    fn rewrite(&mut self, place: InstructionId, instruction: Instruction, is_whole: bool) -> InstructionId {
        instruction.operands().for_each(|operand| _ = self.operand(operand));
        let written = instruction.map_operands(|operand| self.rewritten[&operand]);
        // Two finite numbers compare as their rounded difference does with 0.
        if let Some([left, right]) = sides(instruction)
            && let Some([sum, error]) = self.collected(&[(left, 1.0), (right, -1.0)])
        {
            let difference = self.emit(Binary(Sub, self.rewritten[&left], self.rewritten[&right]));
            let [difference, zero] =
                [Regrouped(difference, sum, error), number(0.0)].map(|new| self.emit(new));
            return self.emit(match written {
                Binary(op, ..) => Binary(op, difference, zero),
                Compare(op, ..) => Compare(op, difference, zero),
                other => unreachable!("{other:?} has no sides"),
            });
        }
        let written = self.emit(written);
        match is_whole.then(|| self.collected(&[(place, 1.0)])).flatten() {
            Some([sum, error]) => self.emit(Regrouped(written, sum, error)),
            None => written,
        }
    }

    /// The operands of a linear operation, each with its factor.
    fn summands(&self, instruction: Instruction) -> Option<Vec<(InstructionId, f64)>> {
        let constant = |place: InstructionId| {
            if let Number(bits) = self.source[place] { Some(f64::from_bits(bits)) } else { None }
        };
        match instruction {
            Binary(Add, a, b) => Some(vec![(a, 1.0), (b, 1.0)]),
            Binary(Sub, a, b) => Some(vec![(a, 1.0), (b, -1.0)]),
            Unary(dag::Unary::Neg, a) => Some(vec![(a, -1.0)]),
            Binary(Mul, a, b) => {
                constant(b).map(|by| vec![(a, by)]).or_else(|| constant(a).map(|by| vec![(b, by)]))
            }
            Binary(Div, a, b) => constant(b).map(|by| vec![(a, 1.0 / by)]),
            _ => None,
        }
    }

    /// If some agent recurs in the sum of `roots`: that sum with each agent's terms collected, and a
    /// bound on how far it can be from the sum as written.
    ///
    /// Let the sum have `n` operations and terms, and let `M` be `Σ size × |term|`. Each way from a term to
    /// the total rounds at most `n` times, so the sum as written is within about `n u M` of the exact
    /// one, where `u` is half of `f64::EPSILON`. Computing a coefficient rounds at most `3n` times, and the
    /// collected sum `2n` times more. Twice those `6 n u M` covers the second-order terms, and the rounding of
    /// the bound itself. A product that underflows is off by under `f64::MIN_POSITIVE`, times its size.
    fn collected(&mut self, roots: &[(InstructionId, f64)]) -> Option<[InstructionId; 2]> {
        let opened = |place: InstructionId| {
            self.summands(self.source[place]).filter(|_| self.scopes[place] == Scope::Several)
        };
        let below = reachable(roots.iter().map(|root| root.0), |place| {
            opened(place).into_iter().flatten().map(|(operand, _)| operand)
        });
        let mut weights: HashMap<InstructionId, (Weight, usize)> = HashMap::new();
        let enter =
            |weights: &mut HashMap<_, (Weight, usize)>, place, factor: f64, from: Weight, ways: usize| {
                let (weight, count) = weights.entry(place).or_default();
                weight.coefficient += from.coefficient * factor;
                weight.size += from.size * factor.abs();
                *count = count.saturating_add(ways);
            };
        roots.iter().for_each(|&(root, sign)| {
            enter(&mut weights, root, sign, Weight { coefficient: 1.0, size: 1.0 }, 1)
        });
        let (mut own, mut others, mut sizes) = (BTreeMap::<_, Vec<_>>::new(), Vec::new(), 0.0);
        let mut recurs = false;
        for &place in below.iter().rev() {
            let (weight, ways) = weights[&place];
            if !(1.0 / LARGEST_COEFFICIENT..LARGEST_COEFFICIENT).contains(&weight.size) {
                return None;
            }
            sizes += weight.size + 1.0;
            match (opened(place), self.scopes[place]) {
                (Some(summands), _) => summands
                    .into_iter()
                    .for_each(|(operand, factor)| enter(&mut weights, operand, factor, weight, ways)),
                (None, Scope::One(agent)) => {
                    let terms = own.entry(agent).or_default();
                    recurs |= ways > 1 || !terms.is_empty();
                    terms.push((place, weight));
                }
                (None, _) => others.push((place, weight)),
            }
        }
        if !recurs {
            return None;
        }

        let sizes_of_terms: Vec<_> =
            own.values().flatten().chain(&others).map(|&(term, weight)| (term, weight.size)).collect();
        let mut terms: Vec<_> = others.into_iter().map(|(term, weight)| (term, weight.coefficient)).collect();
        for of_agent in own.into_values() {
            let of_agent: Vec<_> =
                of_agent.into_iter().map(|(term, weight)| (term, weight.coefficient)).collect();
            terms.push(if let [only] = of_agent[..] {
                only
            } else {
                (weighted(of_agent, |new| self.append(new)), 1.0)
            });
        }
        let terms: Vec<_> =
            terms.into_iter().map(|(term, coefficient)| (self.operand(term), coefficient)).collect();
        let absolutes = sizes_of_terms.into_iter().map(|(term, size)| {
            let term = self.operand(term);
            (self.emit(Unary(dag::Unary::Abs, term)), size)
        });
        let absolutes: Vec<_> = absolutes.collect();
        let [sum, magnitude] = [terms, absolutes].map(|terms| weighted(terms, |new| self.emit(new)));
        let underflow = self.emit(number(2.0 * sizes * f64::MIN_POSITIVE));
        let relative = 6.0 * (below.len() + 1) as f64 * f64::EPSILON;
        Some([sum, weighted(vec![(magnitude, relative), (underflow, 1.0)], |new| self.emit(new))])
    }
}

fn number(value: f64) -> Instruction {
    Number(value.to_bits())
}

/// The two sides of a comparison.
fn sides(instruction: Instruction) -> Option<[InstructionId; 2]> {
    let (Compare(_, left, right) | Binary(Test(_) | Margin(_), left, right)) = instruction else {
        return None;
    };
    Some([left, right])
}

/// Adds up some terms, each times its factor.
fn weighted(
    terms: Vec<(InstructionId, f64)>,
    mut add: impl FnMut(Instruction) -> InstructionId,
) -> InstructionId {
    let mut sum = None;
    for (mut term, factor) in terms {
        if factor != 1.0 {
            let factor = add(number(factor));
            term = add(Binary(Mul, term, factor));
        }
        sum = Some(sum.map_or(term, |sum| add(Binary(Add, sum, term))));
    }
    sum.expect("a sum has a term")
}

/// Only what `root` needs, with its inputs numbered as they are met.
fn excerpt<Input: Clone>(all: &[Instruction], root: InstructionId, inputs: &[Input]) -> Code<Input> {
    let order = operands_first([root], |place| all[place].operands());
    let places: HashMap<_, _> = InstructionId::each(&order).map(|(new, &old)| (old, new)).collect();
    let mut reals = Vec::new();
    let instructions = order.iter().map(|&place| {
        let Real(input) = all[place] else { return all[place].map_operands(|operand| places[&operand]) };
        reals.push(inputs[input].clone());
        Real(reals.len() - 1)
    });
    Code { instructions: instructions.collect(), reals }
}

/// For each part that stands for its agent, whether it raises the total. `None` if some agent comes in twice.
fn directions(Code { instructions, reals }: &Code<Code<Input>>) -> Option<Vec<Option<bool>>> {
    let (mut raises, mut agents) = (vec![None; reals.len()], HashSet::new());
    let is_negative =
        |place: InstructionId| matches!(instructions[place], Number(bits) if f64::from_bits(bits) < 0.0);
    let mut pending = vec![(InstructionId(instructions.len() - 1), true)];
    while let Some((place, rising)) = pending.pop() {
        match instructions[place] {
            Real(part) if agents.insert(reals[part].reals[0].signal.agent) => raises[part] = Some(rising),
            Real(_) => return None,
            Regrouped(_, sum, _) => pending.push((sum, rising)),
            Unary(dag::Unary::Neg, a) => pending.push((a, !rising)),
            Binary(Test(Lt | Le) | Margin(Lt | Le), a, b) => pending.extend([(a, !rising), (b, rising)]),
            Binary(Mul | Div, a, b) if is_negative(a) || is_negative(b) => {
                pending.extend([(a, !rising), (b, !rising)])
            }
            Binary(Sub | Div | Test(_) | Margin(_), a, b) | Compare(_, a, b) => {
                pending.extend([(a, rising), (b, !rising)])
            }
            other => pending.extend(other.operands().map(|operand| (operand, rising))),
        }
    }
    Some(raises)
}

//! Chooses Coarse for a predicate that the extremes of its signals decide, Separable if those of one term
//! of each agent do, and Fine otherwise.

use std::collections::HashMap;

use skewmon_runtime::Method;
use skewmon_runtime::predicate::Instruction;

use super::regroup::{Regrouping, regroup};
use crate::dag::{Binary, Comparison, Unary};
use crate::spec::{AgentId, Input, Spec};

/// The method for a predicate, the reason, and the form to take bounds of if that is not as written.
pub(super) fn choose(
    spec: &Spec,
    code: &[Instruction],
    reals: &[Input],
    agents: &[AgentId],
) -> (Method, String, Option<Regrouping>) {
    let obstacle = match agents {
        [] => return (Method::Coarse, "it reads no signal".into(), None),
        &[agent] => {
            let name = &spec.agents[agent].name;
            return (Method::Local, format!("it reads only {name}, so each row is tested once"), None);
        }
        _ => obstacle(spec, code, reals),
    };
    let Some(obstacle) = obstacle else {
        return (
            Method::Coarse,
            "it is monotone in one signal of each agent, so extremes decide it".into(),
            None,
        );
    };
    let regrouping = regroup(code, reals);
    if regrouping.raises.is_none() {
        let reason = format!("{obstacle}, so extremes alone may not decide it");
        return (Method::Fine, reason, regrouping.collects.then_some(regrouping));
    }
    let once = if regrouping.collects { "once its sums are collected, " } else { "" };
    let reason = format!("{once}each agent comes in through one term, so the extremes of those decide it");
    (Method::Separable, reason, Some(regrouping))
}

/// Why interval arithmetic may give wider bounds than any combination of rows reaches.
fn obstacle(spec: &Spec, code: &[Instruction], reals: &[Input]) -> Option<String> {
    let mut of_agent = HashMap::new();
    for &input in reals {
        if let Some(earlier) = of_agent.insert(input.signal.agent, input) {
            return Some(format!(
                "{} and {} change together",
                spec.input_name(earlier),
                spec.input_name(input)
            ));
        }
    }
    // For each instruction, a signal that it depends on.
    let mut sources: Vec<Option<Input>> = Vec::new();
    let mut is_used = vec![false; code.len()];
    for &instruction in code {
        let mut varying = Vec::new();
        for operand in instruction.operands() {
            if let Some(signal) = sources[operand] {
                if std::mem::replace(&mut is_used[operand], true) {
                    return Some(format!("{} occurs twice", spec.input_name(signal)));
                }
                varying.push(signal);
            }
        }
        let operator = match instruction {
            _ if varying.is_empty() => None,
            Instruction::Unary(op, _) => (op != Unary::Neg).then(|| op.symbol()),
            Instruction::Power(..) | Instruction::Binary(Binary::Pow, ..) => Some("^"),
            Instruction::Binary(Binary::Mul, ..) => (varying.len() == 2).then_some("*"),
            Instruction::Binary(Binary::Div, _, divisor) => sources[divisor].map(|_| "/"),
            Instruction::Binary(Binary::Add | Binary::Sub | Binary::Min | Binary::Max, ..) => None,
            Instruction::Binary(op @ (Binary::Rem | Binary::Atan2 | Binary::Hypot), ..) => Some(op.symbol()),
            Instruction::If(..) => Some("if"),
            Instruction::Regrouped(..) => None,
            Instruction::Compare(op, ..) | Instruction::Binary(Binary::Test(op) | Binary::Margin(op), ..) => {
                matches!(op, Comparison::Eq | Comparison::Ne).then(|| op.symbol())
            }
            Instruction::Real(_) | Instruction::Number(_) | Instruction::Param(_) | Instruction::Flag(_) => {
                None
            }
            Instruction::Not(_) | Instruction::And(..) | Instruction::Or(..) | Instruction::Iff(..) => None,
        };
        if let Some(operator) = operator {
            return Some(format!("it applies `{operator}` to a signal"));
        }
        sources.push(match instruction {
            Instruction::Real(input) => Some(reals[input]),
            _ => varying.first().copied(),
        });
    }
    None
}

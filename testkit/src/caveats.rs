//! Whether the outcome as logged rests on the end of the log, or on a trigger that never fires.

use crate::{Case, Connective, Formula, Prefix, Window};

impl Case {
    /// Whether the outcome as logged differs between the two readings of pending operators.
    pub fn is_cut_off(&self) -> bool {
        let read = |favour| Self { favour: Some(favour), ..self.clone() }.as_logged();
        read(true) != read(false)
    }

    /// Whether it holds as logged, with an implication whose left side holds nowhere.
    pub fn is_vacuous(&self) -> bool {
        let fires = |left: &&Formula| {
            let formula = (*left).clone().prefix(Prefix::Eventually, Window::ALL);
            Self { formula, favour: None, ..self.clone() }.as_logged()
        };
        self.as_logged() && !triggers(&self.formula).iter().all(fires)
    }
}

/// The left sides of the implications that are under no negation, and on the left of no other.
fn triggers(formula: &Formula) -> Vec<&Formula> {
    match formula {
        Formula::Connect(Connective::Implies, left, right) => [vec![&**left], triggers(right)].concat(),
        Formula::Connect(_, left, right) | Formula::Infix(_, _, left, right) => {
            [triggers(left), triggers(right)].concat()
        }
        Formula::Prefix(_, _, operand) => triggers(operand),
        _ => Vec::new(),
    }
}

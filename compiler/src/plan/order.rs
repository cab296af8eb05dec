//! The order in which a reader meets the parts of a formula.

use std::collections::HashSet;
use std::hash::Hash;

/// Every node below `roots` once: left to right, each after its operands.
pub(super) fn operands_first<Id: Copy + Eq + Hash, Operands: IntoIterator<Item = Id>>(
    roots: impl IntoIterator<Item = Id>,
    operands: impl Fn(Id) -> Operands,
) -> Vec<Id> {
    let (mut order, mut seen) = (Vec::new(), HashSet::new());
    let mut pending: Vec<(Id, bool)> = roots.into_iter().map(|root| (root, false)).collect();
    pending.reverse();
    while let Some((id, is_ready)) = pending.pop() {
        if is_ready {
            order.push(id);
        } else if seen.insert(id) {
            pending.push((id, true));
            let first = pending.len();
            pending.extend(operands(id).into_iter().map(|operand| (operand, false)));
            pending[first..].reverse();
        }
    }
    order
}

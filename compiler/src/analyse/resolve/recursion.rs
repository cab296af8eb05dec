//! Finds the defs that call themselves.

use skewmon_grammar::tree::Name;

use crate::diagnostic::{Code, Diagnostic};

/// A use of a def.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub def: usize,
    pub name: Name<'a>,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Unseen,
    Open,
    Done,
}

/// Orders the defs, callees first, given the calls in each. Also returns the calls that close a
/// cycle, each with its caller; without those there is no recursion.
pub fn order<'a>(calls: &[Vec<Call<'a>>]) -> (Vec<usize>, Vec<(usize, Call<'a>)>) {
    let mut visits = vec![Visit::Unseen; calls.len()];
    let (mut order, mut recursive) = (Vec::new(), Vec::new());
    for root in 0..calls.len() {
        if visits[root] != Visit::Unseen {
            continue;
        }
        let mut path = vec![(root, calls[root].iter())];
        while let Some((def, rest)) = path.last_mut() {
            visits[*def] = Visit::Open;
            match rest.next().map(|&call| (call, visits[call.def])) {
                Some((call, Visit::Unseen)) => path.push((call.def, calls[call.def].iter())),
                Some((call, Visit::Open)) => recursive.push((*def, call)),
                Some((_, Visit::Done)) => {}
                None => {
                    visits[*def] = Visit::Done;
                    order.push(*def);
                    path.pop();
                }
            }
        }
    }
    (order, recursive)
}

/// The error for a call, in the def `caller`, that closes a cycle.
pub fn error(caller: Name<'_>, call: Call<'_>) -> Diagnostic {
    let through =
        if caller.text == call.name.text { String::new() } else { format!(", through `{}`", caller.text) };
    Diagnostic::error(Code::RecursiveDef, format!("def `{}` uses itself{through}", call.name.text))
        .label(call.name.span, "this closes the circle")
        .help("a def is written out where it is used; to repeat something, use `forall`, `exists` or `sum`")
}

use skewmon_compiler::dag::{Binary, Comparison, Formula, Term};
use skewmon_compiler::spec::{AgentId, SignalId};
use skewmon_runtime::{Bound, Window};

use crate::{AGENTS, accepted};

/// The DAG is hash-consed, so two formulas are the same exactly when their roots are.
fn assert_same(defs: &str, pairs: &[(&str, &str)]) {
    for (left, right) in pairs {
        let spec = accepted(&format!("{AGENTS}{defs} property left = {left}; property right = {right};"));
        assert_eq!(spec.properties[0].root, spec.properties[1].root, "{left} against {right}");
    }
}

#[test]
fn a_formula_becomes_exactly_its_own_nodes() {
    let spec = accepted(&format!("{AGENTS} def spare = q or r; property f = p since[1, 2] d[2].z - 1 < y;"));
    let signal = |agent, signal| SignalId { agent: AgentId(agent), signal };
    let (dag, second) = (&spec.dag, 1_000_000_000);
    let Formula::Since(window, left, right) = dag[spec.properties[0].root] else { panic!("{dag:?}") };
    let Formula::Compare(Comparison::Lt, difference, y) = dag[right] else { panic!("{dag:?}") };
    let Term::Binary(Binary::Sub, z, one) = dag[difference] else { panic!("{dag:?}") };
    assert_eq!((window, dag[left]), (Window::closed(second, 2 * second), Formula::Signal(signal(0, 0))));
    let leaves = [Term::Signal(signal(5, 1)), Term::Number(1.0_f64.to_bits()), Term::Signal(signal(1, 1))];
    assert_eq!([dag[z], dag[one], dag[y]], leaves);
    let (formulas, terms) = dag.below(spec.properties[0].root);
    assert_eq!((formulas.len(), terms.len()), (3, 4));
    assert!(!dag.formulas().iter().any(|formula| matches!(formula, Formula::Or(..))), "{dag:?}");
}

#[test]
fn operators_bind_as_documented() {
    assert_same(
        "",
        &[
            ("x ^ y ^ x > 0", "(x ^ (y ^ x)) > 0"),
            ("-x ^ 2 < -y ^ -x", "(-(x ^ 2)) < (-(y ^ (-x)))"),
            ("x - y - x * y / x<-1", "((x - y) - ((x * y) / x)) < (-1)"),
            ("not x > 0 until q", "(not (x > 0)) until q"),
            ("always p until q since r", "(always p) until (q since r)"),
            ("p and q until r and p", "(p and (q until r)) and p"),
            ("p or q and r or p", "(p or (q and r)) or p"),
            ("p or q -> q -> r", "(p or q) -> (q -> r)"),
            ("p<->q -> r <-> p", "(p <-> (q -> r)) <-> p"),
            ("p and always exists i in 0..1: q <-> r", "p and (always (q <-> r))"),
        ],
    );
}

#[test]
fn other_spellings_mean_the_same() {
    assert_same(
        "",
        &[
            ("G F H O !p", "always eventually historically once not p"),
            ("p U q S r W p R q", "p until q since r unless p release q"),
            ("p && q || r implies p", "p and q or r -> p"),
            ("r#p /* a /* nested */ comment */ and r#b.r#q", "a.p and b.q"),
            ("max(x, y, 1_000) > 1e-3", "max(max(x, y), 1000) > 0.001"),
        ],
    );
}

#[test]
fn derived_operators_are_lowered_by_their_definitions() {
    assert_same(
        "",
        &[
            ("p -> q", "not p or q"),
            ("p unless[1, 2] q", "(p until[1, 2] q) or always[1, 2] p"),
            ("p release[1, 2] q", "not (not p until[1, 2] not q)"),
        ],
    );
}

#[test]
fn quantifiers_join_left_to_right() {
    assert_same(
        "",
        &[
            ("forall i in 0..3: d[i].on", "d[0].on and d[1].on and d[2].on"),
            ("exists i in 0..3, j in 0..i: d[i].z > j", "d[1].z > 0 or d[2].z > 0 or d[2].z > 1"),
            ("sum(i in 0..3: d[i].z) > 0", "d[0].z + d[1].z + d[2].z > 0"),
            ("forall i in -2..0: d[i % 3].on", "d[1].on and d[2].on"),
            ("forall i in 0..2, j in 0..i: d[i - 1].on", "d[0].on"),
            ("forall i in 2..2: p", "true"),
            ("exists i in 3..0: p", "false"),
            ("sum(i in 0..0: x) < y", "0 < y"),
        ],
    );
}

#[test]
fn defs_take_every_type_and_see_only_their_own_parameters() {
    let defs = "def soon(t, f) = F[0, 2 * t] f; def high(i, x) = d[i].z > x; def own = x; def max = 7;
        def abs(v) = v + 1;";
    assert_same(
        defs,
        &[
            ("soon(250ms, high(1, y + 1))", "F[0, 0.5] d[1].z > b.y + 1"),
            ("forall x in 0..1: own() > x", "a.x > 0"),
            ("max(x, max) > abs(y)", "max(x, 7) > y + 1"),
        ],
    );
}

#[test]
fn constants_in_predicates_are_rounded_as_written() {
    assert_same("", &[("x > 0.1 + 0.2", "x > 0.30000000000000004"), ("x > 1 / 2", "x > 1s / 2s")]);
}

#[test]
fn intervals_are_exact_in_every_spelling() {
    let (open, closed) = (Bound::open, Bound::closed);
    let cases = [
        ("", closed(0), None),
        ("[0, inf)", closed(0), None),
        ("(1ns, inf]", open(1), None),
        ("[1ns, 2us]", closed(1), Some(closed(2_000))),
        ("[1ns, <2ns]", closed(1), Some(open(2))),
        ("[1ns, 2ns)", closed(1), Some(open(2))),
        ("[>1ns, 2ns]", open(1), Some(closed(2))),
        ("(1ns, 2ns]", open(1), Some(closed(2))),
        ("(1ns, 2 ns)", open(1), Some(open(2))),
        ("[0.1 + 0.2, 1s / 3 * 3]", closed(300_000_000), Some(closed(1_000_000_000))),
        ("[2^-1, min(1h, 1min + 1)]", closed(500_000_000), Some(closed(61_000_000_000))),
        ("[999999999.999999999, 1e9]", closed(10_i64.pow(18) - 1), Some(closed(10_i64.pow(18)))),
    ];
    for (interval, low, high) in cases {
        let spec = accepted(&format!("{AGENTS} property f = eventually{interval} (p); property g = p;"));
        let [root, p] = [0, 1].map(|place| spec.properties[place].root);
        assert_eq!(spec.dag[root], Formula::Eventually(Window::new(low, high), p), "{interval}");
    }
}

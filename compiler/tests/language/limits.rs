use skewmon_compiler::analyse::analyse;
use skewmon_compiler::analyse::limits::{MAX_DIAGNOSTICS, MAX_NESTING, MAX_SPEC_BYTES};

use crate::{AGENTS, accepted};

/// The codes for `items`, found from a thread with little stack.
fn codes(items: String) -> Vec<&'static str> {
    let thread = std::thread::Builder::new().stack_size(256 * 1024);
    let analysis = thread.spawn(move || analyse(&format!("{AGENTS}{items}"))).unwrap().join().unwrap();
    analysis.diagnostics.iter().map(|diagnostic| diagnostic.code.name()).collect()
}

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    format!("property f = {}{inner}{};", open.repeat(depth), close.repeat(depth))
}

#[test]
fn nesting_is_accepted_up_to_the_limit_and_refused_past_it() {
    assert_eq!(codes(nested("(", "p", ")", MAX_NESTING - 1)), [""; 0]);
    assert_eq!(codes(nested("(", "p", ")", MAX_NESTING)), ["nesting_too_deep"]);
    assert_eq!(codes(nested("(", "p", ")", 100_000)), ["nesting_too_deep"]);
    assert_eq!(codes(nested("", "p", " and p", 100_000)), ["nesting_too_deep"]);
}

#[test]
fn every_way_to_nest_stops_at_the_limit() {
    for (open, close) in
        [("not ", ""), ("max(x, ", ")"), ("G[0, ", "] p"), ("d[", "].z"), ("p -> ", ""), ("1 % (", ")")]
    {
        assert_eq!(codes(nested(open, "p", close, MAX_NESTING)), ["nesting_too_deep"], "{open}");
    }
    let chain: String = (0..MAX_NESTING).map(|n| format!("def g{} = g{n};", n + 1)).collect();
    assert_eq!(codes(format!("def g0 = p; {chain} property f = g{MAX_NESTING};")), ["nesting_too_deep"]);
}

#[test]
fn a_vast_expansion_is_refused() {
    let doubling: String = (0..60).map(|n| format!("def g{} = g{n} and g{n};", n + 1)).collect();
    let with_new_arguments: String =
        (0..60).map(|n| format!("def g{}(v) = g{n}(2 * v) + g{n}(2 * v + 1);", n + 1)).collect();
    let cases = [
        "property f = forall i in 0..1000000000: p;".to_owned(),
        format!("def g0(v) = v; {with_new_arguments} property f = x > g60(1);"),
        format!("def g0 = p; {doubling} property f = g60;"),
        format!("def twice(v) = v and v; {}", nested("twice(", "p", ")", 60)),
        nested("(", "p", " unless q)", 60),
    ];
    for items in cases {
        assert_eq!(codes(items.clone()), ["expansion_too_large"], "{items}");
    }
}

#[test]
fn too_much_of_anything_else_is_refused() {
    assert_eq!(codes(" ".repeat(MAX_SPEC_BYTES)), ["spec_too_long"]);
    assert_eq!(codes("agent e[1000000000000] { v: real }".to_owned()), ["too_many_agents"]);
    assert_eq!(codes(format!("param v = 0.{};", "1".repeat(400))), ["number_out_of_range"]);
    assert_eq!(codes(";".repeat(500)), [vec!["syntax"; MAX_DIAGNOSTICS], vec!["too_many_errors"]].concat());
}

#[test]
fn a_swarm_of_32_has_a_comparison_for_each_of_its_496_pairs() {
    let spec = accepted(
        "agent drone[32] { x: real } property f = forall i in 0..32, j in 0..i: abs(drone[i].x - drone[j].x) > 1;",
    );
    assert_eq!(spec.dag.below(spec.properties[0].root).0.len(), 496 + 495);
}

#[test]
fn a_spec_with_any_character_removed_or_cut_off_there_is_accepted_or_explained() {
    let text = "#![warn(non_copyless)] skew 1ms; agent e[2] { /** é */ v: real } def g(i, t) = F(0, t] e[i % 2].v^2 > 1e1;
        #[allow(non_copyless)] property f = forall i in 0..2: g(i, 2s) U[>1, <2] sum(j in 0..i: r#e[j].v) < 0;";
    accepted(text);
    for (at, character) in text.char_indices() {
        for damaged in
            [text[..at].to_owned(), format!("{}{}", &text[..at], &text[at + character.len_utf8()..])]
        {
            let analysis = analyse(&damaged);
            let report = skewmon_compiler::diagnostic::render(&analysis.diagnostics, "f", &damaged, false);
            assert_eq!(analysis.spec.is_none(), report.contains("error["), "{damaged}");
            assert!(analysis.spec.is_none_or(|spec| spec.properties.len() == 1), "{damaged}");
        }
    }
}

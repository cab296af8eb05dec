use skewmon_compiler::analyse::analyse;

use crate::{AGENTS, findings};

#[test]
fn a_mistake_in_a_formula_gives_one_error_at_its_place() {
    let cases = [
        ("□ p", "unknown_character: □"),
        ("größe > 0", "unknown_character: größe"),
        ("p /* q", "unclosed_comment: /*"),
        ("r#always p", "reserved_word: r#always"),
        ("p and", "syntax: ;"),
        ("F[0:5] p", "syntax: :"),
        ("F[inf, inf] p", "syntax: inf"),
        ("x > .5", "syntax: ."),
        ("abs(i in 0..2: x) > 0", "syntax: abs"),
        ("always (p", "unclosed_bracket: ( | ;"),
        ("x = 1", "single_equals: ="),
        ("0 < x < 1", "chained_comparison: 0 < x < 1"),
        ("always nope", "unknown_name: nope"),
        ("a.q", "unknown_name: q"),
        ("forall i in 0..0: e.p", "unknown_name: e"),
        ("F[0, 5sec] p", "unknown_unit: sec"),
        ("on", "ambiguous_name: on"),
        ("forall i in 0..2, i in 0..2: p", "duplicate_name: i | i"),
        ("abs(x, y) > 0", "argument_count: abs"),
        ("min(x) > 0", "argument_count: min"),
        ("always x", "type_mismatch: x"),
        ("exists i in 0..0: y", "type_mismatch: y"),
        ("p == q", "type_mismatch: p"),
        ("x < 5s", "type_mismatch: 5s"),
        ("F[0, 1s * 1s] p", "type_mismatch: 1s | 1s"),
        ("d[4 / 2].on", "type_mismatch: 4 / 2"),
        ("a", "type_mismatch: a"),
        ("F[0, x] p", "not_constant: x"),
        ("F[0, x * 1s] p", "not_constant: x * 1s"),
        ("x > 1e999", "number_out_of_range: 1e999"),
        ("d[99999999999999999999].on", "number_out_of_range: 99999999999999999999"),
        ("d[1 % 0].on", "division_by_zero: 0"),
        ("d.on", "agent_index: d | d"),
        ("a[0].p", "agent_index: a | a"),
        ("forall i in 0..9: d[i + 1].on", "index_out_of_range: i + 1"),
        ("d[-1].on", "index_out_of_range: -1"),
        ("F[-1, 1] p", "negative_duration: -1"),
        ("F[0, 1s / 3] p", "duration_too_fine: 1s / 3"),
        ("F[0, 1e9 + 1ns] p", "duration_too_large: 1e9 + 1ns"),
        ("F[0, sqrt(2)] p", "inexact_duration: sqrt(2)"),
        ("F[2, 1] p", "empty_interval: [2, 1]"),
        ("p U[1, 1) q", "empty_interval: [1, 1)"),
    ];
    for (formula, expected) in cases {
        assert_eq!(findings(&format!("property f = {formula};")), [expected], "{formula}");
    }
}

#[test]
fn a_mistake_in_an_item_gives_one_error_at_its_place() {
    let cases = [
        ("def g = p", "missing_semicolon: p"),
        ("def F = p;", "reserved_word: F"),
        ("#[inline(always_on)] def g = p;", "bad_attribute: inline"),
        ("#![allow(non_copyless)]", "bad_attribute: #![allow(non_copyless)]"),
        ("#[allow(copyless)] def g = p;", "unknown_lint: copyless"),
        ("agent e { v: int } def g = v > 0;", "unknown_type: int"),
        ("agent e { v: real, v: bool }", "duplicate_name: v | v"),
        ("agent e { v: real } agent g { v: real } def h = v;", "ambiguous_name: v"),
        ("param x = 1; def g = x > 0;", "ambiguous_name: x | x | x"),
        ("param a = 1;", "duplicate_name: a | a"),
        ("property f = q;", "duplicate_name: f | f"),
        ("skew 1; skew 2;", "duplicate_item: skew 2; | skew 1;"),
        ("agent A { v: real }", "name_collision: A | a"),
        ("param self = 1; param self_ = 2;", "name_collision: self_ | self"),
        ("def g = not g;", "recursive_def: g"),
        ("def g = h; def h = g; property k = h;", "recursive_def: g"),
        ("def g(i) = p; def h = g;", "argument_count: g | g"),
        ("def g(i) = p and y;", "type_mismatch: y"),
        ("param t = 1s;", "type_mismatch: 1s"),
        ("param t = 1; skew t;", "not_constant: t"),
        ("agent e[x] { v: real }", "not_constant: x"),
        ("param t = 1 / 0;", "number_out_of_range: 1 / 0"),
        ("agent e[0] { v: real } def g = e[0].v;", "empty_agent: e"),
        ("agent e {}", "empty_agent: e"),
        ("reference d[3];", "index_out_of_range: 3"),
    ];
    for (items, expected) in cases {
        assert_eq!(findings(&format!("{items} property f = p;")), [expected], "{items}");
    }
}

#[test]
fn a_mistake_with_states_gives_one_error_that_says_what_to_write() {
    let cases = [
        ("role == leader", "unknown_name: leader", "`Role::leader`"),
        ("role == Role.leader", "unknown_name: Role", "`Role::`"),
        ("role == \"leader\"", "unknown_character: \"leader\"", "declare an enum"),
        ("role == Role::Leader", "unknown_name: Leader", "`leader`"),
        ("role == Rol::leader", "unknown_name: Rol", "`Role`"),
        ("role == 1", "type_mismatch: 1", "`Role::follower`"),
        ("role == Mode::auto", "type_mismatch: Mode::auto", "`Role::follower`"),
        ("role > Role::follower", "type_mismatch: role > Role::follower", "`==`"),
        ("role or p", "type_mismatch: role", "with a variant"),
        ("role + 1 > 0", "type_mismatch: role", "with a variant"),
        ("rise(F p)", "not_state_formula: F p", "outside `rise`"),
        ("rise(ask)", "not_state_formula: ask", "single instants"),
        ("count(i in 0..3: rise(d[i].on)) > 1", "not_state_formula: rise(d[i].on)", "outside `count`"),
        ("rise(x)", "type_mismatch: x", "compar"),
        ("prev(x + 1) > 0", "type_mismatch: x + 1", "each signal"),
        ("changed(x > 1)", "type_mismatch: x > 1", "`rise`"),
        ("prev(ask)", "type_mismatch: ask", "`once"),
        ("count(p, q) > 1", "unknown_name: count", "count(i in"),
        ("if(p, q, r)", "type_mismatch: q", "`if(p, 1, 0)`"),
        ("rose(p)", "unknown_name: rose", "`rise`"),
    ];
    let items = "enum Role { follower, leader } enum Mode { auto } agent n { role: Role, ask: event }";
    let wrong = cases.iter().filter_map(|(formula, expected, help)| {
        let items = format!("{items} property f = G ({formula});");
        let found =
            analyse(&format!("{AGENTS}{items}")).diagnostics.first().and_then(|found| found.help.clone());
        let is_right =
            findings(&items) == [*expected] && found.as_ref().is_some_and(|found| found.contains(help));
        (!is_right).then(|| format!("{formula}: {:?}, {found:?}\n", findings(&items)))
    });
    assert_eq!(wrong.collect::<String>(), "");
}

#[test]
fn the_new_words_are_names_where_a_spec_declares_them() {
    let items =
        "agent enum { event: real, clock: bool } param pi = 3; def rise(v) = v > pi; def count = enum.clock;
        def if(v) = v; property prev = G (rise(event) and if(count));";
    let spec = crate::accepted(&format!("{AGENTS}{items}"));
    let plain = "agent e { v: real, w: bool } param k = 3; property f = G (v > k and w);";
    let plain = crate::accepted(&format!("{AGENTS}{plain}"));
    assert_eq!((spec.dag.formulas(), spec.dag.terms()), (plain.dag.formulas(), plain.dag.terms()));
}

#[test]
fn an_agent_named_clock_can_have_one() {
    let spec =
        crate::accepted("clock clock { error: 1ms } agent clock { error: bool } property f = G error;");
    assert_eq!(Vec::from_iter(spec.clocks.iter().map(ToString::to_string)), ["1ms"]);
}

#[test]
fn independent_mistakes_are_all_reported_and_their_consequences_are_not() {
    let items = "agent e { v: bool  def broken = (p and;  def wrong = x and nope
        property f = broken and e.v and v and wrong; property g = F[2, 1] y;";
    let expected = [
        "unclosed_bracket: { | bool",
        "syntax: ;",
        "type_mismatch: x",
        "missing_semicolon: nope",
        "unknown_name: nope",
        "empty_interval: [2, 1]",
        "type_mismatch: y",
    ];
    assert_eq!(findings(items), expected);
}

#[test]
fn a_mistake_in_a_def_shows_the_calls_only_if_they_cause_it() {
    let through = "def on_at(i) = d[i].on; def next(i) = on_at(i + 1); property f = next(1) and next(2);";
    assert_eq!(findings(through), ["index_out_of_range: i | on_at(i + 1) | next(2)"]);
    assert_eq!(findings("property f = g(0) and g(1); def g(i) = d[3].on;"), ["index_out_of_range: 3"]);
}

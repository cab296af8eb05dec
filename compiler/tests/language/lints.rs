use skewmon_compiler::analyse::{Overrides, analyse, analyse_with};
use skewmon_compiler::diagnostic::Severity;

use crate::{AGENTS, findings_in};

/// What `lint` alone says of `items`.
fn lint(lint: &str, items: &str) -> Vec<String> {
    let found = findings_in(&format!(
        "#![allow(warnings)] #![warn({lint})] {} {items}",
        AGENTS.split_once('\n').unwrap().1
    ));
    found
        .iter()
        .map(|found| found.strip_prefix(&format!("{lint}: ")).unwrap_or_else(|| panic!("{found}")).to_owned())
        .collect()
}

/// Each formula gives a finding at the places beside it, or none if those are empty.
fn assert_finds(name: &str, items: &str, cases: &[(&str, &str)]) {
    for (formula, places) in cases {
        assert_eq!(lint(name, &format!("{items} property f = {formula};")).join("; "), *places, "{formula}");
    }
}

#[test]
fn what_no_property_needs_is_unused() {
    let text =
        "param used = half; param idle = 2; enum Spare { one } def half = 0.5; def n = 2; def dead = deeper; def deeper = e.u;
        agent a[n] { x: real, y: real, #[allow(unused)] in: bool } agent e { u: bool, v: bool }
        agent clock { tick: bool } reference clock;
        #[allow(unused)] def kept = helper; def helper = 1;
        property f = always (a[0].x > used);";
    assert_eq!(
        findings_in(text),
        ["idle", "Spare", "dead", "deeper", "y", "e"].map(|name| format!("unused: {name}"))
    );
}

#[test]
fn a_deadline_between_agents_needs_twice_the_skew() {
    let cases = [
        ("always (p -> F[0, 199ms] q)", "[0, 199ms]"),
        ("always (p -> F[0, 200ms] q)", ""),
        ("always (p -> O[0, 1ms] q)", "[0, 1ms]"),
        ("always (p -> r and x > 0 U[0, 1ms] q)", "[0, 1ms]"),
        ("always (p -> not G[0, 1ms] q)", "[0, 1ms]"),
        ("always (p <-> G[0, 1ms] q)", "[0, 1ms]"),
        ("eventually (p and F[0, 1ms] q)", "[0, 1ms]"),
        ("always (p -> soon(q))", "[0, 5ms] | soon(q)"),
        ("forall i in 0..3: always (d[i].on -> F[0, 1ms] q)", "[0, 1ms]"),
        ("always (p -> F[0, 99ms] r)", "[0, 99ms]"),
        ("always (p -> F[0, 100ms] r)", ""),
        ("always (p -> F[0, 1ms] x > 0)", ""),
        ("always (p -> q and F[0, 1ms] x > 0)", ""),
        ("always (p and F[0, 1ms] q)", ""),
        ("always (p -> G[0, 1ms] q)", ""),
        ("always (p -> not F[0, 1ms] q)", ""),
        ("always (p -> r unless[0, 1ms] q)", ""),
    ];
    assert_finds("window_below_skew", "skew 100ms; reference c; def soon(v) = F[0, 5ms] v;", &cases);
}

#[test]
fn the_callers_skew_takes_the_place_of_the_specs() {
    let text = format!("{AGENTS} skew 1s; property f = always (p -> F[0, 1s] q);");
    let counts = [None, Some(500_000_000), Some(500_000_001)].map(|skew| {
        analyse_with(
            &text,
            &Overrides { skew: skew.map(std::time::Duration::from_nanos), clocks: Vec::new() },
        )
        .diagnostics
        .len()
    });
    assert_eq!(counts, [1, 0, 1]);
}

#[test]
fn a_property_without_a_future_operator_is_checked_at_the_start_alone() {
    let cases = [
        ("x > 0", "f"),
        ("historically (p since q)", "f"),
        ("p -> later", ""),
        ("p release q", ""),
        ("rise(p) -> F[0, 1] q", "rise(p)"),
        ("G (rise(p) -> F[0, 1] q)", ""),
        ("true", ""),
    ];
    assert_finds("first_instant_only", "def later = F q;", &cases);
}

#[test]
fn what_cannot_vary_is_constant() {
    let cases = [
        ("always (p or 1 < 2)", "1 < 2"),
        ("always (x < x)", "x < x"),
        ("always (x - x > 1)", "x - x > 1"),
        ("always (sqrt(x^2 + y^2) >= 0)", "sqrt(x^2 + y^2) >= 0"),
        ("eventually (q and sin(x) + 1 > 2)", "sin(x) + 1 > 2"),
        ("always (p or not p)", "p or not p"),
        ("always (p -> p)", "p -> p"),
        ("eventually (x > 5 and 3 > x)", "x > 5 and 3 > x"),
        ("always (x != 1 or x != 2)", "x != 1 or x != 2"),
        ("always (p or true)", "p or true | true"),
        ("true", "true"),
        ("eventually (rise(p) and fall(p))", "rise(p) and fall(p)"),
        ("always (rise(x > 5) -> x > 3)", "rise(x > 5) -> x > 3"),
        ("always forall i in 3..0: d[i].on", "forall i in 3..0: d[i].on"),
        ("forall i in 0..3: i > 5 -> G d[i].on", "i > 5 -> G d[i].on | i > 5"),
        ("always below(0)", "abs(x) < v | below(0)"),
    ];
    assert_finds("constant", "def below(v) = abs(x) < v;", &cases);
}

#[test]
fn guards_and_switches_are_not_constant() {
    let formulas = [
        "always forall i in 0..3, j in 0..3: i != j -> d[i].z > d[j].z",
        "always forall i in 0..3: forall j in 0..i: d[i].z > d[j].z",
        "always forall i in 0..3, j in 0..3: abs(d[i].z - d[j].z) < 5",
        "true until p",
        "always (strict -> p)",
        "always (level > 2 -> p)",
        "always (x == x and not (y != y))",
        "always (x >= 3 and x <= 3)",
        "always (p -> eventually[3, inf] true)",
        "always (abs(x) > 0)",
    ];
    assert_finds("constant", "def strict = true; param level = 1;", &formulas.map(|formula| (formula, "")));
}

#[test]
fn what_timing_alone_settles_is_foregone() {
    let cases = [
        ("F G[1, 3] p", "F G[1, 3] p | G[1, 3] p"),
        ("F (q or not F[1, inf] p)", "F (q or not F[1, inf] p) | F[1, inf] p"),
        ("G (q and r U[1, 2] p)", "G (q and r U[1, 2] p) | r U[1, 2] p"),
        ("G F[0, 5] beat", "G F[0, 5] beat | beat"),
        ("q -> G O[>0, 5] p", "G O[>0, 5] p | O[>0, 5] p"),
        ("G O[0, 5] rise(p)", "G O[0, 5] rise(p) | rise(p)"),
        ("G (q -> O H[1, 2] p)", "O H[1, 2] p | H[1, 2] p"),
        ("G not ((not p) S[5, inf] p)", "(not p) S[5, inf] p | p | not p"),
        ("F ((q and x < 1) S x > 2)", "(q and x < 1) S x > 2 | x > 2 | x < 1"),
        ("G (q -> G[0, 1] beat)", "G[0, 1] beat | beat"),
        ("F[0, 9] (beat -> p)", "F[0, 9] (beat -> p) | beat"),
        ("beat W p", "beat W p | beat"),
        ("G (beat -> F[0, 5] beat)", "beat -> F[0, 5] beat | beat"),
        ("G (beat -> not O[0, 5] beat)", "beat -> not O[0, 5] beat | beat"),
        ("G (rise(p) -> F[0, 5] p)", "rise(p) -> F[0, 5] p | p"),
        ("settles(p)", "F G[1, 3] v | G[1, 3] v | settles(p)"),
        ("F G[0, 3] p or F[0, 9] G[1, 3] p or G O[0, 5] beat", ""),
        ("G (p -> F[1, 3] q) and G (p -> G O[1, 3] q)", ""),
        ("G (F[5, inf] true -> F[0, 5] beat)", ""),
        ("G not beat and F beat and G (p -> G[1, 1] beat)", ""),
        ("G ((not beat) S[0, 5] beat) and G ((not p) S q)", ""),
        ("G (rise(p) -> G[0, 1] p)", ""),
        ("forall i in 0..3, j in 0..3: G (d[i].on -> F[0, 1] d[j].on)", ""),
    ];
    assert_finds("foregone", "agent e { beat: event } def settles(v) = F G[1, 3] v;", &cases);
}

#[test]
fn the_manuals_mistakes_are_foregone_and_its_mendings_are_suggested() {
    let page = crate::page("diagnostics.md");
    let entry = page.split_once("### `foregone`").unwrap().1.split_once("```").unwrap().0;
    let rows = Vec::from_iter(entry.lines().filter_map(|line| line.strip_prefix("| `")?.strip_suffix("` |")));
    assert_eq!(rows.len(), 7);
    for row in rows {
        let [wrong, right] = [row.split_once('`').unwrap().0, row.rsplit_once('`').unwrap().1];
        let found = |formula| {
            analyse(&format!("{AGENTS} agent m {{ e: event }} skew 0; property f = {formula};")).diagnostics
        };
        let [warning] = &found(wrong)[..] else { panic!("{wrong}") };
        let help = warning.help.as_deref().unwrap();
        let suggested = help.split('`').nth(1).unwrap().split('…');
        let fits =
            help.starts_with("use the state") || suggested.into_iter().all(|part| right.contains(part));
        assert!(fits && found(right).is_empty(), "{wrong}: {help}");
    }
}

#[test]
fn denying_all_warnings_refuses_no_spec_for_a_later_lint() {
    for (attribute, severity) in [("warnings", Severity::Warning), ("foregone", Severity::Error)] {
        let text = format!("#![deny({attribute})] agent a {{ p: bool }} property f = F G[1, 3] p;");
        assert_eq!(Vec::from_iter(analyse(&text).diagnostics.iter().map(|found| found.severity)), [severity]);
    }
}

#[test]
fn equality_is_suspect_only_after_rounding() {
    let cases = [
        ("x + y == 1", "x + y == 1"),
        ("1 != abs(x / 3)", "1 != abs(x / 3)"),
        ("x == 0.1 + 0.2", "x == 0.1 + 0.2"),
        ("forall i in 0..3: d[i].z * 2 == x", "d[i].z * 2 == x"),
        ("x == 0.3 or x != y or max(abs(x), -y) == -2 or x == 1 / 2", ""),
        ("forall i in 0..3: d[i].z == 2 * i + 1", ""),
    ];
    assert_finds("real_equality", "", &cases);
}

#[test]
fn fine_is_costly_from_five_agents() {
    let cases = [("ring(5) < 9", "ring(5) < 9"), ("ring(4) < 9", ""), ("abs(e[0].v - total(9) / 9) < 9", "")];
    let items = "agent e[9] { v: real } def total(n) = sum(i in 0..n: e[i].v);
        def ring(n) = sum(i in 0..n: e[i].v * e[(i + 1) % n].v);";
    assert_finds("costly_predicate", items, &cases);
}

#[test]
fn a_finding_in_a_def_takes_the_nearest_level_and_is_given_once() {
    let (allow, deny) = ("#[allow(real_equality)]", "#[deny(real_equality)]");
    let cases = [
        ("", "", Some(Severity::Warning)),
        (allow, deny, None),
        ("", allow, None),
        (deny, allow, Some(Severity::Error)),
    ];
    for (def, property, severity) in cases {
        let text = format!(
            "{AGENTS} {def} def g = x * 2 == y; {property} property f = G g; {property} property h = F g;"
        );
        let found: Vec<_> = analyse(&text).diagnostics.iter().map(|found| found.severity).collect();
        assert_eq!(found, Vec::from_iter(severity), "{def} {property}");
    }
}

//! What the back end prints, for a reviewer to read: a whole module, and the formulas of each kind of construct.

use crate::support::spec;

fn source(text: &str) -> String {
    skewmon_compiler::emit::source(&spec(text)).replace(env!("CARGO_PKG_VERSION"), "VERSION")
}

/// Holds the code of one formula to the snapshot `name`.
fn formula_reads_as(name: &str, formula: &str) {
    let declarations =
        "param limit = 2; agent a { p: bool, q: bool, x: real } agent b[3] { p: bool, x: real, y: real }";
    let source = source(&format!("#![allow(warnings)] {declarations} property {name} = {formula};"));
    let compiled = source.lines().skip_while(|line| !line.contains("mod property"));
    let lines: Vec<_> =
        compiled.filter_map(|line| line.strip_prefix("        ").or(line.is_empty().then_some(""))).collect();
    insta::assert_snapshot!(name, lines.join("\n"), formula);
}

#[test]
fn a_module_reads_like_its_spec() {
    let text = "skew 50ms; param floor = 22; agent a { p: bool } agent tank[2] { level: real }
/// The tanks recover.
property refilled = always (a.p -> eventually[0, 600ms] (tank[0].level + tank[1].level > floor));";
    insta::assert_snapshot!("module", source(text), text);
}

#[test]
fn an_enum_is_a_rust_enum_and_an_event_a_flag() {
    let text = "enum Role { follower, /// It has won.
leader = 2, .. } agent node { role: Role, vote: event } property won = always (not vote or prev(role) != Role::leader);";
    let source = source(text);
    let types = source.lines().take_while(|line| !line.contains("A log for each agent"));
    let rows = source
        .lines()
        .skip_while(|line| !line.contains("impl Role"))
        .take_while(|line| !line.contains("impl Trace"));
    insta::assert_snapshot!("enum_and_event", types.chain(rows).collect::<Vec<_>>().join("\n"), text);
}

#[test]
fn each_kind_of_construct_reads_like_its_formula() {
    for (name, formula) in [
        ("connectives", "always (not a.p or b[0].p and b[1].p)"),
        ("equivalence", "always (a.p <-> b[0].p)"),
        ("future", "always (eventually[0, 1s] a.p or always[>1s, <2s] b[0].p)"),
        ("past", "always (once a.p or historically[1s, inf] b[0].p)"),
        ("until_and_release", "a.p until[0, 1s] b[0].p or a.q release b[1].p"),
        ("since_and_trigger", "always (a.p since b[0].p -> a.q since[0, 5ms] b[1].p)"),
        ("goals", "a.p and (always[1s, 2s] b[0].p or eventually[0, 3s] b[1].p)"),
        ("own_clock", "always (b[0].p or not a.p since a.q)"),
        ("one_row", "always (a.p and a.x > -0.5 or not a.q)"),
        ("arithmetic", "always (abs(a.x - b[0].x) / 2 <= max(b[1].x, b[1].y)^limit)"),
        (
            "quantifier",
            "forall i in 0..3, j in 0..i: always (sqrt((b[i].x - b[j].x)^2 + (b[i].y - b[j].y)^2) > limit)",
        ),
        ("constant", "eventually[1s, inf] true"),
        ("edges", "always (rise(a.p) or changed(a.x) or fall(b[0].p and b[1].p))"),
        ("edge_with_a_bound", "always (not rise(a.p) or historically[>0, 1s] not a.p)"),
        ("conditions", "always (count(i in 0..2: b[i].p and b[i].x > prev(b[i].x)) <= if(a.p, 1, a.x % 2))"),
    ] {
        formula_reads_as(name, formula);
    }
}

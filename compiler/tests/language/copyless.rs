use skewmon_compiler::analyse::analyse;
use skewmon_compiler::diagnostic::Severity;

use crate::{AGENTS, findings};

#[test]
fn copies_that_cost_precision_are_pointed_at() {
    let cases = [
        ("always (a.p and q or p and r)", "p | a.p"),
        ("always (a.p -> eventually[1, 2] p)", "p | a.p"),
        ("eventually (a.x > y and x < 5)", "x | a.x"),
        ("not always (a.p and q <-> p)", "p | a.p"),
        ("always eventually (a.p and q or p)", "p | a.p"),
        ("always exists i in 0..2: p and d[i].on", "p"),
        ("always (rise(a.p) -> F[0, 1] G[0, 1] p)", "p | a.p"),
        ("always (rise(a.p) or G[0, 1] p)", "p | a.p"),
        ("always (low(1) and q or low(2))", "x | low(1) | low(2)"),
    ];
    for (formula, places) in cases {
        let found = findings(&format!("def low(v) = x < v; property f = {formula};"));
        assert_eq!(found, [format!("non_copyless: {places}")], "{formula}");
    }
}

#[test]
fn copies_that_cost_nothing_are_quiet() {
    let formulas = [
        "always ((x - y) * (x + y) > x)",
        "always (q or (p until (x > 0 and not p)))",
        "always (p or q) and eventually (p and r)",
        "always[0, 5] ((p or q) and (p or r))",
        "eventually (p and q or p and r)",
        "not eventually (p and q or p and r)",
        "always forall i in 0..3, j in 0..3: i != j -> d[i].z > d[j].z",
        "p unless q",
        "always (rise(p) -> G[0, 1] p)",
        "always (changed(x) and q -> not O[>0, 1] changed(x) or x > prev(x))",
        "always (x > 5 or q or x < 0)",
        "always (x > 0 and q -> r or x > 5)",
    ];
    for formula in formulas {
        assert_eq!(findings(&format!("property f = {formula};")), [""; 0], "{formula}");
    }
}

#[test]
fn attributes_set_the_level_and_the_nearest_wins() {
    let cases = [
        ("", "", Some(Severity::Warning)),
        ("", "skew 0;", None),
        ("", "#[allow(non_copyless)]", None),
        ("", "#[deny(non_copyless)]", Some(Severity::Error)),
        ("#![allow(non_copyless)]", "", None),
        ("#![deny(non_copyless)]", "#[warn(non_copyless)]", Some(Severity::Warning)),
    ];
    for (top, own, severity) in cases {
        let analysis = analyse(&format!("{top} {AGENTS} {own} property f = p until (q and p);"));
        let found: Vec<_> = analysis.diagnostics.iter().map(|diagnostic| diagnostic.severity).collect();
        assert_eq!(found, Vec::from_iter(severity), "{top} {own}");
        assert_eq!(analysis.spec.is_none(), severity == Some(Severity::Error));
    }
}

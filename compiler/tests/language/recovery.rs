use skewmon_compiler::analyse::analyse;

use crate::{AGENTS, findings};

#[test]
fn every_independent_mistake_in_one_formula_is_reported() {
    let cases: [(&str, &[&str]); 10] = [
        ("(p and) or (q or) and nope", &["syntax: )", "syntax: )", "unknown_name: nope"]),
        ("|x| < 3", &["unknown_character: |", "unknown_character: |"]),
        ("x > and y >", &["syntax: and", "syntax: ;"]),
        (
            "F[0:5] p and G[2..1] x",
            &["syntax: :", "empty_interval: [2..1]", "syntax: ..", "type_mismatch: x"],
        ),
        (
            "□ (nope ∧ x ≤ p)",
            &[
                "unknown_character: □",
                "unknown_name: nope",
                "unknown_character: ∧",
                "unknown_character: ≤",
                "type_mismatch: p",
            ],
        ),
        ("p $ q or x", &["unknown_character: $", "type_mismatch: x"]),
        (
            "x = 1 and p q and 0 < nope < 1",
            &["single_equals: =", "syntax: q", "chained_comparison: 0 < nope < 1", "unknown_name: nope"],
        ),
        ("always (nope and q", &["unclosed_bracket: ( | ;", "unknown_name: nope"]),
        ("always[0, 5s (p or q q)", &["unclosed_bracket: [ | (", "syntax: q"]),
        ("alwyas p untill nope", &["syntax: alwyas", "syntax: untill", "unknown_name: nope"]),
    ];
    for (formula, expected) in cases {
        assert_eq!(findings(&format!("property f = {formula};")), expected, "{formula}");
    }
}

#[test]
fn every_independent_mistake_in_a_declaration_is_reported() {
    let cases: [(&str, &[&str]); 6] = [
        ("agent e { u real, v: , w: bool } def g = u and e.w;", &["syntax: real", "syntax: ,"]),
        ("agent e { u: real; v: int w: bool }", &["syntax: ;", "unknown_type: int", "syntax: w"]),
        ("def g(i j) = p and; def h = g(1, 2, 3);", &["syntax: j", "syntax: ;"]),
        ("def g = G (x > 0 and", &["syntax: and"]),
        ("property g: G nope;", &["syntax: :", "unknown_name: nope"]),
        ("def g = x def h = not g;", &["missing_semicolon: x", "type_mismatch: g"]),
    ];
    for (items, expected) in cases {
        assert_eq!(findings(&format!("{items} property f = p;")), expected, "{items}");
    }
}

#[test]
fn what_only_follows_from_a_syntax_error_is_not_reported() {
    let cases = [
        ("max(x y) > 0", "syntax: y"),
        ("abs(x > 0", "unclosed_bracket: ( | ;"),
        ("max(x, abs(y, 3) > 0", "unclosed_bracket: ( | ;"),
        ("abs x - y) > 0", "syntax: x"),
        ("always p or q) and r", "unopened_bracket: )"),
        ("always (p]", "unclosed_bracket: ( | ]"),
        ("F[0 5] p", "syntax: 5"),
        ("F[0;5] p", "syntax: ;"),
        ("F[5] p", "syntax: ]"),
        ("d[1.on", "unclosed_bracket: [ | ."),
        ("forall i in 0..=2: p and d[i].on", "syntax: ="),
        ("forall i in 0..2 d[i].on or d[i].z > 0", "syntax: ["),
        ("(forall i in 0..2: p and (forall i in 0..2: q)", "unclosed_bracket: ( | ;"),
        ("x == \"on\"", "unknown_character: \"on\""),
        ("p = q", "single_equals: ="),
        ("x > 5µs", "unknown_character: µs"),
        ("late /* ; def late = p", "unclosed_comment: /*"),
    ];
    for (formula, expected) in cases {
        assert_eq!(findings(&format!("property f = {formula};")), [expected], "{formula}");
    }
}

#[test]
fn a_habit_from_another_tool_gets_our_spelling() {
    let cases = [
        ("◇ p", "write `eventually`"),
        ("[] p", "write `always`"),
        ("not <> p", "write `eventually`"),
        ("x <> y", "write `!=`"),
        ("p => q", "write `->`"),
        ("p <=> q", "write `<->`"),
        ("p /\\ q", "write `and`"),
        ("p | q", "write `or`"),
        ("x ** 2 > 1", "write `^`"),
        ("p AND q", "did you mean `and`?"),
        ("x > 1 AND q", "did you mean `and`?"),
        ("p xor q", "exclusive or is written `not (p <-> q)`"),
        ("p iff q", "did you mean `<->`?"),
        ("alw_[0, 5] p", "did you mean `always`?"),
        ("eventualy[0, 5] p", "did you mean `eventually`?"),
        ("globally(p)", "did you mean `always`?"),
        ("F[0, 5 msec] p", "did you mean `ms`?"),
        ("F[0:5] p", "the ends of an interval are separated by a comma, as in `[0, 5s]`"),
        ("0 < x <= y", "join them with `and`, as in `0 < x and x <= y`"),
        ("next p", "time is continuous, so it has no steps; use `eventually` or `once` with an interval"),
    ];
    for (formula, help) in cases {
        let diagnostics = analyse(&format!("{AGENTS} property f = {formula};")).diagnostics;
        let helps: Vec<_> = diagnostics.iter().map(|error| error.help.as_deref()).collect();
        assert_eq!(helps, [Some(help)], "{formula}");
    }
}

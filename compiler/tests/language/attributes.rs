//! `#[column]` and `#[present]`.

use skewmon_compiler::spec::SignalSource::{Column, OwnName, Presence};

use crate::{accepted, findings, findings_in};

#[test]
fn each_signal_has_the_source_that_its_attribute_gives() {
    let text = r##"agent column[2] {
        #[column("/{agent}/odom.q[0]")] #[allow(unused)] x: real,
        /// Marks that mean something elsewhere are text here.
        #[column("a // b; \"c\" \\ } {N} ∧ #3",)] skew: real,
        #[present] present: bool,
        column: bool,
    }
    property present = always (column[0].skew > 0 and column[1].column);"##;
    let expected = [
        Column("/{agent}/odom.q[0]".into()),
        Column(r#"a // b; "c" \ } {N} ∧ #3"#.into()),
        Presence,
        OwnName,
    ];
    let printed = skewmon_grammar::print(&skewmon_grammar::parse(text).0);
    for text in [text, &printed] {
        let sources: Vec<_> = accepted(text).groups[0].signals.iter().map(|own| own.source.clone()).collect();
        assert_eq!(sources, expected);
        assert_eq!(findings_in(text), [""; 0]);
    }
}

#[test]
fn a_mistake_before_a_signal_gives_one_error_at_its_place() {
    let cases = [
        ("#[column] v: real", "bad_attribute: column"),
        ("#[column()] v: real", "bad_attribute: column"),
        ("#[column(height)] v: real", "bad_attribute: height"),
        (r#"#[column("a", "b")] v: real"#, "bad_attribute: column"),
        (r#"#[column(" ")] v: real"#, r#"bad_attribute: " ""#),
        (r##"#[column("#0")] v: real"##, r##"bad_attribute: "#0""##),
        (r#"#[column("a\n")] v: real"#, r#"bad_attribute: "a\n""#),
        (r#"#[column("/{agnet}/x")] v: real"#, r#"bad_attribute: "/{agnet}/x""#),
        (r#"#[column("/{id}/x")] v: real"#, r#"bad_attribute: "/{id}/x""#),
        (r#"#[column("a")] #[column("b")] v: real"#, "bad_attribute: column | column"),
        (r#"#[present] #[column("b")] v: bool"#, "bad_attribute: column | present"),
        (r#"#[colum("a")] v: real"#, "bad_attribute: colum"),
        ("#[present] v: real", "bad_attribute: real"),
        ("#[present(now)] v: bool", "bad_attribute: present"),
        ("#[allow] v: bool", "bad_attribute: allow"),
        (r#"#[allow("unused")] v: bool"#, r#"bad_attribute: "unused""#),
        (r#"#[column = "a"] v: real"#, "syntax: ="),
        ("#[column(pose.x)] v: real", "syntax: ."),
        ("#[column(3)] v: real", "syntax: 3"),
        (r#"#[column("a)] v: real"#, r#"unknown_character: ""#),
    ];
    for (signal, expected) in cases {
        assert_eq!(findings(&format!("agent e {{ {signal} }}\nproperty f = p;")), [expected], "{signal}");
    }
}

#[test]
fn they_stand_only_before_a_signal_and_text_only_in_them() {
    assert_eq!(findings("#[present] agent e { v: bool } property f = p;"), ["bad_attribute: present"]);
    assert_eq!(findings(r#"#[column("a")] property f = p;"#), ["bad_attribute: column"]);
    assert_eq!(findings(r#"#[allow(unused)] property f = x == "a";"#), [r#"unknown_character: "a""#]);
}

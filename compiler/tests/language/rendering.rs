use skewmon_compiler::analyse::analyse;
use skewmon_compiler::diagnostic::render;

fn rendered(text: &str, colour: bool) -> String {
    render(&analyse(text).diagnostics, "plant.stl", text, colour)
}

#[test]
fn a_misspelt_name_gets_the_nearest() {
    let report = rendered("agent tank { level: real, lever: bool } property f = Levle > 0;", false);
    assert!(report.contains("= help: did you mean `level`?"), "{report}");
}

#[test]
fn escape_codes_come_only_from_asking_for_colour() {
    assert!(rendered("property", true).contains('\x1b'));
    assert!(!rendered("property /* \x1b[31m */ \x1b", false).contains('\x1b'));
}

#[test]
fn a_very_long_line_is_named_but_not_quoted() {
    let text = format!("\n{}property f = nope;", " ".repeat(5_000));
    assert_eq!(
        rendered(&text, false).trim_end(),
        "error[unknown_name]: plant.stl:2:5014: unknown name `nope`"
    );
}

//! `--format junit`

use super::Folder;

#[test]
fn a_false_property_is_a_failure_and_an_open_one_an_error() {
    let spec = format!(
        "{}property started = eventually b.on;\n",
        super::SPEC.replace("a.level > floor", "3 < a.level")
    );
    let run = Folder::new().with("r&d.stl", &spec).run("check r&d.stl logs --skew 200ms --format junit");
    let lines: Vec<_> = run.out.lines().map(str::trim).filter(|line| line.starts_with('<')).collect();
    let expected = [
        r#"<?xml version="1.0" encoding="UTF-8"?>"#,
        r#"<testsuites name="skewmon" tests="3" skipped="0" failures="1" errors="1">"#,
        r#"<testsuite name="r&amp;d.stl" tests="3" skipped="0" errors="1" failures="1">"#,
        r#"<testcase name="covered" classname="r&amp;d">"#,
        r#"<error message="covered is inconclusive" type="inconclusive">always (a.on or b.on)"#,
        "</error>",
        "</testcase>",
        r#"<testcase name="filled" classname="r&amp;d">"#,
        r#"<failure message="filled is false" type="false">always (3 &lt; a.level)"#,
        "</failure>",
        "</testcase>",
        r#"<testcase name="started" classname="r&amp;d"/>"#,
        "</testsuite>",
        "</testsuites>",
    ];
    assert_eq!((run.code, lines.as_slice()), (1, expected.as_slice()));
    assert!(run.out.contains("\n  fails between 2.8 and 5.2\n"), "{}", run.out);
}

#[test]
fn forced_colour_stays_out_of_the_xml() {
    let folder = Folder::new();
    let mut command = folder.command("check spec.stl logs --param floor=3 --format junit");
    let run = super::finish(command.env("CLICOLOR_FORCE", "1"), "");
    assert!(run.out.contains("\nfilled  false  as logged"), "{}", run.out);
}

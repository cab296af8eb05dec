//! `skewmon lint`, and the same warnings from `check`.

use crate::{Folder, Run, SPEC};

fn folder() -> Folder {
    Folder::new()
        .with("idle.stl", &format!("{SPEC}def spare = 1;\n"))
        .with("typo.stl", &SPEC.replace("a.level", "/* é */ a.levl"))
}

#[test]
fn a_clean_spec_gives_only_the_count() {
    let expected = Run { code: 0, out: "1 spec: 0 errors, 0 warnings\n".into(), err: String::new() };
    assert_eq!(folder().run("lint spec.stl --deny warnings"), expected);
}

#[test]
fn a_warning_fails_only_if_it_is_denied() {
    let cases = [
        ("", 0, "warning"),
        (" --deny constant", 0, "warning"),
        (" --deny unused", 2, "error"),
        (" --deny warnings", 2, "error"),
    ];
    for (flags, code, severity) in cases {
        let run = folder().run(&format!("lint idle.stl{flags}"));
        assert_eq!(run.code, code, "{flags}");
        assert!(
            run.err.starts_with(&format!("{severity}[unused]: def `spare` is never used")),
            "{}",
            run.err
        );
    }
}

#[test]
fn json_covers_every_file_even_after_one_that_cannot_be_read() {
    let run = folder().run("lint gone.stl typo.stl idle.stl --format json");
    let report: serde_json::Value = serde_json::from_str(&run.out).unwrap();
    let entries = report["diagnostics"].as_array().unwrap().iter().map(|entry| {
        ["severity", "code", "file", "line", "column", "end_column"]
            .map(|key| entry[key].to_string().replace('"', ""))
            .join(" ")
    });
    let expected = [
        "error unreadable_file gone.stl 1 1 1",
        "error unknown_name typo.stl 6 37 41",
        "warning unused idle.stl 7 5 10",
    ];
    assert_eq!(entries.collect::<Vec<_>>(), expected);
    assert_eq!(report["diagnostics"][1]["message"], "agent `a` has no signal `levl`");
    assert_eq!(report["diagnostics"][1]["help"], "did you mean `level`?");
    assert_eq!((run.code, run.err.as_str()), (2, ""));
}

#[test]
fn the_skew_of_the_command_line_reaches_the_lints() {
    let folder =
        folder().with("spec.stl", &format!("{SPEC}property soon = always (a.on -> eventually[0, 3s] b.on);"));
    for command in ["lint spec.stl", "check spec.stl logs"] {
        assert_eq!(folder.run(command).err, "");
        assert!(folder.run(&format!("{command} --skew 2s")).err.starts_with("warning[window_below_skew]"));
    }
}

#[test]
fn a_spec_may_be_utf_16_or_begin_with_a_byte_order_mark() {
    let (folder, marked) = (Folder::new(), format!("\u{feff}{SPEC}"));
    let wide = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for bytes in [wide(u16::to_le_bytes), wide(u16::to_be_bytes), marked.clone().into_bytes()] {
        std::fs::write(folder.0.path().join("spec.stl"), bytes).unwrap();
        assert_eq!(folder.run("lint spec.stl").out, "1 spec: 0 errors, 0 warnings\n");
    }
}

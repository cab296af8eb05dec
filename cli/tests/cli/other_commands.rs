//! `compile` and `explain`.

use super::{Folder, SPEC};

#[test]
fn compile_writes_the_same_source_to_a_file_as_to_standard_output() {
    let folder = Folder::new();
    let printed = folder.run("compile spec.stl").out;
    assert!(printed.contains("pub fn covered("), "{printed}");
    assert_eq!(folder.run("compile spec.stl -o plant.rs").code, 0);
    assert_eq!(
        std::fs::read_to_string(folder.0.path().join("plant.rs")).unwrap().replace('\\', "/"),
        printed
    );
}

#[test]
fn compile_does_not_overwrite_the_spec() {
    let run = Folder::new().run("compile spec.stl -o ./spec.stl");
    assert_eq!((run.code, run.err.as_str()), (2, "error: ./spec.stl: the output would overwrite the spec\n"));
}

#[test]
fn explain_needs_a_skew_only_for_logs() {
    let folder = Folder::new().with("spec.stl", &SPEC.replace("skew 50ms;", ""));
    let plan = folder.run("explain spec.stl --property covered");
    assert!(plan.code == 0 && plan.out.contains("covered") && !plan.out.contains("filled"), "{plan:?}");
    assert_eq!(folder.run("explain spec.stl logs").code, 2);
    let segments = folder.run("explain spec.stl logs --property covered --skew 1").out;
    assert!(segments.starts_with(&plan.out) && segments.contains("[1, 1.1)"), "{segments}");
}

#[test]
fn a_spec_may_have_a_byte_order_mark_and_windows_line_ends() {
    let folder = Folder::new().with("spec.stl", &format!("\u{FEFF}{}", SPEC.replace('\n', "\r\n")));
    assert_eq!(folder.run("check spec.stl logs").code, 0);
}

#[test]
fn completions_know_the_commands_and_their_flags_in_each_shell() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let run = Folder::new().run(&format!("completions {shell}"));
        assert_eq!((run.code, run.err.as_str()), (0, ""), "{shell}");
        assert!(["tolerance", "time-column", "report"].iter().all(|word| run.out.contains(word)), "{shell}");
    }
}

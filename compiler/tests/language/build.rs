use std::fs;
use std::path::{Path, PathBuf};

use skewmon_compiler::{Build, emit};

use crate::accepted;

const GOOD: &str = "agent a { p: bool } property f = always p;";

/// A fresh folder that holds `files`, and a build of them all into it.
fn build(name: &str, files: &[(&str, &[u8])]) -> (PathBuf, Build) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("build").join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    let mut build = Build::new();
    for (file, contents) in files {
        fs::write(folder.join(file), contents).unwrap();
        build.file(folder.join(file));
    }
    build.out_dir(&folder);
    (folder, build)
}

#[test]
fn each_spec_is_written_under_its_own_stem() {
    let (folder, build) = build("good", &[("plant.stl", GOOD.as_bytes()), ("plant.v2.stl", GOOD.as_bytes())]);
    build.compile().unwrap();
    for file in ["plant.rs", "plant.v2.rs"] {
        assert_eq!(fs::read_to_string(folder.join(file)).unwrap(), emit::source(&accepted(GOOD)));
    }
}

#[test]
fn the_error_covers_every_file_and_reads_the_same_under_unwrap() {
    let (folder, mut build) =
        build("bad", &[("typo.stl", b"property f = nope;"), ("latin.stl", b"\n// \xe9")]);
    let error = build.file(folder.join("absent.stl")).compile().unwrap_err();
    let report = error.to_string();
    for part in [
        "unknown name `nope`",
        "typo.stl:1:14",
        "latin.stl:2:4: this is not UTF-8",
        "absent.stl: no such file",
    ] {
        assert!(report.contains(part), "{report}");
    }
    assert_eq!(format!("{error:?}"), format!("\n{report}"));
    assert!(!folder.join("typo.rs").exists());
}

#[test]
fn two_specs_with_one_stem_are_refused() {
    let (_, build) = build("clash", &[("plant.stl", GOOD.as_bytes()), ("plant.txt", GOOD.as_bytes())]);
    assert!(build.compile().unwrap_err().to_string().ends_with("plant.rs; rename one"));
}

#[test]
fn a_build_without_files_is_refused() {
    let expected = "error: there is no spec to compile; add one with `Build::file`";
    assert_eq!(Build::new().compile().unwrap_err().to_string(), expected);
}

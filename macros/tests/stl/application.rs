//! What rustc and cargo show for specs with mistakes.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const GOOD: &str = "agent a { p: bool }\nproperty on = always p;\n";

const MAIN: &str = r#"
skewmon::stl! { mod by_macro = "macro.stl"; }
mod by_script { include!(concat!(env!("OUT_DIR"), "/script.rs")); }
fn main() {}
"#;

const SCRIPT: &str = r#"
fn main() -> Result<(), skewmon_compiler::BuildError> {
    skewmon_compiler::Build::new().file("script.stl").compile()
}
"#;

/// A crate that compiles one spec file with `stl!` and another from its build script.
struct Application(PathBuf);

impl Application {
    fn new() -> Self {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
        let application = Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join("application"));
        fs::create_dir_all(application.0.join("src")).unwrap();
        fs::copy(root.join("Cargo.lock"), application.0.join("Cargo.lock")).unwrap();
        let workspace = fs::read_to_string(root.join("Cargo.toml")).unwrap();
        let profiles = &workspace[workspace.find("[profile").unwrap()..];
        let manifest = format!(
            "[package]\nname = 'application'\nedition = '2021'\n[workspace]\n\
             [dependencies]\nskewmon.path = {root:?}\n[build-dependencies]\nskewmon-compiler.path = {:?}\n{profiles}",
            root.join("compiler")
        );
        let files = [
            ("Cargo.toml", &*manifest),
            ("build.rs", SCRIPT),
            ("src/main.rs", MAIN),
            ("macro.stl", GOOD),
            ("script.stl", GOOD),
        ];
        for (name, text) in files {
            fs::write(application.0.join(name), text).unwrap();
        }
        application
    }

    /// Whether the crate builds once `file` holds `text`, and what cargo says.
    fn check_with(&self, file: &str, text: &str) -> (bool, String) {
        fs::write(self.0.join(file), text).unwrap();
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["check", "--offline", "--target", "host-tuple", "--color", "never"]).current_dir(&self.0);
        // With trybuild's folder and settings, the compiler is built once for both.
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("tests").join("trybuild");
        let output = cargo
            .env("CARGO_TARGET_DIR", target)
            .env("CARGO_INCREMENTAL", "0")
            .env_remove("RUSTFLAGS")
            .output()
            .unwrap();
        (output.status.success(), String::from_utf8(output.stderr).unwrap())
    }
}

#[test]
fn a_mistake_inside_the_macro_is_underlined() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}

#[test]
fn editing_a_spec_file_builds_again_and_shows_its_line_and_column() {
    let application = Application::new();
    for file in ["macro.stl", "script.stl"] {
        let (built, said) = application.check_with(file, &format!("{GOOD}def spare = p;\n"));
        assert!(
            built && said.contains("def `spare` is never used") && said.contains(&format!("{file}:3:5")),
            "{said}"
        );
        let (built, said) = application.check_with(file, &GOOD.replace("always p", "always q"));
        assert!(
            !built && said.contains("unknown name `q`") && said.contains(&format!("{file}:2:22")),
            "{said}"
        );
        let (built, said) = application.check_with(file, GOOD);
        assert!(built && !said.contains("never used"), "{said}");
    }
}

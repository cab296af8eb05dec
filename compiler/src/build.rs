//! Compiling specs from a build script.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{env, fmt, fs};

use crate::analyse::{Analysis, analyse};
use crate::diagnostic::render;
use crate::{emit, source};

/// Compiles spec files to Rust, in `build.rs`.
///
/// ```no_run
/// fn main() -> Result<(), skewmon_compiler::BuildError> {
///     skewmon_compiler::Build::new().file("specs/plant.stl").compile()
/// }
/// ```
///
/// That writes `plant.rs`, which holds what `stl!` would put in its module. The crate takes it in with
/// `mod plant { include!(concat!(env!("OUT_DIR"), "/plant.rs")); }`, and depends on `skewmon`.
#[derive(Clone, Debug, Default)]
pub struct Build {
    files: Vec<PathBuf>,
    out_dir: Option<PathBuf>,
}

impl Build {
    /// A build with no files yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a spec. Cargo runs a build script beside `Cargo.toml`, so a relative path starts there.
    pub fn file(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.files.push(path.as_ref().to_owned());
        self
    }

    /// Writes to this folder, which must exist, in place of `$OUT_DIR`.
    pub fn out_dir(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.out_dir = Some(path.as_ref().to_owned());
        self
    }

    /// Writes `NAME.rs` for each `NAME.stl`. Cargo is told to show the specs' warnings, and to run
    /// the script again when one of them changes.
    ///
    /// # Errors
    ///
    /// If a spec has an error or cannot be read, if two would be written to the same file, or if
    /// the output cannot be written. The error covers every spec.
    pub fn compile(&self) -> Result<(), BuildError> {
        // First, so that mending a spec runs the script again whatever fails below.
        for file in &self.files {
            println!("cargo:rerun-if-changed={}", file.display());
        }
        if self.files.is_empty() {
            return Err(BuildError::plain("there is no spec to compile; add one with `Build::file`"));
        }
        let out_dir =
            self.out_dir.clone().or_else(|| env::var_os("OUT_DIR").map(PathBuf::from)).ok_or_else(|| {
                BuildError::plain(
                    "OUT_DIR is not set; call this from build.rs, or name a folder with `Build::out_dir`",
                )
            })?;
        let mut sources = HashMap::new();
        let mut report = String::new();
        for file in &self.files {
            let mut name = file.file_stem().unwrap_or_default().to_owned();
            name.push(".rs");
            let target = out_dir.join(name);
            let first = *sources.entry(target.clone()).or_insert(file);
            let result =
                if first == file { compile_file(file, &target) } else { Err(clash(first, file, &target)) };
            report.extend(result.err().map(|error| error.report));
        }
        if report.is_empty() { Ok(()) } else { Err(BuildError { report }) }
    }
}

fn compile_file(file: &Path, target: &Path) -> Result<(), BuildError> {
    let text = source::read(file).map_err(|cause| BuildError::plain(cause.summary(file)))?;
    let Analysis { spec, diagnostics } = analyse(&text);
    let report = render(&diagnostics, &file.to_string_lossy(), &text, false);
    let Some(spec) = spec else { return Err(BuildError { report }) };
    for line in report.trim_end().lines() {
        println!("cargo:warning={line}");
    }
    fs::write(target, emit::source(&spec))
        .map_err(|cause| BuildError::plain(format_args!("cannot write {}: {cause}", target.display())))
}

fn clash(first: &Path, second: &Path, target: &Path) -> BuildError {
    let [first, second, target] = [first, second, target].map(Path::display);
    BuildError::plain(format_args!("{first} and {second} would both be written to {target}; rename one"))
}

/// Why [`Build::compile`] failed. It prints the specs' diagnostics, also under `unwrap` and `?`.
#[derive(Clone)]
pub struct BuildError {
    report: String,
}

impl BuildError {
    fn plain(message: impl fmt::Display) -> Self {
        Self { report: format!("error: {message}\n") }
    }
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.report.trim_end())
    }
}

// `unwrap` and `main` print this form after words of their own, hence the new line.
impl fmt::Debug for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for BuildError {}

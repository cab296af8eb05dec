//! `skewmon._core`, the native half of the Python package: a shell over `skewmon::load`.
//!
//! It is private to the package, whose public classes are in `python/skewmon`. Its types are in `_core.pyi`.

#[cfg(target_os = "linux")]
mod allocator;
mod columns;
mod errors;
mod interrupt;
mod keywords;
mod results;
mod spec;
mod stream;
mod values;
mod wording;

use std::ffi::OsString;
use std::process::ExitCode;

use pyo3::prelude::*;

/// Runs the `skewmon` command, and gives its exit code.
#[pyfunction]
fn run_command(py: Python, arguments: Vec<OsString>) -> u8 {
    let code = py.detach(|| skewmon_cli::run(["skewmon".into()].into_iter().chain(arguments)));
    // An `ExitCode` does not tell its number.
    (0..=u8::MAX).find(|&number| ExitCode::from(number) == code).unwrap_or(skewmon_report::EXIT_ERROR)
}

#[pymodule]
mod _core {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{columns::Column, results::Results, run_command, spec::Spec, stream::Stream};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(_module: &Bound<PyModule>) -> PyResult<()> {
        skewmon_cli::hush_caught_panics();
        Ok(())
    }
}

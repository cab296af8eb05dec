//! Checks a folder of logs against the `spec.stl` in it.
//!
//! `cargo run --example check_folder --features load -- examples/handover`

use std::{env, path::PathBuf, process::ExitCode};

use skewmon::load::{Error, Monitor, Source, Spec};

fn main() -> Result<ExitCode, Error> {
    let folder = PathBuf::from(env::args_os().nth(1).unwrap_or("examples/handover".into()));
    let spec = Spec::from_file(folder.join("spec.stl"))?;
    eprint!("{}", spec.warnings());

    let monitor = Monitor::new(&spec);
    let results = monitor.check(&monitor.read(&[Source::folder(folder)])?)?;
    results.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
    print!("{results}");
    Ok(results.exit_code().into())
}

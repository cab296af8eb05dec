//! `skewmon compile`

use std::path::PathBuf;
use std::process::ExitCode;

use skewmon_compiler::emit;

use crate::failure::{Failure, Message};
use crate::{output, spec_file};

/// Write a spec's monitor as Rust
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  skewmon compile plant.stl -o src/plant.rs")]
pub struct Compile {
    /// The spec, an .stl file
    spec: PathBuf,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE.rs")]
    output: Option<PathBuf>,
}

impl Compile {
    /// Writes the module's source.
    pub fn run(&self) -> Result<ExitCode, Failure> {
        let spec = spec_file::load(&self.spec, &Default::default())?;
        let source = emit::source(spec.analysed());
        match self.output.as_ref().filter(|path| path.as_os_str() != "-") {
            None => output::print(|out| out.write_all(source.as_bytes()))?,
            Some(path)
                if path.canonicalize().is_ok_and(|path| Some(path) == self.spec.canonicalize().ok()) =>
            {
                return Err(Message::new("the output would overwrite the spec").at(path.display()).into());
            }
            Some(path) => {
                std::fs::write(path, source).map_err(|error| Message::io(path.display(), &error))?
            }
        }
        Ok(ExitCode::SUCCESS)
    }
}

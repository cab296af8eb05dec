//! `skewmon completions`

use std::process::ExitCode;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::failure::Failure;
use crate::{Cli, output};

const AFTER_HELP: &str = "\
Examples:
  source <(skewmon completions bash)
  skewmon completions zsh > ~/.zfunc/_skewmon
  skewmon completions fish > ~/.config/fish/completions/skewmon.fish";

/// Print a script that makes a shell complete skewmon's commands and flags
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    /// Prints the script.
    pub fn run(&self) -> Result<ExitCode, Failure> {
        // The generator panics if it cannot write, as on a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "skewmon", &mut script);
        output::print(|out| out.write_all(&script))?;
        Ok(ExitCode::SUCCESS)
    }
}

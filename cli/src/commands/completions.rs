//! `skewmon completions`

use std::process::ExitCode;

use clap_complete::Shell;

use crate::failure::Failure;
use crate::output;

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
    /// Prints the script for the whole `command` line.
    pub fn run(&self, mut command: clap::Command) -> Result<ExitCode, Failure> {
        // The generator panics if it cannot write, as on a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "skewmon", &mut script);
        output::print(|out| out.write_all(&script))?;
        Ok(ExitCode::SUCCESS)
    }
}

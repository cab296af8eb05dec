//! The `skewmon` command: reads logs, runs a spec's properties on them, and prints the verdicts.
//!
//! This is a library only so that the Python package can have the command too. It may change in any release.

mod arguments;
mod clock_flags;
mod commands;
mod failure;
mod output;
mod progress;
mod read_flags;
mod report_file;
mod spec_file;
mod witnesses;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use skewmon_report::EXIT_ERROR;

use commands::{check, compile, explain, inspect, lint, tolerance};
use failure::Failure;

const EXAMPLES: &str = "\
Examples:
  skewmon inspect logs/
  skewmon check plant.stl logs/
  skewmon tolerance plant.stl logs/
  skewmon explain plant.stl
  skewmon compile plant.stl -o plant.rs";

/// Checks logs against Signal Temporal Logic properties, allowing for clock skew.
#[derive(Parser)]
#[command(name = "skewmon", version, after_help = EXAMPLES, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Inspect(inspect::Inspect),
    Check(check::Check),
    Tolerance(tolerance::ToleranceCommand),
    Watch(commands::watch::Watch),
    Lint(lint::Lint),
    Explain(explain::Explain),
    Compile(compile::Compile),
    Completions(commands::completions::Completions),
}

/// Keeps quiet about the panics of a format's crate on a damaged file, which the reader reports as errors.
#[doc(hidden)]
pub fn hush_caught_panics() {
    let print_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !skewmon_logs::is_catching_panics() {
            print_panic(panic);
        }
    }));
}

/// Runs a command line, whose first word is the program. On `--help` or bad usage it ends the process.
#[doc(hidden)]
pub fn run(words: impl IntoIterator<Item = OsString>) -> ExitCode {
    let outcome = match Cli::parse_from(words).command {
        Command::Inspect(command) => command.run(),
        Command::Check(command) => command.run(),
        Command::Tolerance(command) => command.run(),
        Command::Watch(command) => command.run(),
        Command::Lint(command) => command.run(),
        Command::Explain(command) => command.run(),
        Command::Compile(command) => command.run(),
        Command::Completions(command) => command.run(Cli::command()),
    };
    outcome.unwrap_or_else(|failure| {
        match failure {
            Failure::Error(message) => output::error(&message),
            Failure::BadSpec(diagnostics) => output::remark(&format!("{diagnostics:#}")),
        }
        ExitCode::from(EXIT_ERROR)
    })
}

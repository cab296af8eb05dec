//! The `skewmon` command.

fn main() -> std::process::ExitCode {
    skewmon_cli::hush_caught_panics();
    skewmon_cli::run(std::env::args_os())
}

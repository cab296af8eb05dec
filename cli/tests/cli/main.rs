//! The `skewmon` binary, as a user runs it.

mod check;
mod clocks;
mod errors;
mod exact;
mod inspect;
mod junit;
mod layouts;
mod library;
mod lint;
mod margins;
mod other_commands;
mod recipes;
#[cfg(all(feature = "mcap", feature = "parquet"))]
mod recordings;
mod report;
mod states;
mod watch;

use std::io::Write;
use std::process::{Command, Stdio};

/// `b` takes over from `a` 100 ms before `a` stops, and the level dips between 3 s and 5 s.
const SPEC: &str = "\
skew 50ms;
param floor = 1;
agent a { on: bool, level: real }
agent b { on: bool }
property covered = always (a.on or b.on);
property filled = always (a.level > floor);
";

/// A folder with `spec.stl`, `logs/a.csv` and `logs/b.csv`.
struct Folder(tempfile::TempDir);

/// What a run left behind.
#[derive(Debug, PartialEq)]
struct Run {
    code: i32,
    out: String,
    err: String,
}

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        std::fs::create_dir(folder.0.path().join("logs")).unwrap();
        folder
            .with("spec.stl", SPEC)
            .with("logs/a.csv", "time,on,level\n0,1,5\n2.1,0,5\n3,0,2\n5,0,5\n")
            .with("logs/b.csv", "time,on\n0,0\n2,1\n")
    }

    fn with(self, name: &str, text: &str) -> Self {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
        self
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_skewmon"));
        command.current_dir(self.0.path()).args(arguments.split(' '));
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &str) -> Run {
        finish(&mut self.command(arguments), "")
    }
}

fn finish(command: &mut Command, input: &str) -> Run {
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let [out, err] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap().replace('\\', "/"));
    Run { code: output.status.code().unwrap(), out, err }
}

//! Specs and logs that are loaded at run time.

mod check;
mod errors;
mod stream;

use std::time::Duration;

use skewmon::load::{Columns, Logs, Monitor, Source, Spec};

const SPEC: &str = "\
skew 200ms;
param floor = 1;
agent a { on: bool, level: real }
agent b { on: bool }
property covered = always (a.on or b.on);
property filled = always (a.level > floor);
";

fn monitor() -> Monitor {
    Monitor::new(&Spec::new(SPEC).unwrap())
}

/// `b` takes over from `a` 100 ms before `a` stops, and the level dips between 3 s and 5 s.
fn sources() -> [Source; 2] {
    let a = Columns::new("a")
        .seconds("time", [0.0, 2.1, 3.0, 5.0])
        .bools("on", [true, false, false, false])
        .reals("level", [5.0, 5.0, 2.0, 5.0]);
    [a, Columns::new("b").seconds("time", [0.0, 2.0]).bools("on", [false, true])].map(Source::columns)
}

fn logs(monitor: &Monitor) -> Logs {
    monitor.read(&sources()).unwrap()
}

fn millis(count: u64) -> Duration {
    Duration::from_millis(count)
}

//! Runs the reference's cases through the compiler and the plan runner.

use std::time::Duration;

use skewmon::{Mode, Options, Outcome, Time, Verdict};
use skewmon_compiler::analyse::analyse;
use skewmon_compiler::runner::Runner;
use skewmon_compiler::spec::Spec;
use skewmon_runtime::Table;
use skewmon_testkit::{self as testkit, Case, Shape};

/// The first `count` seeds. `SKEWMON_EFFORT=100` gives a hundred times as many.
pub fn seeds(count: u64) -> impl Iterator<Item = u64> {
    0..count * std::env::var("SKEWMON_EFFORT").map_or(1, |text| text.parse().unwrap())
}

/// Seeded cases of one shape.
pub fn cases(count: u64, shape: Shape) -> impl Iterator<Item = Case> {
    seeds(count).map(move |seed| Case::random(seed, &shape))
}

pub fn spec(text: &str) -> Spec {
    let analysis = analyse(text);
    analysis.spec.unwrap_or_else(|| panic!("{text}\n{:?}", analysis.diagnostics))
}

pub fn tables(case: &Case) -> Vec<Table> {
    let table = |log: &Vec<testkit::Row>| {
        let mut table = Table::new(2, 2);
        for row in log {
            table.push(Time::from_nanos(row.time), &[row.x, row.y], &[row.p, row.q]).unwrap();
        }
        table
    };
    case.logs.iter().map(table).collect()
}

pub fn options(case: &Case, mode: Mode) -> Options {
    let mut options = Options::default();
    options.skew = Some(Duration::from_nanos(case.skew as u64));
    (options.start, options.end) = (Some(Time::from_nanos(case.start)), Some(Time::from_nanos(case.end)));
    options.mode = mode;
    options
}

pub fn check(case: &Case, options: &Options) -> Outcome {
    let (spec, tables) = (spec(&case.spec()), tables(case));
    let tables: Vec<&Table> = tables.iter().collect();
    Runner::new(&spec, &spec.properties[0]).check(&tables, &[], options).unwrap()
}

pub fn approximate(case: &Case) -> Outcome {
    check(case, &options(case, Mode::Approximate))
}

/// The reference's verdict.
pub fn exact(case: &Case) -> Verdict {
    match case.verdict() {
        testkit::Verdict::True => Verdict::True,
        testkit::Verdict::False => Verdict::False,
        testkit::Verdict::Inconclusive => Verdict::Inconclusive,
    }
}

/// A table of Boolean signals, from seconds and values.
pub fn flags<const N: usize>(rows: &[(i64, [bool; N])]) -> Table {
    let mut table = Table::new(0, N);
    for (seconds, values) in rows {
        table.push(Time::from_nanos(seconds * 1_000_000_000), &[], values).unwrap();
    }
    table
}

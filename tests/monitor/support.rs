//! Runs the reference's cases through the compiler and the plan runner.

use std::time::Duration;

use skewmon::{Clock, Error, Mode, Options, Outcome, Stage, Time, Verdict};
use skewmon_compiler::analyse::analyse;
use skewmon_compiler::runner::Runner;
use skewmon_compiler::spec::Spec;
use skewmon_runtime::Table;
use skewmon_testkit::{self as testkit, Case, Shape};

/// The first `count` seeds. `SKEWMON_EFFORT=100` gives a hundred times as many.
pub fn seeds(count: u64) -> impl Iterator<Item = u64> {
    0..count * std::env::var("SKEWMON_EFFORT").map_or(1, |text| text.parse().unwrap())
}

/// The shapes that have edges, events and enums, an open end, and both.
pub fn further_shapes(shape: &Shape) -> [Shape; 3] {
    [(true, false), (false, true), (true, true)].map(|(states, open_end)| Shape {
        states,
        open_end,
        ..shape.clone()
    })
}

/// The same shape with a clock for each agent: plain, with edges and events, and with an open end too.
///
/// It has two events fewer, since the reference must then move first rows too.
pub fn clocked_shapes(shape: &Shape) -> [Shape; 3] {
    let (fewest, most) = shape.events.clone().into_inner();
    [(false, false), (true, false), (true, true)].map(|(states, open_end)| Shape {
        clocks: true,
        events: fewest..=fewest.max(most.saturating_sub(2)),
        states,
        open_end,
        ..shape.clone()
    })
}

/// Seeded cases of each of those.
pub fn clocked_cases(count: u64, shape: &Shape) -> impl Iterator<Item = Case> + use<> {
    clocked_shapes(shape).into_iter().flat_map(move |shape| cases(count, shape))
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
    let empty = if case.has_states { spec(&case.spec()).groups[0].empty_table() } else { Table::new(2, 2) };
    let table = |log: &Vec<testkit::Row>| {
        let mut table = empty.clone();
        for row in log {
            table.push(Time::from_nanos(row.time), &[row.x, row.y], &[row.p, row.q]).unwrap();
        }
        table
    };
    case.logs.iter().map(table).collect()
}

pub fn options(case: &Case, mode: Mode) -> Options {
    let mut options = Options::default();
    options.skew = case.clocks.is_empty().then_some(Duration::from_nanos(case.skew as u64));
    options.clocks.extend(case.clocks.iter().map(|&testkit::Clock { error, drift }| {
        let clock = Clock::new(Duration::from_nanos(error as u64)).unwrap();
        Some(drift.map_or(clock, |ppm| clock.with_drift(ppm as f64).unwrap()))
    }));
    (options.start, options.end) = (Some(Time::from_nanos(case.start)), Some(Time::from_nanos(case.end)));
    (options.mode, options.open_end) = (mode, case.favour == Some(true));
    options
}

pub fn check(case: &Case, options: &Options) -> Outcome {
    Subject { options: options.clone(), ..case.into() }.check().unwrap()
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

/// One property, with logs and options.
pub struct Subject {
    pub runner: Runner,
    pub tables: Vec<Table>,
    pub options: Options,
}

impl Subject {
    pub fn new(text: &str, tables: Vec<Table>, skew: Duration) -> Self {
        let (spec, mut options) = (spec(text), Options::default());
        options.skew = Some(skew);
        Self { runner: Runner::new(&spec, &spec.properties[0]), tables, options }
    }

    pub fn with<T>(&self, run: impl FnOnce(&Runner, &[&Table], &[f64], &Options) -> T) -> T {
        run(&self.runner, &Vec::from_iter(&self.tables), &[], &self.options)
    }

    pub fn check(&self) -> Result<Outcome, Error> {
        self.with(Runner::check)
    }

    /// What one stage makes of the whole trace.
    pub fn alone(&self, stage: Stage) -> Outcome {
        self.with(|runner, tables, params, options| {
            let input = runner.input(tables, params, options).unwrap();
            runner.plan.property.check_with(Some(stage), runner.agents(), &input, options).unwrap()
        })
    }
}

impl From<&Case> for Subject {
    fn from(case: &Case) -> Self {
        Self { options: options(case, Mode::Exact), ..Self::new(&case.spec(), tables(case), Duration::ZERO) }
    }
}

/// Agents `n` with a flag `up`, of which the first few raise it at one logged time.
pub fn rising_together(agents: usize, rising: usize, formula: &str) -> Subject {
    let tables = (0..agents).map(|agent| flags(&[(0, [false]), (1, [agent < rising])])).collect();
    let text = format!("agent n[{agents}] {{ up: bool }} property f = {formula};");
    Subject::new(&text, tables, Duration::from_millis(100))
}

//! Runs every method on one setting, and holds their verdicts to each other.

use std::hint::black_box;
use std::time::{Duration, Instant};

use skewmon::{Mode, Options, Outcome, Predicates, Undecided, Verdict};
use skewmon_compiler::runner::Runner;
use skewmon_runtime::Table;

use crate::settings::{Setting, Trace};
use crate::tables::checked;

/// The budget of one check, for the solver and the cascade.
pub const SOLVER_BUDGET: Duration = Duration::from_secs(2);
/// The solver gets this many traces of a setting, and more until this time is up.
const FEWEST_SOLVER_TRACES: usize = 3;
const SOLVER_TIME: Duration = Duration::from_secs(1);
/// A check's best time of so many counts, unless it is too long for an interruption to matter.
const ROUNDS: usize = 3;
const LONG_CHECK: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Product,
    Fine,
    Coarse,
    /// The approximation as the compiler plans it, with the first agent's clock as the reference.
    Relative,
    Solver,
    Cascade,
}

pub const METHODS: [Method; 6] =
    [Method::Product, Method::Fine, Method::Coarse, Method::Relative, Method::Solver, Method::Cascade];

/// One method's seconds and outcome on each trace that it got to.
pub struct Runs(pub Vec<(f64, Outcome)>);

impl Runs {
    pub fn mean(&self) -> f64 {
        self.total(self.0.len()) / self.0.len() as f64
    }

    /// The share with another verdict than `unknown`.
    pub fn decided(&self) -> f64 {
        self.verdicts().filter(|&verdict| verdict != Verdict::Unknown).count() as f64 / self.0.len() as f64
    }

    pub fn has_time_out(&self) -> bool {
        self.0.iter().any(|(_, outcome)| outcome.undecided() == Some(Undecided::OutOfTime))
    }

    fn total(&self, traces: usize) -> f64 {
        self.0.iter().take(traces).map(|(seconds, _)| seconds).sum()
    }

    fn verdicts(&self) -> impl Iterator<Item = Verdict> {
        self.0.iter().map(|(_, outcome)| outcome.verdict())
    }
}

/// What each method did on one setting.
pub struct Measured {
    pub name: String,
    runs: [Runs; METHODS.len()],
}

impl Measured {
    pub fn of(&self, method: Method) -> &Runs {
        &self.runs[method as usize]
    }

    /// The solver's time over the method's, on the traces that the solver got to.
    pub fn speed_up(&self, method: Method) -> f64 {
        let solver = self.of(Method::Solver);
        solver.total(solver.0.len()) / self.of(method).total(solver.0.len())
    }
}

pub fn measure(setting: &Setting) -> Measured {
    let measured = Measured { name: setting.name.clone(), runs: METHODS.map(|method| run(method, setting)) };
    // A reference clock allows fewer retimings, so Relative may settle what is inconclusive without one.
    for method in METHODS {
        for (verdict, exact) in measured.of(method).verdicts().zip(measured.of(Method::Cascade).verdicts()) {
            let is_open = [verdict, exact].contains(&Verdict::Unknown)
                || method == Method::Relative && exact == Verdict::Inconclusive;
            assert!(is_open || verdict == exact, "{}: {method:?} says {verdict}, not {exact}", setting.name);
        }
    }
    measured
}

fn run(method: Method, setting: &Setting) -> Runs {
    let spec = match method {
        Method::Relative => checked(&format!("reference {};\n{}", setting.reference, setting.spec)),
        _ => checked(&setting.spec),
    };
    let runner = Runner::new(&spec, &spec.properties[setting.property]);
    let mut options = Options::default();
    (options.skew, options.budget) = (Some(setting.skew), SOLVER_BUDGET);
    (options.mode, options.predicates) = match method {
        Method::Product => (Mode::Approximate, Predicates::Product),
        Method::Fine => (Mode::Approximate, Predicates::Fine),
        Method::Coarse => (Mode::Approximate, Predicates::Coarse),
        Method::Relative => (Mode::Approximate, Predicates::Auto),
        Method::Solver => (Mode::Solver, Predicates::Auto),
        Method::Cascade => (Mode::Exact, Predicates::Auto),
    };
    let begun = Instant::now();
    let is_in_time = |done: usize| {
        method != Method::Solver || done < FEWEST_SOLVER_TRACES || begun.elapsed() < SOLVER_TIME
    };
    let traces = setting.traces.iter().enumerate().take_while(|&(done, _)| is_in_time(done));
    Runs(traces.map(|(_, trace)| time(&runner, trace, &options)).collect())
}

fn time(runner: &Runner, (tables, params): &Trace, options: &Options) -> (f64, Outcome) {
    let tables: Vec<&Table> = tables.iter().collect();
    let once = || {
        let started = Instant::now();
        let outcome = runner.check(black_box(&tables), params, options).unwrap();
        (started.elapsed().as_secs_f64(), outcome)
    };
    let (mut best, outcome) = once();
    if best < LONG_CHECK {
        best = (1..ROUNDS).map(|_| once().0).fold(best, f64::min);
    }
    (best, outcome)
}

//! The experiments of "Approximate Distributed Monitoring under Partial Synchrony", on simulated data.
//!
//! `cargo bench --features z3 --bench experiments -- NAME` runs only the lines whose name contains
//! `NAME`. With `--plot` and no name, it also writes the plots to `docs/images/`.

mod figures;
mod measure;
#[path = "../support/plot.rs"]
mod plot;
mod settings;
#[path = "../support/tables.rs"]
mod tables;

use std::env;

use measure::{METHODS, Measured, SOLVER_BUDGET, measure};
use settings::Experiment;

fn main() -> plot::Drawn {
    let (flags, filters): (Vec<String>, Vec<String>) =
        env::args().skip(1).partition(|word| word.starts_with('-'));
    let has = |wanted: &str| flags.iter().any(|flag| flag == wanted);
    if has("--plot") && !filters.is_empty() {
        return Err("--plot needs every line, so it takes no names".into());
    }
    // `cargo test --benches` passes no `--bench`, and builds without optimisation.
    let most_settings = if has("--bench") { usize::MAX } else { 1 };
    println!(
        "Each method: mean µs a check, and the share of checks that it decided.\n\
         The solver gets the first n traces and {SOLVER_BUDGET:?} for each; `>` marks a mean with a time-out in it.\n\
         The speed-ups are over the solver, on those n traces."
    );
    for experiment in [settings::random(), settings::case_studies()] {
        let wanted = experiment
            .settings
            .iter()
            .filter(|setting| filters.is_empty() || filters.iter().any(|part| setting.name.contains(part)));
        heading(&experiment);
        let measured = wanted.take(most_settings).map(|setting| {
            let measured = measure(setting);
            line(&setting.name, &measured);
            measured
        });
        let measured: Vec<Measured> = measured.collect();
        if has("--plot") {
            figures::draw(&experiment, &measured)?;
        }
        long_responses(&experiment, &measured);
    }
    Ok(())
}

fn heading(experiment: &Experiment) {
    let methods = METHODS.map(|method| format!("{:>16}", format!("{method:?}"))).concat();
    println!("\n{:<28}{methods}{:>4}{:>16}{:>18}", experiment.name, "n", "Fine speed-up", "cascade speed-up");
}

fn line(name: &str, measured: &Measured) {
    let cells = METHODS.map(|method| {
        let runs = measured.of(method);
        format!("{:>11}{:>4.0}%", at_least(runs.has_time_out(), runs.mean() * 1e6, 1), 100.0 * runs.decided())
    });
    let solver = measured.of(measure::Method::Solver);
    let [fine, cascade] = [measure::Method::Fine, measure::Method::Cascade]
        .map(|method| at_least(solver.has_time_out(), measured.speed_up(method), 0));
    println!("{name:<28}{}{:>4}{fine:>16}{cascade:>18}", cells.concat(), solver.0.len());
}

/// The cascade beside the solver on the response formulas at their longest, over all skews.
fn long_responses(experiment: &Experiment, measured: &[Measured]) {
    for formula in ["phi2", "phi3"] {
        let prefix = format!("{}/{formula}/32rows/", experiment.name);
        let [cascade, solver] = [measure::Method::Cascade, measure::Method::Solver].map(|method| {
            let chosen = measured.iter().filter(|measured| measured.name.starts_with(&prefix));
            let runs: Vec<&measure::Runs> = chosen.map(|measured| measured.of(method)).collect();
            // Each skew weighs the same, however many traces the solver got through.
            let mean = runs.iter().map(|runs| runs.mean()).sum::<f64>() / runs.len() as f64;
            (!runs.is_empty()).then(|| at_least(runs.iter().any(|runs| runs.has_time_out()), mean * 1e3, 3))
        });
        if let (Some(cascade), Some(solver)) = (cascade, solver) {
            println!("{formula} at 32 rows, mean over the skews: cascade {cascade} ms, solver {solver} ms");
        }
    }
}

fn at_least(is_bound: bool, value: f64, decimals: usize) -> String {
    format!("{}{value:.decimals$}", if is_bound { ">" } else { "" })
}

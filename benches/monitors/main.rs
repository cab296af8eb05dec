//! Times generated monitors, in approximate mode, on one thread, with the traces in memory.
//!
//! `cargo bench -- NAME` runs only the lines whose `section/line` name contains `NAME`. The
//! sections are `standard`, `variant`, `scaling`, `exact`, `robustness`, `margin`, `pairs` and `stream`.
//! With `--plot`, the lines of `standard` are drawn into `docs/images/monitors.svg`.

mod bars;
mod contest;
mod exact;
mod margins;
mod pairs;
mod peer;
#[path = "../support/plot.rs"]
mod plot;
mod scaling;
mod side_by_side;
mod stream;
mod subjects;
#[path = "../support/tables.rs"]
mod tables;

use std::env;

/// What the command line asks for.
struct Request {
    filters: Vec<String>,
    /// Rows per agent.
    rows: usize,
}

impl Request {
    /// The lines of a section that are asked for. If there are any, this prints the heading.
    fn select<T>(&self, section: &str, heading: &str, lines: Vec<(&str, T)>) -> Vec<(String, T)> {
        let is_wanted =
            |name: &str| self.filters.is_empty() || self.filters.iter().any(|part| name.contains(part));
        let named = lines.into_iter().map(|(name, line)| (format!("{section}/{name}"), line));
        let wanted: Vec<(String, T)> = named.filter(|(name, _)| is_wanted(name)).collect();
        if !wanted.is_empty() {
            println!("\n{heading}");
        }
        wanted
    }
}

fn main() -> plot::Drawn {
    let (flags, filters): (Vec<String>, Vec<String>) =
        env::args().skip(1).partition(|word| word.starts_with('-'));
    // `cargo test --benches` passes no `--bench`, and builds without optimisation.
    let rows = if flags.iter().any(|flag| flag == "--bench") { 1_000_000 } else { 1000 };
    let request = Request { filters, rows };
    let standard = side_by_side::run(&request);
    if flags.iter().any(|flag| flag == "--plot") {
        if standard.is_empty() {
            return Err("--plot draws the `standard` section, which the names leave out".into());
        }
        bars::draw(rows, &standard)?;
    }
    scaling::run(&request);
    exact::run(&request);
    margins::run(&request);
    pairs::run(&request);
    stream::run(&request);
    Ok(())
}

//! sentil, a monitor that ignores skew, at its fastest.
//!
//! It needs all signals on one time axis. Merging the logs onto one is not timed, nor is parsing the
//! formula. Every property here is `always φ`, and each way of having sentil check that is tried on
//! a short trace; the quickest one is timed. Its discrete time is exact for these properties, since
//! values are held between samples and no window has a lower bound.

use std::hint::black_box;
use std::time::Duration;

use sentil::{Formula, StreamMonitor, Trace};
use skewmon_testkit::workloads::Workload;

use crate::contest::{Job, best_times_within};

/// How long each way is tried.
const TRIAL: Duration = Duration::from_millis(300);

/// A way to have sentil check `always φ`.
#[derive(Clone, Copy, Debug)]
pub enum Method {
    /// `Formula::robustness` of `always φ`.
    Offline,
    /// `Formula::robustness_signal` of `φ`, then a look at each sample.
    Signal,
    /// `StreamMonitor::update_packed` with `φ`, for a `φ` that does not look ahead.
    Stream,
}

/// The quickest method and spelling of `φ`, going by a short workload.
pub fn quickest<'a>(spellings: &'a [String], short: &Workload) -> (Method, &'a str) {
    let methods = [Method::Offline, Method::Signal, Method::Stream];
    let set_ups = spellings.iter().flat_map(|text| methods.map(|method| (method, text.as_str())));
    let timed = set_ups
        .filter(|(method, text)| !(matches!(method, Method::Stream) && text.contains("eventually")))
        .map(|(method, text)| (best_times_within(TRIAL, [&job(method, text, short)])[0], (method, text)));
    timed.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a spelling").1
}

/// Loads a workload for sentil. In `φ`, times are milliseconds and `x2` is the third agent's first
/// signal, with `y` and `z` for the next two. A Boolean is 1 or -1.
pub fn job(method: Method, invariant: &str, workload: &Workload) -> Job<'static> {
    let trace = merged(workload);
    let formula = Formula::parse(invariant).unwrap();
    match method {
        Method::Offline => {
            let property = Formula::parse(&format!("always ({invariant})")).unwrap();
            Box::new(move || assert!(property.robustness(black_box(&trace)).unwrap() > 0.0))
        }
        Method::Signal => Box::new(move || {
            assert!(formula.robustness_signal(black_box(&trace)).unwrap().iter().all(|&margin| margin > 0.0));
        }),
        Method::Stream => {
            let monitor = StreamMonitor::from_formula(&formula).unwrap();
            let mut names = trace.variables();
            names.sort_by_key(|name| monitor.symbol_index(name).unwrap());
            let columns: Vec<&[f64]> = names.iter().map(|name| trace.signal(name).unwrap()).collect();
            let sample = |at: usize| columns.iter().map(move |column| column[at]);
            let packed: Vec<f64> = (0..trace.len()).flat_map(sample).collect();
            let (times, width) = (trace.times().to_vec(), columns.len());
            Box::new(move || {
                let mut monitor = StreamMonitor::from_formula(&formula).unwrap();
                let mut samples = times.iter().zip(black_box(&packed).chunks_exact(width));
                assert!(
                    samples.all(|(&time, values)| monitor.update_packed(time, values).unwrap().value() > 0.0)
                );
            })
        }
    }
}

fn merged(workload: &Workload) -> Trace {
    let mut times: Vec<i64> = workload.logs.iter().flat_map(|log| &log.times).copied().collect();
    times.sort();
    times.dedup();
    let mut trace = Trace::new(times.iter().map(|&time| time as f64 / 1e6).collect::<Vec<f64>>()).unwrap();
    for (agent, log) in workload.logs.iter().enumerate() {
        let mut row = 0;
        let current = |time: &i64| {
            row += usize::from(log.times.get(row + 1) == Some(time));
            row
        };
        let rows: Vec<usize> = times.iter().map(current).collect();
        let reals =
            log.reals.iter().map(|(_, column)| rows.iter().map(|&row| column[row]).collect::<Vec<f64>>());
        let flags = log
            .flags
            .iter()
            .map(|(_, column)| rows.iter().map(|&row| if column[row] { 1.0 } else { -1.0 }).collect());
        for (letter, values) in "xyz".chars().zip(reals.chain(flags)) {
            trace.add_signal(&format!("{letter}{agent}"), values).unwrap();
        }
    }
    trace
}

fn joined(parts: impl Iterator<Item = String>, between: &str) -> String {
    parts.collect::<Vec<String>>().join(between)
}

/// The `φ` of the handover workload.
pub fn handover(agents: usize) -> Vec<String> {
    vec![joined((0..agents).map(|agent| format!("(x{agent} > 0)")), " or ")]
}

/// The `φ` of the response workload, with its deadline in milliseconds.
pub fn response(agents: usize, deadline: u32) -> Vec<String> {
    let pair = |asker: usize| format!("((x{asker} < 0) or (eventually[0, {deadline}] (x{} > 0)))", asker + 1);
    vec![joined((0..agents).step_by(2).map(pair), " and ")]
}

/// The `φ` of the tanks workload.
pub fn tanks(agents: usize, floor: f64) -> Vec<String> {
    vec![format!("{} > {floor}", joined((0..agents).map(|agent| format!("x{agent}")), " + "))]
}

/// The `φ` of the voting workload.
pub fn voting(agents: usize, limit: f64) -> Vec<String> {
    let sum = joined((0..agents).map(|agent| format!("x{agent}")), " + ");
    vec![joined((0..agents).map(|agent| format!("(abs(x{agent} - ({sum}) / {agents}) < {limit})")), " and ")]
}

/// The `φ` of the relief workload.
pub fn relief() -> Vec<String> {
    vec!["(x0 < 0.8) or (eventually[0, 600] (x1 > -0.2))".into()]
}

/// The `φ` of the grid workload.
pub fn grid(agents: usize, limit: f64) -> Vec<String> {
    vec![format!("abs({}) < {limit}", joined((0..agents).map(|agent| format!("x{agent} * y{agent}")), " + "))]
}

/// The `φ` of the drones and orbit workloads, with squares as powers and as products.
pub fn apart(agents: usize, axes: &str, margin: f64) -> Vec<String> {
    let squares: [fn(String) -> String; 2] = [|term| format!("{term}^2"), |term| format!("{term} * {term}")];
    let spelled = |square: fn(String) -> String| {
        let apart = |(i, j): (usize, usize)| {
            let terms = axes.chars().map(|axis| square(format!("({axis}{i} - {axis}{j})")));
            format!("(sqrt({}) > {margin})", joined(terms, " + "))
        };
        joined((0..agents).flat_map(|i| (0..i).map(move |j| (i, j))).map(apart), " and ")
    };
    squares.map(spelled).into()
}

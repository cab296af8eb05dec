//! How a generated monitor's time grows with the rows, the window and the skew, and with edges, caveats and clocks.

use skewmon_testkit::workloads::{self, Workload};

use crate::Request;
use crate::contest::{Job, best_times};
use crate::subjects::{
    Setting, Subject, drones, grid, handover, long_window, orbit, relay, response, tanks, to_rise, voting,
};

/// Makes the smaller and the larger job, given the rows per agent.
type Comparison = fn(usize) -> [Job<'static>; 2];

pub fn run(request: &Request) {
    let lines: Vec<(&str, Comparison)> = vec![
        ("handover-rows-x10", |rows| {
            by_rows(handover::SUBJECT, rows, |rows| workloads::handover(rows, 2, 1))
        }),
        ("response-rows-x10", |rows| {
            by_rows(response::SUBJECT, rows, |rows| workloads::response(rows, 2, 1))
        }),
        ("tanks-rows-x10", |rows| by_rows(tanks::SUBJECT, rows, |rows| workloads::tanks(rows, 4, 1))),
        ("drones-rows-x10", |rows| by_rows(drones::SUBJECT, rows, |rows| workloads::drones(rows, 4, 1))),
        ("relay-rows-x10", |rows| by_rows(relay::SUBJECT, rows, workloads::relay)),
        ("response-window-x100", |rows| {
            let workload = workloads::response(rows, 2, 1);
            [response::SUBJECT, long_window::SUBJECT]
                .map(|subject| (subject.generated)(&workload, Setting::default()))
        }),
        ("tanks-skew-x10", |rows| {
            by_skew(tanks::SUBJECT, &workloads::tanks(rows, 4, 1), [(40, None), (400, None)])
        }),
        // Each limit leaves as little room as the spec's own does.
        ("voting-skew-x10", |rows| {
            by_skew(voting::SUBJECT, &workloads::voting(rows, 3, 1), [(50, None), (500, Some(1.06))])
        }),
        ("grid-skew-x10", |rows| {
            by_skew(grid::SUBJECT, &workloads::grid(rows / 5, 12, 1), [(100, None), (1000, Some(2300.0))])
        }),
        ("orbit-skew-from-a-tenth", |rows| {
            by_skew(orbit::SUBJECT, &workloads::orbit(rows, 2, 1), [(100, None), (1000, None)])
        }),
        ("orbit-skew-x10", |rows| {
            by_skew(orbit::SUBJECT, &workloads::orbit(rows, 2, 1), [(1000, None), (10_000, None)])
        }),
        ("response-to-rise", |rows| {
            let workload = workloads::response(rows, 2, 1);
            [response::SUBJECT, to_rise::SUBJECT]
                .map(|subject| (subject.generated)(&workload, Setting::default()))
        }),
        ("handover-caveats", |rows| by_caveats(handover::SUBJECT, &workloads::handover(rows, 2, 1))),
        ("response-caveats", |rows| by_caveats(response::SUBJECT, &workloads::response(rows, 2, 1))),
        ("tanks-caveats", |rows| by_caveats(tanks::SUBJECT, &workloads::tanks(rows, 4, 1))),
        ("drones-caveats", |rows| by_caveats(drones::SUBJECT, &workloads::drones(rows, 4, 1))),
        ("handover-clocks", |rows| by_clocks(handover::SUBJECT, &workloads::handover(rows, 2, 1))),
        ("response-clocks", |rows| by_clocks(response::SUBJECT, &workloads::response(rows, 2, 1))),
        ("tanks-clocks", |rows| by_clocks(tanks::SUBJECT, &workloads::tanks(rows, 4, 1))),
        ("drones-clocks", |rows| by_clocks(drones::SUBJECT, &workloads::drones(rows, 4, 1))),
    ];
    let heading = format!("{:<30}{:>10}{:>10}{:>10}", "ms", "smaller", "larger", "ratio");
    for (name, comparison) in request.select("scaling", &heading, lines) {
        let [smaller, larger] = comparison(request.rows);
        let [smaller, larger] = best_times([&smaller, &larger]).map(|seconds| seconds * 1e3);
        println!("{name:<30}{smaller:>10.2}{larger:>10.2}{:>10.2}", larger / smaller);
    }
}

fn by_rows(subject: Subject, rows: usize, workload: fn(usize) -> Workload) -> [Job<'static>; 2] {
    [rows / 10, rows].map(|rows| (subject.generated)(&workload(rows), Setting::default()))
}

fn by_skew(subject: Subject, workload: &Workload, settings: [(u64, Option<f64>); 2]) -> [Job<'static>; 2] {
    settings.map(|(millis, limit)| {
        (subject.generated)(workload, Setting { skew_millis: Some(millis), limit, ..Setting::default() })
    })
}

fn by_caveats(subject: Subject, workload: &Workload) -> [Job<'static>; 2] {
    [false, true].map(|caveats| (subject.generated)(workload, Setting { caveats, ..Setting::default() }))
}

fn by_clocks(subject: Subject, workload: &Workload) -> [Job<'static>; 2] {
    [false, true].map(|clocks| (subject.generated)(workload, Setting { clocks, ..Setting::default() }))
}

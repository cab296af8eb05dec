//! How a generated monitor's time grows with the rows, the window and the skew, and with edges and caveats.

use std::time::Duration;

use skewmon_testkit::workloads::{self, Workload};

use crate::Request;
use crate::contest::{Job, best_times};
use crate::subjects::{Subject, drones, handover, long_window, response, tanks, to_rise};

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
        ("response-window-x100", |rows| {
            let workload = workloads::response(rows, 2, 1);
            [response::SUBJECT, long_window::SUBJECT].map(|subject| (subject.generated)(&workload, &|_| ()))
        }),
        ("tanks-skew-x10", |rows| {
            let workload = workloads::tanks(rows, 4, 1);
            [40, 400].map(|ms| {
                (tanks::SUBJECT.generated)(&workload, &|options| {
                    options.skew = Some(Duration::from_millis(ms))
                })
            })
        }),
        ("response-to-rise", |rows| {
            let workload = workloads::response(rows, 2, 1);
            [response::SUBJECT, to_rise::SUBJECT].map(|subject| (subject.generated)(&workload, &|_| ()))
        }),
        ("handover-caveats", |rows| by_caveats(handover::SUBJECT, &workloads::handover(rows, 2, 1))),
        ("response-caveats", |rows| by_caveats(response::SUBJECT, &workloads::response(rows, 2, 1))),
        ("tanks-caveats", |rows| by_caveats(tanks::SUBJECT, &workloads::tanks(rows, 4, 1))),
        ("drones-caveats", |rows| by_caveats(drones::SUBJECT, &workloads::drones(rows, 4, 1))),
    ];
    let heading = format!("{:<30}{:>10}{:>10}{:>10}", "ms", "smaller", "larger", "ratio");
    for (name, comparison) in request.select("scaling", &heading, lines) {
        let [smaller, larger] = comparison(request.rows);
        let [smaller, larger] = best_times([&smaller, &larger]).map(|seconds| seconds * 1e3);
        println!("{name:<30}{smaller:>10.2}{larger:>10.2}{:>10.2}", larger / smaller);
    }
}

fn by_rows(subject: Subject, rows: usize, workload: fn(usize) -> Workload) -> [Job<'static>; 2] {
    [rows / 10, rows].map(|rows| (subject.generated)(&workload(rows), &|_| ()))
}

fn by_caveats(subject: Subject, workload: &Workload) -> [Job<'static>; 2] {
    [false, true].map(|caveats| (subject.generated)(workload, &|options| options.caveats = caveats))
}

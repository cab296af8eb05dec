//! Generated monitors beside sentil, the plan runner, and a bare pass over the data.

use std::hint::black_box;

use skewmon_testkit::workloads::{Workload, drones, grid, handover, orbit, response, tanks, voting};

use crate::contest::best_times;
use crate::subjects::{self, Setting, Subject};
use crate::{Request, peer};

/// One line of the table.
struct Line {
    subject: Subject,
    workload: fn(usize, usize, u64) -> Workload,
    agents: usize,
    seed: u64,
    /// The property's `φ` in sentil's syntax.
    spellings: Vec<String>,
}

/// Prints both sections, and gives the times of the standard one.
pub fn run(request: &Request) -> Vec<(String, [f64; 3])> {
    let line =
        |subject, workload, agents, seed, spellings| Line { subject, workload, agents, seed, spellings };
    let standard = vec![
        ("handover", line(subjects::handover::SUBJECT, handover, 2, 1, peer::handover(2))),
        ("response", line(subjects::response::SUBJECT, response, 2, 1, peer::response(2, 600))),
        ("tanks", line(subjects::tanks::SUBJECT, tanks, 4, 1, peer::tanks(4, 22.0))),
        ("drones", line(subjects::drones::SUBJECT, drones, 4, 1, peer::apart(4, "xyz", 5.7))),
        ("voting", line(subjects::voting::SUBJECT, voting, 3, 1, peer::voting(3, 0.143))),
        ("grid", line(subjects::grid::SUBJECT, short_grid, 12, 1, peer::grid(12, 620.0))),
        ("orbit", line(subjects::orbit::SUBJECT, orbit, 2, 1, peer::apart(2, "xy", 1.0))),
    ];
    // Other seeds, agent counts and thresholds, to show up tuning that suits only those above.
    let variants = vec![
        ("handover-4", line(subjects::handover_4::SUBJECT, handover, 4, 2, peer::handover(4))),
        ("response-4", line(subjects::response_4::SUBJECT, response, 4, 3, peer::response(4, 500))),
        ("tanks-7", line(subjects::tanks_7::SUBJECT, tanks, 7, 4, peer::tanks(7, 41.9))),
        ("drones-3", line(subjects::drones_3::SUBJECT, drones, 3, 5, peer::apart(3, "xyz", 7.7))),
        ("voting-5", line(subjects::voting_5::SUBJECT, voting, 5, 6, peer::voting(5, 0.172))),
        ("grid-6", line(subjects::grid_6::SUBJECT, short_grid, 6, 7, peer::grid(6, 340.0))),
        ("orbit-3", line(subjects::orbit_3::SUBJECT, orbit, 3, 8, peer::apart(3, "xy", 1.0))),
    ];
    for (name, line) in &standard {
        assert_eq!(line.subject.text, (line.workload)(1, line.agents, 1).spec, "{name}.stl is out of date");
    }
    let heading = format!(
        "{:<20}{:>10}{:>10}{:>10}{:>10}{:>18}{:>18}  sentil's method",
        format!("ms, {} rows", request.rows),
        "generated",
        "sentil",
        "runner",
        "reading",
        "sentil/generated",
        "runner/generated"
    );
    let [standard, _] = [("standard", standard), ("variant", variants)].map(|(section, lines)| {
        let lines = request.select(section, &heading, lines).into_iter();
        lines.map(|(name, line)| (name.clone(), measure(&name, &line, request.rows))).collect()
    });
    standard
}

/// The grid has a fifth as many rows of each agent.
pub fn short_grid(rows: usize, agents: usize, seed: u64) -> Workload {
    grid(rows.div_ceil(5), agents, seed)
}

/// Prints a line, and gives the milliseconds of the generated monitor, the runner and sentil.
fn measure(name: &str, line: &Line, rows: usize) -> [f64; 3] {
    let workload = |rows: usize| (line.workload)(rows, line.agents, line.seed);
    let (method, invariant) = peer::quickest(&line.spellings, &workload(rows / 50));
    let (workload, spec) = (workload(rows), crate::tables::checked(line.subject.text));
    let [generated, sentil, runner, reading] = best_times([
        &(line.subject.generated)(&workload, Setting::default()),
        &peer::job(method, invariant, &workload),
        &subjects::planned(&spec, &workload),
        &|| read(black_box(&workload)),
    ])
    .map(|seconds| seconds * 1e3);
    println!(
        "{name:<20}{generated:>10.2}{sentil:>10.2}{runner:>10.2}{reading:>10.2}{:>18.2}{:>18.2}  {method:?}",
        sentil / generated,
        runner / generated
    );
    [generated, runner, sentil]
}

/// Reads every time and value once, with as little work on each as there can be.
fn read(workload: &Workload) {
    for log in &workload.logs {
        black_box(log.times.iter().fold(0, |all, time| all ^ time));
        for (_, column) in &log.reals {
            black_box(column.iter().fold(0, |all, value| all ^ value.to_bits()));
        }
        for (_, column) in &log.flags {
            black_box(column.iter().fold(0, |all, &value| all ^ u8::from(value)));
        }
    }
}

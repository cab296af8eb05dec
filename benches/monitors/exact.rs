//! Exact verdicts on long traces: once a limit is past what the logs allow, and on dense races.

use skewmon::Verdict::{self, False, Inconclusive, True};
use skewmon_testkit::workloads::{self, Workload};

use crate::Request;
use crate::contest::best_times;
use crate::side_by_side::short_grid;
use crate::subjects::{Setting, Subject, grid, orbit, switching, voting};

/// A spec, its workload with so many agents, and a limit with the verdict that it gives.
type Line = (Subject, fn(usize, usize, u64) -> Workload, usize, f64, Verdict);

pub fn run(request: &Request) {
    // Of each: just past the margin, then where violations are many, and then where it is false.
    let lines: Vec<(&str, Line)> = vec![
        ("voting-0.135", (voting::SUBJECT, workloads::voting, 3, 0.135, Inconclusive)),
        ("voting-0.1", (voting::SUBJECT, workloads::voting, 3, 0.1, Inconclusive)),
        ("voting-0.002", (voting::SUBJECT, workloads::voting, 3, 0.002, False)),
        ("grid-450", (grid::SUBJECT, short_grid, 12, 450.0, Inconclusive)),
        ("grid-350", (grid::SUBJECT, short_grid, 12, 350.0, Inconclusive)),
        ("grid-10", (grid::SUBJECT, short_grid, 12, 10.0, False)),
        ("orbit-1.06", (orbit::SUBJECT, workloads::orbit, 2, 1.06, False)),
        ("orbit-5", (orbit::SUBJECT, workloads::orbit, 2, 5.0, False)),
    ];
    let heading = format!("{:<30}{:>10}{:>10}{:>10}  verdict", "ms", "true", "other", "ratio");
    // The limits are those of the whole workloads.
    let lines = request.select("exact", &heading, lines).into_iter().filter(|_| request.rows >= 1_000_000);
    for (name, (subject, workload, agents, limit, verdict)) in lines {
        let workload = workload(request.rows, agents, 1);
        let [own, other] = [(None, True), (Some(limit), verdict)].map(|(limit, verdict)| {
            (subject.generated)(&workload, Setting { limit, exactly: Some(verdict), ..Setting::default() })
        });
        let [own, other] = best_times([&own, &other]).map(|seconds| seconds * 1e3);
        println!("{name:<30}{own:>10.2}{other:>10.2}{:>10.2}  {verdict}", other / own);
    }
    for (name, ()) in request.select("exact", &format!("{:<30}{:>10}", "", "ms"), vec![("switching", ())]) {
        let workload = workloads::switching(request.rows / 250, 8, 1);
        let job =
            (switching::SUBJECT.generated)(&workload, Setting { exactly: Some(True), ..Setting::default() });
        println!("{name:<30}{:>10.2}", best_times([&job])[0] * 1e3);
    }
}

//! Margins: without skew beside sentil, which does the same job, and with skew beside the verdict.

use skewmon::Verdict;
use skewmon_testkit::workloads::{Workload, drones, relief, tanks, voting};

use crate::contest::best_times;
use crate::side_by_side::short_grid;
use crate::subjects::{self, Setting, Subject};
use crate::{Request, peer};

/// A spec, and its workload with so many agents.
type Line = (Subject, fn(usize, usize, u64) -> Workload, usize);

const TANKS: Line = (subjects::tanks::SUBJECT, tanks, 4);
const DRONES: Line = (subjects::drones::SUBJECT, drones, 4);
const VOTING: Line = (subjects::voting::SUBJECT, voting, 3);

pub fn run(request: &Request) {
    let with_peer = vec![
        ("tanks", (TANKS, peer::tanks(4, 22.0))),
        ("drones", (DRONES, peer::apart(4, "xyz", 5.7))),
        ("voting", (VOTING, peer::voting(3, 0.143))),
        ("relief", ((subjects::relief::SUBJECT, relief as _, 2), peer::relief())),
    ];
    let heading = format!("{:<30}{:>10}{:>10}{:>18}", "ms, at skew 0", "margin", "sentil", "sentil/margin");
    for (name, ((subject, workload, agents), spellings)) in request.select("robustness", &heading, with_peer)
    {
        let (method, invariant) = peer::quickest(&spellings, &workload(request.rows / 50, agents, 1));
        let workload = workload(request.rows, agents, 1);
        let own = (subject.generated)(
            &workload,
            Setting { skew_millis: Some(0), margin: true, ..Setting::default() },
        );
        let [own, sentil] =
            best_times([&own, &peer::job(method, invariant, &workload)]).map(|seconds| seconds * 1e3);
        println!("{name:<30}{own:>10.2}{sentil:>10.2}{:>18.2}", sentil / own);
    }

    let with_skew = vec![
        ("tanks", TANKS),
        ("drones", DRONES),
        ("voting", VOTING),
        ("grid", (subjects::grid::SUBJECT, short_grid, 12)),
    ];
    let heading = format!(
        "{:<30}{:>10}{:>14}{:>8}{:>10}{:>8}",
        "ms, with skew", "verdict", "approximate", "ratio", "exact", "ratio"
    );
    for (name, (subject, workload, agents)) in request.select("margin", &heading, with_skew) {
        let workload = workload(request.rows, agents, 1);
        let [verdict, approximate, exact] =
            [(false, Some(Verdict::True)), (true, None), (true, Some(Verdict::True))].map(
                |(margin, exactly)| {
                    (subject.generated)(&workload, Setting { margin, exactly, ..Setting::default() })
                },
            );
        let [verdict, approximate, exact] =
            best_times([&verdict, &approximate, &exact]).map(|seconds| seconds * 1e3);
        println!(
            "{name:<30}{verdict:>10.2}{approximate:>14.2}{:>8.1}{exact:>10.2}{:>8.1}",
            approximate / verdict,
            exact / verdict
        );
    }
}

//! The cost of one check of a short trace: the paper's random pairs of 32 rows.

use std::hint::black_box;
use std::time::Duration;

use skewmon::{Error, Mode, Outcome, Verdict, stl};
use skewmon_testkit::workloads::random_pair;

use crate::Request;
use crate::contest::best_times;
use crate::subjects::load;

stl! { mod pair = "testkit/specs/pair.stl"; }
use pair::{A, B, Monitor, Trace};

type Property = fn(&Monitor, &Trace) -> Result<Outcome, Error>;

/// Enough different pairs that the processor cannot learn their branches by heart.
const PAIRS: u64 = 500;
const SKEWS: [u64; 4] = [1, 2, 4, 8];

pub fn run(request: &Request) {
    let lines: Vec<(&str, Property)> = vec![
        ("phi1", Monitor::phi1),
        ("phi2", Monitor::phi2),
        ("phi3-bounded", Monitor::phi3),
        ("phi4", Monitor::phi4),
        ("phi5", Monitor::phi5),
        ("phi6-bounded", Monitor::phi6),
    ];
    let columns = SKEWS.map(|skew| format!("{:>10}", format!("skew {skew} s")));
    let heading = format!("{:<20}{}", "µs a check, 32 rows", columns.concat());
    let traces: Vec<Trace> = (0..PAIRS).map(trace).collect();
    for (name, property) in request.select("pairs", &heading, lines) {
        let jobs = SKEWS.map(|skew| job(property, skew, &traces));
        let times = best_times(jobs.each_ref().map(|job| job as &dyn Fn()));
        println!(
            "{name:<20}{}",
            times.map(|seconds| format!("{:>10.2}", seconds * 1e6 / PAIRS as f64)).concat()
        );
    }
}

fn job(property: Property, skew: u64, traces: &[Trace]) -> impl Fn() {
    let mut monitor = Monitor::default();
    monitor.options.mode = Mode::Approximate;
    monitor.options.skew = Some(Duration::from_secs(skew));
    move || {
        for trace in traces {
            let outcome = property(&monitor, black_box(trace)).unwrap();
            // The log itself is one retiming, so the opposite of its result is always wrong.
            assert_ne!(outcome.verdict(), Verdict::from(!outcome.as_logged()));
        }
    }
}

fn trace(seed: u64) -> Trace {
    let (logs, mut trace) = (random_pair(32, seed).logs, Trace::new());
    load!(trace.a, logs[0], A { x } in reals);
    load!(trace.b, logs[1], B { x } in reals);
    trace
}

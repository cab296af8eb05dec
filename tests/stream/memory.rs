//! A stream's memory, seen through a counting allocator.
//!
//! `SKEWMON_ROWS=1000000 cargo test --release --test stream memory -- --nocapture` compares a million rows
//! with ten million.

use allocation_counter::measure;
use skewmon::{Error, Monitoring, Report, Streaming, Time, stl};
use skewmon_testkit::workloads::{self, Log, Workload};

stl! { mod handover = "benches/specs/handover.stl"; }
stl! { mod response = "benches/specs/response.stl"; }
stl! { mod tanks = "benches/specs/tanks.stl"; }
stl! {
    mod troubled {
        skew 50ms;
        agent a { p: bool }
        agent b { p: bool }
        property prompt = always (a.p -> eventually[0, 100ms] b.p);
        #[allow(non_copyless)]
        property asked = always (b.p -> (not a.p since (a.p and once b.p)) and historically[0, 2s] not a.p);
    }
}

/// The rows per agent of the workload that is sent over and over.
const LAP: usize = 2000;
/// A buffer is fullest when a clear-out falls at the worst moment, which takes this many rows to happen.
const WARM_UP: usize = 200_000;

/// Streams a workload for ten times as long as it takes to warm up, and gives the number of violations.
/// `push` sends one row of the log of the agent with the given index.
fn stays_flat<M: Monitoring + Default>(
    workload: &Workload,
    push: impl Fn(&mut M::Stream, usize, Time, &Log, usize) -> Result<(), Error>,
) -> usize {
    let rows = std::env::var("SKEWMON_ROWS").map_or(WARM_UP, |text| text.parse().unwrap());
    let (laps, mut violations) = (rows / LAP / workload.logs.len(), 0);
    let period = workload.logs.iter().map(|log| log.times[LAP]).max().unwrap() + 1_000_000_000;
    let mut send = |stream: &mut M::Stream, laps: std::ops::Range<usize>| {
        for (lap, row) in laps.flat_map(|lap| (0..LAP).map(move |row| (lap, row))) {
            for (agent, log) in workload.logs.iter().enumerate() {
                push(stream, agent, Time::from_nanos(lap as i64 * period + log.times[row]), log, row)
                    .unwrap();
                while let Some(report) = stream.next_report() {
                    violations += usize::from(matches!(report, Report::Violation { to: Some(_), .. }));
                }
            }
        }
    };

    let mut stream = None;
    let first = measure(|| send(stream.insert(M::default().stream().unwrap()), 0..laps));
    let mut stream = stream.unwrap();
    assert_eq!(stream.unwatched(), []);
    let rest = measure(|| send(&mut stream, laps..10 * laps));
    let (short, long) = (first.bytes_max, first.bytes_max.max(first.bytes_current as u64 + rest.bytes_max));
    println!("{}: peak {short} bytes at {rows} rows, {long} at ten times that", std::any::type_name::<M>());
    assert_eq!((rest.count_total, long), (0, short));
    violations
}

/// [`stays_flat`] for a spec of two agents `a` and `b` with a flag each.
macro_rules! flags_stay_flat {
    ($spec:ident, $workload:path) => {
        stays_flat::<$spec::Monitor>(&$workload(LAP, 2, 1), |stream, agent, time, log, row| {
            let p = log.flags[0].1[row];
            if agent == 0 {
                stream.a().push(time, $spec::A { p })
            } else {
                stream.b().push(time, $spec::B { p })
            }
        })
    };
}

#[test]
fn handover_needs_no_more_memory_as_it_goes_on() {
    flags_stay_flat!(handover, workloads::handover);
}

#[test]
fn response_needs_no_more_memory_as_it_goes_on() {
    flags_stay_flat!(response, workloads::response);
}

#[test]
fn tanks_need_no_more_memory_as_they_go_on() {
    stays_flat::<tanks::Monitor>(&workloads::tanks(LAP + 1, 4, 1), |stream, agent, time, log, row| {
        stream.tank(agent).push(time, tanks::Tank { level: log.reals[0].1[row] })
    });
}

#[test]
fn frequent_violations_and_an_unbounded_past_need_no_more_memory() {
    let violations = flags_stay_flat!(troubled, workloads::response);
    assert!(violations > 100_000, "{violations}");
}

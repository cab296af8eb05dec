//! A stream's memory, seen through a counting allocator.
//!
//! `SKEWMON_ROWS=1000000 cargo test --release --test cost stream_memory -- --nocapture` compares a million rows
//! with ten million.

use std::borrow::Cow;

use allocation_counter::measure;
use fastrand::Rng;
use skewmon::{Error, Monitoring, Report, Streaming, Time, Unwatched, stl};
use skewmon_runtime::{AgentId, Stream};
use skewmon_testkit::workloads::{self, Log, Workload};
use skewmon_testkit::{Case, Connective, Flag, Formula, Prefix, Row, Shape, Window};

use crate::support::{Subject, cases, spec};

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

/// The case's formula under some goal, perhaps beside a goal that stays open or is soon settled.
fn among_goals(mut case: Case, random: &mut Rng) -> Case {
    let mut goal = |formula: Formula| match random.u8(..5) {
        0 => formula,
        1 | 2 => formula.prefix(Prefix::Always, Window::ALL),
        _ => formula.prefix(Prefix::Eventually, Window::ALL),
    };
    let (own, other) = (goal(case.formula), goal(Formula::Signal(0, Flag::Q)));
    case.formula = match random.u8(..4) {
        0 => own,
        1 => other.connect(Connective::Or, own),
        _ => other.connect(Connective::And, own),
    };
    // A signal that never changes keeps its goal open for good.
    let steady = random.u8(..4);
    case.logs[0].iter_mut().filter(|_| steady > 0).for_each(|row| row.q = steady > 1);
    case
}

/// The peak memory of streaming the case's events over and over, after `rows` and after four times as many.
fn peaks(case: &Case, rows: usize) -> Option<(u64, u64)> {
    let Subject { runner, mut options, .. } = case.into();
    let plan = &runner.plan.property;
    Unwatched::find("f", plan).is_none().then_some(())?;
    (options.end, options.caveats) = (None, case.has_states);
    let mut lap: Vec<(AgentId, Row)> = Vec::new();
    for (agent, log) in AgentId::each(&case.logs) {
        let events = case.events(agent.0);
        lap.push((agent, Row { time: case.start, ..log[events.start - 1] }));
        lap.extend(log[events].iter().map(|&row| (agent, row)));
    }
    lap.sort_by_key(|(_, row)| row.time);

    let tables = vec![spec(&case.spec()).groups[0].empty_table(); case.logs.len()];
    let mut stream = Stream::new([Cow::Owned(plan.clone())], runner.agents(), tables, &[], &options).unwrap();
    let mut endless = (0..).flat_map(|round| lap.iter().map(move |&(agent, row)| (agent, round, row)));
    let mut send = |rows: usize| {
        for (agent, round, row) in endless.by_ref().take(rows) {
            let time = Time::from_nanos(row.time + round * (case.end - case.start));
            stream.push(agent, time, &[row.x, row.y], &[row.p, row.q]).unwrap();
            while stream.next_report(&["f"]).is_some() {}
        }
    };
    let (first, rest) = (measure(|| send(rows)), measure(|| send(3 * rows)));
    Some((first.bytes_max, first.bytes_max.max(first.bytes_current as u64 + rest.bytes_max)))
}

#[test]
fn no_formula_that_streams_needs_more_memory_as_it_goes_on() {
    let mut watched = 0;
    let shape = Shape { skew: 0..=3, events: 10..=30, ..Shape::long() };
    let clocked = cases(100, Shape { clocks: true, agents: 1..=3, ..shape.clone() });
    let further = cases(150, Shape { states: true, ..shape.clone() }).chain(clocked);
    for (seed, case) in (0..).zip(cases(300, shape).chain(further)) {
        let case = among_goals(case, &mut Rng::with_seed(seed));
        let Some((short, long)) = peaks(&case, 8000) else { continue };
        // A buffer may yet double, as when a clear-out falls at a worse moment. A leak grows fourfold.
        assert!(2 * long < 3 * short, "{short} bytes, and then {long}: {case}");
        watched += 1;
    }
    assert!(watched > 100, "{watched}");
}

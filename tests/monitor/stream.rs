//! Streams against the offline monitor and the reference.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::time::Duration;

use fastrand::Rng;
use skewmon::{
    Error, Mode, Monitoring, Options, Predicates, Report, Streaming, Time, Unwatched, Verdict, stl,
};
use skewmon_compiler::runner::Runner;
use skewmon_runtime::{AgentId, Stream};
use skewmon_testkit::{Case, Row, Shape};

use crate::support::{cases, check, clocked_cases, further_shapes, options, spec};

/// Streams a case in a random interleaving, and checks that it ends as the offline monitor does.
/// Returns the violations, or `None` if the property cannot be watched.
fn streamed(case: &Case, options: &Options, seed: u64) -> Option<Vec<(i64, i64, bool)>> {
    let (spec, mut random) = (spec(&case.spec()), Rng::with_seed(seed));
    let runner = Runner::new(&spec, &spec.properties[0]);
    let tables = vec![spec.groups[0].empty_table(); case.logs.len()];
    let mut stream =
        Stream::new([Cow::Owned(runner.plan.property.clone())], runner.agents(), tables, &[], options)
            .unwrap();
    if Unwatched::find("f", &runner.plan.property).is_some() {
        return None;
    }
    let (mut rest, burst): (Vec<_>, _) =
        (case.logs.iter().map(|log| &log[..]).collect(), [1, 3, 700][random.usize(..3)]);
    while rest.iter().any(|rows| !rows.is_empty()) {
        let agent = random.usize(..rest.len());
        let (now, later) = rest[agent].split_at(random.usize(1..=burst).min(rest[agent].len()));
        for row in now {
            let time = Time::from_nanos(row.time);
            if random.u8(..8) == 0 {
                stream
                    .push(AgentId(agent), time, &[-row.x, 7.0], &[!row.p, row.q == case.has_states])
                    .unwrap();
            }
            stream.push(AgentId(agent), time, &[row.x, row.y], &[row.p, row.q]).unwrap();
        }
        rest[agent] = later;
    }
    let (outcome, offline) = (stream.finish(&["f"]).unwrap().remove(0).1, check(case, options));
    assert_eq!((outcome.verdict(), outcome.as_logged()), (offline.verdict(), offline.as_logged()), "{case}");

    // A trigger that looks ahead without a bound is not followed.
    if runner.plan.property.companions.iter().all(|other| Unwatched::find("f", &other.property).is_none()) {
        assert_eq!(outcome.caveats(), offline.caveats(), "{case}");
    }

    let (mut violations, mut settled) = (BTreeMap::new(), Verdict::Unknown);
    while let Some(report) = stream.next_report(&["f"]) {
        match report {
            Report::Violation { from, to, certain, .. } => {
                let (earlier_to, was_certain) =
                    violations.insert(from, (to, certain)).unwrap_or((None, false));
                assert!(
                    certain >= was_certain && (earlier_to.is_none() || earlier_to == to),
                    "retracted: {case}"
                );
            }
            Report::Verdict { verdict, .. } => {
                assert_eq!(std::mem::replace(&mut settled, verdict), Verdict::Unknown)
            }
            other => panic!("{other:?}"),
        }
    }
    assert_eq!(settled, offline.verdict(), "{case}");
    let violations = violations
        .into_iter()
        .map(|(from, (to, certain))| (from.as_nanos(), to.unwrap().as_nanos(), certain));
    let violations: Vec<_> = violations.collect();
    let expected: Vec<_> =
        offline.violations().iter().map(|v| (v.from.as_nanos(), v.to.as_nanos(), v.certain)).collect();
    assert_eq!(violations, expected, "{case}");
    Some(violations)
}

fn varied_options(case: &Case, seed: u64) -> Options {
    let mut options = options(case, Mode::Approximate);
    options.predicates =
        [Predicates::Auto, Predicates::Auto, Predicates::Product, Predicates::Coarse][seed as usize % 4];
    options.caveats = seed % 5 < 3;
    if seed.is_multiple_of(3) {
        (options.start, options.end) = (None, None);
    }
    options
}

#[test]
fn any_interleaving_ends_as_the_offline_monitor_does() {
    let mut watched = 0;
    for always in [true, false] {
        for (seed, case) in
            (0..).zip(cases(700, Shape { always, skew: 0..=3, events: 5..=40, ..Shape::long() }))
        {
            watched += usize::from(streamed(&case, &varied_options(&case, seed), seed).is_some());
        }
    }
    assert!(watched > 500, "{watched}");
}

#[test]
fn so_does_one_with_edges_or_an_open_end() {
    let mut watched = 0;
    for always in [true, false] {
        let shapes = further_shapes(&Shape { always, skew: 0..=3, events: 5..=40, ..Shape::long() });
        for (seed, case) in (0..).zip(shapes.into_iter().flat_map(|shape| cases(150, shape))) {
            watched += usize::from(streamed(&case, &varied_options(&case, seed), seed).is_some());
        }
    }
    assert!(watched > 300, "{watched}");
}

#[test]
fn so_does_one_under_clocks() {
    let mut watched = 0;
    for (always, agents) in [(true, 1..=1), (true, 2..=3), (false, 1..=3)] {
        let shape = Shape { always, agents, events: 5..=40, ..Shape::long() };
        for (seed, case) in (0..).zip(clocked_cases(100, &shape)) {
            watched += usize::from(streamed(&case, &varied_options(&case, seed), seed).is_some());
        }
    }
    assert!(watched > 300, "{watched}");
}

#[test]
fn certain_violations_are_real() {
    let mut certain = 0;
    for (seed, case) in (0..).zip(cases(600, Shape { always: true, ..Shape::default() })) {
        let violations = streamed(&case, &options(&case, Mode::Approximate), seed).unwrap_or_default();
        for (from, to, _) in violations.into_iter().filter(|violation| violation.2) {
            assert!(case.must_fail_within(from, to), "{case}");
            certain += 1;
        }
    }
    assert!(certain > 30, "{certain}");
}

/// The case's rows many times over, with long stretches between in which each agent repeats one row.
fn lengthened(case: &Case, random: &mut Rng) -> Case {
    let (length, mut longer) = (case.end - case.start, case.clone());
    longer.logs.iter_mut().for_each(|log| log.retain(|row| row.time < case.end));
    for _ in 0..8 {
        let (repeats, step) = (random.i64(0..900), (length / 8).max(1));
        for (agent, log) in longer.logs.iter_mut().enumerate() {
            let calm = case.logs[agent][random.usize(..case.logs[agent].len())];
            let calm = Row { q: calm.q && !case.has_states, ..calm };
            log.extend((0..=repeats).map(|repeat| Row { time: longer.end + repeat * step, ..calm }));
            let shift = longer.end + repeats * step - case.start;
            log.extend(
                case.logs[agent][case.events(agent)].iter().map(|row| Row { time: row.time + shift, ..*row }),
            );
        }
        longer.end += repeats * step + length;
    }
    longer
}

#[test]
fn dropping_rows_and_skipping_calm_stretches_changes_nothing() {
    let shape = Shape { always: true, skew: 0..=3, events: 4..=20, ..Shape::long() };
    let further = further_shapes(&shape).into_iter().flat_map(|shape| cases(40, shape));
    let clocked = clocked_cases(40, &Shape { agents: 1..=3, ..shape.clone() });
    for (seed, case) in (0..).zip(cases(150, shape).chain(further).chain(clocked)) {
        let case = lengthened(&case, &mut Rng::with_seed(seed));
        let options = varied_options(&case, seed);
        streamed(&case, &options, seed);
        // Without its repeated rows the trace fits one block, and nothing is skipped.
        let mut short = case.clone();
        let values = |row: &mut Row| {
            (row.x.to_bits(), row.y.to_bits(), row.p, row.q, (row.q && case.has_states).then_some(row.time))
        };
        short.logs.iter_mut().for_each(|log| log.dedup_by_key(values));
        let mut options = crate::support::options(&case, Mode::Approximate);
        options.caveats = true;
        let (long, short) = (check(&case, &options), check(&short, &options));
        assert_eq!(long, short, "{}", case.spec());
    }
}

stl! {
    mod relay {
        skew 100ms;
        agent a { p: bool }
        agent b[1] { p: bool }
        property answered = always (a.p -> eventually[0, 1s] b[0].p);
        property some_day = always (a.p -> eventually b[0].p);
        property asks = eventually a.p;
    }
}

fn millis(count: u64) -> Duration {
    Duration::from_millis(count)
}

#[test]
fn an_alarm_comes_within_the_look_ahead_and_a_few_skews() {
    let mut stream = relay::Monitor::default().stream().unwrap();
    stream.a().push(millis(0), relay::A { p: false }).unwrap();
    stream.b(0).push(millis(0), relay::B { p: false }).unwrap();
    stream.a().push(millis(5000), relay::A { p: true }).unwrap();
    let mut heard = Vec::new();
    for now in (5000..8000).step_by(10) {
        stream.a().heartbeat(millis(now)).unwrap();
        stream.b(0).heartbeat(millis(now)).unwrap();
        heard.extend(std::iter::from_fn(|| stream.next_report()).map(|report| match report {
            Report::Violation { property, from, to, certain, .. } => {
                format!("{now} {property} {from} {to:?} {certain}")
            }
            Report::Verdict { property, verdict, .. } => format!("{now} {property} {verdict}"),
            other => panic!("{other:?}"),
        }));
    }
    assert_eq!(
        heard,
        [
            "5100 asks true",
            "6200 answered 4.9 None false",
            "6200 answered false",
            "6300 answered 4.9 None true"
        ]
    );
}

#[test]
fn a_property_without_a_bound_is_left_out_with_the_reason() {
    let stream = relay::Monitor::default().stream().unwrap();
    let reasons: Vec<_> = stream.unwatched().iter().map(ToString::to_string).collect();
    let expected = "`some_day` cannot be watched: its `eventually` (or negated `always`) looks ahead without a bound; \
                    give it one, as in `eventually[0, 10s]`";
    assert_eq!(reasons, [expected]);
}

#[test]
fn refused_rows_leave_the_stream_usable() {
    let mut monitor = relay::Monitor::default();
    monitor.options.backlog = 3;
    let mut stream = monitor.stream().unwrap();
    let (off, refusal) = (relay::A { p: false }, |result: Result<(), Error>| result.unwrap_err().to_string());
    (1..=3).for_each(|second| stream.a().push(millis(1000 * second), off).unwrap());
    let silent = "`b[0]` has fallen silent: 3 rows of `a` are waiting for it, which is the backlog limit";
    assert_eq!(refusal(stream.a().push(millis(4000), relay::A { p: true })), silent);
    assert_eq!(refusal(stream.a().push(millis(2500), off)), "time goes back from 3 to 2.5");
    assert_eq!(refusal(stream.b(1).heartbeat(millis(0))), "there is no agent 1 in an array of 1");
    assert_eq!(stream.finish().unwrap_err().to_string(), "the log of `b[0]` has no rows");

    stream.b(0).push(millis(1000), relay::B { p: false }).unwrap();
    stream.a().push(millis(4000), off).unwrap();
    assert_eq!(refusal(stream.a().heartbeat(millis(5000))), silent);
    let verdicts: Vec<_> =
        stream.finish().unwrap().iter().map(|(name, outcome)| (*name, outcome.verdict())).collect();
    assert_eq!(verdicts, [("answered", Verdict::True), ("asks", Verdict::False)]);
    assert_eq!(stream.a().heartbeat(millis(9000)), Err(Error::StreamFinished));
}

//! Generated code against the command line's plan runner.

use std::ops::RangeInclusive;
use std::time::Duration;

use skewmon::{Clock, Error, Mode, Monitoring, Predicates, Time, Verdict, stl};
use skewmon_compiler::runner::Runner;
use skewmon_testkit::{Case, Shape};

use crate::support::{cases, options, spec, tables};

stl! { mod corpus = "tests/monitor/corpus.stl"; }

stl! { mod states = "tests/monitor/states.stl"; }

stl! {
    mod plant {
        agent tank[2] { level: real }
        property supply = always (tank[0].level + tank[1].level > 10);
    }
}

stl! {
    mod substation {
        clock relay { error: 100ms, drift: 100ppm }
        clock relay[1] { error: 100ms }
        agent relay[3] { trip: bool, open: bool }
        property first = always (relay[0].trip -> eventually[0, 50ms] relay[0].open);
        property second = always (relay[1].trip -> eventually[0, 50ms] relay[1].open);
        property third = always (relay[2].trip -> eventually[0, 50ms] relay[2].open);
    }
}

fn trace(case: &Case) -> corpus::Trace {
    let mut trace = corpus::Trace::new();
    for (log, rows) in trace.a.iter_mut().zip(&case.logs) {
        for row in rows {
            log.push(Time::from_nanos(row.time), corpus::A { x: row.x, y: row.y, p: row.p, q: row.q })
                .unwrap();
        }
    }
    trace
}

/// Holds generated code to the plan runner, and gives the verdicts.
fn verdicts_of_both(mode: Mode, count: u64, events: RangeInclusive<usize>) -> Vec<Verdict> {
    use corpus::Monitor as M;
    #[rustfmt::skip]
    let methods = [
        M::covered, M::answered, M::caused, M::steady, M::handed, M::bounded, M::weak, M::kept, M::mirrored,
        M::own_clock, M::windowed, M::sometime, M::total, M::apart, M::extremes, M::waves, M::powers,
        M::shared_part, M::one_row, M::fixed,
    ];
    let spec = spec(include_str!("corpus.stl"));
    let runners: Vec<_> = spec.properties.iter().map(|property| Runner::new(&spec, property)).collect();
    assert_eq!(methods.len(), runners.len());
    let shape = Shape {
        agents: 3..=3,
        events,
        skew: 0..=3,
        non_finite: true,
        depth: 1,
        units: &[500_000_000],
        ..Shape::default()
    };
    let mut seen = Vec::new();
    let clocked = cases(count / 4, Shape { clocks: true, ..shape.clone() });
    for (seed, case) in cases(count, shape).chain(clocked).enumerate() {
        let mut monitor =
            M { params: corpus::Params { margin: (seed % 5) as f64 / 2.0 }, options: options(&case, mode) };
        monitor.options.predicates = [Predicates::Auto, Predicates::Product, Predicates::Coarse][seed % 3];
        monitor.options.margin = seed % 10 == 0;
        let (trace, tables) = (trace(&case), tables(&case));
        let tables: Vec<_> = tables.iter().collect();
        for ((method, runner), property) in methods.iter().zip(&runners).zip(&spec.properties) {
            let outcome = method(&monitor, &trace).unwrap();
            let walked = runner.check(&tables, &[monitor.params.margin], &monitor.options).unwrap();
            assert_eq!(outcome, walked, "{}\n{case}", property.name);
            seen.push(outcome.verdict());
        }
    }
    seen
}

#[test]
fn they_agree_on_states_edges_and_caveats_too() {
    use states::Mode::{M0, M1, M2, Other};
    let spec = spec(include_str!("states.stl"));
    let runners: Vec<_> = spec.properties.iter().map(|property| Runner::new(&spec, property)).collect();
    let shape = Shape {
        agents: 3..=3,
        events: 0..=12,
        states: true,
        depth: 1,
        units: &[500_000_000],
        ..Shape::default()
    };
    let mut seen = Vec::new();
    for (seed, case) in cases(60, shape).enumerate() {
        let mode = if seed % 3 == 0 { Mode::Exact } else { Mode::Approximate };
        let mut monitor = states::Monitor { options: options(&case, mode), ..Default::default() };
        (monitor.options.open_end, monitor.options.caveats) = (seed % 2 == 0, true);
        monitor.options.margin = seed % 5 == 0;
        let (mut trace, mut tables) = (states::Trace::new(), vec![spec.groups[0].empty_table(); 3]);
        for ((log, table), rows) in trace.a.iter_mut().zip(&mut tables).zip(&case.logs) {
            for row in rows {
                let typed = states::A {
                    x: 0.5 + row.x.clamp(-9.0, 9.0),
                    y: [M0, M1, M2, Other][row.y as usize],
                    p: row.p,
                    q: row.q,
                };
                log.push(Time::from_nanos(row.time), typed).unwrap();
                table.push(Time::from_nanos(row.time), &[typed.x, row.y], &[row.p, row.q]).unwrap();
                assert_eq!(log.iter().last().unwrap().1, typed);
            }
        }
        for (runner, property) in runners.iter().zip(&spec.properties) {
            let walked = runner.check(&Vec::from_iter(&tables), &[], &monitor.options).unwrap();
            assert_eq!(monitor.check(&property.name, &trace).unwrap(), walked, "{}\n{case}", property.name);
            seen.push(walked.verdict());
        }
    }
    for verdict in [Verdict::True, Verdict::False, Verdict::Inconclusive] {
        assert!(seen.iter().filter(|&&seen| seen == verdict).count() > 10, "{verdict}");
    }
}

#[test]
fn generated_code_and_the_plan_runner_give_the_same_approximate_outcomes() {
    let seen = verdicts_of_both(Mode::Approximate, 120, 0..=40);
    for verdict in [Verdict::True, Verdict::False, Verdict::Unknown] {
        assert!(seen.iter().filter(|&&seen| seen == verdict).count() > 100, "{verdict}");
    }
}

#[test]
fn generated_code_and_the_plan_runner_give_the_same_exact_outcomes_and_witnesses() {
    let seen = verdicts_of_both(Mode::Exact, 100, 2..=12);
    for verdict in [Verdict::True, Verdict::False, Verdict::Inconclusive] {
        assert!(seen.iter().filter(|&&seen| seen == verdict).count() > 50, "{verdict}");
    }
}

#[test]
fn bad_input_is_an_error_with_its_cause() {
    let (mut monitor, mut trace) = (plant::Monitor::default(), plant::Trace::new());
    let refusal =
        |monitor: &plant::Monitor, trace: &plant::Trace| monitor.supply(trace).unwrap_err().to_string();
    assert_eq!(monitor.supply(&trace), Err(Error::MissingSkew));
    monitor.options.skew = Some(Duration::MAX);
    assert_eq!(monitor.supply(&trace), Err(Error::SkewTooLarge));

    monitor.options.skew = Some(Duration::from_secs(1_000_000_000));
    let row = plant::Tank { level: 6.0 };
    trace.tank[0].push(Duration::from_secs(2), row).unwrap();
    assert_eq!(refusal(&monitor, &trace), "the log of `tank[1]` has no rows");
    assert_eq!(
        trace.tank[0].push(Duration::from_secs(1), row).unwrap_err().to_string(),
        "time goes back from 2 to 1"
    );

    trace.tank[1].push(Time::from_nanos(i64::MIN), row).unwrap();
    assert_eq!(monitor.supply(&trace).unwrap().verdict(), Verdict::True);
    monitor.options.start = Some(Time::ZERO);
    assert_eq!(refusal(&monitor, &trace), "the trace starts at 0, but the log of `tank[0]` begins only at 2");
    (monitor.options.start, monitor.options.end) = (None, Some(Time::from_nanos(2_000_000_000)));
    assert_eq!(refusal(&monitor, &trace), "the trace is empty: it starts at 2 and ends at 2");
    monitor.options.end = Some(Time::from_nanos(i64::MAX));
    assert_eq!(
        refusal(&monitor, &trace),
        "the trace from 2 to 9223372036.854775807 is over the limit of 10^9 s (31 years)"
    );
}

#[test]
fn of_rows_with_one_time_the_last_wins() {
    let mut trace = plant::Trace::new();
    for level in [1.0, 2.0] {
        trace.tank[0].push(Duration::ZERO, plant::Tank { level }).unwrap();
    }
    assert_eq!(trace.tank[0].iter().collect::<Vec<_>>(), [(Time::ZERO, plant::Tank { level: 2.0 })]);
}

#[test]
fn a_monitor_has_the_clocks_of_its_spec_until_they_are_set_or_a_skew_replaces_them() {
    use Verdict::{Inconclusive, True};
    let (mut monitor, mut trace) = (substation::Monitor::default(), substation::Trace::new());
    for log in &mut trace.relay {
        for (millis, trip, open) in
            [(0, false, false), (1000, true, false), (1020, true, true), (2000, false, false)]
        {
            log.push(Duration::from_millis(millis), substation::Relay { trip, open }).unwrap();
        }
    }
    let verdicts = |monitor: &substation::Monitor| {
        Vec::from_iter(monitor.properties().map(|name| monitor.check(name, &trace).unwrap().verdict()))
    };
    assert_eq!(verdicts(&monitor), [True, Inconclusive, True]);
    assert_eq!(monitor.tolerance("second", &trace).unwrap().factor(), Some(0.15));

    let clock = |millis| Clock::new(Duration::from_millis(millis)).unwrap();
    monitor.set_clock("relay", clock(15)).unwrap();
    monitor.set_clock("relay[2]", clock(16)).unwrap();
    assert_eq!(verdicts(&monitor), [True, True, Inconclusive]);
    let refusal = monitor.set_clock("relay[3]", clock(1)).unwrap_err().to_string();
    assert!(refusal.contains("`relay[3]`"), "{refusal}");

    monitor.options.skew = Some(Duration::from_millis(100));
    assert_eq!(verdicts(&monitor), [Inconclusive; 3]);
}

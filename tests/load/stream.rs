//! Rows by name, and lines from a reader.

use allocation_counter::measure;
use fastrand::Rng;
use skewmon::load::{Error, LiveInput, Monitor, NameKind, Notice, Position, Spec, Value};
use skewmon::{Monitoring, Streaming, Verdict, stl};

use crate::{SPEC, millis, monitor};

stl! { mod handover = "examples/handover/spec.stl"; }

#[test]
fn rows_and_lines_give_the_reports_and_outcomes_of_generated_code() {
    let monitor = Monitor::new(&Spec::from_file("examples/handover/spec.stl").unwrap());
    let mut generated =
        handover::Monitor { options: monitor.options.clone(), ..Default::default() }.stream().unwrap();
    let (mut stream, mut watch) = (monitor.stream().unwrap(), monitor.watch("lines").unwrap());
    let (mut rng, mut lines) = (Rng::with_seed(1), String::from("agent,time [ms],running,flow\n"));
    for step in 0..400 {
        let (agent, time) = (["north", "south"][step % 2], 70 * step as u64);
        if step > 1 && rng.u8(..4) == 0 {
            match agent {
                "north" => generated.north().heartbeat(millis(time)).unwrap(),
                _ => generated.south().heartbeat(millis(time)).unwrap(),
            }
            stream.heartbeat(agent, millis(time)).unwrap();
            lines += &format!("{agent},{time},,\n");
            continue;
        }
        let (running, flow) = (rng.bool(), f64::from(rng.u8(..100)));
        match agent {
            "north" => generated.north().push(millis(time), handover::North { running, flow }).unwrap(),
            _ => generated.south().push(millis(time), handover::South { running, flow }).unwrap(),
        }
        stream.push(agent, millis(time), [("running", Value::Bool(running)), ("flow", flow.into())]).unwrap();
        lines += &format!("{agent},{time},{running},{flow}\n");
    }
    let mut input = LiveInput::open("lines", lines.as_bytes()).unwrap();
    while watch.read_line(&mut input).unwrap() {}

    let expected = generated.finish().unwrap();
    let [by_name, by_line] = [stream.finish().unwrap(), watch.finish().unwrap()];
    assert_eq!(Vec::from_iter(by_name.iter().map(|(name, outcome)| (name, outcome.clone()))), expected);
    assert_eq!(by_name.to_json().replace("<stream>", "lines"), by_line.to_json());
    let reports: Vec<_> = std::iter::from_fn(|| generated.next_report()).collect();
    assert!(reports.len() > 10);
    for report in reports.into_iter().map(Some).chain([None]) {
        assert_eq!((stream.next_report(), watch.next_report().map(|line| line.report())), (report, report));
    }
}

#[test]
fn a_refused_row_changes_nothing() {
    let mut stream = monitor().stream().unwrap();
    let lacking = stream.push("a", millis(0), [("on", true)]);
    assert!(matches!(lacking, Err(Error::MissingValue { signal, .. }) if signal == "a.level"));
    stream.push("a", millis(10), [("on", 1.0), ("level", 5.0)]).unwrap();
    stream.push("b", millis(10), [("on", false)]).unwrap();

    let mut refused = |agent, time, other: (&str, Value)| {
        stream.push(agent, millis(time), [("level", Value::Real(0.0)), other]).unwrap_err()
    };
    assert!(matches!(
        refused("c", 20, ("on", true.into())),
        Error::UnknownName { kind: NameKind::Agent, .. }
    ));
    assert!(matches!(
        refused("a", 20, ("of", true.into())),
        Error::UnknownName { kind: NameKind::Signal, .. }
    ));
    assert!(matches!(refused("a", 20, ("on", 0.5.into())), Error::WrongType { .. }));
    assert!(matches!(refused("a", 20, ("level", true.into())), Error::WrongType { .. }));
    assert!(matches!(
        refused("a", 5, ("on", true.into())),
        Error::Monitor(skewmon::Error::TimeGoesBack { .. })
    ));

    stream.push("a", millis(1000), [("on", true)]).unwrap();
    assert_eq!(stream.finish().unwrap().exit_code(), 0);
    assert!(matches!(
        stream.heartbeat("a", millis(2000)),
        Err(Error::Monitor(skewmon::Error::StreamFinished))
    ));
}

#[test]
fn an_agent_of_an_array_has_two_spellings_unless_another_is_declared_so() {
    let text =
        "skew 0; agent t[2] { x: real } agent t1 { y: real } property p = always t[0].x + t[1].x > t1.y;";
    let mut stream = Monitor::new(&Spec::new(text).unwrap()).stream().unwrap();
    for (agent, signal) in [("t0", "x"), ("t[1]", "x"), ("t1", "y")] {
        stream.push(agent, millis(0), [(signal, 1.0)]).unwrap();
    }
    assert_eq!(stream.finish().unwrap().exit_code(), 0);
}

#[test]
fn pushing_by_name_allocates_nothing_once_warm() {
    let mut stream = monitor().stream().unwrap();
    let mut send = |steps: std::ops::Range<u64>| {
        for step in steps {
            stream.push("a", millis(10 * step), [("on", 1.0), ("level", 5.0)]).unwrap();
            stream.push("b", millis(10 * step), [("on", step % 2 == 0)]).unwrap();
            assert_eq!(stream.next_report(), None);
        }
    };
    send(0..20_000);
    assert_eq!(measure(|| send(20_000..30_000)).count_total, 0);
}

#[test]
fn a_property_that_is_not_watched_is_no_pass() {
    let text = format!("{SPEC}property answered = always (a.on -> eventually b.on);");
    let mut monitor = Monitor::new(&Spec::new(&text).unwrap());
    assert_eq!(Vec::from_iter(monitor.unwatched().map(|reason| reason.property())), ["answered"]);
    let mut stream = monitor.stream().unwrap();
    stream.push("a", millis(0), [("on", 1.0), ("level", 5.0)]).unwrap();
    stream.push("b", millis(0), [("on", true)]).unwrap();
    let results = stream.finish().unwrap();
    assert_eq!((results.outcome("filled").unwrap().verdict(), results.exit_code()), (Verdict::True, 3));
    assert!(matches!(results.outcome("answered"), Err(Error::NotWatched { .. })));
    assert!(results.to_junit().contains("answered is unknown"));
    assert!(matches!(results.to_html(), Err(Error::RowsNotKept)));

    monitor.select(["answered"]).unwrap();
    assert!(matches!(monitor.stream(), Err(Error::NothingToWatch { .. })));
}

#[test]
fn a_lost_line_is_a_notice_and_no_pass() {
    let mut watch = monitor().watch("lines").unwrap();
    watch.push_lines("agent,time,on,level\na,0,1,5\nb,0,1,\na,1,1,low").unwrap();
    let Some(Notice::Error(error)) = watch.next_notice() else { panic!("no error") };
    assert_eq!((error.place().file(), error.place().position()), (Some("lines"), Some(Position::Line(4))));
    assert_eq!((watch.finish().unwrap().exit_code(), watch.lost_lines()), (2, 1));
    assert!(matches!(watch.push_lines("a,2,1,5"), Err(Error::Monitor(skewmon::Error::StreamFinished))));
}

#[test]
fn a_poor_clock_does_not_delay_the_alarms_of_a_property_that_does_not_read_it() {
    let text = "clock a { error: 1ms } clock b { error: 30s } agent a { p: bool } agent b { q: bool }
        property good = always p; property poor = always q;";
    let mut stream = Monitor::new(&Spec::new(text).unwrap()).stream().unwrap();
    let alarm = (0..60).find(|&second| {
        stream.push("a", millis(1000 * second), [("p", second < 5)]).unwrap();
        stream.push("b", millis(1000 * second), [("q", true)]).unwrap();
        stream.next_report().is_some()
    });
    assert_eq!(alarm, Some(6));
}

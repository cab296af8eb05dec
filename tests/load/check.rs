//! Checks of finished logs, and their outputs.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use skewmon::load::{
    Columns, Error, Logs, Monitor, Progress, ReadOptions, Results, Source, Spec, Stream, Tolerances,
    WarningKind, Watch, WitnessEntry, read_trace,
};
use skewmon::{Cancel, Mode, Monitoring, Time, Verdict, stl};

use crate::{logs, millis, monitor, sources};

stl! { mod handover = "examples/handover/spec.stl"; }
stl! {
    mod inline {
        skew 200ms;
        param floor = 1;
        agent a { on: bool, level: real }
        agent b { on: bool }
        property covered = always (a.on or b.on);
        property filled = always (a.level > floor);
    }
}

#[test]
fn the_handles_cross_threads() {
    fn is_shared<T: Send + Sync + 'static>() {}
    fn is_sent<T: Send + 'static>() {}
    is_shared::<(Spec, Monitor, Logs, Results, Tolerances, Stream, Error)>();
    is_sent::<Watch>();

    let (monitor, logs) = (monitor(), logs(&monitor()));
    let results = std::thread::spawn(move || monitor.check(&logs)).join().unwrap().unwrap();
    assert_eq!(results.exit_code(), 3);
}

#[test]
fn files_give_the_outcomes_and_tolerances_of_generated_code() {
    let folder = [Source::folder("examples/handover")];
    let mut loaded = Monitor::new(&Spec::from_file("examples/handover/spec.stl").unwrap());
    let mut generated = handover::Monitor::default();
    let (trace, warnings) = read_trace(&generated, &folder, &ReadOptions::new()).unwrap();
    assert_eq!((trace.north.len(), trace.south.len(), warnings), (15, 15, vec![]));

    let logs = loaded.read(&folder).unwrap();
    for (skew, mode) in [(0, Mode::Exact), (100, Mode::Exact), (100, Mode::Approximate), (900, Mode::Exact)] {
        (generated.options.skew, generated.options.mode) = (Some(millis(skew)), mode);
        loaded.options = generated.options.clone();
        let expected = generated.properties().map(|name| (name, generated.check(name, &trace).unwrap()));
        let results = loaded.check(&logs).unwrap();
        let found = results.iter().map(|(name, outcome)| (name, outcome.clone()));
        assert_eq!(Vec::from_iter(found), Vec::from_iter(expected));
    }
    let tolerances = loaded.tolerance(&logs).unwrap();
    for name in generated.properties() {
        assert_eq!(*tolerances.tolerance(name).unwrap(), generated.tolerance(name, &trace).unwrap());
    }
}

#[test]
fn an_inline_monitor_reads_its_trace_but_takes_no_start_with_it() {
    let generated = inline::Monitor::default();
    let (trace, _) = read_trace(&generated, &sources(), &ReadOptions::new()).unwrap();
    assert_eq!(trace.a.iter().map(|(_, row)| row.level).collect::<Vec<_>>(), [5.0, 5.0, 2.0, 5.0]);
    assert_eq!(generated.covered(&trace).unwrap().verdict(), Verdict::Inconclusive);

    for options in [ReadOptions::new().start("1"), ReadOptions::new().end("4")] {
        assert!(matches!(read_trace(&generated, &sources(), &options), Err(Error::ExtentOfTrace)));
    }
}

#[test]
fn under_clocks_a_trace_has_a_row_before_each_agent_comes() {
    stl! {
        mod road {
            clock car { error: 100ms }
            agent car { #[present] here: bool }
            property seen = always[0, 200ms] here;
        }
    }
    let mut monitor = road::Monitor::default();
    monitor.options.end = Some(Time::from_nanos(1_000_000_000));
    let sources = [Source::columns(Columns::new("car").seconds("time", [0.0, 0.5]))];
    let (trace, warnings) = read_trace(&monitor, &sources, &ReadOptions::new()).unwrap();
    assert!(
        matches!(&warnings[..], [only] if only.to_string().contains("`Options::start` to 0 s")),
        "{warnings:?}"
    );
    monitor.options.start = Some(Time::ZERO);
    assert_eq!(monitor.seen(&trace).unwrap().verdict(), Verdict::Inconclusive);
}

#[test]
fn a_clone_is_set_apart_from_its_monitor() {
    let (first, logs) = (monitor(), logs(&monitor()));
    let mut second = first.clone();
    second.set_param("floor", 3.0).unwrap();
    second.select(["filled"]).unwrap();
    let verdicts = |monitor: &Monitor| {
        monitor.check(&logs).unwrap().iter().map(|(_, outcome)| outcome.verdict()).collect::<Vec<_>>()
    };
    assert_eq!(verdicts(&first), [Verdict::Inconclusive, Verdict::True]);
    assert_eq!(verdicts(&second), [Verdict::False]);
}

#[test]
fn the_start_that_logs_were_read_with_wins_and_its_warning_is_in_the_results() {
    let mut monitor = monitor();
    monitor.options.start = Some(Time::from_nanos(1));
    assert_eq!(monitor.check(&logs(&monitor)).unwrap().extent().start, Time::from_nanos(1));

    monitor.set_read_options(ReadOptions::new().start("4"));
    let results = monitor.check(&logs(&monitor)).unwrap();
    assert_eq!((results.extent().start.as_secs_f64(), results.exit_code()), (4.0, 0));
    assert!(results.warnings().iter().any(|warning| warning.kind() == WarningKind::OutsideTrace));
}

#[test]
fn the_outputs_name_no_flag_and_take_a_front_ends_names() {
    let mut monitor = monitor();
    monitor.options.budget = Duration::ZERO;
    let logs = logs(&monitor);
    let results = monitor.check(&logs).unwrap();
    assert!(results.to_string().contains("the budget ran out; `Options::budget` allows more time\n"));
    let page = results.to_html().unwrap();
    assert!(page.contains("`Results::to_json`") && !page.contains("--format") && !page.contains("--witness"));

    monitor.set_wording(|mention| format!("{mention:?}=").to_lowercase());
    assert!(monitor.check(&logs).unwrap().to_junit().contains("the budget ran out; budget= allows"));
}

#[test]
fn text_has_colour_only_if_asked() {
    let results = monitor().check(&logs(&monitor())).unwrap();
    assert_eq!(
        [format!("{results}"), format!("{results:#}")].map(|text| text.contains('\x1b')),
        [false, true]
    );
}

#[test]
fn the_witnesses_replay() {
    let (mut monitor, folder) = (monitor(), tempfile::tempdir().unwrap());
    let results = monitor.check(&logs(&monitor)).unwrap();
    monitor.options.skew = Some(Duration::ZERO);
    let replays = results.write_witnesses(&folder).unwrap().into_iter().map(|entry| {
        let WitnessEntry::Logs { property, holds, path, .. } = entry else { panic!("{entry:?}") };
        let replay = monitor.check(&monitor.read(&[Source::folder(path)]).unwrap()).unwrap();
        (holds, replay.outcome(&property).unwrap().verdict())
    });
    assert_eq!(replays.collect::<Vec<_>>(), [(true, Verdict::True), (false, Verdict::False)]);
}

#[test]
fn progress_counts_bytes_and_then_properties() {
    let mut monitor = Monitor::new(&Spec::from_file("examples/handover/spec.stl").unwrap());
    let (told, heard) = std::sync::mpsc::channel();
    monitor.on_progress(move |progress| told.send(progress).unwrap());
    monitor.check(&monitor.read(&[Source::folder("examples/handover")]).unwrap()).unwrap();
    let heard: Vec<_> = heard.try_iter().collect();
    let [.., Progress::Reading { bytes, total, .. }, first, last] = heard[..] else { panic!("{heard:?}") };
    assert!(bytes == total && total > 0);
    assert!(matches!(first, Progress::Checking { properties: 1, total: 2, .. }));
    assert!(matches!(last, Progress::Checking { properties: 2, total: 2, .. }));
}

#[test]
fn only_long_logs_are_checked_on_other_threads() {
    let (mut monitor, threads) = (monitor(), Arc::new(Mutex::new(Vec::new())));
    let seen = threads.clone();
    monitor.on_progress(move |_| seen.lock().unwrap().push(std::thread::current().id()));
    for (rows, is_here) in [(100, true), (10_000, false)] {
        let a = Columns::new("a").nanoseconds("time", 0..rows).bools("on", (0..rows).map(|_| true));
        let [_, b] = sources();
        let logs = monitor.read(&[Source::columns(a.reals("level", (0..rows).map(|_| 5.0))), b]).unwrap();
        assert_eq!(monitor.check(&logs).unwrap().exit_code(), 0);
        let here = std::thread::current().id();
        assert_eq!(Vec::from_iter(threads.lock().unwrap().drain(..).map(|id| id == here)), [is_here; 2]);
    }
}

#[test]
fn cancelling_ends_a_check_that_is_under_way_and_all_later_work() {
    let (mut monitor, cancel) = (monitor(), Cancel::new());
    monitor.options.cancel = Some(cancel.clone());
    let logs = logs(&monitor);
    let results = monitor.check(&logs).unwrap();

    // This comes after the first property, and before the second.
    monitor.on_progress(move |_| cancel.cancel());
    let errors = [monitor.check(&logs).err(), monitor.tolerance(&logs).err(), results.to_html().err()];
    for error in errors {
        assert!(matches!(error, Some(Error::Monitor(skewmon::Error::Cancelled))), "{error:?}");
    }
}

#[test]
fn the_robustness_is_given_for_a_property_and_for_any_formula_over_what_was_read() {
    let (mut monitor, logs) = (monitor(), logs(&monitor()));
    let changes = |monitor: &Monitor, formula: &str| {
        let signal = monitor.robustness(&logs, formula).map_err(|error| error.to_string())?;
        Ok::<_, String>(Vec::from_iter(
            signal.changes().map(|(time, value)| (time.as_nanos() / 1_000_000, value)),
        ))
    };
    let inf = f64::INFINITY;
    assert_eq!(changes(&monitor, "filled").unwrap(), [(0, 4.0), (3000, 1.0), (5000, 4.0)]);
    assert_eq!(changes(&monitor, "once[0, 1s] level < 2 * floor").unwrap(), [(0, -3.0), (3000, 0.0)]);
    assert_eq!(changes(&monitor, "rise(b.on)").unwrap(), [(0, -inf), (2000, inf), (2000, -inf)]);

    let refusal = |monitor: &Monitor, formula| changes(monitor, formula).unwrap_err();
    assert!(refusal(&monitor, "levle > 1").contains("did you mean `level`?"));
    assert!(refusal(&monitor, "prev(level) > 1").starts_with("no selected property reads `prev(a.level)`"));
    assert_eq!(refusal(&monitor, "b.on; param k = 1"), "expected one formula, and found further items");
    monitor.select(["covered"]).unwrap();
    assert!(refusal(&monitor, "level > 1").starts_with("no selected property reads `a.level`"));

    let (trace, _) = read_trace(&inline::Monitor::default(), &sources(), &ReadOptions::new()).unwrap();
    let signal = inline::Monitor::default().robustness("filled", &trace).unwrap();
    let at = |millis: i64| signal.at(Time::from_nanos(millis * 1_000_000));
    assert_eq!([-1, 2999, 3000, 9000].map(at), [None, Some(4.0), Some(1.0), None]);
}

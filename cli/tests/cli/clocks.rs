//! `clock` items and `--clock`.

use serde_json::{Value, json};

use crate::{Folder, finish};

const CHECK: &str = "check spec.stl logs";

/// examples/relay
fn relay() -> Folder {
    Folder(tempfile::tempdir().unwrap())
        .with("spec.stl", include_str!("../../../examples/relay/spec.stl"))
        .with("logs/relay.csv", include_str!("../../../examples/relay/relay.csv"))
        .with("logs/scada.csv", include_str!("../../../examples/relay/scada.csv"))
}

fn json_of(folder: &Folder, arguments: &str) -> Value {
    serde_json::from_str(&folder.run(&format!("{arguments} --format json")).out).unwrap()
}

/// The value of `key` for each property.
fn each(folder: &Folder, arguments: &str, key: &str) -> Value {
    let all = json_of(folder, arguments);
    all["properties"].as_array().unwrap().iter().map(|property| property[key].clone()).collect()
}

#[test]
fn the_page_on_clocks_shows_what_is_printed() {
    let page = include_str!("../../../docs/clocks.md").replace('\r', "");
    for command in ["check", "tolerance"] {
        let out = relay().run(&format!("{command} spec.stl logs")).out.replace("logs/", "examples/relay/");
        let shown = format!("$ skewmon {command} examples/relay/spec.stl examples/relay\n{out}```");
        assert!(page.contains(&shown), "{shown}");
    }
}

#[test]
fn a_flag_overrides_one_clock_and_a_skew_replaces_them_all() {
    let verdicts = |flags: &str| each(&relay(), &format!("{CHECK} {flags}"), "verdict");
    assert_eq!(verdicts("--mode approximate"), json!(["true", "unknown"]));
    assert_eq!(verdicts("--clock relay=45ms,100ppm --mode approximate"), json!(["true", "true"]));
    assert_eq!(verdicts("--clock relay=45ms"), json!(["inconclusive", "true"]));
    assert_eq!(verdicts("--clock relay=45ms,100ppm --clock scada=6ms"), json!(["true", "inconclusive"]));
    assert_eq!(verdicts("--skew 100ms --clock relay=0"), json!(["inconclusive", "inconclusive"]));
}

#[test]
fn the_json_has_the_clocks_in_place_of_the_skew() {
    let model = |flags: &str| {
        let all = json_of(&relay(), &format!("{CHECK}{flags}"));
        json!([all["skew"], all.get("clocks")])
    };
    let clocks = json!([
        {"agent": "relay", "error": 0.1, "drift": 100.0},
        {"agent": "scada", "error": 0.005, "drift": null},
    ]);
    assert_eq!(model(""), json!([null, clocks]));
    assert_eq!(model(" --skew 1ms"), json!([0.001, null]));
}

#[test]
fn a_race_says_what_the_clocks_did_or_points_to_them() {
    let last_line = |folder: Folder, flags: &str| {
        let out = folder.run(&format!("{CHECK} {flags}")).out;
        out.split("\n\n").next().unwrap().lines().last().unwrap().trim().to_owned()
    };
    assert_eq!(
        last_line(relay(), "--property fast --clock relay=100ms"),
        "for that, relay's clock lost 40ms between rows 2 and 3"
    );
    assert_eq!(
        last_line(Folder::new(), "--property covered --clock a=60ms,0ppm --clock b=60ms,0ppm"),
        "for that, a's clock was 100.99ms ahead of b's"
    );
    let hint = last_line(relay(), "--property fast --skew 100ms");
    assert!(["only relay's rows", "`clock`", "`reference`"].iter().all(|part| hint.contains(part)), "{hint}");
    // Only scada's row moves, but against the relay's deadline, so that neither would help.
    assert!(last_line(relay(), "--property told --skew 100ms").starts_with("scada.alarm turns true"));
    let each_alone = "skew 100ms; agent a { on: bool, level: real } agent b { on: bool }
        property f = always ((fall(a.on) -> eventually[0, 950ms] a.level < 3) and eventually b.on);";
    assert!(last_line(Folder::new().with("spec.stl", each_alone), "--end 9").starts_with("only a's rows"));
}

#[test]
fn a_race_past_an_end_says_so_and_goes_by_true_time() {
    let spec = "clock a { error: 100ms } clock b { error: 100ms } agent a { on: bool } agent b { on: bool }
        property done = eventually (a.on or b.on);";
    let folder = Folder::new()
        .with("spec.stl", spec)
        .with("logs/a.csv", "time,on\n0,0\n9.95,1\n")
        .with("logs/b.csv", "time,on\n0,0\n9.98,1\n");
    let out = folder.run(&format!("{CHECK} --end 10")).out;
    let told = "truly at 10, past the end of the trace)
  for that, a's clock was 50ms behind true time, and b's clock was 20ms behind true time\n";
    assert!(out.contains(told), "{out}");
}

#[test]
fn an_agent_that_is_present_at_the_start_may_truly_have_come_later() {
    let spec = "clock car { error: 100ms } clock gate { error: 0s }
        agent car { #[present] here: bool } agent gate { open: bool }
        property seen = always[0, 2s] (open -> here);";
    let verdict = |gate: &str, flags: &str| {
        let folder =
            Folder::new().with("spec.stl", spec).with("car.csv", "time\n0\n3\n").with("gate.csv", gate);
        let all = json_of(&folder, &format!("check spec.stl car.csv gate.csv{flags}"));
        json!([all["properties"][0]["verdict"], all["start"]])
    };
    assert_eq!(verdict("time,open\n-0.01,0\n0.01,1\n", ""), json!(["inconclusive", -0.01]));
    assert_eq!(verdict("time,open\n0.01,1\n", ""), json!(["inconclusive", 0.01]));
    assert_eq!(verdict("time,open\n0.01,1\n", " --skew 100ms"), json!(["true", 0.01]));
    assert_eq!(verdict("time,open\n0.1,1\n", ""), json!(["true", 0.1]));

    let alone = "clock car { error: 100ms } agent car { #[present] here: bool } property seen = here;";
    let folder = Folder::new().with("spec.stl", alone).with("car.csv", "time\n0\n3\n");
    let all = json_of(&folder, "check spec.stl car.csv");
    assert_eq!(
        json!([all["properties"][0]["verdict"], all["start"], all["end"]]),
        json!(["inconclusive", 0, 6])
    );
}

#[test]
fn witnesses_keep_to_the_drift_and_replay() {
    let folder = relay();
    let run = folder.run(&format!("{CHECK} --witness out"));
    let replays = run.err.lines().filter_map(|line| line.split_once("skewmon ")).map(|(_, rest)| rest);
    assert_eq!(Vec::from_iter(replays.map(|arguments| folder.run(arguments).code)), [0, 1], "{}", run.err);

    let log = std::fs::read_to_string(folder.0.path().join("out/told/fails/relay.csv")).unwrap();
    let times = log.lines().skip(1).map(|row| row.split(',').next().unwrap().parse::<f64>().unwrap());
    let errors =
        Vec::from_iter([0.0, 10.0, 10.02, 10.4, 20.0].into_iter().zip(times).map(|(t, tau)| (t, tau - t)));
    assert!(errors.len() == 5 && errors[1].1 < -0.045, "{log}");
    for pair in errors.windows(2) {
        assert!((pair[1].1 - pair[0].1).abs() <= 1e-4 * (pair[1].0 - pair[0].0) + 1e-12, "{log}");
    }
}

#[test]
fn the_tolerance_is_a_factor_which_the_limit_on_errors_makes_a_lower_bound() {
    assert_eq!(each(&relay(), "tolerance spec.stl logs", "factor"), json!([100.0, 0.47619]));
    let folder =
        |last: &str| Folder::new().with("logs/a.csv", &format!("time,on,level\n0,1,5\n1,1,6\n{last},1,7\n"));
    let found = |last: &str, error: &str| {
        let arguments = format!("tolerance spec.stl logs --property filled --clock a={error} --clock b=0");
        json!(["factor", "lower_bound"].map(|key| each(&folder(last), &arguments, key)[0].take()))
    };
    assert_eq!(found("2", "1s"), json!([null, false]));
    assert_eq!(found("9000000", "1s"), json!([1e7, true]));
    assert_eq!(found("2", "1ns"), json!([1e9, true]));
}

#[test]
fn watch_proves_a_deadline_that_is_shorter_than_the_error() {
    let rows = (0..500).map(|turn| {
        let [trip, open, alarm, reset] = [1000, 1020, 1245, 1500].map(|millis| 2000 * turn + millis);
        format!(
            "relay,{trip},1,0,\nrelay,{open},1,1,\nscada,{alarm},,,1\nrelay,{reset},0,1,\nscada,{},,,0\n",
            reset + 200
        )
    });
    let input = format!("agent,time,trip,open,alarm\nrelay,0,0,0,\nscada,0,,,0\n{}", String::from_iter(rows));
    let code = |flags: &str| {
        finish(&mut relay().command(&format!("watch spec.stl --time-unit ms{flags}")), &input).code
    };
    assert_eq!(code(""), 0);
    assert_eq!(code(" --property fast --clock relay=100ms"), 3);
    assert_eq!(code(" --property told --clock scada=6ms"), 3);
}

#[test]
fn the_lints_go_by_the_flags() {
    assert_eq!(relay().run("lint spec.stl --deny warnings").code, 0);
    let err = relay().run("lint spec.stl --clock relay=400ms").err;
    assert!(err.contains("clock errors of 400ms and 5ms can use up a bound of 350ms"), "{err}");
}

#[test]
fn a_bad_flag_is_refused_with_the_cause() {
    for (folder, arguments, cause) in [
        (relay(), "check spec.stl logs --clock rely=1ms", "did you mean `relay`?"),
        (relay(), "lint spec.stl --clock rely=1ms", "--clock: there is no agent `rely`"),
        (relay(), "check spec.stl logs --clock relay", "expected AGENT=ERROR[,DRIFT]"),
        (relay(), "check spec.stl logs --clock relay=1ms,5", "expected a drift"),
        (Folder::new(), "check spec.stl logs --clock a=1ms", "`b` has no clock"),
    ] {
        let run = folder.run(arguments);
        assert!(run.code == 2 && run.err.contains(cause), "{arguments}: {run:?}");
    }
}

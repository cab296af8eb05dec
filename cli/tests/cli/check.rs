//! Verdicts, exit codes and output.

use std::io::Write;

use serde_json::{Value, json};

use super::{Folder, Run, finish};

fn parsed(run: &Run) -> Value {
    serde_json::from_str(&run.out).unwrap()
}

#[test]
fn true_properties_exit_0_with_the_span_of_each_log() {
    let out = "\
covered  true  as logged, and the skew cannot change that
filled   true  as logged, and the skew cannot change that

trace from 0 to 5.9 s, skew 50ms
  a  0 to 5  4 rows  logs/a.csv
  b  0 to 2  2 rows  logs/b.csv
";
    assert_eq!(
        Folder::new().run("check spec.stl logs"),
        Run { code: 0, out: out.into(), err: String::new() }
    );
}

#[test]
fn a_false_property_exits_1_and_says_where_it_fails() {
    let run = Folder::new().run("check spec.stl logs --param floor=3 --skew 0");
    let verdicts = "covered  true   as logged\nfilled   false  as logged\n  fails between 3 and 5\n";
    assert_eq!((run.code, run.out.split_inclusive('\n').take(3).collect::<String>()), (1, verdicts.into()));
}

#[test]
fn an_open_verdict_exits_3_unless_another_is_false() {
    let arguments = "check spec.stl logs --skew 200ms --mode approximate";
    let run = Folder::new().run(arguments);
    assert_eq!(run.code, 3);
    assert!(
        run.out.starts_with("covered  unknown  true as logged, but the skew might make it false\n  may fail"),
        "{}",
        run.out
    );
    assert_eq!(Folder::new().run(&format!("{arguments} --param floor=3")).code, 1);
}

#[test]
fn json_has_the_verdicts_the_trace_and_the_logs() {
    let folder = Folder::new().with("a.csv", "time,level\n0,5\n3,2\n5,5\n");
    let run = folder.run("check spec.stl a.csv --property filled --param floor=3 --skew 0 --format json");
    let expected = json!({
        "properties": [{"name": "filled", "verdict": "false", "decided_by": "approximate", "as_logged": false, "cut_off": false, "vacuous": false,
                        "violations": [{"from": 3, "to": 5, "certain": true}]}],
        "skew": 0, "start": 0, "end": 7,
        "logs": [{"agent": "a", "file": "a.csv", "rows": 3, "from": 0, "to": 5, "absent": ["on"]}],
    });
    assert_eq!(parsed(&run), expected);
}

#[test]
fn json_times_are_exact_and_text_times_are_dates() {
    let log =
        "time,level\n2026-03-14T12:00:59Z,5\n2026-03-14T12:01:00.123456789Z,0\n2026-03-14T12:01:02Z,5\n";
    let (folder, arguments) =
        (Folder::new().with("a.csv", log), "check spec.stl a.csv --property filled --skew 0");
    let json = folder.run(&format!("{arguments} --format json")).out;
    assert!(json.contains(r#"{"from":1773489660.123456789,"to":1773489662,"certain":true}"#), "{json}");
    let text = folder.run(arguments).out;
    assert!(text.contains("fails between 2026-03-14T12:01:00.123456789Z and 2026-03-14T12:01:02Z"), "{text}");
    assert_eq!(folder.run(&format!("{arguments} --end 2026-03-14T13:01:00+01:00")).code, 0);
}

#[test]
fn start_and_end_choose_the_trace_and_warn_of_the_rest() {
    let run = Folder::new().run("check spec.stl logs --param floor=3 --start 500ms --end 3 --format json");
    assert_eq!((run.code, &parsed(&run)["start"], &parsed(&run)["end"]), (0, &json!(0.5), &json!(3)));
    assert_eq!(run.err, "warning: 2 rows of `a` fell outside the trace, from its end at 3 on\n");
}

#[test]
fn a_start_may_be_negative() {
    let run = Folder::new()
        .with("a.csv", "time,level\n-2,5\n")
        .run("check spec.stl a.csv --property filled --start -1.5 --end 0");
    assert!(run.out.contains("trace from -1.5 to 0 s"), "{run:?}");
}

#[test]
fn only_the_first_violations_are_listed() {
    let log: String = (0..10).map(|time| format!("{time},1,{}\n", 5 * (time % 2))).collect();
    let out = Folder::new().with("a.csv", &log).run("check spec.stl a.csv --property filled --skew 0").out;
    assert!(
        out.contains("  fails between 4 and 5\n  5 violations in all, 5 certain; --format json lists them\n"),
        "{out}"
    );
}

#[test]
fn long_logs_give_their_verdicts_in_the_order_declared() {
    let log: String = (0..40_000).map(|time| format!("{time},1,{}\n", 40_000 - time)).collect();
    let found = parsed(&Folder::new().with("logs/a.csv", &log).run("check spec.stl logs --format json"));
    let verdicts = [0, 1].map(|place| ["name", "verdict"].map(|key| found["properties"][place][key].clone()));
    assert_eq!(verdicts, [["covered", "true"], ["filled", "false"]]);
}

#[test]
fn standard_input_may_hold_all_agents_and_settle_its_own_decimal_mark() {
    let input = "agent;time;on;level\na;0;1;0,900\nb;0;1;\na;1;1;1,500\na;2;1;2,5\n";
    let run = finish(
        &mut Folder::new().command("check spec.stl - --start 1 --param floor=1.4 --format json"),
        input,
    );
    assert_eq!((run.code, &parsed(&run)["logs"][0]["file"]), (0, &json!("<stdin>")));
}

#[test]
fn colour_follows_the_environment() {
    let folder = Folder::new();
    let has_colour = |variables: &[&str]| {
        let mut command = folder.command("check spec.stl logs");
        finish(command.envs(variables.iter().map(|name| (name, "1"))), "").out.contains('\x1B')
    };
    assert_eq!(
        [&[][..], &["CLICOLOR_FORCE"], &["CLICOLOR_FORCE", "NO_COLOR"]].map(has_colour),
        [false, true, false]
    );
}

#[test]
fn a_closed_pipe_ends_quietly_with_the_verdicts_exit_code() {
    let folder = Folder::new();
    let mut child = folder.command("check spec.stl a=- --property filled").spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(b"0,1,0\n").unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(1), &b""[..]));
}

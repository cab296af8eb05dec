//! `skewmon watch`

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout};

use serde_json::{Value, json};

use crate::{Folder, Run, finish};

const HEADER: &str = "agent,time,on,level\n";
/// Nobody is on from 2 s, and both clocks reach 3 s.
const OUTAGE: &str = "a,0,1,5\nb,0,0,\na,2,0,5\nb,3,,\na,3,,\n";
const ALARM: &str = "covered  fails from 1.95 on\n";

fn watch(folder: &Folder, flags: &str, input: &str) -> Run {
    finish(&mut folder.command(format!("watch spec.stl {flags}").trim_end()), input)
}

fn objects(run: &Run) -> Vec<Value> {
    run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// A watch whose input stays open, and which has raised the alarm for [`OUTAGE`].
fn alarmed(folder: &Folder) -> (Child, ChildStdin, BufReader<ChildStdout>) {
    let mut child = folder.command("watch spec.stl").spawn().unwrap();
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    input.write_all(format!("{HEADER}{OUTAGE}").as_bytes()).unwrap();
    let mut lines = String::new();
    (0..2).for_each(|_| assert_ne!(output.read_line(&mut lines).unwrap(), 0));
    assert_eq!(lines, format!("{ALARM}covered  is false, whatever follows\n"));
    (child, input, output)
}

#[test]
fn violations_come_first_and_verdicts_last_and_heartbeats_raise_no_warning() {
    let run = watch(&Folder::new(), "", &format!("{HEADER}{OUTAGE}b,4,1,\n"));
    let out = "\
covered  fails from 1.95 on
covered  is false, whatever follows
covered  fails between 1.95 and 4.05

covered  false  as logged, and the skew cannot change that
filled   true   as logged, and the skew cannot change that

trace from 0 to 5 s, skew 50ms
  a  0 to 3  3 rows  <stdin>
  b  0 to 4  3 rows  <stdin>
";
    assert_eq!(run, Run { code: 1, out: out.into(), err: String::new() });
}

#[test]
fn json_lines_give_an_object_for_each_report() {
    let input = r#"{"agent": "a", "time": 0, "on": true, "level": 5}
{"agent": "b", "time": 0, "on": false}
{"agent": "a", "time": 2, "on": false, "level": 5}
{"agent": "b", "time": 3}
{"agent": "a", "time": 3}
"#;
    let run = watch(&Folder::new(), "--format json --verdicts --property covered", input);
    let log = |agent, rows| json!({"absent": [], "agent": agent, "file": "<stdin>", "rows": rows, "from": 0, "to": 3});
    let expected = [
        json!({"property": "covered", "from": 1.95, "to": null, "certain": true}),
        json!({"property": "covered", "verdict": "false"}),
        json!({"property": "covered", "from": 1.95, "to": 4, "certain": true}),
        json!({
            "properties": [{"name": "covered", "verdict": "false", "decided_by": "approximate", "as_logged": false, "cut_off": false, "vacuous": false}],
            "skew": 0.05, "start": 0, "end": 4, "logs": [log("a", 3), log("b", 2)], "lost_lines": 0,
        }),
    ];
    assert_eq!((objects(&run), run.code, run.err.as_str()), (expected.into(), 1, ""));
}

#[test]
fn it_reports_the_violations_of_an_approximate_check() {
    // Periods with no common factor bring the edges together in every way.
    let mut rows = Vec::new();
    for tick in 0..1500 {
        let (time, level) = (format!("{}.{:02}", tick / 25, tick % 25 * 4), tick * 7 % 101);
        rows.push(format!("a,{time},{},{level}\n", u8::from(tick % 31 < 22)));
        rows.extend((tick % 2 == 0).then(|| format!("b,{time},{},\n", u8::from(tick % 47 < 38))));
    }
    let input = HEADER.to_owned() + &rows.concat();
    let folder = Folder::new().with("all.csv", &input);
    let mut checked =
        objects(&folder.run("check spec.stl all.csv --mode approximate --format json")).remove(0);
    let mut lines = objects(&watch(&folder, "--format json", &input));
    let last = lines.pop().unwrap();

    for property in checked["properties"].as_array_mut().unwrap() {
        let mut latest = BTreeMap::new();
        for line in lines.iter().filter(|line| line["property"] == property["name"]) {
            let violation = json!({"from": line["from"], "to": line["to"], "certain": line["certain"]});
            latest.insert(line["from"].as_f64().unwrap().to_bits(), violation);
        }
        assert!(latest.len() > 10, "{latest:?}");
        let violations = property.as_object_mut().unwrap().remove("violations");
        assert_eq!(Some(Value::from_iter(latest.into_values())), violations);
    }
    assert_eq!((&last["properties"], &last["end"]), (&checked["properties"], &checked["end"]));
}

#[test]
fn a_lost_line_is_reported_changes_no_value_and_makes_the_exit_code_2() {
    let long = "x".repeat(3 << 20);
    let input = format!("{HEADER}a,1,1,5\nb,1,0,\na,0,0,0\na,2,1,five\na,\"2,0,0\n{long}\na,3,,\nb,3,,\n");
    let folder = Folder::new().with("input.csv", &input);
    let file = std::fs::File::open(folder.0.path().join("input.csv")).unwrap();
    let output = folder.command("watch spec.stl").stdin(file).output().unwrap();
    let errors = "\
error: <stdin>:4: the time of `a` goes back from 1 to 0
error: <stdin>:5: in column `level`: `five` is not a number
error: <stdin>:6: a quote opens here and is not closed
error: <stdin>:7: the line is over the limit of 1 MiB
error: 4 lines went unread, so the verdicts rest on partial input
";
    assert_eq!((String::from_utf8(output.stderr).unwrap().as_str(), output.status.code()), (errors, Some(2)));
    let out = String::from_utf8(output.stdout).unwrap();
    assert!(out.starts_with("covered  true") && out.contains("filled   true"), "{out}");
    assert!(out.contains("a  1 to 3  2 rows"), "{out}");
}

#[test]
fn a_row_on_another_axis_is_refused_and_the_next_is_taken() {
    let run = watch(&Folder::new(), "", &format!("{HEADER}a,12:00:00,1,5\nb,5,0,\nb,12:00:00,0,\n"));
    assert!(
        run.err.starts_with("error: <stdin>:3: this agent has offsets, but earlier rows have clock times")
    );
    assert!(run.err.contains("error: 1 line went unread") && run.out.starts_with("covered  true"), "{run:?}");
}

#[test]
fn a_header_without_an_agent_column_is_blamed_once() {
    let errors = "error: <stdin>:1: the file has no `agent` column, and is not named after an agent\n  \
                  help: name each row's agent\nerror: <stdin>: `a` sent no row\n";
    assert_eq!(watch(&Folder::new(), "", "time,on\n0,1\n1,0\n").err, errors);
}

#[test]
fn a_row_over_the_backlog_names_the_silent_agent() {
    let input = format!("{HEADER}b,0,1,\na,0,1,5\na,1,1,5\na,2,1,5\na,3,1,0\nb,3,,\na,4,,\n");
    let run = watch(&Folder::new(), "--backlog 2", &input);
    let error = "error: <stdin>:6: `b` has fallen silent: 2 rows of `a` are waiting for it";
    assert!(run.err.starts_with(error) && run.out.contains("filled   true") && run.code == 2, "{run:?}");
}

#[test]
fn it_says_once_whom_it_waits_for_and_start_spares_an_agent_that_is_not_read() {
    let (folder, input) = (Folder::new(), format!("{HEADER}a,0,1,5\na,1,1,0\na,2,1,0\n"));
    let waiting = watch(&folder, "--property filled", &input);
    let warning = "warning: waiting for `b`: the trace starts once each has a first value\n  \
                   help: no watched property reads `b`; --start goes ahead without it\n";
    assert_eq!((waiting.err.as_str(), waiting.code), (warning, 1));

    let started = watch(&folder, "--property filled --start 0", &(input.clone() + "b,3,1,\n"));
    assert!(started.out.starts_with("filled  fails from 0.95 on\n") && started.err.is_empty(), "{started:?}");

    let unheard = watch(&folder, "", &input);
    assert!(unheard.err.ends_with("error: <stdin>: `b` sent no row\n") && unheard.code == 2, "{unheard:?}");
}

#[test]
fn an_unknown_agent_is_named_at_its_first_row() {
    let run = watch(&Folder::new(), "", &format!("{HEADER}bb,0,1,\n{OUTAGE}"));
    assert!(run.err.starts_with("warning: <stdin>:2: the spec has no agent `bb`, so its rows go unread\n"));
}

#[test]
fn a_property_without_a_bound_is_unknown_and_the_others_go_on() {
    let spec = format!("{}property again = always eventually b.on;", crate::SPEC);
    let (folder, input) = (Folder::new().with("spec.stl", &spec), format!("{HEADER}a,0,1,5\nb,0,0,\n"));
    let run = watch(&folder, "--format json", &input);
    let reason = run.err.strip_prefix("warning: ").unwrap().trim_end();
    assert!(reason.starts_with("`again` cannot be watched: its `eventually`"), "{reason}");
    let properties = &objects(&run)[0]["properties"];
    let again = json!({"name": "again", "verdict": "unknown", "decided_by": null, "reason": reason, "as_logged": null, "cut_off": null, "vacuous": null});
    assert_eq!((&properties[0]["verdict"], &properties[2], run.code), (&json!("true"), &again, 3));

    let none = watch(&folder, "--property again", "");
    assert!(none.err.contains("error: spec.stl: no property can be watched") && none.code == 2, "{none:?}");
}

#[cfg(unix)]
#[test]
fn a_signal_gives_the_verdicts_while_the_input_is_blocked() {
    for signal in ["-INT", "-TERM"] {
        let folder = Folder::new();
        let (mut child, _input, mut output) = alarmed(&folder);
        let kill = format!("kill {signal} {}", child.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        let mut rest = String::new();
        output.read_to_string(&mut rest).unwrap();
        assert!(rest.contains("\ncovered  false  as logged") && rest.contains("\nfilled   true"), "{rest}");
        assert_eq!(child.wait().unwrap().code(), Some(1));
    }
}

#[cfg(unix)]
#[test]
fn a_signal_that_its_starter_ignores_does_not_end_it() {
    use std::process::{Command, Stdio};
    let folder = Folder::new();
    let mut child = Command::new("sh")
        .args(["-c", r#"trap '' HUP INT; exec "$0" watch spec.stl"#, env!("CARGO_BIN_EXE_skewmon")])
        .current_dir(folder.0.path())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    input.write_all(format!("{HEADER}{OUTAGE}").as_bytes()).unwrap();
    output.read_line(&mut String::new()).unwrap();
    let kill = format!("kill -HUP {0}; kill -INT {0}; sleep 0.2", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    input.write_all(b"a,4,1,0\na,5,,\n").unwrap();
    drop(input);
    let mut rest = String::new();
    output.read_to_string(&mut rest).unwrap();
    assert!(rest.contains("\nfilled   false"), "{rest}");
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let folder = Folder::new();
    let (child, mut input, output) = alarmed(&folder);
    drop(output);
    // A process that another test is starting may hold the pipe open for a moment, so one report is not enough.
    let mut rows = (4..1_000_000).map(|time| format!("a,{time},{},5\nb,{time},,\n", 1 - time % 2));
    assert!(rows.any(|row| input.write_all(row.as_bytes()).is_err()), "it read on");
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(1), Vec::new()));
}

#[test]
fn a_misspelt_key_is_named_although_its_row_is_a_heartbeat() {
    let input = r#"{"agent": "a", "time": 0, "on": 1, "level": 5}
{"agent": "b", "time": 0, "on": 0}
{"agent": "a", "time": 1, "onn": 0}
"#;
    let err = "warning: <stdin>:3: the key `onn` went unread, and the row has no `on`\n  help: did you mean `on`?\n";
    assert_eq!(watch(&Folder::new(), "", input).err, err);
}

#[test]
fn a_key_gives_the_zone() {
    let input = r#"{"agent": "a", "time_utc": "2026-03-14 10:00:00", "on": 0, "level": 5}
{"agent": "b", "Time (UTC+2)": "2026-03-14 12:00:00", "on": 1}
"#;
    let run = watch(&Folder::new(), "", input);
    assert!(run.out.contains("\ntrace from 2026-03-14T10:00:00Z to ") && run.code == 0, "{run:?}");
    let clocks = watch(&Folder::new(), "", &input.replace("2026-03-14 ", ""));
    let cause = "error: <stdin>:2: this row has times in `UTC+02`, but an earlier row has them in `UTC`\n";
    assert!(clocks.err.starts_with(cause) && clocks.code == 2, "{clocks:?}");
}

#[test]
fn seconds_that_look_like_a_clock_give_a_warning() {
    let run = watch(&Folder::new(), "", &format!("{HEADER}a,120059,1,5\nb,120059,0,\na,120100,1,5\n"));
    let err =
        "warning: <stdin>: the times of `a` look like clock times without colons, but were read as seconds
  help: say which, with --time-unit hhmmss or --time-unit s\n";
    assert_eq!(run.err, err);
}

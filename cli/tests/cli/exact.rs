//! Exact verdicts, their evidence, and `tolerance`.

use serde_json::{Value, json};

use crate::Folder;

#[test]
fn an_inconclusive_verdict_tells_its_race() {
    let run = Folder::new().run("check spec.stl logs --skew 200ms --property covered");
    let expected = "\
covered  inconclusive  true as logged, but the skew can make it false
  may fail between 1.9 and 2.2
  it fails if these rows, logged 100ms apart, truly came in this order:
    a.on turns false (row 2, logged at 2.1, truly at 1.99)
    b.on turns true (row 2, logged at 2)
";
    assert_eq!((run.code, run.out.split_once("\ntrace").unwrap().0), (3, expected));
}

fn json_properties(folder: &Folder, arguments: &str) -> Value {
    let run = folder.run(&format!("check spec.stl logs --format json {arguments}"));
    serde_json::from_str::<Value>(&run.out).unwrap()["properties"].take()
}

#[test]
fn json_has_the_race_of_an_inconclusive_property_alone() {
    let properties = json_properties(&Folder::new(), "--skew 200ms");
    let expected = json!([
        {"agent": "a", "row": 2, "logged": 2.1, "retimed": 1.99},
        {"agent": "b", "row": 2, "logged": 2, "retimed": 2},
    ]);
    assert_eq!((properties[0].get("race"), properties[1].get("race")), (Some(&expected), None));
}

#[test]
fn json_has_the_rows_of_every_race_that_an_outcome_takes() {
    // Both handovers fail as logged, so both must go the other way for the property to hold.
    let folder = Folder::new()
        .with("logs/a.csv", "time,on,level\n0,1,5\n2,0,5\n50,1,5\n100,0,5\n")
        .with("logs/b.csv", "time,on\n0,0\n2.1,1\n60,0\n100.1,1\n");
    let properties = json_properties(&folder, "--skew 200ms");
    let rows = properties[0]["race"].as_array().unwrap().iter().map(|moved| moved["row"].as_u64().unwrap());
    assert_eq!(rows.collect::<Vec<_>>(), [2, 2, 4, 4]);
}

#[test]
fn the_printed_commands_replay_the_witnesses() {
    let folder = Folder::new();
    let run = folder.run("check spec.stl logs --skew 200ms --param floor=0.5 --witness out");
    let commands = run.err.lines().filter_map(|line| line.strip_prefix("  skewmon "));
    let replays = commands.map(|command| (command.ends_with("--param floor=0.5"), folder.run(command).code));
    assert_eq!(replays.collect::<Vec<_>>(), [(true, 0), (true, 1)]);
    let log = std::fs::read_to_string(folder.0.path().join("out/covered/fails/a.csv")).unwrap();
    assert_eq!(log, "time,on,level\n0,true,5.0\n1.99,false,5.0\n3,false,2.0\n5,false,5.0\n");
}

#[test]
fn a_witness_between_nanoseconds_leaves_a_note() {
    let folder = Folder::new().with("logs/b.csv", "time,on\n0,0\n2.1,1\n");
    let run = folder.run("check spec.stl logs --skew 1ns --witness out --format json");
    assert!(run.out.contains(r#""name":"covered","verdict":"inconclusive""#), "{run:?}");
    let files = std::fs::read_dir(folder.0.path().join("out/covered/fails")).unwrap();
    assert_eq!(files.map(|file| file.unwrap().file_name()).collect::<Vec<_>>(), ["NOTE"]);
}

#[test]
fn an_unknown_verdict_has_its_reason() {
    let run = Folder::new().run("check spec.stl logs --skew 200ms --budget 0");
    assert!(
        run.code == 3 && run.out.contains("\n  the budget ran out; --budget allows more time\n"),
        "{run:?}"
    );
}

#[test]
fn the_solver_alone_decides_or_says_how_to_get_it() {
    let run = Folder::new().run("check spec.stl logs --mode solver --format json --property covered");
    let expected = match cfg!(feature = "z3") {
        true => r#""verdict":"true","decided_by":"solver""#,
        false => r#""verdict":"unknown","decided_by":null,"reason":"it takes z3 to tell: build with"#,
    };
    assert!(run.out.contains(expected), "{run:?}");
}

#[test]
fn tolerance_is_the_gap_in_the_race() {
    let folder = Folder::new();
    let run = folder.run("tolerance spec.stl logs");
    assert_eq!(
        (run.code, &*run.out),
        (0, "covered  true   up to a skew of 100ms\nfilled   true   at any skew\n")
    );
    let run = folder.run("tolerance spec.stl logs --format json");
    let covered = r#"{"name":"covered","as_logged":true,"tolerance":0.1,"lower_bound":false}"#;
    let filled = r#"{"name":"filled","as_logged":true,"tolerance":null,"lower_bound":false}"#;
    assert_eq!(run.out, format!("{{\"properties\":[{covered},{filled}]}}\n"));
    let run = folder.run("tolerance spec.stl logs --format json --budget 0 --property filled");
    let filled = r#"{"name":"filled","as_logged":true,"tolerance":0,"lower_bound":true}"#;
    assert_eq!(run.out, format!("{{\"properties\":[{filled}]}}\n"));
}

#[test]
fn races_that_must_all_turn_are_counted() {
    let folder = Folder::new()
        .with("logs/a.csv", "time,on,level\n0,1,5\n1,0,5\n3.02,1,5\n5,0,5\n")
        .with("logs/b.csv", "time,on\n0,0\n1.02,1\n3,0\n5.02,1\n");
    let run = folder.run("check spec.stl logs --property covered");
    let expected = "    and likewise in 2 later races; --witness writes them all\n";
    assert!(run.out.contains("  it holds if these rows") && run.out.contains(expected), "{run:?}");
}

#[test]
fn witnesses_of_an_earlier_run_are_pointed_out() {
    let folder = Folder::new();
    folder.run("check spec.stl logs --skew 200ms --witness out");
    let run = folder.run("check spec.stl logs --witness out");
    assert_eq!(run.err, "warning: out/covered: left from an earlier run: `covered` is now true\n");
}

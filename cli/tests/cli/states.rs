//! Enums, edges and events, and the caveats on a verdict.

use serde_json::{Value, json};

use crate::{Folder, finish};

const LEADERS: &str =
    "skew 100ms; enum Role { follower, leader = 2, .. } agent n[2] { role: Role, vote: event }
property alone = always (count(i in 0..2: n[i].role == Role::leader) <= 1);
property voted = always (rise(n[1].role == Role::leader) -> once n[0].vote);";

const SERVICE: &str = "skew 50ms; agent c { request: event, alarm: bool } agent s { reply: event }
property served = always (request -> eventually[0, 2s] reply);
property quiet = always[0, 60s] not alarm;
property handled = always (alarm -> eventually[0, 1s] reply);";

/// The last request comes just before the log ends.
const ROWS: &str =
    "agent,time,request,alarm,reply\nc,0,0,0,\ns,0,,,0\nc,1,1,0,\ns,1.5,,,1\nc,9,1,0,\ns,9.5,,,0\n";

fn service() -> Folder {
    Folder::new().with("spec.stl", SERVICE).with("all.csv", ROWS)
}

/// Each property's verdict, and whether it is cut off and vacuous.
fn notes(out: &str) -> Value {
    let all: Value = serde_json::from_str(out.lines().last().unwrap()).unwrap();
    let each = all["properties"].as_array().unwrap().iter();
    each.map(|property| json!([property["verdict"], property["cut_off"], property["vacuous"]])).collect()
}

#[test]
fn a_race_names_variants_and_events_and_its_witness_replays() {
    let folder = Folder::new()
        .with("spec.stl", LEADERS)
        .with("n0.csv", "time,role,vote\n0,2,0\n5,resting,1\n")
        .with("n1.csv", "time,role,vote\n0,Follower,0\n5.05,LEADER,0\n");
    let run = folder.run("check spec.stl n0.csv n1.csv --witness w");
    for line in [
        "n[1].role becomes leader (row 2",
        "n[0].role becomes another value (row 2",
        "n[0].vote happens (row 2",
    ] {
        assert!(run.out.contains(line), "{line}\n{}", run.out);
    }
    for property in ["alone", "voted"] {
        let replay = |side| {
            folder
                .run(&format!("check spec.stl w/{property}/{side} --skew 0 --end 9 --property {property}"))
                .code
        };
        assert_eq!((run.code, replay("holds"), replay("fails")), (3, 0, 1));
    }
}

#[test]
fn check_and_watch_note_what_a_verdict_rests_on() {
    let folder = service();
    for (flags, served, code) in
        [("", "false", 1), (" --open-end", "true", 0), (" --open-end --strict", "true", 3)]
    {
        let expected = json!([[served, true, false], ["true", true, false], ["true", false, true]]);
        let checked = folder.run(&format!("check spec.stl all.csv --format json{flags}"));
        let watched = finish(&mut folder.command(&format!("watch spec.stl --format json{flags}")), ROWS);
        for run in [checked, watched] {
            assert_eq!((notes(&run.out), run.code), (expected.clone(), code), "{flags}");
        }
    }
    let tolerance =
        |flags: &str| folder.run(&format!("tolerance spec.stl all.csv --property served{flags}")).out;
    assert!(
        tolerance("").starts_with("served  false") && tolerance(" --open-end").starts_with("served  true")
    );
}

#[test]
fn each_output_has_the_notes() {
    let folder = service();
    let text = folder.run("check spec.stl all.csv --report page.html").out;
    let junit = folder.run("check spec.stl all.csv --format junit").out;
    let page = std::fs::read_to_string(folder.0.path().join("page.html")).unwrap();
    for output in [&text, &junit, &page] {
        for words in [
            "rests on where the log ends",
            "excuse that with --open-end",
            "never holds, so what must follow it was not tested",
        ] {
            assert!(output.contains(words), "{words}\n{output}");
        }
    }
    assert!(text.contains("  vacuous: `alarm` never holds"), "{text}");
    let strict = folder.run("check spec.stl all.csv --format junit --strict").out;
    assert_eq!([&junit, &strict].map(|xml| xml.matches("<error").count()), [0, 2]);
    assert!(strict.contains("type=\"vacuous\"") && strict.contains("type=\"cut off\""), "{strict}");
}

#[test]
fn watch_warns_of_an_event_before_the_start() {
    let rows = "agent,time,request,alarm,reply\nc,1,1,0,\ns,9,,,0\nc,9,0,0,\n";
    let run = finish(&mut service().command("watch spec.stl"), rows);
    assert!(
        run.err.contains("an event of `c.request` at 1 came before the trace starts at 9"),
        "{}",
        run.err
    );
}

#[test]
fn watch_takes_a_heartbeat_beside_an_event_and_blames_a_header_once_for_each_agent() {
    let rows = "agent,time,request,alarm,reply\nc,0,0,0,\ns,0,,,0\nc,7,,,\ns,7,,,\n";
    assert_eq!(finish(&mut service().command("watch spec.stl"), rows).err, "");

    let folder = Folder::new().with("spec.stl", LEADERS);
    let run = finish(
        &mut folder.command("watch spec.stl"),
        &format!("agent,time,vote\n{}", "n0,0,1\nn1,0,1\n".repeat(5)),
    );
    assert_eq!(run.err.matches("no column").count(), 2, "{}", run.err);
}

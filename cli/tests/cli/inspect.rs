//! `skewmon inspect`

use crate::{Folder, finish};

const FLEET: &str = "time,truck_id,Speed (km/h),state\n0,7,50.5,go\n0.5,12,3,stop\n2,7,60,go\n2.5,12,4,go\n";

#[test]
fn what_it_prints_can_be_pasted() {
    let folder = Folder::new().with("fleet.csv", FLEET);
    let run = folder.run("inspect fleet.csv");
    let declaration =
        "// truck[0] is `7`.\n// truck[1] is `12`.\nagent truck[2] {\n    speed: real, // (km/h)\n}\n";
    let command = "check spec.stl fleet.csv --agent-column truck_id --agent truck0=7 --agent truck1=12";
    let expected = format!(
        "\
fleet.csv: table, 4 rows, 2.5 s from 0 s
  time          real     `0` (the time)
  truck_id      integer  `7` (the agent)
  Speed (km/h)  real     `50.5`
  state         text     `go`, `stop`
  2 ids:
    7   2 rows  2 s from 0 s    a row every 2 s
    12  2 rows  2 s from 0.5 s  a row every 2 s

A declaration to start from:

{declaration}
Put it in spec.stl, with a skew and a property, and run:

skewmon {command}
"
    );
    assert_eq!((run.code, run.out, &*run.err), (0, expected, ""));
    let spec = format!("{declaration} skew 1s; property ahead = always truck[0].speed > truck[1].speed;");
    assert_eq!(folder.with("spec.stl", &spec).run(command).code, 0);
}

#[test]
fn json_has_the_same_from_a_pipe() {
    let run = finish(&mut Folder::new().command("inspect - --format json"), FLEET);
    let json: serde_json::Value = serde_json::from_str(&run.out).unwrap();
    let id = serde_json::json!({"name": "12", "rows": 2, "first": 0.5, "last": 2.5, "rate": 0.5});
    assert_eq!(json["files"][0]["ids"][1], id);
    assert_eq!(json["files"][0]["columns"][1]["role"], "agent");
    assert_eq!(json["settings"][1], serde_json::json!({"name": "agent", "agent": "truck0", "value": "7"}));
    assert_eq!((run.code, &json["logs"][0]), (0, &"-".into()));
}

#[test]
fn a_file_that_cannot_be_read_does_not_hide_the_others() {
    let run = Folder::new().with("old.bag", "#ROSBAG V2.0\n").run("inspect logs/b.csv old.bag");
    assert!(run.out.contains("agent b {\n    on: bool,\n}"), "{run:?}");
    assert!(run.err.starts_with("error: old.bag: this is a ROS 1 bag"), "{run:?}");
    assert_eq!(run.code, 2);
}

#[test]
fn a_cell_cannot_steer_the_terminal() {
    let folder = Folder::new().with("a.csv", "time,agent,x,y\u{1b}[2J\n0,\u{1b}[2J,2,\u{1b}[2J\n");
    let run = finish(folder.command("inspect a.csv").env("CLICOLOR_FORCE", "1"), "");
    assert!(run.out.contains("u{1b}[2J") && !run.out.contains('\u{1b}'), "{run:?}");
}

#[test]
fn a_column_that_a_stray_word_spoils_is_pointed_out() {
    let run = Folder::new().with("a.csv", "time,x,y\n0,1.5,2\n1,(0.75),3\n").run("inspect a.csv");
    assert_eq!(run.err, "warning: a.csv: `x` has numbers, but also `(0.75)`, and so is no signal\n");
}

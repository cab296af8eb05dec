//! Enums, events, and whole numbers that a real cannot hold.

use super::*;

const ROLE: &str = r#"enum Role { follower = 0, go_home = "Go-Home (RTL)", none, leader = -3 }
    agent n { role: Role } property p = role == Role::leader;"#;
const OPEN: &str = "enum Mode { idle, busy = 2, .. } agent n { mode: Mode } property p = mode == Mode::busy;";
const ASKS: &str = "agent c { load: real, request: event } property p = request and load > 0;";

#[test]
fn a_cell_is_a_variant_by_its_name_or_by_what_follows_the_sign() {
    let log = "time,role\n0,follower\n1,Go-Home (RTL)\n2,None\n3,LEADER\n4,0.0\n5,Go Home\n6,-3\n7,-0\n";
    assert_eq!(one(ROLE, log, ""), clean("0:0 1:1 2:2 3:3 4:0 5:1 6:3 7:0"));
    let json = "{\"time\": 0, \"role\": -3}\n{\"time\": 1, \"role\": \"none\"}\n{\"time\": 2}\n";
    assert_eq!(one(ROLE, json, ""), clean("0:3 1:2 2:2"));
}

#[test]
fn any_other_cell_is_refused_unless_the_enum_is_open() {
    let cause = "log.csv:3: in column `role`: `observer` is no variant of `Role`, which has `follower = 0`, \
                 `go_home = \"Go-Home (RTL)\"`, `none`, `leader = -3`";
    let help = "add a variant, or give one this cell after `=`; with `..` at its end, an enum takes all other cells as one value";
    assert_eq!(one(ROLE, "time,role\n0,leader\n1,observer\n", ""), refused(cause, help));
    let warning = "log.csv:5: 1 empty cell kept the previous value";
    assert_eq!(one(OPEN, "time,mode\n0,2\n1,parked\n2,7\n3,NA\n", ""), warned("0:1 1:2 2:2 3:2", warning));
}

#[test]
fn an_open_enum_of_which_no_cell_is_a_variant_gets_a_warning() {
    let warning = "log.csv: no cell of `n.mode` is a variant of `Mode`, which has `idle`, `busy = 2`\n  \
                   help: if the log spells them otherwise, give each its cell after `=`";
    assert_eq!(one(OPEN, "time,mode\n0,MODE_IDLE\n1,MODE_BUSY\n", ""), warned("0:2 1:2", warning));
}

#[test]
fn an_event_is_not_held_in_any_layout() {
    let rows = clean("0:5,false 1:5,true 2:6,false 3:6,true 4:7,false");
    let table = "time,load,request\n0,5,\n1,5,1\n1,5,0\n2,6,\n3,6,yes\n4,7,0\n";
    assert_eq!(one(ASKS, table, ""), rows);
    assert_eq!(one(ASKS, table, "--sort"), rows);
    let files = [("load.csv", "time,load\n0,5\n2,6\n4,7\n"), ("asks.csv", "time,request\n1,1\n3,1\n")];
    assert_eq!(texts(ASKS, &files, "c=@load.csv c=@asks.csv"), rows);
    let tags = "time,tag,value\n0,load,5\n1,request,1\n2,load,6\n3,request,1\n4,load,7\n";
    assert_eq!(one(ASKS, tags, "--signal-column tag --value-column value"), rows);
    let json =
        [(0, 5, ""), (1, 5, r#", "request": true"#), (2, 6, ""), (3, 6, r#", "request": 1"#), (4, 7, "")];
    let json = json.map(|(time, load, rest)| format!("{{\"time\": {time}, \"load\": {load}{rest}}}\n"));
    assert_eq!(one(ASKS, json.concat(), ""), rows);
}

#[test]
fn the_rows_that_mark_an_agents_coming_and_going_have_no_event() {
    let spec = "agent a { x: real } agent c { request: event, #[present] here: bool } property p = request and here and x > 0;";
    let files = [("a.csv", "time,x\n0,1\n"), ("c.csv", "time,request\n1,1\n2,1\n")];
    let read = texts(spec, &files, "@").unwrap();
    assert_eq!(read.rows, "0:1 | 0:false,false 1:true,true 2:true,true 3:false,false");
}

#[test]
fn events_before_the_start_get_a_warning() {
    let spec = "agent c { request: event } agent s { reply: event } property p = request -> reply;";
    let files = [("c.csv", "time,request\n1,1\n9,1\n"), ("s.csv", "time,reply\n2,1\n9,1\n")];
    let warnings = texts(spec, &files, "@").unwrap().warnings;
    let cause = "1 event of `c.request` came before the trace starts at 2, and went unchecked\n";
    assert!(matches!(&warnings[..], [only] if only.starts_with(cause)), "{warnings:?}");
}

#[test]
fn a_whole_number_that_is_rounded_gets_a_warning_where_it_is_tested_for_equality() {
    // The plain rows before it open the fast path.
    let log = |id: &str| format!("time,x\n0,1.5\n1,2.5\n2,3.5\n3,{id}\n");
    let warnings = |formula: &str, id: &str| {
        one(&format!("agent a {{ x: real }} property p = {formula};"), log(id), "").unwrap().warnings
    };
    for formula in ["x == 1", "x + 1 != prev(x)", "changed(x)", "if(x == 1, 1, 0) > 0"] {
        let cause = "log.csv:5: `9007199254740993` is held as 9007199254740992, so `a.x` cannot tell it from its neighbours";
        assert!(
            matches!(&warnings(formula, "9007199254740993")[..], [only] if only.starts_with(cause)),
            "{formula}"
        );
    }
    for (formula, id) in [("x > 1", "9007199254740993"), ("x == 1", "9007199254740994"), ("x == 1", "1.1e30")]
    {
        assert_eq!(warnings(formula, id), [""; 0], "{formula} {id}");
    }
}

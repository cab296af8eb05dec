//! Ids, rows for each signal, offsets, positions, and what the spec says of columns and presence.

use skewmon_runtime::Time;

use super::*;
use crate::Columns;

#[test]
fn an_id_takes_the_place_of_a_name() {
    let log = "time,MMSI,x\n0,77,1\n0,t0,2\n0,t1,3\n";
    let warning = "log.csv:3: 1 row named an agent that the spec does not have, and went unread";
    assert_eq!(one(TWO, log, "--agent-column mmsi --agent t0=77"), warned("0:1 | 0:3", warning));
    assert_eq!(one(TWO, "time,agent,x\n0,t0,1\n0,t1,2\n", "--agent t0=t1 --agent t1=t0"), clean("0:2 | 0:1"));
    assert_eq!(
        texts(TWO, &[("77.csv", "0,1\n"), ("t1/a.csv", "0,2\n")], "@ --agent t0=77"),
        clean("0:1 | 0:2")
    );
}

#[test]
fn a_file_given_for_an_agent_with_an_id_yields_its_rows() {
    let files = [("all.csv", "time,id,x\n0,7,1\n0,8,2\n")];
    let arguments = "t0=@all.csv t1=@all.csv --agent-column id --agent t0=8 --agent t1=7";
    assert_eq!(texts(TWO, &files, arguments), clean("0:2 | 0:1"));
}

#[test]
fn ids_and_their_column_are_checked() {
    let log = "time,MMSI,x\n0,77,1\n";
    assert_eq!(
        one(TWO, log, "--agent t0=t1"),
        refused("--agent: `t1` is the id of both `t[1]` and `t[0]`", "")
    );
    assert_eq!(
        one(TWO, log, "--agent t0=7 --agent t0=8"),
        refused("--agent: `t0` has two ids, `7` and `8`", "")
    );
    let cause = "log.csv:1: no column `MSI` for --agent-column; the columns are `time`, `MMSI`, `x`";
    assert_eq!(one(ONE, log, "--agent-column MSI"), refused(cause, "did you mean `MMSI`?"));
    assert_eq!(
        one(ONE, log, "--agent-column MMSI"),
        refused(
            "log.csv: the log has no rows of the spec's agents, only of `77`",
            "if one of those is `a`, say which with --agent a=ID"
        )
    );
}

const BY_SIGNAL: &str = "--signal-column tag --value-column value";

#[test]
fn each_signal_has_its_own_rows_in_its_own_order() {
    let log = "time,tag,value\n0,Level (m),1\n2,Level (m),3\n5,note,by hand\n0,RUNNING,on\n1,RUNNING,off\n";
    assert_eq!(one(PUMP, log, BY_SIGNAL), clean("0:1,true 1:1,false 2:3,false"));
    let cause = "log.csv:3: the time of `x` goes back from 1 to 0";
    let log = "time,tag,value\n1,x,1\n0,x,2\n";
    assert_eq!(one(ONE, log, BY_SIGNAL), refused(cause, super::SORT_OR_SPLIT));
    assert_eq!(one(ONE, log, &format!("{BY_SIGNAL} --sort")), clean("0:2 1:1"));
}

#[test]
fn names_in_a_signal_column_match_as_headers_do() {
    let log = "time,tag,value\n0,X (m),1\n0,X (ft),2\n";
    assert_eq!(
        one(ONE, log, BY_SIGNAL),
        refused("log.csv: both `X (m)` and `X (ft)` may hold `a.x`", "choose one, as in --column a.x=X (m)")
    );
    assert_eq!(one(ONE, log, &format!("{BY_SIGNAL} --column a.x=x(ft)")), clean("0:2"));
    let warning =
        "log.csv:2: the rows of `X (m)` went unread, as `x` is `a.x`\n  help: if both are, write them alike";
    assert_eq!(one(ONE, format!("{log}1,x,3\n"), BY_SIGNAL), warned("1:3", warning));
    assert_eq!(
        one(PUMP, "time,tag,value\n0,levl,1\n0,running,1\n", BY_SIGNAL),
        refused(
            "log.csv: no row names `level` for `pump.level`; the rows name `levl`, `running`",
            "if it is `levl`, pass --column pump.level=levl"
        )
    );
}

#[test]
fn a_signal_column_may_tell_the_agent_too() {
    assert_eq!(one(TWO, "time,tag,value\n0,T1.x,2\n0,T0.x,1\n", BY_SIGNAL), clean("0:1 | 0:2"));
    let flags = format!("{BY_SIGNAL} --column t.x=LT-{{agent}} --agent t0=101 --agent t1=102");
    assert_eq!(one(TWO, "time,tag,value\n0,LT-102,2\n0,LT-101,1\n", &flags), clean("0:1 | 0:2"));
    let bare = one(TWO, "time,tag,value\n0,x,2\n", BY_SIGNAL).unwrap_err();
    assert!(bare.starts_with("log.csv: no row names"), "{bare}");
}

#[test]
fn each_agent_has_its_own_offset_and_origin() {
    let log = "time,x\n0,1\n10,2\n";
    assert_eq!(two(log, log, "--offset t1=-250ms"), clean("0:1 10:2 | -0.25:1 9.75:2"));
    assert_eq!(two(log, log, "--offset t=2"), clean("2:1 12:2 | 2:1 12:2"));
    assert_eq!(
        two(log, log, "--time-origin t1=00:00:03 --time-origin 00:00:01"),
        clean("1:1 11:2 | 3:1 13:2")
    );
    let refusal = refused("--offset: `12:00:00` is not a duration", "write it as 250ms or -3s");
    assert_eq!(two(log, log, "--offset t1=12:00:00"), refusal);
    let error = two(log, log, "--offset t1=9223372030").unwrap_err();
    assert_eq!(error, "--offset: the time `10` is more than 292 years from zero, or from 1970");
}

#[test]
fn an_agents_origin_that_changes_nothing_is_warned_of() {
    let log = "time,x\n1700000000,1\n";
    let warning = "--time-origin does not apply to `t[1]`, whose times are no offsets\n  help: --offset moves times of any kind";
    assert_eq!(
        two(log, log, "--time-origin t1=2026-03-14T12:00:00Z"),
        warned("1700000000:1 | 1700000000:1", warning)
    );
}

#[test]
fn a_position_stands_for_any_header() {
    let flags = "--time-column #2 --column a.x=#3";
    for above in ["", "n,at,v,v\n", "Run 5 of today\n", "Run 5 of today\nn,at,v,v\n", "# a b c d\n"] {
        assert_eq!(one(ONE, format!("{above}1,0,10,7\n2,5,90,7\n"), flags), clean("0:10 5:90"), "{above}");
    }
    let flags = "--agent-column #1 --time-column #2 --signal-column #3 --value-column #4";
    assert_eq!(one(TWO, "t0;0;x;1\nt1;0;x;2\n", flags), clean("0:1 | 0:2"));
    assert_eq!(one(ONE, "0,1\n", "--time-column #1"), clean("0:1"));
    assert_eq!(one(ONE, "time,a,#2\n0,1,2\n", "--column a.x=#2"), clean("0:2"));
}

#[test]
fn a_position_hides_no_fault() {
    let flags = "--time-column #2 --column a.x=#3";
    for above in ["", "n,at,v\n"] {
        let error = one(ONE, format!("{above}1,0,10\nlink,was,lost\n2,5,90\n"), flags).unwrap_err();
        assert!(error.ends_with("`was` is not a time"), "{error}");
    }
    assert_eq!(one(ONE, "n,at,v\n1,NA,10\n2,5,90\n", flags), refused("log.csv:2: `NA` is not a time", ""));
    let beyond = one(ONE, "0,1\n", "--column a.x=#3").unwrap_err();
    assert!(beyond.starts_with("log.csv:1: no column `#3` for `a.x`"), "{beyond}");
    assert_eq!(
        one(ONE, "time,x,x\n0,1,2\n", ""),
        refused("log.csv:1: both `x` and `x` may hold `a.x`", "choose one, as in --column a.x=#2")
    );
}

#[test]
fn the_spec_names_a_column_and_a_flag_overrides_it() {
    let spec = r#"agent t[2] { #[column("{agent}/h")] x: real } property p = t[0].x > t[1].x;"#;
    let files = [("all.csv", "time,x,t0/h,t1/h,r2/h\n0,9,1,2,3\n")];
    let read = |flags: &str| texts(spec, &files, &format!("t0=@all.csv t1=@all.csv {flags}"));
    assert_eq!(read(""), clean("0:1 | 0:2"));
    assert_eq!(read("--agent t1=r2 --column t0.x=x"), clean("0:9 | 0:3"));
}

const CARS: &str = "agent car[2] { #[present] here: bool, x: real } agent gate { open: bool }
    property p = car[0].here and car[1].here and car[0].x < car[1].x;";

#[test]
fn an_agent_is_present_from_its_first_row_until_a_step_after_its_last() {
    let files = [("car0.csv", "1,10\n3,11\n3.5,12\n"), ("car1.csv", "time,x,here\n7,20,0\n")];
    let rows = "1:true,10 3:true,11 3.5:true,12 4:false,12 | 1:false,20 7:true,20 8:false,20 | ";
    assert_eq!(texts(CARS, &files, "@"), clean(rows));
    let logged = texts(CARS, &files, "@ --column car1.here=here").unwrap().rows;
    assert!(logged.ends_with("| 7:false,20 | "), "{logged}");
}

#[test]
fn such_an_agent_moves_neither_the_start_nor_the_end() {
    let extent = |sources: &[Source], options: ReadOptions| {
        let spec = compile(CARS);
        let logs = LogReader::new(&spec, &spec.properties, &options).unwrap().read(sources, None).unwrap();
        let extent = logs.resolve_extent(&mut Options::default()).unwrap();
        [extent.start, extent.end].map(|time: Time| time.to_string())
    };
    let car = |name, times: [f64; 2]| {
        Source::columns(Columns::new(name).seconds("time", times).reals("x", [0.0; 2]))
    };
    let gate = Source::columns(Columns::new("gate").seconds("time", [2.0]).bools("open", [true]));
    let sources = [car("car0", [1.0, 1.5]), car("car1", [5.0, 9.0]), gate];
    assert_eq!(extent(&sources, ReadOptions::new()), ["2", "9.5"]);
    assert_eq!(extent(&sources[..2], ReadOptions::new()), ["1", "9.5"]);
    assert_eq!(extent(&sources[..2], ReadOptions::new().start("0").end("20")), ["0", "20"]);
}

#[test]
fn a_written_log_is_read_back_whatever_the_attributes_say() {
    let text = r##"agent a { #[column("y")] x: real, y: real, #[column("#2")] z: real, #[present] here: bool }
        property p = here and x + y + z > 0;"##;
    let headers: Vec<_> = compile(text).groups[0].signals.iter().map(crate::written_header).collect();
    assert_eq!(one(text, format!("time,{}\n0,1,2,3,false\n", headers.join(",")), ""), clean("0:1,2,3,false"));
}

#[test]
fn a_second_spelling_of_a_signal_does_not_go_unread_in_silence() {
    let warning =
        "log.csv:3: the rows of `X` went unread, as `x` is `a.x`\n  help: if both are, write them alike";
    let flags = "--signal-column tag --value-column value";
    assert_eq!(one(ONE, "time,tag,value\n0,x,1\n1,X,2\n2,x,3\n", flags), warned("0:1 2:3", warning));
    let chosen = format!("{flags} --column a.x=x");
    assert_eq!(one(ONE, "time,tag,value\n0,x,1\n1,x (ft),2\n", &chosen), clean("0:1"));
}

#[test]
fn an_id_may_be_a_float_or_have_a_no_break_space() {
    let spec = compile(TWO);
    let columns = "time,agent,x\n0,7,1\n1,7.0,2\n0,No 8,3\n1,No\u{a0}8,4\n";
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, columns).unwrap();
    let options = ReadOptions::new().agent("t0", "7").agent("t1", "No 8");
    let logs =
        LogReader::new(&spec, &spec.properties, &options).unwrap().read(&[Source::file(file.path())], None);
    assert_eq!(rows(&spec, &logs.unwrap()), "0:1 1:2 | 0:3 1:4");
}

#[test]
fn several_stopwatches_are_not_told_to_share_an_origin() {
    let spec = "agent t[3] { x: real } property p = forall i in 0..3: t[i].x > 0;";
    let log = "agent,time,x\nt0,2026-03-14T12:00:00Z,1\nt1,0,1\nt2,0,1\n";
    let error = one(spec, log, "").unwrap_err();
    assert!(
        error.ends_with("; if each log of offsets has its own start, give one for each agent"),
        "{error}"
    );
}

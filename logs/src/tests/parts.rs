//! One agent in several files.

use super::*;

const XY: &str = "agent a { x: real, y: real } property p = a.x > a.y;";
const X: (&str, &str) = ("a/x.csv", "time,x\n0,1\n2,3\n");
const Y: (&str, &str) = ("a/y.csv", "time,y\n0,5\n1,6\n2,7\n");
const MERGED: &str = "0:1,5 1:1,6 2:3,7";

#[test]
fn each_signal_holds_until_its_own_next_row() {
    for arguments in ["a=@a/x.csv a=@a/y.csv", "a=@a", "@", "@a", "@a/y.csv @a/x.csv"] {
        assert_eq!(texts(XY, &[X, Y], arguments), clean(MERGED), "{arguments}");
    }
    let json = ("a/more/y.jsonl", "{\"t\":0,\"y\":5}\n{\"t\":1,\"y\":6}\n{\"t\":2,\"y\":7}\n");
    assert_eq!(texts(XY, &[X, json], "@"), clean(MERGED));
}

#[test]
fn each_file_has_its_own_form() {
    let y = ("a/y.csv", "Bench 4\nTime;Y\nms;m\n0;5,0\n1000;6,0\n2000;7,0\n");
    assert_eq!(texts(XY, &[X, y], "@"), clean(MERGED));
}

#[test]
fn the_log_begins_once_the_latest_part_has_begun() {
    assert_eq!(texts(XY, &[X, ("a/y.csv", "time,y\n1,6\n3,7\n")], "@"), clean("1:1,6 2:3,6 3:3,7"));
    let warning = "a/y.csv:2: 1 row came before each signal in use had a value, so the log begins later";
    assert_eq!(texts(XY, &[("a/x.csv", "time,x\n1,1\n"), Y], "@"), warned("1:1,6 2:1,7", warning));
}

#[test]
fn one_row_is_a_constant() {
    assert_eq!(texts(XY, &[("a/x.csv", "time,x\n-9,1\n"), Y], "@"), clean("0:1,5 1:1,6 2:1,7"));
}

#[test]
fn a_part_that_stops_early_is_named() {
    let rows = |name: &str, count: usize| {
        (0..count).fold(format!("time,{name}\n"), |text, time| text + &format!("{time},1\n"))
    };
    let read = texts(XY, &[("a/x.csv", &rows("x", 40)), ("a/y.csv", &rows("y", 10))], "@").unwrap();
    let warning = "`a.y` has a row every 1 s, but is silent for 30 s from 9\n  help: its last values are taken to hold meanwhile";
    assert_eq!(read.warnings, [warning]);
}

#[test]
fn parts_on_different_axes_are_refused_or_warned_of() {
    let read = texts(XY, &[X, ("a/y.csv", "time,y\n1700000000,5\n")], "@").unwrap();
    let warning =
        "the times of `a` may be on different axes: a/x.csv ends at 2, and a/y.csv begins at 1700000000";
    assert!(read.warnings[0].starts_with(warning), "{read:?}");
    assert_eq!(
        texts(XY, &[X, ("a/y.csv", "time,y\n12:00:00,5\n")], "@"),
        refused(
            "a/x.csv has offsets, but a/y.csv has clock times",
            "give the clock time from which the offsets count, as in --time-origin 12:00:59"
        )
    );
}

#[test]
fn rotated_files_follow_each_other_in_time_whatever_their_names() {
    for [new, old] in [["a/log.1.csv", "a/log.2.csv"], ["a.log", "a.log.1"], ["a.csv", "a.csv-20260314"]] {
        let files = [(new, "time,y,x\n2,7,3\n"), (old, "time,x,y\n0,1,5\n1,1,6\n")];
        assert_eq!(texts(XY, &files, "@"), clean(MERGED), "{new}");
    }
}

#[test]
fn values_hold_across_a_rotation() {
    let files = [
        ("a/1.jsonl", "{\"t\":0,\"x\":1,\"y\":5}\n"),
        ("a/2.jsonl", "{\"t\":1,\"y\":6}\n{\"t\":2,\"x\":3,\"y\":7}\n"),
    ];
    assert_eq!(texts(XY, &files, "@"), clean(MERGED));
    let files = [("a/1.csv", "time,x,y\n0,1,5\n"), ("a/2.csv", "time,x,y\n1,,6\n2,3,7\n")];
    assert_eq!(texts(XY, &files, "@"), warned(MERGED, "a/2.csv:2: 1 empty cell kept the previous value"));
}

#[test]
fn of_one_time_at_the_joint_the_later_file_wins() {
    let joined = |first: &str| {
        texts(
            ONE,
            &[("a/b.csv", "time,x\n0,1\n1,2\n"), ("a/a.csv", &format!("time,x\n1,{first}\n2,3\n"))],
            "@",
        )
    };
    assert_eq!(joined("2"), clean("0:1 1:2 2:3"));
    let warning = "a/a.csv:2: 1 row repeated a timestamp with different values, and the last won";
    assert_eq!(joined("9"), warned("0:1 1:9 2:3", warning));
}

#[test]
fn files_with_the_same_columns_must_not_overlap() {
    let files = [("a/imu0.csv", "time,x\n0,1\n2,1\n"), ("a/imu1.csv", "time,x\n1,2\n3,2\n")];
    let cause = "two logs of `a` overlap: a/imu0.csv ends at 2, and a/imu1.csv begins at 1";
    let help = "files with the same columns must follow each other in time; \
                if they measure different things, choose one, as in --column a.x=imu0.x";
    assert_eq!(texts(ONE, &files, "@"), refused(cause, help));
    assert_eq!(texts(ONE, &files, "@ --sort"), refused(cause, help));
    assert_eq!(texts(ONE, &files, "@ --column a.x=imu1.x").unwrap().rows, "1:2 3:2");
}

#[test]
fn a_stem_picks_among_files_with_one_column() {
    let files = [
        ("a/position.csv", "time,x,z\n0,1,0\n"),
        ("a/status_1.csv", "time,x,armed\n0,2,0\n"),
        ("a/status_2.csv", "time,x,armed\n1,3,0\n"),
    ];
    assert_eq!(
        texts(ONE, &files, "@"),
        refused(
            "both `position.x` and `status_1.x` may hold `a.x`",
            "choose one, as in --column a.x=position.x"
        )
    );
    let unread = "a/position.csv: 1 file had no signal of the spec, and went unread";
    assert_eq!(texts(ONE, &files, "@ --column a.x=status.x"), warned("0:2 1:3", unread));
    assert_eq!(texts(ONE, &files, "@ --column a.x=position.#3").unwrap().rows, "0:0");
    let cause = "`position` has no column `zz` for `a.x`; it has `time`, `x`, `z`";
    assert_eq!(
        texts(ONE, &files, "@ --column a.x=position.zz"),
        refused(cause, "if it is `position.z`, pass --column a.x=position.z")
    );
}

#[test]
fn clock_times_do_not_tell_which_file_is_from_the_next_day() {
    let files = |later| [("a/1.csv", "time,x\n23:00:00,1\n23:30:00,2\n"), ("a/2.csv", later)];
    assert_eq!(texts(ONE, &files("time,x\n23:45:00,3\n"), "@"), clean("82800:1 84600:2 85500:3"));
    let cause = "a/2.csv may begin before a/1.csv, or on the day after";
    let refusal = refused(cause, "the times need dates, or the files must be joined in order");
    assert_eq!(texts(ONE, &files("time,x\n00:15:00,3\n"), "@"), refusal);
}

#[test]
fn a_file_cut_off_from_its_header_is_not_read_in_another_order() {
    let files = |header| [("a/xaa", header), ("a/xab", "2,3,7\n")];
    assert_eq!(texts(XY, &files("time,x,y\n0,1,5\n1,1,6\n"), "@"), clean(MERGED));
    let cause = "a/xab has no header, and the columns of a/xaa are not as declared";
    for header in ["time,y,x\n0,1,5\n", "time_ms,x,y\n0,1,5\n"] {
        assert_eq!(texts(XY, &files(header), "@"), refused(cause, "join the files end to end"));
    }
}

#[test]
fn files_that_give_nothing_are_named() {
    let unread = "a/z.csv: 1 file had no signal of the spec, and went unread";
    for text in ["", "time,z\n5,1\n"] {
        assert_eq!(texts(XY, &[X, Y, ("a/z.csv", text)], "@"), warned(MERGED, unread));
    }
    let others = [X, Y, ("a/x.1.csv", "time,x\n"), ("a/plot.png", "?"), ("a/.x.csv", "?")];
    assert_eq!(texts(XY, &others, "@"), clean(MERGED));
    let notes = [X, Y, ("a/notes.txt", "windy\n")];
    let warning = "a/notes.txt: the file went unread: no time column `time`; the columns are `windy`\n  help: name it with --time-column";
    assert_eq!(texts(XY, &notes, "@"), warned(MERGED, warning));
    assert!(
        texts(XY, &notes, "@a/x.csv @a/y.csv @a/notes.txt")
            .unwrap_err()
            .starts_with("a/notes.txt:1: no time column")
    );
}

#[test]
fn a_signal_needs_a_value_in_some_file() {
    assert_eq!(
        texts(XY, &[X, ("a/y.csv", "time,y\n")], "@"),
        refused("a/y.csv: `a.y` has no value in any row", "")
    );
    assert_eq!(
        texts(XY, &[X, ("a/gps.csv", "time,pos.y\n0,1\n")], "@"),
        refused(
            "no file has `y` for `a.y`; there are `gps`, `x`",
            "if it is `gps.pos.y`, pass --column a.y=gps.pos.y"
        )
    );
}

#[test]
fn a_stray_line_does_not_pass_for_a_header_without_signals() {
    let x = ("a/x.csv", "time,x\n0,1\ntime,reset\n2,3\n");
    assert_eq!(texts(XY, &[x, Y], "@"), refused("a/x.csv:3: `time` is not a time", ""));
}

#[test]
fn files_of_several_agents_are_parts_too() {
    let spec = "agent t[2] { x: real, y: real } property p = t[0].x + t[0].y > t[1].x + t[1].y;";
    let files = [
        ("x.1.csv", "time,agent,x\n0,t0,1\n0,t1,2\n"),
        ("x.2.csv", "time,agent,x\n1,t1,3\n"),
        ("y.csv", "time,agent,y\n0,t1,5\n0,t0,4\n"),
    ];
    assert_eq!(texts(spec, &files, "@x.2.csv @y.csv @x.1.csv"), clean("0:1,4 | 0:2,5 1:3,5"));
}

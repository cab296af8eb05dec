//! Numbers, Booleans and empty cells.

use super::*;

const DECIMAL_HELP: &str = "say which is the decimal mark, with --decimal point or --decimal comma";

#[test]
fn numbers_in_every_usual_form() {
    for (text, value) in [
        ("+1.5", "1.5"),
        (".5", "0.5"),
        ("5.", "5"),
        ("−2,5", "-2.5"),
        ("1,5E+03", "1500"),
        ("1,234.5", "1234.5"),
        ("1.234,5", "1234.5"),
        ("1 234,5", "1234.5"),
        ("1\u{202F}234", "1234"),
        ("1'234.5", "1234.5"),
        ("1,234,567", "1234567"),
        ("12,34,567", "1234567"),
        ("0,125", "0.125"),
        ("\u{A0}7 ", "7"),
        ("-Inf", "-inf"),
    ] {
        assert_eq!(one(ONE, format!("time;x\n0;{text}\n"), ""), clean(&format!("0:{value}")), "{text}");
    }
}

#[test]
fn what_is_not_a_number_is_refused() {
    for text in ["abc", "1.5 m", "1.2.3", "1,23,4", "0x10", "1 2", "--1", "(5)", "5%", "#DIV/0!", "true", "-"]
    {
        let cause = format!("log.csv:3: in column `x`: `{text}` is not a number");
        assert_eq!(one(ONE, format!("time;x\n0;1\n1;{text}\n"), ""), refused(&cause, ""));
    }
    let cause = "log.csv:3: in column `x`: `1e999` is too large for a real";
    assert_eq!(one(ONE, "time,x\n0,1.5\n1,1e999\n", ""), refused(cause, ""));
}

#[test]
fn booleans_in_every_usual_spelling() {
    for [no, yes] in [
        ["0", "1"],
        ["FALSE", "True"],
        ["f", "T"],
        ["no", "YES"],
        ["off", "On"],
        ["Disabled", "Enabled"],
        ["inactive", "ACTIVE"],
        ["0.000", "1.000"],
        ["FALSCH", "WAHR"],
    ] {
        let log = format!("time,level,running\n0,1,{no}\n1,1,{yes}\n2,1,{no}\n");
        assert_eq!(one(PUMP, log, ""), clean("0:1,false 1:1,true 2:1,false"));
    }
}

#[test]
fn other_numbers_are_not_booleans() {
    for text in ["2", "-1", "0.5", "NaN", "maybe"] {
        let cause = format!("log.csv:3: in column `running`: `{text}` is not a Boolean");
        let help = "write 0 or 1, false or true, no or yes, or off or on";
        assert_eq!(one(PUMP, format!("time,level,running\n0,1,0\n1,1,{text}\n"), ""), refused(&cause, help));
    }
}

#[test]
fn an_ambiguous_number_is_settled_by_its_column_even_from_below() {
    assert_eq!(one(ONE, "time\tx\n0\t1,234\n1\t2,5\n", ""), clean("0:1.234 1:2.5"));
    assert_eq!(one(ONE, "time\tx\n0\t1,234\n1\t2.5\n", ""), clean("0:1234 1:2.5"));
    assert_eq!(one(ONE, "time;x\n0;1.234\n1;2.345\n2;2,5\n", ""), clean("0:1234 1:2345 2:2.5"));
}

#[test]
fn a_decimal_comma_in_another_column_settles_a_comma_only() {
    assert_eq!(one(ONE, "time;x\n0;1,234\n0,5;2\n", ""), clean("0:1.234 0.5:2"));
    let cause = "log.csv:2: in column `x`: `1.234` may be 1.234 or 1234";
    assert_eq!(one(ONE, "time;x\n0;1.234\n0,5;2\n", ""), refused(cause, DECIMAL_HELP));
}

#[test]
fn an_ambiguous_number_is_otherwise_settled_by_the_flag() {
    let log = "time,x\n0,\"1,234\"\n";
    assert_eq!(
        one(ONE, log, ""),
        refused("log.csv:2: in column `x`: `1,234` may be 1.234 or 1234", DECIMAL_HELP)
    );
    assert_eq!(one(ONE, log, "--decimal point"), clean("0:1234"));
    assert_eq!(one(ONE, log, "--decimal comma"), clean("0:1.234"));
}

#[test]
fn both_marks_in_one_column_are_refused() {
    let cause = "log.csv:3: in column `x`: `2,5` needs a decimal comma, but other numbers in its column have a decimal point";
    assert_eq!(one(ONE, "time;x\n0;1.5\n1;2,5\n", ""), refused(cause, ""));
}

#[test]
fn a_guessed_point_between_semicolons_is_warned_of() {
    let warning = "log.csv:1: numbers such as 1.234 were read with a decimal point\n  help: if the point separates thousands, pass --decimal comma";
    assert_eq!(one(ONE, "time;x\n0;1.234\n", ""), warned("0:1.234", warning));
    assert_eq!(one(ONE, "time\tx\n0\t1.234\n", ""), clean("0:1.234"));
}

#[test]
fn empty_cells_keep_the_previous_value() {
    let log = "time,level,running\n0,1,1\n1,2,1\n2,,0\n3,NA,null\n4,5,0\n";
    let warning = "log.csv:4: 3 empty cells kept the previous value (this is the first)";
    assert_eq!(one(PUMP, log, ""), warned("0:1,true 1:2,true 2:2,false 3:2,false 4:5,false", warning));
}

#[test]
fn a_log_begins_once_each_signal_in_use_has_a_value() {
    let read = one(PUMP, "time,level,running\n0,7,\n1,,1\n", "").unwrap();
    assert_eq!(read.rows, "1:7,true");
    assert_eq!(
        read.warnings[1],
        "log.csv:2: 1 row came before each signal in use had a value, so the log begins later"
    );
    assert_eq!(
        one(PUMP, "time,level,running\n0,7,\n", ""),
        refused("log.csv: `pump.running` has no value in any row", "")
    );
}

#[test]
fn nan_is_a_value() {
    let warning = "log.csv:3: 1 cell held NaN, with which every comparison but != is false";
    assert_eq!(one(ONE, "time,x\n0,1.5\n1,NaN\n2,3\n", ""), warned("0:1.5 1:NaN 2:3", warning));
}

#[test]
fn a_signal_not_in_use_may_lack_a_column_or_hold_anything() {
    let spec = "agent a { x: real, y: real, on: bool } property p = a.x > 0;";
    assert_eq!(
        one(spec, "time,x,y\n0,1,\n1,2,5\n2,3,broken\n", ""),
        clean("0:1,NaN,false 1:2,5,false 2:3,5,false")
    );
}

#[test]
fn a_json_line_with_only_a_time_repeats_the_values() {
    assert_eq!(one(ONE, "{\"time\": 0, \"x\": 4}\n{\"time\": 1}\n", ""), clean("0:4 1:4"));
}

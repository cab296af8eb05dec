//! Files whose shape would otherwise be misread.

use super::*;

#[test]
fn a_missing_column_lists_those_found_and_the_nearest() {
    let cause =
        "log.csv:2: no column `level` for `pump.level`; the columns are `time`, `note`, `levl`, `running`";
    let help = "if it is `levl`, pass --column pump.level=levl";
    assert_eq!(one(PUMP, "Run 7\ntime,note,levl,running\n0,ok,1,1\n", ""), refused(cause, help));
    let cause = "log.csv: no column `x` for `a.x`; the columns are `time`, `y`";
    assert_eq!(
        one(ONE, "{\"time\": 0, \"y\": 1}\n", ""),
        refused(cause, "name its column with --column a.x=HEADER")
    );
}

#[test]
fn a_column_that_has_the_name_as_one_of_its_words_is_the_nearest() {
    let cause = "log.csv:1: no column `x` for `a.x`; the columns are `time`, `field.y`, `field.x`";
    let help = "if it is `field.x`, pass --column a.x=field.x";
    assert_eq!(one(ONE, "time,field.y,field.x\n0,1,2\n", ""), refused(cause, help));
}

#[test]
fn a_header_of_unknown_names_is_not_taken_for_a_title() {
    for log in ["when,what\n0,1\n", "when what\n0 1\n", "when;what\n0,1\n"] {
        let cause = "log.csv:1: no time column `time`; the columns are `when`, `what`";
        assert_eq!(one(ONE, log, ""), refused(cause, "name it with --time-column"), "{log}");
    }
    let cause = "log.csv:1: no time column `time`; the columns are `x`, `when`";
    assert_eq!(one(ONE, "# x when\n1 0\n", ""), refused(cause, "name it with --time-column"));
}

#[test]
fn a_bad_first_row_is_not_taken_for_a_title() {
    assert_eq!(one(ONE, "0,abc\n1,2\n", ""), refused("log.csv:1: in column `x`: `abc` is not a number", ""));
    assert_eq!(one(ONE, "time,x\nzero,1\n1,2\n", ""), refused("log.csv:2: `zero` is not a time", ""));
}

#[test]
fn numbers_above_a_header_are_not_taken_for_rows() {
    let cause = "log.csv:2: this header comes after lines that were read as rows";
    assert_eq!(one(ONE, "0,50\ntime,x\n1,2\n", ""), refused(cause, "if those are titles, begin them with #"));
}

#[test]
fn text_among_the_rows_is_refused() {
    assert_eq!(
        one(ONE, "time,x\n0,1\nrestart\n1,2\n", ""),
        refused("log.csv:3: `restart` is not a time", "")
    );
    for ending in ["", "1,2\n"] {
        let cause = "log.csv:4: the line is neither a row nor a title above a header";
        let log = format!("Run 7\ntime,x\n0,1\nrestart\n{ending}");
        assert_eq!(one(ONE, log, ""), refused(cause, "if it is a comment, begin it with #"));
    }
}

#[test]
fn two_columns_for_one_thing_are_refused() {
    let cause = "log.csv:1: both `x (m)` and `x (ft)` may hold `a.x`";
    assert_eq!(
        one(ONE, "time,x (m),x (ft)\n0,1,3\n", ""),
        refused(cause, "rename one, or choose with --column a.x=HEADER")
    );
    let cause = "log.csv:1: both `time_s` and `time_ns` may hold the time";
    assert_eq!(
        one(ONE, "time_s,time_ns,x\n0,1,3\n", ""),
        refused(cause, "name one of them with --time-column")
    );
    let cause = "log.csv:1: both `sec` and `nanosec` may hold the time";
    assert_eq!(one(ONE, "sec,nanosec,x\n0,1,3\n", ""), refused(cause, "name one of them with --time-column"));
}

#[test]
fn a_row_with_the_wrong_number_of_cells_is_refused() {
    let help = "put a cell in double quotes if it contains the separator";
    assert_eq!(
        one(ONE, "time,x\n0,1\n1,2,5\n", ""),
        refused("log.csv:3: the row has 3 cells, but the header has 2", help)
    );
    assert_eq!(
        one(ONE, "time,x\n0,1\n1\n2,1\n", ""),
        refused("log.csv:3: the row has 1 cell, but the header has 2", "")
    );
    let cause = "log.csv:3: the row has 2 cells, but the header has 3";
    assert_eq!(one(ONE, "time x y\n0 1 2\n1   2\n", ""), refused(cause, ""));
}

#[test]
fn a_quote_that_never_closes_is_refused() {
    let cause = "log.csv:2: a quote opens here and is not closed";
    assert_eq!(one(ONE, "time,x,note\n0,1,\"oops\n1,2,\n", ""), refused(cause, ""));
}

#[test]
fn a_log_without_rows_is_refused() {
    for log in ["", "\n\n", "time,x\n", "# nothing yet\n"] {
        assert_eq!(one(ONE, log, ""), refused("log.csv: the log has no rows", ""));
    }
}

#[test]
fn a_line_may_have_one_mebibyte() {
    let log = |length: usize| format!("time,x,note\n0,1,{}\n", "z".repeat(length - 4));
    assert_eq!(one(ONE, log(1 << 20), ""), clean("0:1"));
    assert_eq!(
        one(ONE, log((1 << 20) + 1), ""),
        refused("log.csv:2: the line is over the limit of 1 MiB", "")
    );
}

#[test]
fn other_formats_are_named() {
    assert_eq!(
        one(ONE, "PK\x03\x04…", ""),
        refused("log.csv: this is a workbook or a zip archive; save it as CSV in UTF-8", "")
    );
    let help =
        "write one object a line; `jq -c '.[]'` does that for an array, and from jq 1.7 on keeps every digit";
    assert_eq!(
        one(ONE, "[{\"time\": 0}]", ""),
        refused("log.csv:1: this is a JSON array, not JSON Lines", help)
    );
    let cause = "log.csv:2: the line is not a JSON object: expected `:` at column 9";
    assert_eq!(one(ONE, "{\"time\": 0, \"x\": 1}\n{\"time\" 1}\n", ""), refused(cause, help));
}

#[test]
fn a_flag_that_names_nothing_is_refused() {
    let log = "time,x\n0,1\n";
    assert_eq!(
        one(ONE, log, "--time-column clock"),
        refused("--time-column: no log has a column `clock`", "")
    );
    assert_eq!(
        one(ONE, log, "--column a.y=x"),
        refused("--column: the spec has no signal `y`", "it has `x`")
    );
    assert_eq!(
        one(ONE, log, "--time-unit m"),
        refused("--time-unit: `m` is not a unit", "use ns, us, ms, s, min, h or d")
    );
    let cause = "log.csv:1: --column names a header for `a.x`, but the file has none";
    assert_eq!(one(ONE, "0,1\n", "--column a.x=h"), refused(cause, ""));
}

#[test]
fn a_cell_cannot_send_commands_to_the_terminal() {
    let cause = "log.csv:2: in column `x`: `\\u{1b}[2J` is not a number";
    assert_eq!(one(ONE, "time,x\n0,\x1B[2J\n", ""), refused(cause, ""));
}

#[test]
fn a_spreadsheets_error_is_not_taken_for_a_comment() {
    for text in ["#DIV/0!", "#N/A", "########"] {
        let cause = format!("log.csv:3: `{text}` is not a time");
        assert_eq!(one(ONE, format!("time,x\n0,1\n{text},2\n"), ""), refused(&cause, ""));
    }
}

#[test]
fn a_stray_cell_is_not_taken_for_a_row_name() {
    let help = "put a cell in double quotes if it contains the separator";
    for log in [
        "time x\n\"1\" 2 5\n",
        "\"time\" \"x\"\n1 2 5\n",
        "\"time\",\"x\"\n\"1\",2,5\n",
        "\"time\" \"x\"\n\"1\" \"2\" \"5\"\n",
    ] {
        assert_eq!(
            one(ONE, log, ""),
            refused("log.csv:2: the row has 3 cells, but the header has 2", help),
            "{log}"
        );
    }
    let named = |row| one(ONE, format!("\"time\" \"x\"\n\"1\" 0 1\n{row}\n"), "");
    let cause = "log.csv:3: the row has 3 cells after its name, but the header has 2";
    assert_eq!(named("\"2\" 1 2 5"), refused(cause, help));
    assert_eq!(
        named("\"2\" 1"),
        refused("log.csv:3: the row has 1 cell after its name, but the header has 2", "")
    );
    let cause = "log.csv:3: the row does not begin with a name in quotes, as the first row does";
    assert_eq!(named("1 2"), refused(cause, ""));
}

#[test]
fn an_index_or_a_list_is_not_a_time_in_brackets() {
    for text in ["[1]", "[1,500]", "[1 500.5]"] {
        assert_eq!(
            one(ONE, format!("time;x\n{text};2\n"), ""),
            refused(&format!("log.csv:2: `{text}` is not a time"), "")
        );
    }
}

#[test]
fn agents_that_share_a_file_are_told_apart_by_name() {
    let cause = "log.csv: `t[0]` passes midnight, and `t[1]` may begin on the first day or the second";
    let log = "agent,time,x\nt0,23:59:58,1\nt1,00:00:01,0\nt0,00:00:02,0\n";
    assert_eq!(one(TWO, log, ""), refused(cause, "the times need dates"));
    let cause = "log.csv: `t[0]` has offsets, but `t[1]` has clock times";
    let help = "give the clock time from which the offsets count, as in --time-origin 12:00:59";
    assert_eq!(one(TWO, "agent,time,x\nt0,5,1\nt1,00:00:01,0\n", ""), refused(cause, help));
}

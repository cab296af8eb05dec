//! What would otherwise change a verdict in silence.

use super::*;

fn sampled(times: impl Iterator<Item = u32>) -> String {
    times.map(|time| format!("{time},1\n")).collect()
}

#[test]
fn a_last_line_that_is_cut_short_goes_unread() {
    let expected = warned("0:1.5,true", "log.csv:3: the last line is cut short, and went unread");
    for ending in ["1", "1,2.", "1,2.5,fal", "1,\"2"] {
        assert_eq!(one(PUMP, format!("time,level,running\n0,1.5,1\n{ending}"), ""), expected, "{ending}");
    }
    assert_eq!(
        one(PUMP, "\n{\"time\": 0, \"level\": 1.5, \"running\": true}\n{\"time\": 1, \"le", ""),
        expected
    );
}

#[test]
fn a_last_number_that_may_be_cut_short_is_read() {
    let warning = "log.csv:4: the last line may be cut short: it has no line end, and fewer decimals than the row before";
    assert_eq!(one(ONE, "time,x\n0,1.5\n1,12.25\n2,1", ""), warned("0:1.5 1:12.25 2:1", warning));
}

#[test]
fn a_row_may_lack_cells_that_are_not_read() {
    let warning = "log.csv:3: 1 row had fewer cells than the header";
    assert_eq!(one(ONE, "time,x,note\n0,1,hello\n1,2\n", ""), warned("0:1 1:2", warning));
}

#[test]
fn extra_columns_without_a_header_are_pointed_out() {
    let warning = "log.csv:1: there is no header, and 1 column after the declared signals went unread";
    assert_eq!(one(ONE, "0,1,5\n", ""), warned("0:1", warning));
}

#[test]
fn a_comment_with_the_form_of_a_row_is_pointed_out() {
    let warning = "log.csv:3: 1 comment had the form of a row, and went unread";
    assert_eq!(one(ONE, "id,time,x\n1,0,1\n#2,1,2\n", ""), warned("0:1", warning));
}

#[test]
fn a_unit_in_a_title_is_pointed_out() {
    let warning = "log.csv:1: this line mentions ms, but the header gives the times no unit\n  help: they are read as seconds unless you pass --time-unit ms";
    assert_eq!(one(ONE, "# All times are in ms\ntime,x\n5,1\n", ""), warned("5:1", warning));
    assert_eq!(one(ONE, "# Sample time: 10 ms\ntime,x\n5,1\n", ""), clean("5:1"));
}

#[test]
fn each_kind_is_counted_once_over_all_files() {
    let log = "time,x\n0,1\n1,\n";
    assert_eq!(
        two(log, log, ""),
        warned("0:1 1:1 | 0:1 1:1", "t0.csv:3: 2 empty cells kept the previous value (this is the first)")
    );
}

#[test]
fn logs_that_barely_overlap_and_rows_before_the_start() {
    let warnings = two("0,1\n50,1\n100,1\n", "99,1\n200,1\n", "").unwrap().warnings;
    let overlap = "the logs barely overlap: `t[0]` ends at 100, and `t[1]` begins at 99\n  help: check that their times have the same unit, zone and origin; --offset moves those of one agent";
    assert_eq!(warnings, [overlap, "1 row of `t[0]` fell outside the trace, before its start at 99"]);
}

#[test]
fn a_regular_agent_that_falls_silent_or_stops_early() {
    let warnings = |second: String| two(&sampled(0..100), &second, "").unwrap().warnings;
    let silent = |how: &str| {
        [format!(
            "`t[1]` has a row every 1 s, but is silent for {how}\n  help: its last values are taken to hold meanwhile"
        )]
    };
    assert_eq!(warnings(sampled((0..30).chain(70..100))), silent("41 s from 29"));
    assert_eq!(warnings(sampled(0..50)), silent("51 s from 49"));
    assert_eq!(warnings(sampled((0..10).map(|step| step * step))), [""; 0]);
}

#[test]
fn a_spreadsheets_dates_are_pointed_out() {
    let log = "time,x\n46095.5,1\n46095.500011574,2\n";
    let warning = "log.csv: the times of `a` look like a spreadsheet's dates, but were read as seconds\n  help: if they count days, pass --time-unit d";
    assert_eq!(one(ONE, log, ""), warned("46095.5:1 46095.500011574:2", warning));
    assert_eq!(one(ONE, log, "--time-unit d"), clean("3982651200:1 3982651200.9999936:2"));
    assert_eq!(one(ONE, "time,x\n46095.5,1\n46095.6,2\n", ""), clean("46095.5:1 46095.6:2"));
}

#[test]
fn sorting_warns_if_it_mixes_two_runs_of_a_clock() {
    let warnings = |times: &[i32]| {
        let rows: String = times.iter().map(|time| format!("{time},1\n")).collect();
        one(ONE, format!("time,x\n{rows}"), "--sort").unwrap().warnings
    };
    let warning = "log.csv:7: time goes back from 8 to 1 and runs on from there, and --sort has mixed the two runs\n  \
        help: if the clock was reset, split the file there, and check each run by itself";
    assert_eq!(warnings(&[0, 2, 4, 6, 8, 1, 3, 5, 7]), [warning]);
    // Files joined in the wrong order, one late row, and the newest row first.
    assert_eq!(warnings(&[5, 6, 7, 8, 9, 1, 2, 3, 4]), [""; 0]);
    assert_eq!(warnings(&[1, 2, 3, 5, 4, 6, 7, 8, 9]), [""; 0]);
    assert_eq!(warnings(&[9, 8, 7, 6, 5, 4, 3, 2, 1]), [""; 0]);
}

//! Clock times without colons, and dates beside numbers.

use super::*;

const HELP: &str = "say which, with --time-unit hhmmss or --time-unit s";

#[test]
fn the_header_or_the_flag_says_hhmmss() {
    let body = "90059.5,1\n090100,2\n";
    for header in ["hhmmss,x", "time_hhmmss,x", "UTC (hhmmss.ss),x", "time,x\nHHMMSS,m"] {
        assert_eq!(one(ONE, format!("{header}\n{body}"), ""), clean("32459.5:1 32460:2"), "{header}");
    }
    assert_eq!(one(ONE, body, "--time-unit hhmmss"), clean("32459.5:1 32460:2"));
    for date in ["2026-03-14", "20260314", "140326"] {
        let log = format!("date,time,x\n{date},120059,1\n");
        assert_eq!(one(ONE, log, "--time-unit hhmmss --date-order dmy"), clean("1773489659:1"), "{date}");
    }
    let cause = "log.csv:3: `120060` is not a clock time of the form hhmmss";
    assert_eq!(one(ONE, "hhmmss,x\n120059,1\n120060,2\n", ""), refused(cause, ""));
}

#[test]
fn six_digits_that_are_padded_or_beside_a_date_need_the_flag() {
    let cause = "log.csv:2: `120059` may be the clock time 12:00:59, or a number of seconds";
    assert_eq!(one(ONE, "date,time,x\n2026-03-14,120059,1\n", ""), refused(cause, HELP));
    let cause = "log.csv:2: `090058.5` may be the clock time 09:00:58.5, or a number of seconds";
    assert_eq!(one(ONE, "time,x\n090058.5,1\n", ""), refused(cause, HELP));
    assert_eq!(one(ONE, "time,x\n090058.5,1\n", "--time-unit s"), clean("90058.5:1"));
    assert_eq!(one(ONE, "time,x\n000000,1\n000070,2\n000100,3\n", ""), clean("0:1 70:2 100:3"));
}

#[test]
fn seconds_that_leap_as_a_clock_does_give_a_warning() {
    let warning = format!(
        "log.csv: the times of `a` look like clock times without colons, but were read as seconds\n  help: {HELP}"
    );
    assert_eq!(one(ONE, "time,x\n120059,1\n120100,2\n", ""), warned("120059:1 120100:2", &warning));
    assert_eq!(one(ONE, "time,x\n95959,1\n100000,2\n", ""), warned("95959:1 100000:2", &warning));
    assert_eq!(one(ONE, "time,x\n000059,1\n000100,2\n", ""), warned("59:1 100:2", &warning));
    assert_eq!(one(ONE, "time,x\n120059,1\n120100,2\n120170,3\n", ""), clean("120059:1 120100:2 120170:3"));
    assert_eq!(one(ONE, "time,x\n10000,1\n10100,2\n", ""), clean("10000:1 10100:2"));
}

#[test]
fn a_date_beside_offsets_is_named() {
    let log = "date,time,x\n2026-03-14,5,1\n2026-03-15,6,2\n";
    let warning = "log.csv:2: the column `date` went unread, since the times are numbers\n  help: if they are clock \
        times without colons, pass --time-unit hhmmss; if no date is needed, name `time` with --time-column";
    assert_eq!(one(ONE, log, ""), warned("5:1 6:2", warning));
    assert_eq!(one(ONE, log, "--time-column time"), clean("5:1 6:2"));
    assert_eq!(one(ONE, "date,time,x\n2026-03-14,1773489659,1\n", ""), clean("1773489659:1"));
}

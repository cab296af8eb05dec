//! Zones that a header or a column names.

use super::*;

/// 2026-03-14T12:00:59Z
const NOON: &str = "1773489659";
const OFFSET_HELP: &str = "write the offset in the header, as in `Time (UTC+2)`";

fn log(header: &str, time: &str) -> String {
    format!("{header};x\n{time};1\n")
}

#[test]
fn the_header_gives_the_zone_whatever_the_flag_says() {
    for (header, hour) in [
        ("Time (UTC)", "12:00"),
        ("time_utc", "12:00"),
        ("utcTime", "12:00"),
        ("timestamp_gmt", "12:00"),
        ("Time (UTC+2)", "14:00"),
        ("Time (utc + 2)", "14:00"),
        ("Time (+02:00)", "14:00"),
        ("Local time (UTC+2)", "14:00"),
        ("Date Time, GMT+02:00", "14:00"),
        ("Time (UTC-05:30)", "06:30"),
        ("Time [Europe/Berlin]", "13:00"),
        ("Time (Etc/GMT+2)", "10:00"),
        ("time;x\n[UTC+2]", "14:00"),
        ("UTC+2;m\ntime", "14:00"),
    ] {
        for flags in ["", "--time-zone Asia/Tokyo"] {
            let log = log(header, &format!("2026-03-14 {hour}:59"));
            assert_eq!(one(ONE, log, flags).map(|read| read.rows), Ok(format!("{NOON}:1")), "{header}");
        }
    }
    let noon = clean(&format!("{NOON}:1"));
    assert_eq!(one(ONE, log("Date (UTC+2);Time (24h)", "2026-03-14;14:00:59"), ""), noon);
    assert_eq!(one(ONE, log("Time (UTC+2)", "2026-03-14T12:00:59Z"), ""), noon);
    assert_eq!(one(ONE, log("time_ms_cest", "500"), ""), clean("0.5:1"));
    assert_eq!(one(ONE, log("t_est;t", "7;5"), ""), clean("5:1"));
}

#[test]
fn the_flag_gives_the_zone_of_the_other_logs() {
    let (utc, bare) = (log("time_utc", "2026-03-14 12:00:59"), log("time_local", "2026-03-14 14:00:59"));
    let cause = "t0.csv has dates with a zone, but t1.csv has dates without a zone";
    assert_eq!(
        two(&utc, &bare, ""),
        refused(cause, "give the zone of the dates that have none, as in --time-zone Europe/Berlin")
    );
    assert_eq!(two(&utc, &bare, "--time-zone +02:00"), clean(&format!("{NOON}:1 | {NOON}:1")));
}

#[test]
fn zones_that_cannot_be_resolved_are_not_equated() {
    let date = |header| log(header, "2026-03-14 12:00:59");
    for (header, name) in [
        ("time_est", "EST"),
        ("Time (local)", "local"),
        ("Time (Pacific)", "pacific"),
        ("Time (UTC+5.5)", "utc+5.5"),
        ("Time (UTC plus 2)", "utc plus 2"),
    ] {
        let cause = format!("t0.csv has times in `CET`, but t1.csv has them in `{name}`");
        assert_eq!(two(&date("Time (CET)"), &date(header), ""), refused(&cause, OFFSET_HELP));
    }
    let rows = format!("{NOON}:1 | {NOON}:1");
    assert_eq!(two(&date("Time (CET)"), &date("time_cet"), ""), clean(&rows));
    assert_eq!(two(&date("Time (yyyy-mm-dd hh:mm:ss)"), &date("time_local"), ""), clean(&rows));
    let warning = "t1.csv has times in `CET`, and t0.csv was taken to have the same\n  help: name the zone in both headers";
    assert_eq!(two(&date("time"), &date("Time (CET)"), ""), warned(&rows, warning));
    let cause = "log.csv:4: this row has times in `CEST`, but an earlier row has them in `CET`";
    assert_eq!(one(ONE, date("Time (CET)") + &date("Time (CEST)"), ""), refused(cause, OFFSET_HELP));
}

#[test]
fn the_flag_resolves_a_short_name_only_if_it_has_it() {
    let (flag, noon) = ("--time-zone Europe/Berlin", format!("{NOON}:1"));
    let read = |header| one(ONE, log(header, "2026-03-14 13:00:59"), flag);
    assert_eq!(read("Time (CET)"), clean(&noon));
    let cause = "log.csv:2: the header says `CEST`, which --time-zone does not have at `2026-03-14 13:00:59`";
    assert_eq!(read("Time (CEST)"), refused(cause, OFFSET_HELP));
    let warning = "log.csv:2: `pacific` in the header is no known zone, so --time-zone applies";
    assert_eq!(read("Time (Pacific)"), warned(&noon, &format!("{warning}\n  help: {OFFSET_HELP}")));
}

#[test]
fn clock_times_in_different_zones_need_a_day() {
    let (utc, east) = (log("Time (UTC)", "12:00:59"), log("Time (UTC+2)", "14:00:59"));
    let cause = "t0.csv has times in `UTC`, but t1.csv has them in `UTC+02`";
    let unsettled =
        refused(cause, "the times need dates; for clock times, give the day, as in --time-origin 2026-03-14");
    assert_eq!(two(&utc, &east, ""), unsettled);
    assert_eq!(two(&log("time_utc", "5"), &log("Time (UTC+2)", "5"), "--time-unit s"), unsettled);
    for flags in ["--time-origin 2026-03-14", "--time-origin 2026-03-14T00:00+09:00"] {
        assert_eq!(two(&utc, &east, flags), clean(&format!("{NOON}:1 | {NOON}:1")));
    }
    assert_eq!(two(&utc, &log("Time (GMT+0)", "12:00:59"), ""), clean("43259:1 | 43259:1"));
    assert_eq!(two(&log("time_utc", NOON), &log("time", NOON), ""), clean(&format!("{NOON}:1 | {NOON}:1")));
}

#[test]
fn a_column_of_zones_is_named_if_it_may_matter() {
    let read = |name, cell, flags| {
        one(ONE, log(&format!("time;{name}"), &format!("2026-03-14 12:00:59;{cell}")), flags)
    };
    let noon = format!("{NOON}:1");
    for (name, cell) in [("tz", "+02:00"), ("zone", "CET"), ("utc_offset", "120")] {
        let warning = format!(
            "log.csv:2: the zone `{cell}` in column `{name}` went unread\n  \
             help: if the times are in it, write it after each date or in the time column's header"
        );
        assert_eq!(read(name, cell, ""), warned(&noon, &warning));
    }
    assert_eq!(read("zone", "north", ""), clean(&noon));
    assert_eq!(read("tz", "UTC", "--time-zone UTC"), clean(&noon));
}

#[test]
fn a_title_is_not_taken_for_a_zone() {
    for title in ["Z axis", "West wing", "-5 degrees"] {
        let log = format!("{title}\ntime x\n2026-03-14T14:00:59 1\n");
        assert_eq!(one(ONE, log, "--time-zone +02:00"), clean(&format!("{NOON}:1")), "{title}");
    }
}

#[test]
fn a_zone_in_a_title_is_pointed_out() {
    let log = |title: &str, time: &str| format!("{title}\ntime,x\n{time},1\n");
    let warning = "log.csv:1: this line mentions `Europe/Berlin`, but the times were taken at face value\n  \
        help: write the offset in the header, as in `Time (UTC+2)`";
    let (title, date) = ("# Timezone: Europe/Berlin", "1970-01-01 02:00:00");
    assert_eq!(one(ONE, log(title, date), ""), warned("7200:1", warning));
    assert_eq!(one(ONE, log(title, date), "--time-zone Europe/Berlin"), clean("3600:1"));
    assert_eq!(one(ONE, log(title, "5"), ""), clean("5:1"));
    assert_eq!(one(ONE, log("# Run times of the west pump", date), ""), clean("7200:1"));
}

//! Times in every form, and their order.

use super::*;

/// 2026-03-14T12:00:59Z
const NOON: &str = "1773489659";

fn time_of(header: &str, text: &str, flags: &str) -> Result<Read, String> {
    one(ONE, format!("{header};x\n{text};1\n"), flags)
}

#[test]
fn decimals_are_exact_and_round_to_the_nearest_nanosecond() {
    for (text, time) in [
        ("1766000000.123456789", "1766000000.123456789"),
        ("0.30000000000000004", "0.3"),
        ("0.49999999999999994", "0.5"),
        ("-0.0000000015", "-0.000000002"),
        ("0.00000000149999999999999999999999999999999999999", "0.000000001"),
        ("1.25e-3", "0.00125"),
        ("1e-400", "0"),
        ("500ms", "0.5"),
    ] {
        assert_eq!(time_of("time", text, ""), clean(&format!("{time}:1")), "{text}");
    }
}

#[test]
fn the_header_gives_the_unit() {
    for (header, time) in [
        ("time_ms", "0.0015"),
        ("Time (ms)", "0.0015"),
        ("timeMs", "0.0015"),
        ("TIMEMS", "0.0015"),
        ("time in milliseconds", "0.0015"),
        ("time/ms", "0.0015"),
        ("millis", "0.0015"),
        ("t [µs]", "0.0000015"),
        ("TimeUS", "0.0000015"),
        ("timestamp_ns", "0.000000002"),
        ("elapsed_min", "90"),
        ("Time (h)", "5400"),
        ("ts", "1.5"),
        ("time (UTC)", "1.5"),
    ] {
        assert_eq!(time_of(header, "1.5", ""), clean(&format!("{time}:1")), "{header}");
    }
}

#[test]
fn a_row_above_or_below_the_header_gives_the_unit() {
    for header in ["ms,m\ntime,x", "time,x\n[ms],[m]", "time,x\n# ms,m", "# time,x\n# ms,m"] {
        assert_eq!(one(ONE, format!("{header}\n500,1\n"), ""), clean("0.5:1"), "{header}");
    }
}

#[test]
fn the_flag_gives_the_unit_for_all_or_for_one() {
    assert_eq!(time_of("time", "500", "--time-unit ms"), clean("0.5:1"));
    assert_eq!(two("1000,1\n", "1,2\n", "--time-unit t1=s --time-unit ms"), clean("1:1 | 1:2"));
    let warning = "log.csv:2: the header gives the times in s, which overrides --time-unit";
    assert_eq!(time_of("time_s", "500", "--time-unit ms"), warned("500:1", warning));
}

#[test]
fn an_unclear_unit_is_refused() {
    let help = "give it with --time-unit: ns, us, ms, s, min, h or d";
    let cause = |label| format!("log.csv:2: the unit of the times is not clear from `{label}`");
    assert_eq!(time_of("time (ticks)", "5", ""), refused(&cause("(ticks)"), help));
    assert_eq!(time_of("Date", "46095.5", ""), refused(&cause("Date"), help));
}

#[test]
fn a_number_too_large_for_seconds_names_each_unit_that_fits() {
    let cause = "log.csv:2: `1773489659123` is too large to be seconds";
    assert_eq!(
        time_of("time", "1773489659123", ""),
        refused(
            cause,
            "give the unit that fits the log:
    --time-unit ms: from 2026-03-14
    --time-unit us: from 20.5 days
    --time-unit ns: from 29.6 min"
        )
    );
}

#[test]
fn dates_in_every_usual_form() {
    for text in [
        "2026-03-14T12:00:59Z",
        "2026-03-14 14:00:59+02:00",
        "2026-03-14T06:30:59.000-0530",
        "2026-03-14 12:00:59 +0000 UTC",
        "2026-03-14T13:00:59+01:00[Europe/Berlin]",
        "20260314T120059Z",
        "2026/03/14 12:00:59,0",
        "14.03.2026 12:00:59",
        "14/03/2026 12:00:59",
        "3/14/2026 12:00:59 PM",
        "14-Mar-26 12:00:59",
        "Sat, 14 Mar 2026 12:00:59 GMT",
        "March 14, 2026 12:00:59",
        "Sat Mar 14 12:00:59 2026",
        "Sat Mar 14 12:00:59 PM UTC 2026",
        "Sat Mar 14 2026 13:00:59 GMT+0100 (Central European Standard Time)",
        "2026-03-14 12:00:59:000",
    ] {
        assert_eq!(time_of("time", text, ""), clean(&format!("{NOON}:1")), "{text}");
    }
}

#[test]
fn a_zones_short_name_is_settled_by_the_flag() {
    let cause = "log.csv:2: the zone of `2026-03-14 13:00:59 CET` is not clear from `CET`";
    let unclear = refused(cause, "name the place that has it, as in --time-zone Europe/Berlin");
    assert_eq!(time_of("time", "2026-03-14 13:00:59 CET", ""), unclear);
    assert_eq!(time_of("time", "2026-03-14 13:00:59 CET", "--time-zone Asia/Tokyo"), unclear);
    for (text, time) in [
        ("2026-03-14 13:00:59 CET", NOON),
        ("Sat Mar 14 13:00:59 CET 2026", NOON),
        ("2026-10-25 02:30:00 CEST", "1792888200"),
        ("2026-10-25 02:30:00 CET", "1792891800"),
    ] {
        assert_eq!(time_of("time", text, "--time-zone Europe/Berlin"), clean(&format!("{time}:1")), "{text}");
    }
}

#[test]
fn a_date_of_digits_alone_is_settled_by_the_flag() {
    let cause = "log.csv:2: `20260314120059` is too large to be seconds";
    let help = "if it is a date, pass --date-order ymd; if not, give the unit that fits the log:
    --time-unit us: from 234 days
    --time-unit ns: from 5.6 h";
    assert_eq!(time_of("time", "20260314120059", ""), refused(cause, help));
    let log = "time,x\n20260314120059,1\n20260314120100.5,2\n";
    assert_eq!(one(ONE, log, "--date-order ymd"), clean(&format!("{NOON}:1 1773489660.5:2")));
}

#[test]
fn a_date_may_stand_apart_from_its_time() {
    let expected = clean(&format!("{NOON}:-5"));
    assert_eq!(one(ONE, "Date,Time,x\n2026-03-14,12:00:59,-5\n", ""), expected);
    assert_eq!(one(ONE, "time x\n2026-03-14 12:00:59 -5\n", ""), expected);
    assert_eq!(one(ONE, "2026-03-14 12:00:59 -5\n", ""), expected);
}

#[test]
fn what_is_not_a_time_is_refused() {
    for text in ["25:61:00", "2026-03-14 24:30:00", "12:00:59 CET", "12:00:59:24", "soon", "NaN"] {
        assert_eq!(time_of("time", text, ""), refused(&format!("log.csv:2: `{text}` is not a time"), ""));
    }
    assert_eq!(time_of("time", "2026-02-30", ""), refused("log.csv:2: `2026-02-30` is not a date", ""));
    assert_eq!(time_of("time", "", ""), refused("log.csv:2: the row has no time", ""));
}

#[test]
fn day_or_month_first_is_settled_by_a_later_date_or_the_flag() {
    let cause = "log.csv:2: `03/04/1970` may be on 1970-04-03 or on 1970-03-04";
    assert_eq!(
        time_of("time", "03/04/1970", ""),
        refused(cause, "say which comes first, with --date-order dmy, mdy or ymd")
    );
    assert_eq!(time_of("time", "01/02/1970", "--date-order mdy"), clean("86400:1"));
    assert_eq!(one(ONE, "time,x\n02/01/1970,1\n13/01/1970,2\n", ""), clean("86400:1 1036800:2"));
}

#[test]
fn clock_times_count_from_midnight() {
    for (text, time) in [
        ("1:02:03.5", "3723.5"),
        ("12:00:01 AM", "1"),
        ("02:03.5", "123.5"),
        ("00:02:03:050", "123.05"),
        ("1 days 00:00:01", "86401"),
    ] {
        assert_eq!(time_of("time", text, ""), clean(&format!("{time}:1")), "{text}");
    }
}

#[test]
fn a_clock_time_of_two_parts_needs_its_unit() {
    let cause = "log.csv:2: `01:30` may be hours and minutes, or minutes and seconds";
    let help = "give the unit of its last part, with --time-unit min or --time-unit s";
    assert_eq!(time_of("time", "01:30", ""), refused(cause, help));
    assert_eq!(time_of("time", "01:30", "--time-unit s"), clean("90:1"));
    assert_eq!(time_of("time", "01:30", "--time-unit min"), clean("5400:1"));
}

#[test]
fn clock_times_pass_midnight_unless_the_day_is_in_doubt() {
    let log = "time,x\n23:59:59,1\n00:00:01,2\n";
    let warning = "log.csv:3: 1 clock time went back by over 12 h, which was read as passing midnight";
    assert_eq!(one(ONE, log, ""), warned("86399:1 86401:2", warning));
    let cause = "t0.csv passes midnight, and t1.csv may begin on the first day or the second";
    assert_eq!(two(log, "time,x\n00:00:00,1\n", ""), refused(cause, "the times need dates"));
    let cause = "log.csv: a clock time goes back by over 12 h, so it is either out of order or past midnight";
    assert_eq!(
        one(ONE, log, "--sort"),
        refused(cause, "if the rows are in order, leave out --sort; if not, the times need dates")
    );
}

#[test]
fn logs_on_different_axes_name_the_flag_that_joins_them() {
    let (zoned, same) = ("2026-03-14T12:00:59Z,1\n", clean(&format!("{NOON}:1 | {NOON}:2")));
    assert_eq!(two(zoned, &format!("{NOON},2\n"), ""), same);
    for (text, kind, flags) in [
        ("59", "offsets", "--time-origin 2026-03-14T12:00:00Z"),
        ("13:00:59", "clock times", "--time-origin 2026-03-14T00:00+01:00"),
        ("2026-03-14 14:00:59", "dates without a zone", "--time-zone +02:00"),
    ] {
        let other = format!("{text},2\n");
        let error = two(zoned, &other, "").unwrap_err();
        assert_eq!(
            error.lines().next().unwrap(),
            format!("t0.csv has dates with a zone, but t1.csv has {kind}")
        );
        assert!(error.contains(flags.split(' ').next().unwrap()), "{error}");
        assert_eq!(two(zoned, &other, flags), same);
    }
}

#[test]
fn one_log_keeps_to_one_axis() {
    let cause = "log.csv:3: `5` follows clock times";
    assert_eq!(
        one(ONE, "time,x\n00:00:01,1\n5,2\n", ""),
        refused(cause, "write all of a log's times in one form")
    );
}

#[test]
fn time_may_go_back_only_with_sort() {
    let log = "time,x\n10,1\n10.55,\n10.50,3\n";
    let cause = "log.csv:4: time goes back from 10.55 to 10.5";
    assert_eq!(one(ONE, log, ""), refused(cause, super::SORT_OR_SPLIT));
    assert_eq!(
        one(ONE, log, "--sort"),
        warned("10:1 10.5:3 10.55:3", "log.csv:3: 1 empty cell kept the previous value")
    );
}

#[test]
fn of_rows_with_one_time_the_last_wins() {
    assert_eq!(one(ONE, "time,x\n0,1\n1,2\n1,2\n", ""), clean("0:1 1:2"));
    let warning = "log.csv:4: 1 row repeated a timestamp with different values, and the last won";
    for flags in ["", "--sort"] {
        assert_eq!(one(ONE, "time,x\n0,1\n1,2\n1,3\n", flags), warned("0:1 1:3", warning));
    }
}

#[test]
fn a_title_is_not_taken_for_a_row_of_units() {
    for above in ["Day 3\ntime x y", "US site\ntime x y", "Min,0.5,\ntime,x,y", "time x y\n# min max"] {
        let row = if above.contains(',') { "5,1,2" } else { "5 1 2" };
        assert_eq!(one(ONE, format!("{above}\n{row}\n"), ""), clean("5:1"), "{above}");
    }
    let cause = "log.csv:3: the unit of the times is not clear from `min`";
    let help = "give it with --time-unit: ns, us, ms, s, min, h or d";
    assert_eq!(one(ONE, "# min max\ntime x\n5 1\n", ""), refused(cause, help));
}

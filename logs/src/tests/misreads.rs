//! Ordinary logs that invite a wrong reading: each is read rightly, or the reader says what is open.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::write::GzEncoder;

use super::{ONE, clean, one, refused, warned};

const ROBOT: &str =
    "agent r { turn_rate: real, forward_speed: real } property p = turn_rate < forward_speed;";

#[test]
fn names_may_have_spaces_where_more_space_stands_between_them() {
    for header in [
        "# Time [s]    forward speed [m/s]    turn rate[rad/s]",
        "Time [s]  forward speed  turn rate",
        "# Time [s] \t forward speed \t turn rate",
        "#Fields: time forward_speed turn_rate",
        "% columns: time, forward speed, turn rate",
    ] {
        assert_eq!(one(ROBOT, format!("{header}\n0.5 \t 1 \t 2\n"), ""), clean("0.5:2,1"), "{header}");
    }
    assert_eq!(one(ROBOT, "# time   forward speed   turn rate\n0.5,1,2\n", ""), clean("0.5:2,1"));
    assert_eq!(
        one(ONE, "# Time [ms]    Subject #    x [m]    y [m]\n500 \t 14 \t 2 \t 3\n", ""),
        clean("0.5:2")
    );
}

#[test]
fn columns_are_not_taken_by_position_in_silence_below_a_line_that_names_a_signal() {
    let warning = |line: u64, signal: &str| {
        format!(
            "log.csv:{line}: this line names `{signal}`, but is no header, so the columns were taken to be the time, \
             `turn_rate`, `forward_speed`\n  help: if they are others, put their names on one line above the rows, \
             separated as the cells are"
        )
    };
    for (above, line, signal) in [
        ("# time forward speed turn rate", 1, "turn_rate"),
        ("# column 2 is the Forward Speed\n# made by hand", 1, "forward_speed"),
        ("Run 7\nWe logged turnRate last", 2, "turn_rate"),
    ] {
        assert_eq!(one(ROBOT, format!("{above}\n0.5,1,2\n"), ""), warned("0.5:1,2", &warning(line, signal)));
    }
    assert_eq!(one(ROBOT, "# Odometry of the second turn\n0.5,1,2\n", ""), clean("0.5:1,2"));
}

fn warnings_of_times(times: impl IntoIterator<Item = i64>, flags: &str) -> Vec<String> {
    let rows: String = times.into_iter().map(|time| format!("{time},1\n")).collect();
    one(ONE, format!("timestamp,x\n{rows}"), flags).unwrap().warnings
}

#[test]
fn times_that_are_unlikely_as_seconds_get_each_unit_with_its_span_and_rate() {
    let warning = "log.csv: the times of `a` have no unit, and were read as seconds, which is unlikely
  help: give the unit that fits its rows:
    --time-unit s: 40.5 days from 347 days, a row every 5.8 days
    --time-unit ms: 58.3 min from 8.3 h, a row every 8.3 min
    --time-unit us: 3.5 s from 30 s, 2 rows a second
    --time-unit ns: 3.5 ms from 30 ms, 2000 rows a second";
    let since_boot = || (0..8).map(|row| 30_000_123 + 500_000 * row);
    assert_eq!(warnings_of_times(since_boot(), ""), [warning]);
    for flags in ["--time-unit us", "--time-unit s"] {
        assert_eq!(warnings_of_times(since_boot(), flags), [""; 0]);
    }
}

#[test]
fn the_pace_of_the_rows_tells_whether_seconds_are_likely() {
    let is_doubted = |first: i64, step: i64, rows: i64| {
        let warnings = warnings_of_times((0..rows).map(|row| first + row * step + row % 2), "");
        warnings.iter().any(|warning| warning.contains("--time-unit"))
    };
    for rows in [5, 100] {
        for (first, step) in
            [(0, 50), (7, 1000), (200_000_000, 4000), (1_700_000_000, 20_000), (5_000_000_000, 2)]
        {
            assert!(is_doubted(first, step, rows), "{first} {step}");
        }
        for (first, step) in
            [(0, 2), (0, 30), (0, 900), (1_700_000_000, 100), (1_700_000_000, 7200), (0, 86_400)]
        {
            assert!(!is_doubted(first, step, rows), "{first} {step}");
        }
    }
    let events = [1_700_000_000, 1_700_004_711, 1_700_090_001, 1_700_090_050];
    assert_eq!(warnings_of_times(events, ""), [""; 0]);
    assert_eq!(warnings_of_times(events.map(|time| time - 1_600_000_000), "").len(), 1);
}

#[test]
fn times_too_large_for_seconds_get_each_unit_that_is_plausible() {
    let help = "give the unit that fits the log:
    --time-unit ms: 2.3 days from 1977-12-04, a row every 27.8 h
    --time-unit us: 3.3 min from 2.9 days, a row every 100 s
    --time-unit ns: 200 ms from 4.2 min, 10 rows a second";
    let log = "%time,x\n250100000000,1\n250200000000,9\n250300000000,1\n";
    assert_eq!(one(ONE, log, ""), refused("log.csv:2: `250100000000` is too large to be seconds", help));

    let long: String = (0..100_010_i64).map(|row| format!("{},1\n", 1_773_489_659_000 + row)).collect();
    let help = "give the unit that fits the first 100000 rows:
    --time-unit ms: 100 s from 2026-03-14, 1000 rows a second";
    let error = one(ONE, format!("time,x\n{long}"), "").unwrap_err();
    assert!(error.contains(help) && !error.contains("--time-unit ns"), "{error}");
}

#[test]
fn offsets_are_not_preferred_to_the_time_of_day_without_a_word() {
    for (name, cell) in
        [("datetime(utc)", "2025-05-20 09:00:00"), ("GPS time", "09:00:00"), ("unix_us", "1747731600000000")]
    {
        let log = format!("time(ms),{name},x\n0,{cell},1\n");
        let warning = format!(
            "log.csv:2: the times are from `time(ms)`, which may start anew in each log, and `{name}` went unread\n  \
             help: choose with --time-column: `time(ms)` only if all logs count it from one moment, and `{name}` only \
             if it is as fine as the skew"
        );
        assert_eq!(one(ONE, &log, ""), warned("0:1", &warning));
        assert_eq!(one(ONE, &log, "--time-column time(ms)"), clean("0:1"));
    }
    assert_eq!(one(ONE, "time,uptime,x\n0,512,1\n", ""), clean("0:1"));
}

/// The minutes after 02:00 in summer time of clock times on the night that it ends, or the message.
fn minutes(clock: &str, flags: &str) -> Result<Vec<i64>, String> {
    let rows: String = clock.split(' ').map(|time| format!("2025-10-26 {time},1\n")).collect();
    let read = one(ONE, format!("time,x\n{rows}"), &format!("--time-zone Europe/Berlin {flags}"))?;
    let seconds = read.rows.split(' ').map(|row| row.trim_end_matches(":1").parse::<f64>().unwrap() as i64);
    read.warnings
        .first()
        .cloned()
        .map_or(Ok(seconds.map(|time| (time - 1_761_436_800).div_euclid(60)).collect()), Err)
}

#[test]
fn the_repeated_hour_is_read_where_the_rows_settle_it() {
    for (clock, flags, expected) in [
        ("01:59 02:00 02:59 02:00 02:59 03:00", "", &[-1, 0, 59, 60, 119, 120][..]),
        ("01:00 02:00 02:00 03:00", "", &[-60, 0, 60, 120]),
        ("01:30 02:00 02:30 02:00 02:30 03:00", "", &[-30, 0, 30, 60, 90, 120]),
        ("02:58 02:59 02:00", "", &[58, 59, 60]),
        ("02:58 02:59 03:00", "", &[118, 119, 120]),
        ("00:10 02:59 03:00", "", &[-110, 119, 120]),
        ("01:59 02:00 02:00 02:01", "", &[-1, 0, 1]),
        ("01:59 02:00 07:00", "", &[-1, 0, 360]),
        ("01:59:59 02:00:00.001 02:00:00 02:00:01", "--sort", &[-1, 0, 0, 0]),
        ("02:58 02:00 02:59 02:01", "--sort", &[58, 59, 60, 61]),
        ("03:00 02:59 02:58", "--sort", &[118, 119, 120]),
    ] {
        assert_eq!(minutes(clock, flags).as_deref(), Ok(expected), "{clock}");
    }
}

#[test]
fn otherwise_the_reader_says_that_the_hour_came_twice() {
    let error = |line: u64| {
        format!(
            "log.csv:{line}: this time came twice, as the clocks were put back, and nothing shows which is meant\n  \
             help: write the offset after each time in that hour, as in `02:30:00+01:00`"
        )
    };
    for (clock, flags, line) in [
        ("01:00 02:20 04:00", "", 3),
        ("01:59 02:00 02:59 03:00", "", 3),
        ("01:59:59 02:00:00.001 02:00:00", "", 4),
        ("01:00 01:00 02:00 02:00 03:00", "", 4),
        ("01:59 02:00 02:30 02:01", "--sort", 4),
    ] {
        assert_eq!(minutes(clock, flags), Err(error(line)), "{clock}");
    }
    assert_eq!(minutes("01:00 02:20+01:00 04:00", ""), Ok(vec![-60, 80, 180]));
    let at_the_end = minutes("01:00 02:20", "").unwrap_err();
    assert!(at_the_end.starts_with("log.csv:3: the log ends in an hour that came twice"), "{at_the_end}");
    let in_a_setting = minutes("01:00 04:00", "--time-origin 2025-10-26T02:30:00").unwrap_err();
    assert!(in_a_setting.starts_with("--time-origin: this time came twice"), "{in_a_setting}");
}

#[test]
fn half_an_emoji_is_no_reason_to_refuse_a_line() {
    let log = r#"{"time": 0, "x": 1, "note": "up \ud83d", "\udc00": {"deep": "\ud83d"}}"#;
    assert_eq!(one(ONE, log, ""), clean("0:1"));
    let error = one(ONE, r#"{"time": 0, "x": "1\ud83d"}"#, "").unwrap_err();
    assert!(error.ends_with("is not a number"), "{error}");
}

#[test]
fn json_in_shift_jis_is_told_of_its_encoding() {
    let cause = "log.csv:1: the line is not JSON as it stands, and its encoding is not UTF-8";
    let help = "convert the file from the encoding that it has, as in `iconv -f SHIFT_JIS -t UTF-8`";
    assert_eq!(
        one(ONE, b"{\"time\": 0, \"x\": 1, \"note\": \"\x95\x5C\x8E\xA6\"}\n", ""),
        refused(cause, help)
    );
}

#[test]
fn labview_s_titles_are_passed_over() {
    let log = |dimension: &str| {
        format!(
            "LabVIEW Measurement\t\nDate\t2025/05/20\nTime\t09:00:00.5\n***End_of_Header***\t\n\t\nChannels\t2\t\t\n\
             Time\t09:00:00.5\t09:00:00.5\t\nX_Dimension\t{dimension}\t{dimension}\t\nDelta_X\t0.5\t0.5\t\n\
             ***End_of_Header***\t\t\t\nX_Value\tTravel\tx\tComment\n0.000000\t0.1\t1.5\t\n0.500000\t0.2\t9.5\t\n"
        )
    };
    assert_eq!(one(ONE, log("Time"), ""), clean("0:1.5 0.5:9.5"));
    let error = one(ONE, log("Frequency"), "").unwrap_err();
    assert!(error.starts_with("log.csv:11: no time column `time`; the columns are `X_Value`"), "{error}");
}

fn gzip(text: &str) -> GzEncoder<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder
}

#[test]
fn zeros_may_follow_a_gzip_member_but_nothing_else_may() {
    let [first, second] = ["time,x\n0,1\n", "1,2\n"].map(|text| gzip(text).finish().unwrap());
    let zeros = vec![0; 20_000];
    assert_eq!(one(ONE, [&first[..], &zeros, &second, &zeros].concat(), ""), clean("0:1 1:2"));
    assert_eq!(
        one(ONE, [&first[..], b"1,2\n2,3\n3,4\n"].concat(), ""),
        refused("log.csv: invalid gzip header", "")
    );
    for cut in 1..second.len() {
        let log = [&first[..], &second[..cut]].concat();
        assert_eq!(one(ONE, log, ""), refused("log.csv: the compressed data is cut short", ""), "{cut}");
    }
    let mut damaged = first;
    let checksum = damaged.len() - 6;
    damaged[checksum] ^= 1;
    assert!(one(ONE, damaged, "").unwrap_err().contains("checksum"));
}

#[test]
fn flushed_gzip_gives_all_its_text_before_it_waits_for_more() {
    struct Silent;
    impl Read for Silent {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            panic!("it waits for more");
        }
    }
    for rows in [1, 100_000] {
        let text = "a,0,1\n".repeat(rows);
        let mut encoder = gzip(&text);
        encoder.flush().unwrap();
        let mut read = vec![0; text.len()];
        let flushed = encoder.get_ref().as_slice().chain(Silent);
        crate::input::encoding::text(Box::new(flushed)).unwrap().read_exact(&mut read).unwrap();
        assert_eq!(read, text.as_bytes());
    }
}

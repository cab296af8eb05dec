//! One log, saved in many ways.

use std::io::Write;

use super::*;

const PLAIN: &str = "time,level,running\n0,1.5,0\n0.5,2.25,1\n1.25,1234.5,1\n";
const ROWS: &str = "0:1.5,false 0.5:2.25,true 1.25:1234.5,true";
const BODY: &str = PLAIN.split_at("time,level,running\n".len()).1;

#[track_caller]
fn reads_as_plain(bytes: impl AsRef<[u8]>) {
    assert_eq!(one(PUMP, &bytes, ""), clean(ROWS), "{}", String::from_utf8_lossy(bytes.as_ref()));
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn any_separator_with_or_without_a_header() {
    for separator in [",", ";", "\t", "|", " ", "   ", " , ", ";\t", " \t"] {
        reads_as_plain(PLAIN.replace(',', separator));
        reads_as_plain(BODY.replace(',', separator));
    }
    reads_as_plain(format!("sep=;\n{}", PLAIN.replace(',', ";")));
}

#[test]
fn any_line_end() {
    for end in ["\r\n", "\r", "\r\r\n", ",\n", " \n", "\n\n"] {
        reads_as_plain(PLAIN.replace('\n', end));
    }
    reads_as_plain(PLAIN.trim_end());
}

#[test]
fn utf8_utf16_and_windows_1252() {
    reads_as_plain(format!("\u{FEFF}{PLAIN}"));
    for text in [PLAIN.to_owned(), format!("\u{FEFF}{PLAIN}")] {
        reads_as_plain(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        reads_as_plain(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    }
    reads_as_plain([b"time,level (m\xB3),running\n", BODY.as_bytes()].concat());
}

#[test]
fn gzip_in_one_member_or_several() {
    reads_as_plain(gzip(PLAIN));
    reads_as_plain([gzip(&PLAIN[..30]), gzip(&PLAIN[30..])].concat());
}

#[test]
fn gzip_that_is_cut_short_is_refused() {
    assert_eq!(one(PUMP, &gzip(PLAIN)[..40], ""), refused("log.csv: the compressed data is cut short", ""));
}

#[test]
fn headers_in_any_case_and_with_units() {
    for header in [
        "TIME , Level , Running",
        "Time (s),level [m],running (-)",
        "\"time\",\"level\n(m)\",\"running\"",
        "timestamp,pump.level,pump_running",
        "t,level,running",
        "# time,level,running",
        "%time,level,running",
        "time,level,running\ns,m,",
        "time,level,running\n----,-----,-------",
        "[s],[m],[-]\ntime,level,running",
    ] {
        reads_as_plain(format!("{header}\n{BODY}"));
    }
    reads_as_plain(format!("  Time (s)  level (m)  running\n{}", BODY.replace(',', "    ")));
}

#[test]
fn titles_and_comments_above_the_rows() {
    for title in
        ["Test bench\n14 March\n\n", "Start time,12:00\nRate,20\n", "# v2\n// by hand\n", "Time, level log\n"]
    {
        reads_as_plain(format!("{title}{PLAIN}"));
    }
    reads_as_plain(format!("Test bench 7\n# logged over time, on a Tuesday\n{BODY}"));
}

#[test]
fn comments_and_blank_rows_among_the_rows() {
    reads_as_plain(PLAIN.replace("0.5,", "\n,,\n\"\",\"\",\"\"\n  \n# restart\n0.5,"));
}

#[test]
fn columns_in_any_order_among_others() {
    reads_as_plain(
        ",note,running,level,time\n0,\"a, \"\"b\"\"\",0,1.5,0\n1,\"two\n# lines\",1,2.25,0.5\n2,5\" pipe,1,1234.5,1.25\n",
    );
    reads_as_plain("# running level time\n0,1.5,0\n1,2.25,0.5\n1,1234.5,1.25\n");
    reads_as_plain("# running level time\n0 1.5 0\n1 2.25 0.5\n1 1234.5 1.25\n");
}

#[test]
fn logs_joined_end_to_end_follow_each_header() {
    reads_as_plain("time,level,running\n0,1.5,0\n\u{FEFF}running,level,time_ms\n1,2.25,500\n1,1234.5,1250\n");
    reads_as_plain("# time level running\n0 1.5 0\n# level time running\n2.25 0.5 1\n1234.5 1.25 1\n");
    let with_titles =
        "Run A\ntime,level,running\n0,1.5,0\nRun B\ntime,level,running\n0.5,2.25,1\n1.25,1234.5,1\n";
    assert_eq!(
        one(PUMP, with_titles, ""),
        warned(ROWS, "log.csv:4: 1 line of text below a header went unread")
    );
}

#[test]
fn json_lines_with_keys_in_any_order() {
    reads_as_plain(
        r#"{"time": 0, "level": 1.5, "running": false, "tags": [1, {"a": "NaN"}]}
           {"running": 1, "Level": "2.25", "time": "0.5"},

           {"time": 1.25, "pump": {"level": 1.2345e3, "running": true}}"#,
    );
}

#[test]
fn json_as_python_writes_it_has_nan_and_infinity() {
    let log = "{\"time\": 0, \"x\": -Infinity, \"note\": \"a \\\" NaN\"}\n{\"time\": 1, \"x\": Infinity}\n";
    assert_eq!(one(ONE, log, ""), clean("0:-inf 1:inf"));
}

#[test]
fn flags_name_the_columns() {
    let log = format!("clock,h [m],on\n{BODY}");
    assert_eq!(
        one(PUMP, log, "--time-column clock --column pump.level=h --column pump.running=on"),
        clean(ROWS)
    );
}

#[test]
fn a_signal_called_t_is_not_the_time() {
    let spec = "agent a { T: real } property p = a.T > 0;";
    assert_eq!(one(spec, "T,ts\n20,1\n", ""), clean("1:20"));
    assert_eq!(one(spec, "t,T\n1,20\n", ""), clean("1:20"));
}

#[test]
fn tables_of_r_with_row_names() {
    let table =
        "\"time\" \"level\" \"running\"\n\"1\" 0 1.5 FALSE\n\"2\" 0.5 2.25 TRUE\n\"7\" 1.25 1234.5 TRUE\n";
    reads_as_plain(table);
    reads_as_plain(table.replace(' ', "\t"));
    assert_eq!(one(ONE, "\"time\" \"x\"\n\"1\" 1970-01-01 00:00:05 2\n", ""), clean("5:2"));
    assert_eq!(one(ONE, "\"id\" \"time\" \"x\"\n\"1\" 1970-01-02 00:00:05 2\n", ""), clean("86405:2"));
}

#[test]
fn tables_of_psql_with_their_count() {
    for count in ["(3 rows)", "(1 row)"] {
        reads_as_plain(format!("{}{count}\n\n", PLAIN.replace(',', " | ")));
    }
}

#[test]
fn times_in_brackets() {
    reads_as_plain("time level running\n[0.000] 1.5 0\n[    0.500] 2.25 1\n[1.25] 1234.5 1\n");
    reads_as_plain("[  0.0] 1.5 0\n[  0.5] 2.25 1\n[ 1.25] 1234.5 1\n");
    assert_eq!(one(ONE, "time x\n[1970-01-01 00:00:05] 2\n", ""), clean("5:2"));
}

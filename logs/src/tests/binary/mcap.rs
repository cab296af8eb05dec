//! MCAP files, and the three encodings of their messages.

use super::mcap_writer::{Wire, Writer, record};
use super::{columns, mutate};
use crate::tests::{clean, read, refused, warned};

const CDR: [&str; 2] = ["cdr", "ros2msg"];
const JSON: [&str; 2] = ["json", "jsonschema"];
const COMPRESSIONS: [Option<&str>; 4] = [None, Some(""), Some("zstd"), Some("lz4")];

const STAMPED: &str =
    "std_msgs/Header header\nfloat64 x\n=====\nMSG: std_msgs/Header\nbuiltin_interfaces/Time stamp";

/// Each kind of field, with sizes that upset the alignment of what follows.
const VARIED: &str = "# A comment.
uint8 MODE=3
string GREETING = hello # there
bool on true
string<=9 label \"a=b\"
float64[] none
Point[<=5] points
Pair[3] pairs
string[] names
int8 small
uint64 big
float32 limit
================================================================================
MSG: demo/msg/Point
string name
float64[2] at
================================================================================
MSG: demo/Pair
int16 a
float64 b
uint8 c";

fn varied(wire: Wire, points: u32) -> Vec<u8> {
    let start = wire.message().number([1]).string("12.5").u32(0).u32(points);
    let points = (0..points).fold(start, |rest, at| {
        rest.string(&"p".repeat(at as usize)).f64(at.into()).f64(-0.5 - f64::from(at))
    });
    let pairs = (1..=3)
        .fold(points, |rest, at| rest.number((-i16::from(at)).to_le_bytes()).f64(at.into()).number([at]));
    let names = pairs.u32(2).string("first").string("7");
    names.number([0xFE]).number(u64::MAX.to_le_bytes()).number(0.8f32.to_le_bytes()).bytes()
}

/// A message whose only field is a `float64`.
fn plain(x: f64) -> Vec<u8> {
    Wire::LittleCdr.message().f64(x).bytes()
}

/// A file with one topic, `/t`, whose messages were published at 1 s, 2 s and so on.
fn topic(encodings: [&str; 2], definition: &str, messages: &[impl AsRef<[u8]>]) -> Vec<u8> {
    let mut writer = Writer::new(Some(""));
    let channel = writer.channel("/t", encodings, definition);
    messages.iter().zip(1..).for_each(|(message, second)| writer.message(channel, second, message));
    writer.finish()
}

/// The same with stamps at these seconds, and with `x` counting from 1.
fn stamped(seconds: &[u32]) -> Vec<u8> {
    let message =
        |(&second, x): (&u32, u8)| Wire::LittleCdr.message().u32(second).u32(0).f64(x.into()).bytes();
    topic(CDR, STAMPED, &seconds.iter().zip(1..).map(message).collect::<Vec<_>>())
}

/// `/a` and `/b` in turn, each message in a chunk of its own, and where those begin.
fn two_topics(compression: Option<&'static str>) -> (Writer, Vec<usize>) {
    let mut writer = Writer::new(compression);
    let channels = ["/a", "/b"].map(|name| writer.channel(name, CDR, "float64 x"));
    let chunk = |second: u8| {
        writer.message(channels[usize::from(second - 1) % 2], second.into(), plain(f64::from(10 * second)));
        writer.flush()
    };
    let offsets = (1..=4).map(chunk).collect();
    (writer, offsets)
}

#[test]
fn fields_are_found_in_each_encoding() {
    for wire in [Wire::Ros1, Wire::LittleCdr, Wire::BigCdr] {
        let file = topic(wire.encodings(), VARIED, &[varied(wire, 3), varied(wire, 4)]);
        let expected = [
            ("/t.on?", "true"),
            ("/t.label", "12.5"),
            ("/t.points[2].at[1] /t.points[0].at[1] /t.points[2].at[0]", "-2.5,-0.5,2"),
            ("/t.pairs[2].a /t.pairs[1].b /t.pairs[0].c", "-3,2,1"),
            ("/t.names[1]", "7"),
            ("/t.small /t.big", "-2,18446744073709552000"),
            ("limit", "0.8"),
        ];
        for (fields, values) in expected {
            assert_eq!(columns(&file, fields, ""), clean(&format!("1:{values} 2:{values}")), "{wire:?}");
        }
    }
}

#[test]
fn an_index_past_a_sequence_is_an_empty_cell() {
    let file = topic(CDR, VARIED, &[4, 1, 4].map(|points| varied(Wire::LittleCdr, points)));
    let warning = "log, byte 30: 1 empty cell kept the previous value";
    assert_eq!(columns(&file, "/t.points[3].at[0]", ""), warned("1:3 2:3 3:3", warning));
}

#[test]
fn a_list_needs_an_index_that_counts_from_its_start() {
    let file = topic(CDR, "float64[] r", &[Wire::LittleCdr.message().u32(2).f64(1.0).f64(2.0).bytes()]);
    assert_eq!(
        columns(&file, "/t.r", "").unwrap_err().split_once(": ").unwrap().1,
        "both `/t.r[0]` and `/t.r[1]` may hold `a.s0`\n  help: choose one, as in --column a.s0=/t.r[0]"
    );
    let cause = "log: `/t.r[-1]` has a negative index, but elements count from the first, which is 0";
    assert_eq!(columns(&file, "/t.r[-1]", ""), refused(cause, ""));
}

#[test]
fn an_empty_message_takes_a_byte_only_in_ros_2() {
    let definition = "Nothing none\nuint8 x\nMSG: demo/Nothing\nuint8 CONSTANT=1";
    assert_eq!(columns(&topic(CDR, definition, &[[0, 1, 0, 0, 0, 7]]), "x", ""), clean("1:7"));
    assert_eq!(columns(&topic(Wire::Ros1.encodings(), definition, &[[7]]), "x", ""), clean("1:7"));
}

#[test]
fn the_time_is_the_stamp_or_else_the_publish_time() {
    let file = stamped(&[10, 20]);
    assert_eq!(columns(&file, "x", ""), clean("10:1 20:2"));
    assert_eq!(columns(&file, "x", "--stamp publish"), clean("1:1 2:2"));
    assert_eq!(columns(&file, "x", "--stamp log"), clean("1.5:1 2.5:2"));
    let definition = "Header header\nfloat64 x\nMSG: std_msgs/Header\nuint32 seq\ntime stamp";
    let message = Wire::Ros1.message().u32(9).u32(5).u32(250_000_000).f64(1.0).bytes();
    assert_eq!(columns(&topic(Wire::Ros1.encodings(), definition, &[message]), "x", ""), clean("5.25:1"));
    assert_eq!(
        columns(&topic(CDR, "float64 x", &[plain(1.0)]), "x", "--stamp header"),
        refused(
            "log, byte 30: `/t` cannot be read: a message has no `header.stamp`",
            "pass --stamp publish instead"
        )
    );
}

#[test]
fn a_zero_stamp_is_a_time_only_where_the_stamps_count_from_it() {
    let cases: [(&[u32], _, _, _); 5] = [
        (&[0, 0], "", "1:1 2:2", "every message of `/t`, so their publish times were used"),
        (&[0, 1], "", "0:1 1:2", "1 message of `/t`, which was read as at time 0"),
        (&[5, 0, 6], "", "5:1 6:3", "1 message of `/t`, which went unread"),
        (&[0, 0, 1_700_000_000], "", "1700000000:3", "2 messages of `/t`, which went unread"),
        (
            &[0, 0],
            "--stamp header",
            "0:2",
            "2 messages of `/t`, of which one was read as at time 0, and the rest went unread",
        ),
    ];
    for (seconds, flags, rows, outcome) in cases {
        let help = "to use the publish times of all topics, pass --stamp publish";
        let warning = format!("log, byte 30: `header.stamp` is zero in {outcome}\n  help: {help}");
        assert_eq!(columns(&stamped(seconds), "x", flags), warned(rows, &warning));
    }
}

#[test]
fn a_zero_publish_time_is_warned_of() {
    let mut writer = Writer::new(None);
    let channel = writer.channel("/t", CDR, "float64 x");
    writer.flush();
    writer.message(channel, 0, plain(1.0));
    let warning = format!(
        "log, byte {}: a message of `/t` has a publish time of zero\n  help: to use the recorder's times, pass --stamp log",
        writer.flush()
    );
    assert_eq!(columns(&writer.finish(), "x", ""), warned("0:1", &warning));
}

#[test]
fn topics_on_different_axes_are_warned_of() {
    let mut writer = Writer::new(None);
    let (simulated, wall) = (writer.channel("/a", CDR, STAMPED), writer.channel("/b", CDR, "float64 x"));
    for second in 1..3 {
        writer.message(
            simulated,
            1_700_000_000 + u64::from(second),
            Wire::LittleCdr.message().u32(second).u32(0).f64(1.0).bytes(),
        );
        writer.message(wall, 1_700_000_000 + u64::from(second), plain(2.0));
    }
    let file = writer.finish();
    let warnings = columns(&file, "/a.x /b.x", "").unwrap().warnings;
    assert!(
        warnings.iter().any(|warning| ["`/a`", "`/b`", "--stamp"].iter().all(|part| warning.contains(part))),
        "{warnings:?}"
    );
    assert_eq!(columns(&file, "/a.x /b.x", "--stamp publish"), clean("1700000001:1,2 1700000002:1,2"));
}

#[test]
fn json_messages_need_no_schema() {
    let messages = [
        r#"{"header": {"stamp": {"sec": 7, "nsec": 5}}, "p": {"q": [0, {"x": 0.1}]}, "on": true, "n": "3"}"#,
        r#"{"n": "\u0034", "on": false, "other": NaN, "p": {"q": [[], {"x": 2e0}]}, "header": {"stamp": {"sec": 8, "nsec": 0}}, "late": 5}"#,
    ];
    let file = topic(JSON, "", &messages);
    assert_eq!(columns(&file, "/t.p.q[1].x on? n", ""), clean("7.000000005:0.1,true,3 8:2,false,4"));
    assert_eq!(columns(&file, "/t.late", ""), clean("8:5"));
    assert_eq!(
        columns(&topic(JSON, "", &[r#"{"x": 1}"#, r#"{"x": "#]), "/t.x", ""),
        refused(
            "log, byte 30: `/t` cannot be read: a message is not JSON: EOF while parsing a value at line 1 column 6",
            ""
        )
    );
}

#[test]
fn channels_of_one_topic_make_one_series() {
    let mut writer = Writer::new(None);
    let (old, new) =
        (writer.channel("/t", CDR, "float64 x"), writer.channel("/t", CDR, "float64 y\nfloat64 x"));
    writer.message(old, 1, plain(1.0));
    writer.message(new, 2, Wire::LittleCdr.message().f64(9.0).f64(2.0).bytes());
    writer.message(old, 3, plain(3.0));
    assert_eq!(columns(&writer.finish(), "/t.x", ""), clean("1:1 2:2 3:3"));
}

#[test]
fn topics_merge_under_each_compression() {
    for compression in COMPRESSIONS {
        let file = two_topics(compression).0.finish();
        assert_eq!(columns(&file, "/a.x /b.x", ""), clean("2:10,20 3:30,20 4:30,40"), "{compression:?}");
    }
    assert_eq!(
        columns(&two_topics(Some("bz2")).0.finish(), "/a.x", ""),
        refused("log, byte 30: a chunk is compressed with `bz2`, and only zstd and lz4 are read", "")
    );
}

#[test]
fn one_file_serves_several_agents() {
    let spec = "agent r[2] { x: real } property p = r[0].x > r[1].x;";
    let flags = "r0=@log r1=@log --column r0.x=/b.x --column r1.x=/a.x";
    let read = read(spec, &[("log", &two_topics(Some("zstd")).0.finish())], flags);
    assert_eq!(read.unwrap().rows, "2:20 4:40 | 1:10 3:30");
}

#[test]
fn a_chunk_is_checked_only_if_it_has_a_topic_in_use() {
    let (mut writer, offsets) = two_topics(Some(""));
    writer.bytes[offsets[2] - 1] ^= 1;
    let file = writer.finish();
    assert_eq!(columns(&file, "/a.x", ""), clean("1:10 3:30"));
    let cause = format!("log, byte {}: the file is damaged: a chunk does not match its checksum", offsets[1]);
    assert_eq!(columns(&file, "/b.x", ""), refused(&cause, ""));
}

#[test]
fn a_file_is_read_up_to_its_cut() {
    let cut_off =
        |offset| format!("log, byte {offset}: the recording is cut off, and was read up to the cut");
    for compression in COMPRESSIONS {
        let (writer, offsets) = two_topics(compression);
        for cut in offsets[3]..offsets[3] + 38 {
            let read = columns(&writer.bytes[..cut], "/b.x", "").unwrap();
            assert!(
                read.rows == "2:20" && [cut, offsets[3]].map(cut_off).contains(&read.warnings[0]),
                "{read:?}"
            );
        }
        let zeros = [&writer.bytes[..], &[0; 100]].concat();
        assert_eq!(columns(&zeros, "/b.x", ""), warned("2:20 4:40", &cut_off(writer.bytes.len())));
    }
    let mut writer = Writer::new(Some(""));
    let channel = writer.channel("/t", CDR, "float64 x");
    (1..4).for_each(|second| writer.message(channel, second, plain(1.0)));
    writer.flush();
    writer.bytes.pop();
    assert_eq!(columns(&writer.bytes, "x", ""), warned("1:1 2:1", &cut_off(writer.bytes.len())));
}

#[test]
fn a_wrong_size_in_a_finished_file_is_no_cut() {
    let (mut writer, offsets) = two_topics(None);
    writer.bytes[offsets[1] + 5] = 1;
    let cause =
        format!("log, byte {}: the file is damaged: a record runs past the end of the file", offsets[1]);
    assert_eq!(columns(&writer.finish(), "/a.x", ""), refused(&cause, ""));
}

#[test]
fn a_message_must_fit_its_type() {
    let cause = "log, byte 30: `/t` cannot be read: a message of 12 bytes is too short for its type";
    assert_eq!(columns(&topic(CDR, "float64 x\nfloat64 y", &[plain(1.0)]), "x", ""), refused(cause, ""));
    let endless = Wire::LittleCdr.message().u32(1).u32(u32::MAX).bytes();
    assert_eq!(columns(&topic(CDR, "uint32 x\nstring[] y", &[endless]), "x", ""), refused(cause, ""));
    let warning = "log, byte 30: a message of `/t` is 4 bytes longer than its type, so the file's definition of that may be wrong";
    assert_eq!(columns(&topic(CDR, "float32 x", &[plain(1.0)]), "x", ""), warned("1:0", warning));
}

#[test]
fn an_unread_encoding_matters_only_on_a_topic_in_use() {
    let cases = [
        (["protobuf", "protobuf"], "", "its messages are in `protobuf`"),
        (["cdr", "ros2idl"], "module demo {};", "its type is defined in `ros2idl`"),
        (CDR, "", "the file does not define its type `demo/msg/Sample`"),
        (CDR, "Pose x", "the file does not define its type `demo/Pose`"),
        (CDR, "wstring x", "its type has a `wstring`"),
        (CDR, "float64[x] x", "`float64[x] x` in its type is not a field"),
        (CDR, "Sample x", "its types are nested more than 32 deep, at `demo/Sample`"),
        (JSON, "", "a message is not JSON"),
    ];
    for (encodings, definition, cause) in cases {
        let (mut writer, _) = two_topics(None);
        let channel = writer.channel("/other", encodings, definition);
        writer.message(channel, 1, [8, 1]);
        let file = writer.finish();
        assert_eq!(columns(&file, "/a.x", ""), clean("1:10 3:30"));
        let error = columns(&file, "/other.x", "").unwrap_err();
        assert!(error.contains(&format!("`/other` cannot be read: {cause}")), "{error}");
    }
}

#[test]
fn a_missing_topic_or_field_suggests_the_nearest() {
    let file = topic(CDR, VARIED, &[varied(Wire::LittleCdr, 1)]);
    for (wanted, near) in [("/t.limt", "/t.limit"), ("/tt.small", "/t.small")] {
        let error = columns(&file, wanted, "").unwrap_err();
        assert!(error.ends_with(&format!("if it is `{near}`, pass --column a.s0={near}")), "{error}");
    }
}

#[test]
fn types_may_nest_to_the_limit_and_fan_out_to_billions() {
    let nested = |depth: usize, field: &str| {
        let levels = (1..depth).map(|level| format!("L{level}{field}\nMSG: demo/L{level}\n"));
        format!("uint8 x\n{}", levels.collect::<String>())
    };
    let read =
        |depth, field| columns(&topic(Wire::Ros1.encodings(), &nested(depth, field), &[[7]]), "/t.x", "");
    assert_eq!(read(32, "[4000000000] many"), clean("1:7"));
    assert_eq!(read(32, "[8] few"), clean("1:7"));
    assert!(read(33, " one").unwrap_err().ends_with("nested more than 32 deep, at `demo/L32`"));
}

#[test]
fn a_field_past_those_listed_is_found_by_its_full_name() {
    let definition: String = (0..2001).map(|place| format!("uint8 f{place}\n")).collect();
    let file = topic(Wire::Ros1.encodings(), &definition, &[[7; 2001]]);
    assert_eq!(columns(&file, "/t.F1999 /t.f2000", ""), clean("1:7,7"));
    assert!(columns(&file, "/t.F2000", "").unwrap_err().contains("`/t` has no field `F2000`"));
}

#[test]
fn a_chunk_may_not_claim_more_than_the_limit() {
    let claiming = |size: u64| {
        let mut writer = Writer::new(None);
        writer.bytes.extend(record(6, &[&[0; 16], &size.to_le_bytes(), &[0; 16]]));
        columns(&writer.finish(), "x", "")
    };
    assert_eq!(
        claiming((256 << 20) + 1),
        refused("log, byte 30: a chunk has 268435457 bytes, and the limit is 256 MiB", "")
    );
    assert_eq!(
        claiming(256 << 20),
        refused("log, byte 30: the file is damaged: a chunk does not decompress to its size", "")
    );
}

#[test]
fn damage_causes_no_panic() {
    for compression in COMPRESSIONS {
        let mut writer = Writer::new(compression);
        // A checksum would keep the damage from the decoders.
        writer.has_checksums = false;
        let (ros, json) = (writer.channel("/r", CDR, VARIED), writer.channel("/j", JSON, ""));
        for second in 1..5 {
            writer.message(ros, second, varied(Wire::LittleCdr, 3));
            writer.message(json, second, r#"{"a": [1, {"b": "2"}]}"#);
        }
        mutate(&writer.finish(), "/r.points[2].at[1] /r.names[1] /r.limit /j.a[1].b");
    }
}

//! PX4's ULog files.

use super::{columns, mutate};
use crate::tests::{clean, refused, warned};

fn message(kind: u8, parts: &[&[u8]]) -> Vec<u8> {
    let body = parts.concat();
    [&(body.len() as u16).to_le_bytes()[..], &[kind], &body].concat()
}

/// The start of a file with two instances of `imu`, and with data appended at an offset unless that is 0.
fn start(appended: usize) -> Vec<u8> {
    let flags = u64::from(appended > 0).to_le_bytes();
    let imu = "imu:uint64_t timestamp;axis[2] axes;char[4] id;bool ok;uint8_t[3] _padding0;";
    [
        b"ULog\x01\x12\x35\x01\0\0\0\0\0\0\0\0".to_vec(),
        message(b'B', &[&[0; 8], &flags, &(appended as u64).to_le_bytes(), &[0; 16]]),
        message(b'F', &[imu.as_bytes()]),
        message(b'F', &[b"axis:float[2] q;int16_t raw;uint8_t[2] _padding0;"]),
        message(b'P', &[b"\x09int32_t A\0\0\0\0"]),
        message(b'A', &[&[0, 0, 0], b"imu"]),
        message(b'A', &[&[1, 1, 0], b"imu"]),
        message(b'A', &[&[0, 2, 0], b"undefined"]),
    ]
    .concat()
}

/// A message of an instance, whose last `q` is `value`.
fn imu(instance: u8, second: u64, value: f32) -> Vec<u8> {
    let axis = |value: f32| [&[0; 4][..], &value.to_le_bytes(), &(-5i16).to_le_bytes(), &[0xAA; 2]].concat();
    message(
        b'D',
        &[&[instance, 0], &(second * 1_000_000).to_le_bytes(), &axis(0.0), &axis(value), b"42\0x", &[1]],
    )
}

fn flight() -> Vec<u8> {
    [start(0), imu(0, 1, 0.1), imu(1, 1, 7.0), message(b'Z', &[b"new"]), imu(0, 2, 0.8), imu(1, 3, 8.0)]
        .concat()
}

#[test]
fn nested_fields_and_instances_are_read() {
    let file = flight();
    assert_eq!(
        columns(&file, "imu.axes[1].q[1] imu.axes[0].raw imu.id imu.ok?", ""),
        clean("1:0.1,-5,42,true 2:0.8,-5,42,true")
    );
    assert_eq!(columns(&file, "imu[1].axes[1].q[1] imu[1].timestamp", ""), clean("1:7,1000000 3:8,3000000"));
    assert!(columns(&file, "imu.axes[2].raw", "").unwrap_err().contains("`imu` has no field `axes[2].raw`"));
}

#[test]
fn a_float_is_its_shortest_decimal() {
    for value in [0.8, -1e-45, 3.4028235e38, 16_777_216.0, 0.996_093_75, f32::INFINITY] {
        let expected: f64 = value.to_string().parse().unwrap();
        assert_eq!(
            columns(&[start(0), imu(0, 1, value)].concat(), "imu.axes[1].q[1]", ""),
            clean(&format!("1:{expected}"))
        );
    }
}

#[test]
fn the_padding_at_the_end_may_be_logged() {
    let padded = message(b'D', &[&imu(0, 1, 2.0)[3..], &[0; 3]]);
    assert_eq!(columns(&[start(0), padded].concat(), "imu.ok?", ""), clean("1:true"));
}

#[test]
fn dropouts_are_warned_of() {
    let dropout = |milliseconds: u16| message(b'O', &[&milliseconds.to_le_bytes()]);
    let warning = format!(
        "log, byte {}: the logger lost 330 ms of messages in 2 dropouts (this is the first), during which each signal kept its value",
        flight().len()
    );
    assert_eq!(
        columns(&[flight(), dropout(30), dropout(300)].concat(), "imu.id", ""),
        warned("1:42 2:42", &warning)
    );
}

#[test]
fn a_file_is_read_up_to_its_cut_and_on_where_data_was_appended() {
    let (whole, last) = ([start(0), imu(0, 1, 1.0)].concat(), imu(0, 2, 2.0));
    let warning = format!("log, byte {}: the recording is cut off, and was read up to the cut", whole.len());
    for cut in 1..last.len() {
        assert_eq!(columns(&[&whole, &last[..cut]].concat(), "imu.id", ""), warned("1:42", &warning));
        let file = [start(whole.len() + cut), imu(0, 1, 1.0), last[..cut].into(), imu(0, 3, 3.0)].concat();
        assert_eq!(columns(&file, "imu.id", ""), warned("1:42 3:42", &warning));
    }
    assert_eq!(columns(&[whole, vec![0; 99]].concat(), "imu.id", ""), warned("1:42", &warning));
}

#[test]
fn damage_is_refused_at_its_place() {
    let offset = flight().len();
    let cases = [
        (message(0x80, &[]), "no message begins here"),
        (imu(9, 4, 1.0), "a message belongs to no topic"),
        (message(b'A', &[&[0]]), "a message is too short for its kind"),
        (message(b'F', &[b"a:float[ x;b"]), "a definition is malformed: `invalid type string: float[`"),
    ];
    for (damage, cause) in cases {
        assert_eq!(
            columns(&[flight(), damage, imu(0, 5, 1.0)].concat(), "imu.id", ""),
            refused(
                &format!("log, byte {offset}: the file is damaged: {cause}"),
                &format!("`head -c {offset}` copies the part before the damage")
            )
        );
    }
}

#[test]
fn a_message_must_have_the_size_of_its_type_if_its_topic_is_in_use() {
    let short = message(b'D', &[&imu(1, 1, 2.0)[3..20]]);
    let file = [start(0), imu(0, 1, 1.0), short.clone()].concat();
    assert_eq!(columns(&file, "imu.id", ""), clean("1:42"));
    let cause = "`imu[1]` cannot be read: a message does not have the size of its type";
    assert!(columns(&file, "imu[1].id", "").unwrap_err().ends_with(cause));
    let error = columns(&[flight(), short].concat(), "imu[1].id", "").unwrap_err();
    assert!(error.contains("damaged: a message of `imu[1]` does not have the size of its type"), "{error}");
}

#[test]
fn the_first_version_has_no_flags() {
    let mut file = flight();
    file.drain(16..16 + 43);
    assert_eq!(columns(&file, "imu.id", ""), clean("1:42 2:42"));
}

#[test]
fn types_are_limited_in_depth_and_in_fields() {
    let with = |types: Vec<String>| {
        let mut file = flight();
        file.splice(59..59, types.iter().flat_map(|text| message(b'F', &[text.as_bytes()])));
        columns(&file, "imu.id", "")
    };
    let nested = |depth: usize, shape: &str| {
        let levels = (1..depth).map(|level| format!("t{level}:t{}{shape} x;", level + 1));
        with(levels.chain([format!("t{depth}:")]).collect())
    };
    // The flight's own types have 26.
    let wide = |last: usize| {
        with((0..10).map(|at| format!("t{at}:char[{}] x;", if at == 0 { last } else { 25_000 })).collect())
    };
    assert_eq!(nested(32, ""), clean("1:42 2:42"));
    assert_eq!(wide(25_000 - 26), clean("1:42 2:42"));
    for refusal in [nested(33, ""), nested(9, "[32000]"), wide(25_000 - 25)] {
        assert!(refusal.unwrap_err().ends_with("over 250000 fields, or are nested more than 32 deep"));
    }
}

#[test]
fn an_unknown_flag_is_refused() {
    let mut file = flight();
    file[16 + 3 + 8] = 2;
    let cause = "log, byte 16: the file's flags call for a newer version of ULog than is read";
    assert_eq!(columns(&file, "imu.id", ""), refused(cause, ""));
}

#[test]
fn damage_causes_no_panic() {
    mutate(&flight(), "imu.axes[1].q[1] imu[1].id imu.ok?");
    mutate(&[start(start(0).len() + 2), vec![9, 0], imu(0, 1, 1.0)].concat(), "imu.axes[1].raw");
}

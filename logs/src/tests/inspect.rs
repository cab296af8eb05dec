//! What `inspect` proposes, which must read the logs as it stands.

use super::*;
use crate::inspect::Inspection;

/// Inspects `words` among `files`. Gives the declaration on one line, the rest of the command, and
/// the rows that those read, or the errors.
fn proposed(files: &[(&str, &[u8])], words: &str) -> [String; 3] {
    let (_folder, prefix) = written(files);
    let (sources, options) = parse(words.split(' ').map(|word| word.replace('@', &prefix))).unwrap();
    let found = Inspection::new(&sources, &options, &[]).unwrap();
    let proposal = found.proposal.as_ref().unwrap();
    let command = proposal.words.iter().cloned().chain(found.settings().into_iter().map(|own| wording(&own)));
    let outcome = match &found.errors[..] {
        [] => {
            // By its words, as the user would give them.
            let sources: Vec<_> = proposal.words.iter().map(Source::from_word).collect();
            let spec = format!("{}{}", proposal.declaration, proposal.properties);
            read_sources(&spec, &sources, &proposal.options).unwrap().rows
        }
        errors => errors.iter().map(|error| error.summary().worded(wording)).collect(),
    };
    let code =
        proposal.declaration.lines().flat_map(|line| line.split("//").next().unwrap().split_whitespace());
    [Vec::from_iter(code).join(" "), Vec::from_iter(command).join(" "), outcome]
        .map(|text| text.replace(&prefix, ""))
}

fn of_one(text: &str) -> [String; 3] {
    proposed(&[("log.csv", text.as_bytes())], "@log.csv")
}

#[test]
fn columns_become_signals_of_their_types() {
    assert_eq!(
        of_one("Time (ms);Level (m);Pump On;mode;always;Zero\n0;1,5;0;auto;yes;0\n500;2,25;1;hand;no;0\n"),
        [
            "agent log { level: real, pump_on: bool, always: bool, zero: real, }",
            "log=log.csv",
            "0:1.5,false,true,0 0.5:2.25,true,false,0"
        ]
    );
    assert_eq!(
        of_one("{\"t\":0,\"pose\":{\"x\":2},\"ok\":true}\n{\"t\":1,\"ok\":false,\"late\":3}\n"),
        [
            r#"agent log { #[column("pose.x")] pose_x: real, ok: bool, late: real, }"#,
            "log=log.csv",
            "1:2,false,3"
        ]
    );
}

#[test]
fn awkward_headers_are_named_by_attributes() {
    assert_eq!(of_one(",time,x\n0,5,2\n1,6,3\n")[2], "5:2 6:3");
    assert_eq!(of_one("0 7 8\n1 9 10\n")[2], "0:7,8 1:9,10");
    assert_eq!(
        of_one("time,v,v,V,a b,a_b,温度,2nd,\"say \"\"x\"\" \\\"\n0,2,3,4,5,6,7,8,9\n")[2],
        "0:2,3,4,5,6,7,8,9"
    );
    assert_eq!(of_one("Date,2026-03-14\nTime,12:00:59\ntime,x\n0,2\n")[2], "0:2");
}

#[test]
fn a_column_of_ids_makes_an_array() {
    assert_eq!(
        of_one("time,Vehicle ID,x\n0,17,2\n0,4,3\n1,17,4\n1,4,5\n"),
        [
            "agent vehicle[2] { x: real, }",
            "log.csv --agent-column Vehicle ID --agent vehicle0=4 --agent vehicle1=17",
            "0:3 1:5 | 0:2 1:4"
        ]
    );
    assert_eq!(
        of_one("agent,time,x,y\ncar0,0,2,\ncar_1,5,3,\nbase,0,,7\n")[..2],
        ["agent base { y: real, } agent car[2] { x: real, #[present] here: bool, }", "log.csv"]
    );
}

#[test]
fn of_many_ids_the_busiest_are_declared() {
    let rows: String =
        (100..130).chain([129]).zip(0..).map(|(id, time)| format!("{time},{id},2\n")).collect();
    let [declaration, command, _] = of_one(&format!("time,mmsi,x\n{rows}"));
    assert!(declaration.starts_with("agent mmsi[12] {"), "{declaration}");
    assert!(command.ends_with("--agent mmsi10=110 --agent mmsi11=129"), "{command}");
}

#[test]
fn a_row_for_each_signal_is_recognised() {
    let flags = "--signal-column tag --value-column value";
    assert_eq!(
        of_one("time,device_id,tag,value\n0,north,flow,2\n0,south,flow,3\n0,north,who,Ann\n1,north,flow,4\n"),
        [
            "agent north { flow: real, } agent south { flow: real, }",
            &format!("log.csv {flags} --agent-column device_id"),
            "0:2 1:4 | 0:3"
        ]
    );
    assert_eq!(
        of_one("time,tag,value\n0,pump0.flow,2\n0,pump1.flow,3\n"),
        [
            r#"agent pump[2] { #[column("{agent}.flow")] flow: real, }"#,
            &format!("pump0=log.csv pump1=log.csv {flags}"),
            "0:2 | 0:3"
        ]
    );
}

#[test]
fn folders_are_read_as_the_reader_reads_them() {
    let (gps, imu): (&[u8], &[u8]) = (b"time,x,y\n0,2,3\n", b"time,x\n0,4\n");
    let files = [
        ("run/uav0/gps.csv", gps),
        ("run/uav0/imu.csv", imu),
        ("run/uav1/gps.csv", gps),
        ("run/uav1/imu.csv", imu),
    ];
    let declaration =
        r#"agent uav[2] { #[column("gps.x")] gps_x: real, y: real, #[column("imu.x")] imu_x: real, }"#;
    assert_eq!(proposed(&files, "@run"), [declaration, "run", "0:2,3,4 | 0:2,3,4"]);
    assert_eq!(proposed(&files, "@run/uav0 @run/uav1")[..2], [declaration, "uav0=run/uav0 uav1=run/uav1"]);
    assert_eq!(proposed(&files, "a=@run/uav0")[1..], ["a=run/uav0", "0:2,3,4"]);
    let files = [("run/1.csv", imu), ("run/2.csv", imu), ("run/notes.txt", b"It rained.\n")];
    assert_eq!(proposed(&files, "@run")[0], "agent unit[2] { x: real, }");
}

#[test]
fn a_time_column_is_named_only_on_evidence() {
    assert_eq!(
        of_one("n,sim_clock,x\n7,0.5,2\n8,1.5,3\n")[1..],
        ["log=log.csv --time-column sim_clock", "0.5:7,2 1.5:8,3"]
    );
    assert_eq!(
        of_one("n,x\n7,2\n8,3\n")[1..],
        ["log=log.csv", "log.csv:1: no time column `time`; the columns are `n`, `x`"]
    );
}

#[test]
fn what_the_reader_refuses_is_passed_on() {
    assert_eq!(of_one("time,x\n5,2\n4,3\n")[2], "log.csv:3: time goes back from 5 to 4");
    assert_eq!(of_one("time,x\n5,2\n6,3,4\n")[2], "log.csv:3: the row has 3 cells, but the header has 2");
}

#[test]
fn counting_stops_at_its_limit() {
    let rows: String = (0..10_001).map(|id| format!("{id},n{id}x,word\n")).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, format!("time,agent,x\n{rows}")).unwrap();
    let found = Inspection::new(&[Source::file(file.path())], &ReadOptions::new(), &[]).unwrap();
    assert_eq!(found.files[0].ids.len(), 10_000);
    assert!(found.warnings[0].cause().to_string().starts_with("only the first 10000"));
}

#[cfg(feature = "mcap")]
#[test]
fn the_namespaces_of_a_recording_are_agents() {
    let mut writer = super::binary::mcap_writer::Writer::new(None);
    for (topic, x) in [("/uav0/pose", 2), ("/uav1/pose", 3), ("/uav1/tf", 4)] {
        let channel = writer.channel(topic, ["json", "jsonschema"], "{}");
        writer.message(channel, 1, format!(r#"{{"x":{x},"frame":"map"}}"#));
    }
    let recording = writer.finish();
    assert_eq!(
        proposed(&[("run.mcap", &recording)], "@run.mcap"),
        [
            r#"agent uav[2] { #[column("/{agent}/pose.x")] pose_x: real, }"#,
            "uav0=run.mcap uav1=run.mcap",
            "1:2 | 1:3"
        ]
    );
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, recording).unwrap();
    let of_topic =
        |topic: &str| Inspection::new(&[Source::file(file.path())], &ReadOptions::new(), &[topic.into()]);
    assert_eq!(of_topic("pose").unwrap().files[0].topics.len(), 2);
    assert!(of_topic("/tf").unwrap().proposal.unwrap().declaration.contains("tf_x: real"));
    assert_eq!(
        of_topic("/uav0/pos").unwrap_err().to_string(),
        "no recording has a topic `/uav0/pos`\n  help: did you mean `/uav0/pose`?"
    );
}

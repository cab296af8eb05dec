//! A layout that is given without its flag is never merged in silence.

use super::*;

const VALUE: &str = "agent a { value: real } property p = value > 0;";

/// The warnings that name a flag for a layout.
fn suggestions(spec: &str, log: &str, flags: &str) -> Vec<String> {
    let warnings = one(spec, log, flags).unwrap().warnings.into_iter();
    warnings
        .filter(|warning| warning.contains("--agent-column") || warning.contains("--signal-column"))
        .collect()
}

fn table(header: &str, rows: usize, row: impl Fn(usize) -> String) -> String {
    (0..rows).fold(format!("{header}\n"), |text, place| text + &row(place) + "\n")
}

#[test]
fn ids_in_the_log_of_the_only_agent() {
    let warning = "log.csv:3: the rows with `1` and with `2` in column `MMSI` were all read as those of `a`\n  \
        help: if `MMSI` tells agents apart, pass --agent-column MMSI, and each agent's id with --agent a=ID";
    assert_eq!(one(ONE, "time,MMSI,x\n0,1,5\n1,2,6\n", ""), warned("0:5 1:6", warning));
    for (log, flags) in [
        (table("time,id,x", 9, |row| format!("{row},{},1", row % 3)), ""),
        (table("time,Boot,x", 8, |row| format!("{},{},1", row / 2, ["Anna", "Berta"][row % 2])), ""),
        (
            table("time,Boot,x", 400, |row| format!("{},{},1", row % 200, ["Anna", "Berta"][row / 200])),
            "--sort",
        ),
        (table("time,robot_id,x", 40_000, |row| format!("{row},{},1", row / 20_000)), ""),
        (table("", 4, |row| format!("{{\"t\":{row},\"x\":1,\"host\":\"h{}\"}}", row % 2)), ""),
    ] {
        assert_eq!(suggestions(ONE, &log, flags).len(), 1, "{}", &log[..40]);
    }
}

#[test]
fn sorting_is_not_offered_for_one_agent_after_another() {
    let log = table("time,Boot,x", 400, |row| format!("{},{},1", row % 200, ["Anna", "Berta"][row / 200]));
    let help =
        "if `Boot` tells agents apart, pass --agent-column Boot, and each agent's id with --agent a=ID";
    assert_eq!(one(ONE, log, ""), refused("log.csv:202: time goes back from 199 to 0", help));
}

#[test]
fn ids_in_a_file_of_no_agent() {
    let cause = "log.csv:1: the file has no `agent` column, and is not named after an agent";
    let help = "if `MMSI` tells the agents apart, pass --agent-column MMSI";
    assert_eq!(one(TWO, "time,MMSI,x\n0,1,5\n", ""), refused(cause, help));
}

#[test]
fn rows_for_each_signal() {
    let log = "time,TagName,Value\n0,x,1\n1,y,2\n";
    let warning = "log.csv:3: the rows with `x` and with `y` in column `TagName` were all read as one signal's\n  \
        help: if `TagName` names each row's signal, pass --signal-column TagName and --value-column Value";
    assert_eq!(one(VALUE, log, ""), warned("0:1 1:2", warning));
    let cause = "log.csv:1: no column `x` for `a.x`; the columns are `time`, `TagName`, `Value`";
    let help = "if it has a row for each signal, pass --signal-column TagName and --value-column Value";
    assert_eq!(one(ONE, log, ""), refused(cause, help));
    let hosts = "time,host,tag,value\n0,p,x,1\n0,q,x,2\n1,p,x,1\n";
    assert_eq!(suggestions(ONE, hosts, "--signal-column tag --value-column value").len(), 1);
}

#[test]
fn ordinary_logs_raise_no_alarm() {
    let phase = |row: usize| ["red", "green", "amber"][row % 3];
    for log in [
        table("time,id,x", 300, |row| format!("{},{row},1", row / 4)),
        table("time,device_id,x", 300, |row| format!("{row},7,1")),
        table("time,station_id,x", 300, |row| format!("{row},{},1", row / 20 % 3)),
        table("time,track,sensor,x", 300, |row| format!("{row},{},{},1", 90 + row % 2, row % 3)),
        table("time,phase,x", 300, |row| format!("{row},{},1", phase(row))),
        table("time,phase,x", 300, |row| format!("{},{},1", row / 10, phase(row))),
        table("time,phase,x", 300, |row| {
            format!("{},{},1", if row == 100 { 98 } else { row }, phase(row / 100))
        }),
        table("time,message,x", 300, |row| format!("{},step {row},1", row / 3)),
        table("time,frame_id,name,x", 300, |row| format!("{row},{},{},1", row % 256, phase(row / 50))),
    ] {
        assert_eq!(suggestions(ONE, &log, "--sort"), [""; 0], "{}", &log[..40]);
    }
}

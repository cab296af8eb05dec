//! The three forms of LOGS.

use super::*;

const FILES: [(&str, &[u8]); 4] =
    [("t[0].CSV", b"0,1\n"), ("T_1.tsv", b"0\t2\n"), ("t1.png", b"a plot"), ("notes.txt", b"no log")];

#[test]
fn pairs_a_folder_or_files_named_after_the_agents() {
    for arguments in ["t0=@t[0].CSV t[1]=@T_1.tsv", "@", "@T_1.tsv @t[0].CSV"] {
        assert_eq!(read(TWO, &FILES, arguments), clean("0:1 | 0:2"), "{arguments}");
    }
}

#[test]
fn one_file_with_an_agent_column_in_any_interleaving() {
    let expected = clean("0:1 2:3 | 0:2 1:4");
    assert_eq!(one(TWO, "Agent,time,x\nt0,0,1\nt_0,2,3\nt[1],0,2\nt1,1,4\n", ""), expected);
    let json = [("t0", 0, 1), ("t1", 0, 2), ("t0", 2, 3), ("t1", 1, 4)]
        .map(|(agent, time, x)| format!("{{\"agent\": \"{agent}\", \"time\": {time}, \"x\": {x}}}\n"));
    assert_eq!(one(TWO, json.concat(), ""), expected);
}

#[test]
fn another_agents_columns_are_not_empty_cells() {
    let spec = "agent a { x: real } agent b { on: bool } property p = b.on and a.x > 0;";
    assert_eq!(one(spec, "time,agent,x,on\n0,a,5,\n0,b,,1\n", ""), clean("0:5 | 0:true"));
}

#[test]
fn rows_of_an_unknown_agent_are_counted() {
    let warning = "log.csv:3: 1 row named an agent that the spec does not have, and went unread";
    assert_eq!(one(TWO, "agent,time,x\nt0,0,1\nt2,0,9\nt1,0,2\n", ""), warned("0:1 | 0:2", warning));
    let help = "the `agent` column has no `t1`, but has `tl`; if one of those is `t[1]`, say which with --agent t1=ID";
    assert_eq!(one(TWO, "agent,time,x\nt0,0,1\ntl,0,2\n", ""), refused("there is no log for `t[1]`", help));
}

#[test]
fn only_an_agent_in_use_needs_a_log() {
    let spec = "agent t[2] { x: real } property p = t[1].x > 0;";
    assert_eq!(read(spec, &FILES, "t1=@T_1.tsv"), clean(" | 0:2"));
    assert_eq!(read(spec, &FILES, "t0=@T_1.tsv"), refused("there is no log for `t[1]`", "pass t1=FILE"));
}

#[test]
fn two_logs_of_one_agent_at_one_time_are_refused() {
    let cause = "two logs of `t[1]` overlap: T_1.tsv ends at 0, and t[0].CSV begins at 0";
    assert_eq!(
        read(TWO, &FILES, "@ t1=@t[0].CSV"),
        refused(cause, "files with the same columns must follow each other in time")
    );
}

#[test]
fn a_file_of_several_agents_is_not_taken_for_one() {
    let files = [("all.csv", &b"agent,time,x\nt0,0,1\nt1,1,2\n"[..])];
    let cause = "all.csv:3: the file has rows of both `t0` and `t1`";
    assert_eq!(
        read(TWO, &files, "t0=@all.csv"),
        refused(cause, "give a file of several agents by itself, without AGENT=")
    );
}

#[test]
fn a_file_of_no_known_agent_is_refused() {
    let cause = "log.csv:1: the file has no `agent` column, and is not named after an agent";
    let help = "if it is one agent's log, say whose, as in t0=FILE; \
                if a column tells the agents apart, name it with --agent-column";
    for log in ["time,x\n0,1\n", "0,1\n"] {
        assert_eq!(one(TWO, log, ""), refused(cause, help));
    }
    assert_eq!(
        read(PUMP, &[], "pmup=a.csv"),
        refused("pmup=a.csv: the spec has no agent `pmup`", "did you mean `pump`?")
    );
}

#[test]
fn a_column_flag_may_name_a_whole_array() {
    assert_eq!(two("time,h\n0,1\n", "time,h\n0,2\n", "--column t.x=h"), clean("0:1 | 0:2"));
}

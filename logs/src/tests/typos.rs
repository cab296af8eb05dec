//! Typos that hide values in a well-formed file.

use super::*;

#[test]
fn a_near_miss_of_a_missing_key_is_named_once() {
    let log = |key: &str| {
        format!(
            "{{\"time\":0,\"level\":1,\"running\":1}}\n{{\"time\":1,\"{key}\":0}}\n{{\"{key}\":0,\"time\":2}}\n"
        )
    };
    let rows = "0:1,true 1:1,true 2:1,true";
    let warning = "log.csv:2: the key `runing` went unread, and the row has no `running`\n  help: did you mean `running`?";
    assert_eq!(one(PUMP, log("runing"), ""), warned(rows, warning));
    assert_eq!(one(PUMP, log("note"), ""), clean(rows));
    assert_eq!(one(ONE, "{\"t\":0,\"x\":1,\"xx\":1}\n{\"t\":1,\"y\":2}\n", ""), clean("0:1 1:1"));
}

#[test]
fn a_quote_that_swallows_rows_is_named() {
    let warning = "log.csv:2: 1 quoted cell took in lines with the form of a row, which went unread";
    for swallowed in ["1,2,ok\n2,3,5\"", "2,3,5\""] {
        let log = format!("time,x,note\n0,1,\"oops\n{swallowed}\n3,4,\n");
        assert_eq!(one(ONE, log, ""), warned("0:1 3:4", warning));
    }
    assert_eq!(one(ONE, "note,time,x\n\"two\nlines\",0,1\n", ""), clean("0:1"));
}

//! Bad usage, specs and logs give exit code 2, with the place and the cause.

use super::{Folder, Run, SPEC};

#[track_caller]
fn refuses(folder: Folder, arguments: &str, message: &str) {
    let expected = Run { code: 2, out: String::new(), err: format!("error: {message}\n") };
    assert_eq!(folder.run(&format!("check {arguments}")), expected);
}

#[test]
fn a_missing_file() {
    refuses(Folder::new(), "spec.stl a=logs/a.csv b=gone.csv", "gone.csv: no such file or folder");
    refuses(Folder::new(), "gone.stl logs", "gone.stl: no such file or folder");
    refuses(
        Folder::new(),
        "spec.stl .",
        ".: there is no log for `a`\n  help: name its file a.csv, or pass a=FILE",
    );
}

#[test]
fn a_missing_column() {
    let message = "logs/a.csv:1: no column `level` for `a.level`; the columns are `time`, `on`, `lvl`\n  \
                   help: if it is `lvl`, pass --column a.level=lvl";
    refuses(Folder::new().with("logs/a.csv", "time,on,lvl\n0,1,5\n"), "spec.stl logs", message);
}

#[test]
fn a_missing_skew() {
    let message = "spec.stl: no skew is given\n  \
                   help: add one to the spec, as in `skew 50ms;`, or pass --skew; --skew 0 trusts the timestamps";
    refuses(Folder::new().with("spec.stl", &SPEC.replace("skew 50ms;", "")), "spec.stl logs", message);
}

#[test]
fn a_cell_that_is_not_a_number() {
    let folder = Folder::new().with("logs/a.csv", "time,on,level\n0,1,5\n1,1,five\n");
    refuses(folder, "spec.stl logs", "logs/a.csv:3: in column `level`: `five` is not a number");
}

#[test]
fn an_empty_log() {
    refuses(Folder::new().with("logs/b.csv", ""), "spec.stl logs", "logs/b.csv: the log has no rows");
}

#[test]
fn time_going_backwards() {
    let message = "logs/b.csv:4: time goes back from 10.55 to 10.5\n  help: if the rows are only out of order, pass --sort; \
        if the clock was reset, that would mix its runs, so split the file there, and check each run by itself";
    refuses(Folder::new().with("logs/b.csv", "time,on\n0,0\n10.55,1\n10.50,0\n"), "spec.stl logs", message);
}

#[test]
fn a_property_or_param_that_the_spec_lacks() {
    let message = "--property: the spec has no property `coverd`\n  help: did you mean `covered`?";
    refuses(Folder::new(), "spec.stl logs --property coverd", message);
    refuses(
        Folder::new(),
        "spec.stl logs --param top=1",
        "--param: the spec has no param `top`\n  help: it has `floor`",
    );
    refuses(Folder::new(), "spec.stl logs --param floor=low", "--param: `low` is not a number");
}

#[test]
fn a_trace_that_the_logs_do_not_cover() {
    let message = "the trace starts at -1, but the log of `b` begins only at 0\n  help: pass a later --start, or leave it out";
    refuses(Folder::new(), "spec.stl logs --start -1", message);
    let message = "the trace is empty: it starts at 0 and ends at 0\n  help: --start and --end are times on the logs' own axis";
    refuses(Folder::new(), "spec.stl logs --end 0", message);
    let message =
        "--end: the logs have offsets, not clock times\n  help: write it as the logs write their times";
    refuses(Folder::new(), "spec.stl logs --end 12:00:00", message);
}

#[test]
fn a_bad_spec_names_its_line() {
    let run = Folder::new().with("spec.stl", &SPEC.replace("b.on)", "b.off)")).run("check spec.stl logs");
    assert_eq!((run.code, run.out.as_str()), (2, ""));
    assert!(run.err.contains("spec.stl:5:") && run.err.contains("`off`"), "{}", run.err);
}

#[test]
fn a_negative_skew() {
    let run = Folder::new().run("check spec.stl logs --skew -1s");
    assert_eq!(run.code, 2);
    assert!(run.err.starts_with("error: invalid value '-1s' for '--skew <DURATION>'"), "{}", run.err);
}

#[test]
fn an_end_without_the_zone_of_the_headers() {
    let folder = Folder::new()
        .with("logs/a.csv", "Time (UTC),on,level\n2026-03-14 12:00:00,1,5\n")
        .with("logs/b.csv", "Time (UTC),on\n2026-03-14 12:00:00,1\n");
    let message = "--end: the logs have dates with a zone, not dates without a zone\n  \
        help: add its zone, as in 2026-03-14T12:00:59Z, or pass --time-zone";
    refuses(folder, "spec.stl logs --end 2026-03-14T13:00:00", message);
}

//! What a program can learn from errors, warnings and progress.

use std::sync::Mutex;

use super::*;
use crate::live::LiveReader;
use crate::{Columns, ErrorKind, Position, Warning, WarningKind};

fn error(columns: Columns, options: ReadOptions) -> Error {
    read_sources(ONE, &[Source::columns(columns)], &options).unwrap_err()
}

fn table(time: &str, column: &str, value: &str) -> Columns {
    Columns::new("table").texts("time", [time]).texts(column, [value])
}

#[test]
fn an_error_has_its_kind_and_its_place() {
    let cell = error(table("0", "x", "five"), ReadOptions::new());
    let place = cell.place();
    assert_eq!(
        (cell.kind(), cell.cause().to_string().as_str()),
        (ErrorKind::InvalidValue, "`five` is not a number")
    );
    assert_eq!(
        (place.file(), place.position(), place.column()),
        (Some("table"), Some(Position::Row(1)), Some("x"))
    );
    let zone = error(table("0", "x", "1"), ReadOptions::new().time_zone("Mars/Olympus"));
    assert_eq!((zone.kind(), zone.place().setting()), (ErrorKind::InvalidSetting, Some(Setting::TimeZone)));
}

#[test]
fn settings_are_displayed_as_rust_sets_them() {
    let help = |columns| error(columns, ReadOptions::new()).help().unwrap().to_string();
    let unit = "give the unit that fits the log:
    `ReadOptions::time_unit(TimeUnit::Milliseconds)`: from 2026-03-14
    `ReadOptions::time_unit(TimeUnit::Microseconds)`: from 20.5 days
    `ReadOptions::time_unit(TimeUnit::Nanoseconds)`: from 29.6 min";
    assert_eq!(help(table("1773489659123", "x", "1")), unit);
    assert_eq!(
        help(table("0", "{}.x", "1")),
        r#"if it is `{}.x`, pass `ReadOptions::column("a", "x", "{}.x")`"#
    );
    let unknown =
        read_sources(ONE, &[Source::file("b.csv").for_agent("b")], &ReadOptions::new()).unwrap_err();
    assert_eq!(unknown.to_string(), "`Source::for_agent`: the spec has no agent `b`\n  help: it has `a`");
}

#[test]
fn long_files_are_read_side_by_side_with_their_progress() {
    let (folder, spec) = (tempfile::tempdir().unwrap(), compile(TWO));
    let log: String = (0..30_000).map(|time| format!("{time},1\n")).chain(["30000,\n".into()]).collect();
    for name in ["t0.csv", "t1.csv"] {
        std::fs::write(folder.path().join(name), &log).unwrap();
    }
    let (reader, seen) =
        (LogReader::new(&spec, &spec.properties, &ReadOptions::new()).unwrap(), Mutex::new(Vec::new()));
    let note =
        |progress: crate::Progress| seen.lock().unwrap().push((progress.bytes_read, progress.bytes_total));
    let logs = reader.read(&[Source::folder(folder.path())], Some(&note)).unwrap();

    let total = 2 * log.len() as u64;
    assert_eq!(seen.into_inner().unwrap().into_iter().max(), Some((total, total)));
    assert_eq!(Vec::from_iter(logs.tables().iter().map(|table| table.len())), [30_001; 2]);
    let [warning] = &logs.warnings[..] else { panic!("{:?}", logs.warnings) };
    assert_eq!(
        (warning.kind(), warning.place().file()),
        (WarningKind::EmptyCell, folder.path().join("t0.csv").to_str())
    );
}

/// What a caller keeps can go to another thread, and borrows nothing.
const _: () = {
    const fn is_owned<T: Send + Sync + 'static>() {}
    is_owned::<(ReadOptions, Source, LogReader, Logs, LiveReader, Error, Warning)>();
};

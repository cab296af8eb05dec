//! MCAP and Parquet files, as far as the command line has a part in reading them.

use std::sync::Arc;

use parquet::data_type::DoubleType;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use super::{Folder, finish};

#[test]
fn the_page_on_recordings_shows_what_its_commands_print() {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
    let page = include_str!("../../../docs/recordings.md");
    assert!(page.contains(include_str!("../../../examples/robots/spec.stl")));
    let sessions: Vec<_> = page.split("```console\n$ skewmon ").skip(1).collect();
    assert_eq!(sessions.len(), 2);
    for session in sessions {
        let (arguments, printed) = session.split("```").next().unwrap().split_once('\n').unwrap();
        let run = finish(Folder::new().command(arguments).current_dir(root), "");
        assert_eq!(run.err, "");
        printed.split("…\n").for_each(|part| assert!(run.out.contains(part), "{}", run.out));
    }
}

#[test]
fn a_panic_of_a_formats_crate_is_only_an_error() {
    let schema =
        Arc::new(parse_message_type("message m { required double time; required double x; }").unwrap());
    let mut writer = SerializedFileWriter::new(Vec::new(), schema, Arc::default()).unwrap();
    let mut group = writer.next_row_group().unwrap();
    while let Some(mut column) = group.next_column().unwrap() {
        column.typed::<DoubleType>().write_batch(&[1.0], None, None).unwrap();
        column.close().unwrap();
    }
    group.close().unwrap();
    let mut file = writer.into_inner().unwrap();
    // The first page turns from a dictionary into an index, and the crate expects a dictionary.
    assert_eq!(std::mem::replace(&mut file[5], 2), 4);

    let folder = Folder::new().with("x.stl", "skew 0; agent a { x: real } property p = always x > 0;");
    std::fs::write(folder.0.path().join("a.parquet"), file).unwrap();
    let run = folder.run("check x.stl a.parquet");
    let error = "error: a.parquet, byte 4: in column `time`: the file is damaged: a page is malformed\n";
    assert_eq!((run.code, &*run.err), (2, error));
}

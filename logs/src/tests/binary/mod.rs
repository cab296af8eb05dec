//! MCAP, ULog and Parquet, on files that the tests write.

#[cfg(feature = "mcap")]
mod mcap;
#[cfg(feature = "mcap")]
pub mod mcap_writer;
#[cfg(feature = "parquet")]
mod parquet;
#[cfg(feature = "ulog")]
mod ulog;

use super::{ONE, Read, read, refused};
use crate::{LogReader, ReadOptions, Source};

/// An agent with a signal in use for each of `columns`, which is a `bool` if it ends in `?`.
fn spec(columns: &str) -> (String, impl Iterator<Item = (String, &str)>) {
    let signals = || columns.split(' ').enumerate().map(|(place, column)| (format!("s{place}"), column));
    let (declared, used): (Vec<_>, Vec<_>) = (signals())
        .map(|(name, column)| match column.ends_with('?') {
            true => (format!("{name}: bool"), format!("a.{name}")),
            false => (format!("{name}: real"), format!("a.{name} > 0")),
        })
        .unzip();
    let spec = format!("agent a {{ {} }} property p = {};", declared.join(", "), used.join(" and "));
    (spec, signals().map(|(name, column)| (name, column.trim_end_matches('?'))))
}

/// Reads some columns of a file called `log`.
fn columns(file: &[u8], columns: &str, flags: &str) -> Result<Read, String> {
    let (spec, signals) = spec(columns);
    let settings: Vec<_> = signals.map(|(name, column)| format!("--column a.{name}={column}")).collect();
    read(&spec, &[("log", file)], &format!("a=@log {} {flags}", settings.join(" ")))
}

/// Reads many damaged copies of `file`. None may panic or take much memory, and the damage must often be seen.
fn mutate(file: &[u8], columns: &str) {
    const ROUNDS: usize = 600;
    let (spec, signals) = spec(columns);
    let spec = super::compile(&spec);
    let options =
        signals.fold(ReadOptions::new(), |options, (name, column)| options.column("a", name, column));
    let reader = LogReader::new(&spec, &spec.properties, &options).unwrap();
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    let read = |bytes: &[u8]| {
        std::fs::write(&path, bytes).unwrap();
        reader.read(&[Source::file(&*path).for_agent("a")], None)
    };
    read(file).unwrap();
    // The backtrace of a panic that is caught would count as the reader's memory.
    let print_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !crate::is_catching_panics() {
            print_panic(panic);
        }
    }));
    let (mut random, mut refusals) = (fastrand::Rng::with_seed(file.len() as u64), 0);
    for round in 0..ROUNDS {
        let mut copy = file.to_vec();
        for _ in 0..random.usize(1..4) {
            // The first bytes stay, since they choose the format.
            let place = random.usize(8..copy.len());
            let end = copy.len().min(place + random.usize(1..9));
            match random.u8(..16) {
                0 => copy.truncate(place + 1),
                1 => _ = copy.drain(place + 1..end),
                2 | 3 => copy[place..end].fill(0xFF),
                4 | 5 => copy[place..end].fill(0),
                6..10 => copy[place] ^= 1 << random.u8(..8),
                _ => copy[place] = random.u8(..),
            }
        }
        let peak = allocation_counter::measure(|| refusals += usize::from(read(&copy).is_err())).bytes_max;
        assert!(peak < 16 << 20, "round {round} took {peak} bytes");
    }
    assert!(refusals > ROUNDS / 4, "only {refusals} copies were refused");
}

#[test]
fn bags_are_named_with_the_command_that_converts_them() {
    assert_eq!(
        read(ONE, &[("a.bag", b"#ROSBAG V2.0\n\0\0\0\0")], "@a.bag"),
        refused(
            "a.bag: this is a ROS 1 bag, which is not read",
            "convert it to MCAP, as in `mcap convert run.bag run.mcap`"
        )
    );
    assert_eq!(
        read(ONE, &[("a.db3", b"SQLite format 3\0\x10\0")], "@a.db3"),
        refused(
            "a.db3: this is an SQLite database, such as a ROS 2 .db3 file, which is not read",
            "convert a bag to MCAP where its ROS workspace is sourced, as in `mcap convert run.db3 run.mcap`"
        )
    );
}

#[test]
fn a_format_that_is_not_built_in_names_its_feature() {
    let formats: [(&[u8], _, _); 3] = [
        (b"\x89MCAP0\r\n", "mcap", cfg!(feature = "mcap")),
        (b"ULog\x01\x12\x35", "ulog", cfg!(feature = "ulog")),
        (b"PAR1", "parquet", cfg!(feature = "parquet")),
    ];
    for (magic, feature, is_built_in) in formats {
        let error = columns(magic, "x", "").unwrap_err();
        assert_eq!(error.ends_with(&format!("the cargo feature `{feature}`")), !is_built_in, "{error}");
    }
}

#[test]
fn a_gzipped_recording_is_named() {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut packed, b"ULog\x01\x12\x35").unwrap();
    assert_eq!(
        columns(&packed.finish().unwrap(), "x", ""),
        refused(
            "log: this is a ULog file, which is read neither through gzip nor as a stream",
            "check the file itself"
        )
    );
}

//! The formats of logs. Each makes records of its source, and leaves their meaning to `rows`.
//!
//! [`open`] chooses the format of a source from its first bytes. A format is of one of two kinds.
//!
//! # Tables
//!
//! A table gets a `Layout` for the names of its columns from [`RowReader::layout`], and announces it
//! with [`RowReader::note_layout`]. It gives each `Record` to [`RowReader::read`], and the row that
//! comes back to [`Tables::add`]. `memory` is the shortest example.
//!
//! - One that stores by column decodes only [`RowReader::needed_columns`].
//! - A column with a type for times gives `Cell::Time`: on `Axis::Zoned` if it counts from 1970 in
//!   UTC, on `Axis::Local` if it has no zone, on `Axis::Clock` or on `Axis::Offset`.
//! - Runs of plain rows of one agent may go straight into its table, by [`Tables::bypass`].
//!
//! # Recordings
//!
//! A recording has many topics, each with its own fields and its own order in time. Its column
//! `TOPIC.FIELD` may be called `FIELD` if no other topic with messages has that field. It says so by
//! [`Format::has_topics`], and is then read once for all the agents that it is given for.
//!
//! ```text
//! let mut recording = Recording::new(rows, tables);
//! // For each topic, whenever the file declares it. `None` means that its messages can be skipped.
//! let topic: Option<Topic> = recording.topic("/odom", vec!["pose.x".into(), "q[0]".into()])?;
//! // For each message. `message.cell(field)` is called only for `topic.fields()`.
//! recording.add(&topic, nanos, &message, Position::Byte(offset))?;
//! ```
//!
//! - Declare every topic, read or not, so that a missing one can suggest the nearest.
//! - Of a list that may have any length, name the elements that `Recording::headers` mention. In a
//!   message that lacks one, it is `Cell::EMPTY`.
//! - `Cell::Real`, `Cell::Integer` and `Cell::Bool` go into the table without passing through text.
//! - The choice of time is `rows.context.options.stamp`, and warnings go to `rows.warnings`.
//! - Sorting, origins, offsets, merging the topics and comparing their axes are not the format's job.

#[cfg(any(feature = "mcap", feature = "parquet", feature = "ulog"))]
#[cfg_attr(
    not(all(feature = "mcap", feature = "parquet")),
    allow(dead_code, reason = "each format uses a part")
)]
pub mod binary;
pub mod description;
pub mod json_lines;
#[cfg(feature = "mcap")]
mod mcap;
pub mod memory;
pub mod panics;
#[cfg(feature = "parquet")]
mod parquet;
mod plain;
#[cfg(any(feature = "mcap", feature = "ulog"))]
#[cfg_attr(
    not(all(feature = "mcap", feature = "ulog")),
    allow(dead_code, reason = "each format uses a part")
)]
mod recording;
pub mod table;
pub mod text;
#[cfg(feature = "ulog")]
mod ulog;

use crate::input::progress::ProgressMeter;
use crate::input::stored::Input;
use crate::message::{Error, ErrorKind};
use crate::rows::reader::RowReader;
use crate::rows::tables::Tables;
use description::TopicDescription;
use text::TextFile;

/// The endings of the files in a folder that are taken for logs.
pub const EXTENSIONS: [&str; 14] = [
    "csv", "tsv", "tab", "txt", "dat", "log", "jsonl", "ndjson", "json", "mcap", "ulg", "parquet", "bag",
    "db3",
];

/// How many bytes tell a format.
const MAGIC_LENGTH: usize = 16;

/// The format that `input` is in. Little is read until the format is asked to.
pub fn open<'a>(mut input: Input, progress: &'a ProgressMeter<'a>) -> Result<Box<dyn Format + 'a>, Error> {
    let head = input.head(MAGIC_LENGTH).map_err(Error::io)?;
    let unread = |cause: &str| Error::new(ErrorKind::UnsupportedFormat, cause);
    /// Opens `input` in a binary format, if that has been compiled in.
    macro_rules! binary {
        ($feature:literal, $format:path, $name:literal) => {{
            #[cfg(feature = $feature)]
            return Ok(Box::new($format(binary::file::BinaryFile::open(input, $name, progress)?)));
            #[cfg(not(feature = $feature))]
            Err(unread(concat!("this is ", $name, ", which this build does not read")).with_help(concat!(
                "build it with the cargo feature `",
                $feature,
                "`"
            )))
        }};
    }
    match &head[..] {
        head if head.starts_with(b"\x89MCAP0\r\n") => binary!("mcap", mcap::Mcap, "an MCAP file"),
        head if head.starts_with(b"ULog\x01\x12\x35") => binary!("ulog", ulog::ULog, "a ULog file"),
        head if head.starts_with(b"PAR1") => binary!("parquet", parquet::Parquet, "a Parquet file"),
        head if head.starts_with(b"#ROSBAG V") => Err(unread("this is a ROS 1 bag, which is not read")
            .with_help("convert it to MCAP, as in `mcap convert run.bag run.mcap`")),
        b"SQLite format 3\0" => Err(unread(
            "this is an SQLite database, such as a ROS 2 .db3 file, which is not read",
        )
        .with_help(
            "convert a bag to MCAP where its ROS workspace is sourced, as in `mcap convert run.db3 run.mcap`",
        )),
        _ => Ok(Box::new(TextFile { input, progress })),
    }
}

/// An open source in some format. Its errors have a position, and the caller adds the file.
pub trait Format {
    /// Reads all records into `tables`, up to the first fault.
    fn read(&mut self, rows: &mut RowReader, tables: &mut Tables) -> Result<(), Error>;

    /// Shows all records to `rows`, faulty or not, so that a later cell can settle an ambiguous one.
    ///
    /// It says whether it did, after which [`Self::read`] starts from the beginning. A source that
    /// can be read only once, or that has no numbers or dates as text, does not.
    fn survey(&mut self, _rows: &mut RowReader) -> Result<bool, Error> {
        Ok(false)
    }

    /// What `inspect` calls the format, as in `MCAP`.
    fn name(&self) -> &'static str {
        "table"
    }

    /// Whether it is a recording.
    fn has_topics(&self) -> bool {
        false
    }

    /// Each topic of a recording, for `inspect`. `rows` has the options, and takes the warnings.
    ///
    /// A table has none. It is described from the records that [`Self::read`] gives, for which
    /// [`RowReader::needed_columns`] are then all that there are.
    fn describe(&mut self, _rows: &mut RowReader) -> Result<Vec<TopicDescription>, Error> {
        Ok(Vec::new())
    }
}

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

#[allow(dead_code, reason = "the formats of recordings are optional")]
pub mod description;
pub mod json_lines;
pub mod memory;
pub mod table;
pub mod text;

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
    let refuse = |what: &str| {
        Error::new(ErrorKind::UnsupportedFormat, format!("this is {what}, which is not read"))
            .with_help("convert it with `mcap convert`")
    };
    match &head[..] {
        head if head.starts_with(b"#ROSBAG V") => Err(refuse("a ROS 1 bag")),
        b"SQLite format 3\0" => Err(refuse("an SQLite database, such as a ROS 2 .db3 file")),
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
    #[allow(dead_code)]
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
    #[allow(dead_code)]
    fn describe(&mut self, _rows: &mut RowReader) -> Result<Vec<TopicDescription>, Error> {
        Ok(Vec::new())
    }
}

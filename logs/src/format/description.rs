//! What a format says of its contents, with no spec.

use std::ops::RangeInclusive;

pub use crate::cell::kind::ColumnKind;

/// One topic of a recording.
#[derive(Clone, Debug, Default)]
pub struct TopicDescription {
    /// Its name, as it stands in `TOPIC.FIELD`.
    pub name: String,
    /// The type of its messages, as in `nav_msgs/msg/Odometry`, if that is more than its name.
    pub message_type: Option<String>,
    /// Its fields. Of a list that may have any length, the first element stands for all.
    pub fields: Vec<ColumnDescription>,
    /// How many messages it has.
    pub rows: u64,
    /// Where their times come from, as in `header.stamp`.
    pub time: Option<String>,
    /// The earliest and the latest of those times, in nanoseconds.
    pub span: Option<RangeInclusive<i64>>,
    /// Why its messages cannot be read, if they cannot.
    pub unreadable: Option<String>,
}

/// One column of a table, or one field of a topic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColumnDescription {
    /// Its name, without the topic.
    pub name: String,
    /// What it holds.
    pub kind: ColumnKind,
}

//! Finds some fields and the time in the messages of one channel, whatever their encoding.

use super::channel::{Encoding, Message};
use super::program::Program;
use super::{json, walk};
use crate::cell::time::out_of_range;
use crate::format::binary::values::Values;
use crate::message::{Error, ErrorKind, SettingRef, text};
use crate::notation::{Stamp, TimeUnit};

/// Where a message's time comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeSource {
    /// ULog's field of that name.
    Timestamp,
    Stamp(Stamp),
}

impl TimeSource {
    /// What `inspect` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Timestamp => "timestamp",
            Self::Stamp(Stamp::Header) => "header.stamp",
            Self::Stamp(Stamp::Publish) => "publish time",
            Self::Stamp(Stamp::Log) => "log time",
        }
    }
}

/// What became of a message, besides its values.
#[derive(Clone, Copy, Debug)]
pub struct Decoded {
    pub nanos: i64,
    pub source: TimeSource,
    /// How many bytes at its end its type does not account for.
    pub surplus: usize,
    /// Whether its time is a publish time that the writer left at zero.
    pub lacks_publish_time: bool,
}

impl Decoded {
    /// Whether its `header.stamp` is zero, which mostly means that the publisher did not set it.
    pub fn has_zero_stamp(self) -> bool {
        self.nanos == 0 && self.source == TimeSource::Stamp(Stamp::Header)
    }
}

/// The paths that the fields of a decoder begin with, for messages with an envelope or without.
///
/// The seconds come first, as ROS 2 and ROS 1 call them, and then the nanoseconds, as they and Foxglove do.
pub fn time_paths(has_envelope: bool) -> Vec<String> {
    let parts = ["sec", "secs", "nanosec", "nsecs", "nsec"].map(|part| format!("header.stamp.{part}"));
    if has_envelope { parts.into() } else { vec!["timestamp".into()] }
}

/// Reads the fields at some paths.
#[derive(Debug)]
pub enum Decoder {
    Binary(Program),
    Json(Vec<String>),
    Unread(Error),
}

impl Decoder {
    /// For distinct `paths`, which begin with the [`time_paths`].
    pub fn new(encoding: &Encoding, paths: &[String]) -> Self {
        match encoding {
            Encoding::Binary(schema) => Self::Binary(Program::new(schema, paths)),
            Encoding::Json => Self::Json(paths.into()),
            Encoding::Unread(error) => Self::Unread(error.clone()),
        }
    }

    /// Puts the value at each path into the slot with its place, and finds the time that `stamp` asks for.
    #[inline]
    pub fn decode(
        &self,
        message: Message,
        stamp: Option<Stamp>,
        values: &mut Values,
    ) -> Result<Decoded, Error> {
        let surplus = match self {
            Self::Binary(program) => {
                values.reset(program.found.len());
                walk::decode(program, message.bytes, values)?
            }
            Self::Json(paths) => json::decode(message.bytes, paths, values).map(|()| 0)?,
            Self::Unread(error) => return Err(error.clone()),
        };
        let no_time = |cause| Error::new(ErrorKind::InvalidTime, cause);
        let (source, nanos) = match (message.envelope, stamp) {
            (None, _) => {
                let micros =
                    values.integer(0).ok_or_else(|| no_time("a message has no valid `timestamp`"))?;
                (TimeSource::Timestamp, i128::from(micros) * i128::from(TimeUnit::Microseconds.nanos()))
            }
            (Some(envelope), Some(Stamp::Log)) => (TimeSource::Stamp(Stamp::Log), envelope.log.into()),
            (Some(envelope), _) => match (header_stamp(values), stamp) {
                (Some(nanos), None | Some(Stamp::Header)) => (TimeSource::Stamp(Stamp::Header), nanos),
                (None, Some(Stamp::Header)) => {
                    let help = text!["pass ", SettingRef::stamp(Stamp::Publish), " instead"];
                    return Err(no_time("a message has no `header.stamp`").with_help(help));
                }
                _ => (TimeSource::Stamp(Stamp::Publish), envelope.publish.into()),
            },
        };
        let nanos = nanos.try_into().map_err(|_| out_of_range(format!("{nanos} ns")))?;
        let lacks_publish_time = nanos == 0
            && source == TimeSource::Stamp(Stamp::Publish)
            && message.envelope.is_some_and(|envelope| envelope.log != 0);
        Ok(Decoded { nanos, source, surplus, lacks_publish_time })
    }
}

#[inline]
fn header_stamp(values: &Values) -> Option<i128> {
    let seconds = (0..2).find_map(|slot| values.integer(slot))?;
    let nanos = (2..5).find_map(|slot| values.integer(slot))?;
    Some(i128::from(seconds) * i128::from(TimeUnit::Seconds.nanos()) + i128::from(nanos))
}

//! One topic while it is read: its fields in use, and the rows that its messages make.

use std::collections::HashSet;

use super::decoder::{Decoded, time_paths};
use crate::cell::axis::Axis;
use crate::cell::time::ParsedTime;
use crate::format::binary::values::Values;
use crate::layout::ColumnId;
use crate::message::phrases::{counted, quote};
use crate::message::{Error, Position, SettingRef, Warning, WarningKind, text};
use crate::notation::Stamp;
use crate::rows::record::{Cell, Record};
use crate::rows::recording::{Recording, Topic};

/// Fields that became known together, and of which some are in use.
struct FieldGroup {
    topic: Topic,
    /// The slot of each field that is in use.
    slots: Vec<usize>,
}

/// A group's view of the values of a message.
struct GroupRecord<'a>(&'a FieldGroup, &'a Values);

impl Record for GroupRecord<'_> {
    #[inline]
    fn cell(&self, column: ColumnId) -> Cell<'_> {
        self.1.cell(ColumnId(self.0.slots[column.0]))
    }
}

/// The messages of a topic whose `header.stamp` is zero.
struct ZeroStamps {
    count: usize,
    first: Position,
    /// The latest, until a message with a stamp shows whether zero can be meant as a time.
    held: Option<Values>,
    /// Whether one has been read as at time zero.
    is_one_read: bool,
}

/// All that is known of a topic, from all its channels.
pub struct TopicReader {
    pub name: String,
    /// The paths that its messages are searched for, by slot.
    pub paths: Vec<String>,
    /// The slots of fields that are asked for, but that no message has had yet.
    pub awaited: Vec<usize>,
    /// Which time its messages are read at.
    pub stamp: Option<Stamp>,
    /// Whether an earlier pass through the file has read it.
    pub is_done: bool,
    declared: HashSet<String>,
    groups: Vec<FieldGroup>,
    has_rows: bool,
    zero_stamps: Option<ZeroStamps>,
    has_warned_of_size: bool,
    has_warned_of_publish_time: bool,
}

impl TopicReader {
    /// Before any field is known.
    pub fn new(name: String, has_envelopes: bool, stamp: Option<Stamp>) -> Self {
        Self {
            name,
            paths: time_paths(has_envelopes),
            awaited: Vec::new(),
            stamp,
            is_done: false,
            declared: HashSet::new(),
            groups: Vec::new(),
            has_rows: false,
            zero_stamps: None,
            has_warned_of_size: false,
            has_warned_of_publish_time: false,
        }
    }

    /// Whether some signal is in its fields, or may turn out to be.
    #[inline]
    pub fn is_in_use(&self) -> bool {
        !self.groups.is_empty() || !self.awaited.is_empty()
    }

    /// Offers those of `fields` that are new to the signals.
    pub fn declare(&mut self, mut fields: Vec<String>, recording: &mut Recording) -> Result<(), Error> {
        let is_first = self.declared.is_empty();
        fields.retain(|field| self.declared.insert(field.clone()));
        self.awaited.retain(|&slot| !self.declared.contains(&self.paths[slot]));
        if fields.is_empty() && !is_first {
            return Ok(());
        }
        if let Some(topic) = recording.topic(&self.name, fields.clone())? {
            let mut slots = vec![0; fields.len()];
            topic.fields().iter().for_each(|column| slots[column.0] = self.slot(&fields[column.0]));
            self.groups.push(FieldGroup { topic, slots });
        }
        Ok(())
    }

    /// Searches the messages for `field` too, unless it is known.
    pub fn await_field(&mut self, field: &str) {
        if !self.declared.contains(field) {
            let slot = self.slot(field);
            self.awaited.push(slot);
        }
    }

    /// Adds a message's row.
    #[inline]
    pub fn add(
        &mut self,
        decoded: Decoded,
        values: &Values,
        position: Position,
        recording: &mut Recording,
    ) -> Result<(), Error> {
        if decoded.surplus > 0 && !std::mem::replace(&mut self.has_warned_of_size, true) {
            let (name, bytes) = (quote(&self.name), counted(decoded.surplus, "byte"));
            let cause = format!(
                "a message of {name} is {bytes} longer than its type, so the file's definition of that may be wrong"
            );
            recording.rows.warnings.warn(Warning::new(WarningKind::Damaged, cause).at(position));
        }
        if decoded.has_zero_stamp() {
            let zeros = self.zero_stamps.get_or_insert(ZeroStamps {
                count: 0,
                first: position,
                held: None,
                is_one_read: false,
            });
            zeros.count += 1;
            zeros.held = (!self.has_rows).then(|| values.clone());
            return Ok(());
        }
        if !self.has_rows {
            // A simulation's clock does begin at zero, but that of the calendar has long left it.
            if ParsedTime::number(decoded.nanos).axis == Axis::Offset {
                self.add_held(recording)?;
            }
            self.has_rows = true;
        }
        if decoded.lacks_publish_time && !std::mem::replace(&mut self.has_warned_of_publish_time, true) {
            let cause = format!("a message of {} has a publish time of zero", quote(&self.name));
            let help = text!["to use the recorder's times, pass ", SettingRef::stamp(Stamp::Log)];
            recording
                .rows
                .warnings
                .warn(Warning::new(WarningKind::DoubtfulStamp, cause).with_help(help).at(position));
        }
        self.add_row(decoded.nanos, values, position, recording)
    }

    /// Warns of zero stamps, and says whether the topic had no other time and must be read again.
    pub fn finish(&mut self, recording: &mut Recording) -> Result<bool, Error> {
        let is_unstamped = !self.has_rows && self.zero_stamps.is_some() && self.stamp.is_none();
        if !self.has_rows && !is_unstamped {
            self.add_held(recording)?;
        }
        if let Some(ZeroStamps { count, first, is_one_read, .. }) =
            self.zero_stamps.take().filter(|_| !self.groups.is_empty())
        {
            let (name, messages) = (quote(&self.name), counted(count, "message"));
            let cause = match (is_unstamped, is_one_read, count) {
                (true, ..) => format!("every message of {name}, so their publish times were used"),
                (_, true, 1) => format!("{messages} of {name}, which was read as at time 0"),
                (_, true, _) => format!(
                    "{messages} of {name}, of which one was read as at time 0, and the rest went unread"
                ),
                (_, false, _) => format!("{messages} of {name}, which went unread"),
            };
            let cause = format!("`header.stamp` is zero in {cause}");
            let help =
                text!["to use the publish times of all topics, pass ", SettingRef::stamp(Stamp::Publish)];
            recording
                .rows
                .warnings
                .warn(Warning::new(WarningKind::DoubtfulStamp, cause).with_help(help).at(first));
        }
        (self.is_done, self.stamp) = (!is_unstamped, Some(Stamp::Publish));
        Ok(is_unstamped)
    }

    fn slot(&mut self, path: &str) -> usize {
        self.paths.iter().position(|known| known == path).unwrap_or_else(|| {
            self.paths.push(path.into());
            self.paths.len() - 1
        })
    }

    fn add_held(&mut self, recording: &mut Recording) -> Result<(), Error> {
        let Some(ZeroStamps { held, first, is_one_read, .. }) = &mut self.zero_stamps else { return Ok(()) };
        let (Some(values), position) = (held.take(), *first) else { return Ok(()) };
        *is_one_read = true;
        self.add_row(0, &values, position, recording)
    }

    #[inline]
    fn add_row(
        &self,
        nanos: i64,
        values: &Values,
        position: Position,
        recording: &mut Recording,
    ) -> Result<(), Error> {
        self.groups
            .iter()
            .try_for_each(|group| recording.add(&group.topic, nanos, &GroupRecord(group, values), position))
    }
}

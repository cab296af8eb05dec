//! The schemas and channels of an MCAP file, which say how to read each message and who wants it.

use std::collections::HashMap;

use mcap::records::{Channel as ChannelRecord, Record, SchemaHeader};

use super::ros::{self, Ros};
use crate::format::binary::damaged;
use crate::format::recording::channel::{Channel, Encoding, Envelope, Message, Subscriber, Subscription};
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind, Position};

/// The definition of a type.
#[derive(Default, PartialEq, Eq)]
struct SchemaRecord {
    name: String,
    encoding: String,
    text: String,
}

/// The definitions so far.
#[derive(Default)]
pub struct Channels {
    schemas: HashMap<u16, SchemaRecord>,
    /// By schema and message encoding, since many channels may share them.
    encodings: HashMap<(u16, String), Encoding>,
    /// By id.
    channels: Vec<Option<(ChannelRecord, Subscription)>>,
}

impl Channels {
    /// Whether a schema has been defined. The id 0 stands for none, and needs no definition.
    pub fn has_schema(&self, id: u16) -> bool {
        id == 0 || self.schemas.contains_key(&id)
    }

    /// Takes a record that begins at `offset`, or is in a chunk that does.
    #[inline]
    pub fn record(
        &mut self,
        record: Record,
        offset: u64,
        subscriber: &mut impl Subscriber,
    ) -> Result<(), Error> {
        match record {
            Record::Message { header, data } => {
                let envelope = Some(Envelope { publish: header.publish_time, log: header.log_time });
                match self
                    .subscription(header.channel_id)
                    .ok_or_else(|| damaged(offset, "a message belongs to no channel"))?
                {
                    channel if subscriber.wants(channel) => subscriber.receive(
                        channel,
                        Message { bytes: &data, envelope, position: Position::Byte(offset) },
                    ),
                    _ => Ok(()),
                }
            }
            Record::Schema { header: SchemaHeader { id, name, encoding }, data } => {
                let text = String::from_utf8_lossy(&data).into();
                self.add_schema(id, SchemaRecord { name, encoding, text }, offset)
            }
            Record::Channel(channel) => self.add_channel(channel, offset, subscriber),
            _ => Ok(()),
        }
    }

    /// What the subscriber calls a channel, if that has been defined.
    #[inline]
    pub fn subscription(&self, id: u16) -> Option<Subscription> {
        self.channels.get(usize::from(id))?.as_ref().map(|&(_, subscription)| subscription)
    }

    fn add_schema(&mut self, id: u16, schema: SchemaRecord, offset: u64) -> Result<(), Error> {
        match self.schemas.get(&id) {
            Some(known) if *known != schema => return Err(damaged(offset, "two schemas have the same id")),
            Some(_) => {}
            None => _ = self.schemas.insert(id, schema),
        }
        Ok(())
    }

    fn add_channel(
        &mut self,
        mut record: ChannelRecord,
        offset: u64,
        subscriber: &mut impl Subscriber,
    ) -> Result<(), Error> {
        let id = usize::from(record.id);
        // It has no bearing on the messages, so two records of a channel may differ in it.
        record.metadata.clear();
        match self.channels.get(id) {
            Some(Some((known, _))) if *known == record => return Ok(()),
            Some(Some(_)) => return Err(damaged(offset, "two channels have the same id")),
            _ if !self.has_schema(record.schema_id) => {
                return Err(damaged(offset, "a channel's schema is missing"));
            }
            _ => self.channels.resize_with(self.channels.len().max(id + 1), || None),
        }
        let none = SchemaRecord::default();
        let schema = self.schemas.get(&record.schema_id).unwrap_or(&none);
        let encoding = self.encodings.entry((record.schema_id, record.message_encoding.clone()));
        let encoding = encoding.or_insert_with(|| encoding_of(&record.message_encoding, schema)).clone();
        let channel = Channel { topic: record.topic.clone(), type_name: schema.name.clone(), encoding };
        self.channels[id] = Some((record, subscriber.subscribe(channel)?));
        Ok(())
    }
}

fn encoding_of(messages: &str, schema: &SchemaRecord) -> Encoding {
    let cause = match (messages, schema.encoding.as_str()) {
        ("json", _) => return Encoding::Json,
        ("cdr", "ros2msg") => return ros::schema(Ros::Two, &schema.name, &schema.text).into(),
        ("ros1", "ros1msg") => return ros::schema(Ros::One, &schema.name, &schema.text).into(),
        ("cdr" | "ros1", "" | "unknown") => "the file does not define its type".into(),
        ("cdr" | "ros1", language) => format!("its type is defined in {}", quote(language)),
        _ => format!("its messages are in {}", quote(messages)),
    };
    let help = "the encodings that are read are `cdr` with `ros2msg`, `ros1` with `ros1msg`, and `json`";
    Encoding::Unread(Error::new(ErrorKind::UnsupportedFormat, cause).with_help(help))
}

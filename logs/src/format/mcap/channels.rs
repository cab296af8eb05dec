//! The schemas and channels of an MCAP file, which say how to read each message and who wants it.

use std::collections::HashMap;

use super::records::{ChannelRecord, MessageRecord, SchemaRecord, op};
use super::ros::{self, Ros};
use crate::format::binary::bytes::Bytes;
use crate::format::binary::damaged;
use crate::format::recording::channel::{Channel, Encoding, Message, Subscriber, Subscription};
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind, Position};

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
        opcode: u8,
        body: &[u8],
        offset: u64,
        subscriber: &mut impl Subscriber,
    ) -> Result<(), Error> {
        let (body, position) = (Bytes(body), Position::Byte(offset));
        let too_short = || damaged(offset, "a record is too short for its fields");
        match opcode {
            op::MESSAGE => {
                let MessageRecord { channel, envelope, bytes } =
                    MessageRecord::parse(body).ok_or_else(too_short)?;
                match self
                    .subscription(channel)
                    .ok_or_else(|| damaged(offset, "a message belongs to no channel"))?
                {
                    channel if subscriber.wants(channel) => {
                        subscriber.receive(channel, Message { bytes, envelope: Some(envelope), position })
                    }
                    _ => Ok(()),
                }
            }
            op::SCHEMA => self.add_schema(SchemaRecord::parse(body).ok_or_else(too_short)?, offset),
            op::CHANNEL => {
                self.add_channel(ChannelRecord::parse(body).ok_or_else(too_short)?, offset, subscriber)
            }
            _ => Ok(()),
        }
    }

    /// What the subscriber calls a channel, if that has been defined.
    #[inline]
    pub fn subscription(&self, id: u16) -> Option<Subscription> {
        self.channels.get(usize::from(id))?.as_ref().map(|&(_, subscription)| subscription)
    }

    fn add_schema(&mut self, schema: SchemaRecord, offset: u64) -> Result<(), Error> {
        match self.schemas.get(&schema.id) {
            Some(known) if *known != schema => return Err(damaged(offset, "two schemas have the same id")),
            Some(_) => {}
            None => _ = self.schemas.insert(schema.id, schema),
        }
        Ok(())
    }

    fn add_channel(
        &mut self,
        record: ChannelRecord,
        offset: u64,
        subscriber: &mut impl Subscriber,
    ) -> Result<(), Error> {
        let id = usize::from(record.id);
        match self.channels.get(id) {
            Some(Some((known, _))) if *known == record => return Ok(()),
            Some(Some(_)) => return Err(damaged(offset, "two channels have the same id")),
            _ if !self.has_schema(record.schema) => {
                return Err(damaged(offset, "a channel's schema is missing"));
            }
            _ => self.channels.resize_with(self.channels.len().max(id + 1), || None),
        }
        let none = SchemaRecord::default();
        let schema = self.schemas.get(&record.schema).unwrap_or(&none);
        let encoding = self.encodings.entry((record.schema, record.encoding.clone()));
        let encoding = encoding.or_insert_with(|| encoding_of(&record.encoding, schema)).clone();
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

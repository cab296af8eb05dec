//! The topics of a ULog file, each of which becomes a channel once the crate has shown its type.

use std::cell::Cell;

use px4_ulog::stream_parser::{DataMessage, LogParser};

use super::formats::{self, Definitions};
use super::{MESSAGE_HEADER, broken, feed, too_short};
use crate::format::binary::bytes::Bytes;
use crate::format::recording::channel::{Channel, Message, Subscriber, Subscription};
use crate::format::recording::schema::Schema;
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind, Position};

/// Asks for the schema of the next message. While the crate parses, it shows a type only to a callback.
#[derive(Default)]
pub struct SchemaRequest {
    is_open: Cell<bool>,
    schema: Cell<Option<Schema>>,
}

impl SchemaRequest {
    /// The callback.
    #[inline]
    pub fn answer(&self, message: &DataMessage) {
        if self.is_open.take() {
            self.schema.set(Some(formats::schema(message.flattened_format)));
        }
    }
}

/// The types and the topics so far.
pub struct Topics<'a> {
    request: &'a SchemaRequest,
    definitions: Definitions,
    /// By the id that messages have.
    topics: Vec<Option<Topic>>,
    unpadded: Vec<u8>,
}

struct Topic {
    /// With its instance, unless that is the first.
    name: String,
    type_name: String,
    /// How many bytes of padding its messages are logged with.
    padding: usize,
    /// It has none before its first message.
    channel: Option<Subscription>,
    is_readable: bool,
}

impl Topic {
    fn subscribe(
        &mut self,
        schema: Option<Schema>,
        definitions: &Definitions,
        subscriber: &mut impl Subscriber,
    ) -> Result<Subscription, Error> {
        self.is_readable = schema.is_some();
        let schema = schema.ok_or_else(|| match definitions.has(&self.type_name) {
            true => Error::new(ErrorKind::Damaged, "a message does not have the size of its type"),
            false => Error::new(
                ErrorKind::Malformed,
                format!("the file does not define its type {}", quote(&self.type_name)),
            ),
        });
        let channel =
            Channel { topic: self.name.clone(), type_name: self.type_name.clone(), encoding: schema.into() };
        Ok(*self.channel.insert(subscriber.subscribe(channel)?))
    }

    /// Whether the crate takes `message` for one of this topic's. It has to be without the padding at its end.
    #[inline]
    fn fits(&self, parser: &mut LogParser, message: &[u8], unpadded: &mut Vec<u8>) -> bool {
        if self.padding == 0 {
            return parser.consume_bytes(message).is_ok();
        }
        (message.len() - MESSAGE_HEADER).checked_sub(self.padding).is_some_and(|size| {
            unpadded.clear();
            unpadded.extend((size as u16).to_le_bytes().iter().chain(&message[2..MESSAGE_HEADER + size]));
            parser.consume_bytes(unpadded).is_ok()
        })
    }
}

impl<'a> Topics<'a> {
    /// For a parser whose callback answers `request`.
    pub fn new(request: &'a SchemaRequest) -> Self {
        Self { request, definitions: Definitions::default(), topics: Vec::new(), unpadded: Vec::new() }
    }

    /// Takes the definition of a type.
    pub fn define(&mut self, parser: &mut LogParser, message: &[u8], offset: u64) -> Result<(), Error> {
        self.definitions.add(&message[MESSAGE_HEADER..]);
        feed(parser, message, offset)
    }

    /// Takes the message that gives a topic its id.
    pub fn add(&mut self, parser: &mut LogParser, message: &[u8], offset: u64) -> Result<(), Error> {
        let mut body = Bytes(&message[MESSAGE_HEADER..]);
        let (instance, id) = body.u8().zip(body.u16().map(usize::from)).ok_or_else(|| too_short(offset))?;
        let type_name = String::from_utf8_lossy(body.0).into_owned();
        self.topics.resize_with(self.topics.len().max(id + 1), || None);
        if self.topics[id].is_some() {
            return Err(broken(offset, "two topics have the same id"));
        }
        if self.definitions.has(&type_name) {
            if !parser.in_data() {
                self.definitions.check_limits()?;
            }
            feed(parser, message, offset)?;
        }
        let name = if instance == 0 { type_name.clone() } else { format!("{type_name}[{instance}]") };
        self.topics[id] = Some(Topic { name, type_name, padding: 0, channel: None, is_readable: false });
        Ok(())
    }

    /// Takes a message of a topic.
    #[inline]
    pub fn data(
        &mut self,
        parser: &mut LogParser,
        message: &[u8],
        offset: u64,
        subscriber: &mut impl Subscriber,
    ) -> Result<(), Error> {
        let mut body = Bytes(&message[MESSAGE_HEADER..]);
        let topic = body.u16().and_then(|id| self.topics.get_mut(usize::from(id))?.as_mut());
        let topic = topic.ok_or_else(|| broken(offset, "a message belongs to no topic"))?;
        let channel = match topic.channel {
            Some(channel) => channel,
            None => {
                self.request.is_open.set(true);
                if !topic.fits(parser, message, &mut self.unpadded) {
                    topic.padding = self.definitions.end_padding(&topic.type_name);
                    topic.fits(parser, message, &mut self.unpadded);
                }
                self.request.is_open.set(false);
                topic.subscribe(self.request.schema.take(), &self.definitions, subscriber)?
            }
        };
        if !subscriber.wants(channel) {
            return Ok(());
        }
        if topic.is_readable && !topic.fits(parser, message, &mut self.unpadded) {
            return Err(broken(
                offset,
                &format!("a message of {} does not have the size of its type", quote(&topic.name)),
            ));
        }
        let bytes = &body.0[..body.0.len().saturating_sub(topic.padding)];
        subscriber.receive(channel, Message { bytes, envelope: None, position: Position::Byte(offset) })
    }

    /// Makes channels of the topics that had no message.
    pub fn finish(mut self, parser: LogParser, subscriber: &mut impl Subscriber) -> Result<(), Error> {
        let mut types = parser.get_final_data_format();
        for (topic, id) in self.topics.iter_mut().zip(0..=u16::MAX) {
            if let Some(topic) = topic.as_mut().filter(|topic| topic.channel.is_none()) {
                let schema = types.get_message_description(id).map(|(format, ..)| formats::schema(format));
                topic.subscribe(schema, &self.definitions, subscriber)?;
            }
        }
        Ok(())
    }
}

//! What MCAP and ULog have in common: channels, each with messages of one topic and type.

use std::rc::Rc;

use super::schema::Schema;
use crate::message::{Error, Position, Warning, WarningKind};

/// How the messages of a channel are to be read.
#[derive(Clone, Debug)]
pub enum Encoding {
    Binary(Rc<Schema>),
    Json,
    /// They cannot be. That is an error only if they are in use.
    Unread(Error),
}

impl From<Result<Schema, Error>> for Encoding {
    fn from(schema: Result<Schema, Error>) -> Self {
        schema.map_or_else(Self::Unread, |schema| Self::Binary(schema.into()))
    }
}

/// One source of messages. Several may have the same topic.
#[derive(Clone, Debug)]
pub struct Channel {
    pub topic: String,
    pub type_name: String,
    pub encoding: Encoding,
}

/// The times that MCAP stores beside a message, in nanoseconds.
#[derive(Clone, Copy, Debug)]
pub struct Envelope {
    pub publish: u64,
    pub log: u64,
}

/// One message.
#[derive(Clone, Copy, Debug)]
pub struct Message<'a> {
    pub bytes: &'a [u8],
    /// Without one, the time is the field `timestamp`.
    pub envelope: Option<Envelope>,
    /// Where it begins, or the chunk that it is in.
    pub position: Position,
}

/// What a [`Subscriber`] calls a channel.
#[derive(Clone, Copy, Debug)]
pub struct Subscription(pub usize);

/// Takes the messages of some of a recording's channels.
pub trait Subscriber {
    /// Learns of a channel.
    fn subscribe(&mut self, channel: Channel) -> Result<Subscription, Error>;

    /// Whether it has any use for the channel's next message.
    fn wants(&self, subscription: Subscription) -> bool;

    /// Takes a message that it wants.
    fn receive(&mut self, subscription: Subscription, message: Message) -> Result<(), Error>;
}

/// A file of channels and messages.
pub trait Container {
    /// What `inspect` calls the format.
    const NAME: &'static str;
    /// Whether its messages have an [`Envelope`].
    const HAS_ENVELOPES: bool;

    /// Gives the channels and the wanted messages to `subscriber` as they are stored, and returns the warnings.
    fn play(&mut self, subscriber: &mut impl Subscriber) -> Result<Vec<Warning>, Error>;
}

/// Says that the file could be read only up to `offset`.
pub fn cut_off(offset: u64) -> Warning {
    Warning::new(WarningKind::CutShort, "the recording is cut off, and was read up to the cut")
        .at(Position::Byte(offset))
}

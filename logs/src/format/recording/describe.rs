//! Describes each topic of a recording, for `inspect`.

use std::collections::{BTreeMap, HashSet};
use std::ops::RangeInclusive;

use super::channel::{Channel, Encoding, Message, Subscriber, Subscription};
use super::decoder::{Decoder, TimeSource, time_paths};
use super::json;
use super::schema::MOST_LISTED;
use crate::format::binary::values::Values;
use crate::format::description::{ColumnDescription, TopicDescription};
use crate::message::Error;
use crate::notation::Stamp;

/// How many of a topic's messages in JSON are searched for its fields.
const JSON_SAMPLES: u64 = 100;

/// Counts all messages, and reads their times.
pub struct Describer {
    stamp: Option<Stamp>,
    paths: Vec<String>,
    places: BTreeMap<String, usize>,
    topics: Vec<Topic>,
    /// Each with the place of its topic.
    channels: Vec<(usize, Decoder)>,
    values: Values,
}

#[derive(Default)]
struct Topic {
    description: TopicDescription,
    names: HashSet<String>,
    /// The publish times of the messages whose stamp is zero.
    unstamped: Option<RangeInclusive<i64>>,
}

impl Describer {
    /// For messages with an envelope or without, at the times that `stamp` asks for.
    pub fn new(has_envelopes: bool, stamp: Option<Stamp>) -> Self {
        let (topics, channels, values) = Default::default();
        Self { stamp, paths: time_paths(has_envelopes), places: BTreeMap::new(), topics, channels, values }
    }

    /// The topics, in the order of their names.
    pub fn finish(mut self) -> Vec<TopicDescription> {
        let finish = |place: usize| {
            let Topic { mut description, unstamped, .. } = std::mem::take(&mut self.topics[place]);
            if description.span.is_none() && unstamped.is_some() {
                description.time = Some(TimeSource::Stamp(Stamp::Publish).name().into());
                description.span = unstamped;
            }
            description
        };
        self.places.into_values().map(finish).collect()
    }
}

impl Topic {
    fn add_fields(&mut self, fields: Vec<ColumnDescription>) {
        let is_new = |field: &ColumnDescription| {
            self.names.len() < MOST_LISTED && self.names.insert(field.name.clone())
        };
        self.description.fields.extend(fields.into_iter().filter(is_new));
    }
}

impl Subscriber for Describer {
    fn subscribe(
        &mut self,
        Channel { topic: name, type_name, encoding }: Channel,
    ) -> Result<Subscription, Error> {
        let place = *self.places.entry(name.clone()).or_insert(self.topics.len());
        if place == self.topics.len() {
            let message_type =
                Some(type_name).filter(|kind| !kind.is_empty() && name.split('[').next() != Some(kind));
            let description = TopicDescription { name, message_type, ..Default::default() };
            self.topics.push(Topic { description, ..Default::default() });
        }
        match &encoding {
            Encoding::Binary(schema) => self.topics[place].add_fields(schema.leaves(1)),
            Encoding::Json => {}
            Encoding::Unread(error) => {
                self.topics[place].description.unreadable = Some(error.cause().to_string())
            }
        }
        self.channels.push((place, Decoder::new(&encoding, &self.paths)));
        Ok(Subscription(self.channels.len() - 1))
    }

    fn wants(&self, _: Subscription) -> bool {
        true
    }

    fn receive(&mut self, subscription: Subscription, message: Message) -> Result<(), Error> {
        let (place, decoder) = &self.channels[subscription.0];
        let topic = &mut self.topics[*place];
        topic.description.rows += 1;
        if topic.description.unreadable.is_some() {
            return Ok(());
        }
        if matches!(decoder, Decoder::Json(_)) && topic.description.rows <= JSON_SAMPLES {
            topic.add_fields(json::leaves(message.bytes, 1).unwrap_or_default());
        }
        match (decoder.decode(message, self.stamp, &mut self.values), message.envelope) {
            (Err(error), _) => topic.description.unreadable = Some(error.cause().to_string()),
            (Ok(decoded), Some(envelope)) if decoded.has_zero_stamp() && self.stamp.is_none() => {
                widen(&mut topic.unstamped, envelope.publish.try_into().unwrap_or(i64::MAX));
            }
            (Ok(decoded), _) => {
                topic.description.time.get_or_insert_with(|| decoded.source.name().into());
                widen(&mut topic.description.span, decoded.nanos);
            }
        }
        Ok(())
    }
}

fn widen(span: &mut Option<RangeInclusive<i64>>, time: i64) {
    let (first, last) = span.take().map_or((time, time), RangeInclusive::into_inner);
    *span = Some(first.min(time)..=last.max(time));
}

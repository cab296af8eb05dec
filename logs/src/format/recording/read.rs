//! Reads the topics in use into the tables of their agents.

use std::collections::HashMap;

use super::channel::{Channel, Container, Encoding, Message, Subscriber, Subscription};
use super::decoder::Decoder;
use super::json;
use super::program::Program;
use super::topic::TopicReader;
use crate::format::binary::values::Values;
use crate::format::description::ColumnDescription;
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind};
use crate::rows::recording::Recording;

/// How many elements of a long array are offered to the signals, besides those that a header names.
/// With two, a header without an index is ambiguous, and does not stand for the first in silence.
const SHOWN: usize = 2;

/// Reads a file into `recording`.
pub fn read<C: Container>(container: &mut C, recording: Recording) -> Result<(), Error> {
    let mut headers: Vec<_> = recording.headers().map(String::from).collect();
    headers.sort_unstable();
    headers.dedup();
    // Names match without their dashes, so `[-1]` would be taken for the second element.
    if let Some(header) = headers.iter().find(|header| has_negative_index(header)) {
        let cause =
            format!("{} has a negative index, but elements count from the first, which is 0", quote(header));
        return Err(Error::new(ErrorKind::InvalidSetting, cause));
    }
    let (places, topics, channels, values) = Default::default();
    let mut reader =
        Reader { recording, headers, has_envelopes: C::HAS_ENVELOPES, places, topics, channels, values };
    for warning in container.play(&mut reader)? {
        reader.recording.rows.warnings.warn(warning);
    }
    let mut is_unfinished = false;
    for topic in &mut reader.topics {
        is_unfinished |= topic.finish(&mut reader.recording)?;
    }
    if is_unfinished {
        container.play(&mut reader)?;
    }
    Ok(())
}

struct Reader<'a> {
    recording: Recording<'a>,
    /// The headers that the spec and the options give.
    headers: Vec<String>,
    has_envelopes: bool,
    places: HashMap<String, usize>,
    topics: Vec<TopicReader>,
    channels: Vec<ChannelReader>,
    values: Values,
}

struct ChannelReader {
    /// The place of its topic.
    topic: usize,
    encoding: Encoding,
    /// Whether its fields have been offered to the signals. Those of JSON wait for its first message.
    is_declared: bool,
    /// With the number of the topic's paths that it was made for.
    decoder: Option<(usize, Decoder)>,
}

impl Reader<'_> {
    /// Offers a channel's fields to the signals. For JSON they are those of its `first` message.
    fn declare(&mut self, channel: usize, first: &[u8]) -> Result<(), Error> {
        let ChannelReader { topic, encoding, is_declared, .. } = &mut self.channels[channel];
        let topic = &mut self.topics[*topic];
        *is_declared = true;
        let named =
            self.headers.iter().filter_map(|header| header.strip_prefix(&topic.name)?.strip_prefix('.'));
        let named: Vec<_> = named.map(String::from).collect();
        let mut paths: Vec<_> =
            self.headers.iter().flat_map(|header| tails(header)).map(String::from).collect();
        paths.sort_unstable();
        paths.dedup();
        let listed = match encoding {
            Encoding::Binary(schema) => Ok((schema.leaves(SHOWN), Program::new(schema, &paths).found)),
            Encoding::Json => json::leaves(first, SHOWN).and_then(|leaves| {
                named.iter().for_each(|field| topic.await_field(field));
                // A path that ends at an object would hide those that lead into it.
                paths.retain(|path| {
                    path.contains('[') && !leaves.iter().any(|leaf| leaf.name.starts_with(&**path))
                });
                json::decode(first, &paths, &mut self.values)?;
                Ok((leaves, (0..paths.len()).map(|slot| self.values.has(slot)).collect()))
            }),
            Encoding::Unread(error) => Err(error.clone()),
        };
        let fields = match listed {
            Ok((leaves, found)) => {
                let found =
                    paths.into_iter().zip(found).filter_map(|(path, is_found)| is_found.then_some(path));
                leaves.into_iter().map(|ColumnDescription { name, .. }| name).chain(found).collect()
            }
            // Any field may be there, and to ask for one is what makes this an error.
            Err(error) => {
                *encoding = Encoding::Unread(error);
                named
            }
        };
        topic.declare(fields, &mut self.recording)
    }
}

fn has_negative_index(header: &str) -> bool {
    let mut indexes = header.split("[-").skip(1).filter_map(|rest| rest.split_once(']'));
    indexes.any(|(index, _)| index.parse::<u64>().is_ok())
}

/// A header, and what follows each of its dots: all that may be the path of a field in it.
fn tails(header: &str) -> impl Iterator<Item = &str> {
    [header].into_iter().chain(header.match_indices('.').map(|(dot, _)| &header[dot + 1..]))
}

impl Subscriber for Reader<'_> {
    fn subscribe(&mut self, Channel { topic: name, encoding, .. }: Channel) -> Result<Subscription, Error> {
        let topic = *self.places.entry(name.clone()).or_insert(self.topics.len());
        if topic == self.topics.len() {
            self.topics.push(TopicReader::new(
                name,
                self.has_envelopes,
                self.recording.rows.context.options.stamp,
            ));
        }
        let (channel, is_json) = (self.channels.len(), matches!(encoding, Encoding::Json));
        self.channels.push(ChannelReader { topic, encoding, is_declared: false, decoder: None });
        if !is_json {
            self.declare(channel, &[])?;
        }
        Ok(Subscription(channel))
    }

    #[inline]
    fn wants(&self, subscription: Subscription) -> bool {
        let channel = &self.channels[subscription.0];
        let topic = &self.topics[channel.topic];
        !topic.is_done && (topic.is_in_use() || !channel.is_declared)
    }

    fn receive(&mut self, subscription: Subscription, message: Message) -> Result<(), Error> {
        if !self.channels[subscription.0].is_declared {
            self.declare(subscription.0, message.bytes)?;
            if !self.wants(subscription) {
                return Ok(());
            }
        }
        let ChannelReader { topic, encoding, decoder, .. } = &mut self.channels[subscription.0];
        let topic = &mut self.topics[*topic];
        let decoder = match decoder {
            Some((count, decoder)) if *count == topic.paths.len() => decoder,
            stale => &mut stale.insert((topic.paths.len(), Decoder::new(encoding, &topic.paths))).1,
        };
        let decoded = decoder.decode(message, topic.stamp, &mut self.values).map_err(|error| {
            let cause = format!("{} cannot be read: {}", quote(&topic.name), error.cause());
            Error::new(error.kind(), cause).with_any_help(error.help().cloned())
        })?;
        while let Some(&slot) = topic.awaited.iter().find(|&&slot| self.values.has(slot)) {
            topic.declare(vec![topic.paths[slot].clone()], &mut self.recording)?;
        }
        topic.add(decoded, &self.values, message.position, &mut self.recording)
    }
}

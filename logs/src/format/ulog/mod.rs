//! PX4's ULog: the definitions of types, and then messages of topics in those types.
//!
//! The crate `px4-ulog` panics on damaged files, and `yule_log` decodes every field of a message.
//! What is left once [`recording`](super::recording) decodes the messages is the framing here.

mod formats;

use std::collections::HashMap;

use super::binary::bytes::Bytes;
use super::binary::damaged;
use super::binary::file::BinaryFile;
use super::recording::channel::{Channel, Container, Encoding, Message, Subscriber, Subscription, cut_off};
use super::recording::schema::Definitions;
use crate::message::phrases::counted;
use crate::message::{Error, ErrorKind, Position, Warning, WarningKind};

/// The magic bytes, the version and the time at which logging began.
const FILE_HEADER: u64 = 16;
/// A message's size and kind.
const MESSAGE_HEADER: usize = 3;

/// A ULog file.
pub struct ULog<'a>(pub BinaryFile<'a>);

impl Container for ULog<'_> {
    const NAME: &'static str = "ULog";
    const HAS_ENVELOPES: bool = false;

    fn play(&mut self, subscriber: &mut impl Subscriber) -> Result<Vec<Warning>, Error> {
        let (file, mut state, mut warnings) = (&mut self.0, State::default(), Vec::new());
        let mut offset = FILE_HEADER;
        while offset != file.length() {
            // A message may break off where data was appended, and the next begins there.
            let appended = state.appended.iter().copied().filter(|&start| start > offset).min();
            let end = appended.map_or(file.length(), |start| start.min(file.length()));
            let mut header = Bytes(file.at(offset, MESSAGE_HEADER)?);
            let (size, kind) = (header.u16().unwrap_or(0), header.u8().unwrap_or(0));
            let next = offset + MESSAGE_HEADER as u64 + u64::from(size);
            if next > end || kind == 0 && file.is_zero_from(offset)? {
                warnings.push(cut_off(offset.min(end)));
                offset = end;
                continue;
            }
            let body = file.at(offset + MESSAGE_HEADER as u64, size.into())?;
            state
                .message(kind, body, offset, subscriber)
                .map_err(|error| error.at(Position::Byte(offset)))?;
            offset = next;
            file.report(offset);
        }
        warnings.extend(state.dropouts.map(Dropouts::warning));
        Ok(warnings)
    }
}

/// What the messages so far have said.
#[derive(Default)]
struct State {
    definitions: Definitions,
    encodings: HashMap<String, Encoding>,
    /// By the id that messages have.
    ids: Vec<Option<Subscription>>,
    /// The offsets at which data was appended, as PX4 does after a hard fault.
    appended: Vec<u64>,
    dropouts: Option<Dropouts>,
}

impl State {
    #[inline]
    fn message(
        &mut self,
        kind: u8,
        body: &[u8],
        offset: u64,
        subscriber: &mut impl Subscriber,
    ) -> Result<(), Error> {
        let (mut body, position) = (Bytes(body), Position::Byte(offset));
        let broken = |cause: &str| {
            damaged(offset, cause).with_help(format!("`head -c {offset}` copies the part before the damage"))
        };
        let too_short = || broken("a message is too short for its kind");
        match kind {
            b'D' => match body.u16().and_then(|id| *self.ids.get(usize::from(id))?) {
                Some(channel) if subscriber.wants(channel) => {
                    subscriber.receive(channel, Message { bytes: body.0, envelope: None, position })?
                }
                Some(_) => {}
                None => return Err(broken("a message belongs to no topic")),
            },
            b'F' => {
                let definition = str::from_utf8(body.0).ok().and_then(formats::definition);
                self.definitions
                    .extend([definition.ok_or_else(|| broken("a type's definition is malformed"))?]);
            }
            b'A' => {
                let (instance, id) = body.u8().zip(body.u16()).ok_or_else(too_short)?;
                let channel = self.channel(String::from_utf8_lossy(body.0).into(), instance);
                self.ids.resize(self.ids.len().max(usize::from(id) + 1), None);
                self.ids[usize::from(id)] = Some(subscriber.subscribe(channel)?);
            }
            b'B' => {
                let (_compatible, incompatible) = body.u64().zip(body.u64()).ok_or_else(too_short)?;
                if incompatible > 1 {
                    let cause = "the file's flags call for a newer version of ULog than is read";
                    return Err(Error::new(ErrorKind::UnsupportedFormat, cause));
                }
                self.appended = std::iter::from_fn(|| body.u64())
                    .take(3)
                    .filter(|&start| incompatible == 1 && start > 0)
                    .collect();
            }
            b'O' => {
                let dropouts =
                    self.dropouts.get_or_insert(Dropouts { first: position, count: 0, milliseconds: 0 });
                dropouts.count += 1;
                dropouts.milliseconds += u64::from(body.u16().ok_or_else(too_short)?);
            }
            // Parameters, text, and kinds that later versions may add.
            _ if kind.is_ascii_uppercase() => {}
            _ => return Err(broken("no message begins here")),
        }
        Ok(())
    }

    fn channel(&mut self, name: String, instance: u8) -> Channel {
        let schema = || formats::schema(&name, &self.definitions).into();
        let encoding = self.encodings.entry(name.clone()).or_insert_with(schema).clone();
        let topic = if instance == 0 { name.clone() } else { format!("{name}[{instance}]") };
        Channel { topic, type_name: name, encoding }
    }
}

/// The times for which the logger lost messages.
struct Dropouts {
    first: Position,
    count: usize,
    milliseconds: u64,
}

impl Dropouts {
    fn warning(self) -> Warning {
        let (dropouts, first) =
            (counted(self.count, "dropout"), if self.count > 1 { " (this is the first)" } else { "" });
        let cause = format!(
            "the logger lost {} ms of messages in {dropouts}{first}, during which each signal kept its value",
            self.milliseconds
        );
        Warning::new(WarningKind::Dropout, cause).at(self.first)
    }
}

//! PX4's ULog: the definitions of types, and then messages of topics in those types.
//!
//! The crate `px4-ulog` parses the flags, the types and the subscriptions, and holds each message to its
//! type. It is fed a message at a time, since it has no offsets and passes over damage in silence. It
//! is not fed parameters, texts, or the topics that are not in use.

mod formats;
mod topics;

use px4_ulog::stream_parser::{DataMessage, LogParser};

use super::binary::bytes::Bytes;
use super::binary::damaged;
use super::binary::file::BinaryFile;
use super::recording::channel::{Container, Subscriber, cut_off};
use crate::message::phrases::{counted, quote};
use crate::message::{Error, ErrorKind, Position, Warning, WarningKind};
use topics::{SchemaRequest, Topics};

/// The magic bytes, the version and the time at which logging began.
const FILE_HEADER: usize = 16;
/// A message's size and kind.
const MESSAGE_HEADER: usize = 3;

/// A ULog file.
pub struct ULog<'a>(pub BinaryFile<'a>);

impl Container for ULog<'_> {
    const NAME: &'static str = "ULog";
    const HAS_ENVELOPES: bool = false;

    fn play(&mut self, subscriber: &mut impl Subscriber) -> Result<Vec<Warning>, Error> {
        let (file, request) = (&mut self.0, SchemaRequest::default());
        let mut answer = |message: &DataMessage| request.answer(message);
        let mut parser = LogParser::default();
        parser.set_data_message_callback(&mut answer);
        let head = file.at(0, FILE_HEADER + MESSAGE_HEADER)?;
        feed(&mut parser, &head[..head.len().min(FILE_HEADER)], 0)?;
        if head.last() != Some(&b'B') && head.len() > FILE_HEADER {
            // The first version has no flags, and without them the crate takes no topic.
            feed(&mut parser, &[&[40, 0, b'B'][..], &[0; 40]].concat(), 0)?;
        }
        let (mut topics, mut dropouts, mut warnings) = (Topics::new(&request), None, Vec::new());
        let mut offset = FILE_HEADER as u64;
        while offset != file.length() {
            // A message may break off where data was appended, and the next begins there.
            let appended = parser.appended_offsets().iter().copied().filter(|&start| start > offset).min();
            let end = appended.map_or(file.length(), |start| start.min(file.length()));
            let mut header = Bytes(file.at(offset, MESSAGE_HEADER)?);
            let (size, kind) = (header.u16().unwrap_or(0), header.u8().unwrap_or(0));
            let next = offset + MESSAGE_HEADER as u64 + u64::from(size);
            if next > end || kind == 0 && file.is_zero_from(offset)? {
                warnings.push(cut_off(offset.min(end)));
                offset = end;
                continue;
            }
            let message = file.at(offset, MESSAGE_HEADER + usize::from(size))?;
            let outcome = match kind {
                b'D' => topics.data(&mut parser, message, offset, subscriber),
                b'F' => topics.define(&mut parser, message, offset),
                b'A' => topics.add(&mut parser, message, offset),
                b'B' => feed(&mut parser, message, offset),
                b'O' => Dropouts::add(&mut dropouts, message, offset),
                // Parameters, text, and kinds that later versions may add.
                _ if kind.is_ascii_uppercase() => Ok(()),
                _ => Err(broken(offset, "no message begins here")),
            };
            outcome.map_err(|error| error.at(Position::Byte(offset)))?;
            offset = next;
            file.report(offset);
        }
        topics.finish(parser, subscriber)?;
        warnings.extend(dropouts.map(Dropouts::warning));
        Ok(warnings)
    }
}

/// Gives the crate a whole message, which begins at `offset`.
fn feed(parser: &mut LogParser, message: &[u8], offset: u64) -> Result<(), Error> {
    parser.consume_bytes(message).map_err(|error| match error.description.contains("incompatible flag") {
        true => Error::new(
            ErrorKind::UnsupportedFormat,
            "the file's flags call for a newer version of ULog than is read",
        ),
        false => broken(offset, &format!("a definition is malformed: {}", quote(&error.description))),
    })
}

fn broken(offset: u64, cause: &str) -> Error {
    damaged(offset, cause).with_help(format!("`head -c {offset}` copies the part before the damage"))
}

fn too_short(offset: u64) -> Error {
    broken(offset, "a message is too short for its kind")
}

/// The times for which the logger lost messages.
struct Dropouts {
    first: Position,
    count: usize,
    milliseconds: u64,
}

impl Dropouts {
    fn add(dropouts: &mut Option<Self>, message: &[u8], offset: u64) -> Result<(), Error> {
        let milliseconds = Bytes(&message[MESSAGE_HEADER..]).u16().ok_or_else(|| too_short(offset))?;
        let dropouts =
            dropouts.get_or_insert(Self { first: Position::Byte(offset), count: 0, milliseconds: 0 });
        dropouts.count += 1;
        dropouts.milliseconds += u64::from(milliseconds);
        Ok(())
    }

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

//! The records of MCAP that matter here. Each `parse` gives `None` if the record is too short for its fields.

use std::borrow::Cow;

use crate::format::binary::bytes::Bytes;
use crate::format::recording::channel::Envelope;

/// What a file begins with, and what a finished one ends with.
pub const MAGIC: &[u8] = b"\x89MCAP0\r\n";
/// The opcode and the length that each record begins with.
pub const RECORD_HEADER: usize = 9;

/// The opcodes.
pub mod op {
    pub const FOOTER: u8 = 0x02;
    pub const SCHEMA: u8 = 0x03;
    pub const CHANNEL: u8 = 0x04;
    pub const MESSAGE: u8 = 0x05;
    pub const CHUNK: u8 = 0x06;
    pub const CHUNK_INDEX: u8 = 0x08;
    pub const DATA_END: u8 = 0x0F;
}

/// Takes the opcode and the body of the next record, if all of it is there.
#[inline]
pub fn next_record<'a>(bytes: &mut Bytes<'a>) -> Option<(u8, &'a [u8])> {
    let mut rest = *bytes;
    let (opcode, length) = (rest.u8()?, rest.u64()?);
    let body = rest.take(length.try_into().ok()?)?;
    *bytes = rest;
    Some((opcode, body))
}

fn text<'a>(bytes: &mut Bytes<'a>) -> Option<Cow<'a, str>> {
    bytes.prefixed().map(String::from_utf8_lossy)
}

/// The definition of a type.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct SchemaRecord {
    pub id: u16,
    pub name: String,
    pub encoding: String,
    pub text: String,
}

impl SchemaRecord {
    pub fn parse(mut body: Bytes) -> Option<Self> {
        let (id, name, encoding) = (body.u16()?, text(&mut body)?.into(), text(&mut body)?.into());
        Some(Self { id, name, encoding, text: text(&mut body)?.into() })
    }
}

/// A topic with its type.
#[derive(Debug, PartialEq, Eq)]
pub struct ChannelRecord {
    pub id: u16,
    /// It is 0 if there is none.
    pub schema: u16,
    pub topic: String,
    pub encoding: String,
}

impl ChannelRecord {
    pub fn parse(mut body: Bytes) -> Option<Self> {
        let (id, schema) = (body.u16()?, body.u16()?);
        Some(Self { id, schema, topic: text(&mut body)?.into(), encoding: text(&mut body)?.into() })
    }
}

/// A message of a channel.
pub struct MessageRecord<'a> {
    pub channel: u16,
    pub envelope: Envelope,
    pub bytes: &'a [u8],
}

impl<'a> MessageRecord<'a> {
    #[inline]
    pub fn parse(mut body: Bytes<'a>) -> Option<Self> {
        let (channel, _sequence) = (body.u16()?, body.u32()?);
        let envelope = Envelope { log: body.u64()?, publish: body.u64()? };
        Some(Self { channel, envelope, bytes: body.0 })
    }
}

/// Records that are compressed together.
pub struct ChunkRecord<'a> {
    pub size: u64,
    /// The CRC-32 of the records, or 0.
    pub checksum: u32,
    pub compression: Cow<'a, str>,
    /// The compressed records, or as much of them as there is.
    pub stored: &'a [u8],
}

impl<'a> ChunkRecord<'a> {
    pub fn parse(mut body: Bytes<'a>) -> Option<Self> {
        let (_first_time, _last_time, size, checksum) = (body.u64()?, body.u64()?, body.u64()?, body.u32()?);
        let (compression, length) = (text(&mut body)?, body.u64()?);
        Some(Self {
            size,
            checksum,
            compression,
            stored: &body.0[..length.min(body.0.len() as u64) as usize],
        })
    }
}

/// What the summary says of a chunk.
pub struct ChunkIndex {
    pub offset: u64,
    /// The channels that have messages in it. There are none if the writer did not keep track.
    pub channels: Vec<u16>,
}

impl ChunkIndex {
    pub fn parse(mut body: Bytes) -> Option<Self> {
        let (_first_time, _last_time, offset, _length) = (body.u64()?, body.u64()?, body.u64()?, body.u64()?);
        let channels = body.prefixed()?.chunks(10).map(|entry| Bytes(entry).u16());
        Some(Self { offset, channels: channels.collect::<Option<_>>()? })
    }
}

/// The last record of a finished file.
pub struct Footer {
    /// Where the summary begins, or 0.
    pub summary: u64,
    /// The CRC-32 of all from there up to this checksum, or 0.
    pub checksum: u32,
}

impl Footer {
    /// The size of the record, with the magic bytes after it.
    pub const SIZE: usize = RECORD_HEADER + 20 + MAGIC.len();

    /// The footer, if it is what these last bytes of a file hold.
    pub fn parse(mut tail: Bytes) -> Option<Self> {
        let (opcode, body) = next_record(&mut tail)?;
        let mut body = Bytes(body);
        let (summary, _offsets, checksum) = (body.u64()?, body.u64()?, body.u32()?);
        (opcode == op::FOOTER && tail.0 == MAGIC).then_some(Self { summary, checksum })
    }
}

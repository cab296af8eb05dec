//! MCAP: messages in ROS 2, ROS 1 or JSON, mostly in compressed chunks, and a summary if the writer finished.
//!
//! The crate `mcap` decodes no messages, and skips no chunk unless it is read by its index, which
//! a crash leaves unwritten. For the few records here, it would add a third to the time of a build
//! along with its codecs.

mod channels;
mod records;
mod ros;

use std::collections::HashMap;

use super::binary::bytes::Bytes;
use super::binary::compression::{Codec, LARGEST_BLOCK, within_limit};
use super::binary::damaged;
use super::binary::file::BinaryFile;
use super::recording::channel::{Container, Subscriber, cut_off};
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind, Position, Warning};
use channels::Channels;
use records::{ChannelRecord, ChunkIndex, ChunkRecord, Footer, MAGIC, RECORD_HEADER, next_record, op};

/// An MCAP file.
pub struct Mcap<'a>(pub BinaryFile<'a>);

impl Container for Mcap<'_> {
    const NAME: &'static str = "MCAP";
    const HAS_ENVELOPES: bool = true;

    fn play(&mut self, subscriber: &mut impl Subscriber) -> Result<Vec<Warning>, Error> {
        let footer = Footer::parse(Bytes(self.0.tail(Footer::SIZE)?));
        let mut player =
            Player { file: &mut self.0, subscriber, channels: Channels::default(), chunk: Vec::new() };
        let chunks = match &footer {
            Some(footer) if footer.summary != 0 => player.read_summary(footer)?,
            _ => HashMap::new(),
        };
        let cut = player.read_data(footer.is_some(), &chunks)?;
        self.0.report(self.0.length());
        Ok(cut.map(cut_off).into_iter().collect())
    }
}

/// The channels that have messages in each chunk, by its offset, as far as the summary says.
type ChunkChannels = HashMap<u64, Vec<u16>>;

/// One pass through a file.
struct Player<'a, 'file, S> {
    file: &'a mut BinaryFile<'file>,
    subscriber: &'a mut S,
    channels: Channels,
    /// The records of the current chunk.
    chunk: Vec<u8>,
}

impl<S: Subscriber> Player<'_, '_, S> {
    /// Defines the channels in the summary, and says which chunks have them.
    fn read_summary(&mut self, footer: &Footer) -> Result<ChunkChannels, Error> {
        let (start, end) = (footer.summary, self.file.length() - Footer::SIZE as u64);
        let size = end.checked_sub(start).ok_or_else(|| damaged(end, "the summary lies outside the file"))?;
        let size = within_limit("the summary", size).map_err(|error| error.at(Position::Byte(start)))?;
        let checked = self.file.at(start, size + Footer::SIZE - MAGIC.len() - size_of::<u32>())?;
        if footer.checksum != 0 && footer.checksum != crc32fast::hash(checked) {
            return Err(damaged(start, "the summary does not match its checksum"));
        }
        let (mut rest, mut records) = (Bytes(&checked[..size]), Vec::new());
        let malformed = || damaged(start, "the summary is malformed");
        while !rest.0.is_empty() {
            records.push(next_record(&mut rest).ok_or_else(malformed)?);
        }
        // A summary may have its groups of records in any order, and may leave any of them out.
        records.sort_by_key(|&(opcode, _)| opcode);
        let mut chunks = HashMap::new();
        for (opcode, body) in records {
            let has_schema = |channel: ChannelRecord| self.channels.has_schema(channel.schema);
            match opcode {
                op::CHANNEL
                    if ChannelRecord::parse(Bytes(body)).is_some_and(|channel| !has_schema(channel)) => {}
                op::SCHEMA | op::CHANNEL => self.channels.record(opcode, body, start, self.subscriber)?,
                op::CHUNK_INDEX => {
                    let ChunkIndex { offset, channels } =
                        ChunkIndex::parse(Bytes(body)).ok_or_else(malformed)?;
                    if !channels.iter().all(|&id| self.channels.subscription(id).is_some()) {
                        // Any chunk may hold the definition, so none can be skipped.
                        return Ok(HashMap::new());
                    }
                    chunks.extend((!channels.is_empty()).then_some((offset, channels)));
                }
                _ => {}
            }
        }
        Ok(chunks)
    }

    /// Reads the records, and gives the offset at which the file is cut off, if it is.
    fn read_data(&mut self, is_finished: bool, chunks: &ChunkChannels) -> Result<Option<u64>, Error> {
        let mut offset = MAGIC.len() as u64;
        loop {
            let mut header = Bytes(self.file.at(offset, RECORD_HEADER)?);
            let (opcode, length) = header.u8().zip(header.u64()).unwrap_or_default();
            let next = (offset + RECORD_HEADER as u64).saturating_add(length);
            let is_cut = next > self.file.length();
            let outcome = match opcode {
                _ if is_cut && is_finished => Err(damaged(offset, "a record runs past the end of the file")),
                0 if is_cut || self.file.is_zero_from(offset)? => return Ok(Some(offset)),
                0 => Err(damaged(offset, "no record begins here")),
                op::DATA_END | op::FOOTER => return Ok(None),
                op::CHUNK
                    if chunks.get(&offset).is_some_and(|ids| ids.iter().all(|&id| self.can_skip(id))) =>
                {
                    Ok(())
                }
                op::CHUNK if is_cut => self.read_cut_chunk(offset),
                _ if is_cut => Ok(()),
                op::CHUNK => self.read_chunk(offset, length),
                op::SCHEMA | op::CHANNEL | op::MESSAGE => self.read_record(opcode, offset, length),
                _ => Ok(()),
            };
            outcome.map_err(|error| error.at(Position::Byte(offset)))?;
            if is_cut {
                return Ok(Some(self.file.length()));
            }
            offset = next;
            self.file.report(offset);
        }
    }

    fn can_skip(&self, channel: u16) -> bool {
        self.channels.subscription(channel).is_some_and(|channel| !self.subscriber.wants(channel))
    }

    /// Reads a record that is in no chunk.
    fn read_record(&mut self, opcode: u8, offset: u64, length: u64) -> Result<(), Error> {
        let start = offset + RECORD_HEADER as u64;
        let channel = Bytes(self.file.at(start, 2)?).u16().filter(|_| opcode == op::MESSAGE);
        if channel.is_some_and(|id| self.can_skip(id)) {
            return Ok(());
        }
        let body = self.file.at(start, within_limit("a record", length)?)?;
        self.channels.record(opcode, body, offset, self.subscriber)
    }

    fn read_chunk(&mut self, offset: u64, length: u64) -> Result<(), Error> {
        let body = self.file.at(offset + RECORD_HEADER as u64, within_limit("a chunk", length)?)?;
        let chunk = ChunkRecord::parse(Bytes(body))
            .ok_or_else(|| damaged(offset, "a chunk is too short for its fields"))?;
        self.chunk.clear();
        (codec(&chunk)?.decompress(chunk.stored, within_limit("a chunk", chunk.size)?, &mut self.chunk))
            .ok_or_else(|| damaged(offset, "a chunk does not decompress to its size"))?;
        if chunk.checksum != 0 && chunk.checksum != crc32fast::hash(&self.chunk) {
            return Err(damaged(offset, "a chunk does not match its checksum"));
        }
        match self.read_chunk_records(offset)? {
            0 => Ok(()),
            _ => Err(damaged(offset, "a record runs past the end of its chunk")),
        }
    }

    /// Reads the whole records in the chunk that the file ends in. Its sizes may not have been filled in yet.
    fn read_cut_chunk(&mut self, offset: u64) -> Result<(), Error> {
        let length = within_limit("a chunk", self.file.length() - offset)?;
        let Some(chunk) = ChunkRecord::parse(Bytes(self.file.at(offset + RECORD_HEADER as u64, length)?))
        else {
            return Ok(());
        };
        self.chunk.clear();
        _ = codec(&chunk)?.decompress(chunk.stored, chunk.size.min(LARGEST_BLOCK) as usize, &mut self.chunk);
        self.read_chunk_records(offset).map(drop)
    }

    /// Reads the records of the current chunk, and says how many bytes are left after the last whole one.
    fn read_chunk_records(&mut self, offset: u64) -> Result<usize, Error> {
        let mut rest = Bytes(&self.chunk);
        while let Some((opcode, body)) = next_record(&mut rest) {
            self.channels.record(opcode, body, offset, self.subscriber)?;
        }
        Ok(rest.0.len())
    }
}

fn codec(chunk: &ChunkRecord) -> Result<Codec, Error> {
    match &*chunk.compression {
        "" => Ok(Codec::None),
        "zstd" => Ok(Codec::Zstd),
        "lz4" => Ok(Codec::Lz4Frame),
        other => {
            let cause =
                format!("a chunk is compressed with {}, and only zstd and lz4 are read", quote(other));
            Err(Error::new(ErrorKind::UnsupportedFormat, cause))
        }
    }
}

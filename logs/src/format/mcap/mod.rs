//! MCAP: messages in ROS 2, ROS 1 or JSON, mostly in compressed chunks, and a summary if the writer finished.
//!
//! The crate `mcap` finds and parses the records. It is given chunks to hand back whole, so that one
//! with no topic in use is never decompressed, and so that its codecs, which are in C, are not needed.

mod channels;
mod records;
mod ros;
mod summary;

use mcap::MAGIC;
use mcap::records::{Record, op};
use mcap::sans_io::linear_reader::LinearReadEvent;

use super::binary::bytes::Bytes;
use super::binary::compression::{Codec, LARGEST_BLOCK, within_limit};
use super::binary::damaged;
use super::binary::file::{BinaryFile, READ_AHEAD};
use super::recording::channel::{Container, Subscriber, cut_off};
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind, Position, Warning};
use channels::Channels;
use records::{RECORD_HEADER, each_record, parse};
use summary::ChunkChannels;

/// An MCAP file.
pub struct Mcap<'a>(pub BinaryFile<'a>);

impl Container for Mcap<'_> {
    const NAME: &'static str = "MCAP";
    const HAS_ENVELOPES: bool = true;

    fn play(&mut self, subscriber: &mut impl Subscriber) -> Result<Vec<Warning>, Error> {
        let (file, mut channels) = (&mut self.0, Channels::default());
        let footer = summary::footer(file)?;
        let chunks = match footer {
            Some(footer) if footer.summary_start != 0 => {
                summary::read(file, footer, &mut channels, subscriber)?
            }
            _ => ChunkChannels::new(),
        };
        let (is_finished, offset) = (footer.is_some(), MAGIC.len() as u64);
        let mut player =
            Player { file, is_finished, offset, subscriber, channels, chunks, chunk: Vec::new() };
        let cut = player.read_data().map_err(|error| error.at(Position::Byte(player.offset)))?;
        self.0.report(self.0.length());
        Ok(cut.map(cut_off).into_iter().collect())
    }
}

/// One pass through a file.
struct Player<'a, 'file, S> {
    file: &'a mut BinaryFile<'file>,
    is_finished: bool,
    /// Where the current record begins.
    offset: u64,
    subscriber: &'a mut S,
    channels: Channels,
    chunks: ChunkChannels,
    /// Room for the records of a chunk.
    chunk: Vec<u8>,
}

impl<S: Subscriber> Player<'_, '_, S> {
    /// Reads the records, and gives the offset at which the file is cut off, if it is.
    fn read_data(&mut self) -> Result<Option<u64>, Error> {
        let (mut reader, mut given) = (records::reader(), self.offset);
        loop {
            if let Some(Ok(LinearReadEvent::Record { opcode, data })) = reader.next_event() {
                match opcode {
                    0 if self.file.is_zero_from(self.offset)? => return Ok(Some(self.offset)),
                    0 => return Err(damaged(self.offset, "no record begins here")),
                    op::DATA_END | op::FOOTER => return Ok(None),
                    _ if self.has_use_for(opcode, data) => self.read_record(opcode, data)?,
                    _ => {}
                }
                self.offset += (RECORD_HEADER + data.len()) as u64;
                continue;
            }
            // The reader lacks some of the next record, whose first bytes show whether it is worth loading.
            self.file.report(self.offset);
            let (mut head, offset) = ([0; RECORD_HEADER + 2], self.offset);
            let head = &mut head[..(self.file.length() - offset).min(RECORD_HEADER as u64 + 2) as usize];
            self.file.source.read_at(offset, head)?;
            let mut head = Bytes(head);
            let (opcode, length) = head.u8().zip(head.u64()).unwrap_or_default();
            let next = (offset + RECORD_HEADER as u64).saturating_add(length);
            if next > self.file.length() {
                return self.read_cut_record(opcode).map(Some);
            } else if next <= given {
                return Err(damaged(offset, "a record's fields are malformed"));
            } else if matches!(opcode, 0 | op::DATA_END | op::FOOTER) || self.has_use_for(opcode, head.0) {
                within_limit(if opcode == op::CHUNK { "a chunk" } else { "a record" }, length)?;
            } else {
                (reader, self.offset, given) = (records::reader(), next, next);
                continue;
            }
            let count = ((next + READ_AHEAD as u64).min(self.file.length()) - given) as usize;
            self.file.source.read_at(given, reader.insert(count))?;
            reader.notify_read(count);
            given += count as u64;
        }
    }

    /// Whether the current record, whose body begins with `start`, has to be read.
    fn has_use_for(&self, opcode: u8, start: &[u8]) -> bool {
        let can_skip =
            |id| self.channels.subscription(id).is_some_and(|channel| !self.subscriber.wants(channel));
        match opcode {
            op::SCHEMA | op::CHANNEL => true,
            op::MESSAGE => !Bytes(start).u16().is_some_and(can_skip),
            op::CHUNK => !self.chunks.get(&self.offset).is_some_and(|ids| ids.iter().copied().all(can_skip)),
            _ => false,
        }
    }

    fn read_record(&mut self, opcode: u8, body: &[u8]) -> Result<(), Error> {
        let offset = self.offset;
        let (header, stored) = match parse(opcode, body, offset)? {
            Some(Record::Chunk { header, data }) => (header, data),
            Some(record) => return self.channels.record(record, offset, self.subscriber),
            None => return Ok(()),
        };
        let (size, mut chunk) =
            (within_limit("a chunk", header.uncompressed_size)?, std::mem::take(&mut self.chunk));
        chunk.clear();
        let records = match codec(&header.compression)? {
            Codec::None => Some(&stored[..]).filter(|stored| stored.len() == size),
            codec => codec.decompress(&stored, size, &mut chunk).map(|()| &chunk[..]),
        };
        let records = records.ok_or_else(|| damaged(offset, "a chunk does not decompress to its size"))?;
        if header.uncompressed_crc != 0 && header.uncompressed_crc != crc32fast::hash(records) {
            return Err(damaged(offset, "a chunk does not match its checksum"));
        }
        if !self.read_chunk_records(records)? {
            return Err(damaged(offset, "a record runs past the end of its chunk"));
        }
        self.chunk = chunk;
        Ok(())
    }

    /// Reads what is whole of the record that the file ends in, and gives the offset of the cut.
    fn read_cut_record(&mut self, opcode: u8) -> Result<u64, Error> {
        match opcode {
            _ if self.is_finished => {
                return Err(damaged(self.offset, "a record runs past the end of the file"));
            }
            0 => return Ok(self.offset),
            op::CHUNK => {
                // The crate parses only whole chunks, and the sizes of this one may not have been filled in yet.
                let length = within_limit("a chunk", self.file.length() - self.offset)?;
                let body = Bytes(self.file.at(self.offset + RECORD_HEADER as u64, length)?);
                let mut chunk = Vec::new();
                if let Some((size, compression, stored)) = records::cut_chunk(body) {
                    let codec = codec(&String::from_utf8_lossy(compression))?;
                    _ = codec.decompress(stored, size.min(LARGEST_BLOCK) as usize, &mut chunk);
                }
                self.read_chunk_records(&chunk)?;
            }
            _ => {}
        }
        Ok(self.file.length())
    }

    /// Reads the records of the current chunk, and says whether the last one is whole.
    fn read_chunk_records(&mut self, records: &[u8]) -> Result<bool, Error> {
        each_record(records, |opcode, body| match self.has_use_for(opcode, body) && opcode != op::CHUNK {
            true => self.read_record(opcode, body),
            false => Ok(()),
        })
    }
}

fn codec(compression: &str) -> Result<Codec, Error> {
    match compression {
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

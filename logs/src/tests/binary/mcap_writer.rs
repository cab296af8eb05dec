//! Writes MCAP files, and the messages in them.

use std::collections::BTreeSet;
use std::io::Write;

use ruzstd::encoding::{CompressionLevel, compress_to_vec};

const MAGIC: &[u8] = b"\x89MCAP0\r\n";

/// A record with these fields.
pub fn record(opcode: u8, fields: &[&[u8]]) -> Vec<u8> {
    let body = fields.concat();
    [&[opcode][..], &(body.len() as u64).to_le_bytes(), &body].concat()
}

fn prefixed(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    [&(bytes.as_ref().len() as u32).to_le_bytes(), bytes.as_ref()].concat()
}

/// A file so far.
pub struct Writer {
    /// All up to the open chunk.
    pub bytes: Vec<u8>,
    /// Whether chunks and the summary have checksums.
    pub has_checksums: bool,
    /// The compression of the chunks, if there are chunks.
    compression: Option<&'static str>,
    open: Vec<u8>,
    open_channels: BTreeSet<u16>,
    summary: Vec<u8>,
    channels: u16,
}

impl Writer {
    pub fn new(compression: Option<&'static str>) -> Self {
        let bytes = [MAGIC, &record(1, &[&prefixed(""), &prefixed("tests")])].concat();
        let (open, open_channels, summary) = Default::default();
        Self { bytes, has_checksums: true, compression, open, open_channels, summary, channels: 0 }
    }

    /// Adds a channel with a schema of its own, given the encodings of its messages and of that schema.
    pub fn channel(&mut self, topic: &str, [messages, schema]: [&str; 2], definition: &str) -> u16 {
        self.channels += 1;
        let id = self.channels.to_le_bytes();
        let schema =
            record(3, &[&id, &prefixed("demo/msg/Sample"), &prefixed(schema), &prefixed(definition)]);
        let channel = record(4, &[&id, &id, &prefixed(topic), &prefixed(messages), &prefixed("")]);
        self.open.extend(schema.iter().chain(&channel));
        self.summary.extend(schema.iter().chain(&channel));
        self.channels
    }

    /// Adds a message that was published at this second, and logged half a second later.
    pub fn message(&mut self, channel: u16, second: u64, bytes: impl AsRef<[u8]>) {
        let (log, publish) = (second * 1_000_000_000 + 500_000_000, second * 1_000_000_000);
        let fields =
            [&channel.to_le_bytes()[..], &[0; 4], &log.to_le_bytes(), &publish.to_le_bytes(), bytes.as_ref()];
        self.open.extend(record(5, &fields));
        self.open_channels.insert(channel);
    }

    /// Ends the open chunk, and says where it begins.
    pub fn flush(&mut self) -> usize {
        let (records, offset) = (std::mem::take(&mut self.open), self.bytes.len());
        let Some(compression) = self.compression.filter(|_| !records.is_empty()) else {
            self.bytes.extend(records);
            return offset;
        };
        let stored = match compression {
            "zstd" => compress_to_vec(&records[..], CompressionLevel::Fastest),
            "lz4" => {
                let mut encoder = lz4_flex::frame::FrameEncoder::new(Vec::new());
                encoder.write_all(&records).unwrap();
                encoder.finish().unwrap()
            }
            _ => records.clone(),
        };
        let [size, stored_size, start] =
            [records.len(), stored.len(), offset].map(|size| (size as u64).to_le_bytes());
        self.bytes.extend(record(
            6,
            &[&[0; 16], &size, &self.checksum(&records), &prefixed(compression), &stored_size, &stored],
        ));
        let channels = std::mem::take(&mut self.open_channels).into_iter();
        let channels: Vec<_> = channels.flat_map(|id| [&id.to_le_bytes()[..], &[0; 8]].concat()).collect();
        self.summary.extend(record(
            8,
            &[
                &[0; 16],
                &start,
                &[0; 8],
                &prefixed(channels),
                &[0; 8],
                &prefixed(compression),
                &stored_size,
                &size,
            ],
        ));
        offset
    }

    /// The file, with a summary.
    pub fn finish(mut self) -> Vec<u8> {
        self.flush();
        self.bytes.extend(record(0x0F, &[&[0; 4]]));
        let footer = record(2, &[&(self.bytes.len() as u64).to_le_bytes(), &[0; 12]]);
        self.summary.extend(&footer[..footer.len() - 4]);
        [&self.bytes, &self.summary, &self.checksum(&self.summary)[..], MAGIC].concat()
    }

    fn checksum(&self, bytes: &[u8]) -> [u8; 4] {
        if self.has_checksums { crc32fast::hash(bytes).to_le_bytes() } else { [0; 4] }
    }
}

/// The ways to serialise a ROS message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wire {
    Ros1,
    LittleCdr,
    BigCdr,
}

/// A ROS message so far.
pub struct Ros(Wire, Vec<u8>);

impl Wire {
    /// The encodings of its channels.
    pub fn encodings(self) -> [&'static str; 2] {
        if self == Self::Ros1 { ["ros1", "ros1msg"] } else { ["cdr", "ros2msg"] }
    }

    pub fn message(self) -> Ros {
        Ros(self, Vec::new())
    }
}

impl Ros {
    /// Adds the number with these little-endian bytes.
    pub fn number<const N: usize>(mut self, mut bytes: [u8; N]) -> Self {
        if self.0 != Wire::Ros1 {
            self.1.resize(self.1.len().next_multiple_of(N), 0xAA);
        }
        if self.0 == Wire::BigCdr {
            bytes.reverse();
        }
        self.1.extend(bytes);
        self
    }

    pub fn u32(self, number: u32) -> Self {
        self.number(number.to_le_bytes())
    }

    pub fn f64(self, number: f64) -> Self {
        self.number(number.to_le_bytes())
    }

    pub fn string(self, text: &str) -> Self {
        let text = if self.0 == Wire::Ros1 { text.into() } else { format!("{text}\0") };
        let mut message = self.u32(text.len() as u32);
        message.1.extend(text.bytes());
        message
    }

    pub fn bytes(self) -> Vec<u8> {
        match self.0 {
            Wire::Ros1 => self.1,
            order => [&[0, u8::from(order == Wire::LittleCdr), 0, 0], &self.1[..]].concat(),
        }
    }
}

//! Has the crate `mcap` cut bytes into records and parse them, once their sizes are known to be safe.

use mcap::records::{Record, op};
use mcap::sans_io::linear_reader::{LinearReadEvent, LinearReader, LinearReaderOptions};

use crate::format::binary::bytes::Bytes;
use crate::format::binary::compression::LARGEST_BLOCK;
use crate::format::binary::damaged;
use crate::format::binary::file::READ_AHEAD;
use crate::message::Error;

/// The opcode and the length that each record begins with.
pub const RECORD_HEADER: usize = 9;

/// A reader that begins at any record, and gives chunks whole.
pub fn reader() -> LinearReader {
    let options = LinearReaderOptions::default().with_skip_start_magic(true).with_skip_end_magic(true);
    LinearReader::new_with_options(
        options.with_emit_chunks(true).with_record_length_limit(LARGEST_BLOCK as usize),
    )
}

/// Gives the opcode and the body of each record in `bytes` to `take`, and says whether that left none over.
pub fn each_record(
    bytes: &[u8],
    mut take: impl FnMut(u8, &[u8]) -> Result<(), Error>,
) -> Result<bool, Error> {
    let (mut reader, mut rest, mut taken) = (reader(), bytes, 0);
    loop {
        match reader.next_event() {
            Some(Ok(LinearReadEvent::Record { opcode, data })) => {
                taken += RECORD_HEADER + data.len();
                take(opcode, data)?;
            }
            Some(Ok(LinearReadEvent::ReadRequest(count))) if count <= rest.len() => {
                let piece;
                (piece, rest) = rest.split_at(count.max(READ_AHEAD).min(rest.len()));
                reader.insert(piece.len()).copy_from_slice(piece);
                reader.notify_read(piece.len());
            }
            _ => return Ok(taken == bytes.len()),
        }
    }
}

/// A record that begins at `offset` or is in a chunk that does, unless it is of a kind that has no use here.
#[inline]
pub fn parse(opcode: u8, body: &[u8], offset: u64) -> Result<Option<Record<'_>>, Error> {
    let has_texts = match opcode {
        op::MESSAGE | op::FOOTER => false,
        op::SCHEMA | op::CHANNEL | op::CHUNK | op::CHUNK_INDEX => true,
        _ => return Ok(None),
    };
    if (!has_texts || skip_texts(opcode, Bytes(body)).is_some())
        && let Ok(record) = mcap::parse_record(opcode, body)
    {
        return Ok(Some(record));
    }
    Err(damaged(offset, "a record's fields are malformed"))
}

/// Passes over a record's texts, if they all fit in it. The crate allocates whatever their lengths say.
fn skip_texts(opcode: u8, mut body: Bytes) -> Option<()> {
    match opcode {
        op::SCHEMA => _ = (body.u16()?, body.prefixed()?, body.prefixed()?),
        op::CHANNEL => {
            let (_ids, _topic, _encoding) = (body.u32()?, body.prefixed()?, body.prefixed()?);
            let mut metadata = Bytes(body.prefixed()?);
            while !metadata.0.is_empty() {
                let (_key, _value) = (metadata.prefixed()?, metadata.prefixed()?);
            }
        }
        op::CHUNK => _ = cut_chunk(body)?,
        _ => {
            // A chunk's index has an id and an offset for each channel.
            let (_place, channels) = (body.take(32)?, body.prefixed()?);
            let (_length, _compression) = (body.u64()?, body.prefixed()?);
            channels.len().is_multiple_of(10).then_some(())?;
        }
    }
    Some(())
}

/// The size, the compression and what there is of the records of a chunk whose end is missing.
pub fn cut_chunk(mut body: Bytes<'_>) -> Option<(u64, &[u8], &[u8])> {
    let (_times, size, _checksum) = (body.take(16)?, body.u64()?, body.u32()?);
    let (compression, length) = (body.prefixed()?, body.u64()?);
    Some((size, compression, &body.0[..length.min(body.0.len() as u64) as usize]))
}

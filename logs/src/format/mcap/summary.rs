//! The end of a finished file, which defines the channels and says which chunks have them.

use std::collections::HashMap;

use mcap::MAGIC;
use mcap::records::{Footer, Record, op};

use super::channels::Channels;
use super::records::{RECORD_HEADER, each_record, parse};
use crate::format::binary::compression::within_limit;
use crate::format::binary::damaged;
use crate::format::binary::file::BinaryFile;
use crate::format::recording::channel::Subscriber;
use crate::message::{Error, Position};

/// The size of the last record, with the magic bytes after it.
const FOOTER_SIZE: usize = RECORD_HEADER + 20 + MAGIC.len();

/// The channels that have messages in each chunk, by its offset, as far as the summary says.
pub type ChunkChannels = HashMap<u64, Vec<u16>>;

/// The footer, if the writer finished the file.
pub fn footer(file: &mut BinaryFile) -> Result<Option<Footer>, Error> {
    let Some([op::FOOTER, 20, 0, 0, 0, 0, 0, 0, 0, body @ ..]) = file.tail(FOOTER_SIZE)?.strip_suffix(MAGIC)
    else {
        return Ok(None);
    };
    Ok(if let Ok(Some(Record::Footer(footer))) = parse(op::FOOTER, body, 0) { Some(footer) } else { None })
}

/// Defines the channels in the summary, and says which chunks have them.
pub fn read(
    file: &mut BinaryFile,
    footer: Footer,
    channels: &mut Channels,
    subscriber: &mut impl Subscriber,
) -> Result<ChunkChannels, Error> {
    let (start, end) = (footer.summary_start, file.length() - FOOTER_SIZE as u64);
    let size = end.checked_sub(start).ok_or_else(|| damaged(end, "the summary lies outside the file"))?;
    let size = within_limit("the summary", size).map_err(|error| error.at(Position::Byte(start)))?;
    let checked = file.at(start, size + FOOTER_SIZE - MAGIC.len() - size_of::<u32>())?;
    if footer.summary_crc != 0 && footer.summary_crc != crc32fast::hash(checked) {
        return Err(damaged(start, "the summary does not match its checksum"));
    }
    let mut records = Vec::new();
    let is_whole = each_record(&checked[..size], |opcode, body| {
        records.extend(parse(opcode, body, start)?.map(Record::into_owned));
        Ok(())
    })?;
    if !is_whole {
        return Err(damaged(start, "the summary is malformed"));
    }
    // A summary may have its groups of records in any order, and may leave any of them out.
    records.sort_by_key(Record::opcode);
    let mut chunks = HashMap::new();
    for record in records {
        match record {
            Record::Channel(channel) if !channels.has_schema(channel.schema_id) => {}
            Record::Schema { .. } | Record::Channel(_) => channels.record(record, start, subscriber)?,
            Record::ChunkIndex(index) => {
                let ids: Vec<_> = index.message_index_offsets.into_keys().collect();
                if !ids.iter().all(|&id| channels.subscription(id).is_some()) {
                    // Any chunk may hold the definition, so none can be skipped.
                    return Ok(HashMap::new());
                }
                // There are none if the writer did not keep track.
                chunks.extend((!ids.is_empty()).then_some((index.chunk_start_offset, ids)));
            }
            _ => {}
        }
    }
    Ok(chunks)
}

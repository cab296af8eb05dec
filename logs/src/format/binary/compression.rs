//! Undoes the compression of an MCAP chunk or a Parquet page.

use std::io::Read;

use zrip_decode::context::DecompressContext;
use zrip_decode::streaming::FrameDecoder;

use crate::message::{Error, ErrorKind};

/// The size limit of all that has to be in memory at once: a chunk, a message, a page or a footer.
pub const LARGEST_BLOCK: u64 = 256 << 20;

/// The size of a block that the file calls `what`, unless it is over the limit.
pub fn within_limit(what: &str, size: u64) -> Result<usize, Error> {
    if size > LARGEST_BLOCK {
        let cause = format!("{what} has {size} bytes, and the limit is {} MiB", LARGEST_BLOCK >> 20);
        return Err(Error::new(ErrorKind::Limit, cause));
    }
    Ok(size as usize)
}

/// A kind of compression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Codec {
    None,
    Zstd,
    #[cfg(feature = "mcap")]
    Lz4Frame,
    #[cfg(feature = "parquet")]
    Lz4Block,
    #[cfg(feature = "parquet")]
    Snappy,
    #[cfg(feature = "parquet")]
    Gzip,
}

impl Codec {
    /// Appends what `stored` holds to `output`, if that is `size` bytes. Otherwise it appends what it can, up to that size.
    ///
    /// The output grows with the data, so that a damaged size allocates little.
    #[must_use]
    pub fn decompress(self, mut stored: &[u8], size: usize, output: &mut Vec<u8>) -> Option<()> {
        let end = output.len() + size;
        // This is quicker than a stream, but gives nothing of a frame that is cut off.
        if self == Self::Zstd
            && DecompressContext::new().decompress_into_with_limit(stored, output, size).is_ok()
        {
            return (output.len() == end).then_some(());
        }
        output.truncate(end - size);
        let mut append = |reader: &mut dyn Read| {
            let room = (end + 1).checked_sub(output.len())?;
            reader.take(room as u64).read_to_end(output).ok().filter(|&count| count < room)
        };
        match self {
            Self::None => _ = append(&mut stored)?,
            Self::Zstd => _ = append(&mut FrameDecoder::new(stored))?,
            #[cfg(feature = "mcap")]
            Self::Lz4Frame => _ = append(&mut lz4_flex::frame::FrameDecoder::new(stored))?,
            #[cfg(feature = "parquet")]
            Self::Gzip => _ = append(&mut flate2::read::MultiGzDecoder::new(stored))?,
            #[cfg(feature = "parquet")]
            Self::Lz4Block | Self::Snappy => {
                // These need all their room at once, but neither shrinks anything more than 255 times.
                (size / 255 <= stored.len()).then_some(())?;
                output.resize(end, 0);
                let room = &mut output[end - size..];
                let count = match self {
                    Self::Snappy => snap::raw::Decoder::new().decompress(stored, room).ok()?,
                    _ => lz4_flex::block::decompress_into(stored, room).ok()?,
                };
                output.truncate(end - size + count);
            }
        }
        (output.len() == end).then_some(())
    }
}

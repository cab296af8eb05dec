//! Tells the caller how far the reading has come.

use std::io::{self, Read};
use std::sync::atomic::{AtomicU64, Ordering};

/// How far the reading has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The bytes read so far, as they are stored. A file that has to be read again counts again.
    pub bytes_read: u64,
    /// The size of all files together. A pipe has none, and counts as 0.
    pub bytes_total: u64,
}

/// What is told of the progress after each chunk, on the thread that read it.
pub type OnProgress<'a> = &'a (dyn Fn(Progress) + Sync);

/// Adds up the bytes that all threads read.
pub struct ProgressMeter<'a> {
    callback: Option<OnProgress<'a>>,
    bytes_read: AtomicU64,
    bytes_total: u64,
}

impl<'a> ProgressMeter<'a> {
    /// Before anything is read.
    pub fn new(callback: Option<OnProgress<'a>>, bytes_total: u64) -> Self {
        Self { callback, bytes_read: AtomicU64::new(0), bytes_total }
    }

    /// Counts some more bytes as read.
    pub fn add(&self, count: u64) {
        if let Some(callback) = self.callback {
            let bytes_read = self.bytes_read.fetch_add(count, Ordering::Relaxed) + count;
            callback(Progress { bytes_read, bytes_total: self.bytes_total });
        }
    }

    /// A reader of the same bytes, which counts them.
    pub fn count(&self, reader: impl Read) -> impl Read {
        Counting { meter: self, reader }
    }
}

struct Counting<'a, R> {
    meter: &'a ProgressMeter<'a>,
    reader: R,
}

impl<R: Read> Read for Counting<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.meter.add(count as u64);
        Ok(count)
    }
}

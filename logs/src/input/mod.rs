//! From a file or a pipe to lines of text.

pub mod encoding;
mod gzip;
pub mod lines;
pub mod progress;
pub mod stored;

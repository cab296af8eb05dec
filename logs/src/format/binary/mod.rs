//! What the binary formats share.

pub mod bytes;
#[cfg(any(feature = "mcap", feature = "parquet"))]
pub mod compression;
pub mod file;
pub mod float32;
pub mod values;

use crate::message::{Error, ErrorKind, Position};

/// How deep types may be nested. It also stops a type that contains itself.
pub const DEEPEST: usize = 32;

/// Says that the file is damaged at `offset`.
pub fn damaged(offset: u64, cause: impl AsRef<str>) -> Error {
    Error::new(ErrorKind::Damaged, format!("the file is damaged: {}", cause.as_ref()))
        .at(Position::Byte(offset))
}

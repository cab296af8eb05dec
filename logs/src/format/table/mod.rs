//! Tables of text, with any of the usual separators.

pub mod decoder;
mod header;
pub mod quoted;
mod split;

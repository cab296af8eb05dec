//! Tables of text, with any of the usual separators.

pub mod decoder;
pub mod fast;
mod header;
pub mod quoted;
mod split;

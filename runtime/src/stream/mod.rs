//! Monitoring rows as they arrive, on the same lanes as a whole trace.

mod engine;
mod feed;
mod report;
mod watcher;

pub use engine::Stream;
pub use feed::Feed;
pub use report::{Report, Unwatched};

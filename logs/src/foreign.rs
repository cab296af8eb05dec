//! What a front end in another language needs, to have its columns read where they are. It may change in any release.

use skewmon_runtime::Time;

use crate::cell::axis::Axis;
pub use crate::cell::value::text;
#[cfg(any(feature = "mcap", feature = "parquet", feature = "ulog"))]
pub use crate::format::binary::float32::widened;
pub use crate::format::memory::column::{Block, Column};
pub use crate::format::memory::nanos::exactly as nanos;
use crate::message::Setting;
use crate::options::ReadOptions;
pub use crate::options::agent_names::AgentNames;
pub use crate::rows::record::Cell;

/// The time in `text`, if it needs no other rows and no setting: a number, a duration or a date with a zone.
pub fn instant(text: &str) -> Option<Time> {
    let time = ReadOptions::new().time_parser().ok()?.parse_setting(Setting::Start, text).ok()?;
    (time.axis.is_numeric() || time.axis == Axis::Zoned).then_some(Time::from_nanos(time.nanos))
}

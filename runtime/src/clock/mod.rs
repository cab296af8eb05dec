//! The one place that knows how timestamps relate to true time.
//!
//! The engines never read the skew or an error to draw conclusions of their own. They ask [`Clocks`] where an
//! event may lie and which events are ordered, take their distances from `padding`, and place events
//! on a time axis through a [`View`].

mod model;
mod padding;
mod position;
mod single;
mod view;

pub use model::Clocks;
pub(crate) use model::Span;
pub(crate) use position::{Position, Quarters, Stop, quarters};
pub(crate) use single::Drift;
pub use single::{Clock, MAX_ERROR};
pub(crate) use view::{Displacement, Regions, Slack, View};

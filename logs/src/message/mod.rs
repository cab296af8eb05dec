//! Errors and warnings. They mention settings by reference, for each front end to word in its own terms.

mod diagnostic;
mod kind;
pub mod phrases;
mod place;

mod setting;
mod text;

pub use diagnostic::{Error, Message, Warning};
pub use kind::{ErrorKind, WarningKind};
pub use place::{Place, Position};
pub use setting::{Setting, SettingRef};
pub use text::Text;
pub(crate) use text::text;

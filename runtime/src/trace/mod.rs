//! What is checked: times, each agent's rows, and the validated input of one check.

mod agent;
mod derived;
pub(crate) mod gallop;
mod input;
mod log;
mod table;
mod time;

pub use agent::{AgentId, Agents, Column, Name};
pub use derived::{Derivation, Derived};
pub use input::CheckInput;
pub(crate) use input::Tables;
pub use log::{Log, Row};
pub(crate) use table::end_of;
pub use table::{Pushed, Table};
pub use time::{IntoTime, Length, MAX_NANOS, Time};

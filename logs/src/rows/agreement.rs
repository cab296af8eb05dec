//! Whether the times of different agents can be compared, when each is in order by itself.

use skewmon_runtime::Time;

use crate::cell::axis::Axis;
use crate::message::{Error, ErrorKind};
use crate::notation::TimeUnit;

/// How an agent's times begin.
#[derive(Clone, Copy, Debug)]
pub struct Beginning {
    /// What they count from.
    pub axis: Axis,
    /// The first of them.
    pub first: Time,
    /// Whether they are clock times that go on to pass midnight.
    pub passes_midnight: bool,
}

/// Clock times count from the midnight before each agent's first row, which must be the same one.
///
/// It may not be if `one` passes midnight and `other` begins over 12 h earlier on the clock.
/// `cause` says so in words.
pub fn check_first_day(
    one: Beginning,
    other: Beginning,
    cause: impl FnOnce() -> String,
) -> Result<(), Error> {
    let lead = one.first.as_nanos().saturating_sub(other.first.as_nanos());
    if one.passes_midnight && other.axis == Axis::Clock && lead > TimeUnit::Days.nanos() / 2 {
        return Err(Error::new(ErrorKind::Ambiguous, cause()).with_help("the times need dates"));
    }
    Ok(())
}

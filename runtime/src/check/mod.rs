//! The front over the engines: what a caller asks for, and what it gets back.

mod caveats;
mod decide;
mod input;
mod options;
mod outcome;
mod tolerance;
mod witness;

pub use caveats::Caveats;
pub use input::extent;
pub use options::{Mode, Options};
pub use outcome::{Outcome, Stage, Undecided, Verdict, Violation};
pub use tolerance::Tolerance;
pub use witness::{Move, Retiming, Witness};

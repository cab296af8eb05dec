//! The approximate monitor, which takes linear time and says `true`, `false` or nothing.
//!
//! `atoms` turns rows into `claims`, and an `evaluator` passes those through each `operator` of the
//! formula. A `lane` does that block by block for the formula or its negation in one view of time.
//! The `monitor` runs the lanes that it needs, and tracks each `goal` through their claims.
//! Under separate clocks, `own_clock` adds what the drift shows.
//!
//! The same lanes give the verdict as logged (`synchronous`) and each subformula's certain stretches
//! (`bands`). `segmentation` and `words` are the paper's own form of the monitor.

pub(crate) mod atoms;
mod bands;
mod claims;
mod evaluator;
mod goal;
mod lane;
mod monitor;
mod operator;
mod own_clock;
mod segmentation;
mod synchronous;
mod words;

pub use atoms::combinations::MAX_COMBINATIONS;
pub use bands::Band;
pub(crate) use bands::{bands, bands_within};
pub use evaluator::Evaluator;
pub(crate) use monitor::Approximation;
pub use operator::OperatorId;
pub use segmentation::Segmentation;
pub(crate) use synchronous::{SynchronousMonitor, as_logged, as_logged_from};
pub use words::WordSet;

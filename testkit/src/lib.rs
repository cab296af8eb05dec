//! A brute-force reference monitor and seeded inputs for tests and benchmarks.
//!
//! It shares no code with the monitor, so that one mistake cannot hide in both. It follows the
//! definitions literally, and panics on an ill-formed [`Case`].
//!
//! ```
//! use skewmon_testkit::{Case, Shape, Verdict};
//!
//! let case = Case::random(7, &Shape { skew: 0..=0, ..Shape::default() });
//! let expected = if case.as_logged() { Verdict::True } else { Verdict::False };
//! assert_eq!(case.verdict(), expected, "{case}");
//! ```

mod case;
mod caveats;
mod clock;
mod evaluate;
mod formula;
mod margins;
mod random;
mod retiming;
mod signal;
mod term;
mod verdict;
pub mod workloads;
mod zone;

pub use case::{Case, Row, seconds};
pub use clock::Clock;
pub use formula::{Connective, Edge, Flag, Formula, Infix, Prefix, Relation, Window};
pub use random::Shape;
pub use retiming::Retiming;
pub use term::{Function, Operator, Real, Term};
pub use verdict::Verdict;

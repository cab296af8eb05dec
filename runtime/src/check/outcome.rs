//! The result of checking a property.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use crate::budget::OutOfTime;
use crate::{Caveats, Margin, Time, Witness};

/// Whether a property holds under the retimings that the skew allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    /// It holds under every retiming.
    True,
    /// It fails under every retiming.
    False,
    /// It holds under one retiming and fails under another: the log cannot tell.
    Inconclusive,
    /// It was not determined.
    Unknown,
}

impl From<bool> for Verdict {
    fn from(holds: bool) -> Self {
        if holds { Self::True } else { Self::False }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::True => "true",
            Self::False => "false",
            Self::Inconclusive => "inconclusive",
            Self::Unknown => "unknown",
        })
    }
}

/// The engine that settled a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// The linear-time approximation.
    Approximate,
    /// A guessed retiming that gave the other outcome than the log.
    Witness,
    /// The walk over consistent cuts.
    Lattice,
    /// z3.
    Solver,
}

/// Why a verdict is [`Verdict::Unknown`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Undecided {
    /// Only the approximation was used.
    ApproximateMode,
    /// It takes z3, and this build has none.
    NoSolver,
    /// The budget ran out.
    OutOfTime,
    /// The search is past one of its limits, on its size or on its memory.
    TooLarge,
    /// A retiming was found, but could not be confirmed by replay.
    ReplayFailed,
    /// The other outcome may need times too close together to be replayed on so long a stretch.
    TooFine,
}

impl From<OutOfTime> for Undecided {
    fn from(OutOfTime: OutOfTime) -> Self {
        Self::OutOfTime
    }
}

impl fmt::Display for Undecided {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::ApproximateMode => "the approximation cannot tell",
            Self::NoSolver => {
                "it takes z3 to tell: build with the cargo feature `z3` (needs libz3) or `z3-vendored`"
            }
            Self::OutOfTime => "the budget ran out",
            Self::TooLarge => "an exact search would pass its limits on size or memory",
            Self::ReplayFailed => "a retiming was found, but its replay did not confirm it",
            Self::TooFine => "it turns on fractions of a nanosecond, too small to replay on so long a trace",
        })
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Approximate => "approximate",
            Self::Witness => "witness",
            Self::Lattice => "lattice",
            Self::Solver => "solver",
        })
    }
}

/// A stretch in which the `φ` of a property `always φ` may fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Violation {
    /// Where the stretch begins.
    pub from: Time,
    /// Where it ends. It equals `from` for a single instant.
    pub to: Time,
    /// Whether, under every retiming, `φ` fails at some instant of the stretch.
    pub certain: bool,
}

/// A verdict, with what is known about how and where it came about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub(crate) verdict: Verdict,
    pub(crate) decided_by: Result<Stage, Undecided>,
    pub(crate) as_logged: bool,
    pub(crate) violations: Vec<Violation>,
    pub(crate) witness: Option<Witness>,
    pub(crate) caveats: Option<Caveats>,
    pub(crate) margin: Option<Box<Margin>>,
}

impl Outcome {
    /// The verdict.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The engine that settled the verdict, or `None` if it is [`Verdict::Unknown`].
    pub fn decided_by(&self) -> Option<Stage> {
        self.decided_by.ok()
    }

    /// Why the verdict is [`Verdict::Unknown`], if it is.
    pub fn undecided(&self) -> Option<Undecided> {
        self.decided_by.err()
    }

    /// The evidence, if the verdict is [`Verdict::Inconclusive`].
    pub fn witness(&self) -> Option<&Witness> {
        self.witness.as_ref()
    }

    /// Reasons not to take the verdict at face value, if [`Options::caveats`](crate::Options::caveats) asked for them.
    pub fn caveats(&self) -> Option<&Caveats> {
        self.caveats.as_ref()
    }

    /// How close it came, if [`Options::margin`](crate::Options::margin) asked for that.
    pub fn margin(&self) -> Option<&Margin> {
        self.margin.as_deref()
    }

    /// What a monitor that trusts the timestamps would say.
    pub fn as_logged(&self) -> bool {
        self.as_logged
    }

    /// For a property `always φ`, or a conjunction with such parts, where `φ` may fail.
    ///
    /// The stretches are in order and do not overlap. A `true` verdict has none.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }
}

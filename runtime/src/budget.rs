//! The time that a check may take, and the means to call it off.

use core::cell::Cell;
use core::time::Duration;
#[cfg(feature = "std")]
use {
    alloc::sync::Arc,
    core::sync::atomic::{AtomicBool, Ordering},
    std::time::Instant,
};

/// How many steps go by between two looks at the clock. A step is about 100 ns of work.
const STEPS_BETWEEN_LOOKS: usize = 1024;

/// Calls off checks from another thread.
///
/// Put a clone into [`Options::cancel`](crate::Options::cancel). Once any clone is cancelled, each
/// check with those options soon ends with [`Error::Cancelled`](crate::Error::Cancelled).
#[cfg(feature = "std")]
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>, Option<Instant>);

#[cfg(feature = "std")]
impl Cancel {
    /// A handle that has not been cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// A handle that cancels itself once `patience` has passed.
    #[doc(hidden)]
    pub fn after(patience: Duration) -> Self {
        Self(Arc::default(), Instant::now().checked_add(patience))
    }

    /// Ends the checks that are running, and those that start later. It cannot be undone.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Cancel::cancel`] has been called on any clone.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed) || self.1.is_some_and(|deadline| deadline <= Instant::now())
    }
}

/// A handle equals its clones, and no other.
#[cfg(feature = "std")]
impl PartialEq for Cancel {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[cfg(feature = "std")]
impl Eq for Cancel {}

/// The budget is spent, or the check was cancelled. Either lasts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OutOfTime;

/// The time that is left for some work.
#[derive(Debug)]
pub(crate) struct Budget {
    /// `None` for no limit, in which case the clock is never read.
    allowed: Option<Duration>,
    #[cfg(feature = "std")]
    began: Option<Instant>,
    #[cfg(feature = "std")]
    cancel: Option<Cancel>,
    steps: Cell<usize>,
    next_look: Cell<usize>,
    is_spent: Cell<bool>,
}

impl Budget {
    pub fn new(allowed: Option<Duration>) -> Self {
        Self {
            allowed,
            #[cfg(feature = "std")]
            began: allowed.map(|_| Instant::now()),
            #[cfg(feature = "std")]
            cancel: None,
            steps: Cell::new(0),
            next_look: Cell::new(0),
            is_spent: Cell::new(false),
        }
    }

    #[cfg(feature = "std")]
    pub fn cancelled_by(self, cancel: Option<Cancel>) -> Self {
        Self { cancel, ..self }
    }

    fn spent(&self) -> Duration {
        #[cfg(feature = "std")]
        return self.began.map_or(Duration::ZERO, |began| began.elapsed());
        // Without a clock, a step counts as the time that it takes on a desktop machine.
        #[cfg(not(feature = "std"))]
        return Duration::from_nanos((self.steps.get() as u64).saturating_mul(100));
    }

    #[inline]
    pub fn is_cancelled(&self) -> bool {
        #[cfg(feature = "std")]
        return self.cancel.as_ref().is_some_and(Cancel::is_cancelled);
        #[cfg(not(feature = "std"))]
        return false;
    }

    pub fn remaining(&self) -> Duration {
        match self.allowed {
            _ if self.is_cancelled() => Duration::ZERO,
            Some(allowed) => allowed.saturating_sub(self.spent()),
            None => Duration::MAX,
        }
    }

    /// Tells any thread whether time is up, once only `reserve` is left.
    #[cfg(feature = "z3")]
    pub fn alarm(&self, reserve: Duration) -> impl Fn() -> bool + Send + use<> {
        let copy =
            Self::new(Some(self.remaining().saturating_sub(reserve))).cancelled_by(self.cancel.clone());
        move || copy.look().is_err()
    }

    #[inline]
    fn charge(&self, steps: usize) {
        self.steps.set(self.steps.get().saturating_add(steps));
    }

    /// Accounts for some steps of work, or says that time is up.
    #[inline]
    pub fn spend(&self, steps: usize) -> Result<(), OutOfTime> {
        self.charge(steps);
        if self.steps.get() < self.next_look.get() { Ok(()) } else { self.look() }
    }

    /// Says whether time is up, however few steps have gone by since the last look.
    pub fn look(&self) -> Result<(), OutOfTime> {
        self.is_spent.set(self.is_spent.get() || self.remaining().is_zero());
        let wait = if self.is_spent.get() { 0 } else { STEPS_BETWEEN_LOOKS };
        self.next_look.set(self.steps.get().saturating_add(wait));
        if self.is_spent.get() { Err(OutOfTime) } else { Ok(()) }
    }

    /// Runs `work` with half of what remains.
    pub fn with_half<T>(&self, work: impl FnOnce(&Self) -> T) -> T {
        let half = Self::new(Some(self.remaining() / 2));
        #[cfg(feature = "std")]
        let half = half.cancelled_by(self.cancel.clone());
        let result = work(&half);
        self.charge(half.steps.get());
        self.next_look.set(0);
        result
    }
}

/// What a budget means for a pass over the trace.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Limit<'a> {
    /// There is none.
    None,
    /// Once it is spent, the pass tests only a few combinations of rows, but goes on to the end.
    /// Only cancelling stops it.
    Soft(&'a Budget),
    /// Once it is spent, the pass is given up.
    Hard(&'a Budget),
}

impl Limit<'_> {
    /// Accounts for some steps of a pass, or says that the pass is to be given up.
    #[inline]
    pub fn spend(self, steps: usize) -> Result<(), OutOfTime> {
        match self {
            Self::None => Ok(()),
            Self::Soft(budget) if budget.is_cancelled() => Err(OutOfTime),
            Self::Soft(budget) => budget.spend(steps).or(Ok(())),
            Self::Hard(budget) => budget.spend(steps),
        }
    }

    /// Accounts for some steps that cannot be given up half done.
    #[inline]
    pub fn charge(self, steps: usize) {
        if let Self::Soft(budget) | Self::Hard(budget) = self {
            budget.charge(steps);
        }
    }

    /// Whether there is time for work that a pass can do without.
    #[inline]
    pub fn has_time(self) -> bool {
        match self {
            Self::None => true,
            Self::Soft(budget) | Self::Hard(budget) => budget.spend(0).is_ok(),
        }
    }
}

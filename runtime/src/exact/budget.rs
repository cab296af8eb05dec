//! The time that the exact stages may take.

use core::time::Duration;

use crate::Undecided;

/// How many steps go by between two looks at the clock.
const STEPS_BETWEEN_LOOKS: usize = 2048;

#[derive(Clone, Debug)]
pub(crate) struct Budget {
    allowed: Duration,
    #[cfg(feature = "std")]
    began: std::time::Instant,
    steps: usize,
    next_look: usize,
}

impl Budget {
    pub fn new(allowed: Duration) -> Self {
        Self {
            allowed,
            #[cfg(feature = "std")]
            began: std::time::Instant::now(),
            steps: 0,
            next_look: 0,
        }
    }

    #[cfg(feature = "std")]
    fn spent(&self) -> Duration {
        self.began.elapsed()
    }

    /// Without a clock, a step counts as the 100 ns that it takes on a desktop machine.
    #[cfg(not(feature = "std"))]
    fn spent(&self) -> Duration {
        Duration::from_nanos((self.steps as u64).saturating_mul(100))
    }

    pub fn remaining(&self) -> Duration {
        self.allowed.saturating_sub(self.spent())
    }

    /// Accounts for some steps of work, or says that time is up.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Undecided> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps >= self.next_look {
            if self.remaining().is_zero() {
                return Err(Undecided::OutOfTime);
            }
            self.next_look = self.steps.saturating_add(STEPS_BETWEEN_LOOKS);
        }
        Ok(())
    }

    /// Runs `work` with half of what remains.
    pub fn with_half<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut half = Self::new(self.remaining() / 2);
        let result = work(&mut half);
        self.steps = self.steps.saturating_add(half.steps);
        self.next_look = 0;
        result
    }
}

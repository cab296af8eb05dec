//! The description of one agent's clock.

use core::fmt;
use core::time::Duration;

use crate::{Error, Length, MAX_NANOS};

/// The largest error of a clock: 10^7 s. A trace with that much more at each end still fits a `Position`.
pub const MAX_ERROR: i64 = MAX_NANOS / 100;

/// How far one agent's timestamps can be trusted: an error, and perhaps a bound on its drift.
///
/// It prints as the command line takes it, as in `20ms,100ppm`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Clock {
    pub(crate) error: i64,
    pub(crate) drift: Option<Drift>,
}

impl Clock {
    /// A clock that is off by less than `error`, or is exact if that is zero.
    ///
    /// # Errors
    ///
    /// If the error is over 10^7 s.
    pub fn new(error: Duration) -> Result<Self, Error> {
        let error = i64::try_from(error.as_nanos()).ok().filter(|&nanos| nanos <= MAX_ERROR);
        Ok(Self { error: error.ok_or(Error::ClockErrorTooLarge)?, drift: None })
    }

    /// The same clock, whose error changes by at most `ppm` millionths of the time that passes on it.
    ///
    /// The figure is rounded to six decimals.
    ///
    /// # Errors
    ///
    /// If it is negative, or a million or more.
    pub fn with_drift(self, ppm: f64) -> Result<Self, Error> {
        let parts = libm::round(ppm * Drift::PER_PPM as f64);
        let drift = (ppm >= 0.0 && parts < Drift::WHOLE as f64).then_some(Drift(parts as i64));
        Ok(Self { drift: Some(drift.ok_or(Error::DriftOutOfRange)?), ..self })
    }

    /// The bound on its error.
    pub fn error(&self) -> Duration {
        Duration::from_nanos(self.error.unsigned_abs())
    }

    /// The bound on its drift, in ppm.
    pub fn drift(&self) -> Option<f64> {
        self.drift.map(|drift| drift.0 as f64 / Drift::PER_PPM as f64)
    }
}

impl fmt::Display for Clock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Length(self.error))?;
        self.drift().map_or(Ok(()), |ppm| write!(f, ",{ppm}ppm"))
    }
}

/// ρ, in parts of [`Drift::WHOLE`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Drift(i64);

impl Drift {
    const WHOLE: i128 = 1_000_000_000_000;
    const PER_PPM: i128 = Self::WHOLE / 1_000_000;

    /// By how many whole units the error can change while the clock counts `distance` of them.
    #[inline]
    pub fn change(self, distance: i128) -> i128 {
        let parts = i128::from(self.0);
        distance / Self::WHOLE * parts + distance % Self::WHOLE * parts / Self::WHOLE
    }

    /// Into how many parts a unit must be split for that change to be whole.
    pub fn denominator(self, distance: i64) -> i64 {
        (Self::WHOLE / num_integer::gcd(Self::WHOLE, i128::from(self.0) * i128::from(distance))) as i64
    }

    /// The most that the clock counts in `nanos` of true time, rounded up. Both may be negative.
    pub fn most_counted(self, nanos: i64) -> i128 {
        let rate = Self::WHOLE - i128::from(nanos.signum() * self.0);
        -(-i128::from(nanos) * Self::WHOLE).div_euclid(rate)
    }
}

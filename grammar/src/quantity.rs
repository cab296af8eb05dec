//! Decimal numbers, durations and drifts, read exactly.

use std::fmt;
use std::time::Duration;

use num_traits::{CheckedMul, checked_pow};
use skewmon_runtime::{Clock, MAX_NANOS};

use crate::lexer::number_length;

/// An exact fraction.
pub type Exact = num_rational::Ratio<i128>;

const NANOS_PER_SECOND: i128 = 1_000_000_000;

/// A constant, computed in two ways: predicates use the float, and bounds and indices the fraction.
#[derive(Clone, Copy, Debug)]
pub struct Quantity {
    /// Its value in `f64` arithmetic.
    pub float: f64,
    /// Its true value, unless that is irrational or has too many digits.
    pub exact: Option<Exact>,
}

impl Quantity {
    /// The value of a number token.
    pub fn of_literal(digits: &str) -> Self {
        let digits = digits.replace('_', "");
        Self { float: digits.parse().unwrap_or(f64::NAN), exact: exact_decimal(&digits) }
    }

    /// The value of a fraction.
    pub fn of_exact(exact: Exact) -> Self {
        Self { float: *exact.numer() as f64 / *exact.denom() as f64, exact: Some(exact) }
    }

    /// This many of `unit`, in seconds.
    pub fn in_unit(self, unit: &str) -> Result<Self, DurationError> {
        let nanos = match unit {
            "ns" => 1,
            "us" => 1_000,
            "ms" => 1_000_000,
            "s" => NANOS_PER_SECOND,
            "min" => 60 * NANOS_PER_SECOND,
            "h" => 3_600 * NANOS_PER_SECOND,
            _ => return Err(DurationError::UnknownUnit(unit.to_owned())),
        };
        let scale = Exact::new(nanos, NANOS_PER_SECOND);
        let exact = self.exact.and_then(|exact| exact.checked_mul(&scale));
        Ok(Self { float: self.float * Self::of_exact(scale).float, exact })
    }

    /// This many seconds, in whole nanoseconds from 0 to [`MAX_NANOS`].
    pub fn nanos(self) -> Result<i64, DurationError> {
        let Some(nanos) = self.exact.and_then(|exact| exact.checked_mul(&NANOS_PER_SECOND.into())) else {
            // The float only chooses the words of the refusal.
            return Err(match self.float * 1e9 {
                nanos if nanos < 0.0 => DurationError::Negative,
                nanos if nanos > MAX_NANOS as f64 => DurationError::TooLarge,
                nanos if nanos > 0.0 && nanos < 1.0 => DurationError::TooFine,
                _ => DurationError::Inexact,
            });
        };
        match i64::try_from(nanos.to_integer()) {
            _ if *nanos.numer() < 0 => Err(DurationError::Negative),
            Ok(whole @ ..=MAX_NANOS) if nanos.is_integer() => Ok(whole),
            Ok(..=MAX_NANOS) => Err(DurationError::TooFine),
            _ => Err(DurationError::TooLarge),
        }
    }
}

fn exact_decimal(digits: &str) -> Option<Exact> {
    let (mantissa, exponent) = digits.split_once(['e', 'E']).unwrap_or((digits, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.trim_end_matches('0');
    let numerator: i128 = format!("{whole}{fraction}").parse().ok()?;
    let shift = exponent.parse::<isize>().ok()?.checked_sub_unsigned(fraction.len())?;
    let scale = checked_pow(10_i128, shift.unsigned_abs())?;
    Some(if shift < 0 { Exact::new(numerator, scale) } else { numerator.checked_mul(scale)?.into() })
}

/// Why a text or a constant is not a duration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DurationError {
    /// It is not a number followed by an optional unit.
    Malformed,
    /// Its unit is not one of the language's.
    UnknownUnit(String),
    /// It is below zero.
    Negative,
    /// It is not a whole number of nanoseconds.
    TooFine,
    /// It is above [`MAX_NANOS`].
    TooLarge,
    /// It is irrational, undefined or has too many digits.
    Inexact,
}

impl fmt::Display for DurationError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Malformed => f.write_str("expected a duration, such as `250ms` or `0.25`"),
            Self::UnknownUnit(unit) => {
                write!(f, "unknown unit `{unit}`; the units are ns, us, ms, s, min and h")
            }
            Self::Negative => f.write_str("a duration cannot be negative"),
            Self::TooFine => f.write_str("a duration must be a whole number of nanoseconds"),
            Self::TooLarge => f.write_str("a duration can be at most 1e9 seconds, about 31 years"),
            Self::Inexact => f.write_str("this duration cannot be computed exactly"),
        }
    }
}

impl std::error::Error for DurationError {}

/// Reads a duration such as `250ms`, as a spec would, in nanoseconds. A bare number is seconds.
pub fn parse_duration(text: &str) -> Result<i64, DurationError> {
    let text = text.trim();
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (digits, unit) = unsigned.split_at(number_length(unsigned));
    let unit = unit.trim_start();
    if digits.is_empty() || !unit.chars().all(char::is_alphabetic) {
        return Err(DurationError::Malformed);
    }
    let nanos = Quantity::of_literal(digits).in_unit(if unit.is_empty() { "s" } else { unit })?.nanos();
    if unsigned != text && nanos != Ok(0) { Err(DurationError::Negative) } else { nanos }
}

/// A drift that is written as this many of `unit`, or why it cannot be one.
pub fn drift_in_ppm(amount: Quantity, unit: &str) -> Result<f64, String> {
    let millionths = amount.exact.and_then(|exact| exact.checked_mul(&1_000_000.into()));
    match unit {
        "ppm" if amount.float < 1e6 && !millionths.is_some_and(|exact| exact.is_integer()) => {
            Err("a drift can have at most six decimals".into())
        }
        "ppm" => Ok(amount.float),
        "" if amount.exact == Some(0.into()) => Ok(0.0),
        "ppb" => Err("a drift is in ppm: 1000ppb is `1ppm`".into()),
        _ => Err("a drift is in ppm, as in `100ppm`".into()),
    }
}

/// Reads a clock such as `20ms,100ppm`: an error, and perhaps a drift.
pub fn parse_clock(text: &str) -> Result<Clock, String> {
    let (error, drift) =
        text.split_once(',').map_or((text, None), |(error, drift)| (error, Some(drift.trim())));
    let error =
        Duration::from_nanos(parse_duration(error).map_err(|cause| cause.to_string())?.unsigned_abs());
    let clock = Clock::new(error).map_err(|cause| cause.to_string())?;
    let Some(drift) = drift else { return Ok(clock) };
    // Without its unit, `1,0` could be a decimal comma.
    let ppm = match drift.split_at(number_length(drift)) {
        ("", _) | (_, "") => Err("expected a drift after the comma, as in `20ms,100ppm`".into()),
        (digits, unit) => drift_in_ppm(Quantity::of_literal(digits), unit.trim_start()),
    };
    clock.with_drift(ppm?).map_err(|cause| cause.to_string())
}

#[cfg(test)]
mod tests {
    use super::DurationError::*;
    use super::*;

    #[test]
    fn durations_are_read_exactly() {
        let texts = ["0", "0.3", "250ms", " 250 ms ", "1e-3us", "1_000ns", "1.5min", "2h", "1e9"];
        let nanos = [
            0,
            300_000_000,
            250_000_000,
            250_000_000,
            1,
            1_000,
            90_000_000_000,
            7_200_000_000_000,
            MAX_NANOS,
        ];
        assert_eq!(texts.map(parse_duration), nanos.map(Ok));
    }

    #[test]
    fn a_clock_is_read_as_it_prints_or_refused_with_the_cause() {
        for text in ["0", "20ms", "1.5us,0ppm", "10000000s,999999.999999ppm", "1ns,0.000001ppm"] {
            assert_eq!(parse_clock(text).unwrap().to_string(), text);
        }
        let refusals = [
            ("10000000.000000001s", "at most 10^7 s"),
            ("1ms,1000000ppm", "less than 1000000ppm"),
            ("1ms,0.0000001ppm", "six decimals"),
            ("1ms,50ppb", "1000ppb"),
            ("1ms,-1ppm", "expected a drift"),
            ("1,0", "expected a drift"),
            ("1,5ms", "in ppm"),
        ];
        for (text, cause) in refusals {
            assert!(parse_clock(text).unwrap_err().contains(cause), "{text}");
        }
    }

    #[test]
    fn a_bad_duration_says_why() {
        let texts = ["", "ms", "1,5", "1m", "-1s", "0.5ns", "1e-99", "1000000000.000000001", "1e99"];
        let unit = UnknownUnit("m".to_owned());
        let causes = [Malformed, Malformed, Malformed, unit, Negative, TooFine, TooFine, TooLarge, TooLarge];
        assert_eq!(texts.map(parse_duration), causes.map(Err));
    }
}

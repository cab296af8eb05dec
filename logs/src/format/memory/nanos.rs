//! From a float to the nanoseconds that its shortest decimal comes to, mostly without writing that out.

use crate::cell::numeral::Numeral;
use crate::notation::{DecimalSeparator, TimeUnit};

/// Stands for a time that has not been found.
pub const NO_TIME: i64 = i64::MIN;

/// To add this rounds a float under 2^51 to a whole number, and leaves that in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// The nanoseconds in `count` of a unit that has `scale` of them, if arithmetic alone can tell.
///
/// The shortest decimal is within half an ulp of `count`, and the product within half an ulp of the true one.
/// So if the product is further than both from a tie, all three round to the same whole number.
#[inline]
pub fn quickly(count: f64, scale: f64) -> i64 {
    let product = count * scale;
    let rounded = product + ROUNDER;
    let doubt = product.abs() * (2.0 * f64::EPSILON);
    let is_clear = (product - (rounded - ROUNDER)).abs() + doubt < 0.5;
    if is_clear { (rounded.to_bits() as i64).wrapping_sub(ROUNDER.to_bits() as i64) } else { NO_TIME }
}

/// The nanoseconds in `count` of `unit`, as its text in a file would be read, if it is a time.
pub fn exactly(count: f64, unit: TimeUnit) -> Option<i64> {
    let quick = quickly(count, unit.nanos() as f64);
    if quick != NO_TIME {
        return Some(quick);
    }
    // Epoch times mostly have whole microseconds. Below 2^52 of them, no two give the same float,
    // so no shorter decimal gives this one.
    let per_unit = (unit.nanos() / 1000) as f64;
    let micros = (count * per_unit).round_ties_even();
    if unit.nanos() <= TimeUnit::Seconds.nanos() && micros.abs() < ROUNDER / 1.5 && micros / per_unit == count
    {
        return Some(micros as i64 * 1000);
    }
    through_text(count, unit)
}

fn through_text(count: f64, unit: TimeUnit) -> Option<i64> {
    Numeral::parse(&count.to_string())?.nanos(DecimalSeparator::Point, unit.nanos())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_gives_what_text_does() {
        use TimeUnit::*;
        let mut numbers = fastrand::Rng::with_seed(1);
        for _ in 0..50_000 {
            let digits = numbers.i64(..) >> numbers.u32(0..63);
            let decimal = |digits: String, places: u32| format!("{digits}e-{places}").parse::<f64>().unwrap();
            let short = decimal(digits.to_string(), numbers.u32(0..20));
            let tie = decimal(format!("{digits}5"), numbers.u32(0..4) * 3 + 1);
            for count in [short, short.next_up(), tie, tie.next_down(), f64::from_bits(numbers.u64(..))] {
                let unit =
                    [Nanoseconds, Microseconds, Milliseconds, Seconds, Minutes, Days][numbers.usize(..6)];
                assert_eq!(exactly(count, unit), through_text(count, unit), "{count} {unit:?}");
            }
        }
    }
}

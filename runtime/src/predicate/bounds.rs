//! Interval arithmetic that bounds what the `f64` arithmetic of a spec can give.
//!
//! Rounding to nearest keeps order, so the basic operations need no outward rounding: the same
//! operation on the ends bounds every result in between.

use core::f64::consts::PI;
use core::ops::{Add, Div, Mul, Neg, Not, Sub};

use crate::predicate::number::{Number, small_power};

/// A range of numbers. If either end is not finite, nothing is known and the value may be NaN.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bounds {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

/// What is known of a comparison between bounds. Neither field is set when it may go both ways.
#[derive(Clone, Copy, Debug)]
pub struct Known {
    pub(crate) holds: bool,
    pub(crate) fails: bool,
}

impl Not for Known {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self { holds: self.fails, fails: self.holds }
    }
}

// These two compile to single instructions. They may drop a NaN, which `taint` brings back.
#[inline(always)]
pub(crate) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(crate) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

impl Bounds {
    const UNKNOWN: Self = Self { low: f64::NAN, high: f64::NAN };

    /// The least bounds that include both.
    #[inline(always)]
    pub(crate) fn hull(self, other: Self) -> Self {
        Self { low: Number::min(self.low, other.low), high: Number::max(self.high, other.high) }
    }

    /// These bounds, narrowed by `others` on a number that is within `error` of this one.
    ///
    /// If these are not finite, the number may have overflowed, and nothing can be said.
    #[inline(always)]
    pub(crate) fn narrowed(self, others: Self, error: Self) -> Self {
        let taint = others.taint() + error.taint();
        let (low, high) = (others.low - error.high + taint, others.high + error.high + taint);
        // Each of these passes over a NaN in its first operand.
        Self::tainted(greater(low, self.low), lesser(high, self.high), self.taint())
    }

    /// Zero if both ends are finite, and NaN if not.
    #[inline(always)]
    fn taint(self) -> f64 {
        (self.high - self.low) * 0.0
    }

    #[inline(always)]
    fn tainted(low: f64, high: f64, taint: f64) -> Self {
        Self { low, high: high + taint }
    }

    /// For an operation whose extremes lie at the corners.
    #[inline(always)]
    fn corners(self, other: Self, op: impl Fn(f64, f64) -> f64) -> Self {
        let (a, b) = (op(self.low, other.low), op(self.low, other.high));
        let (c, d) = (op(self.high, other.low), op(self.high, other.high));
        let (low, high) = (lesser(lesser(a, b), lesser(c, d)), greater(greater(a, b), greater(c, d)));
        Self::tainted(low, high, self.taint() + other.taint())
    }

    /// Makes room for the error of a function that is not correctly rounded.
    fn padded(self) -> Self {
        let room = |value: f64| value.abs() * 1e-14 + f64::MIN_POSITIVE;
        Self { low: self.low - room(self.low), high: self.high + room(self.high) }
    }

    /// For an exact function that never falls within these bounds.
    fn ends(self, function: impl Fn(f64) -> f64) -> Self {
        Self::tainted(function(self.low), function(self.high), self.taint())
    }

    fn increasing(self, function: fn(f64) -> f64) -> Self {
        self.ends(function).padded()
    }

    /// For a function between -1 and 1 whose slope is never steeper than 1.
    fn wave(self, function: fn(f64) -> f64) -> Self {
        let middle = self.low / 2.0 + self.high / 2.0;
        let radius = greater(self.high - middle, middle - self.low) + 1e-14;
        let value = function(middle);
        Self::tainted(greater(value - radius, -1.0), lesser(value + radius, 1.0), self.taint())
    }

    /// `holds` and `fails`, unless either side may be NaN.
    #[inline(always)]
    fn known(self, other: Self, holds: bool, fails: bool) -> Known {
        let finite = ((self.high - self.low) + (other.high - other.low)).abs() < f64::INFINITY;
        Known { holds: holds & finite, fails: fails & finite }
    }
}

impl Add for Bounds {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { low: self.low + other.low, high: self.high + other.high }
    }
}

impl Sub for Bounds {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { low: self.low - other.high, high: self.high - other.low }
    }
}

impl Neg for Bounds {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Mul for Bounds {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.corners(other, |a, b| a * b)
    }
}

impl Div for Bounds {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let quotient = self.corners(other, |a, b| a / b);
        if (other.low > 0.0) | (other.high < 0.0) { quotient } else { Self::UNKNOWN }
    }
}

impl Number for Bounds {
    type Truth = Known;

    #[inline(always)]
    fn of(value: f64) -> Self {
        Self { low: value, high: value }
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self::tainted(
            greater(greater(self.low, -self.high), 0.0),
            greater(-self.low, self.high),
            self.taint(),
        )
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self { low: Number::sqrt(self.low), high: Number::sqrt(self.high) }
    }

    fn exp(self) -> Self {
        self.increasing(libm::exp)
    }

    fn ln(self) -> Self {
        self.increasing(libm::log)
    }

    fn sin(self) -> Self {
        self.wave(libm::sin)
    }

    fn cos(self) -> Self {
        self.wave(libm::cos)
    }

    // Within so short a range, a pole would put the ends out of order.
    fn tan(self) -> Self {
        let ends = self.ends(libm::tan);
        if self.high - self.low < 1.0 && ends.low <= ends.high { ends.padded() } else { Self::UNKNOWN }
    }

    fn floor(self) -> Self {
        self.ends(libm::floor)
    }

    fn ceil(self) -> Self {
        self.ends(libm::ceil)
    }

    fn round(self) -> Self {
        self.ends(libm::round)
    }

    // The angle jumps at the origin and on the negative axis.
    fn atan2(self, x: Self) -> Self {
        let is_smooth = x.low > 0.0 || self.low > 0.0 || self.high < 0.0;
        let any = Self::tainted(-PI, PI, self.taint() + x.taint());
        if is_smooth { self.corners(x, libm::atan2) } else { any }.padded()
    }

    fn hypot(self, other: Self) -> Self {
        Number::abs(self).corners(Number::abs(other), libm::hypot).padded()
    }

    // Within half a period, a wrap would put the ends out of order.
    fn rem(self, divisor: Self) -> Self {
        let size = Number::abs(divisor);
        let ends = self.ends(|value| Number::rem(value, size.high));
        if size.low == size.high && self.high - self.low < size.low / 2.0 && ends.low <= ends.high {
            ends
        } else if size.low > 0.0 {
            Self::tainted(0.0, size.high, self.taint())
        } else {
            Self::UNKNOWN
        }
    }

    #[inline(always)]
    fn one_if(truth: Known) -> Self {
        Self { low: truth.holds.into(), high: (!truth.fails).into() }
    }

    #[inline(always)]
    fn choose(self, then: Self, otherwise: Self) -> Self {
        // Until it is known which is taken, both are.
        let first = if self.high == 0.0 { otherwise } else { then };
        let second = if self.low == 1.0 { then } else { otherwise };
        let both = first.hull(second);
        Self::tainted(both.low, both.high, first.taint() + second.taint())
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self::tainted(
            lesser(self.low, other.low),
            lesser(self.high, other.high),
            self.taint() + other.taint(),
        )
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self::tainted(
            greater(self.low, other.low),
            greater(self.high, other.high),
            self.taint() + other.taint(),
        )
    }

    #[inline(always)]
    fn powi(self, count: u32) -> Self {
        let base = if count.is_multiple_of(2) { Number::abs(self) } else { self };
        Self { low: Number::powi(base.low, count), high: Number::powi(base.high, count) }
    }

    #[inline(always)]
    fn pow(self, exponent: Self) -> Self {
        match small_power(exponent.low).filter(|_| exponent.low == exponent.high) {
            Some(count) => self.powi(count),
            None if self.low > 0.0 || self.low == 0.0 && exponent.low > 0.0 => {
                self.corners(exponent, libm::pow).padded()
            }
            None => Self::UNKNOWN,
        }
    }

    #[inline(always)]
    fn lt(self, other: Self) -> Known {
        self.known(other, self.high < other.low, self.low >= other.high)
    }

    #[inline(always)]
    fn le(self, other: Self) -> Known {
        self.known(other, self.high <= other.low, self.low > other.high)
    }

    #[inline(always)]
    fn eq(self, other: Self) -> Known {
        let same = (self.high <= other.low) & (other.high <= self.low);
        self.known(other, same, (self.high < other.low) | (other.high < self.low))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::predicate::number::{Binary, Comparison, Unary};
    use alloc::vec::Vec;

    const VALUES: [f64; 14] = [
        f64::NEG_INFINITY,
        -1e308,
        -3.0,
        -1.0,
        -0.0,
        0.0,
        1e-320,
        0.5,
        1.0,
        2.0,
        17.0,
        1e308,
        f64::INFINITY,
        f64::NAN,
    ];

    /// Each range between two of the values, with each value that lies in it.
    fn ranges() -> Vec<(Bounds, f64)> {
        let places = 0..VALUES.len();
        let ends = places.clone().flat_map(|low| (low..VALUES.len()).map(move |high| (low, high)));
        let hull = |low: usize, high: usize| Bounds::of(VALUES[low]).hull(Bounds::of(VALUES[high]));
        ends.flat_map(|(low, high)| (low..=high).map(move |inside| (hull(low, high), VALUES[inside])))
            .collect()
    }

    fn includes(bounds: Bounds, value: f64) -> bool {
        !(bounds.low.is_finite() && bounds.high.is_finite()) || bounds.low <= value && value <= bounds.high
    }

    #[test]
    fn bounds_include_every_result() {
        use {Binary::*, Comparison::*, Unary::*};
        let ranges = ranges();
        for &(xs, x) in &ranges {
            for op in [Neg, Abs, Sqrt, Exp, Ln, Sin, Cos, Tan, Floor, Ceil, Round] {
                assert!(includes(op.apply(xs), op.apply(x)), "{op:?} {xs:?} {x}");
            }
            for &(ys, y) in &ranges {
                for op in [
                    Add,
                    Sub,
                    Mul,
                    Div,
                    Pow,
                    Min,
                    Max,
                    Rem,
                    Atan2,
                    Hypot,
                    Test(Lt),
                    Test(Ne),
                    Margin(Ge),
                    Margin(Eq),
                ] {
                    assert!(includes(op.apply(xs, ys), op.apply(x, y)), "{op:?} {xs:?} {ys:?} {x} {y}");
                }
                for (low, high, test) in [(0.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 1.0, 1.0), (1.0, 1.0, 1.0)]
                {
                    assert!(
                        includes(Bounds { low, high }.choose(xs, ys), test.choose(x, y)),
                        "{xs:?} {ys:?}"
                    );
                }
                for op in [Lt, Le, Gt, Ge, Eq, Ne] {
                    let known = op.apply(xs, ys);
                    assert!(if op.apply(x, y) { !known.fails } else { !known.holds }, "{op:?} {xs:?} {ys:?}");
                }
            }
        }
    }

    #[test]
    fn bounds_include_every_result_near_a_jump() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut draw = || {
            let (low, width) = (random.f64() * 8.0 - 4.0, random.f64() * f64::from(random.u8(0..4)));
            (Bounds { low, high: low + width }, low + width * random.f64())
        };
        for _ in 0..20_000 {
            let ((xs, x), (ys, y)) = (draw(), draw());
            assert!(includes(xs.tan(), Number::tan(x)), "{xs:?} {x}");
            assert!(includes(xs.atan2(ys), Number::atan2(x, y)), "{xs:?} {ys:?} {x} {y}");
            assert!(includes(xs.rem(ys), Number::rem(x, y)), "{xs:?} {ys:?} {x} {y}");
        }
    }

    #[test]
    fn a_square_of_a_range_around_zero_starts_at_zero() {
        assert_eq!(Bounds { low: -3.0, high: 2.0 }.powi(2), Bounds { low: 0.0, high: 9.0 });
    }
}

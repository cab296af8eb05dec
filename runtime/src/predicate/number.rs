//! The arithmetic of specs, which gives the same bits in every engine and build.

use core::ops::{Add, Div, Mul, Neg, Not, Sub};

/// The largest whole exponent that is computed by repeated multiplication.
pub const MAX_SMALL_POWER: u32 = 16;

/// What a predicate computes with: `f64` for one row, or bounds for many rows at once.
pub trait Number:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> + Neg<Output = Self>
{
    /// The result of a comparison.
    type Truth: Copy + Not<Output = Self::Truth>;

    /// A constant.
    fn of(value: f64) -> Self;
    /// `abs(self)`
    fn abs(self) -> Self;
    /// `sqrt(self)`
    fn sqrt(self) -> Self;
    /// `exp(self)`
    fn exp(self) -> Self;
    /// `ln(self)`
    fn ln(self) -> Self;
    /// `sin(self)`
    fn sin(self) -> Self;
    /// `cos(self)`
    fn cos(self) -> Self;
    /// `tan(self)`
    fn tan(self) -> Self;
    /// `floor(self)`
    fn floor(self) -> Self;
    /// `ceil(self)`
    fn ceil(self) -> Self;
    /// `round(self)`, with halves away from zero.
    fn round(self) -> Self;
    /// `atan2(self, x)`
    fn atan2(self, x: Self) -> Self;
    /// `hypot(self, other)`
    fn hypot(self, other: Self) -> Self;
    /// `self % divisor`, which is never negative.
    fn rem(self, divisor: Self) -> Self;
    /// 1 where a comparison holds, and 0 where it fails.
    fn one_if(truth: Self::Truth) -> Self;
    /// `then` where `self` is 1, and `otherwise` where it is 0.
    fn choose(self, then: Self, otherwise: Self) -> Self;
    /// The robustness of a comparison with `other`.
    #[inline(always)]
    fn margin(self, op: Comparison, other: Self) -> Self {
        op.difference(self, other)
    }
    /// `min(self, other)`, which passes NaN on.
    fn min(self, other: Self) -> Self;
    /// `max(self, other)`, which passes NaN on.
    fn max(self, other: Self) -> Self;
    /// `self * self * …`, with `count` factors.
    fn powi(self, count: u32) -> Self;
    /// `self ^ exponent`
    fn pow(self, exponent: Self) -> Self;
    /// `self < other`
    fn lt(self, other: Self) -> Self::Truth;
    /// `self <= other`
    fn le(self, other: Self) -> Self::Truth;
    /// `self == other`
    fn eq(self, other: Self) -> Self::Truth;

    /// `self > other`
    #[inline(always)]
    fn gt(self, other: Self) -> Self::Truth {
        other.lt(self)
    }

    /// `self >= other`
    #[inline(always)]
    fn ge(self, other: Self) -> Self::Truth {
        other.le(self)
    }

    /// `self != other`
    #[inline(always)]
    fn ne(self, other: Self) -> Self::Truth {
        !self.eq(other)
    }
}

/// `exponent` as a count of factors, if it is a small whole number.
#[inline(always)]
pub fn small_power(exponent: f64) -> Option<u32> {
    let count = exponent as u32;
    (count <= MAX_SMALL_POWER && f64::from(count) == exponent).then_some(count)
}

impl Number for f64 {
    type Truth = bool;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn abs(self) -> Self {
        f64::abs(self)
    }

    // IEEE 754 fixes every bit of a square root, and the one in `std` vectorises.
    #[inline(always)]
    fn sqrt(self) -> Self {
        #[cfg(feature = "std")]
        return f64::sqrt(self);
        #[cfg(not(feature = "std"))]
        return libm::sqrt(self);
    }

    fn exp(self) -> Self {
        libm::exp(self)
    }

    fn ln(self) -> Self {
        libm::log(self)
    }

    fn sin(self) -> Self {
        libm::sin(self)
    }

    fn cos(self) -> Self {
        libm::cos(self)
    }

    fn tan(self) -> Self {
        libm::tan(self)
    }

    fn floor(self) -> Self {
        libm::floor(self)
    }

    fn ceil(self) -> Self {
        libm::ceil(self)
    }

    fn round(self) -> Self {
        libm::round(self)
    }

    fn atan2(self, x: Self) -> Self {
        libm::atan2(self, x)
    }

    fn hypot(self, other: Self) -> Self {
        libm::hypot(self, other)
    }

    fn rem(self, divisor: Self) -> Self {
        let rest = libm::fmod(self, divisor);
        if rest < 0.0 { rest + divisor.abs() } else { rest.abs() }
    }

    #[inline(always)]
    fn one_if(truth: bool) -> Self {
        truth.into()
    }

    #[inline(always)]
    fn choose(self, then: Self, otherwise: Self) -> Self {
        if self == 0.0 { otherwise } else { then }
    }

    #[inline(always)]
    fn margin(self, op: Comparison, other: Self) -> Self {
        let (difference, certain) = (
            op.difference(self, other),
            if op.apply(self, other) { Self::INFINITY } else { Self::NEG_INFINITY },
        );
        if difference.is_nan() { certain } else { difference }
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        if other < self || other.is_nan() { other } else { self }
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        if other > self || other.is_nan() { other } else { self }
    }

    #[inline(always)]
    fn powi(self, count: u32) -> Self {
        (0..count).fold(1.0, |product, _| product * self)
    }

    #[inline(always)]
    fn pow(self, exponent: Self) -> Self {
        match small_power(exponent) {
            Some(count) => Number::powi(self, count),
            None => libm::pow(self, exponent),
        }
    }

    #[inline(always)]
    fn lt(self, other: Self) -> bool {
        self < other
    }

    #[inline(always)]
    fn le(self, other: Self) -> bool {
        self <= other
    }

    #[inline(always)]
    fn eq(self, other: Self) -> bool {
        self == other
    }
}

/// A function of one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    /// `-x`
    Neg,
    /// `abs(x)`
    Abs,
    /// `sqrt(x)`
    Sqrt,
    /// `exp(x)`
    Exp,
    /// `ln(x)`
    Ln,
    /// `sin(x)`
    Sin,
    /// `cos(x)`
    Cos,
    /// `tan(x)`
    Tan,
    /// `floor(x)`
    Floor,
    /// `ceil(x)`
    Ceil,
    /// `round(x)`
    Round,
}

impl Unary {
    /// Evaluates the function.
    #[inline(always)]
    pub fn apply<N: Number>(self, x: N) -> N {
        match self {
            Self::Neg => -x,
            Self::Abs => x.abs(),
            Self::Sqrt => x.sqrt(),
            Self::Exp => x.exp(),
            Self::Ln => x.ln(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Floor => x.floor(),
            Self::Ceil => x.ceil(),
            Self::Round => x.round(),
        }
    }

    /// How a spec writes it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Neg => "-",
            Self::Abs => "abs",
            Self::Sqrt => "sqrt",
            Self::Exp => "exp",
            Self::Ln => "ln",
            Self::Sin => "sin",
            Self::Cos => "cos",
            Self::Tan => "tan",
            Self::Floor => "floor",
            Self::Ceil => "ceil",
            Self::Round => "round",
        }
    }
}

/// A function of two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    /// `x + y`
    Add,
    /// `x - y`
    Sub,
    /// `x * y`
    Mul,
    /// `x / y`
    Div,
    /// `x ^ y`
    Pow,
    /// `min(x, y)`
    Min,
    /// `max(x, y)`
    Max,
    /// `x % y`
    Rem,
    /// `atan2(x, y)`
    Atan2,
    /// `hypot(x, y)`
    Hypot,
    /// 1 if `x` and `y` compare so, and else 0.
    Test(Comparison),
    /// The robustness of comparing `x` and `y` so. No spec can write it.
    Margin(Comparison),
}

impl Binary {
    /// Evaluates the function.
    #[inline(always)]
    pub fn apply<N: Number>(self, x: N, y: N) -> N {
        match self {
            Self::Add => x + y,
            Self::Sub => x - y,
            Self::Mul => x * y,
            Self::Div => x / y,
            Self::Pow => x.pow(y),
            Self::Min => x.min(y),
            Self::Max => x.max(y),
            Self::Rem => x.rem(y),
            Self::Atan2 => x.atan2(y),
            Self::Hypot => x.hypot(y),
            Self::Test(op) => N::one_if(op.apply(x, y)),
            Self::Margin(op) => x.margin(op, y),
        }
    }

    /// How a spec writes it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Sub => "-",
            Self::Mul => "*",
            Self::Div => "/",
            Self::Pow => "^",
            Self::Min => "min",
            Self::Max => "max",
            Self::Rem => "%",
            Self::Atan2 => "atan2",
            Self::Hypot => "hypot",
            Self::Test(op) => op.symbol(),
            Self::Margin(_) => "margin",
        }
    }
}

/// A comparison of two numbers. With NaN, only `!=` holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `x < y`
    Lt,
    /// `x <= y`
    Le,
    /// `x > y`
    Gt,
    /// `x >= y`
    Ge,
    /// `x == y`
    Eq,
    /// `x != y`
    Ne,
}

impl Comparison {
    /// By how much the comparison holds, or if that is negative, fails.
    #[inline(always)]
    fn difference<N: Number>(self, x: N, y: N) -> N {
        match self {
            Self::Lt | Self::Le => y - x,
            Self::Gt | Self::Ge => x - y,
            Self::Eq => -(x - y).abs(),
            Self::Ne => (x - y).abs(),
        }
    }

    /// Evaluates the comparison.
    #[inline(always)]
    pub fn apply<N: Number>(self, x: N, y: N) -> N::Truth {
        match self {
            Self::Lt => x.lt(y),
            Self::Le => x.le(y),
            Self::Gt => x.gt(y),
            Self::Ge => x.ge(y),
            Self::Eq => x.eq(y),
            Self::Ne => x.ne(y),
        }
    }

    /// How a spec writes it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Lt => "<",
            Self::Le => "<=",
            Self::Gt => ">",
            Self::Ge => ">=",
            Self::Eq => "==",
            Self::Ne => "!=",
        }
    }
}

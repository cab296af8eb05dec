//! The values of expressions at compile time, and exact arithmetic on the constant ones.

use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub, Signed};
use skewmon_grammar::quantity::{Exact, Quantity};

use crate::dag::{Binary, FormulaId, TermId, Unary};

/// What an expression expands to. The ids are those of an `Expansion`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// A mistake that has been reported, or an argument or index that is not known yet. It has
    /// every type, so nothing that is built on it is reported.
    Unknown,
    Formula(FormulaId),
    /// A real that depends on a signal or a param.
    Real(TermId),
    /// A value of the enum at this place, as its code.
    Variant(usize, TermId),
    Constant(Constant),
}

impl Value {
    /// Its type, for a message.
    pub fn describe(self) -> &'static str {
        match self {
            Self::Unknown => "a value",
            Self::Formula(_) => "a formula",
            Self::Real(_) => "a real",
            Self::Variant(..) => "an enum",
            Self::Constant(constant) => match constant.kind {
                Kind::Index => "a number",
                Kind::Real => "a real",
                Kind::Duration => "a duration",
            },
        }
    }
}

/// The type of a constant. An index may stand for a real, and either for that many seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Index,
    Real,
    Duration,
}

/// A value that depends on no signal and no param.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Constant {
    pub kind: Kind,
    float_bits: u64,
    exact: Option<Exact>,
    is_computed: bool,
}

impl Constant {
    /// A constant of a type. A duration is in seconds.
    pub fn new(kind: Kind, Quantity { float, exact }: Quantity) -> Self {
        // Without the one integer that has no negative, `-` and `abs` cannot overflow.
        let exact = exact.filter(|exact| *exact.numer() != i128::MIN);
        Self { kind, float_bits: float.to_bits(), exact, is_computed: false }
    }

    /// An index.
    pub fn index(value: i64) -> Self {
        Self::new(Kind::Index, Quantity::of_exact(i128::from(value).into()))
    }

    /// A real that is no fraction.
    pub fn real(float: f64) -> Self {
        Self::new(Kind::Real, Quantity { float, exact: None })
    }

    /// Its value, computed in both ways.
    pub fn quantity(self) -> Quantity {
        Quantity { float: self.float(), exact: self.exact }
    }

    /// Its value in `f64` arithmetic, evaluated as written.
    pub fn float(self) -> f64 {
        f64::from_bits(self.float_bits)
    }

    /// Its value, if that is a whole number that fits.
    pub fn whole(self) -> Option<i64> {
        self.exact.filter(Exact::is_integer)?.to_integer().try_into().ok()
    }

    /// Whether arithmetic may have left its float off the nearest one to its true value.
    pub fn is_rounded(self) -> bool {
        self.is_computed && self.exact.is_none_or(|exact| Quantity::of_exact(exact).float != self.float())
    }

    /// `op(self)`, if `op` applies to this type.
    pub fn unary(self, op: Unary) -> Option<Self> {
        let (kind, exact) = match op {
            Unary::Neg => (self.kind, self.exact.map(|exact| -exact)),
            Unary::Abs => (self.kind, self.exact.map(|exact| exact.abs())),
            _ if self.kind == Kind::Duration => return None,
            _ => (Kind::Real, None),
        };
        let is_computed = self.is_computed || !matches!(op, Unary::Neg | Unary::Abs);
        Some(Self { is_computed, ..Self::new(kind, Quantity { float: op.apply(self.float()), exact }) })
    }

    /// `self op other`, if `op` applies to these types.
    pub fn binary(self, op: Binary, other: Self) -> Option<Self> {
        use Kind::{Duration, Real};
        let kind = match (op, self.kind, other.kind) {
            (Binary::Rem | Binary::Atan2 | Binary::Hypot, left, right) if left.max(right) == Duration => {
                return None;
            }
            (Binary::Atan2 | Binary::Hypot, ..) => Real,
            (Binary::Mul, Duration, Duration) | (Binary::Pow, Duration, _) => return None,
            (Binary::Div, Duration, Duration) => Real,
            (Binary::Div | Binary::Pow, _, Duration) => return None,
            (Binary::Div | Binary::Pow, left, _) => left.max(Real),
            (_, left, right) => left.max(right),
        };
        let exact = self.exact.zip(other.exact).and_then(|(left, right)| match op {
            // Fractions are slow to reduce, and indices need none.
            Binary::Add if kind == Kind::Index => left.numer().checked_add(right.numer()).map(Exact::from),
            Binary::Sub if kind == Kind::Index => left.numer().checked_sub(right.numer()).map(Exact::from),
            Binary::Mul if kind == Kind::Index => left.numer().checked_mul(right.numer()).map(Exact::from),
            Binary::Add => left.checked_add(&right),
            Binary::Sub => left.checked_sub(&right),
            Binary::Mul => left.checked_mul(&right),
            Binary::Div => left.checked_div(&right),
            Binary::Min => Some(left.min(right)),
            Binary::Max => Some(left.max(right)),
            Binary::Pow => power(left, other.whole()?),
            Binary::Rem if kind == Kind::Index => {
                left.numer().checked_rem_euclid(*right.numer()).map(Exact::from)
            }
            Binary::Rem | Binary::Atan2 | Binary::Hypot | Binary::Test(_) | Binary::Margin(_) => None,
        });
        let quantity = match exact {
            // The floats of durations are not as written: they have been scaled to seconds.
            Some(exact) if other.kind == Duration || op == Binary::Rem => Quantity::of_exact(exact),
            _ => Quantity { float: op.apply(self.float(), other.float()), exact },
        };
        Some(Self { is_computed: kind != Kind::Index, ..Self::new(kind, quantity) })
    }
}

fn power(base: Exact, exponent: i64) -> Option<Exact> {
    let product = num_traits::checked_pow(base, exponent.unsigned_abs().try_into().ok()?)?;
    if exponent < 0 { Exact::from(1).checked_div(&product) } else { Some(product) }
}

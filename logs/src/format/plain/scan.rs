//! A place in a line, and the numbers that stand there.

use crate::cell::numeral::Numeral;
use crate::notation::DecimalSeparator;

/// A `u64` holds any number of this many digits.
const MOST_DIGITS: usize = 19;

/// The powers of ten.
pub const POWERS: [u64; MOST_DIGITS + 1] = {
    let mut powers = [1; MOST_DIGITS + 1];
    let mut exponent = 1;
    while exponent <= MOST_DIGITS {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};

/// What is known of a column's decimal separator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KnownSeparator {
    pub byte: Option<u8>,
    /// The general decoder must still see the first number that shows the separator.
    pub assumed: bool,
}

/// What a time that is written as a number comes to.
#[derive(Clone, Debug)]
pub struct TimeScale {
    unit: i64,
    shift: i64,
    /// By number of decimals: the nanoseconds that the last digit is worth, or 0 if not whole.
    steps: [u64; MOST_DIGITS + 1],
}

impl TimeScale {
    /// For numbers that count `unit` nanoseconds from `shift`.
    pub fn new(unit: i64, shift: i64) -> Self {
        let size = unit.unsigned_abs();
        Self {
            unit,
            shift,
            steps: POWERS.map(|power| if size.is_multiple_of(power) { size / power } else { 0 }),
        }
    }
}

/// A place in the read buffer.
pub struct Scan<'a> {
    bytes: &'a [u8],
    pub place: usize,
}

impl<'a> Scan<'a> {
    #[inline(always)]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, place: 0 }
    }

    /// What has been passed since `start`.
    #[inline(always)]
    pub fn since(&self, start: usize) -> &'a [u8] {
        self.bytes.get(start..self.place).unwrap_or_default()
    }

    /// Passes the next `N` bytes.
    #[inline(always)]
    pub fn take<const N: usize>(&mut self) -> Option<&'a [u8; N]> {
        self.bytes.get(self.place..)?.first_chunk().inspect(|_| self.place += N)
    }

    /// Passes all before the first byte that `ends` it.
    #[inline(always)]
    pub fn until(&mut self, ends: impl Fn(u8) -> bool) -> &'a [u8] {
        let start = self.place;
        while self.bytes.get(self.place).is_some_and(|&byte| !ends(byte)) {
            self.place += 1;
        }
        self.since(start)
    }

    /// Passes `text`, if it comes next.
    #[inline(always)]
    pub fn eat_all(&mut self, text: &[u8]) -> bool {
        match *text {
            [] => true,
            [byte] => self.eat(byte),
            _ => {
                self.place += text.len();
                self.since(self.place - text.len()) == text
            }
        }
    }

    /// Passes a time, and gives it in nanoseconds.
    #[inline(always)]
    pub fn time(&mut self, scale: &TimeScale, point: KnownSeparator) -> Option<i64> {
        let start = self.place;
        let nanos = match self.decimal(point) {
            Some((negative, digits, decimals)) if scale.steps[decimals] != 0 => {
                let size = i64::try_from(digits.checked_mul(scale.steps[decimals])?).ok()?;
                if negative { -size } else { size }
            }
            _ => {
                Numeral::parse(self.long_number(start, point)?)?.nanos(DecimalSeparator::Point, scale.unit)?
            }
        };
        nanos.checked_add(scale.shift)
    }

    /// Passes a finite real.
    #[inline(always)]
    pub fn real(&mut self, point: KnownSeparator) -> Option<f64> {
        let start = self.place;
        match self.decimal(point) {
            // Both operands are exact, so the one rounding of the division is the right one.
            Some((negative, digits, decimals)) if digits < 1 << f64::MANTISSA_DIGITS => {
                let size = digits as i64 as f64 / POWERS[decimals] as f64;
                Some(if negative { -size } else { size })
            }
            _ => fast_float2::parse(self.long_number(start, point)?)
                .ok()
                .filter(|value: &f64| value.is_finite()),
        }
    }

    /// The next byte. Past the end it is 0, which ends no line.
    #[inline(always)]
    pub fn peek(&self) -> u8 {
        self.bytes.get(self.place).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == byte;
        if found {
            self.place += 1;
        }
        found
    }

    /// Appends digits to `number`, and says how many there were.
    #[inline(always)]
    pub fn digits(&mut self, number: &mut u64) -> usize {
        let start = self.place;
        while let digit @ b'0'..=b'9' = self.peek() {
            *number = number.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
            self.place += 1;
        }
        self.place - start
    }

    /// A short number without an exponent: its sign, its digits, and how many are decimals.
    #[inline(always)]
    fn decimal(&mut self, point: KnownSeparator) -> Option<(bool, u64, usize)> {
        let (negative, mut number) = (self.eat(b'-'), 0);
        let whole = self.digits(&mut number);
        let decimals = if point.byte.is_some_and(|byte| self.eat(byte)) {
            let ambiguous_so_far = (1..=3).contains(&whole) && number >= POWERS[whole - 1];
            Some(self.digits(&mut number))
                .filter(|&decimals| !point.assumed || ambiguous_so_far && decimals == 3)?
        } else {
            0
        };
        let is_short = whole > 0 && whole + decimals <= MOST_DIGITS && !matches!(self.peek(), b'e' | b'E');
        is_short.then_some((negative, number, decimals))
    }

    /// The text of a number from `start` on, in a column with a decimal point.
    fn long_number(&mut self, start: usize, point: KnownSeparator) -> Option<&'a str> {
        while matches!(self.peek(), b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-') {
            self.place += 1;
        }
        std::str::from_utf8(&self.bytes[start..self.place])
            .ok()
            .filter(|_| point == KnownSeparator { byte: Some(b'.'), assumed: false })
    }
}

//! Numbers as they are written, with either decimal separator and with thousands separators.

use crate::notation::DecimalSeparator;

/// What a number tells about the decimal separator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clue {
    /// Nothing, and it does not matter: `12`.
    None,
    /// It can be read in one way only: `1.5`, `1,234,567`.
    Shows(DecimalSeparator),
    /// It has this separator, which may be of decimals or of thousands: `1,234`.
    Ambiguous(DecimalSeparator),
}

/// A well-formed number.
#[derive(Clone, Copy, Debug)]
pub struct Numeral<'a> {
    negative: bool,
    mantissa: &'a str,
    exponent: i32,
    /// What it tells about the decimal separator.
    pub clue: Clue,
}

/// Whether `text` begins with a minus sign, and what follows the sign.
pub fn sign(text: &str) -> (bool, &str) {
    match text.strip_prefix(['-', '−']) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

/// Whether there are only digits, or nothing.
pub fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

impl<'a> Numeral<'a> {
    /// Takes `text` apart, if it is a number.
    pub fn parse(text: &'a str) -> Option<Self> {
        let (negative, unsigned) = sign(text);
        let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, Some(exponent.parse::<i16>().ok()?)),
            None => (unsigned, None),
        };
        let clue = match mantissa.rfind(['.', ',']) {
            None => is_whole(mantissa, None).then_some(Clue::None)?,
            Some(place) => {
                let last = if mantissa.as_bytes()[place] == b'.' {
                    DecimalSeparator::Point
                } else {
                    DecimalSeparator::Comma
                };
                let (whole, fraction) = (&mantissa[..place], &mantissa[place + 1..]);
                let as_decimal = all_digits(fraction)
                    && (is_whole(whole, Some(last.other())) || whole.is_empty() && !fraction.is_empty());
                let as_thousands = exponent.is_none() && is_whole(mantissa, Some(last));
                match (as_decimal, as_thousands) {
                    (true, true) => Clue::Ambiguous(last),
                    (true, false) => Clue::Shows(last),
                    (false, true) => Clue::Shows(last.other()),
                    (false, false) => return None,
                }
            }
        };
        Some(Self { negative, mantissa, exponent: exponent.unwrap_or(0).into(), clue })
    }

    /// The nearest float, given the decimal separator.
    pub fn real(self, decimal: DecimalSeparator) -> f64 {
        let plain = decimal == DecimalSeparator::Point && self.exponent == 0;
        let size = plain.then(|| fast_float2::parse(self.mantissa).ok()).flatten().unwrap_or_else(|| {
            let digits: String = self.digits().map(char::from).collect();
            let exponent = self.exponent - self.decimals(decimal);
            fast_float2::parse(format!("{digits}e{exponent}")).unwrap_or(f64::NAN)
        });
        if self.negative { -size } else { size }
    }

    /// The nearest whole number of nanoseconds, if the number counts `unit` nanoseconds and fits.
    ///
    /// A tie goes away from zero.
    pub fn nanos(self, decimal: DecimalSeparator, unit: i64) -> Option<i64> {
        // 33 digits times a day's 864 fit in 128 bits, and reach 14 places below a nanosecond.
        const FULL: u128 = 10_u128.pow(32);
        let (mut factor, mut exponent) = (unit.unsigned_abs(), self.exponent - self.decimals(decimal));
        while factor % 10 == 0 {
            (factor, exponent) = (factor / 10, exponent + 1);
        }
        let mut size = 0_u128;
        for digit in self.digits() {
            if size < FULL { size = size * 10 + u128::from(digit - b'0') } else { exponent += 1 }
        }
        size *= u128::from(factor);
        let rounded = match 10_u128.checked_pow(exponent.unsigned_abs()) {
            _ if size == 0 => 0,
            scale if exponent >= 0 => size.checked_mul(scale?)?,
            Some(scale) => (size + scale / 2) / scale,
            None => 0,
        };
        i64::try_from(rounded).ok().map(|size| if self.negative { -size } else { size })
    }

    fn digits(self) -> impl Iterator<Item = u8> {
        self.mantissa.bytes().filter(u8::is_ascii_digit)
    }

    fn decimals(self, decimal: DecimalSeparator) -> i32 {
        self.mantissa.bytes().rev().position(|byte| byte == decimal.byte()).map_or(0, |count| count as i32)
    }
}

/// Whether `text` is digits, perhaps in groups that spaces, apostrophes or `separator` divide.
fn is_whole(text: &str, separator: Option<DecimalSeparator>) -> bool {
    let Some(divider) = text.chars().find(|letter| !letter.is_ascii_digit()) else {
        return !text.is_empty();
    };
    let divides = [' ', '\u{A0}', '\u{2009}', '\u{202F}', '\'', '’'].contains(&divider)
        || separator.is_some_and(|given| char::from(given.byte()) == divider);
    let mut groups = text.split(divider);
    let fits = |group: &str, shortest| (shortest..=3).contains(&group.len()) && all_digits(group);
    // Only the last group must have three digits, since India writes 12,34,567.
    divides
        && groups.next().is_some_and(|first| fits(first, 1) && !first.starts_with('0'))
        && groups.next_back().is_some_and(|last| fits(last, 3))
        && groups.all(|group| fits(group, if divider == ',' { 2 } else { 3 }))
}

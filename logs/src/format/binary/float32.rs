//! From a `float32` to the number that it stands for.

/// The powers of ten that `f64` holds exactly.
const POWERS: [f64; 23] = {
    let (mut powers, mut place) = ([1.0; 23], 1);
    while place < powers.len() {
        powers[place] = powers[place - 1] * 10.0;
        place += 1;
    }
    powers
};

/// The shortest decimal that gives a `float32`, which is how a table of text would have it.
///
/// A limit of `0.8f` is stored as 0.800000012, and would otherwise break `x <= 0.8`. The order of values is kept.
#[inline]
pub fn widened(value: f32) -> f64 {
    /// To add this and take it away again rounds to a whole number.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    let (exact, exponent) = (f64::from(value), (value.to_bits() >> 23 & 0xFF) as i32 - 127);
    // Below a power of two the gap is narrower than above it.
    if !(-26..17).contains(&exponent) || value.to_bits() << 9 == 0 {
        return if value == 0.0 { exact } else { through_text(value) };
    }
    // With this many decimals it has 6 or 7 digits, as 1233 / 4096 is just under log10(2).
    let decimals = (5 - ((exponent * 1233) >> 12)) as usize;
    let half_gap = f64::from_bits(((exponent - 24 + 1023) as u64) << 52);
    let digits = |decimals: usize| exact * POWERS[decimals] + ROUNDER - ROUNDER;
    let misses =
        |&decimals: &usize| (digits(decimals) - exact * POWERS[decimals]).abs() > half_gap * POWERS[decimals];
    // Nine digits always give the value back, and any decimal of up to six that does is the only one.
    // So it is enough to count the lengths between that miss, which needs no branch.
    let fewest = decimals - 1;
    let decimals = fewest + (fewest..fewest + 4).filter(misses).count();
    digits(decimals) / POWERS[decimals]
}

fn through_text(value: f32) -> f64 {
    fast_float2::parse(zmij::Buffer::new().format(value)).unwrap_or(value.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With `SKEWMON_EFFORT=5000` or more, this tries every `float32`.
    #[test]
    fn arithmetic_gives_what_text_does() {
        let effort = std::env::var("SKEWMON_EFFORT").map_or(1, |effort| effort.parse().unwrap());
        let powers_of_two = (0..512).flat_map(|top: u32| [top << 23, (top << 23).wrapping_sub(1)]);
        let short = (0..20_000u16).map(|digits| (f32::from(digits) / 1000.0).to_bits());
        for bits in (0..=u32::MAX).step_by(4999usize.div_ceil(effort)).chain(powers_of_two).chain(short) {
            let value = f32::from_bits(bits);
            assert!(value.is_nan() || widened(value).to_bits() == through_text(value).to_bits(), "{value:e}");
        }
    }
}

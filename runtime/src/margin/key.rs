//! Floats as whole numbers in the same order, so that a search can tell neighbours.

/// The place of a number that is not NaN among all floats. Both zeros have 0.
pub(super) type Key = i64;

pub(super) const INFINITY: Key = f64::INFINITY.to_bits() as Key;

pub(super) fn key(value: f64) -> Key {
    let size = value.abs().to_bits() as Key;
    if value < 0.0 { -size } else { size }
}

pub(super) fn value(key: Key) -> f64 {
    let size = f64::from_bits(key.unsigned_abs());
    if key < 0 { -size } else { size }
}

/// A key strictly between two that are not neighbours: half way in value, if both are finite.
pub(super) fn between(low: Key, high: Key) -> Key {
    let is_finite = -INFINITY < low && high < INFINITY;
    if is_finite {
        key(value(low).midpoint(value(high))).clamp(low + 1, high - 1)
    } else {
        low.midpoint(high)
    }
}

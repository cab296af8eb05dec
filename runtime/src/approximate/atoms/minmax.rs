//! The minimum and maximum of a column on each tile.

use alloc::vec::Vec;

use super::inputs::Series;
use super::tiles::TileRows;
use crate::predicate::bounds::{Bounds, greater, lesser};
use crate::predicate::simd::vectorised;

/// Sets `lows` and `highs` to the extremes of `series` on each tile. `spare` is working space.
pub(super) fn on_tiles(
    series: Series<'_>,
    rows: &TileRows,
    [lows, highs]: [&mut Vec<f64>; 2],
    spare: &mut [Vec<f64>; 2],
) {
    let count = rows.regular + rows.rest.len();
    lows.resize(count, 0.0);
    highs.resize(count, 0.0);
    vectorised(
        count,
        #[inline(always)]
        || {
            if rows.regular > 0 {
                let values = &series.values
                    [rows.first.low - series.first..=rows.of(rows.regular - 1).high - series.first];
                regular(values, rows, &mut lows[..rows.regular], spare, lesser);
                regular(values, rows, &mut highs[..rows.regular], spare, greater);
            }
            for ((range, low), high) in
                rows.rest.iter().zip(&mut lows[rows.regular..]).zip(&mut highs[rows.regular..])
            {
                Bounds { low: *low, high: *high } = series.bounds(*range);
            }
        },
    );
    for (tile, high) in highs[..rows.regular].iter_mut().enumerate().filter(|_| series.may_have_nan) {
        *high = series.bounds(rows.of(tile)).high;
    }
}

/// The extremes of some values. The high one is NaN if any is.
#[inline(always)]
pub(crate) fn of(values: &[f64], may_have_nan: bool) -> Bounds {
    let (low, high) = extremes(values);
    Bounds { low, high: if may_have_nan && has_nan(values) { f64::NAN } else { high } }
}

#[inline(always)]
pub(super) fn has_nan(values: &[f64]) -> bool {
    values.iter().fold(false, |any, value| any | value.is_nan())
}

/// One extreme of each regular tile.
///
/// The rows are halved pairwise until one entry stands for a stride. A tile is then a few whole
/// entries, and at most one more from each halving.
#[inline(always)]
fn regular(
    values: &[f64],
    rows: &TileRows,
    out: &mut [f64],
    spare: &mut [Vec<f64>; 2],
    pick: impl Fn(f64, f64) -> f64 + Copy,
) {
    let (mut stride, mut len, mut is_empty) = (rows.stride, rows.first.count(), true);
    let ([mut current, mut next], mut entries) = (spare.each_mut(), values.len());
    while stride > 1 && len > 0 {
        let source = if stride == rows.stride { values } else { &current[..entries] };
        if len % 2 == 1 {
            let odd = source[len - 1..].iter().step_by(stride);
            out.iter_mut()
                .zip(odd)
                .for_each(|(out, &odd)| *out = if is_empty { odd } else { pick(*out, odd) });
            is_empty = false;
        }
        next.resize(next.len().max(entries / 2), 0.0);
        next.iter_mut().zip(source.as_chunks::<2>().0).for_each(|(half, &[a, b])| *half = pick(a, b));
        core::mem::swap(&mut current, &mut next);
        (stride, len, entries) = (stride / 2, len / 2, entries / 2);
    }
    let source = if stride == rows.stride { values } else { &current[..entries] };
    for first in (0..len).step_by(3) {
        let [a, b, c] = [0, 1, 2].map(|offset| &source[(first + offset).min(len - 1)..][..out.len()]);
        for (((out, &a), &b), &c) in out.iter_mut().zip(a).zip(b).zip(c) {
            *out = pick(pick(a, b), if is_empty { c } else { pick(*out, c) });
        }
        is_empty = false;
    }
}

#[inline(always)]
fn extremes(values: &[f64]) -> (f64, f64) {
    let Some(&last) = values.last_chunk::<4>() else {
        let (first, middle, last) = (values[0], values[values.len() / 2], values[values.len() - 1]);
        return (lesser(lesser(first, middle), last), greater(greater(first, middle), last));
    };
    // The last four overlap the whole chunks, which saves a loop over the remainder.
    let (mut lows, mut highs) = (last, last);
    for chunk in values[..values.len() - 1].as_chunks::<4>().0 {
        lows = core::array::from_fn(|lane| lesser(lows[lane], chunk[lane]));
        highs = core::array::from_fn(|lane| greater(highs[lane], chunk[lane]));
    }
    let reduce = |[a, b, c, d]: [f64; 4], pick: fn(f64, f64) -> f64| pick(pick(a, c), pick(b, d));
    (reduce(lows, lesser), reduce(highs, greater))
}

//! Finding a place in sorted times, near a known one.

use crate::Time;

/// How many leading `times` satisfy `is_before`, given that the first `known` do.
///
/// The cost follows the logarithm of the distance from `known`.
#[inline]
pub(crate) fn count_from(times: &[Time], mut known: usize, is_before: impl Fn(Time) -> bool) -> usize {
    let mut step = 1;
    while times.get(known + step - 1).is_some_and(|&time| is_before(time)) {
        known += step;
        step *= 2;
    }
    let unsure = &times[known..times.len().min(known + step - 1)];
    known + unsure.partition_point(|&time| is_before(time))
}

/// How many leading `times` satisfy `is_before`, searching back from the last.
#[inline]
pub(crate) fn count_from_end(times: &[Time], is_before: impl Fn(Time) -> bool) -> usize {
    let (mut limit, mut step) = (times.len(), 4);
    while limit > step && !is_before(times[limit - step]) {
        limit -= step;
        step *= 2;
    }
    let known = limit.saturating_sub(step);
    known + times[known..limit].partition_point(|&time| is_before(time))
}

/// Like [`count_from`], for when the answer is likely to be `known + guess`.
#[inline(always)]
pub(crate) fn count_near(
    times: &[Time],
    known: usize,
    guess: usize,
    is_before: impl Fn(Time) -> bool,
) -> usize {
    let holds = |row: usize| times.get(row).is_some_and(|&time| is_before(time));
    let from = if guess > 0 && holds(known + guess - 1) { known + guess } else { known };
    if holds(from) { count_from(times, from + 1, &is_before) } else { from }
}

/// Like [`count_near`], for when jitter may put the answer a row or two to either side. It then takes no branch.
#[inline(always)]
pub(crate) fn count_about(
    times: &[Time],
    known: usize,
    guess: usize,
    is_before: impl Fn(Time) -> bool,
) -> usize {
    const AROUND: usize = 6;
    let from = known + guess.saturating_sub(AROUND / 2);
    if let Some(around) = times.get(from..).and_then(<[Time]>::first_chunk::<AROUND>) {
        let count = around.iter().filter(|&&time| is_before(time)).count();
        if count < AROUND && (count > 0 || from == known) {
            return from + count;
        }
    }
    count_near(times, known, guess, is_before)
}

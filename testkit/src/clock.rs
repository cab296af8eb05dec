//! The rules of a retiming where each agent has a clock of its own.

use std::cmp::Ordering;
use std::fmt;

use fastrand::Rng;

use crate::Row;
use crate::zone::{Moment, Zone};

/// One agent's clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clock {
    /// Each row moves by less than this many nanoseconds, or not at all if it is 0.
    pub error: i64,
    /// By how many millionths of their distance two rows may move closer together or further apart.
    pub drift: Option<i64>,
}

impl Clock {
    /// Whether it allows these true times for the rows of `log`.
    pub(crate) fn allows(self, log: &[Row], times: &[i64]) -> bool {
        let rows: Vec<(i64, i64)> = log.iter().map(|row| row.time).zip(times.iter().copied()).collect();
        let fit = |(t, tau): (i64, i64), (later_t, later_tau): (i64, i64)| {
            let change = i128::from((later_tau - tau) - (later_t - t)).abs();
            let allowed = |drift: i64| i128::from(drift) * i128::from(later_t - t);
            tau < later_tau && self.drift.is_none_or(|drift| 1_000_000 * change <= allowed(drift))
        };
        rows.iter().enumerate().all(|(place, &(t, tau))| {
            ((tau - t).abs() < self.error || tau == t)
                && rows[place + 1..].iter().all(|&later| fit((t, tau), later))
        })
    }

    /// Keeps the retimings of `zone` in which it allows the true `times` for the rows of `log`.
    pub(crate) fn restrict(self, zone: &mut Zone, log: &[Row], times: &[Moment]) {
        for (place, (row, &time)) in log.iter().zip(times).enumerate() {
            if self.error == 0 {
                zone.require(time, Ordering::Equal, Moment::at(row.time));
            } else {
                zone.require(time, Ordering::Greater, Moment::at(row.time - self.error));
                zone.require(time, Ordering::Less, Moment::at(row.time + self.error));
            }
            for (earlier, &earlier_time) in log[..place].iter().zip(times) {
                zone.require(earlier_time, Ordering::Less, time);
                let distance = row.time - earlier.time;
                if let Some(drift) = self.drift {
                    zone.require_at_most(time, earlier_time.plus_share(distance, 1_000_000 + drift));
                    zone.require_at_most(earlier_time.plus_share(distance, 1_000_000 - drift), time);
                }
            }
        }
    }

    /// Random true times that it allows for the rows of `log`. They favour extremes, and ties with `others`.
    pub(crate) fn random_times(self, log: &[Row], others: &[i64], rng: &mut Rng) -> Vec<i64> {
        let (reach, leaning) = ((self.error - 1).max(0), rng.u8(0..5));
        let mut times: Vec<i64> = Vec::new();
        for (place, row) in log.iter().enumerate() {
            let (mut first, mut last) = (row.time - reach, row.time + reach);
            if let Some(&before) = times.last() {
                let distance = row.time - log[place - 1].time;
                first = first.max(before + 1);
                if let Some(drift) = self.drift {
                    let change = (i128::from(distance) * i128::from(drift) / 1_000_000) as i64;
                    (first, last) =
                        (first.max(before + distance - change), last.min(before + distance + change));
                }
            }
            let ties: Vec<i64> =
                others.iter().copied().filter(|time| (first..=last).contains(time)).collect();
            let choice = match if leaning < 2 { leaning } else { rng.u8(0..4) } {
                0 => Some(first),
                1 => Some(last),
                2 => rng.choice(ties),
                _ => None,
            };
            times.push(choice.unwrap_or_else(|| rng.i64(first..=last)));
        }
        times
    }
}

/// Prints the braces of a `clock` item.
impl fmt::Display for Clock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let drift = self.drift.map(|drift| format!(", drift: {drift}ppm"));
        write!(f, "{{ error: {}ns{} }}", self.error, drift.unwrap_or_default())
    }
}

//! Reads dates of the form `2026-03-14T12:00:59.5+02:00`, working each day out only once.

use jiff::SignedDuration;
use jiff::civil::Date;
use jiff::tz::TimeZone;

use super::scan::{POWERS, Scan};
use crate::notation::TimeUnit;

const SECOND: i64 = TimeUnit::Seconds.nanos();

/// How the dates of a column are written.
#[derive(Clone, Debug, PartialEq)]
pub struct DateForm {
    /// Whether each has its offset.
    pub has_offset: bool,
    /// The zone of those that have none, unless they are taken at face value.
    pub zone: Option<TimeZone>,
}

/// The date that was read last, and when its day began.
pub type KnownDay = Option<([u8; 10], i64)>;

impl DateForm {
    /// The nanoseconds since 1970 of the date that `scan` is at. `known` belongs to this form.
    #[inline]
    pub fn read(&self, scan: &mut Scan, known: &mut KnownDay) -> Option<i64> {
        let (&date, &[b'T' | b' ', h1, h2, b':', m1, m2, b':', s1, s2]) =
            (scan.take::<10>()?, scan.take::<9>()?)
        else {
            return None;
        };
        let midnight = match *known {
            Some((same, midnight)) if same == date => midnight,
            _ => known.insert((date, self.midnight(date)?)).1,
        };
        let mut seconds = below(24, h1, h2)? * 3600 + below(60, m1, m2)? * 60 + below(60, s1, s2)?;
        let mut fraction = 0;
        if scan.eat(b'.') {
            let decimals = Some(scan.digits(&mut fraction)).filter(|decimals| (1..=9).contains(decimals))?;
            fraction *= POWERS[9 - decimals];
        }
        if self.has_offset && !scan.eat(b'Z') {
            let &[sign @ (b'+' | b'-'), h1, h2] = scan.take()? else { return None };
            let has_minutes = scan.eat(b':') || scan.peek().is_ascii_digit();
            let &[m1, m2] = if has_minutes { scan.take()? } else { b"00" };
            seconds +=
                (below(24, h1, h2)? * 3600 + below(60, m1, m2)? * 60) * if sign == b'-' { 1 } else { -1 };
        }
        midnight.checked_add(seconds * SECOND + fraction as i64)
    }

    /// When a day began, unless the zone's offset changes within a day of it.
    #[cold]
    fn midnight(&self, text: [u8; 10]) -> Option<i64> {
        let [y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2] = text else { return None };
        let year = Some(below(100, y1, y2)? * 100 + below(100, y3, y4)?).filter(|&year| year >= 1000)?;
        let date = Date::new(year as i16, below(13, m1, m2)? as i8, below(32, d1, d2)? as i8).ok()?;
        let (zone, day) = (self.zone.clone().unwrap_or(TimeZone::UTC), SignedDuration::from_hours(24));
        let midnight = zone.to_ambiguous_timestamp(date.into()).unambiguous().ok()?;
        let change = zone.following(midnight.checked_sub(day).ok()?).next();
        let is_steady = change.is_none_or(|change| change.timestamp().duration_since(midnight) > 2 * day);
        midnight.as_nanosecond().try_into().ok().filter(|_| is_steady)
    }
}

/// The number that two digits make, if it is below `limit`.
#[inline(always)]
fn below(limit: i64, tens: u8, ones: u8) -> Option<i64> {
    let [tens, ones] = [tens, ones].map(|digit| i64::from(digit.wrapping_sub(b'0')));
    Some(10 * tens + ones).filter(|&number| tens < 10 && ones < 10 && number < limit)
}

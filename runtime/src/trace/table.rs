//! One agent's rows, stored by column.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use crate::predicate::simd::vectorised;
use crate::{AgentId, Derived, Error, MAX_NANOS, Retiming, Time};

/// One agent's rows, with strictly increasing times.
///
/// Real and Boolean signals are numbered separately, each in the order of their declaration. The
/// derived columns follow the real signals.
#[derive(Clone, Debug)]
pub struct Table {
    times: Vec<Time>,
    reals: Vec<Vec<f64>>,
    flags: Vec<Vec<bool>>,
    /// The Boolean signals that are events, and so are not held.
    events: Vec<usize>,
    derived: Vec<Derived>,
    smallest_gap: u64,
    /// Whether any value has ever been NaN, so that loops need not look for one in vain.
    may_have_nan: bool,
}

/// What became of a row that a [`Table`] accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pushed {
    /// It is a new row.
    Appended,
    /// It has the time and the values of the row before it.
    Repeated,
    /// It has the time of the row before it, whose different values it replaced.
    Replaced,
}

impl Table {
    /// An empty table with this many real and Boolean signals.
    pub fn new(reals: usize, flags: usize) -> Self {
        Self::with_columns(reals, flags, &[], &[])
    }

    /// The same, where the Boolean signals at some slots are `events`, and with some `derived` columns.
    pub fn with_columns(reals: usize, flags: usize, events: &[usize], derived: &[Derived]) -> Self {
        Self {
            times: Vec::new(),
            reals: vec![Vec::new(); reals + derived.len()],
            flags: vec![Vec::new(); flags],
            events: events.into(),
            derived: derived.into(),
            smallest_gap: u64::MAX,
            may_have_nan: false,
        }
    }

    /// Adds a row, which has a value for each signal. Of rows with the same time the last wins,
    /// but an event in any of them counts.
    #[inline(always)]
    pub fn push(&mut self, time: Time, reals: &[f64], flags: &[bool]) -> Result<Pushed, Error> {
        debug_assert!(
            reals.len() + self.derived.len() == self.reals.len() && flags.len() == self.flags.len()
        );
        self.may_have_nan |= reals.iter().fold(false, |any, value| any | value.is_nan());
        if let Some(&previous) = self.times.last() {
            if time <= previous {
                return self.replace_last(time, reals, flags);
            }
            self.smallest_gap = self.smallest_gap.min(time.0.abs_diff(previous.0));
        }
        self.times.push(time);
        for (&value, column) in reals.iter().zip(&mut self.reals) {
            column.push(value);
        }
        for (&value, column) in flags.iter().zip(&mut self.flags) {
            column.push(value);
        }
        if !self.derived.is_empty() {
            self.derive(self.len() - 1);
        }
        Ok(Pushed::Appended)
    }

    /// Works out the derived columns anew from the row `first` on.
    #[cold]
    #[inline(never)]
    fn derive(&mut self, first: usize) {
        let count = self.reals.len() - self.derived.len();
        let (signals, columns) = self.reals.split_at_mut(count);
        for (derived, column) in self.derived.iter().zip(columns) {
            column.truncate(first);
            for row in first..self.times.len() {
                column.push(derived.at(row, column.last().copied(), signals, &self.flags));
            }
        }
    }

    #[cold]
    fn replace_last(&mut self, time: Time, reals: &[f64], flags: &[bool]) -> Result<Pushed, Error> {
        let last = self.len() - 1;
        let previous = self.times[last];
        if time < previous {
            return Err(Error::TimeGoesBack { previous, time });
        }
        let mut same = true;
        for (&value, column) in reals.iter().zip(&mut self.reals) {
            same &= core::mem::replace(&mut column[last], value).to_bits() == value.to_bits();
        }
        for (slot, (&value, column)) in flags.iter().zip(&mut self.flags).enumerate() {
            if self.events.contains(&slot) {
                column[last] |= value;
            } else {
                same &= core::mem::replace(&mut column[last], value) == value;
            }
        }
        self.derive(last);
        Ok(if same { Pushed::Repeated } else { Pushed::Replaced })
    }

    /// Adds a row with the values of the last one, which must exist, and with no event.
    pub(crate) fn repeat(&mut self, time: Time) -> Result<(), Error> {
        let last = self.len() - 1;
        let previous = self.times[last];
        if time < previous {
            return Err(Error::TimeGoesBack { previous, time });
        } else if time > previous {
            self.smallest_gap = self.smallest_gap.min(time.0.abs_diff(previous.0));
            self.times.push(time);
            self.reals.iter_mut().for_each(|column| column.push(column[last]));
            self.flags.iter_mut().for_each(|column| column.push(column[last]));
            self.events.iter().for_each(|&slot| self.flags[slot][last + 1] = false);
            self.derive(last + 1);
        }
        Ok(())
    }

    /// Adds all rows of a table with the same signals.
    ///
    /// # Panics
    ///
    /// If its first row is not later than the last one here.
    pub fn append(&mut self, later: &Self) {
        if let (Some(last), Some(first)) = (self.times.last(), later.times.first()) {
            assert!(last < first, "time must go on");
            self.smallest_gap = self.smallest_gap.min(first.0.abs_diff(last.0));
        }
        self.smallest_gap = self.smallest_gap.min(later.smallest_gap);
        self.may_have_nan |= later.may_have_nan;
        self.times.extend(&later.times);
        self.reals.iter_mut().zip(&later.reals).for_each(|(column, more)| column.extend(more));
        self.flags.iter_mut().zip(&later.flags).for_each(|(column, more)| column.extend(more));
        self.derive(self.len() - later.len());
    }

    /// Adds a row for each of `times`, with the first values of each real and Boolean signal's column.
    ///
    /// # Panics
    ///
    /// If the times do not increase from the last one here, or a column is too short.
    pub fn extend(&mut self, times: &[Time], reals: &[Vec<f64>], flags: &[Vec<bool>]) {
        assert!(reals.len() + self.derived.len() == self.reals.len() && flags.len() == self.flags.len());
        let first = self.len();
        let gaps = |(goes_on, smallest): (bool, u64), (before, time): (&Time, &Time)| {
            (goes_on & (before < time), smallest.min(time.0.wrapping_sub(before.0) as u64))
        };
        let joint = self.times.last().zip(times.first()).into_iter().fold((true, self.smallest_gap), gaps);
        let later = times.get(1..).unwrap_or_default();
        let (goes_on, smallest) = vectorised(times.len(), || times.iter().zip(later).fold(joint, gaps));
        assert!(goes_on, "time must go on");
        self.smallest_gap = smallest;
        self.times.extend(times);
        for (column, more) in self.reals.iter_mut().zip(reals.iter().map(|more| &more[..times.len()])) {
            self.may_have_nan |=
                vectorised(more.len(), || more.iter().fold(false, |any, x| any | x.is_nan()));
            column.extend(more);
        }
        self.flags.iter_mut().zip(flags).for_each(|(column, more)| column.extend(&more[..times.len()]));
        self.derive(first);
    }

    /// Makes room for this many more rows.
    pub fn reserve(&mut self, rows: usize) {
        self.times.reserve(rows);
        self.reals.iter_mut().for_each(|column| column.reserve(rows));
        self.flags.iter_mut().for_each(|column| column.reserve(rows));
    }

    /// Drops all rows, and keeps their room.
    pub fn clear(&mut self) {
        self.forget(self.len());
        (self.smallest_gap, self.may_have_nan) = (u64::MAX, false);
    }

    /// Drops the oldest `rows`.
    pub(crate) fn forget(&mut self, rows: usize) {
        self.times.drain(..rows);
        self.reals.iter_mut().for_each(|column| drop(column.drain(..rows)));
        self.flags.iter_mut().for_each(|column| drop(column.drain(..rows)));
    }

    #[inline]
    pub(crate) fn may_have_nan(&self) -> bool {
        self.may_have_nan
    }

    /// No two rows are fewer nanoseconds apart than this.
    pub fn smallest_gap(&self) -> u64 {
        self.smallest_gap
    }

    /// The gap between each two of these rows, if it is the smallest of all and so the same throughout.
    #[inline]
    pub(crate) fn even_gap(&self, rows: RangeInclusive<usize>) -> Option<i64> {
        let length = self.times[*rows.end()].0.abs_diff(self.times[*rows.start()].0);
        let shortest = self.smallest_gap.checked_mul((rows.end() - rows.start()) as u64)?;
        i64::try_from(self.smallest_gap).ok().filter(|_| length == shortest)
    }

    /// The time of the last row.
    #[inline]
    pub(crate) fn last_time(&self) -> Option<Time> {
        self.times.last().copied()
    }

    /// A table of only these rows, which are in order. Its derived columns still tell of all rows.
    pub(crate) fn select(&self, rows: &[usize]) -> Self {
        fn pick<T: Copy>(column: &[T], rows: &[usize]) -> Vec<T> {
            rows.iter().map(|&row| column[row]).collect()
        }
        Self {
            times: pick(&self.times, rows),
            reals: self.reals.iter().map(|column| pick(column, rows)).collect(),
            flags: self.flags.iter().map(|column| pick(column, rows)).collect(),
            events: Vec::new(),
            derived: Vec::new(),
            ..*self
        }
    }

    /// The times, to be changed in a way that keeps their order.
    pub(crate) fn times_mut(&mut self) -> &mut [Time] {
        // Only a lower bound is still known.
        self.smallest_gap = 1;
        &mut self.times
    }

    /// The same rows under `retiming`, as the log of the agent at this place in the spec.
    ///
    /// If the first row comes later, its values are also given at its timestamp, so that the log begins as early as before.
    pub fn retimed(&self, agent: AgentId, retiming: &Retiming) -> Result<Self, Error> {
        let mut table = self.clone();
        for moved in retiming.moves().iter().filter(|moved| moved.agent_index == agent) {
            let time = table.times.get_mut(moved.row).filter(|time| **time == moved.logged);
            *time.ok_or(Error::ForeignRetiming)? = moved.retimed;
        }
        if table.times.first() > self.times.first() {
            table.times.insert(0, self.times[0]);
            table.reals.iter_mut().for_each(|column| column.insert(0, column[0]));
            table.flags.iter_mut().for_each(|column| column.insert(0, column[0]));
            self.events.iter().for_each(|&slot| table.flags[slot][0] = false);
        }
        table.smallest_gap =
            table.times.windows(2).map(|pair| pair[1].0.abs_diff(pair[0].0)).min().unwrap_or(u64::MAX);
        table.times.is_sorted_by(|a, b| a < b).then_some(table).ok_or(Error::ForeignRetiming)
    }

    /// The number of rows.
    #[inline]
    pub fn len(&self) -> usize {
        self.times.len()
    }

    /// Whether there are no rows.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.times.is_empty()
    }

    /// The time of each row.
    #[inline]
    pub fn times(&self) -> &[Time] {
        &self.times
    }

    #[inline]
    pub(crate) fn columns(&self) -> (&[Vec<f64>], &[Vec<bool>]) {
        (&self.reals, &self.flags)
    }

    /// The values of a real signal.
    #[inline]
    pub fn reals(&self, slot: usize) -> &[f64] {
        &self.reals[slot]
    }

    /// The values of a Boolean signal.
    #[inline]
    pub fn flags(&self, slot: usize) -> &[bool] {
        &self.flags[slot]
    }
}

/// The end of a trace that begins at `start`: the one `asked` for, or else just after the last row.
pub(crate) fn end_of<'a>(
    tables: impl IntoIterator<Item = &'a Table>,
    start: Time,
    asked: Option<Time>,
) -> Result<Time, Error> {
    let end = match asked {
        Some(end) => end,
        None => {
            let (last, gap) = tables.into_iter().fold((None, u64::MAX), |(last, gap), table| {
                (table.last_time().max(last), table.smallest_gap.min(gap))
            });
            let gap = if gap == u64::MAX { 1_000_000_000 } else { gap };
            Time(last.unwrap_or(start).0.checked_add_unsigned(gap).ok_or(Error::TimeOutOfRange)?)
        }
    };
    if end <= start {
        Err(Error::EmptyTrace { start, end })
    } else if end.0.abs_diff(start.0) > MAX_NANOS.unsigned_abs() {
        Err(Error::TraceTooLong { start, end })
    } else {
        Ok(end)
    }
}

//! One agent's rows, typed by the spec.

use core::fmt;
use core::marker::PhantomData;

use crate::{AgentId, Derived, Error, IntoTime, Retiming, Table, Time};

/// The values of an agent's signals at one time. Generated code implements this.
pub trait Row: Sized {
    /// The numbers of real and of Boolean signals.
    #[doc(hidden)]
    const COLUMNS: (usize, usize);

    /// The Boolean signals that are events.
    #[doc(hidden)]
    const EVENTS: &[usize] = &[];

    /// The columns that are worked out from the signals.
    #[doc(hidden)]
    const DERIVED: &[Derived] = &[];

    /// Gives `take` the real and the Boolean values.
    #[doc(hidden)]
    fn split<T>(&self, take: impl FnOnce(&[f64], &[bool]) -> T) -> T;

    /// Reads a row back.
    #[doc(hidden)]
    fn read(table: &Table, row: usize) -> Self;
}

/// The rows of one agent, stamped by its own clock.
#[derive(Clone)]
pub struct Log<R> {
    table: Table,
    rows: PhantomData<fn() -> R>,
}

impl<R: Row> Log<R> {
    /// A log without rows.
    pub fn new() -> Self {
        Self {
            table: Table::with_columns(R::COLUMNS.0, R::COLUMNS.1, R::EVENTS, R::DERIVED),
            rows: PhantomData,
        }
    }

    /// Adds a row, whose values hold until the next.
    ///
    /// A row with the time of the last one replaces it, but keeps its events.
    ///
    /// # Errors
    ///
    /// If the time is before that of the last row, or out of range. The log is then unchanged.
    #[inline]
    pub fn push(&mut self, time: impl IntoTime, row: R) -> Result<(), Error> {
        let time = time.into_time()?;
        row.split(|reals, flags| self.table.push(time, reals, flags)).map(drop)
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.table.is_empty()
    }

    /// The rows with their times, oldest first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Time, R)> + ExactSizeIterator {
        self.table.times().iter().enumerate().map(|(row, &time)| (time, R::read(&self.table, row)))
    }

    #[doc(hidden)]
    pub fn retime(&mut self, agent: AgentId, retiming: &Retiming) -> Result<(), Error> {
        self.table.retimed(agent, retiming).map(|table| self.table = table)
    }

    #[doc(hidden)]
    pub fn table_mut(&mut self) -> &mut Table {
        &mut self.table
    }

    #[doc(hidden)]
    pub fn table(&self) -> &Table {
        &self.table
    }
}

impl<R: Row> Default for Log<R> {
    fn default() -> Self {
        Self::new()
    }
}

impl<R: Row + fmt::Debug> fmt::Debug for Log<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

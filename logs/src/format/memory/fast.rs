//! The fast path: runs of plain rows go from their columns straight into a table.
//!
//! It never refuses or counts anything. At the first row that is not plain it stops, and the
//! general rules take that row.

use skewmon_compiler::spec::{AgentId, SignalKind};
use skewmon_runtime::Time;

use super::values::Values;
use crate::layout::Layout;
use crate::rows::assembler::LatestValues;
use crate::rows::part::PartId;
use crate::rows::reader::RowReader;
use crate::rows::tables::Tables;

/// How to read the plain rows of one agent's columns.
pub struct FastPath<'a> {
    agent: AgentId,
    times: &'a Values,
    shift: i64,
    /// The cells of each signal that has a column, after its place among those of its type.
    reals: Vec<(usize, &'a [Option<f64>])>,
    flags: Vec<(usize, &'a [Option<bool>])>,
}

impl<'a> FastPath<'a> {
    /// For the rows that follow the first, if they may be plain rows.
    pub fn new(columns: &'a [(String, Values)], layout: &Layout, rows: &RowReader) -> Option<Self> {
        let is_simple = layout.agent.is_none()
            && layout.by_signal.is_none()
            && layout.date.is_none()
            && !rows.context.options.sort;
        let agent = rows.owner.agent().filter(|_| is_simple)?;
        let shift = Some(rows.timeline(agent)).filter(|timeline| timeline.is_numeric())?.shift;
        let (mut reals, mut flags) = (Vec::new(), Vec::new());
        for (id, column) in rows.context.signals(agent).zip(layout.binding(agent)) {
            let Some(column) = *column else { continue };
            let signal = rows.context.spec.signal(id);
            match (signal.kind, &columns[column.0].1) {
                (SignalKind::Real, Values::Reals(cells)) if signal.enumeration.is_none() => {
                    reals.push((signal.slot, &cells[..]))
                }
                (SignalKind::Bool, Values::Bools(cells)) => flags.push((signal.slot, &cells[..])),
                _ => return None,
            }
        }
        Some(Self { agent, times: &columns[layout.time.0].1, shift, reals, flags })
    }

    /// Appends the plain rows from the `first` on, which follows a row at `latest`. Says how many there were.
    pub fn run(&self, first: usize, mut latest: Time, rows: &mut RowReader, tables: &mut Tables) -> usize {
        let is_telling = rows.parts[PartId::of(self.agent).0].mixture.telling_columns().next().is_some();
        if is_telling || !rows.may_go_on_plainly(self.agent) {
            return 0;
        }
        let (mut plain, mut values) =
            (rows.context.empty_table(self.agent), LatestValues::new(&rows.context, self.agent));
        for row in first..self.times.len() {
            match self.row(row, &mut values) {
                Some(time) if latest < time && plain.push(time, &values.reals, &values.flags).is_ok() => {
                    latest = time
                }
                _ => break,
            }
        }
        if tables.goes_on_with(self.agent, &plain) {
            tables.extend(rows, self.agent, &plain);
            return plain.len();
        }
        0
    }

    #[inline]
    fn row(&self, row: usize, values: &mut LatestValues) -> Option<Time> {
        let nanos = match self.times {
            Values::Nanoseconds(cells) => cells[row]?,
            Values::Seconds(cells) => whole_nanos(cells[row]?)?,
            Values::Reals(_) | Values::Bools(_) | Values::Texts(_) => return None,
        };
        for &(slot, cells) in &self.reals {
            values.reals[slot] = cells[row].filter(|value| !value.is_nan())?;
        }
        for &(slot, cells) in &self.flags {
            values.flags[slot] = cells[row]?;
        }
        nanos.checked_add(self.shift).map(Time::from_nanos)
    }
}

/// The shortest decimal that gives `seconds`, if it is under 10^15 whole nanoseconds.
///
/// No two decimals of up to 15 digits give the same float. So if this one gives it, none is shorter.
fn whole_nanos(seconds: f64) -> Option<i64> {
    let nanos = (seconds * 1e9).round();
    (nanos.abs() < 1e15 && nanos / 1e9 == seconds).then_some(nanos as i64)
}

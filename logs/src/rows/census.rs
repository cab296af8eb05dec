//! A count of what the records of a table hold, taken in place of reading them as rows.

use std::collections::{BTreeMap, BTreeSet};

use skewmon_compiler::spec::AgentId;
use skewmon_runtime::Time;

use super::mixture::Mixture;
use super::reader::RowReader;
use super::record::Record;
use super::timing::{AgentClock, RowTiming};
use crate::cell::axis::Axis;
use crate::cell::kind::CellSummary;
use crate::layout::{ColumnId, Layout};
use crate::message::Position;

/// How many series are told apart, and how many columns.
pub const MOST_COUNTED: usize = 10_000;

/// How many rows there are, and when.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    /// How many.
    pub rows: u64,
    /// The earliest time and the latest, with what they count from.
    pub span: Option<(Time, Time, Axis)>,
}

impl Extent {
    /// The extent of both together.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        let spans = self.span.into_iter().chain(other.span);
        let span = spans.reduce(|(first, last, axis), (from, to, _)| (first.min(from), last.max(to), axis));
        Self { rows: self.rows + other.rows, span }
    }

    /// The seconds from the earliest time to the latest.
    pub fn seconds(self) -> Option<f64> {
        self.span.map(|(first, last, _)| last.as_nanos().abs_diff(first.as_nanos()) as f64 / 1e9)
    }

    /// The mean number of rows a second.
    pub fn rate(self) -> Option<f64> {
        self.seconds().filter(|&seconds| seconds > 0.0).map(|seconds| (self.rows - 1) as f64 / seconds)
    }
}

/// The cells that a series has in the agent column and in the signal column.
pub type SeriesKey = [Option<String>; 2];

/// The rows that have one order in time.
#[derive(Debug, Default)]
pub struct Series {
    /// How many there are, and when.
    pub extent: Extent,
    /// What they have in each column, by its place in [`Census::names`].
    pub cells: BTreeMap<usize, CellSummary>,
    /// Whether a column shows them to be several series after all.
    pub mixture: Mixture,
    /// How many series had begun before it.
    pub order: usize,
    clock: AgentClock,
}

/// What the records of one source hold.
#[derive(Debug, Default)]
pub struct Census {
    /// The columns of all layouts, in the order in which they came.
    pub names: Vec<String>,
    /// The layout of the first record.
    pub first: Option<Layout>,
    /// The rows.
    pub series: BTreeMap<SeriesKey, Series>,
    /// The columns that are not to be decoded.
    pub skipped: BTreeSet<String>,
    /// Whether a time could not be read.
    pub has_bad_time: bool,
    /// Whether there were more series or columns than are counted.
    pub is_full: bool,
    /// The names of the latest layout, and the place of each among all.
    latest: (Vec<String>, Vec<usize>),
}

impl Census {
    /// Before the first record.
    pub fn new(skipped: BTreeSet<String>) -> Self {
        Self { skipped, ..Self::default() }
    }

    /// The columns that a format must decode.
    pub fn needed_columns(&self, layout: &Layout) -> BTreeSet<ColumnId> {
        layout.columns().filter(|(_, name)| !self.skipped.contains(*name)).map(|(column, _)| column).collect()
    }

    /// Counts a record. Its time is read by the rules of `rows`.
    pub fn see(&mut self, rows: &mut RowReader, layout: &Layout, record: &impl Record, position: Position) {
        if self.latest.0 != layout.names {
            self.place_columns(layout);
        }
        let key = [layout.agent, layout.by_signal.map(|columns| columns.name)]
            .map(|column| Some(record.cell(column?).into_text().into_owned()));
        if self.series.len() >= MOST_COUNTED && !self.series.contains_key(&key) {
            self.is_full = true;
            return;
        }
        let order = self.series.len();
        let series = self.series.entry(key).or_insert_with(|| Series { order, ..Series::default() });
        for (column, &place) in self.latest.1.iter().enumerate() {
            series.cells.entry(place).or_default().see(&record.cell(ColumnId(column)).into_text());
        }
        let RowReader { context, inferred, warnings, face_value_zone, .. } = rows;
        let (agent, origin) = (AgentId(0), context.origins[0]);
        let timeline =
            RowTiming { context, origin, layout, record, position, inferred, warnings, face_value_zone }
                .read(agent, &mut series.clock);
        self.has_bad_time |= timeline.is_err();
        let time = timeline.ok().and_then(|timeline| {
            series.clock.timeline = timeline;
            timeline.latest()
        });
        let span = time.map(|time| (time, time, series.clock.timeline.axis()));
        series.extent = series.extent.and(Extent { rows: 1, span });
        // Without times, the name of a column and the turns that its cells take still count.
        let order = time.unwrap_or(Time::from_nanos(series.extent.rows as i64));
        series.mixture.see(context, layout, record, agent, order);
    }

    fn place_columns(&mut self, layout: &Layout) {
        self.first.get_or_insert_with(|| layout.clone());
        let mut places = Vec::new();
        for name in &layout.names {
            // A header may have one name twice.
            let known =
                (0..self.names.len()).find(|place| self.names[*place] == *name && !places.contains(place));
            if known.is_none() && self.names.len() >= MOST_COUNTED {
                self.is_full = true;
                break;
            }
            places.push(known.unwrap_or(self.names.len()));
            self.names.extend(known.is_none().then(|| name.clone()));
        }
        self.latest = (layout.names.clone(), places);
    }
}

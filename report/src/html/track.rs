//! Values over time, thinned to fit the page. Merged rows keep their extremes, so no spike is lost.

use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

/// A value that holds from this many nanoseconds after the start until the next change.
pub type Change = (i64, f64);

/// No cell is written in fewer bytes.
const FEWEST_BYTES_A_CELL: usize = 4;
/// Thinning stops here, however little room there is.
const FEWEST_CELLS: usize = 4;

/// The tracks of a page. They are computed one at a time, since each can be as large as a log.
#[derive(Default)]
pub struct Tracks<'a> {
    sources: Vec<Box<dyn FnOnce() -> Vec<Change> + 'a>>,
    /// The times to show at full detail, each with its rank among those of its property.
    foci: Vec<(usize, i64)>,
}

impl<'a> Tracks<'a> {
    /// Adds a track whose first change is at 0, and gives its place.
    pub fn add(&mut self, changes: impl FnOnce() -> Vec<Change> + 'a) -> usize {
        self.sources.push(Box::new(changes));
        self.sources.len() - 1
    }

    /// Asks for full detail around `times`, the most important first.
    pub fn focus(&mut self, times: impl IntoIterator<Item = i64>) {
        self.foci.extend(times.into_iter().enumerate());
    }

    /// The tracks as JSON, in about `bytes` at most. What one leaves unused goes to those after it.
    pub fn pack(self, mut bytes: usize) -> serde_json::Result<Vec<Box<RawValue>>> {
        let count = self.sources.len();
        let packed = self.sources.into_iter().enumerate().map(|(place, source)| {
            let mut changes = source();
            changes.dedup_by_key(|(_, value)| value.to_bits());
            let share = bytes / (count - place);
            let mut most = changes.len().min(share / FEWEST_BYTES_A_CELL).max(FEWEST_CELLS);
            loop {
                let json = to_raw_value(&Packed::new(&thin(&changes, &self.foci, most)))?;
                let size = json.get().len();
                if size <= share || most == FEWEST_CELLS {
                    bytes = bytes.saturating_sub(size);
                    return Ok(json);
                }
                most = (most * (900 * share / size) / 1000).max(FEWEST_CELLS);
            }
        });
        packed.collect()
    }
}

/// A run of changes that the page gets as one.
type Cell<'a> = &'a [Change];

/// About `most` cells at most. Half of them are single changes around the `foci` and the extremes.
fn thin<'a>(changes: &'a [Change], foci: &[(usize, i64)], most: usize) -> Vec<Cell<'a>> {
    if changes.len() <= most {
        return changes.chunks(1).collect();
    }
    let detailed = detailed(changes, foci, most / 2);
    // Limits on both rows and time, so that neither a burst nor a lull is smeared.
    let most_rows = changes.len().div_ceil((most / 4).max(1));
    let longest = changes[changes.len() - 1].0 / (most / 8).max(1) as i64;
    let (mut cells, mut first) = (Vec::new(), 0);
    for place in 1..changes.len() {
        let is_too_long = changes.get(place + 1).is_none_or(|next| next.0 - changes[first].0 > longest);
        if detailed[first] || detailed[place] || place - first == most_rows || is_too_long {
            cells.push(&changes[first..place]);
            first = place;
        }
    }
    cells.push(&changes[first..]);
    cells
}

/// Which changes stay single: up to `most`, of which a focus gets more the higher it ranks.
fn detailed(changes: &[Change], foci: &[(usize, i64)], most: usize) -> Vec<bool> {
    const RANK_OF_EXTREMES: usize = 10;
    let numbers = || changes.iter().filter(|(_, value)| !value.is_nan());
    let by_value = |a: &&Change, b: &&Change| a.1.total_cmp(&b.1);
    let extremes = numbers().min_by(by_value).into_iter().chain(numbers().max_by(by_value));
    let foci: Vec<_> =
        foci.iter().copied().chain(extremes.map(|&(time, _)| (RANK_OF_EXTREMES, time))).collect();
    let weight = |rank: usize| 1.0 / (rank + 2) as f64;
    let total: f64 = foci.iter().map(|&(rank, _)| weight(rank)).sum();
    let mut detailed = vec![false; changes.len()];
    for (rank, time) in foci {
        let reach = (most as f64 * weight(rank) / total / 2.0) as usize;
        let middle = changes.partition_point(|change| change.0 < time);
        detailed[middle.saturating_sub(reach)..changes.len().min(middle + reach)].fill(true);
    }
    detailed
}

/// Cells as the page reads them.
#[derive(Serialize)]
struct Packed {
    /// The unit of `steps`, in nanoseconds.
    tick: i64,
    /// When each cell begins, counted from the one before.
    steps: Vec<i64>,
    values: Vec<Value>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Value {
    Single(Number),
    /// The least and the greatest, and then NaN if some value is.
    Merged(Vec<Number>),
}

/// A float, as a string where JSON has no number for it.
struct Number(f64);

impl Serialize for Number {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            value if value == f64::from(value as i32) => serializer.serialize_i32(value as i32),
            value if value.is_finite() => serializer.serialize_f64(value),
            value => serializer.serialize_str(&value.to_string().replace("inf", "Infinity")),
        }
    }
}

impl Packed {
    fn new(cells: &[Cell]) -> Self {
        let times = || cells.iter().map(|cell| cell[0].0);
        let tick = times().fold(0, num_integer::gcd).max(1);
        let steps = times().zip([0].into_iter().chain(times())).map(|(time, before)| (time - before) / tick);
        let values = cells.iter().map(|cell| match cell {
            [(_, value)] => Value::Single(Number(*value)),
            _ => {
                let values = || cell.iter().map(|&(_, value)| value);
                let extremes = [f64::min, f64::max].map(|pick| values().fold(f64::NAN, pick));
                Value::Merged(
                    extremes.into_iter().chain(values().find(|value| value.is_nan())).map(Number).collect(),
                )
            }
        });
        Self { tick, steps: steps.collect(), values: values.collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sawtooth(count: i64) -> Vec<Change> {
        (0..count).map(|row| (row * 10, (row % 7) as f64)).collect()
    }

    #[test]
    fn a_short_track_is_written_whole_without_its_repeats() {
        let mut tracks = Tracks::default();
        tracks.add(|| vec![(0, 1.0), (10, 1.0), (20, 0.5), (60, f64::NAN), (80, f64::NEG_INFINITY)]);
        let expected = r#"{"tick":20,"steps":[0,1,2,1],"values":[1,0.5,"NaN","-Infinity"]}"#;
        assert_eq!(tracks.pack(1000).unwrap()[0].get(), expected);
    }

    #[test]
    fn merged_rows_keep_their_extremes_and_their_nan() {
        let packed = Packed::new(&[&[(0, 3.0), (1, f64::NAN), (2, -9.5), (3, 40.0)]]);
        assert_eq!(serde_json::to_string(&packed.values).unwrap(), r#"[[-9.5,40,"NaN"]]"#);
    }

    #[test]
    fn thinning_leaves_out_no_row() {
        let changes = sawtooth(10_000);
        let cells = thin(&changes, &[(0, 500), (1, 99_990)], 200);
        assert_eq!(cells.concat(), changes);
        assert!(cells.len() <= 200, "{}", cells.len());
    }

    #[test]
    fn rows_around_a_focus_and_the_highest_spike_stay_single() {
        let mut changes = sawtooth(100_000);
        changes[77_777].1 = 100.0;
        let cells = thin(&changes, &[(0, 300_000)], 1000);
        for row in (29_900..30_100).chain([77_777]) {
            assert!(cells.contains(&&changes[row..=row]), "row {row}");
        }
    }

    #[test]
    fn a_lull_is_not_merged_with_the_burst_before_it() {
        let mut changes = sawtooth(10_000);
        changes[5_000..].iter_mut().for_each(|change| change.0 += 1_000_000);
        assert!(thin(&changes, &[], 100).contains(&&changes[4_999..5_000]));
    }
}

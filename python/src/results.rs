//! What a check or a stream found. Python reads the details from the JSON, so that they are told once.

use std::path::PathBuf;

use pyo3::prelude::*;
use skewmon::{Closest, Outcome, Verdict, load};

use crate::interrupt::on_a_thread;
use crate::values::seconds;

/// A property's name and verdict, whether it passed, and its margin.
type Headline<'a> = (&'a str, String, bool, Option<Margin<'a>>);
/// The three figures, whether they are exact, and where the first two are from.
type Margin<'a> = (f64, f64, f64, bool, Option<Place<'a>>, Option<Place<'a>>);
type Place<'a> = (f64, &'a [String]);

/// The outputs of a check or a stream.
#[pyclass(frozen, module = "skewmon._core")]
pub struct Results(pub load::Results);

#[pymethods]
impl Results {
    /// What `--format json` prints.
    fn json(&self) -> String {
        self.0.to_json()
    }

    /// What `--format text` prints.
    fn text(&self) -> String {
        self.0.to_string()
    }

    /// What `--format junit` prints.
    fn junit(&self) -> String {
        self.0.to_junit()
    }

    /// The command line's exit code.
    fn exit_code(&self) -> u8 {
        self.0.exit_code()
    }

    /// What a loop asks of each property. To go through the JSON would take longer than a short check.
    fn headlines(&self) -> Vec<Headline<'_>> {
        let verdict =
            |outcome: Option<&Outcome>| outcome.map_or(Verdict::Unknown, Outcome::verdict).to_string();
        let all = self.0.all();
        all.map(|(name, outcome, passed)| (name, verdict(outcome), passed, outcome.and_then(margin)))
            .collect()
    }

    /// The page that `--report` writes.
    fn html(&self, py: Python) -> PyResult<String> {
        let results = self.0.clone();
        on_a_thread(py, |cancel| results.cancelled_by(cancel).to_html())
    }

    /// Writes what `--witness` does.
    fn write_witnesses(&self, py: Python, folder: PathBuf) -> PyResult<()> {
        let results = self.0.clone();
        on_a_thread(py, |cancel| results.cancelled_by(cancel).write_witnesses(folder).map(drop))
    }
}

fn margin(outcome: &Outcome) -> Option<Margin<'_>> {
    fn place(closest: &Closest) -> Place<'_> {
        (seconds(closest.time), &closest.agents)
    }
    let margin = outcome.margin()?;
    let (as_logged, at_worst) = (margin.closest_as_logged().map(place), margin.closest_at_worst().map(place));
    Some((margin.as_logged(), margin.lowest(), margin.highest(), margin.is_exact(), as_logged, at_worst))
}

//! A spec, and all that can be asked of it.

use std::path::PathBuf;
use std::time::Instant;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use skewmon::load::{self, Columns, Error, Logs, Monitor, Source};
use skewmon_logs::foreign::AgentNames;

use crate::columns::Column;
use crate::errors::exception;
use crate::interrupt::{Pace, on_a_thread};
use crate::keywords::configured;
use crate::results::Results;
use crate::stream::Stream;
use crate::values::seconds;
use crate::wording::{worded, wording};

/// Reading cannot be cancelled, but this many cells in memory are read at once.
const FEW_CELLS: usize = 50_000;

/// A log's agent if that is given, its path or else what messages call it, and its columns if it has no path.
type Log<'py> = (Option<String>, Bound<'py, PyAny>, Option<Vec<(String, Bound<'py, Column>, bool)>>);

/// A spec without errors.
#[pyclass(frozen, module = "skewmon._core")]
pub struct Spec {
    monitor: Monitor,
    pace: Pace,
}

#[pymethods]
impl Spec {
    /// The spec with this text, which messages say is in the file at `path`.
    #[new]
    fn new(py: Python, text: &str, path: PathBuf) -> PyResult<Self> {
        Self::of(py.detach(|| load::Spec::named(&path, text)))
    }

    /// The spec in a file.
    #[staticmethod]
    fn load(py: Python, path: PathBuf) -> PyResult<Self> {
        Self::of(on_a_thread(py, |_| Ok(load::Spec::from_file(path)))?)
    }

    /// Its text.
    fn text(&self) -> &str {
        self.monitor.spec().as_str()
    }

    /// Its warnings, as the command line prints them.
    fn warnings(&self) -> String {
        self.monitor.spec().warnings().to_string()
    }

    /// The names of its properties.
    fn properties(&self) -> Vec<&str> {
        self.monitor.properties().collect()
    }

    /// The name and the default of each param.
    fn params(&self) -> Vec<(&str, f64)> {
        self.monitor.params().collect()
    }

    /// The names of its agents.
    fn agents(&self) -> Vec<&str> {
        self.monitor.spec().agents().collect()
    }

    /// Whether each of `names` is a spelling of one of its agents.
    fn has_agents(&self, names: Vec<String>) -> bool {
        let agents = AgentNames::new(self.monitor.spec().analysed().clone());
        names.iter().all(|name| agents.find(name).is_some())
    }

    /// The results, and the warnings about the logs.
    fn check(&self, logs: Vec<Log>, keywords: &Bound<PyDict>) -> PyResult<(Results, Vec<String>)> {
        self.ask(logs, keywords, |monitor, logs| monitor.check(logs).map(Results))
    }

    /// The tolerances as JSON and as text, and the warnings.
    fn tolerance(
        &self,
        logs: Vec<Log>,
        keywords: &Bound<PyDict>,
    ) -> PyResult<((String, String), Vec<String>)> {
        self.ask(logs, keywords, |monitor, logs| {
            monitor.tolerance(logs).map(|found| (found.to_json(), found.to_string()))
        })
    }

    /// The seconds at which the robustness changes and its values, each as packed floats, and the warnings.
    fn robustness<'py>(
        &self,
        logs: Vec<Log>,
        formula: String,
        keywords: &Bound<'py, PyDict>,
    ) -> PyResult<([Bound<'py, PyBytes>; 2], Vec<String>)> {
        let (columns, warnings) = self.ask(logs, keywords, move |monitor, logs| {
            let (mut times, mut values) = (Vec::new(), Vec::new());
            for (time, value) in monitor.robustness(logs, &formula)?.changes() {
                times.extend(seconds(time).to_ne_bytes());
                values.extend(value.to_ne_bytes());
            }
            Ok([times, values])
        })?;
        Ok((columns.map(|column| PyBytes::new(keywords.py(), &column)), warnings))
    }

    /// A live monitor, and why it leaves some properties out.
    fn stream(&self, keywords: &Bound<PyDict>) -> PyResult<(Stream, Vec<String>)> {
        let monitor = configured(&self.monitor, keywords)?;
        let unwatched: Vec<_> = monitor.unwatched().map(|reason| reason.to_string()).collect();
        match monitor.stream() {
            Err(error @ Error::NothingToWatch { .. }) => Err(crate::errors::SpecError::new_err(format!(
                "{}\n{}",
                unwatched.join("\n"),
                error.worded(wording)
            ))),
            stream => Ok((Stream::new(stream.map_err(exception)?), unwatched)),
        }
    }

    /// For the benchmark: the seconds that the plan runner takes of a check, once the logs have been read.
    fn time_runner(&self, logs: Vec<Log>, keywords: &Bound<PyDict>) -> PyResult<f64> {
        let timed = self.ask(logs, keywords, |monitor, logs| {
            let began = Instant::now();
            monitor.check(logs).map(|_| began.elapsed().as_secs_f64())
        });
        Ok(timed?.0)
    }
}

impl Spec {
    fn of(spec: Result<load::Spec, Error>) -> PyResult<Self> {
        let mut monitor = Monitor::new(&spec.map_err(exception)?);
        monitor.set_wording(wording);
        Ok(Self { monitor, pace: Pace::default() })
    }

    /// Reads `logs` and puts a `question` to them, without the GIL. It also gives the warnings.
    fn ask<T: Send + 'static>(
        &self,
        logs: Vec<Log>,
        keywords: &Bound<PyDict>,
        question: impl Fn(&Monitor, &Logs) -> Result<T, Error> + Send + Sync + 'static,
    ) -> PyResult<(T, Vec<String>)> {
        let monitor = configured(&self.monitor, keywords)?;
        let is_small = cells_in_memory(&logs).is_some_and(|cells| cells <= FEW_CELLS);
        let sources = logs.into_iter().map(source).collect::<PyResult<Vec<_>>>()?;
        let work = move |cancel| {
            let mut monitor = monitor.clone();
            monitor.options.cancel = Some(cancel);
            let logs = monitor.read(&sources)?;
            let warnings = logs.warnings().iter().chain(&monitor.coverage(&logs)?).map(worded).collect();
            Ok((question(&monitor, &logs)?, warnings))
        };
        if is_small { self.pace.run(keywords.py(), work) } else { on_a_thread(keywords.py(), work) }
    }
}

/// How many cells there are, unless some are in a file.
fn cells_in_memory(logs: &[Log]) -> Option<usize> {
    let cells = |columns: &Vec<(_, Bound<Column>, _)>| -> usize {
        columns.iter().map(|(_, column, _)| column.get().0.rows()).sum()
    };
    logs.iter().map(|(.., columns)| columns.as_ref().map(cells)).sum()
}

fn source((agent, name, columns): Log) -> PyResult<Source> {
    let source = match columns {
        Some(columns) => {
            let mut table = Columns::new(name.extract::<String>()?);
            for (name, column, is_index) in columns {
                table.push(name, column.get().0.clone(), is_index);
            }
            Source::columns(table)
        }
        None => match name.extract::<PathBuf>()? {
            path if path.is_dir() => Source::folder(path),
            path => Source::file(path),
        },
    };
    Ok(agent.into_iter().fold(source, Source::for_agent))
}

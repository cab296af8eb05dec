//! What a monitor has been told, besides its options. Its logs, results and streams share it.

use std::fmt;
use std::sync::{Arc, OnceLock};

use skewmon_compiler::runner::Runner;
use skewmon_compiler::spec::Property;
use skewmon_logs::{LogReader, ReadOptions};
use skewmon_report::Wording;

use super::error::{Error, NameKind};
use super::spec::{PropertyId, Spec};
use crate::{Outcome, Unwatched, Verdict};

/// How far some work has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// Logs are being read.
    #[non_exhaustive]
    Reading {
        /// The bytes read so far. A file that has to be read again counts again.
        bytes: u64,
        /// The size of all files together. A pipe counts as 0.
        total: u64,
    },
    /// A property has been checked, or its tolerance has been found.
    #[non_exhaustive]
    Checking {
        /// How many are done.
        properties: usize,
        /// How many are selected.
        total: usize,
    },
}

#[derive(Clone)]
pub(super) struct Setup {
    pub spec: Spec,
    /// Not empty, and in the order of the spec.
    pub selected: Vec<PropertyId>,
    pub params: Vec<f64>,
    pub read_options: ReadOptions,
    /// The reader for `selected` and `read_options`, once it has been needed.
    pub reader: Arc<OnceLock<Result<LogReader, skewmon_logs::Error>>>,
    /// Whether a `true` with a caveat counts as open.
    pub is_strict: bool,
    pub wording: Wording,
    pub on_progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl Setup {
    pub fn new(spec: &Spec) -> Self {
        Self {
            spec: spec.clone(),
            selected: (0..spec.properties().len()).map(PropertyId).collect(),
            params: spec.params().map(|(_, default)| default).collect(),
            read_options: ReadOptions::new(),
            reader: Arc::default(),
            is_strict: false,
            wording: |mention| mention.to_string(),
            on_progress: None,
        }
    }

    pub fn properties(&self) -> impl ExactSizeIterator<Item = &Property> + Clone {
        self.selected.iter().map(|&id| self.spec.property(id))
    }

    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.properties().map(|property| property.name.as_str())
    }

    pub fn runners(&self) -> impl Iterator<Item = &Runner> {
        self.selected.iter().map(|&id| self.spec.runner(id))
    }

    /// The place of a property among those that are selected.
    pub fn place_of(&self, name: &str) -> Result<usize, Error> {
        let place = self.names().position(|known| known == name);
        place.ok_or_else(|| Error::unknown(NameKind::SelectedProperty, name, self.names()))
    }

    /// For each selected property, why a stream leaves it out, if it does.
    pub fn unwatched(&self) -> impl Iterator<Item = Option<Unwatched<'_>>> {
        self.names().zip(self.runners()).map(|(name, runner)| Unwatched::find(name, &runner.plan.property))
    }

    pub fn watched(&self) -> impl Iterator<Item = &Property> {
        self.properties()
            .zip(self.unwatched())
            .filter_map(|(property, why)| why.is_none().then_some(property))
    }

    pub fn reader(&self) -> Result<&LogReader, Error> {
        let new = || LogReader::new(self.spec.analysed(), self.properties(), &self.read_options);
        self.reader.get_or_init(new).as_ref().map_err(|error| error.clone().into())
    }

    pub fn tell(&self, progress: Progress) {
        self.on_progress.iter().for_each(|tell| tell(progress));
    }

    /// What an outcome counts as in the exit code.
    pub fn counted(&self, outcome: &Outcome) -> Verdict {
        let has_caveat =
            outcome.caveats().is_some_and(|caveats| caveats.is_cut_off() || caveats.is_vacuous());
        match outcome.verdict() {
            Verdict::True if self.is_strict && has_caveat => Verdict::Unknown,
            verdict => verdict,
        }
    }
}

impl fmt::Debug for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Setup")
            .field("spec", &self.spec.path())
            .field("selected", &Vec::from_iter(self.names()))
            .field("params", &self.params)
            .field("read_options", &self.read_options)
            .finish_non_exhaustive()
    }
}

//! A spec with its settings, and all that can be asked of it.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use skewmon_compiler::analyse::Overrides;
use skewmon_compiler::explain;
use skewmon_compiler::runner::Runner;
use skewmon_logs::{ReadOptions, Setting, Source, Warning};
use skewmon_report::{Mention, Wording};

use super::error::{Error, NameKind};
use super::logs::Logs;
use super::results::{Results, Rows};
use super::setup::{Progress, Setup};
use super::spec::{PropertyId, Spec};
use super::stream::Stream;
use super::tolerances::Tolerances;
use super::watch::Watch;
use super::{parallel, robustness};
use crate::{Clock, Options, Robustness, Time, Unwatched};

/// Below this many rows, threads cost a check more than they save.
const ROWS_FOR_THREADS: usize = 10_000;
/// About how many checks it takes to find a tolerance.
const CHECKS_IN_A_SEARCH: usize = 50;

/// A spec, with the choice of its properties, its params and the options.
///
/// Clones are cheap, and are set apart from each other. Many threads may use one at once.
#[derive(Clone, Debug)]
pub struct Monitor {
    /// How properties are checked. The skew starts as the spec's.
    pub options: Options,
    setup: Arc<Setup>,
}

impl Monitor {
    /// A monitor of all properties of `spec`, with its params and its skew or clocks.
    pub fn new(spec: &Spec) -> Self {
        let mut options = spec.analysed().options();
        options.caveats = true;
        Self { options, setup: Setup::new(spec).into() }
    }

    /// The spec.
    pub fn spec(&self) -> &Spec {
        &self.setup.spec
    }

    /// The names of the selected properties, as declared.
    pub fn properties(&self) -> impl ExactSizeIterator<Item = &str> {
        self.setup.names()
    }

    /// The name and the value of each param, as declared.
    pub fn params(&self) -> impl ExactSizeIterator<Item = (&str, f64)> {
        self.spec().params().zip(&self.setup.params).map(|((name, _), &value)| (name, value))
    }

    /// Selects these of the spec's properties, and no other. Logs then need only the signals that they read.
    ///
    /// # Errors
    ///
    /// If a name is not a property's, or there is none. The selection is then unchanged.
    pub fn select(&mut self, names: impl IntoIterator<Item: AsRef<str>>) -> Result<(), Error> {
        let find = |name: &str| {
            let place = self.spec().properties().position(|known| known == name);
            place
                .map(PropertyId)
                .ok_or_else(|| Error::unknown(NameKind::Property, name, self.spec().properties()))
        };
        let mut selected =
            names.into_iter().map(|name| find(name.as_ref())).collect::<Result<Vec<_>, _>>()?;
        if selected.is_empty() {
            return Err(Error::NothingSelected);
        }
        selected.sort_unstable();
        selected.dedup();
        let setup = Arc::make_mut(&mut self.setup);
        (setup.selected, setup.reader) = (selected, Arc::default());
        Ok(())
    }

    /// Sets a param.
    ///
    /// # Errors
    ///
    /// If there is no such param, or the value is NaN.
    pub fn set_param(&mut self, name: &str, value: f64) -> Result<(), Error> {
        let known = || self.spec().params().map(|(name, _)| name);
        let place = known().position(|known| known == name);
        let place = place.ok_or_else(|| Error::unknown(NameKind::Param, name, known()))?;
        if value.is_nan() {
            return Err(Error::NotANumber { param: name.into() });
        }
        Arc::make_mut(&mut self.setup).params[place] = value;
        Ok(())
    }

    /// Gives a clock to an agent such as `tank[0]` or `tank0`, or to a whole array, in place of the spec's.
    ///
    /// It drops the skew, so that every agent then needs a clock.
    ///
    /// # Errors
    ///
    /// If there is no such agent.
    pub fn set_clock(&mut self, agent: &str, clock: Clock) -> Result<(), Error> {
        self.apply(&Overrides { skew: None, clocks: vec![(agent.into(), clock)] })
    }

    /// Replaces the skew or some clocks, as a front end's settings do.
    #[doc(hidden)]
    pub fn apply(&mut self, overrides: &Overrides) -> Result<(), Error> {
        let spec = &self.setup.spec;
        overrides.apply(spec.analysed(), &mut self.options).map_err(|error| match error {
            crate::Error::UnknownAgent { name, .. } => Error::unknown(NameKind::Clock, &name, spec.agents()),
            other => other.into(),
        })
    }

    /// Says how logs and lines are read from now on. A start or an end given here wins over [`Self::options`].
    pub fn set_read_options(&mut self, options: ReadOptions) {
        let setup = Arc::make_mut(&mut self.setup);
        (setup.read_options, setup.reader) = (options, Arc::default());
    }

    /// Has the outputs name settings in a front end's own terms. For errors, see [`Error::worded`].
    pub fn set_wording(&mut self, wording: Wording) {
        Arc::make_mut(&mut self.setup).wording = wording;
    }

    /// Makes a `true` that is cut off or vacuous count as open, in the exit code and in JUnit.
    ///
    /// It takes [`Options::caveats`], which is on unless it has been turned off.
    pub fn set_strict(&mut self, is_strict: bool) {
        Arc::make_mut(&mut self.setup).is_strict = is_strict;
    }

    /// Has `tell` called as reading and checking go on, on whichever thread does the work.
    pub fn on_progress(&mut self, tell: impl Fn(Progress) + Send + Sync + 'static) {
        Arc::make_mut(&mut self.setup).on_progress = Some(Arc::new(tell));
    }

    /// Reads finished logs, for the selected properties.
    ///
    /// # Errors
    ///
    /// [`Error::Log`], if the read options do not fit the spec, or a source cannot be read.
    pub fn read(&self, sources: &[Source]) -> Result<Logs, Error> {
        Logs::read(&self.setup, sources)
    }

    /// Warnings about how `logs` cover the trace, for a caller that wants them before a long check.
    ///
    /// # Errors
    ///
    /// If the logs were read for something else, or do not make a trace.
    pub fn coverage(&self, logs: &Logs) -> Result<Vec<Warning>, Error> {
        self.trace(logs).map(|trace| trace.logs.coverage(&trace.extent))
    }

    /// Checks each selected property. Long logs are checked on several threads.
    ///
    /// # Errors
    ///
    /// If there is no skew, the check is cancelled, or the logs were read for something else or do not
    /// make a trace.
    pub fn check(&self, logs: &Logs) -> Result<Results, Error> {
        let trace = self.trace(logs)?;
        let outcomes = self.each(&trace, 1, |runner| {
            runner.check(&trace.logs.tables(), &self.setup.params, &trace.options).map(Some)
        })?;
        let rows = Rows::Kept(trace.logs);
        Ok(Results::new(self.setup.clone(), trace.options, trace.extent, outcomes, rows))
    }

    /// Finds how good the clocks must be for the logs to settle each selected property.
    ///
    /// # Errors
    ///
    /// As for [`Self::check`], but it needs no skew.
    pub fn tolerance(&self, logs: &Logs) -> Result<Tolerances, Error> {
        let trace = self.trace(logs)?;
        let found = self.each(&trace, CHECKS_IN_A_SEARCH, |runner| {
            runner.tolerance(&trace.logs.tables(), &self.setup.params, &trace.options)
        })?;
        Ok(Tolerances::new(self.setup.clone(), found))
    }

    /// The robustness at each instant, as logged: of the selected property with this name, or else of this formula.
    ///
    /// A formula may use the spec's defs and params, and the signals that the selected properties read.
    /// For `always φ` or `eventually φ`, the robustness is that of `φ`.
    ///
    /// # Errors
    ///
    /// As for [`Self::tolerance`], or if the formula has errors or reads other signals.
    pub fn robustness(&self, logs: &Logs, formula: &str) -> Result<Robustness, Error> {
        let (trace, setup) = (self.trace(logs)?, &*self.setup);
        let runner = match self.spec().properties().any(|name| name == formula) {
            true => self.spec().runner(setup.selected[setup.place_of(formula)?]),
            false => &robustness::runner(setup, formula)?,
        };
        runner
            .robustness(&trace.logs.tables(), &setup.params, &trace.options)
            .map_err(|error| trace.refusal(error))
    }

    /// Says how each selected property is evaluated and, given short `logs`, shows its segments and words.
    ///
    /// # Errors
    ///
    /// With logs, as for [`Self::check`].
    pub fn explain(&self, logs: Option<&Logs>) -> Result<String, Error> {
        let Setup { spec, params, wording, .. } = &*self.setup;
        let trace = logs.map(|logs| self.trace(logs)).transpose()?;
        let [start, end] = [Setting::Start, Setting::End].map(|end| wording(Mention::Reading(&end.into())));
        let (method, ends) = (wording(Mention::Predicates), format!("{start} and {end}"));
        let mut sections = Vec::new();
        for (property, runner) in self.setup.properties().zip(self.setup.runners()) {
            sections.push(explain::plan(spec.analysed(), property, &runner.plan, &self.options, &method));
            if let Some(trace) = &trace {
                let segments = explain::segments(runner, &trace.logs.tables(), params, &trace.options, &ends);
                sections.push(segments.map_err(|error| trace.refusal(error))?);
            }
        }
        Ok(sections.iter().map(|section| section.trim_end()).collect::<Vec<_>>().join("\n\n") + "\n")
    }

    /// The selected properties that a stream leaves out, each with the reason.
    pub fn unwatched(&self) -> impl Iterator<Item = Unwatched<'_>> {
        self.setup.unwatched().flatten()
    }

    /// Starts monitoring rows that are pushed by name, with the settings as they are now.
    ///
    /// # Errors
    ///
    /// If there is no skew, or no selected property can be watched.
    pub fn stream(&self) -> Result<Stream, Error> {
        Stream::new(&self.setup, &self.options)
    }

    /// Starts monitoring lines of JSON or CSV as they arrive. Messages call the input `name`.
    ///
    /// # Errors
    ///
    /// As for [`Self::stream`], or if the read options do not fit the spec.
    pub fn watch(&self, name: &str) -> Result<Watch, Error> {
        Watch::new(&self.setup, &self.options, name)
    }

    fn trace(&self, logs: &Logs) -> Result<Trace, Error> {
        let (logs, mut options) = (logs.fit_for(&self.setup)?, self.options.clone());
        let extent = logs.resolve_extent(&mut options)?;
        let adapted = logs.adapted_to(&options)?.map(Arc::new);
        options.start = adapted.as_ref().map(|_| extent.start).or(options.start);
        Ok(Trace { logs: adapted.unwrap_or_else(|| logs.clone()), options, extent })
    }

    /// The result of `job`, which takes about so many `checks`, for each selected property.
    fn each<T: Send>(
        &self,
        trace: &Trace,
        checks: usize,
        job: impl Fn(&Runner) -> Result<T, crate::Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let rows: usize = trace.logs.agents.iter().map(|log| log.table.len()).sum();
        let (done, total) = (AtomicUsize::new(0), self.setup.selected.len());
        let all = parallel::map(&self.setup.selected, rows >= ROWS_FOR_THREADS / checks, |&id| {
            let found = job(self.spec().runner(id))?;
            self.setup
                .tell(Progress::Checking { properties: done.fetch_add(1, Ordering::Relaxed) + 1, total });
            Ok(found)
        });
        all.into_iter().collect::<Result<_, _>>().map_err(|error| trace.refusal(error))
    }
}

/// Logs that fit the monitor, and the stretch of them that is checked.
struct Trace {
    logs: Arc<skewmon_logs::Logs>,
    /// The monitor's, with the start and the end that the logs were read with.
    options: Options,
    extent: Range<Time>,
}

impl Trace {
    /// Blames the logs, in their own notation, unless the options are at fault.
    fn refusal(&self, error: crate::Error) -> Error {
        use crate::Error::{Cancelled, MissingClock, MissingSkew, SkewTooLarge};
        match error {
            Cancelled | MissingClock { .. } | MissingSkew | SkewTooLarge => error.into(),
            _ => self.logs.explain(&error).into(),
        }
    }
}

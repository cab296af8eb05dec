//! Reads all sources, and checks that they make one set of logs.

use std::sync::Arc;

use rayon::prelude::*;
use skewmon_compiler::spec::{Property, Spec};

use super::common_axis::{common_axis, common_zone};
use super::completeness::{check_settings, check_signals, unread_files};
use super::contents::{self, Contents};
use super::log::Log;
use super::logs::Logs;
use super::merge::merge;
use super::part::Part;
use super::presence::supply_presence;
use super::source::{ResolvedSource, ResolvedSources, Source};
use crate::input::progress::{OnProgress, ProgressMeter};
use crate::message::Error;
use crate::options::ReadOptions;
use crate::options::context::{Context, Reading};
use crate::rows::warnings::AnomalyCounts;

/// Below this many bytes, threads cost more than they save.
const BYTES_FOR_THREADS: u64 = 256 << 10;

/// Reads finished logs for some properties of one spec.
#[derive(Clone, Debug)]
pub struct LogReader {
    context: Arc<Context>,
}

impl LogReader {
    /// Checks the options against the spec. Only the signals that `properties` read will need a column.
    pub fn new<'a>(
        spec: &Arc<Spec>,
        properties: impl IntoIterator<Item = &'a Property>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        Ok(Self { context: Context::new(spec, properties, options, Reading::Finished)?.into() })
    }

    /// Reads `sources` to their ends. Of several errors, it gives that of the first source.
    pub fn read(&self, sources: &[Source], on_progress: Option<OnProgress>) -> Result<Logs, Error> {
        let context = &self.context;
        let sources = ResolvedSources::new(context, sources)?;
        let mut contents: Vec<_> =
            self.read_each(&sources.all, on_progress).into_iter().collect::<Result<_, _>>()?;
        check_settings(context, &contents)?;
        let mut parts: Vec<_> = context.agents().map(|_| Vec::new()).collect();
        let (mut warnings, mut counts) =
            (Vec::from_iter(unread_files(context, &contents)), AnomalyCounts::default());
        for contents in &mut contents {
            contents.parts.drain(..).for_each(|part| parts[part.agent.0].push(part));
            warnings.append(&mut contents.warnings.single);
            counts.merge(std::mem::take(&mut contents.warnings.counts));
        }
        let mut agents = Vec::new();
        for (agent, mut parts) in context.agents().zip(parts) {
            check_signals(context, agent, &parts, &sources, &contents)?;
            let is_wanted = |part: &Part| {
                context.signals(agent).any(|id| part.found[id.signal].is_some() && context.is_wanted(id))
            };
            if parts.iter().any(is_wanted) {
                parts.retain(is_wanted);
            }
            agents.push(match parts.is_empty() {
                true => Log::empty(context, agent),
                false => merge(context, agent, parts, &mut warnings, &mut counts)?,
            });
        }
        let axis = common_axis(&context.spec, &agents)?;
        warnings.extend(counts.into_warnings());
        warnings.extend(common_zone(&agents)?);
        let default_end = supply_presence(context, &mut agents)?;
        Ok(Logs { agents, axis, warnings, default_end, context: context.clone() })
    }

    fn read_each(
        &self,
        sources: &[ResolvedSource],
        on_progress: Option<OnProgress>,
    ) -> Vec<Result<Contents, Error>> {
        let progress = ProgressMeter::new(on_progress, sources.iter().map(ResolvedSource::file_size).sum());
        let read = |source: &ResolvedSource| {
            let contents = source
                .open(&progress)
                .and_then(|mut format| contents::read(&self.context, source, &mut *format));
            contents.map_err(|error| error.in_file(source.name()))
        };
        let is_long =
            sources.len() > 1 && sources.iter().map(ResolvedSource::size).sum::<u64>() >= BYTES_FOR_THREADS;
        // The global pool would panic where threads cannot be started, and would outlive the reading.
        match is_long.then(|| rayon::ThreadPoolBuilder::new().build().ok()).flatten() {
            Some(pool) => pool.install(|| sources.par_iter().with_max_len(1).map(read).collect()),
            None => sources.iter().map(read).collect(),
        }
    }
}

//! Reads all sources, and checks that they make one set of logs.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;
use skewmon_compiler::spec::{AgentId, Property, Spec};

use super::common_axis::{common_axis, common_zone};
use super::log::{self, Contents, Log};
use super::logs::Logs;
use super::source::{ResolvedSource, ResolvedSources, Source};
use crate::input::progress::{OnProgress, ProgressMeter};
use crate::message::phrases::quote_all;
use crate::message::{Error, ErrorKind, Setting, SettingRef, text};
use crate::options::ReadOptions;
use crate::options::agent_names::file_stem;
use crate::options::context::Context;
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
        Ok(Self { context: Context::new(spec, properties, options)?.into() })
    }

    /// Reads `sources` to their ends. Of several errors, it gives that of the first source.
    pub fn read(&self, sources: &[Source], on_progress: Option<OnProgress>) -> Result<Logs, Error> {
        let context = &self.context;
        let sources = ResolvedSources::new(context, sources)?;
        let mut agents: Vec<_> = context.agents().map(|agent| Log::empty(context, agent)).collect();
        let (mut warnings, mut counts) = (Vec::new(), AnomalyCounts::default());
        let (mut unknown_agents, mut time_is_chosen) = (BTreeSet::new(), false);
        for contents in self.read_each(&sources.all, on_progress) {
            let Contents { logs, rows } = contents?;
            for (agent, log) in logs {
                if let (Some(first), Some(second)) = (&agents[agent.0].file, &log.file) {
                    let cause = format!("`{}` has two logs, {first} and {second}", context.name_of(agent));
                    return Err(Error::new(ErrorKind::DuplicateLog, cause)
                        .with_help("give only one of them, or join them end to end"));
                }
                agents[agent.0] = log;
            }
            warnings.extend(rows.warnings.single);
            counts.merge(rows.warnings.counts);
            unknown_agents.extend(rows.unknown_agents);
            time_is_chosen |= rows.time_is_chosen;
        }
        if let Some(id) = context.used.iter().find(|id| agents[id.agent.0].file.is_none()) {
            return Err(missing_log(context, id.agent, sources.folder, unknown_agents));
        }
        if !time_is_chosen && !context.options.time_columns.is_empty() {
            let cause = format!("no log has a column {}", quote_all(&context.options.time_columns));
            return Err(Error::new(ErrorKind::MissingColumn, cause).in_setting(Setting::TimeColumn));
        }
        let axis = common_axis(&context.spec, &agents)?;
        warnings.extend(counts.into_warnings());
        warnings.extend(common_zone(&agents)?);
        Ok(Logs { agents, axis, warnings, context: context.clone() })
    }

    fn read_each(
        &self,
        sources: &[ResolvedSource],
        on_progress: Option<OnProgress>,
    ) -> Vec<Result<Contents, Error>> {
        let progress = ProgressMeter::new(on_progress, sources.iter().map(ResolvedSource::file_size).sum());
        let read = |source: &ResolvedSource| {
            log::read(&self.context, source, &progress).map_err(|error| error.in_file(source.name()))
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

fn missing_log(
    context: &Context,
    agent: AgentId,
    folder: Option<&Path>,
    unknown_agents: BTreeSet<String>,
) -> Error {
    let error =
        Error::new(ErrorKind::MissingLog, format!("there is no log for `{}`", context.name_of(agent)));
    let stem = file_stem(&context.spec, agent);
    let own_source = SettingRef::for_agent(stem.clone());
    match folder {
        Some(folder) => error
            .in_file(folder.display())
            .with_help(text![format!("name its file {stem}.csv, or pass "), own_source]),
        None if unknown_agents.is_empty() => error.with_help(text!["pass ", own_source]),
        None => {
            let others = quote_all(&Vec::from_iter(unknown_agents));
            error.with_help(format!("the `agent` column has no {stem}, but has {others}"))
        }
    }
}

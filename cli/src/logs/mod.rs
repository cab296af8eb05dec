//! Reads log files into one table for each agent.
//!
//! Bytes ([`input`]) become [`lines`], lines become rows ([`decode`]), and rows update an agent's
//! values ([`held`]). Each of those steps works a line at a time, so they also serve a live stream.

pub mod agents;
pub mod cell;
mod collect;
pub mod decode;
mod file;
pub mod held;
pub mod input;
pub mod lines;
pub mod notes;
pub mod review;
pub mod settings;
pub mod sources;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::ops::RangeInclusive;

use skewmon_compiler::spec::{AgentId, SignalId, SignalKind};
use skewmon_runtime::{Table, Time};

use crate::failure::{Message, quote_all};
use crate::{parallel, progress};
use cell::time::Axis;
use cell::zone::Zone;
use file::FileReader;
use notes::Notes;
use settings::Settings;

/// Below this many bytes, threads cost more than they save.
const BYTES_FOR_THREADS: u64 = 256 << 10;

/// One agent's log.
#[derive(Clone, Debug)]
pub struct Log {
    /// Its rows. There are none only if the agent has no file.
    pub table: Table,
    /// The file that it came from.
    pub file: Option<String>,
    /// The signals that had no column. They are not in use, and hold NaN or false.
    pub absent: Vec<SignalId>,
    axis: Axis,
    /// The zone that its header names, if its times were taken at face value all the same.
    zone: Option<Zone>,
    passes_midnight: bool,
}

impl Log {
    /// The times of the first row and the last.
    pub fn span(&self) -> Option<RangeInclusive<Time>> {
        Some(*self.table.times().first()?..=*self.table.times().last()?)
    }
}

/// The logs of all agents.
#[derive(Clone, Debug)]
pub struct Logs {
    /// Each agent's log, in the spec's order.
    pub agents: Vec<Log>,
    /// What their times count from.
    pub axis: Axis,
    /// What was odd about the files.
    pub warnings: Vec<Message>,
}

impl Logs {
    /// Each agent's table.
    pub fn tables(&self) -> Vec<&Table> {
        self.agents.iter().map(|log| &log.table).collect()
    }
}

/// Reads the logs that the LOGS `arguments` stand for.
pub fn read(settings: &Settings, arguments: &[OsString], sort: bool) -> Result<Logs, Message> {
    let sources = sources::resolve(settings, arguments)?;
    let bytes = sources.iter().filter_map(|source| source.path.metadata().ok()).map(|file| file.len()).sum();
    // A pipe has no size.
    let template = if bytes == 0 {
        "reading logs {spinner} {bytes}"
    } else {
        "reading logs {wide_bar} {bytes}/{total_bytes}"
    };
    let files = progress::during(template, bytes, |progress| {
        parallel::map(&sources, bytes >= BYTES_FOR_THREADS, |source| {
            FileReader { settings, source, name: &source.name(), sort, progress }.read()
        })
    });

    let spec = settings.spec;
    let mut agents: Vec<_> = (0..spec.agents.len()).map(|agent| no_log(settings, AgentId(agent))).collect();
    let (mut notes, mut strangers, mut time_by_flag) = (Notes::new(""), BTreeSet::new(), false);
    for contents in files {
        let contents = contents?;
        for (agent, log) in contents.logs {
            if let (Some(first), Some(second)) = (&agents[agent.0].file, &log.file) {
                let name = &spec.agents[agent.0].name;
                return Err(Message::new(format!("`{name}` has two logs, {first} and {second}"))
                    .help("give only one of them, or join them end to end"));
            }
            agents[agent.0] = log;
        }
        notes.merge(contents.notes);
        strangers.extend(contents.strangers);
        time_by_flag |= contents.time_by_flag;
    }
    if let Some(id) = settings.used.iter().find(|id| agents[id.agent.0].file.is_none()) {
        return Err(missing_log(settings, id.agent, arguments, strangers));
    }
    if !time_by_flag && !settings.flags.time_column.is_empty() {
        let names = quote_all(&settings.flags.time_column);
        return Err(Message::new(format!("no log has a column {names}")).at("--time-column"));
    }
    let axis = review::common_axis(spec, &agents)?;
    let mut warnings = notes.into_warnings();
    warnings.extend(review::common_zone(&agents)?);
    Ok(Logs { agents, axis, warnings })
}

fn no_log(settings: &Settings, agent: AgentId) -> Log {
    let group = settings.spec.group_of(agent);
    let table = Table::new(group.count_of(SignalKind::Real), group.count_of(SignalKind::Bool));
    Log {
        table,
        file: None,
        absent: settings.signals(agent).collect(),
        axis: Axis::Offset,
        zone: None,
        passes_midnight: false,
    }
}

fn missing_log(
    settings: &Settings,
    agent: AgentId,
    arguments: &[OsString],
    strangers: BTreeSet<String>,
) -> Message {
    let (name, stem) = (&settings.spec.agents[agent.0].name, agents::file_stem(settings.spec, agent));
    let message = Message::new(format!("there is no log for `{name}`"));
    match arguments.iter().map(std::path::Path::new).find(|path| path.is_dir()) {
        Some(folder) => {
            message.at(folder.display()).help(format!("name its file {stem}.csv, or pass {stem}=FILE"))
        }
        None if strangers.is_empty() => message.help(format!("pass {stem}=FILE")),
        None => message.help(format!(
            "the `agent` column has no {stem}, but has {}",
            quote_all(&Vec::from_iter(strangers))
        )),
    }
}

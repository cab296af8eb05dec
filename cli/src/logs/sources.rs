//! From the LOGS arguments to files, and whose rows each file holds.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use skewmon_compiler::spec::AgentId;

use super::settings::Settings;
use crate::failure::Message;

/// The endings of the files in a folder that are taken for logs, each perhaps followed by `.gz`.
const EXTENSIONS: [&str; 9] = ["csv", "tsv", "tab", "txt", "dat", "log", "jsonl", "ndjson", "json"];

/// Whose rows a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// One agent's.
    Agent(AgentId),
    /// Those of the agents that its `agent` column names, or without one, this agent's.
    ByColumn(Option<AgentId>),
}

impl Owner {
    /// The agent of rows that name none.
    pub fn agent(self) -> Option<AgentId> {
        match self {
            Self::Agent(agent) => Some(agent),
            Self::ByColumn(agent) => agent,
        }
    }
}

/// A file to read.
#[derive(Clone, Debug)]
pub struct Source {
    /// Its path, or `-` for standard input.
    pub path: PathBuf,
    /// Whose rows it holds.
    pub owner: Owner,
}

impl Source {
    /// What messages call it.
    pub fn name(&self) -> String {
        if self.is_standard_input() { "<stdin>".into() } else { self.path.display().to_string() }
    }

    fn is_standard_input(&self) -> bool {
        self.path.as_os_str() == "-"
    }
}

/// The files that the arguments stand for.
pub fn resolve(settings: &Settings, arguments: &[OsString]) -> Result<Vec<Source>, Message> {
    let mut sources = Vec::new();
    for argument in arguments {
        let path = Path::new(argument);
        let pair = argument.to_str().and_then(|text| text.split_once('='));
        match pair.map(|(name, file)| (settings.names.find(name), name, file)) {
            Some((Some(_), name, "")) => {
                return Err(Message::new(format!("no file is given after `{name}=`")));
            }
            Some((Some(agent), _, file)) => {
                sources.push(Source { path: file.into(), owner: Owner::Agent(agent) })
            }
            Some((None, name, _)) if !path.exists() && !name.contains(['/', '\\']) => {
                return Err(settings.names.unknown(name).at(path.display()));
            }
            _ if path.is_dir() => sources.extend(folder(settings, path)?),
            _ => {
                let only_agent = (settings.spec.agents.len() == 1).then_some(AgentId(0));
                let owner = Owner::ByColumn(named_after(settings, path).or(only_agent));
                sources.push(Source { path: path.into(), owner });
            }
        }
    }
    if sources.iter().filter(|source| source.is_standard_input()).count() > 1 {
        return Err(Message::new("standard input is given as more than one log"));
    }
    Ok(sources)
}

fn folder(settings: &Settings, folder: &Path) -> Result<Vec<Source>, Message> {
    let unreadable = |error| Message::io(folder.display(), &error);
    let mut sources = Vec::new();
    for entry in folder.read_dir().map_err(unreadable)? {
        let path = entry.map_err(unreadable)?.path();
        if let Some(agent) = named_after(settings, &path).filter(|_| !path.is_dir()) {
            sources.push(Source { path, owner: Owner::Agent(agent) });
        }
    }
    sources.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(sources)
}

fn named_after(settings: &Settings, path: &Path) -> Option<AgentId> {
    let mut parts = path.file_name()?.to_str()?.split('.');
    let stem = parts.next()?;
    let endings: Vec<_> = parts.map(str::to_lowercase).filter(|ending| ending != "gz").collect();
    match &endings[..] {
        [] => settings.names.find(stem),
        [ending] if EXTENSIONS.contains(&ending.as_str()) => settings.names.find(stem),
        _ => None,
    }
}

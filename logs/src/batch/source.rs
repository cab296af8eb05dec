//! Where logs come from, and whose rows each holds.

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use skewmon_compiler::spec::AgentId;

use super::folder;
use crate::format::memory::Columns;
use crate::format::{self, EXTENSIONS, Format};
use crate::input::progress::ProgressMeter;
use crate::input::stored::Input;
use crate::layout::scope::{self, Owner, Scope};
use crate::message::{Error, ErrorKind, Setting};
use crate::options::context::Context;

/// Where logs come from.
///
/// Unless [`Self::for_agent`] says whose they are, rows belong to the agent that their `agent` column
/// names, or else to the one that the file is named after, or else to the spec's only agent.
#[derive(Clone, Debug)]
pub struct Source {
    pub(crate) kind: SourceKind,
    pub(crate) agent: Option<String>,
}

#[derive(Clone, Debug)]
pub enum SourceKind {
    File(PathBuf),
    Folder(PathBuf),
    StandardInput,
    Columns(Columns),
    /// What a pipe of this name held.
    Kept(String, Arc<[u8]>),
    /// What it stands for depends on the spec's agents, and on the files that there are.
    Word(OsString),
}

impl Source {
    /// A file or a named pipe. Its format is told from its contents.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self { kind: SourceKind::File(path.into()), agent: None }
    }

    /// The files and folders in a folder that are named after agents, or all logs in one agent's folder.
    pub fn folder(path: impl Into<PathBuf>) -> Self {
        Self { kind: SourceKind::Folder(path.into()), agent: None }
    }

    /// Standard input, to its end.
    pub fn standard_input() -> Self {
        Self { kind: SourceKind::StandardInput, agent: None }
    }

    /// Columns in memory.
    pub fn columns(columns: Columns) -> Self {
        Self { kind: SourceKind::Columns(columns), agent: None }
    }

    /// What a word of a command line stands for: `AGENT=PATH`, a folder or a file, with `-` for standard input.
    pub fn from_word(word: impl Into<OsString>) -> Self {
        Self { kind: SourceKind::Word(word.into()), agent: None }
    }

    /// Says that this is the log of one agent, or a part of it.
    #[must_use]
    pub fn for_agent(self, agent: impl Into<String>) -> Self {
        Self { agent: Some(agent.into()), ..self }
    }
}

/// What can be read as one.
#[derive(Clone, Debug)]
enum Location<'a> {
    File(PathBuf),
    StandardInput,
    Columns(&'a Columns),
    Kept(&'a str, &'a [u8]),
}

impl Location<'_> {
    fn of_word(word: &OsStr) -> Self {
        if word == "-" { Self::StandardInput } else { Self::File(word.into()) }
    }
}

/// One file, pipe or set of columns.
#[derive(Clone, Debug)]
pub struct ResolvedSource<'a> {
    location: Location<'a>,
    /// Whose rows it holds.
    pub owner: Owner,
    /// How it stands to the other sources.
    pub scope: Scope,
    /// Whether it was found in an agent's folder, and so may be no log at all.
    pub is_found: bool,
}

impl ResolvedSource<'_> {
    /// Whether it may hold rows of `agent`.
    pub fn may_hold(&self, agent: AgentId) -> bool {
        self.owner.agent().is_none_or(|owner| owner == agent) || self.scope.other_agents.contains(&agent)
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        match &self.location {
            Location::File(path) => path.display().to_string(),
            Location::StandardInput => "<stdin>".into(),
            Location::Columns(columns) => columns.name.clone(),
            Location::Kept(name, _) => (*name).into(),
        }
    }

    /// The bytes in its file, if it is one.
    pub fn file_size(&self) -> u64 {
        let Location::File(path) = &self.location else { return 0 };
        path.metadata().map_or(0, |file| file.len())
    }

    /// About how many bytes there are to read.
    pub fn size(&self) -> u64 {
        if let Location::Columns(columns) = self.location { columns.size() } else { self.file_size() }
    }

    /// Opens it in its format.
    pub fn open<'a>(&'a self, progress: &'a ProgressMeter<'a>) -> Result<Box<dyn Format + 'a>, Error> {
        let input = match &self.location {
            Location::File(path) => Input::open(path),
            Location::StandardInput => Input::pipe(io::stdin()),
            Location::Kept(_, bytes) => Ok(Input::Kept(bytes.to_vec())),
            Location::Columns(columns) => return Ok(Box::new(*columns)),
        };
        format::open(input.map_err(Error::io)?, progress)
    }
}

/// What some sources stand for.
#[derive(Debug, Default)]
pub struct ResolvedSources<'a> {
    /// All that there is to read.
    pub all: Vec<ResolvedSource<'a>>,
    /// The first folder among the sources, which is where a missing log was expected.
    pub folder: Option<&'a Path>,
}

impl<'a> ResolvedSources<'a> {
    /// Finds the agents that `sources` name, and the files in their folders.
    pub fn new(context: &Context, sources: &'a [Source]) -> Result<Self, Error> {
        let mut resolved = Self::default();
        for Source { kind, agent } in sources {
            let find = |name: &String| {
                context
                    .names
                    .find(name)
                    .ok_or_else(|| context.names.unknown(name).in_setting(Setting::ForAgent))
            };
            match (kind, agent.as_ref().map(find).transpose()?) {
                (SourceKind::Folder(path), None) => resolved.add_folder(context, path)?,
                (SourceKind::Folder(path), Some(agent)) => resolved.add_own_folder(context, path, agent)?,
                (SourceKind::Word(word), None) => resolved.add_word(context, word)?,
                (SourceKind::Word(word), Some(agent)) => resolved.add_own(context, word, agent)?,
                (SourceKind::File(path), agent) => resolved.add(context, Location::File(path.clone()), agent),
                (SourceKind::StandardInput, agent) => resolved.add(context, Location::StandardInput, agent),
                (SourceKind::Kept(name, bytes), agent) => {
                    resolved.add(context, Location::Kept(name, bytes), agent)
                }
                (SourceKind::Columns(columns), agent) => {
                    resolved.add(context, Location::Columns(columns), agent)
                }
            }
        }
        if resolved.all.iter().filter(|source| matches!(source.location, Location::StandardInput)).count() > 1
        {
            return Err(Error::new(
                ErrorKind::InvalidSetting,
                "standard input is given as more than one log",
            ));
        }
        resolved.mark_partial();
        resolved.share_recordings();
        Ok(resolved)
    }

    fn add(&mut self, context: &Context, location: Location<'a>, agent: Option<AgentId>) {
        let named = match &location {
            Location::File(path) => named_after(context, path),
            Location::StandardInput | Location::Kept(..) => None,
            Location::Columns(columns) => context.names.find(&columns.name),
        };
        // Rows that are to be told apart by a column must not pass for the only agent's if it is missing.
        let only = context.only_agent().filter(|_| context.options.agent_column.is_none());
        let owner = agent.map_or(Owner::ByColumn(named.or(only)), Owner::Agent);
        let mut source = ResolvedSource { location, owner, scope: Scope::default(), is_found: false };
        source.scope.stems = scope::stems(&source.name());
        self.all.push(source);
    }

    fn add_word(&mut self, context: &Context, word: &'a OsStr) -> Result<(), Error> {
        let path = Path::new(word);
        let pair = word.to_str().and_then(|text| text.split_once('='));
        match pair.map(|(name, file)| (context.names.find(name), name, file)) {
            Some((Some(_), name, "")) => {
                return Err(Error::new(
                    ErrorKind::InvalidSetting,
                    format!("no file is given after `{name}=`"),
                ));
            }
            Some((Some(agent), _, file)) => self.add_own(context, file.as_ref(), agent)?,
            Some((None, name, _)) if !path.exists() && !name.contains(['/', '\\']) => {
                return Err(context.names.unknown(name).in_file(path.display()));
            }
            _ if path.is_dir() => self.add_folder(context, path)?,
            _ => self.add(context, Location::of_word(word), None),
        }
        Ok(())
    }

    /// Adds the file or the folder of one agent.
    fn add_own(&mut self, context: &Context, word: &OsStr, agent: AgentId) -> Result<(), Error> {
        match Location::of_word(word) {
            Location::File(path) if path.is_dir() => self.add_own_folder(context, &path, agent)?,
            location => self.add(context, location, Some(agent)),
        }
        Ok(())
    }

    fn add_own_folder(&mut self, context: &Context, folder: &Path, agent: AgentId) -> Result<(), Error> {
        let before = self.all.len();
        for path in folder::logs_within(folder)? {
            self.add(context, Location::File(path), Some(agent));
        }
        self.all[before..].iter_mut().for_each(|source| source.is_found = true);
        if self.all.len() == before && context.needs_log(agent) {
            let cause = format!("the folder has no log for `{}`", context.name_of(agent));
            let help = format!("the name of a log ends in .{}", EXTENSIONS.join(", ."));
            return Err(Error::new(ErrorKind::MissingLog, cause).in_file(folder.display()).with_help(help));
        }
        Ok(())
    }

    /// Adds the files and folders in `folder` that are named after agents, or else all of it if it is itself.
    fn add_folder(&mut self, context: &Context, folder: &'a Path) -> Result<(), Error> {
        let before = self.all.len();
        let owner_of = |folder: &Path| agent_called(context, folder.file_name()?.to_str()?);
        for path in folder::entries(folder)? {
            match path.is_dir() {
                true if let Some(agent) = owner_of(&path) => self.add_own_folder(context, &path, agent)?,
                false if let Some(agent) = named_after(context, &path) => {
                    self.add(context, Location::File(path), Some(agent));
                }
                _ => {}
            }
        }
        match owner_of(folder).filter(|_| self.all.len() == before) {
            Some(agent) => self.add_own_folder(context, folder, agent)?,
            None => drop(self.folder.get_or_insert(folder)),
        }
        Ok(())
    }

    /// Marks each source that may have an agent in common with another.
    fn mark_partial(&mut self) {
        let mut counts = HashMap::new();
        self.all.iter().for_each(|source| *counts.entry(source.owner.agent()).or_insert(0) += 1);
        let are_all_partial = self.all.len() > 1 && counts.contains_key(&None);
        for source in &mut self.all {
            source.scope.is_partial = are_all_partial || counts[&source.owner.agent()] > 1;
        }
    }

    /// Makes one source of a recording that is given for several agents, so that it is decoded once.
    fn share_recordings(&mut self) {
        let unseen = ProgressMeter::new(None, 0);
        let (mut kept, mut places) = (Vec::<ResolvedSource>::new(), HashMap::new());
        for source in std::mem::take(&mut self.all) {
            if let (Location::File(path), Owner::Agent(agent)) = (&source.location, source.owner)
                && let place = *places.entry(path.clone()).or_insert(kept.len())
                && let Some(first) = kept.get_mut(place)
                && first.owner != source.owner
                && !first.scope.other_agents.contains(&agent)
                && path.is_file()
                && source.open(&unseen).is_ok_and(|format| format.has_topics())
            {
                first.scope.other_agents.push(agent);
                first.scope.is_partial |= source.scope.is_partial;
            } else {
                kept.push(source);
            }
        }
        self.all = kept;
    }
}

fn named_after(context: &Context, path: &Path) -> Option<AgentId> {
    agent_called(context, &folder::plain_stem(path)?)
}

/// The agent with this id, or else with this name.
fn agent_called(context: &Context, name: &str) -> Option<AgentId> {
    context.agent_with_id(name).or_else(|| context.names.find(name))
}

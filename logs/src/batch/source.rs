//! Where logs come from, and whose rows each holds.

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};

use skewmon_compiler::spec::AgentId;

use crate::format::Format;
use crate::format::memory::Columns;
use crate::format::text::TextFile;
use crate::input::progress::ProgressMeter;
use crate::input::stored::Input;
use crate::layout::Owner;
use crate::message::{Error, ErrorKind, Setting};
use crate::options::context::Context;

/// The endings of the files in a folder that are taken for logs, each perhaps followed by `.gz`.
const EXTENSIONS: [&str; 9] = ["csv", "tsv", "tab", "txt", "dat", "log", "jsonl", "ndjson", "json"];

/// Where logs come from.
///
/// Unless [`Self::for_agent`] says whose they are, rows belong to the agent that their `agent` column
/// names, or else to the one that the file is named after, or else to the spec's only agent.
#[derive(Clone, Debug)]
pub struct Source {
    kind: SourceKind,
    agent: Option<String>,
}

#[derive(Clone, Debug)]
enum SourceKind {
    File(PathBuf),
    Folder(PathBuf),
    StandardInput,
    Columns(Columns),
    /// What it stands for depends on the spec's agents, and on the files that there are.
    Word(OsString),
}

impl Source {
    /// A file or a named pipe. Its format is told from its contents.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self { kind: SourceKind::File(path.into()), agent: None }
    }

    /// The files in a folder that are named after agents.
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

    /// What a word of a command line stands for: `AGENT=FILE`, a folder or a file, with `-` for standard input.
    pub fn from_word(word: impl Into<OsString>) -> Self {
        Self { kind: SourceKind::Word(word.into()), agent: None }
    }

    /// Says that this is the log of one agent. A folder cannot be.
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
}

impl ResolvedSource<'_> {
    /// What messages call it.
    pub fn name(&self) -> String {
        match &self.location {
            Location::File(path) => path.display().to_string(),
            Location::StandardInput => "<stdin>".into(),
            Location::Columns(columns) => columns.name.clone(),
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
            Location::Columns(columns) => return Ok(Box::new(*columns)),
        };
        Ok(Box::new(TextFile { input: input.map_err(Error::io)?, progress }))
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
                (SourceKind::Word(word), None) => resolved.add_word(context, word)?,
                (SourceKind::Word(word), agent) => resolved.add(context, Location::of_word(word), agent),
                (SourceKind::File(path) | SourceKind::Folder(path), agent) => {
                    resolved.add(context, Location::File(path.clone()), agent);
                }
                (SourceKind::StandardInput, agent) => resolved.add(context, Location::StandardInput, agent),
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
        Ok(resolved)
    }

    fn add(&mut self, context: &Context, location: Location<'a>, agent: Option<AgentId>) {
        let named = match &location {
            Location::File(path) => named_after(context, path),
            Location::StandardInput => None,
            Location::Columns(columns) => context.names.find(&columns.name),
        };
        let owner = agent.map_or(Owner::ByColumn(named.or(context.only_agent())), Owner::Agent);
        self.all.push(ResolvedSource { location, owner });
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
            Some((agent @ Some(_), _, file)) => self.add(context, Location::of_word(file.as_ref()), agent),
            Some((None, name, _)) if !path.exists() && !name.contains(['/', '\\']) => {
                return Err(context.names.unknown(name).in_file(path.display()));
            }
            _ if path.is_dir() => self.add_folder(context, path)?,
            _ => self.add(context, Location::of_word(word), None),
        }
        Ok(())
    }

    fn add_folder(&mut self, context: &Context, folder: &'a Path) -> Result<(), Error> {
        let paths = folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<_> = paths.map_err(|error| Error::io(error).in_file(folder.display()))?;
        paths.sort();
        for path in paths {
            if let Some(agent) = named_after(context, &path).filter(|_| !path.is_dir()) {
                self.add(context, Location::File(path), Some(agent));
            }
        }
        self.folder.get_or_insert(folder);
        Ok(())
    }
}

fn named_after(context: &Context, path: &Path) -> Option<AgentId> {
    let mut parts = path.file_name()?.to_str()?.split('.');
    let stem = parts.next()?;
    let endings: Vec<_> = parts.map(str::to_lowercase).filter(|ending| ending != "gz").collect();
    match &endings[..] {
        [] => context.names.find(stem),
        [ending] if EXTENSIONS.contains(&ending.as_str()) => context.names.find(stem),
        _ => None,
    }
}

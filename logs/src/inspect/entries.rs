//! The files that some sources stand for, and whose each seems to be.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::batch::folder;
use crate::batch::source::{Source, SourceKind};
use crate::format::EXTENSIONS;
use crate::message::{Error, ErrorKind};

/// One file, pipe or set of columns.
#[derive(Clone, Debug)]
pub struct Entry {
    /// It alone, as a source that can be read again and again.
    pub source: Source,
    /// What messages call it.
    pub name: String,
    /// What a command line calls it.
    pub word: String,
    /// The id of the agent whose rows it holds, unless they say otherwise.
    pub id: String,
    /// Whether it was found in a folder, and so may be no log at all.
    pub is_found: bool,
    /// The folder that holds all of that agent's files and no others.
    pub own_folder: Option<PathBuf>,
    /// The folder that was given, if the reader would find it there by its id.
    pub shared_folder: Option<PathBuf>,
}

/// All that `sources` stand for. As for the reader, each file or folder in a folder is one agent's,
/// but a folder is one agent's as a whole if it is a ROS 2 bag, or is given beside other folders.
pub fn list(sources: &[Source]) -> Result<Vec<Entry>, Error> {
    let parsed: Vec<_> = sources.iter().map(parse).collect();
    let folders = parsed.iter().filter(|(_, kind)| matches!(kind, SourceKind::Folder(_))).count();
    let mut entries = Vec::new();
    for (id, kind) in parsed {
        let SourceKind::Folder(path) = kind else {
            let entry = single(kind)?;
            entries.push(Entry { id: id.unwrap_or(entry.id), ..entry });
            continue;
        };
        let before = entries.len();
        if id.is_some() || folders > 1 || path.join("metadata.yaml").is_file() {
            entries.extend(own_folder(&path, id)?);
        } else {
            for inner in folder::entries(&path)? {
                let shared_folder = Some(path.clone());
                if inner.is_dir() {
                    let own = own_folder(&inner, None)?.into_iter();
                    entries.extend(own.map(|entry| Entry { shared_folder: shared_folder.clone(), ..entry }));
                } else if folder::is_log(&inner) && inner.is_file() {
                    let shared_folder = folder::plain_stem(&inner).and(shared_folder);
                    entries.push(Entry { is_found: true, shared_folder, ..single(SourceKind::File(inner))? });
                }
            }
        }
        if entries.len() == before {
            let help = format!("the name of a log ends in .{}", EXTENSIONS.join(", ."));
            let error = Error::new(ErrorKind::MissingLog, "the folder has no log");
            return Err(error.in_file(path.display()).with_help(help));
        }
    }
    Ok(entries)
}

/// The agent that a source is given for, and what a word stands for.
fn parse(source: &Source) -> (Option<String>, SourceKind) {
    let SourceKind::Word(word) = &source.kind else { return (source.agent.clone(), source.kind.clone()) };
    let pair = word.to_str().and_then(|text| text.split_once('='));
    let (id, word) = match pair.filter(|(id, _)| !Path::new(word).exists() && !id.contains(['/', '\\'])) {
        Some((id, path)) => (Some(id.replace(['[', ']'], "")), OsStr::new(path)),
        None => (source.agent.clone(), word.as_os_str()),
    };
    match Path::new(word) {
        _ if word == "-" => (id, SourceKind::StandardInput),
        path if path.is_dir() => (id, SourceKind::Folder(path.into())),
        path => (id, SourceKind::File(path.into())),
    }
}

fn own_folder(path: &Path, id: Option<String>) -> Result<Vec<Entry>, Error> {
    let id = id.unwrap_or_else(|| folder::name(&std::path::absolute(path).unwrap_or_else(|_| path.into())));
    let own = |file| {
        Ok(Entry {
            id: id.clone(),
            is_found: true,
            own_folder: Some(path.into()),
            ..single(SourceKind::File(file))?
        })
    };
    folder::logs_within(path)?.into_iter().map(own).collect()
}

fn single(kind: SourceKind) -> Result<Entry, Error> {
    let (name, id) = match &kind {
        SourceKind::File(path) => {
            (path.display().to_string(), folder::name(path).split('.').next().unwrap_or_default().into())
        }
        SourceKind::Columns(columns) => (columns.name.clone(), columns.name.clone()),
        _ => ("<stdin>".into(), "log".into()),
    };
    let word = if matches!(kind, SourceKind::StandardInput) { "-".into() } else { name.clone() };
    let keep = |pipe: io::Result<Box<dyn Read>>| {
        let mut bytes = Vec::new();
        pipe.and_then(|mut pipe| pipe.read_to_end(&mut bytes))
            .map_err(|error| Error::io(error).in_file(&name))?;
        Ok::<_, Error>(SourceKind::Kept(name.clone(), bytes.into()))
    };
    let kind = match kind {
        SourceKind::StandardInput => keep(Ok(Box::new(io::stdin())))?,
        SourceKind::File(path) if !path.is_file() => keep(File::open(path).map(|file| Box::new(file) as _))?,
        other => other,
    };
    Ok(Entry {
        source: Source { kind, agent: None },
        name,
        word,
        id,
        is_found: false,
        own_folder: None,
        shared_folder: None,
    })
}

//! What is in logs for which there is no spec yet, and a declaration that reads them.
//!
//! No rule of reading is written again here. Each source is read for a spec without signals, and
//! the proposal is then put to the reader, whose warnings and refusal are passed on.
//!
//! | Module | Job |
//! | --- | --- |
//! | `entries` | The files that the sources stand for, and whose each seems to be. |
//! | `describe` | What one file holds, and the settings that its layout needs. |
//! | `holders` | Who has which columns that could be signals. |
//! | `naming` | From headers and ids to the names of a spec. |
//! | `proposal` | The agents to declare, and how to read them. |

mod describe;
mod entries;
mod holders;
mod naming;
mod proposal;

use std::sync::Arc;

use skewmon_compiler::analyse::analyse;
use skewmon_runtime::Options;

pub use crate::cell::kind::ColumnKind;
pub use crate::cell::sampling::{pace, roughly};
use crate::message::phrases::{nearest, quote, quote_all};
use crate::message::{Error, ErrorKind, SettingRef, Warning, WarningKind, text};
pub use crate::rows::census::Extent;
use crate::{LogReader, ReadOptions, Source};
pub use describe::{Column, FileDescription, Labelled, Topic};
pub use proposal::Proposal;

/// What some sources hold.
#[derive(Clone, Debug)]
pub struct Inspection {
    /// Each file, as far as it could be read.
    pub files: Vec<FileDescription>,
    /// The agents that they seem to hold, unless they have nothing that could be a signal.
    pub proposal: Option<Proposal>,
    /// Why files could not be read to their ends, or why the reader refuses the proposal.
    pub errors: Vec<Error>,
    /// What the reader says when all of the proposal's signals are in use.
    pub warnings: Vec<Warning>,
}

impl Inspection {
    /// Reads `sources` to their ends. If any `topics` are given, a recording's others are left out.
    ///
    /// Options that name an agent are ignored. An error means that the request itself is at fault.
    pub fn new(sources: &[Source], options: &ReadOptions, topics: &[String]) -> Result<Self, Error> {
        let options = options.without_agents();
        let (mut found, mut errors, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        let mut remarks = Vec::new();
        for entry in entries::list(sources)? {
            let describe::Described { file, error, warnings: own } = describe::describe(&entry, &options)?;
            remarks.extend(own);
            match error {
                // A folder may hold notes and settings beside the logs.
                Some(error) if file.is_none() && entry.is_found => {
                    let cause = text!["the file went unread: ", error.cause().clone()];
                    let warning = Warning::new(WarningKind::UnreadInput, cause).in_file(&entry.name);
                    warnings.push(warning.with_any_help(error.help().cloned()));
                }
                error => errors.extend(error),
            }
            found.extend(file.map(|file| (entry, file)));
        }
        select_topics(found.iter_mut().map(|(_, file)| file).collect(), topics)?;
        let proposal = Proposal::new(&found, options, topics.is_empty(), !warnings.is_empty());
        if let Some(proposal) = proposal.as_ref().filter(|_| errors.is_empty()) {
            match try_out(proposal) {
                Ok(more) => warnings.extend(more),
                Err(error) => errors.push(error),
            }
        }
        remarks.retain(|remark| !warnings.contains(remark));
        warnings.splice(..0, remarks);
        if found.is_empty() && errors.is_empty() {
            errors.push(Error::new(ErrorKind::MissingLog, "none of the files is a log that can be read"));
        }
        Ok(Self { files: found.into_iter().map(|(_, file)| file).collect(), proposal, errors, warnings })
    }

    /// The settings that the proposal needs, with those that were given.
    pub fn settings(&self) -> Vec<SettingRef> {
        self.proposal.iter().flat_map(|proposal| proposal.options.settings()).collect()
    }
}

/// Keeps the `wanted` topics. The part of a name after a `/` stands for that topic in each namespace.
fn select_topics(mut files: Vec<&mut FileDescription>, wanted: &[String]) -> Result<(), Error> {
    let fits = |name: &str, wanted: &str| {
        let rest = name.strip_suffix(wanted.trim_start_matches('/'));
        rest.is_some_and(|rest| rest.is_empty() || rest.ends_with('/'))
    };
    let all: Vec<_> = files.iter().flat_map(|file| &file.topics).map(|topic| &topic.name).collect();
    if let Some(name) = wanted.iter().find(|wanted| !all.iter().any(|name| fits(name, wanted))) {
        let help = match nearest(name, &all) {
            Some(near) => Some(format!("did you mean {}?", quote(near))),
            None => (!all.is_empty()).then(|| format!("there are {}", quote_all(&all))),
        };
        let cause = format!("no recording has a topic {}", quote(name));
        return Err(Error::new(ErrorKind::MissingColumn, cause).with_any_help(help));
    }
    for file in files.iter_mut().filter(|_| !wanted.is_empty()) {
        file.topics.retain(|topic| wanted.iter().any(|wanted| fits(&topic.name, wanted)));
        if file.columns.is_empty() {
            file.extent = file.topics.iter().map(|topic| topic.extent).fold(Extent::default(), Extent::and);
        }
    }
    Ok(())
}

/// Reads the logs as a check of all the proposal's signals would.
fn try_out(proposal: &Proposal) -> Result<Vec<Warning>, Error> {
    let spec =
        analyse(&format!("{}{}", proposal.declaration, proposal.properties)).spec.ok_or_else(|| {
            Error::new(ErrorKind::Limit, "the logs hold more agents and signals than a spec can")
                .with_help("inspect fewer of them")
        })?;
    let spec = Arc::new(spec);
    let logs = LogReader::new(&spec, &spec.properties, &proposal.options)?.read(&proposal.sources, None)?;
    let mut coverage = logs.coverage(&logs.resolve_extent(&mut Options::default())?);
    // Where the trace starts is up to the check.
    coverage.retain(|warning| warning.kind() != WarningKind::OutsideTrace);
    Ok(logs.warnings.into_iter().chain(coverage).collect())
}

//! Checks that the sources together hold all that is needed, and that each holds something.

use std::collections::BTreeSet;

use skewmon_compiler::spec::{AgentId, SignalId};

use super::contents::{Contents, way_to_give_id};
use super::part::Part;
use super::source::ResolvedSources;
use crate::layout::matching::Candidate;
use crate::layout::missing::{Heading, missing_among};
use crate::message::phrases::{counted, quote, quote_all};
use crate::message::{Error, ErrorKind, Setting, SettingRef, Warning, WarningKind, text};
use crate::options::agent_names::file_stem;
use crate::options::context::Context;

/// Checks that each column which the options name is in some source.
pub fn check_settings(context: &Context, contents: &[Contents]) -> Result<(), Error> {
    let options = &context.options;
    let given = [
        (Setting::TimeColumn, &options.time_columns[..]),
        (Setting::AgentColumn, options.agent_column.as_slice()),
        (Setting::SignalColumn, options.signal_column.as_slice()),
    ];
    let is_met = |setting| contents.iter().any(|source| source.settings_met.contains(&setting));
    match given.into_iter().find(|&(setting, headers)| !headers.is_empty() && !is_met(setting)) {
        Some((setting, headers)) => {
            let cause = format!("no log has a column {}", quote_all(headers));
            Err(Error::new(ErrorKind::MissingColumn, cause).in_setting(setting))
        }
        None => Ok(()),
    }
}

/// Checks that an agent's `parts` have each of its signals in use.
pub fn check_signals(
    context: &Context,
    agent: AgentId,
    parts: &[Part],
    sources: &ResolvedSources,
    contents: &[Contents],
) -> Result<(), Error> {
    let is_lacking =
        |id: &SignalId| context.used.contains(id) && parts.iter().all(|part| part.found[id.signal].is_none());
    let lacking = context.signals(agent).find(is_lacking);
    if lacking.is_none() && !(parts.is_empty() && context.needs_log(agent)) {
        return Ok(());
    }
    // A table with an agent column is one of the agent's only if it has rows of it.
    let is_own = |contents: &Contents| {
        !contents.settings_met.contains(&Setting::AgentColumn) || contents.agents_met.contains(&agent)
    };
    let own = sources
        .all
        .iter()
        .zip(contents)
        .filter(|(source, contents)| source.may_hold(agent) && is_own(contents));
    let own: Vec<_> = own.map(|(_, contents)| contents).collect();
    let Some(id) = lacking.filter(|_| !own.is_empty()) else {
        return Err(missing_log(context, agent, sources, contents));
    };
    if let Some(source) =
        own.iter().find(|source| source.signals.contains(&id) || has_column(context, id, source))
    {
        let cause = format!("`{}` has no value in any row", context.spec.signal_name(id));
        return Err(Error::new(ErrorKind::MissingLog, cause).in_file(&source.origin.file));
    }
    if let [only] = own[..] {
        return Err(only.origin.columns.missing(context, id).in_file(&only.origin.file));
    }
    let headings = own.iter().flat_map(|source| {
        let (columns, stem) =
            (&source.origin.columns, source.origin.stems.first().cloned().unwrap_or_default());
        let names = if columns.signals.is_empty() { &columns.names } else { &columns.signals };
        columns.topics.clone().unwrap_or_else(|| vec![Heading { stem, names: names.clone() }])
    });
    let has_topics = own.iter().any(|source| source.origin.columns.topics.is_some());
    let nouns = if has_topics { ["topic", "field"] } else { ["file", "column"] };
    Err(missing_among(context, id, &headings.collect::<Vec<_>>(), nouns))
}

/// Warns of the files that have no signal of the spec at all, unless they have had a warning of their own.
pub fn unread_files(context: &Context, contents: &[Contents]) -> Option<Warning> {
    let signals = || context.agents().flat_map(|agent| context.signals(agent));
    let is_unread = |source: &&Contents| {
        source.is_partial
            && source.signals.is_empty()
            && source.warnings.single.is_empty()
            && !signals().any(|id| has_column(context, id, source))
    };
    let files: Vec<_> = contents.iter().filter(is_unread).map(|source| &source.origin.file).collect();
    let first = if files.len() > 1 { " (this is the first)" } else { "" };
    let cause = format!("{} had no signal of the spec, and went unread{first}", counted(files.len(), "file"));
    Some(Warning::new(WarningKind::UnreadInput, cause).in_file(files.first()?))
}

fn has_column(context: &Context, id: SignalId, source: &Contents) -> bool {
    let mut names = source.origin.columns.names.iter();
    names.any(|name| Candidate { name, place: None, stems: &source.origin.stems }.rank(context, id).is_some())
}

fn missing_log(context: &Context, agent: AgentId, sources: &ResolvedSources, contents: &[Contents]) -> Error {
    let error =
        Error::new(ErrorKind::MissingLog, format!("there is no log for `{}`", context.name_of(agent)));
    let stem = file_stem(&context.spec, agent);
    let own_source = SettingRef::for_agent(stem.clone());
    let others: BTreeSet<_> = contents.iter().flat_map(|source| &source.unknown_agents).collect();
    match sources.folder {
        Some(folder) => error
            .in_file(folder.display())
            .with_help(text![format!("name its file {stem}.csv, or pass "), own_source]),
        None if others.is_empty() => error.with_help(text!["pass ", own_source]),
        None => {
            let column = quote(context.options.agent_column.as_deref().unwrap_or("agent"));
            let (id, others) = (quote(context.ids.of(agent)), quote_all(&Vec::from_iter(others)));
            error.with_help(text![
                format!("the {column} column has no {id}, but has {others}; "),
                way_to_give_id(context, agent)
            ])
        }
    }
}

//! Reads one source to its end, for the parts of logs in it.

use std::collections::BTreeSet;
use std::sync::Arc;

use skewmon_compiler::spec::{AgentId, SignalId};

use super::part::{Origin, Part};
use super::source::ResolvedSource;
use crate::format::Format;
use crate::layout::missing::{say_whose, two_columns};
use crate::layout::names::folded;
use crate::message::phrases::{quote, quote_all};
use crate::message::{Error, ErrorKind, Setting, SettingRef, Text, Warning, WarningKind, text};
use crate::options::agent_names::file_stem;
use crate::options::context::Context;
use crate::rows::part::PartId;
use crate::rows::reader::RowReader;
use crate::rows::tables::{TableBuilder, Tables};
use crate::rows::warnings::Warnings;

/// What a source held.
pub struct Contents {
    /// The parts that had rows.
    pub parts: Vec<Part>,
    /// Its name and the names in it.
    pub origin: Arc<Origin>,
    /// The signals that it has a column for, with or without rows.
    pub signals: BTreeSet<SignalId>,
    /// The agents that its agent column names.
    pub agents_met: BTreeSet<AgentId>,
    /// Whether other sources may hold more of their logs.
    pub is_partial: bool,
    /// Its warnings.
    pub warnings: Warnings,
    /// The ids in its agent column that are no agent's.
    pub unknown_agents: BTreeSet<String>,
    /// The settings that name a column, and whose column it has.
    pub settings_met: Vec<Setting>,
}

/// Reads a source. If it has an ambiguous cell, the rest is searched for one that settles it.
pub fn read(
    context: &Arc<Context>,
    source: &ResolvedSource,
    format: &mut dyn Format,
) -> Result<Contents, Error> {
    let (name, scope) = (source.name(), Arc::new(source.scope.clone()));
    let new_reader = || RowReader::new(context, &name, source.owner, scope.clone());
    let (mut rows, mut tables) = (new_reader(), Tables::default());
    if let Err(error) = format.read(&mut rows, &mut tables) {
        tables = Tables::default();
        let has_no_header = rows.columns.names.is_empty() && rows.columns.topics.is_none();
        let is_no_log =
            has_no_header && matches!(error.kind(), ErrorKind::MissingColumn | ErrorKind::Malformed);
        if is_no_log && source.is_found && scope.is_partial {
            // A folder may hold notes and settings beside the logs.
            let cause = text!["the file went unread: ", error.cause().clone()];
            rows.warnings
                .warn(Warning::new(WarningKind::UnreadInput, cause).with_any_help(error.help().cloned()));
        } else {
            let mut survey = new_reader();
            if !rows.inferred.is_unsettled() || !format.survey(&mut survey)? {
                return Err(error);
            }
            rows = new_reader();
            rows.inferred = survey.inferred;
            rows.inferred.decimals.forget_assumptions();
            format.read(&mut rows, &mut tables)?;
        }
    }
    let builders: Vec<_> = tables.into_builders().collect();
    if !scope.is_partial {
        rows.check_columns()?;
        if builders.is_empty() {
            return Err(no_rows(&rows));
        }
    }
    let origin = Arc::new(Origin {
        file: name.clone(),
        stems: scope.stems.clone(),
        columns: std::mem::take(&mut rows.columns),
        zone: rows.face_value_zone.named.clone(),
    });
    let parts = builders.into_iter().map(|(part, builder)| finish(part, builder, &mut rows, &origin));
    let mut parts: Vec<_> = parts.collect::<Result<_, _>>()?;
    keep_best_names(context, &mut parts, &mut rows.warnings)?;
    let signals = rows
        .parts
        .iter()
        .flat_map(|part| context.signals(part.agent).filter(|id| part.signals[id.signal].found.is_some()));
    let signals = signals.collect();
    let agents_met = context.agents().filter(|agent| rows.parts[agent.0].is_named).collect();
    let RowReader { warnings, unknown_agents, settings_met, .. } = rows;
    Ok(Contents {
        parts,
        origin,
        signals,
        agents_met,
        is_partial: scope.is_partial,
        warnings,
        unknown_agents,
        settings_met,
    })
}

fn finish(
    part: PartId,
    builder: TableBuilder,
    rows: &mut RowReader,
    origin: &Arc<Origin>,
) -> Result<Part, Error> {
    let timeline = rows.parts[part.0].clock.timeline;
    if rows.context.options.sort && timeline.passes_midnight() {
        let cause = "a clock time goes back by over 12 h, so it is either out of order or past midnight";
        let help =
            text!["if the rows are in order, leave out ", Setting::Sort, "; if not, the times need dates"];
        return Err(Error::new(ErrorKind::Ambiguous, cause).with_help(help));
    }
    let finished = builder.finish(&mut rows.warnings)?;
    rows.see_times(part, finished.table.times());
    rows.warn_of_clock_times(part);
    let state = &rows.parts[part.0];
    let found = state.signals.iter().map(|signal| signal.found.clone()).collect();
    Ok(Part {
        agent: state.agent,
        origin: origin.clone(),
        label: state.label.clone(),
        found,
        rows: finished,
        timeline,
    })
}

/// Of the topics or names that fit a signal, leaves it to the one that fits best, as among the columns of a header.
fn keep_best_names(context: &Context, parts: &mut [Part], warnings: &mut Warnings) -> Result<(), Error> {
    let labelled: BTreeSet<_> =
        parts.iter().filter(|part| part.label.is_some()).map(|part| part.agent).collect();
    for id in labelled.into_iter().flat_map(|agent| context.signals(agent)) {
        let fitting = parts.iter().enumerate().filter(|(_, part)| part.agent == id.agent);
        let fitting = fitting.filter_map(|(place, part)| Some((part.found[id.signal].clone()?, place)));
        let mut fitting: Vec<_> = fitting.collect();
        fitting.sort_by_key(|(found, _)| found.rank);
        let kept = match &fitting[..] {
            [(one, _), (other, _), ..] if one.rank == other.rank && context.used.contains(&id) => {
                return Err(two_columns(context, id, [&one.header, &other.header], Some(&one.header)));
            }
            [(one, _), (other, _), ..] if one.rank == other.rank => 0,
            _ => 1,
        };
        if let [(read, _), (unread, place), ..] = &fitting[..]
            && context.used.contains(&id)
            && parts[*place].origin.columns.topics.is_none()
            // A header that is given settles a unit, but may not have reckoned with a second spelling.
            && (!context.headers.contains_key(&id) || folded(&read.header) == folded(&unread.header))
        {
            let (read, unread) = (quote(&read.header), quote(&unread.header));
            let cause =
                format!("the rows of {unread} went unread, as {read} is `{}`", context.spec.signal_name(id));
            let warning = Warning::new(WarningKind::UnreadInput, cause).at(parts[*place].rows.position);
            warnings.warn(warning.with_help("if both are, write them alike"));
        }
        fitting.iter().skip(kept).for_each(|&(_, place)| parts[place].give_up(id.signal));
    }
    Ok(())
}

/// Why a source that is the whole of its agents' logs gave no rows.
fn no_rows(rows: &RowReader) -> Error {
    let (context, columns) = (&rows.context, &rows.columns);
    let error = |cause: String| Error::new(ErrorKind::MissingLog, cause);
    let is_own = |id: &&SignalId| rows.owner.agent().is_none_or(|agent| agent == id.agent);
    let lacking = context.used.iter().filter(is_own).find(|&&id| !rows.has_column(id));
    match lacking.filter(|_| columns.topics.is_some() || !columns.signals.is_empty()) {
        Some(id)
            if rows.owner.agent().is_none()
                && !context.headers.contains_key(id)
                && columns.topics.is_some() =>
        {
            Error::new(ErrorKind::MissingAgentColumn, "the recording is not named after an agent")
                .with_help(say_whose(context))
        }
        Some(&id) => columns.missing(context, id),
        None if columns.topics.is_some() => error("the topics in use have no messages".into()),
        None if rows.unknown_agents.is_empty() => error("the log has no rows".into()),
        None => {
            let ids = quote_all(&Vec::from_iter(&rows.unknown_agents));
            let agent = rows.owner.agent().or(context.used.first().map(|id| id.agent));
            error(format!("the log has no rows of the spec's agents, only of {ids}"))
                .with_any_help(agent.map(|agent| way_to_give_id(context, agent)))
        }
    }
}

/// The way out where the logs may know `agent` by another id.
pub fn way_to_give_id(context: &Context, agent: AgentId) -> Text {
    let setting = SettingRef::agent_id(file_stem(&context.spec, agent), "ID");
    text![format!("if one of those is `{}`, say which with ", context.name_of(agent)), setting]
}

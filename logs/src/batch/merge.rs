//! Makes one log of an agent's parts: each signal holds its value until its own next row.

use std::cmp::Reverse;
use std::collections::binary_heap::PeekMut;
use std::collections::{BTreeSet, BinaryHeap};

use skewmon_compiler::spec::{AgentId, SignalId, SignalKind};
use skewmon_runtime::{Table, Time};

use super::coverage::silence;
use super::log::Log;
use super::part::Part;
use super::succession::{check_axes, check_signal, mixed_axes};
use crate::cell::axis::Axis;
use crate::message::{Error, ErrorKind, Setting, Warning, WarningKind, text};
use crate::options::context::Context;
use crate::rows::warnings::{Anomaly, AnomalyCounts};

/// The log of an agent with one part or more. It begins once each signal in use has a value.
pub fn merge(
    context: &Context,
    agent: AgentId,
    mut parts: Vec<Part>,
    warnings: &mut Vec<Warning>,
    counts: &mut AnomalyCounts,
) -> Result<Log, Error> {
    parts.sort_by_key(Part::span);
    check_axes(&parts, warnings)?;
    warnings.extend(idle_origin(context, agent, &parts));
    let mut joints = AnomalyCounts::default();
    for id in context.signals(agent) {
        let mut own = AnomalyCounts::default();
        match check_signal(context, id, &parts, &mut own) {
            Err(error) if context.used.contains(&id) => return Err(error),
            Err(_) => parts.iter_mut().for_each(|part| part.give_up(id.signal)),
            // The same row may differ in several signals.
            Ok(()) if joints.is_empty() => joints = own,
            Ok(()) => {}
        }
    }
    counts.merge(joints);

    let holders = |id: SignalId| parts.iter().filter(move |part| part.first_value(id.signal).is_some());
    // An event needs no first value, and may be rare.
    let used = context.signals(agent).filter(|id| context.used.contains(id));
    let (events, used): (Vec<_>, Vec<_>) = used.partition(|&id| context.spec.signal(id).is_event);
    let used: Vec<_> = used.into_iter().map(|id| (id, holders(id).collect::<Vec<_>>())).collect();
    let every = [
        used.clone(),
        events
            .iter()
            .map(|&id| (id, holders(id).collect::<Vec<_>>()))
            .filter(|(_, holders)| !holders.is_empty())
            .collect(),
    ]
    .concat();
    let mut begins = parts[0].span().0;
    for (id, holders) in &used {
        let first = holders.first().and_then(|part| part.first_value(id.signal));
        begins = begins.max(first.ok_or_else(|| no_value(context, *id, &parts))?);
    }
    for part in &parts {
        // The last row up to there gives the first values, so it is not lost.
        let lost = part.times().partition_point(|&time| time <= begins).saturating_sub(1);
        counts.add(Anomaly::EarlyRow, lost, &part.origin.file, part.rows.position);
    }
    match mixed_axes(context, &every) {
        Some(warning) => warnings.push(warning),
        None => warnings.extend(silent_signals(context, &used, &parts, begins)),
    }

    let axes = || parts.iter().map(|part| part.timeline.axis());
    let mut seen = BTreeSet::new();
    let mut files = parts.iter().map(|part| &part.origin.file).filter(|&file| seen.insert(file)).cloned();
    let mut log = Log {
        table: context.empty_table(agent),
        file: files.next(),
        other_files: files.collect(),
        absent: context
            .signals(agent)
            .filter(|id| parts.iter().all(|part| part.found[id.signal].is_none()))
            .collect(),
        stay: None,
        axis: axes().find(|axis| !axis.is_numeric()).unwrap_or(parts[parts.len() - 1].timeline.axis()),
        zone: parts.iter().find_map(|part| part.origin.zone.clone()),
        passes_midnight: parts.iter().any(|part| part.timeline.passes_midnight()),
    };
    match &mut parts[..] {
        [only] if begins == only.span().0 && context.offsets[agent.0] == 0 => {
            std::mem::swap(&mut log.table, &mut only.rows.table);
        }
        parts => interleave(context, agent, parts, begins, &mut log.table)?,
    }
    warnings.extend(unmatched_enums(context, agent, &log));
    Ok(log)
}

/// Warns of each open enum in use of which no cell is a variant, as then every test of one fails.
fn unmatched_enums(context: &Context, agent: AgentId, log: &Log) -> Vec<Warning> {
    let unmatched = context.signals(agent).filter(|id| context.used.contains(id)).filter_map(|id| {
        let (signal, declared) = (context.spec.signal(id), context.spec.enum_of(id)?);
        let codes = log.table.reals(signal.slot);
        codes.iter().all(|&code| declared.variant(code).is_none()).then_some(())?;
        let (name, variants) = (context.spec.signal_name(id), context.variants[signal.enumeration?].list());
        let cause = format!("no cell of `{name}` is a variant of `{}`, which has {variants}", declared.name);
        let warning = Warning::new(WarningKind::NoVariant, cause)
            .with_help("if the log spells them otherwise, give each its cell after `=`");
        Some(warning.in_file(log.file.as_deref()?))
    });
    unmatched.collect()
}

/// Adds a row to `table` for each time of any part from `begins` on, with the agent's offset added.
fn interleave(
    context: &Context,
    agent: AgentId,
    parts: &[Part],
    begins: Time,
    table: &mut Table,
) -> Result<(), Error> {
    let group = context.spec.group_of(agent);
    let mut reals = vec![f64::NAN; group.count_of(SignalKind::Real)];
    let mut flags = vec![false; group.count_of(SignalKind::Bool)];
    let events = group.events();
    let supplied = |part: &Part| {
        let signals = group.signals.iter().zip(&part.rows.first_values);
        signals.filter_map(|(signal, &first)| Some((signal.kind, signal.slot, first?))).collect()
    };
    let supplied: Vec<Vec<_>> = parts.iter().map(supplied).collect();
    // Each part's next row. Of those with one time, the later part's comes last and wins.
    let mut next: BinaryHeap<_> =
        parts.iter().enumerate().map(|(place, part)| Reverse((part.span().0, place, 0))).collect();
    loop {
        let Some(mut earliest) = next.peek_mut() else { return Ok(()) };
        let Reverse((time, place, row)) = *earliest;
        let own = &parts[place].rows.table;
        for &(kind, slot, _) in supplied[place].iter().filter(|&&(.., first)| first <= row) {
            match kind {
                SignalKind::Real => reals[slot] = own.reals(slot)[row],
                SignalKind::Bool if events.contains(&slot) => flags[slot] |= own.flags(slot)[row],
                SignalKind::Bool => flags[slot] = own.flags(slot)[row],
            }
        }
        match own.times().get(row + 1) {
            Some(&later) => {
                *earliest = Reverse((later, place, row + 1));
                drop(earliest);
            }
            None => drop(PeekMut::pop(earliest)),
        }
        if next.peek().is_some_and(|Reverse((later, ..))| *later == time) {
            continue;
        }
        if time >= begins {
            (table.push(context.with_offset(agent, time)?, &reals, &flags))
                .map_err(|error| Error::new(ErrorKind::InvalidTime, error.to_string()))?;
        }
        events.iter().for_each(|&slot| flags[slot] = false);
    }
}

/// Warns of signals that fall silent while others go on, which the merged rows would hide.
fn silent_signals(
    context: &Context,
    used: &[(SignalId, Vec<&Part>)],
    parts: &[Part],
    begins: Time,
) -> Vec<Warning> {
    let ends = parts.iter().map(|part| part.span().1).max().unwrap_or(begins);
    let mut seen = Vec::new();
    let mut warnings = Vec::new();
    for (id, holders) in used.iter().filter(|(_, holders)| holders.len() < parts.len()) {
        let first = std::ptr::from_ref(holders[0]);
        if !seen.contains(&first) {
            seen.push(first);
            let times: Vec<_> = holders.iter().flat_map(|part| part.times()).copied().collect();
            let axis = holders[0].timeline.axis();
            warnings.extend(silence(&context.spec.signal_name(*id), &times, &(begins..ends), axis));
        }
    }
    warnings
}

/// Warns if an agent was given an origin of its own, but all its times have theirs.
fn idle_origin(context: &Context, agent: AgentId, parts: &[Part]) -> Option<Warning> {
    let is_named =
        |(name, _): &(String, _)| context.names.find_all(name).is_ok_and(|all| all.contains(&agent));
    let is_idle = |part: &Part| part.timeline.shift == 0 && part.timeline.axis() != Axis::Offset;
    let has_moment = context.origins[agent.0].is_some_and(|origin| origin.nanos != 0);
    (has_moment && parts.iter().all(is_idle) && context.options.agent_time_origins.iter().any(is_named)).then(
        || {
            let cause =
                format!(" does not apply to `{}`, whose times are no offsets", context.name_of(agent));
            Warning::new(WarningKind::UnreadInput, text![Setting::TimeOrigin, cause])
                .with_help(text![Setting::Offset, " moves times of any kind"])
        },
    )
}

fn no_value(context: &Context, id: SignalId, parts: &[Part]) -> Error {
    let part = parts.iter().find(|part| part.found[id.signal].is_some()).unwrap_or(&parts[0]);
    Error::new(ErrorKind::MissingLog, format!("`{}` has no value in any row", context.spec.signal_name(id)))
        .in_file(&part.origin.file)
}

//! Supplies the `#[present]` signals of agents that come and go.

use skewmon_compiler::spec::{AgentId, SignalKind};
use skewmon_runtime::{Options, Table, Time};

use super::log::Log;
use crate::cell::time::out_of_range;
use crate::message::Error;
use crate::notation::TimeUnit;
use crate::options::context::Context;

/// Adds a row before each such agent arrives and one as it leaves.
///
/// If it does, it gives the default end of the trace, which those rows must not move.
pub fn supply_presence(context: &Context, logs: &mut [Log]) -> Result<Option<Time>, Error> {
    // A log that skewmon wrote has the signal as a column.
    let slots = |log: &Log| {
        let supplied = log.absent.iter().filter(|id| context.supplied.contains(id) && !log.table.is_empty());
        supplied.map(|&id| context.spec.signal(id).slot).collect::<Vec<_>>()
    };
    let firsts = |comes_and_goes: bool| {
        let logs = logs.iter().filter(move |log| slots(log).is_empty() != comes_and_goes);
        logs.filter_map(|log| log.table.times().first().copied())
    };
    let Some(earliest) = firsts(true).min() else { return Ok(None) };
    let start = firsts(false).max().unwrap_or(earliest);
    let start = context.start.map_or(start, |given| start.min(Time::from_nanos(given.nanos)));
    let (tables, names): (Vec<_>, Vec<_>) = logs.iter().map(|log| (&log.table, "")).unzip();
    // If there is none, the check will say why.
    let end = skewmon_runtime::extent(&tables, &names, &Options::default()).ok().map(|extent| extent.end);
    for (agent, log) in context.agents().zip(logs) {
        let slots = slots(log);
        if !slots.is_empty() {
            supply(context, agent, &slots, start, log)?;
        }
    }
    Ok(end)
}

/// Adds the row before an agent arrives, if it has none because it was there at the start.
pub fn supply_absence(context: &Context, agent: AgentId, log: &mut Log) -> Result<(), Error> {
    let Some(stay) = log.stay.clone().filter(|stay| stay.start == 0) else { return Ok(()) };
    let (times, signals) = (log.table.times(), context.signals(agent));
    let before = times[0].as_nanos().checked_sub(shortest_step(log.logged_times()));
    let before = Time::from_nanos(before.ok_or_else(|| out_of_range(times[0]))?);
    let supplied = signals.filter(|id| context.supplied.contains(id)).map(|id| context.spec.signal(id).slot);
    let rest = times.iter().enumerate().map(|(row, &time)| (time, row, None));
    let rows = [(before, 0, Some(false))].into_iter().chain(rest);
    log.table = copied(context, agent, &supplied.collect::<Vec<_>>(), &log.table, rows)?;
    log.stay = Some(1..stay.end + 1);
    Ok(())
}

fn supply(
    context: &Context,
    agent: AgentId,
    slots: &[usize],
    start: Time,
    log: &mut Log,
) -> Result<(), Error> {
    let (times, last) = (log.table.times(), log.table.len() - 1);
    let leaves = times[last].as_nanos().checked_add(shortest_step(times));
    let leaves = Time::from_nanos(leaves.ok_or_else(|| out_of_range(times[last]))?);
    let before = (start < times[0]).then_some((start, 0, Some(false)));
    let during = times.iter().enumerate().map(|(row, &time)| (time, row, Some(true)));
    let rows = before.into_iter().chain(during).chain([(leaves, last, Some(false))]);
    log.table = copied(context, agent, slots, &log.table, rows)?;
    let first = usize::from(before.is_some());
    log.stay = Some(first..first + last + 1);
    log.absent.retain(|id| !context.supplied.contains(id));
    Ok(())
}

fn shortest_step(times: &[Time]) -> i64 {
    let steps = times.windows(2).map(|pair| pair[1].as_nanos().saturating_sub(pair[0].as_nanos()));
    steps.min().unwrap_or(TimeUnit::Seconds.nanos())
}

/// A table of `rows`. Each has a time, the row of `logged` that it copies, and perhaps a new value for `slots`.
fn copied(
    context: &Context,
    agent: AgentId,
    slots: &[usize],
    logged: &Table,
    rows: impl Iterator<Item = (Time, usize, Option<bool>)>,
) -> Result<Table, Error> {
    let (mut table, group) = (context.empty_table(agent), context.spec.group_of(agent));
    let events = group.events();
    let mut reals = vec![0.0; group.count_of(SignalKind::Real)];
    let mut flags = vec![false; group.count_of(SignalKind::Bool)];
    for (time, row, presence) in rows {
        reals.iter_mut().enumerate().for_each(|(slot, value)| *value = logged.reals(slot)[row]);
        flags.iter_mut().enumerate().for_each(|(slot, value)| *value = logged.flags(slot)[row]);
        if let Some(is_present) = presence {
            events.iter().for_each(|&slot| flags[slot] &= is_present);
            slots.iter().for_each(|&slot| flags[slot] = is_present);
        }
        table.push(time, &reals, &flags).map_err(|_| out_of_range(time))?;
    }
    Ok(table)
}

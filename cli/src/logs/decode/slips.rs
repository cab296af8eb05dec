//! Slips of the finger that leave a file well formed, but hide some of its values.

use skewmon_compiler::spec::AgentId;

use super::header::Header;
use super::layout::Layout;
use super::names::folded;
use super::split::{Cells, join_time, split};
use crate::logs::cell::time::is_time;
use crate::logs::settings::Settings;

/// Each unknown key that is a near miss of one that `agent` needs and lacks, with the latter.
pub fn misspelt_keys<'a>(
    settings: &'a Settings,
    layout: &'a Layout,
    agent: AgentId,
) -> Vec<(&'a str, &'a str)> {
    let (spec, binding) = (settings.spec, layout.binding(agent));
    let is_known = |column: usize, key: &str| {
        column == layout.time
            || [layout.agent, layout.date].iter().chain(binding).any(|&read| read == Some(column))
            || spec.groups.iter().flat_map(|group| &group.signals).any(|signal| signal.name == key)
    };
    let lacking =
        settings.signals(agent).filter(|id| binding[id.signal].is_none() && settings.used.contains(id));
    let pairs = lacking.filter_map(|id| {
        let wanted = settings.headers.get(&id).copied().unwrap_or(&spec.signal(id).name);
        let mut keys = layout.names.iter().enumerate();
        let (_, key) = keys.find(|&(column, key)| is_near(key, wanted) && !is_known(column, key))?;
        Some((key.as_str(), wanted))
    });
    pairs.collect()
}

fn is_near(key: &str, wanted: &str) -> bool {
    let (key, wanted) = (folded(key), folded(wanted));
    let most = match key.len().max(wanted.len()) {
        0..2 => 0,
        2..6 => 1,
        _ => 2,
    };
    key.len().abs_diff(wanted.len()) <= most && strsim::osa_distance(&key, &wanted) <= most
}

/// Whether the lines that quotes have joined into one row would be several rows without them.
pub fn hides_rows(joined: &[u8], header: &Header) -> bool {
    let Header { layout, separator, .. } = header;
    let last_read = layout.signal_columns().fold(layout.time, usize::max);
    let is_row = |line: &&[u8]| {
        let line: Vec<_> = line.iter().copied().filter(|&byte| byte != b'"').collect();
        let mut ranges = Vec::new();
        let is_split = split(&line, *separator, &mut ranges).is_ok();
        if *separator == b' ' {
            join_time(&line, &mut ranges, layout.time);
        }
        is_split
            && ranges.len() > last_read
            && is_time(&Cells { line: &line, ranges: &ranges }.text(layout.time))
    };
    joined.split(|&byte| byte == b'\n').filter(is_row).nth(1).is_some()
}

//! Typos in keys, which leave a file well formed but hide some of its values.

use skewmon_compiler::spec::AgentId;

use super::names::folded;
use super::{ColumnId, Layout};
use crate::options::context::Context;

/// Each unknown key that is a near miss of one that `agent` needs and lacks, with the latter.
pub fn misspelt_keys<'a>(
    context: &'a Context,
    layout: &'a Layout,
    agent: AgentId,
) -> Vec<(&'a str, &'a str)> {
    let (spec, binding) = (&context.spec, layout.binding(agent));
    let is_known = |column: ColumnId, key: &str| {
        column == layout.time
            || [layout.agent, layout.date].iter().chain(binding).any(|&read| read == Some(column))
            || spec.groups.iter().flat_map(|group| &group.signals).any(|signal| signal.name == key)
    };
    let lacking =
        context.signals(agent).filter(|id| binding[id.signal].is_none() && context.used.contains(id));
    let pairs = lacking.filter_map(|id| {
        let wanted = context.header_of(id);
        let (_, key) =
            layout.columns().find(|&(column, key)| is_near(key, wanted) && !is_known(column, key))?;
        Some((key, wanted))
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

//! Layouts that have served before. To find one takes longer than to read and check a hundred rows.

use std::sync::Mutex;

use super::scope::Scope;
use super::{Layout, Owner};

/// How many are kept. A loop that checks many short tables has about one for each agent.
const MOST_KEPT: usize = 16;

/// Layouts with the columns of their signals, each for one owner.
///
/// Nobody waits for the lock. That costs at most a search, and a forked process cannot hang on it.
#[derive(Debug, Default)]
pub struct KnownLayouts(Mutex<Vec<(Owner, Layout)>>);

impl KnownLayouts {
    /// The layout of these `names` in such a source, if it is known.
    pub fn get(&self, owner: Owner, scope: &Scope, names: &[String]) -> Option<Layout> {
        let known = self.0.try_lock().ok()?;
        let fits = |(own, layout): &&(Owner, Layout)| {
            *own == owner && *layout.scope == *scope && layout.names == names
        };
        known.iter().find(fits).map(|(_, layout)| layout.clone())
    }

    /// Keeps a layout that depends on nothing but its names, its scope and its `owner`.
    pub fn keep(&self, owner: Owner, layout: &Layout) {
        let Ok(mut known) = self.0.try_lock() else { return };
        if known.len() == MOST_KEPT {
            known.remove(0);
        }
        known.push((owner, layout.clone()));
    }
}

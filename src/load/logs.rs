//! Logs that have been read, and what they were read for.

use std::fmt;
use std::sync::Arc;

use skewmon_logs::{OnProgress, Source, Warning};

use super::error::Error;
use super::setup::{Progress, Setup};

/// The rows of all agents, from [`Monitor::read`](super::Monitor::read). Clones are cheap.
///
/// They serve any monitor of the same spec, unless it has a property that they were not read for.
#[derive(Clone)]
pub struct Logs {
    read: Arc<skewmon_logs::Logs>,
    read_for: Arc<Setup>,
}

impl Logs {
    pub(super) fn read(setup: &Arc<Setup>, sources: &[Source]) -> Result<Self, Error> {
        let tell = |so_far: skewmon_logs::Progress| {
            setup.tell(Progress::Reading { bytes: so_far.bytes_read, total: so_far.bytes_total });
        };
        let read =
            setup.reader()?.read(sources, setup.on_progress.is_some().then_some(&tell as OnProgress))?;
        Ok(Self { read: read.into(), read_for: setup.clone() })
    }

    /// What was odd about the sources. [`Results::warnings`](super::Results::warnings) has these too.
    pub fn warnings(&self) -> &[Warning] {
        &self.read.warnings
    }

    /// The logs, if they have all that the properties of `setup` read.
    ///
    /// A signal that was not in use may have had no column, or cells that could not be read.
    pub(super) fn fit_for(&self, setup: &Setup) -> Result<&Arc<skewmon_logs::Logs>, Error> {
        if !setup.spec.is_same_as(&self.read_for.spec) {
            return Err(Error::ForeignLogs);
        }
        match setup.selected.iter().find(|id| self.read_for.selected.binary_search(id).is_err()) {
            Some(&id) => Err(Error::NotReadFor { property: setup.spec.property(id).name.clone() }),
            None => Ok(&self.read),
        }
    }
}

impl fmt::Debug for Logs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = self.read.agents.iter().map(|log| log.table.len());
        let rows: Vec<_> = self.read_for.spec.agents().zip(rows).collect();
        f.debug_struct("Logs").field("rows", &rows).finish_non_exhaustive()
    }
}

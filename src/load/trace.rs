//! Reads the `Trace` of a generated monitor from logs.

use skewmon_logs::{LogReader, ReadOptions, Source, Warning};

use super::error::Error;
use super::spec::Spec;
use crate::Monitoring;

/// Reads the `Trace` of a generated `monitor`, and gives it with the warnings about the logs.
///
/// Each signal that some property reads needs a column. Any other that has none holds NaN or false.
///
/// # Errors
///
/// If the logs cannot be read, or do not make a trace with the monitor's options. A start and an end
/// belong in those, and are an error in `options`.
pub fn read_trace<M: Monitoring>(
    monitor: &M,
    sources: &[Source],
    options: &ReadOptions,
) -> Result<(M::Trace, Vec<Warning>), Error> {
    let spec = Spec::new(M::SOURCE)?;
    let logs = LogReader::new(spec.analysed(), &spec.analysed().properties, options)?.read(sources, None)?;

    let (_, own) = monitor.settings();
    if logs.were_given_ends() {
        return Err(Error::ExtentOfTrace);
    }
    let extent = logs.resolve_extent(&mut own.clone())?;
    let mut warnings = [logs.warnings.clone(), logs.coverage(&extent)].concat();
    warnings.extend(logs.end_is_lost().filter(|_| own.end.is_none()));
    let logs = logs.adapted_to(own)?.unwrap_or(logs);
    warnings.extend(logs.start_is_lost(extent.start).filter(|_| own.start.is_none()));

    let (mut trace, mut read) = (M::Trace::default(), logs.agents.into_iter());
    M::visit_tables(&mut trace, |table| {
        if let Some(log) = read.next() {
            *table = log.table;
        }
    });
    Ok((trace, warnings))
}

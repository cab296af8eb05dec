//! Reads one source to its end, for the log of each agent in it.

use std::ops::RangeInclusive;
use std::sync::Arc;

use skewmon_compiler::spec::{AgentId, SignalId};
use skewmon_runtime::{Table, Time};

use super::source::ResolvedSource;
use crate::cell::axis::Axis;
use crate::cell::zone::Zone;
use crate::input::progress::ProgressMeter;
use crate::message::phrases::quote_all;
use crate::message::{Error, ErrorKind, Setting, text};
use crate::options::context::Context;
use crate::rows::agreement::Beginning;
use crate::rows::reader::RowReader;
use crate::rows::tables::{TableBuilder, Tables};

/// One agent's log.
#[derive(Clone, Debug)]
pub struct Log {
    /// Its rows. There are none only if the agent has no file.
    pub table: Table,
    /// What messages call its source.
    pub file: Option<String>,
    /// The signals that had no column. They are not in use, and hold NaN or false.
    pub absent: Vec<SignalId>,
    pub(super) axis: Axis,
    /// The zone that its header names, if its times were taken at face value all the same.
    pub(super) zone: Option<Zone>,
    passes_midnight: bool,
}

impl Log {
    /// The times of the first row and the last.
    pub fn span(&self) -> Option<RangeInclusive<Time>> {
        Some(*self.table.times().first()?..=*self.table.times().last()?)
    }

    /// The log of an agent that has no source.
    pub(super) fn empty(context: &Context, agent: AgentId) -> Self {
        let (table, absent) = (context.empty_table(agent), context.signals(agent).collect());
        Self { table, file: None, absent, axis: Axis::Offset, zone: None, passes_midnight: false }
    }

    pub(super) fn beginning(&self) -> Option<Beginning> {
        Some(Beginning {
            axis: self.axis,
            first: *self.span()?.start(),
            passes_midnight: self.passes_midnight,
        })
    }

    fn finish(
        agent: AgentId,
        builder: TableBuilder,
        rows: &mut RowReader,
        file: &str,
    ) -> Result<Self, Error> {
        let (axis, passes_midnight) = (rows.timeline(agent).axis(), rows.timeline(agent).passes_midnight());
        if rows.context.options.sort && passes_midnight {
            let cause = "a clock time goes back by over 12 h, so it is either out of order or past midnight";
            let help = text![
                "if the rows are in order, leave out ",
                Setting::Sort,
                "; if not, the times need dates"
            ];
            return Err(Error::new(ErrorKind::Ambiguous, cause).with_help(help));
        }
        let table = builder.finish(&rows.context, &mut rows.warnings)?;
        rows.see_times(agent, table.times());
        rows.warn_of_clock_times(agent);
        let (absent, zone) = (rows.absent(agent), rows.face_value_zone.named.clone());
        Ok(Self { table, file: Some(file.into()), absent, axis, zone, passes_midnight })
    }
}

/// What a source held.
pub struct Contents {
    /// The log of each agent that had rows.
    pub logs: Vec<(AgentId, Log)>,
    /// All else that was learnt of the source.
    pub rows: RowReader,
}

/// Reads a source. If it has an ambiguous cell, the rest is searched for one that settles it.
pub fn read(
    context: &Arc<Context>,
    source: &ResolvedSource,
    progress: &ProgressMeter,
) -> Result<Contents, Error> {
    let name = source.name();
    let new_reader = || RowReader::new(context, &name, source.owner);
    let (mut format, mut rows, mut tables) = (source.open(progress)?, new_reader(), Tables::default());
    if let Err(error) = format.read(&mut rows, &mut tables) {
        let mut survey = new_reader();
        tables = Tables::default();
        if !rows.inferred.is_unsettled() || !format.survey(&mut survey)? {
            return Err(error);
        }
        rows = new_reader();
        rows.inferred = survey.inferred;
        rows.inferred.decimals.forget_assumptions();
        format.read(&mut rows, &mut tables)?;
    }
    rows.check_columns()?;

    let finish = |(agent, builder)| Ok((agent, Log::finish(agent, builder, &mut rows, &name)?));
    let logs: Vec<_> = tables.into_builders().map(finish).collect::<Result<_, Error>>()?;
    if logs.is_empty() {
        let cause = match &Vec::from_iter(&rows.unknown_agents)[..] {
            [] => "the log has no rows".into(),
            names => format!("the log has no rows of the spec's agents, only of {}", quote_all(names)),
        };
        return Err(Error::new(ErrorKind::MissingLog, cause));
    }
    Ok(Contents { logs, rows })
}

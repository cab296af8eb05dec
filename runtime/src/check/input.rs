//! Checks that tables and options make a trace.

use core::ops::Range;

use crate::budget::Limit;
use crate::trace::{Tables, end_of};
use crate::{Agents, CheckInput, Error, Options, Property, Table, Time};

impl Property {
    /// Checks that the property can be evaluated on these tables, one for each of `agents`.
    pub fn input<'a>(
        &self,
        agents: Agents<'_>,
        tables: &'a [&'a Table],
        params: &'a [f64],
        options: &'a Options,
    ) -> Result<CheckInput<'a>, Error> {
        let read = || {
            self.consulted(options)
                .chain(options.margin.then(|| self.tightened(options)))
                .flat_map(|formula| formula.atoms.iter())
                .flat_map(|atom| atom.agents.iter().copied())
        };
        let clocks = options.clocks(agents, read())?;
        if let Some(agent) = read().find(|&agent| tables[agent].is_empty()) {
            return Err(Error::EmptyLog { agent: agents.names[agent].as_ref().into() });
        }
        let Range { start, end } = extent(tables, agents.names, options)?;
        let (tables, predicates) = (Tables::Borrowed(tables), options.predicates);
        Ok(CheckInput { tables, params, clocks, predicates, start, end, limit: Limit::None })
    }
}

/// The stretch `[start, end)` that a trace covers. Agents without rows are passed over.
///
/// `names` has the name of each table's agent, for the errors.
pub fn extent(tables: &[&Table], names: &[impl AsRef<str>], options: &Options) -> Result<Range<Time>, Error> {
    let logged = tables.iter().zip(names).filter(|(table, _)| !table.is_empty());
    let latest_first = logged.map(|(table, name)| (table.times()[0], name.as_ref())).max();
    let start = match (options.start, latest_first) {
        (Some(start), Some((first, agent))) if start < first => {
            let agent = agent.into();
            return Err(Error::StartsTooEarly { agent, start, first });
        }
        (Some(start), _) | (None, Some((start, _))) => start,
        (None, None) => Time::ZERO,
    };
    Ok(start..end_of(tables.iter().copied(), start, options.end)?)
}

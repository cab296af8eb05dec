//! The live monitor behind both ways in: rows by name, and lines.

use std::borrow::Cow;
use std::sync::Arc;

use super::error::Error;
use super::results::{Results, Rows, Streamed};
use super::setup::Setup;
use crate::{Options, Report, Verdict};

#[derive(Clone, Debug)]
pub(super) struct Live {
    pub engine: skewmon_runtime::Stream,
    pub setup: Arc<Setup>,
    options: Options,
    /// The name of each selected property, and its verdict so far.
    names: Vec<String>,
    verdicts: Vec<Verdict>,
}

impl Live {
    pub fn new(setup: &Arc<Setup>, options: &Options) -> Result<Self, Error> {
        let (spec, mut options) = (setup.spec.analysed(), options.clone());
        options.start = skewmon_logs::live::start_time(&setup.read_options)?.or(options.start);
        let tables = spec.agents.iter().map(|agent| spec.groups[agent.group].empty_table());
        let plans = setup.runners().map(|runner| Cow::Owned(runner.plan.property.clone()));
        let agents = setup.spec.runner(setup.selected[0]).agents();
        let engine = skewmon_runtime::Stream::new(plans, agents, tables.collect(), &setup.params, &options)?;
        if setup.watched().next().is_none() {
            return Err(Error::NothingToWatch { path: setup.spec.path().into() });
        }
        let (names, verdicts) = setup.names().map(|name| (name.to_owned(), Verdict::Unknown)).unzip();
        Ok(Self { engine, setup: setup.clone(), options, names, verdicts })
    }

    pub fn next_report(&mut self) -> Option<Report<'_>> {
        let report = self.engine.next_report(&self.names)?;
        if let Report::Verdict { property, verdict, .. } = report {
            let place = self.names.iter().position(|name| name == property);
            place.into_iter().for_each(|place| self.verdicts[place] = verdict);
        }
        Some(report)
    }

    /// The exit code for the verdicts that have been taken as reports.
    pub fn exit_code(&self) -> u8 {
        skewmon_report::exit_code(self.verdicts.iter().copied())
    }

    pub fn finish(&mut self, rows: Streamed) -> Result<Results, crate::Error> {
        let mut watched = self.engine.finish(&self.names)?.into_iter().peekable();
        let outcome = |name: &String| watched.next_if(|(next, _)| next == name).map(|(_, outcome)| outcome);
        let outcomes = self.names.iter().map(outcome).collect();
        let extent = self.engine.extent()?;
        Ok(Results::new(self.setup.clone(), self.options.clone(), extent, outcomes, Rows::Streamed(rows)))
    }
}

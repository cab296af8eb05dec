//! Runs a plan without generating code, for the command line.

use skewmon_runtime::{Agents, Error, Options, Outcome, Scene, Table, Tolerance};

use crate::plan::Plan;
use crate::spec::{Property, Spec};

/// One property of a spec, ready to be checked on any logs.
#[derive(Clone, Debug)]
pub struct Runner<'a> {
    /// The property's plan.
    pub plan: Plan,
    names: Vec<&'a str>,
    reference: Option<usize>,
}

impl<'a> Runner<'a> {
    /// Plans one property of `spec`.
    pub fn new(spec: &'a Spec, property: &Property) -> Self {
        let names = spec.agents.iter().map(|agent| agent.name.as_str()).collect();
        Self { plan: Plan::new(spec, property), names, reference: spec.reference.map(|agent| agent.0) }
    }

    /// The spec's agents.
    pub fn agents(&self) -> Agents<'_> {
        Agents { names: &self.names, reference: self.reference }
    }

    /// Checks the property, given a table for each agent and a value for each param.
    pub fn check(&self, tables: &[&Table], params: &[f64], options: &Options) -> Result<Outcome, Error> {
        self.plan.property.check(self.agents(), tables, params, options)
    }

    /// Finds the largest skew at which the logs settle the property.
    pub fn tolerance(
        &self,
        tables: &[&Table],
        params: &[f64],
        options: &Options,
    ) -> Result<Tolerance, Error> {
        self.plan.property.tolerance(self.agents(), tables, params, options)
    }

    /// The same input, validated for a closer look.
    pub fn scene<'t>(
        &self,
        tables: &'t [&'t Table],
        params: &'t [f64],
        options: &Options,
    ) -> Result<Scene<'t>, Error> {
        Scene::new(&self.plan.property, self.agents(), tables, params, options)
    }
}

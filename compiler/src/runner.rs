//! Runs a plan without generating code, for specs that are loaded at run time.

use std::sync::Arc;

use skewmon_runtime::{
    AgentId, Agents, CheckInput, Error, Name, Options, Outcome, Robustness, Table, Tolerance,
};

use crate::plan::Plan;
use crate::spec::{Property, Spec};

/// One property of a spec, ready to be checked on any logs.
#[derive(Clone, Debug)]
pub struct Runner {
    /// The property's plan.
    pub plan: Plan,
    names: Arc<[Name]>,
    reference: Option<AgentId>,
}

impl Runner {
    /// Plans one property of `spec`.
    pub fn new(spec: &Spec, property: &Property) -> Self {
        let names = spec.agents.iter().map(|agent| agent.name.clone().into()).collect();
        Self { plan: Plan::new(spec, property), names, reference: spec.reference }
    }

    /// Plans another property of the same `spec`. The two share the agents' names.
    pub fn sibling(&self, spec: &Spec, property: &Property) -> Self {
        Self { plan: Plan::new(spec, property), names: self.names.clone(), reference: self.reference }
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

    /// The robustness over time, as logged.
    pub fn robustness(
        &self,
        tables: &[&Table],
        params: &[f64],
        options: &Options,
    ) -> Result<Robustness, Error> {
        self.plan.property.robustness(self.agents(), tables, params, options)
    }

    /// The same input, validated for a closer look.
    pub fn input<'t>(
        &self,
        tables: &'t [&'t Table],
        params: &'t [f64],
        options: &'t Options,
    ) -> Result<CheckInput<'t>, Error> {
        self.plan.property.input(self.agents(), tables, params, options)
    }
}

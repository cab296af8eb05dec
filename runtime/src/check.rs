//! Checking a property on a whole trace.

use crate::approximate::{Approximation, as_logged};
use crate::{Agents, Error, Options, Outcome, Property, Scene, Stage, Table, Verdict};

impl Property {
    /// Checks the property on these tables, one for each of `agents`.
    pub fn check(
        &self,
        agents: Agents<'_>,
        tables: &[&Table],
        params: &[f64],
        options: &Options,
    ) -> Result<Outcome, Error> {
        let scene = Scene::new(self, agents, tables, params, options)?;
        let mut approximation = Approximation::run(self, &scene);
        let verdict = approximation.verdict;
        Ok(Outcome {
            verdict: verdict.map_or(Verdict::Unknown, Verdict::from),
            decided_by: verdict.map(|_| Stage::Approximate),
            // The log as it stands is one of the retimings.
            as_logged: verdict.unwrap_or_else(|| as_logged(self, &scene)),
            violations: approximation.violations(&scene),
        })
    }
}

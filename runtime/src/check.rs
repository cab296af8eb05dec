//! Checking a property on a whole trace.

use alloc::vec::Vec;

use crate::approximate::Approximation;
use crate::exact::{Budget, Finding, Search};
use crate::logged::as_logged;
use crate::scene::Tables;
use crate::{
    Agents, Error, Mode, Move, Options, Outcome, Property, Retiming, Scene, Stage, Table, Time, Undecided,
    Verdict, Violation, Witness,
};

/// How the exact stages are used.
#[derive(Clone, Copy)]
pub(crate) struct Effort<'a> {
    /// The one stage to use on the whole trace, instead of each in turn on the open stretches.
    pub only: Option<Stage>,
    /// The agents' names, if a witness is wanted and not only the verdict.
    pub names: Option<&'a [&'a str]>,
}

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
        let only = match options.mode {
            Mode::Exact => None,
            Mode::Approximate => Some(Stage::Approximate),
            Mode::Solver => Some(Stage::Solver),
        };
        Ok(self.decide(&scene, Effort { only, names: Some(agents.names) }, || Budget::new(options.budget)))
    }

    /// Checks the property with one stage alone, so that tests can hold each to the reference.
    pub fn check_with(&self, stage: Stage, agents: Agents<'_>, scene: &Scene<'_>) -> Outcome {
        let effort = Effort { only: Some(stage), names: Some(agents.names) };
        self.decide(scene, effort, || Budget::new(Options::default().budget))
    }

    pub(crate) fn decide(
        &self,
        scene: &Scene<'_>,
        effort: Effort<'_>,
        budget: impl FnOnce() -> Budget,
    ) -> Outcome {
        // Whichever stage gives the verdict, the violations come from here.
        let mut approximation = Approximation::run(self, scene);
        let mut outcome = approximation.outcome(self, scene);
        let is_decided = effort.only.is_none() && outcome.verdict != Verdict::Unknown;
        if is_decided || effort.only == Some(Stage::Approximate) {
            return outcome;
        }
        if effort.only.is_some() {
            outcome.as_logged = as_logged(self, scene);
        }

        let (logged, mut budget) = (outcome.as_logged, budget());
        let negated = logged.then(|| self.negated());
        let mut search = Search::new(negated.as_ref().unwrap_or(self), scene, effort, &mut budget);
        let finding = match effort.only {
            Some(_) => search.whole(),
            None => {
                let known = approximation
                    .verdicts(self)
                    .into_iter()
                    .map(|verdict| verdict.map(|holds| holds != logged));
                search.open_stretches(&known.collect::<Vec<_>>())
            }
        };
        let verdict = finding.and_then(|finding| match finding {
            Finding::Impossible(stretch) => {
                outcome.violations.retain(|_| !logged);
                stretch.into_iter().for_each(|stretch| confirm(&mut outcome.violations, stretch));
                Ok(logged.into())
            }
            Finding::Found { moves, races } => {
                let opposite = moves.map(|moves| self.replay(scene, moves, !logged)).transpose()?;
                outcome.witness = Some(Witness { as_logged: logged, opposite, races });
                Ok(Verdict::Inconclusive)
            }
        });
        outcome.verdict = verdict.unwrap_or(Verdict::Unknown);
        outcome.decided_by = verdict.map(|_| effort.only.unwrap_or(search.stage));
        outcome
    }

    /// The retiming that `moves` make, once the whole trace under it has given the `expected` outcome.
    fn replay(&self, scene: &Scene<'_>, mut moves: Vec<Move>, expected: bool) -> Result<Retiming, Undecided> {
        moves.sort_by_key(|moved| (moved.logged, moved.agent_index));
        let retiming = Retiming { moves };
        let is_moved = |agent: &usize| retiming.moves.iter().any(|moved| moved.agent_index == *agent);
        let moved = self.agents().into_iter().filter(is_moved);
        let moved = moved.map(|agent| Ok((agent, scene.tables[agent].retimed(agent, &retiming)?)));
        let moved: Vec<(usize, Table)> =
            moved.collect::<Result<_, Error>>().map_err(|_| Undecided::ReplayFailed)?;
        let mut tables: Vec<&Table> = (0..scene.tables.len()).map(|agent| scene.tables.get(agent)).collect();
        moved.iter().for_each(|(agent, table)| tables[*agent] = table);
        let holds = as_logged(self, &Scene { tables: Tables::Borrowed(&tables), ..*scene });
        (holds == expected).then_some(retiming).ok_or(Undecided::ReplayFailed)
    }
}

/// Makes one certain violation of those that meet a stretch in which the formula must fail.
fn confirm(violations: &mut Vec<Violation>, (from, to): (Time, Time)) {
    let met = violations.partition_point(|found| found.to < from)
        ..violations.partition_point(|found| found.from <= to);
    if let (Some(first), Some(last)) = (violations[met.clone()].first(), violations[met.clone()].last()) {
        let whole = Violation { from: first.from, to: last.to, certain: true };
        violations.splice(met, [whole]);
    }
}

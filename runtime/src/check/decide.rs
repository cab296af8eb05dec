//! Checking a property on a whole trace.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::approximate::{Approximation, as_logged, bands};
use crate::budget::{Budget, Limit, OutOfTime};
use crate::exact::{Effort, Finding, Search};
use crate::trace::Tables;
use crate::{
    AgentId, Agents, Band, Caveats, CheckInput, Error, Margin, Mode, Move, Options, Outcome, Property,
    Retiming, Stage, StepId, Table, Time, Undecided, Verdict, Violation, Witness,
};

impl Property {
    /// Checks the property on these tables, one for each of `agents`.
    pub fn check(
        &self,
        agents: Agents<'_>,
        tables: &[&Table],
        params: &[f64],
        options: &Options,
    ) -> Result<Outcome, Error> {
        let only = match options.mode {
            Mode::Exact => None,
            Mode::Approximate => Some(Stage::Approximate),
            Mode::Solver => Some(Stage::Solver),
        };
        self.check_with(only, agents, &self.input(agents, tables, params, options)?, options)
    }

    /// Checks the property, perhaps with `only` one stage, so that tests can hold each to the reference.
    pub fn check_with(
        &self,
        only: Option<Stage>,
        agents: Agents<'_>,
        input: &CheckInput<'_>,
        options: &Options,
    ) -> Result<Outcome, Error> {
        let effort = Effort { only, names: Some(agents.names), trims: true };
        let outcome = options.within_budget(|budget| {
            let input = CheckInput { limit: Limit::Soft(budget), ..*input };
            let outcome = self.checked(options).decide(&input, effort, budget)?;
            let caveats =
                options.caveats.then(|| Caveats::of_trace(self, &input, options, &outcome)).transpose()?;
            Ok(Outcome { caveats, ..outcome })
        })?;
        // The margin has a budget of its own, so that asking for it changes no verdict.
        let find = |budget: &Budget| {
            Margin::find(
                self.tightened(options),
                agents.names,
                input,
                (options.mode, outcome.verdict),
                budget,
            )
        };
        let margin = options.margin.then(|| options.within_budget(find).map(Box::new)).transpose()?;
        Ok(Outcome { margin, ..outcome })
    }

    /// What the approximation knows of each of `steps`, which stand before the goals.
    ///
    /// This has a budget of its own, past which it knows less.
    pub fn bands(
        &self,
        steps: &[StepId],
        input: &CheckInput<'_>,
        options: &Options,
    ) -> Result<Vec<Band>, Error> {
        options
            .within_budget(|budget| bands(self, &CheckInput { limit: Limit::Soft(budget), ..*input }, steps))
    }

    /// The passes over the whole trace keep to the limit of `input`, and the search to `budget`.
    pub(crate) fn decide(
        &self,
        input: &CheckInput<'_>,
        effort: Effort<'_>,
        budget: &Budget,
    ) -> Result<Outcome, OutOfTime> {
        // Whichever stage gives the verdict, the violations come from here.
        let mut approximation = Approximation::run(self, input)?;
        let mut outcome = approximation.outcome(self, input);
        let is_decided = effort.only.is_none() && outcome.verdict != Verdict::Unknown;
        if is_decided || effort.only == Some(Stage::Approximate) {
            return Ok(outcome);
        }
        if effort.only.is_some() {
            outcome.as_logged = as_logged(self, input)?;
        }

        let logged = outcome.as_logged;
        let known =
            approximation.verdicts(self).into_iter().map(|verdict| verdict.map(|holds| holds != logged));
        let known: Vec<_> = known.collect();
        // Its lanes would take room from the search.
        drop(approximation);
        let negated = logged.then(|| self.negated());
        let mut search = Search::new(negated.as_ref().unwrap_or(self), input, effort, budget);
        let finding = match effort.only {
            Some(_) => search.whole(),
            None => {
                let first = outcome
                    .violations
                    .first()
                    .map(|first| search.near(first.from.0 - input.start.0..input.length()));
                first.and_then(Result::transpose).unwrap_or_else(|| search.open_stretches(&known))
            }
        };
        let verdict = finding.and_then(|finding| match finding {
            Finding::Impossible(stretch) => {
                outcome.violations.retain(|_| !logged);
                stretch.into_iter().for_each(|stretch| confirm(&mut outcome.violations, stretch));
                Ok(logged.into())
            }
            Finding::Found { moves, races } => {
                let opposite = moves.map(|moves| self.replay(input, moves, !logged)).transpose()?;
                outcome.witness = Some(Witness { as_logged: logged, opposite, races });
                Ok(Verdict::Inconclusive)
            }
        });
        outcome.verdict = verdict.unwrap_or(Verdict::Unknown);
        outcome.decided_by = verdict.map(|_| effort.only.unwrap_or(search.stage));
        Ok(outcome)
    }

    /// The retiming that `moves` make, once the whole trace under it has given the `expected` outcome.
    fn replay(
        &self,
        input: &CheckInput<'_>,
        mut moves: Vec<Move>,
        expected: bool,
    ) -> Result<Retiming, Undecided> {
        moves.sort_by_key(|moved| (moved.logged, moved.agent_index));
        let retiming = Retiming { moves };
        let holds = self.under(input, &retiming, |input| as_logged(self, input))?;
        (holds == expected).then_some(retiming).ok_or(Undecided::ReplayFailed)
    }

    /// Runs `work` on the trace as `retiming` has it.
    pub(crate) fn under<T>(
        &self,
        input: &CheckInput<'_>,
        retiming: &Retiming,
        work: impl FnOnce(&CheckInput<'_>) -> Result<T, OutOfTime>,
    ) -> Result<T, Undecided> {
        let is_moved = |agent: &AgentId| retiming.moves.iter().any(|moved| moved.agent_index == *agent);
        let moved = self.agents().into_iter().filter(is_moved);
        let moved = moved.map(|agent| Ok((agent, input.tables[agent].retimed(agent, retiming)?)));
        let moved: Vec<(AgentId, Table)> =
            moved.collect::<Result<_, Error>>().map_err(|_| Undecided::ReplayFailed)?;
        let mut tables: Vec<&Table> =
            AgentId::all(input.tables.len()).map(|agent| input.tables.get(agent)).collect();
        moved.iter().for_each(|(agent, table)| tables[*agent] = table);
        Ok(work(&CheckInput { tables: Tables::Borrowed(&tables), ..*input })?)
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

//! What the page shows of one property. `assets/data.js` has the same types.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use serde::Serialize;
use skewmon_compiler::plan::{Plan, step_texts};
use skewmon_compiler::spec::{Property, SignalId, SignalKind};
use skewmon_logs::Axis;
use skewmon_runtime::{Band, CheckInput, Error, Outcome, Robustness, Step, StepId, Time, Violation};

use super::outline::{Comparison, atom, long_chain, outline};
use super::series::Timing;
use super::track::Tracks;
use crate::model::{Model, describe};
use crate::race;
use crate::results::Check;

/// What one property may have, and what all on a page may have together.
const MOST_SUBFORMULAS: [usize; 2] = [64, 1000];
const MOST_SIGNALS: [usize; 2] = [128, 1000];
const MOST_COMPARISONS: [usize; 2] = [12, 200];
const MOST_VIOLATIONS: [usize; 2] = [1000, 2000];
/// One for each letter.
const MOST_MOVES: [usize; 2] = [26, 1000];
/// How many subformulas are evaluated, to choose those that are shown.
const MOST_CANDIDATES: usize = 5000;
/// How many violations get full detail.
const DETAILED_VIOLATIONS: usize = 10;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Chart {
    as_logged: bool,
    violations: Vec<Listed>,
    violation_track: usize,
    race: Vec<Move>,
    /// Under clocks, what they would have had to do for it.
    race_clocks: Option<String>,
    robustness: Option<usize>,
    comparisons: Vec<Plot>,
    subformulas: Vec<Subformula>,
    signals: Vec<Signal>,
    left_out: LeftOut,
    reach: i64,
}

#[derive(Serialize)]
struct Listed {
    from: i64,
    to: i64,
    certain: bool,
    text: String,
}

#[derive(Serialize)]
struct Move {
    agent: String,
    change: String,
    logged: Moment,
    retimed: Moment,
}

#[derive(Serialize)]
struct Moment {
    at: i64,
    text: String,
}

#[derive(Serialize)]
struct Plot {
    text: String,
    quantity: usize,
    threshold: usize,
    retimed: Option<usize>,
}

#[derive(Serialize)]
struct Subformula {
    text: String,
    depth: usize,
    track: usize,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Signal {
    name: String,
    track: usize,
    is_flag: bool,
    /// The name of each code, if it has an enum.
    variants: Vec<String>,
    /// How far its rows may move, in nanoseconds, and what its caption says of that.
    error: u128,
    clock: Option<String>,
}

#[derive(Serialize)]
struct LeftOut {
    violations: usize,
    subformulas: usize,
    signals: usize,
    moves: usize,
}

/// Makes the charts of one page, which share their tracks.
pub struct Charts<'a> {
    check: &'a Check<'a>,
    logged: &'a Timing<'a>,
    signal_tracks: HashMap<SignalId, usize>,
    /// The tracks of the charts so far.
    pub tracks: Tracks<'a>,
}

impl<'a> Charts<'a> {
    /// With no chart yet.
    pub fn new(check: &'a Check<'a>, logged: &'a Timing<'a>) -> Self {
        Self { check, logged, signal_tracks: HashMap::new(), tracks: Tracks::default() }
    }

    /// The chart of one property.
    pub fn chart(
        &mut self,
        property: &Property,
        outcome: &'a Outcome,
        plan: &Plan,
        input: CheckInput<'a>,
        robustness: Option<Robustness>,
    ) -> Result<Chart, Error> {
        let (spec, logged) = (self.check.spec, self.logged);
        let moves = outcome.witness().map_or(&[][..], |witness| witness.race());
        let race = self.race(property, moves);
        let race_times = || moves.iter().take(race.len()).flat_map(|moved| [moved.logged, moved.retimed]);
        let race_span = race_times().min().zip(race_times().max());
        let first = first_violations(outcome.violations(), DETAILED_VIOLATIONS);
        let mut moments: Vec<_> = first.iter().map(|violation| (violation.from, violation.to)).collect();
        moments.splice(moments.len().min(1)..moments.len().min(1), race_span);
        self.tracks.focus(moments.iter().flat_map(|&(from, to)| [from, to]).map(|time| logged.offset(time)));
        moments.push((logged.extent.start, logged.extent.end));

        let every = outline(&plan.property, usize::MAX, |_| ());
        let candidates: Vec<_> = every.iter().take(MOST_CANDIDATES).map(|&(step, _)| step).collect();
        let mut bands: HashMap<StepId, Band> = candidates
            .iter()
            .copied()
            .zip(plan.property.bands(&candidates, &input, self.check.options)?)
            .collect();
        let shown = outline(&plan.property, self.most(MOST_SUBFORMULAS), |step| {
            let Some(band) = bands.get(&step) else { return (usize::MAX, 0) };
            let comparisons = atom(plan, step).into_iter().flat_map(|note| Comparison::all(spec, note));
            let margin = comparisons.map(|found| found.margin(logged)).fold(f64::INFINITY, f64::min);
            // The bits of floats without a sign are in the order of their values.
            (first_doubt(band, &input, &moments), margin.to_bits())
        });
        let texts = step_texts(spec, plan, |_| None);
        let subformulas = shown.iter().filter_map(|&(step, depth)| {
            let band = bands.remove(&step)?;
            let track = self.tracks.add(move || logged.band(&band, &input));
            Some(Subformula {
                text: long_chain(&plan.property, step).unwrap_or_else(|| texts[step].clone()),
                depth,
                track,
            })
        });
        let subformulas: Vec<_> = subformulas.collect();

        let atoms = || shown.iter().filter_map(|&(step, _)| atom(plan, step));
        let read = spec.dag.signals(property.root);
        let signals = atoms()
            .flat_map(|note| note.flags.iter().chain(note.reals.iter().map(|input| &input.signal)))
            .chain(&read);
        let signals = self.signals(signals.copied());
        let span = race_span.map(|(from, to)| widened(from, to, &input));
        let violations = self.violations(outcome.violations());
        let windows = plan.property.steps.iter().filter_map(|&step| Step::ahead(step).or(step.back()));
        let racing = outcome.witness().into_iter().flat_map(|witness| witness.races());
        Ok(Chart {
            as_logged: outcome.as_logged(),
            violation_track: self.tracks.add(|| logged.violations(outcome.violations())),
            robustness: robustness.map(|signal| {
                self.tracks
                    .add(move || signal.changes().map(|(time, value)| (logged.offset(time), value)).collect())
            }),
            comparisons: self.plots(atoms().flat_map(|note| Comparison::all(spec, note)), outcome, span),
            left_out: LeftOut {
                violations: outcome.violations().len() - violations.len(),
                subformulas: every.len() - subformulas.len(),
                signals: read.len() - signals.len(),
                moves: racing.map(<[_]>::len).sum::<usize>() - race.len(),
            },
            reach: windows.map(|window| window.high.unwrap_or(window.low).nanos).max().unwrap_or(0),
            violations,
            race_clocks: (input.clocks().are_separate() && !moves.is_empty())
                .then(|| race::clocks(moves, &logged.extent)),
            race,
            subformulas,
            signals,
        })
    }

    fn most(&self, [alone, together]: [usize; 2]) -> usize {
        (together / self.check.outcomes.len()).clamp(1, alone)
    }

    fn violations(&self, all: &[Violation]) -> Vec<Listed> {
        let listed = first_violations(all, self.most(MOST_VIOLATIONS)).into_iter().map(|violation| Listed {
            from: self.logged.offset(violation.from),
            to: self.logged.offset(violation.to),
            certain: violation.certain,
            text: label(&violation, self.check.logs.axis),
        });
        listed.collect()
    }

    fn race(&self, property: &Property, moves: &[skewmon_runtime::Move]) -> Vec<Move> {
        let logs = &self.check.logs;
        let moment = |time| Moment { at: self.logged.offset(time), text: logs.axis.show(time) };
        let moves = moves.iter().take(self.most(MOST_MOVES)).map(|moved| Move {
            agent: moved.agent.clone(),
            change: race::change(self.check.spec, property, &logs.agents[moved.agent_index].table, moved),
            logged: moment(moved.logged),
            retimed: moment(moved.retimed),
        });
        moves.collect()
    }

    fn signals(&mut self, signals: impl Iterator<Item = SignalId>) -> Vec<Signal> {
        let (spec, logged, mut seen) = (self.check.spec, self.logged, HashSet::new());
        let model = Model::of(self.check.options);
        let clock = |agent| match (model.clock(agent), model.skew()) {
            (Some(clock), _) => (clock.error().as_nanos(), Some(describe(clock))),
            _ if spec.reference == Some(agent) => (0, Some("on the reference clock".into())),
            (_, skew) => (skew.unwrap_or_default().as_nanos(), None),
        };
        let signals = signals.filter(|&id| seen.insert(id)).take(self.most(MOST_SIGNALS));
        let signals = signals.map(|id| (id, clock(id.agent))).map(|(id, (error, clock))| Signal {
            name: spec.signal_name(id),
            track: *self
                .signal_tracks
                .entry(id)
                .or_insert_with(|| self.tracks.add(move || logged.signal(id))),
            is_flag: spec.signal(id).kind == SignalKind::Bool,
            variants: spec.enum_of(id).map_or_else(Vec::new, |declared| {
                declared
                    .variants
                    .iter()
                    .map(|variant| variant.name.clone())
                    .chain(["another value".into()])
                    .collect()
            }),
            error,
            clock,
        });
        signals.collect()
    }

    /// Plots the comparisons as logged and, within `race`, on the retiming with the other outcome.
    fn plots<'p>(
        &mut self,
        comparisons: impl Iterator<Item = Comparison<'p>>,
        outcome: &'a Outcome,
        race: Option<Range<Time>>,
    ) -> Vec<Plot> {
        let (spec, logged, mut seen) = (self.check.spec, self.logged, HashSet::new());
        let opposite =
            outcome.witness().and_then(|both| if outcome.as_logged() { both.fails() } else { both.holds() });
        let named =
            comparisons.map(|found| (found.text(spec), found)).filter(|(text, _)| seen.insert(text.clone()));
        let plots =
            named.take(self.most(MOST_COMPARISONS)).map(|(text, Comparison { quantity, threshold, .. })| {
                // Against a side that moves too, one retimed side alone would mislead.
                let is_fixed = threshold.signals().next().is_none();
                let retimed = opposite.zip(race.clone()).filter(|_| is_fixed).map(|(retiming, span)| {
                    let quantity = quantity.clone();
                    self.tracks.add(move || logged.retimed(retiming.moves()).term(&quantity, span))
                });
                let [threshold, quantity] = [threshold, quantity]
                    .map(|side| self.tracks.add(move || logged.term(&side, logged.extent.clone())));
                Plot { text, quantity, threshold, retimed }
            });
        plots.collect()
    }
}

/// A violation in a few words.
pub fn label(&Violation { from, to, certain, .. }: &Violation, axis: Axis) -> String {
    let until = if from == to { String::new() } else { format!(" – {}", axis.show(to)) };
    format!("{} {}{until}", if certain { "fails in" } else { "may fail in" }, axis.show(from))
}

/// The first `count` violations, and a tenth as many of the certain ones after those.
fn first_violations(all: &[Violation], count: usize) -> Vec<Violation> {
    let certain = all.iter().skip(count).filter(|violation| violation.certain).take(count.div_ceil(10));
    all.iter().take(count).chain(certain).copied().collect()
}

/// The place of the first of `moments` throughout which the band is not sure to hold.
fn first_doubt(band: &Band, input: &CheckInput, moments: &[(Time, Time)]) -> usize {
    let holds =
        |&(from, to): &(Time, Time)| band.sure(true, input).any(|sure| sure.0 <= from && to <= sure.1);
    moments.iter().take_while(|moment| holds(moment)).count()
}

/// From the largest error before `from` to as much after `to`, within the trace.
fn widened(from: Time, to: Time, input: &CheckInput) -> Range<Time> {
    let moved = |time: Time, by: i64| Time::from_nanos(time.as_nanos().saturating_add(by));
    moved(from, -input.clocks().largest_error()).max(input.extent().start)
        ..moved(to, input.clocks().largest_error()).min(input.extent().end)
}

//! Seeded random cases.

mod formulas;
mod logs;
mod states;

use std::ops::RangeInclusive;

use fastrand::Rng;

use crate::{Case, Clock, Formula, Prefix, Window};

/// What random cases look like. Times, bounds and the skew are small multiples of one unit, so
/// ties and distances of exactly one skew are common.
#[derive(Clone, Debug)]
pub struct Shape {
    /// The number of agents.
    pub agents: RangeInclusive<usize>,
    /// The number of events, of all agents together.
    pub events: RangeInclusive<usize>,
    /// How deeply operators may nest.
    pub depth: usize,
    /// Whether temporal operators may have bounds.
    pub bounded: bool,
    /// Whether future operators occur.
    pub future: bool,
    /// Whether past operators occur.
    pub past: bool,
    /// The share of atoms that compare reals, from 0 to 1. The rest are Boolean signals.
    pub comparisons: f64,
    /// Whether edges, events, enums, `prev`, `if`, `count` and the rarer functions occur.
    pub states: bool,
    /// Whether pending operators are read for the property.
    pub open_end: bool,
    /// Whether logs may hold NaN and infinities.
    pub non_finite: bool,
    /// The share of cases with a reference agent, from 0 to 1.
    pub reference: f64,
    /// Whether each agent has a clock, with an error of up to the skew.
    pub clocks: bool,
    /// The drifts to choose from for a clock, in ppm.
    pub drifts: &'static [Option<i64>],
    /// The skew, in units.
    pub skew: RangeInclusive<i64>,
    /// Whether the formula is `always φ`, with `depth` counting in `φ`.
    pub always: bool,
    /// The units to choose from, in nanoseconds.
    pub units: &'static [i64],
    /// Whether the skew and the events may be a nanosecond off a multiple of the unit.
    pub off_grid: bool,
    /// Whether `start` may differ from 0, logs may begin before it, and rows may lie past `end`.
    pub staggered: bool,
}

impl Default for Shape {
    /// Every temporal operator, on logs short enough for [`Case::verdict`].
    fn default() -> Self {
        Self {
            agents: 2..=3,
            events: 2..=5,
            depth: 3,
            bounded: true,
            future: true,
            past: true,
            comparisons: 0.3,
            states: false,
            open_end: false,
            non_finite: false,
            reference: 0.2,
            clocks: false,
            drifts: &[None, None, Some(0), Some(100), Some(250_000), Some(500_000), Some(900_000)],
            skew: 1..=3,
            always: false,
            units: &[1, 2, 7, 50_000_000, 1_000_000_000],
            off_grid: true,
            staggered: true,
        }
    }
}

impl Shape {
    /// No bounds, which lets [`Case::verdict`] cope with more events.
    pub fn untimed() -> Self {
        Self { bounded: false, events: 3..=9, ..Self::default() }
    }

    /// Logs too long for [`Case::verdict`], to be checked by [`Case::sampled_outcomes`].
    pub fn long() -> Self {
        Self { events: 20..=80, ..Self::default() }
    }
}

/// The state of drawing one case.
struct Draw<'a> {
    rng: &'a mut Rng,
    shape: &'a Shape,
    agents: usize,
    unit: i64,
}

impl Case {
    /// The case of this shape that belongs to the seed.
    pub fn random(seed: u64, shape: &Shape) -> Self {
        let mut rng = Rng::with_seed(seed);
        // Timing decides few random formulas. So most seeds draw again until it does, at this
        // skew or at one a unit larger.
        let mut redraws = if rng.u8(0..5) == 0 { 0 } else { 40 };
        loop {
            let (agents, unit) =
                (rng.usize(shape.agents.clone()), shape.units[rng.usize(..shape.units.len())]);
            let case = Draw { rng: &mut rng, shape, agents, unit }.case();
            let (mut looser, as_logged) = (Self { skew: case.skew + unit, ..case.clone() }, case.as_logged());
            looser.clocks.iter_mut().for_each(|clock| clock.error += unit);
            if redraws == 0 || looser.sampled_outcomes(rng.u64(..), 4).any(|holds| holds != as_logged) {
                return case;
            }
            redraws -= 1;
        }
    }
}

impl Draw<'_> {
    fn case(&mut self) -> Case {
        let skew = self.rng.i64(self.shape.skew.clone()) * self.unit;
        let skew = if skew == 0 { 0 } else { skew + self.jitter() };
        let origin = if self.shape.staggered { self.pick(&[0, 0, -3, -1000, 5]) } else { 0 };
        let start = origin * self.unit;
        let (logs, end) = self.logs(start);
        let reference = self.chance(self.shape.reference).then(|| self.agent());
        let clocks = (0..if self.shape.clocks { self.agents } else { 0 }).map(|_| self.clock(skew)).collect();
        Case {
            logs,
            clocks,
            skew,
            start,
            end,
            reference,
            formula: self.property(),
            has_states: self.shape.states,
            favour: self.shape.open_end.then_some(true),
        }
    }

    fn clock(&mut self, skew: i64) -> Clock {
        let error = self.pick(&[0, self.unit.min(skew), self.unit.min(skew), skew, skew]);
        Clock { error, drift: self.pick(self.shape.drifts) }
    }

    fn property(&mut self) -> Formula {
        let formula = self.formula(self.shape.depth);
        // At the start a past operator sees one instant only, unless something carries it forward.
        if self.shape.always {
            formula.prefix(Prefix::Always, Window::ALL)
        } else if self.shape.future && self.chance(0.4) {
            formula.prefix(self.pick(&[Prefix::Always, Prefix::Eventually]), Window::ALL)
        } else {
            formula
        }
    }

    /// Mostly 0, and too small to reorder multiples of the unit.
    fn jitter(&mut self) -> i64 {
        if self.shape.off_grid && self.unit > 2 && self.chance(0.15) { self.pick(&[-1, 1]) } else { 0 }
    }

    fn agent(&mut self) -> usize {
        self.rng.usize(..self.agents)
    }

    fn chance(&mut self, share: f64) -> bool {
        self.rng.f64() < share
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }
}

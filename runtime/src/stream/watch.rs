//! One property of a stream: its approximation, and what has been reported of it.

use alloc::collections::VecDeque;

use super::Report;
use crate::approximate::Approximation;
use crate::claims::{Stop, mark};
use crate::{Outcome, Property, Scene, Time};

#[derive(Clone, Debug)]
pub(super) struct Watch<'a> {
    name: &'a str,
    property: &'a Property,
    /// Made once the start is known.
    approximation: Option<Approximation>,
    /// The latest report on a violation, and whether the verdict has been reported.
    said: Option<Report<'a>>,
    has_said_verdict: bool,
}

impl<'a> Watch<'a> {
    pub fn new(name: &'a str, property: &'a Property) -> Self {
        Self { name, property, approximation: None, said: None, has_said_verdict: false }
    }

    #[inline]
    pub fn advance(&mut self, scene: &Scene<'_>, stop: Stop, reports: &mut VecDeque<Report<'a>>) {
        let approximation =
            self.approximation.get_or_insert_with(|| Approximation::new(self.property, scene));
        approximation.advance(self.property, scene, stop);
        self.report(scene, stop.is_end, reports);
    }

    #[inline]
    fn report(&mut self, scene: &Scene<'_>, is_end: bool, reports: &mut VecDeque<Report<'a>>) {
        let Some(approximation) = &mut self.approximation else { return };
        if !core::mem::take(&mut approximation.has_news) && !is_end {
            return;
        }
        if let Some(tally) = approximation.invariant() {
            for gap in &tally.gaps {
                // A gap is over only once time has passed since, or another could still join it.
                let to = gap.to.filter(|&to| is_end || mark::nanos(to) < mark::nanos(tally.covered));
                let (from, to) = (scene.time(gap.from), to.map(|to| scene.time(to)));
                let report = Report::Violation { property: self.name, from, to, certain: gap.certain };
                if self.said.replace(report) != Some(report) {
                    reports.push_back(report);
                }
            }
            tally.gaps.drain(..tally.gaps.len().saturating_sub(1));
        }
        if let Some(holds) = approximation.verdict.filter(|_| !self.has_said_verdict) {
            self.has_said_verdict = true;
            reports.push_back(Report::Verdict { property: self.name, verdict: holds.into() });
        }
    }

    /// Moves the waiting lanes on, and says from when rows are still needed, if any are.
    pub fn release(&mut self, scene: &Scene<'_>, reports: &mut VecDeque<Report<'a>>) -> Option<Time> {
        let Some(approximation) = &mut self.approximation else { return Some(scene.start) };
        let needed_from = approximation.release(self.property, scene);
        self.report(scene, false, reports);
        // A region reaches a skew to either side of its event.
        needed_from.map(|mark| Time(scene.time(mark).0.saturating_sub(2 * scene.skew + 1)).max(scene.start))
    }

    /// The oldest `rows` of an agent have been dropped.
    pub fn forget(&mut self, agent: usize, rows: usize) {
        self.approximation.iter_mut().for_each(|approximation| approximation.forget(agent, rows));
    }

    pub fn outcome(&mut self, scene: &Scene<'_>) -> (&'a str, Outcome) {
        let approximation =
            self.approximation.get_or_insert_with(|| Approximation::new(self.property, scene));
        (
            self.name,
            Outcome { violations: alloc::vec::Vec::new(), ..approximation.outcome(self.property, scene) },
        )
    }
}

//! One property of a stream: its approximation, and what has been reported of it.

use alloc::borrow::Cow;
use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::report::{Report, Unwatched};
use crate::approximate::{Approximation, SynchronousMonitor};
use crate::clock::{Position, Stop};
use crate::{AgentId, Caveats, CheckInput, Options, Outcome, Property, Time};

/// Reports that have no name yet, each after the place of its property.
pub(super) type Reports = VecDeque<(usize, Report<'static>)>;

const UNLIMITED: &str = "a stream's passes have no limit";

#[derive(Clone, Debug)]
pub(super) struct Watcher {
    /// The property's place among those that the stream was given.
    pub place: usize,
    /// The property as it was given, and the reading of it that gets the verdict.
    given: Cow<'static, Property>,
    property: Cow<'static, Property>,
    /// For each formula that is consulted, its monitor if the caveats need one. These catch up now and then.
    others: Vec<Option<SynchronousMonitor>>,
    stop: Stop,
    /// Made once the start is known.
    approximation: Option<Approximation>,
    /// The latest report on a violation, and whether the verdict has been reported.
    said: Option<Report<'static>>,
    has_said_verdict: bool,
}

impl Watcher {
    pub fn new(place: usize, given: Cow<'static, Property>, options: &Options) -> Self {
        let property = match &given {
            Cow::Borrowed(given) => Cow::Borrowed(given.checked(options)),
            Cow::Owned(given) => Cow::Owned(given.checked(options).clone()),
        };
        let others = given.consulted(options).map(|formula| {
            let is_other =
                !core::ptr::eq(formula, given.checked(options)) && Unwatched::find("", formula).is_none();
            is_other.then(|| SynchronousMonitor::new(formula))
        });
        let (others, stop) = (others.collect(), Stop { position: Position::START, is_end: false });
        Self {
            place,
            given,
            property,
            others,
            stop,
            approximation: None,
            said: None,
            has_said_verdict: false,
        }
    }

    #[inline]
    pub fn advance(&mut self, input: &CheckInput<'_>, stop: Stop, reports: &mut Reports) {
        let approximation =
            self.approximation.get_or_insert_with(|| Approximation::new(&self.property, input));
        approximation.advance(&self.property, input, stop).expect(UNLIMITED);
        self.stop = stop;
        self.report(input, stop.is_end, reports);
    }

    #[inline(always)]
    fn report(&mut self, input: &CheckInput<'_>, is_end: bool, reports: &mut Reports) {
        let Some(approximation) = &mut self.approximation else { return };
        if !core::mem::take(&mut approximation.has_news) && !is_end {
            return;
        }
        if let Some(tracker) = approximation.invariant() {
            for gap in &tracker.gaps {
                // A gap is over only once time has passed since, or another could still join it.
                let to = gap.to.filter(|&to| is_end || to.nanos() < tracker.covered.nanos());
                let (from, to) = (input.time(gap.from), to.map(|to| input.time(to)));
                let report = Report::Violation { property: "", from, to, certain: gap.certain };
                if self.said.replace(report) != Some(report) {
                    reports.push_back((self.place, report));
                }
            }
            tracker.gaps.drain(..tracker.gaps.len().saturating_sub(1));
        }
        if let Some(holds) = approximation.verdict.filter(|_| !self.has_said_verdict) {
            self.has_said_verdict = true;
            reports.push_back((self.place, Report::Verdict { property: "", verdict: holds.into() }));
        }
    }

    /// Moves the waiting lanes on, and says from when rows are still needed, if any are.
    pub fn release(
        &mut self,
        input: &CheckInput<'_>,
        options: &Options,
        reports: &mut Reports,
    ) -> Option<Time> {
        let earliest = Time(input.start.0.saturating_sub(input.clocks.largest_overhang()));
        let Some(approximation) = &mut self.approximation else { return Some(earliest) };
        let needed_from = approximation.release(&self.property, input).expect(UNLIMITED);
        self.report(input, false, reports);
        self.run_others(input, options);
        let needed_from = needed_from.or(self.others.iter().flatten().next().map(|_| self.stop.position));
        needed_from.map(|position| {
            Time(input.time(position).0.saturating_sub(input.clocks.rows_still_read())).max(earliest)
        })
    }

    /// The oldest `rows` of an agent have been dropped.
    pub fn forget(&mut self, agent: AgentId, rows: usize) {
        self.approximation.iter_mut().for_each(|approximation| approximation.forget(agent, rows));
        self.others.iter_mut().flatten().for_each(|monitor| monitor.forget(agent, rows));
    }

    fn run_others(&mut self, input: &CheckInput<'_>, options: &Options) {
        for (formula, monitor) in self.given.consulted(options).zip(&mut self.others) {
            monitor
                .iter_mut()
                .for_each(|monitor| monitor.run_to(formula, input, self.stop).expect(UNLIMITED));
        }
    }

    pub fn outcome(&mut self, input: &CheckInput<'_>, options: &Options) -> Outcome {
        self.run_others(input, options);
        let approximation =
            self.approximation.get_or_insert_with(|| Approximation::new(&self.property, input));
        let outcome = approximation.outcome(&self.property, input);
        let holds = |wanted: &Property, _: &_| {
            let found = self
                .given
                .consulted(options)
                .zip(&self.others)
                .find(|(formula, _)| core::ptr::eq(*formula, wanted));
            Ok(found.and_then(|(formula, monitor)| Some(monitor.as_ref()?.verdict(formula))))
        };
        let caveats = options
            .caveats
            .then(|| Caveats::find(&self.given, options, outcome.as_logged, holds).expect(UNLIMITED));
        Outcome { violations: Vec::new(), caveats, ..outcome }
    }
}

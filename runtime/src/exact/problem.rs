//! One question for the exact stages: is there a retiming under which this formula holds?

use alloc::vec::Vec;
use core::ops::Range;

use super::Budget;
use super::timeline::{Event, Timeline};
use crate::atoms::local::changes;
use crate::logged::as_logged;
use crate::scene::Tables;
use crate::{Atom, MAX_NANOS, Method, Predicates, Property, Scene, Table, Time, Undecided};

/// The most events in one problem, which bounds its memory.
const MAX_EVENTS: usize = 1 << 23;

/// A formula and a stretch of the logs, with time counted from the beginning of that stretch.
#[derive(Clone, Debug)]
pub(super) struct Problem<'a> {
    pub property: Property,
    /// Each agent's initial row, and the rows that can change an atom.
    tables: Vec<Table>,
    /// For each agent, where those rows stand in its log.
    pub sources: Vec<Vec<usize>>,
    /// For each agent, the event of each row after the initial one.
    pub events_of: Vec<Vec<usize>>,
    pub timeline: Timeline,
    pub origin: Time,
    params: &'a [f64],
}

impl<'a> Problem<'a> {
    /// With `every_row`, rows that change nothing are events too.
    pub fn new(
        property: Property,
        whole: &Scene<'a>,
        stretch: Range<Time>,
        every_row: bool,
    ) -> Result<Self, Undecided> {
        let scene = Scene { start: stretch.start, end: stretch.end, ..*whole };
        let (mut tables, mut sources, mut events) = (Vec::new(), Vec::new(), Vec::new());
        for agent in 0..scene.tables.len() {
            let rows = kept_rows(&property, &scene, agent, every_row);
            if events.len() + rows.len() > MAX_EVENTS {
                return Err(Undecided::TooLarge);
            }
            let mut table = scene.tables[agent].select(&rows);
            for (row, time) in table.times_mut().iter_mut().enumerate() {
                *time = if row == 0 { Time::ZERO } else { Time(time.0 - scene.start.0) };
                events.extend((row > 0).then_some(Event { logged: time.0, agent, row }));
            }
            tables.push(table);
            sources.push(rows);
        }
        events.sort();
        let mut events_of = alloc::vec![Vec::new(); tables.len()];
        events.iter().enumerate().for_each(|(place, event)| events_of[event.agent].push(place));
        let (length, agents) = (scene.end.0 - scene.start.0, tables.len());
        let timeline = Timeline { events, length, skew: scene.skew, reference: scene.reference, agents };
        Ok(Self { property, tables, sources, events_of, timeline, origin: scene.start, params: scene.params })
    }

    /// The problem's rows at their timestamps.
    pub fn scene(&self) -> Scene<'_> {
        let Timeline { length, skew, reference, .. } = self.timeline;
        let (tables, params, predicates) = (Tables::Owned(&self.tables), self.params, Predicates::Auto);
        Scene { tables, params, reference, predicates, skew, start: Time::ZERO, end: Time(length) }
    }

    /// The events at which a local atom changes, each with its new value.
    pub fn edges(&self, atom: &Atom) -> impl Iterator<Item = (usize, bool)> {
        let events = &self.events_of[atom.agents[0]];
        changes(&self.scene(), atom, 0..events.len() + 1).map(|(row, holds)| (events[row - 1], holds))
    }

    /// Whether `times` are a retiming, and the skew-0 monitor finds that the formula holds under it.
    pub fn replay(&mut self, times: &[i64], budget: &mut Budget) -> Result<bool, Undecided> {
        budget.spend(10 + times.len() + self.property.steps.len())?;
        if !self.timeline.allows(times) {
            return Ok(false);
        }
        self.set_times(|event, _| times[event]);
        let holds = as_logged(&self.property, &self.scene());
        self.set_times(|_, logged| logged);
        Ok(holds)
    }

    fn set_times(&mut self, time: impl Fn(usize, i64) -> i64) {
        for (place, event) in self.timeline.events.iter().enumerate() {
            self.tables[event.agent].times_mut()[event.row] = Time(time(place, event.logged));
        }
    }

    /// The same problem in a unit so small that every outcome is reached at whole times.
    ///
    /// All constants are whole, so an outcome depends only on the whole parts of the times and the
    /// order of their fractions, and `n` events have at most `n` different fractions.
    pub fn magnified(&self) -> Result<Self, Undecided> {
        let factor = self.timeline.events.len() as i64 + 1;
        let length = self.timeline.length.checked_mul(factor).filter(|&length| length < MAX_NANOS / 2);
        let mut larger = self.clone();
        larger.timeline.length = length.ok_or(Undecided::TooLarge)?;
        // Nothing tells apart two distances that are both longer than the trace.
        let scale = |nanos: i64| nanos.min(self.timeline.length + 1) * factor;
        larger.timeline.skew = scale(self.timeline.skew);
        larger.timeline.events.iter_mut().for_each(|event| event.logged *= factor);
        larger.set_times(|_, logged| logged);
        for window in larger.property.steps.to_mut().iter_mut().filter_map(|step| step.window_mut()) {
            let high = window.high.filter(|high| high.nanos <= self.timeline.length);
            window.low.nanos = scale(window.low.nanos);
            window.high = high.map(|high| crate::Bound { nanos: scale(high.nanos), ..high });
        }
        Ok(larger)
    }
}

/// An agent's initial row and the later ones that can change an atom. None if no atom reads it.
fn kept_rows(property: &Property, scene: &Scene<'_>, agent: usize, every_row: bool) -> Vec<usize> {
    let table = &scene.tables[agent];
    let atoms = || property.atoms.iter().filter(|atom| atom.agents.contains(&agent));
    if table.is_empty() || !every_row && atoms().next().is_none() {
        return Vec::new();
    }
    let rows = scene.rows(agent);
    let mut kept = alloc::vec![every_row; rows.len()];
    kept[0] = true;
    for atom in atoms() {
        if atom.method == Method::Local {
            changes(scene, atom, rows.clone()).for_each(|(row, _)| kept[row - rows.start] = true);
            continue;
        }
        for (_, &column) in
            atom.owners.iter().zip(atom.reals.iter()).filter(|&(&owner, _)| atom.agents[owner] == agent)
        {
            let pairs = table.reals(column)[rows.clone()].windows(2);
            pairs
                .zip(&mut kept[1..])
                .for_each(|(pair, kept)| *kept |= pair[0].to_bits() != pair[1].to_bits());
        }
    }
    rows.zip(kept).filter_map(|(row, kept)| kept.then_some(row)).collect()
}

//! One question for the exact stages: is there a retiming under which this formula holds?

use alloc::vec::Vec;
use core::ops::Range;

use super::timeline::{Event, EventId, Timeline};
use crate::approximate::atoms::edge::instants;
use crate::approximate::atoms::local::changes;
use crate::approximate::{as_logged, bands};
use crate::budget::{Budget, Limit, OutOfTime};
use crate::trace::Tables;
use crate::{
    AgentId, Atom, Band, CheckInput, Edge, MAX_NANOS, Method, Predicates, Property, StepId, Table, Time,
    Undecided,
};

/// The most events in one problem, which bounds its memory.
const MAX_EVENTS: usize = 1 << 23;

/// What a stage makes of a problem.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Answer {
    /// With its events at these times, the problem's formula was replayed and holds.
    Found(Vec<i64>),
    /// It was replayed and holds, but with some event between two nanoseconds.
    FoundBetweenNanoseconds,
    /// It holds under no retiming.
    Impossible,
}

/// An answer, or why the stage has none.
pub(super) type Attempt = Result<Answer, Undecided>;

/// A formula and a stretch of the logs, with time counted from the beginning of that stretch.
#[derive(Clone, Debug)]
pub(super) struct Problem<'a> {
    pub property: Property,
    /// Each agent's initial row, and the rows that can change an atom.
    tables: Vec<Table>,
    /// For each agent, where those rows stand in its log.
    pub sources: Vec<Vec<usize>>,
    /// For each agent, the event of each row after the initial one.
    pub events_of: Vec<Vec<EventId>>,
    pub timeline: Timeline<'a>,
    pub origin: Time,
    params: &'a [f64],
}

impl<'a> Problem<'a> {
    /// With `every_row`, rows that change nothing are events too.
    pub fn new(
        property: Property,
        whole: &CheckInput<'a>,
        stretch: Range<Time>,
        every_row: bool,
    ) -> Result<Self, Undecided> {
        let input = CheckInput { start: stretch.start, end: stretch.end, ..*whole };
        let (mut tables, mut sources, mut events) = (Vec::new(), Vec::new(), Vec::new());
        for agent in AgentId::all(input.tables.len()) {
            let rows = kept_rows(&property, &input, agent, every_row)?;
            if events.len() + rows.len() > MAX_EVENTS {
                return Err(Undecided::TooLarge);
            }
            let mut table = input.tables[agent].select(&rows);
            for (row, time) in table.times_mut().iter_mut().enumerate() {
                *time = Time(time.0.saturating_sub(input.start.0));
                if row == 0 {
                    *time = initial_time(*time, input.clocks.overhang(agent));
                }
                events.extend((row > 0).then_some(Event { logged: time.0, agent, row }));
            }
            tables.push(table);
            sources.push(rows);
        }
        events.sort();
        let mut events_of = alloc::vec![Vec::new(); tables.len()];
        EventId::each(events.iter()).for_each(|(place, event)| events_of[event.agent].push(place));
        let (length, agents) = (input.length(), tables.len());
        let timeline = Timeline { events, length, clocks: input.clocks, agents, is_loose: false };
        Ok(Self { property, tables, sources, events_of, timeline, origin: input.start, params: input.params })
    }

    /// The problem's rows at their timestamps.
    pub fn input(&self) -> CheckInput<'_> {
        let Timeline { length, clocks, .. } = self.timeline;
        let (tables, params, predicates) = (Tables::Owned(&self.tables), self.params, Predicates::Auto);
        CheckInput {
            tables,
            params,
            clocks,
            predicates,
            start: Time::ZERO,
            end: Time(length),
            limit: Limit::None,
        }
    }

    /// What the approximation knows of each of `steps`.
    pub fn bands(&self, steps: &[StepId], budget: &Budget) -> Result<Vec<Band>, OutOfTime> {
        bands(&self.property, &CheckInput { limit: Limit::Hard(budget), ..self.input() }, steps)
    }

    /// The events at which a local atom changes, each with its new value. An edge takes both at one event.
    pub fn edges(&self, atom: &Atom) -> Vec<(EventId, bool)> {
        let (input, events) = (self.input(), &self.events_of[atom.agents[0]]);
        let (rows, at) = (0..events.len() + 1, |(row, holds): (usize, bool)| (events[row - 1], holds));
        match atom.edge {
            None => changes(&input, atom, rows).map(at).collect(),
            Some(_) => instants(&input, atom, rows)
                .into_iter()
                .flat_map(|row| [(row, true), (row, false)])
                .map(at)
                .collect(),
        }
    }

    /// Whether `times` are a retiming, and the skew-0 monitor finds that the formula holds under it.
    pub fn replay(&mut self, times: &[i64], budget: &Budget) -> Result<bool, Undecided> {
        budget.spend(10 + times.len() + self.property.steps.len())?;
        if !self.timeline.allows(times) {
            return Ok(false);
        }
        self.set_times(|event, _| times[event]);
        let holds = as_logged(&self.property, &CheckInput { limit: Limit::Hard(budget), ..self.input() });
        self.set_times(|_, logged| logged);
        Ok(holds?)
    }

    fn set_times(&mut self, time: impl Fn(EventId, i64) -> i64) {
        for (place, event) in EventId::each(&self.timeline.events) {
            self.tables[event.agent].times_mut()[event.row] = Time(time(place, event.logged));
        }
    }

    /// How many parts a nanosecond needs for every outcome to be reached at whole times.
    ///
    /// Once it is split so that each drift allows a whole change, all constants are whole.
    /// Then an outcome depends only on the whole parts of the times and the
    /// order of their fractions, and `n` events have at most `n` different fractions.
    pub fn parts_needed(&self) -> i64 {
        let changes = self.timeline.steps().filter_map(|(before, event)| {
            Some(self.timeline.clocks.drift(event.agent)?.denominator(event.logged - before?.logged))
        });
        (self.timeline.events.len() as i64 + 1) * changes.fold(1, num_integer::lcm)
    }

    /// The same problem in a smaller unit, and how many of those make a nanosecond: as many as are
    /// needed, or else as many as leave its length within the limit.
    pub fn magnified(&self) -> (Self, i64) {
        let Timeline { length, clocks, .. } = self.timeline;
        let factor = self.parts_needed().min((MAX_NANOS / 2 / (length + clocks.between_slices())).max(1));
        let mut larger = self.clone();
        (larger.timeline.length, larger.timeline.clocks) =
            (length * factor, clocks.magnified(factor, length));
        for (agent, table) in AgentId::each(&mut larger.tables).filter(|(_, table)| !table.is_empty()) {
            let first = &mut table.times_mut()[0];
            *first = initial_time(*first, larger.timeline.clocks.overhang(agent));
        }
        // Nothing tells apart two distances that are both longer than the trace.
        let scale = |nanos: i64| nanos.min(length + 1) * factor;
        larger.timeline.events.iter_mut().for_each(|event| event.logged *= factor);
        larger.set_times(|_, logged| logged);
        for window in larger.property.steps.to_mut().iter_mut().filter_map(|step| step.window_mut()) {
            let high = window.high.filter(|high| high.nanos <= self.timeline.length);
            window.low.nanos = scale(window.low.nanos);
            window.high = high.map(|high| crate::Bound { nanos: scale(high.nanos), ..high });
        }
        (larger, factor)
    }
}

/// The time that a problem gives an initial row. It matters only whether that is sure to be the start,
/// where its events count. Otherwise it comes before any time that an event can have.
fn initial_time(logged: Time, overhang: i64) -> Time {
    if logged == Time::ZERO && overhang == 0 { logged } else { Time(-2 * overhang - 1) }
}

/// An agent's initial row and the later ones that can change an atom. None if no atom reads it.
fn kept_rows(
    property: &Property,
    input: &CheckInput<'_>,
    agent: AgentId,
    every_row: bool,
) -> Result<Vec<usize>, OutOfTime> {
    let table = &input.tables[agent];
    let atoms = || property.atoms.iter().filter(|atom| atom.agents.contains(&agent));
    input.limit.spend(1 + property.atoms.len() / 16)?;
    // Under a skew, an agent that is not read still has a say in the order.
    if table.is_empty() || (!every_row || input.clocks.are_separate()) && atoms().next().is_none() {
        return Ok(Vec::new());
    }
    let overhang = input.clocks.overhang(agent);
    let rows = input.rows(agent, overhang);
    let mut kept = alloc::vec![every_row; rows.len()];
    kept[0] = true;
    for atom in atoms() {
        input.limit.spend(rows.len() / 16)?;
        if matches!(atom.edge, Some(Edge::Change | Edge::Event)) {
            instants(input, atom, rows.clone()).into_iter().for_each(|row| kept[row - rows.start] = true);
            continue;
        } else if atom.method == Method::Local {
            changes(input, atom, rows.clone()).for_each(|(row, _)| kept[row - rows.start] = true);
            continue;
        }
        for column in atom.reals.iter().filter(|column| column.agent == agent) {
            let pairs = table.reals(column.slot)[rows.clone()].windows(2);
            pairs
                .zip(&mut kept[1..])
                .for_each(|(pair, kept)| *kept |= pair[0].to_bits() != pair[1].to_bits());
        }
    }
    // The first row of a log gives the initial values, and may also bring an event within the trace.
    let is_twice = !input.is_initial(table.times()[rows.start], overhang)
        && atoms().any(|atom| atom.edge == Some(Edge::Event));
    let first = is_twice.then_some(rows.start).into_iter();
    Ok(first.chain(rows.zip(kept).filter_map(|(row, kept)| kept.then_some(row))).collect())
}

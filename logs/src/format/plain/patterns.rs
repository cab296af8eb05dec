//! Learns from a row how its agent's plain lines are written, and reads such lines.

use std::sync::Arc;

use hashbrown::HashMap;
use skewmon_compiler::spec::{AgentId, SignalKind};
use skewmon_runtime::Time;

use super::date::{DateForm, KnownDay};
use super::scan::{KnownSeparator, Scan, TimeScale};
use super::shape::{CellShape, Example, Shape, Syntax};
use crate::cell::axis::Axis;
use crate::cell::calendar::WrittenTime;
use crate::cell::decimal::NumberField;
use crate::cell::unit::StatedUnit;
use crate::cell::value::{self, LARGEST_EXACT};
use crate::cell::variants::Variants;
use crate::cell::zone::ZoneKind;
use crate::layout::ColumnId;
use crate::notation::{DecimalSeparator, TimeUnit};
use crate::rows::assembler::LatestValues;
use crate::rows::part::PartId;
use crate::rows::reader::{ParsedRow, RowReader};

/// How many shapes a source may have before they are learnt anew.
const MOST_SHAPES: usize = 16;

/// What is done with one cell.
#[derive(Clone, Debug)]
enum Action {
    Skip,
    /// A change in this cell is for the general decoder to see.
    Expect(Vec<u8>),
    Time(Box<TimeScale>, KnownSeparator),
    Date,
    Real(usize, KnownSeparator),
    /// A real that is tested for equality, and so must not be rounded unseen.
    Id(usize, KnownSeparator),
    Variant(usize, Arc<Variants>),
    Flag(usize),
    Event(usize),
}

/// How one agent's lines of one shape are read.
#[derive(Clone, Debug)]
struct Pattern {
    agent: AgentId,
    actions: Vec<Action>,
}

/// The lines of one shape.
#[derive(Debug)]
struct Family {
    shape: Shape,
    /// The cell that names the agent. Without one, every line has the empty id.
    id_cell: Option<usize>,
    dates: Option<DateForm>,
    patterns: HashMap<Vec<u8>, Pattern>,
}

/// The plain lines of one source, as far as they are known.
#[derive(Debug, Default)]
pub struct Patterns {
    families: Vec<Family>,
    /// For each agent, how many of its signals had had a column when it was learnt.
    columns_known: HashMap<AgentId, usize>,
    /// Counts the times that families were dropped, which outdates what a [`Scratch`] knows of them.
    generation: u64,
}

/// What one reader of plain lines keeps between them.
#[derive(Debug, Default)]
pub struct Scratch {
    /// For each agent, the values of its latest plain row.
    pub values: Vec<LatestValues>,
    /// The family of the latest line.
    family: usize,
    days: [KnownDay; MOST_SHAPES],
    generation: u64,
}

impl Scratch {
    /// For the agents of `rows`.
    pub fn new(rows: &RowReader) -> Self {
        let values = rows.context.agents().map(|agent| LatestValues::new(&rows.context, agent));
        Self { values: values.collect(), ..Self::default() }
    }
}

impl Patterns {
    /// Forgets all, as when the header changes or a number is refused.
    pub fn clear(&mut self) {
        self.families.clear();
        self.generation += 1;
    }

    /// Whether `row`, which `rows` has just read, is worth learning from. This must see each such row.
    pub fn may_learn(&mut self, row: &ParsedRow, rows: &RowReader) -> bool {
        let signals = &rows.parts[PartId::of(row.agent).0].signals;
        let found = signals.iter().filter(|signal| signal.found.is_some()).count();
        // A plain row gives every signal that its agent has, so one more outdates the agent's patterns.
        if self.columns_known.insert(row.agent, found).is_some_and(|known| known != found) {
            self.clear();
        }
        rows.may_go_on_plainly(row.agent)
    }

    /// Learns from the line of `row`, provided that the result reads that line as the general decoder did.
    pub fn learn(
        &mut self,
        example: &Example,
        row: &ParsedRow,
        rows: &RowReader,
        scratch: &mut Scratch,
    ) -> Option<()> {
        let layout = Some(example.layout).filter(|layout| layout.by_signal.is_none())?;
        let cell_of = |column: ColumnId| example.cells.iter().position(|cell| cell.2 == Some(column));
        let text_of = |cell: usize| &example.line[example.cells[cell].0.clone()];
        let point = |field: NumberField, cell: usize| {
            let (point, assumed) = rows.inferred.decimals.of(field);
            let byte =
                point.map(DecimalSeparator::byte).filter(|&byte| example.cells[cell].1 != Syntax::Bare(byte));
            KnownSeparator { byte, assumed }
        };
        let mut actions = vec![Action::Skip; example.cells.len()];
        let mut assign = |cell: usize, action| {
            matches!(std::mem::replace(&mut actions[cell], action), Action::Skip).then_some(())
        };

        let (time_cell, mut dates) = (cell_of(layout.time)?, None);
        if row.timeline.is_numeric() {
            let unit = match layout.time_unit(&rows.context, row.agent) {
                StatedUnit::Unit(unit) => unit,
                StatedUnit::Nothing => TimeUnit::Seconds,
                StatedUnit::Unclear(_) => return None,
            };
            let scale = TimeScale::new(unit.nanos(), row.timeline.shift);
            assign(time_cell, Action::Time(scale.into(), point(NumberField::TIME, time_cell)))?;
        } else {
            dates = Some(date_form(example, text_of(time_cell), row, rows)?);
            assign(time_cell, Action::Date)?;
        }
        for (id, &column) in rows.context.signals(row.agent).zip(layout.binding(row.agent)) {
            let (Some(column), signal) = (column, rows.context.spec.signal(id)) else { continue };
            let cell = cell_of(column)?;
            assign(
                cell,
                match signal.kind {
                    _ if signal.is_event => Action::Event(signal.slot),
                    _ if let Some(place) = signal.enumeration => {
                        Action::Variant(signal.slot, rows.context.variants[place].clone())
                    }
                    SignalKind::Real if rows.context.equated.contains(&id) => {
                        Action::Id(signal.slot, point(rows.field_of(id), cell))
                    }
                    SignalKind::Real => Action::Real(signal.slot, point(rows.field_of(id), cell)),
                    SignalKind::Bool => Action::Flag(signal.slot),
                },
            )?;
        }
        for column in rows.parts[PartId::of(row.agent).0].mixture.telling_columns() {
            assign(cell_of(column)?, Action::Expect(text_of(cell_of(column)?).into()))?;
        }
        let id_cell = layout.agent.map(|column| cell_of(column).ok_or(())).transpose().ok()?;
        id_cell.map_or(Some(()), |cell| assign(cell, Action::Skip))?;

        let (id, pattern) =
            (id_cell.map_or(&[][..], text_of).to_vec(), Pattern { agent: row.agent, actions });
        let family = Family { shape: Shape::of(example), id_cell, dates, patterns: [(id, pattern)].into() };
        let mut scan = Scan::new(example.line);
        let read = family
            .read(&mut scan, &mut scratch.values, &mut None)
            .filter(|_| scan.place == example.line.len())?;
        let signals = rows.context.signals(row.agent).map(|id| rows.context.spec.signal(id));
        let mut given = signals.zip(rows.values()).filter_map(|(signal, value)| Some((signal, (*value)?)));
        let is_same =
            given.all(|(signal, value)| scratch.values[row.agent].get(signal).to_bits() == value.to_bits());
        (is_same && read == (row.agent, row.time)).then(|| self.add(family))
    }

    fn add(&mut self, new: Family) {
        let is_same = |family: &&mut Family| {
            (&family.shape, family.id_cell, &family.dates) == (&new.shape, new.id_cell, &new.dates)
        };
        if let Some(family) = self.families.iter_mut().find(is_same) {
            return family.patterns.extend(new.patterns);
        }
        if self.families.len() == MOST_SHAPES {
            self.clear();
        }
        self.families.push(new);
    }

    /// The agent and the time of the plain line that `bytes` begin with, and its length without its
    /// line end. Its values are then in `scratch`.
    #[inline]
    pub fn read(&self, bytes: &[u8], scratch: &mut Scratch) -> Option<(AgentId, Time, usize)> {
        if scratch.generation != self.generation {
            (scratch.generation, scratch.days) = (self.generation, Default::default());
        }
        if matches!(bytes, [b'#' | b'/' | b'%' | 0xEF | b' ' | b's', ..]) && may_be_no_row(bytes) {
            return None;
        }
        for _ in 0..self.families.len() {
            let mut scan = Scan::new(bytes);
            if let Some(family) = self.families.get(scratch.family)
                && let Some((agent, time)) =
                    family.read(&mut scan, &mut scratch.values, &mut scratch.days[scratch.family])
                && matches!(bytes.get(scan.place), None | Some(b'\n' | b'\r'))
            {
                return Some((agent, time, scan.place));
            }
            scratch.family = (scratch.family + 1) % self.families.len();
        }
        None
    }
}

/// Whether a line that begins so may be a comment, or the start of a file that was joined on.
fn may_be_no_row(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [b'#' | b'/' | b'%' | 0xEF, ..] | [b's', b'e', b'p', b'=', ..])
}

/// How the dates of `row` are written, if each is read by itself and in a zone that is known.
fn date_form(example: &Example, cell: &[u8], row: &ParsedRow, rows: &RowReader) -> Option<DateForm> {
    let layout = Some(example.layout).filter(|layout| layout.zone_column.is_none())?;
    let has_offset = WrittenTime::parse(&value::text(cell))?.offset.is_some();
    let zone = match layout.zone.as_ref().map(|zone| &zone.kind) {
        _ if has_offset || row.timeline.axis() == Axis::Local => None,
        Some(ZoneKind::Known(zone)) => Some(zone.clone()),
        Some(ZoneKind::Short) => return None,
        _ => Some(rows.inferred.times.given_zone()?.clone()),
    };
    Some(DateForm { has_offset, zone })
}

impl Family {
    #[inline(always)]
    fn read(
        &self,
        scan: &mut Scan,
        values: &mut [LatestValues],
        day: &mut KnownDay,
    ) -> Option<(AgentId, Time)> {
        let cells = &self.shape.cells;
        let mut id = &[][..];
        for cell in &cells[..self.id_cell.map_or(0, |cell| cell + 1)] {
            cell.enter(scan)?;
            id = cell.syntax.word(scan)?;
        }
        let pattern = match self.id_cell {
            Some(_) => self.patterns.get(id)?,
            None => self.patterns.values().next()?,
        };
        // Any cell before the id is read again, now that its meaning is known.
        let first = usize::from(self.id_cell == Some(0));
        if first == 0 {
            scan.place = 0;
        }
        let (values, mut nanos) = (&mut values[pattern.agent], 0);
        for (cell @ CellShape { syntax, .. }, action) in cells[first..].iter().zip(&pattern.actions[first..])
        {
            cell.enter(scan)?;
            let start = scan.place;
            match action {
                Action::Skip => syntax.word(scan).map(drop)?,
                Action::Expect(text) => syntax.word(scan).filter(|word| word == text).map(drop)?,
                Action::Time(scale, point) => nanos = scan.time(scale, *point)?,
                Action::Date => nanos = self.dates.as_ref()?.read(scan, day)?,
                Action::Real(slot, point) => values.reals[*slot] = scan.real(*point)?,
                Action::Id(slot, point) => {
                    values.reals[*slot] = scan.real(*point).filter(|id| id.abs() < LARGEST_EXACT)?
                }
                Action::Variant(slot, variants) => {
                    let word = syntax.word(scan)?;
                    let by_rules = || variants.code(value::trim(std::str::from_utf8(word).ok()?)).ok()?;
                    values.reals[*slot] = variants.spelt(word).or_else(by_rules)?;
                }
                Action::Flag(slot) | Action::Event(slot) => {
                    values.flags[*slot] = match syntax.word(scan)? {
                        [] if matches!(action, Action::Event(_)) => false,
                        [digit @ (b'0' | b'1')] => *digit == b'1',
                        word => value::boolean(word)?,
                    };
                }
            }
            syntax.allows(scan.since(start)).then_some(())?;
        }
        self.shape.leave(scan)?;
        Some((pattern.agent, Time::from_nanos(nanos)))
    }
}

//! The fast path: blocks of plain rows go from their columns straight into the tables.
//!
//! It never refuses or counts anything. At the first row that is not plain it stops, and the
//! general rules take that row. An agent's rows can be plain only after those rules have taken one.

use std::ops::Range;

use hashbrown::HashMap;
use skewmon_compiler::spec::{AgentId, SignalKind};
use skewmon_runtime::Time;

use super::block::{ColumnBlock, Picked, TimeForm};
use super::{Columns, MemoryRow};
use crate::cell::axis::Axis;
use crate::cell::unit::StatedUnit;
use crate::layout::{ColumnId, Layout};
use crate::notation::{DateOrder, TimeUnit};
use crate::rows::part::PartId;
use crate::rows::reader::RowReader;
use crate::rows::record::{Cell, Record};
use crate::rows::tables::Tables;

/// A block of this many rows stays in the cache between its passes.
const LONGEST_BLOCK: usize = 1024;
const SHORTEST_BLOCK: usize = 8;
/// Where few rows are plain, at most this many go by between two attempts.
const LONGEST_PAUSE: usize = 64;

/// Reads the plain rows of one set of columns.
pub struct FastPath<'a> {
    columns: &'a Columns,
    /// The agents that have had a row.
    agents: Vec<AgentRows>,
    /// The place among those for each cell of the agent column so far. Without one, all are empty.
    places: HashMap<String, usize>,
    /// How many rows the next block has.
    block: usize,
    /// How many rows to let go by after the next attempt that fails, and the row of that attempt.
    pause: usize,
    next_attempt: usize,
}

/// One agent's rows in the current block.
struct AgentRows {
    agent: AgentId,
    /// The form of its times, if its rows may be plain.
    form: Option<TimeForm>,
    /// Its latest row that the general rules took.
    example: usize,
    /// For how many more rows its table has been given room.
    room: usize,
    /// Which rows of the block it has, if there is an agent column.
    picked: Vec<usize>,
    times: Vec<Time>,
    reals: Vec<Vec<f64>>,
    flags: Vec<Vec<bool>>,
}

/// The current block of each column that has been asked for.
struct Blocks<'a> {
    columns: &'a Columns,
    rows: Range<usize>,
    made: Vec<(ColumnId, ColumnBlock<'a>)>,
}

impl<'a> Blocks<'a> {
    fn of(&mut self, column: ColumnId) -> &ColumnBlock<'a> {
        let place = self.made.iter().position(|&(known, _)| known == column).unwrap_or_else(|| {
            self.made.push((column, ColumnBlock::new(self.columns.cells(column), self.rows.clone())));
            self.made.len() - 1
        });
        &self.made[place].1
    }
}

impl<'a> FastPath<'a> {
    /// For `columns`, unless no row under this layout is plain.
    pub fn new(columns: &'a Columns, layout: &Layout, rows: &RowReader) -> Option<Self> {
        #[cfg(test)]
        if rows.context.options.shuns_fast_path {
            return None;
        }
        (layout.by_signal.is_none() && !rows.context.options.sort).then(|| Self {
            columns,
            agents: Vec::new(),
            places: HashMap::new(),
            block: LONGEST_BLOCK,
            pause: 0,
            next_attempt: 0,
        })
    }

    /// Appends the plain rows after `record`, which was just added for `agent`. Says how many there were.
    pub fn run(
        &mut self,
        record: &MemoryRow,
        agent: AgentId,
        layout: &Layout,
        rows: &mut RowReader,
        tables: &mut Tables,
    ) -> usize {
        let id = layout.agent.map_or(Cell::EMPTY, |column| record.cell(column)).into_text();
        let agents = &mut self.agents;
        let place = *self.places.entry_ref(&*id).or_insert_with(|| {
            agents.iter().position(|known| known.agent == agent).unwrap_or_else(|| {
                agents.push(AgentRows::new(agent, rows));
                agents.len() - 1
            })
        });
        agents[place].form = time_form(record, agent, layout, rows).filter(|_| rows.may_go_on_plainly(agent));
        agents[place].example = record.index;

        let (first, end) = (record.index + 1, self.columns.cells(layout.time).rows());
        if agents[place].form.is_none() || first < self.next_attempt {
            return 0;
        }
        let mut next = first;
        while next < end {
            let block = next..end.min(next + self.block);
            next += self.take(block.clone(), layout, rows, tables);
            if next < block.end {
                self.block = (2 * (next - first)).clamp(SHORTEST_BLOCK, LONGEST_BLOCK);
                break;
            }
            self.block = LONGEST_BLOCK.min(2 * self.block);
        }
        self.pause = if next - first < 2 { LONGEST_PAUSE.min(2 * self.pause + 1) } else { 0 };
        self.next_attempt = next + self.pause;
        next - first
    }

    /// Appends the rows of a block up to the first that is not plain, and says how many.
    fn take(
        &mut self,
        block: Range<usize>,
        layout: &Layout,
        rows: &mut RowReader,
        tables: &mut Tables,
    ) -> usize {
        let mut blocks = Blocks { columns: self.columns, rows: block.clone(), made: Vec::new() };
        let (mut count, places) = match layout.agent {
            Some(column) => self.share_out(blocks.of(column), block.len()),
            None => (block.len(), vec![0]),
        };
        for &place in &places {
            count = self.agents[place].read(&mut blocks, count, layout, rows);
        }
        for &place in &places {
            let AgentRows { agent, picked, times, reals, flags, room, .. } = &mut self.agents[place];
            let own = pick(picked, count, layout).len();
            if own > 0 {
                let rest = self.columns.cells(layout.time).rows() - block.start;
                tables.extend_with(rows, *agent, |table| {
                    if *room < own {
                        // Its share of this block suggests that of the rest, unless the agents come one after another.
                        let share = rest.min((rest / count + 1) * (own + own / 16));
                        *room = if layout.agent.is_some() { share.min(16 * table.len() + own) } else { rest };
                        table.reserve(*room);
                    }
                    *room -= own;
                    table.extend(&times[..own], reals, flags);
                });
            }
            picked.clear();
        }
        count
    }

    /// Gives each agent its rows of a block, up to the first whose id is new. Says how many rows, and whose.
    fn share_out(&mut self, ids: &ColumnBlock, length: usize) -> (usize, Vec<usize>) {
        let (mut owners, mut places) = (Vec::new(), Vec::new());
        ids.meanings(Picked::First(length), &mut owners, |id| self.places.get(&*id.into_text()).copied());
        for (row, owner) in owners.into_iter().enumerate() {
            let Some(place) = owner else { return (row, places) };
            let picked = &mut self.agents[place].picked;
            if picked.is_empty() {
                places.push(place);
            }
            picked.push(row);
        }
        (length, places)
    }
}

impl AgentRows {
    fn new(agent: AgentId, rows: &RowReader) -> Self {
        let group = rows.context.spec.group_of(agent);
        Self {
            agent,
            form: None,
            example: 0,
            room: 0,
            picked: Vec::new(),
            times: Vec::new(),
            reals: vec![Vec::new(); group.count_of(SignalKind::Real)],
            flags: vec![Vec::new(); group.count_of(SignalKind::Bool)],
        }
    }

    /// Reads its rows among the first `count` of the block. Gives the first that is not plain, or else `count`.
    fn read(&mut self, blocks: &mut Blocks, count: usize, layout: &Layout, rows: &mut RowReader) -> usize {
        let picked = pick(&self.picked, count, layout);
        let RowReader { context, parts, inferred, .. } = rows;
        let part = &parts[PartId::of(self.agent).0];
        let timeline = &part.clock.timeline;
        let mut plain = self.form.zip(timeline.latest()).map_or(0, |(form, latest)| {
            blocks.of(layout.time).times(picked, form, timeline.shift, latest, &mut self.times)
        });
        let declared = context.spec.group_of(self.agent).signals.iter();
        for ((signal, state), column) in declared.zip(&part.signals).zip(layout.binding(self.agent)) {
            let slot = signal.slot;
            match (signal.kind, column.map(|column| blocks.of(column))) {
                (SignalKind::Real, None) => self.reals[slot].resize(plain, f64::NAN),
                (SignalKind::Bool, None) => self.flags[slot].resize(plain, false),
                (SignalKind::Real, Some(cells)) => {
                    plain = plain.min(cells.values(picked, state, inferred, &mut self.reals[slot]));
                }
                (SignalKind::Bool, Some(cells)) if cells.bools(picked, &mut self.flags[slot]) => {}
                (SignalKind::Bool, Some(cells)) => {
                    let mut values = Vec::new();
                    plain = plain.min(cells.values(picked, state, inferred, &mut values));
                    self.flags[slot] = values.iter().map(|&value| value != 0.0).collect();
                }
            }
        }
        for column in part.mixture.telling_columns() {
            let example = MemoryRow { columns: blocks.columns, index: self.example };
            let (example, mut are_same) = (example.cell(column), Vec::new());
            blocks.of(column).meanings(picked, &mut are_same, |cell| cell == example);
            plain = plain.min(are_same.iter().take_while(|&&is_same| is_same).count());
        }
        if plain < picked.len() { picked.row(plain) } else { count }
    }
}

/// An agent's rows among the first `count` of a block, given those that an agent column has `listed` for it.
fn pick<'a>(listed: &'a [usize], count: usize, layout: &Layout) -> Picked<'a> {
    match layout.agent {
        Some(_) => Picked::Listed(&listed[..listed.partition_point(|&row| row < count)]),
        None => Picked::First(count),
    }
}

/// The form of the time in `record`, if no rule applies to a later time of that form.
fn time_form(record: &MemoryRow, agent: AgentId, layout: &Layout, rows: &RowReader) -> Option<TimeForm> {
    let unit = match layout.time_unit(&rows.context, agent) {
        StatedUnit::Nothing => Some(TimeUnit::Seconds),
        StatedUnit::Unit(unit) if unit != TimeUnit::Hhmmss => Some(unit),
        _ => None,
    };
    let may_be_date = rows.context.options.date_order == Some(DateOrder::Ymd);
    let has_no_zone = rows.timeline(agent).axis() == Axis::Local && layout.zone_column.is_none();
    match record.cell(layout.time) {
        Cell::Time(_, Axis::Zoned) => Some(TimeForm::Typed(Axis::Zoned)),
        Cell::Time(_, Axis::Local) if has_no_zone => Some(TimeForm::Typed(Axis::Local)),
        _ if layout.date.is_some() => None,
        Cell::Time(_, Axis::Offset) => Some(TimeForm::Typed(Axis::Offset)),
        Cell::Real(_) | Cell::Integer(_) if !may_be_date => unit.map(TimeForm::Number),
        _ => None,
    }
}

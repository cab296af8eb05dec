//! Rows that are read as one series, although an unread column shows them to be of several agents or signals.

use std::collections::HashMap;

use skewmon_compiler::spec::AgentId;
use skewmon_runtime::Time;

use super::record::Record;
use crate::cell::time::is_time;
use crate::cell::value::{is_missing, is_value};
use crate::layout::missing::signal_settings;
use crate::layout::names::{IdKind, folded, id_kind, is_value_column, signal_column_rank};
use crate::layout::{ColumnId, Layout};
use crate::message::phrases::quote;
use crate::message::{Setting, SettingRef, Text, Warning, WarningKind, text};
use crate::options::agent_names::file_stem;
use crate::options::context::Context;

/// How many columns are followed.
const MOST_COLUMNS: usize = 8;
/// A column with more different cells than this is no longer followed.
const MOST_IDS: usize = 10_000;
/// So many rows are looked at one by one. Of later ones, those that take a fast path are not seen.
const FIRST_ROWS: usize = 64;

/// What a column's name says for its telling series apart, from the most to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Suspicion {
    /// Two different cells are enough.
    Strong,
    /// Its cells must also take turns, or go with a time that does not move on.
    Fair,
    /// Only the times can show it.
    Slight,
}

/// Follows the columns of one part that may hold ids.
#[derive(Clone, Debug, Default)]
pub struct Mixture {
    columns: Vec<Followed>,
    rows: usize,
    /// The times of the first row and the latest.
    span: Option<(Time, Time)>,
    /// The column that has told the rows apart, and the settings that would read it.
    found: Option<(String, Text)>,
}

#[derive(Clone, Debug)]
struct Followed {
    name: String,
    column: ColumnId,
    suspicion: Suspicion,
    /// The latest cell, and the one that it took over from.
    cell: String,
    before: String,
    /// Each earlier cell, with the latest time that it had.
    earlier: HashMap<String, Time>,
    changes: usize,
    /// How often the time has stood still or gone back just as the cell changed, and whether by far.
    restarts: usize,
    has_restarted_far: bool,
    /// Whether the time has done so among the rows with one cell.
    has_own_repeats: bool,
}

impl Mixture {
    /// Whether a column is followed for its name alone.
    pub fn is_telling(name: &str) -> bool {
        id_kind(name).is_some() || signal_column_rank(name).is_some()
    }

    /// Whether the next row must not be kept from [`Self::see`] by a fast path.
    pub fn needs_each_row(&self) -> bool {
        self.rows < FIRST_ROWS && !self.columns.is_empty()
    }

    /// The columns in which no change must be kept from [`Self::see`], however late.
    pub fn telling_columns(&self) -> impl Iterator<Item = ColumnId> {
        self.columns
            .iter()
            .filter(|followed| followed.suspicion == Suspicion::Strong)
            .map(|followed| followed.column)
    }

    /// The settings that would tell the rows apart, once they have been found to be a mixture.
    pub fn way_out(&self) -> Option<&Text> {
        self.found.as_ref().map(|(_, help)| help)
    }

    /// The name of the column that has shown it.
    pub fn telling_column(&self) -> Option<&str> {
        self.found.as_ref().map(|(name, _)| name.as_str())
    }

    /// Whether such a column names signals rather than agents, if it stands beside a column of values.
    pub fn names_signals(name: &str) -> bool {
        signal_column_rank(name).is_some() || id_kind(name).is_none()
    }

    /// Looks at the next row, and gives a warning if that settles it.
    #[inline]
    pub fn see(
        &mut self,
        context: &Context,
        layout: &Layout,
        record: &impl Record,
        agent: AgentId,
        time: Time,
    ) -> Option<Warning> {
        if self.span.is_none() {
            self.columns = suspects(context, layout, record);
        } else if self.columns.is_empty() {
            return None;
        }
        let span = self.span.replace((self.span.map_or(time, |(first, _)| first), time));
        self.rows += 1;
        for followed in &mut self.columns {
            followed.see(layout, record, span, time);
        }
        self.columns.retain(Followed::is_plausible);
        let found = self.columns.iter().find(|followed| followed.tells_apart(self.rows))?;
        let warning = found.warning(context, layout, agent);
        self.found = warning.help().map(|help| (found.name.clone(), help.clone()));
        self.columns.clear();
        Some(warning)
    }
}

/// The unread columns that are worth following, from their names and their first cells.
fn suspects(context: &Context, layout: &Layout, record: &impl Record) -> Vec<Followed> {
    let read = [Some(layout.time), layout.date, layout.agent, layout.zone_column];
    let is_unread =
        |column| !read.contains(&Some(column)) && layout.signal_columns().all(|own| own != column);
    let has_value_column = value_column(layout).is_some();
    let suspect = |(column, name): (ColumnId, &str)| {
        let cell = record.cell(column).into_text();
        let is_word = !is_value(&cell) && !is_time(&cell) && !is_missing(&cell);
        let may_be_id = is_word || folded(name).ends_with("id");
        let suspicion = match id_kind(name).filter(|_| context.options.agent_column.is_none()) {
            Some(IdKind::Sure) => Suspicion::Strong,
            _ if has_value_column && is_word && signal_column_rank(name).is_some() => Suspicion::Strong,
            Some(IdKind::Possible) if may_be_id => Suspicion::Fair,
            _ if may_be_id || Mixture::is_telling(name) => Suspicion::Slight,
            _ => return None,
        };
        Some(Followed {
            name: name.into(),
            column,
            suspicion,
            cell: cell.into_owned(),
            before: String::new(),
            earlier: HashMap::new(),
            changes: 0,
            restarts: 0,
            has_restarted_far: false,
            has_own_repeats: false,
        })
    };
    let mut suspects: Vec<_> =
        layout.columns().filter(|&(column, _)| is_unread(column)).filter_map(suspect).collect();
    suspects.sort_by_key(|followed| followed.suspicion);
    suspects.truncate(MOST_COLUMNS);
    suspects
}

/// The column that is read as one signal, although its name is that of the values of many.
fn value_column(layout: &Layout) -> Option<&str> {
    let mut read = layout.signal_columns().map(|column| layout.name(column));
    read.find(|name| is_value_column(name)).filter(|_| layout.by_signal.is_none())
}

impl Followed {
    fn see(&mut self, layout: &Layout, record: &impl Record, span: Option<(Time, Time)>, time: Time) {
        let Some((first, previous)) = span else { return };
        if layout.names.get(self.column.0) != Some(&self.name) {
            let Some((column, _)) = layout.columns().find(|&(_, name)| name == self.name) else { return };
            self.column = column;
        }
        let cell = record.cell(self.column).into_text();
        if cell == self.cell || is_missing(&cell) {
            self.has_own_repeats |= time <= previous;
            return;
        }
        self.before = std::mem::replace(&mut self.cell, cell.into_owned());
        if is_missing(&self.before) {
            return;
        }
        self.earlier.insert(self.before.clone(), previous);
        self.changes += 1;
        self.restarts += usize::from(time <= previous);
        self.has_restarted_far |=
            time < previous && time.as_nanos() <= first.as_nanos().midpoint(previous.as_nanos());
        self.has_own_repeats |= self.earlier.remove(&self.cell).is_some_and(|own| time <= own);
    }

    fn is_plausible(&self) -> bool {
        self.earlier.len() < MOST_IDS && !(self.suspicion == Suspicion::Slight && self.has_own_repeats)
    }

    fn tells_apart(&self, rows: usize) -> bool {
        let ids = self.earlier.len() + 1;
        let returns = self.changes - self.earlier.len();
        match self.suspicion {
            Suspicion::Strong => ids > 1,
            // A number for each row is no id, and nor is one that moves on now and then.
            Suspicion::Fair => {
                ids < rows && self.restarts > 0 && !self.has_own_repeats
                    || returns >= 2 && 2 * self.changes >= rows
            }
            Suspicion::Slight => {
                ids < rows && self.has_restarted_far
                    || returns >= 2 && self.restarts >= 2 && 4 * self.restarts >= rows
            }
        }
    }

    fn warning(&self, context: &Context, layout: &Layout, agent: AgentId) -> Warning {
        let (name, one, other) = (quote(&self.name), quote(&self.before), quote(&self.cell));
        let (whole, help) = match value_column(layout).filter(|_| Mixture::names_signals(&self.name)) {
            Some(value) => (
                "one signal's".into(),
                text![
                    format!("if {name} names each row's signal, pass "),
                    signal_settings(&self.name, value)
                ],
            ),
            None => (
                format!("those of `{}`", context.name_of(agent)),
                text![
                    format!("if {name} tells agents apart, pass "),
                    SettingRef::header(Setting::AgentColumn, &self.name),
                    ", and each agent's id with ",
                    SettingRef::agent_id(file_stem(&context.spec, agent), "ID")
                ],
            ),
        };
        let cause = format!("the rows with {one} and with {other} in column {name} were all read as {whole}");
        Warning::new(WarningKind::DoubtfulLayout, cause).with_help(help)
    }
}

//! Which column holds the time, the agent and each signal.

pub mod known;
pub mod matching;
pub mod missing;
pub mod names;
pub mod scope;
pub mod typos;

use std::sync::Arc;

use skewmon_compiler::spec::{AgentId, SignalId, SignalSource};

use crate::cell::unit::StatedUnit;
use crate::cell::zone::{Zone, ZoneKind};
use crate::message::phrases::{counted, quote};
use crate::message::{Error, ErrorKind, Position, Setting, text};
use crate::options::context::Context;
pub use matching::likeness;
use matching::{Candidate, Rank, is_written_header, position};
use missing::{missing_column, no_agent_column, no_such_column, no_time, two_columns};
use names::{folded, without_unit};
pub use scope::Owner;
use scope::Scope;

/// The place of a column in a layout and in its records, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ColumnId(pub usize);

/// The column of each of an agent's signals, as declared.
pub type Binding = Vec<Option<ColumnId>>;

/// The two columns of a table with a row for each signal.
#[derive(Clone, Copy, Debug)]
pub struct SignalColumns {
    /// The one that names the signal.
    pub name: ColumnId,
    /// The one with its value.
    pub value: ColumnId,
}

/// The meaning of a header, or of the keys of a JSON object.
#[derive(Clone, Debug)]
pub struct Layout {
    /// The columns' names.
    pub names: Vec<String>,
    /// The column of the time.
    pub time: ColumnId,
    /// A column with the date that goes with a clock time.
    pub date: Option<ColumnId>,
    /// The column that names the agent.
    pub agent: Option<ColumnId>,
    /// The columns that take the place of one for each signal, if there are such.
    pub by_signal: Option<SignalColumns>,
    /// What the file says about the unit of the time.
    pub unit: StatedUnit,
    /// What the file says about the zone of the time.
    pub zone: Option<Zone>,
    /// A column that may hold each row's zone.
    pub zone_column: Option<ColumnId>,
    /// The zone that a title or a comment mentions, and where.
    pub mentioned_zone: Option<(Position, String)>,
    /// Whether the options chose the time column.
    pub time_is_chosen: bool,
    /// Whether they did so by its position, so that any line may pass for a header.
    pub time_is_placed: bool,
    /// Whether a signal may lack a column here and have one elsewhere in the file, as in JSON.
    pub sparse: bool,
    /// Whether the source has no header, so that the names are made up.
    pub is_positional: bool,
    scope: Arc<Scope>,
    /// The bindings of the agents that have been asked for.
    bindings: Vec<Option<Binding>>,
}

impl Layout {
    /// Finds the time and the agent among `names`.
    pub fn named(
        context: &Context,
        owner: Owner,
        scope: &Arc<Scope>,
        names: Vec<String>,
    ) -> Result<Self, Error> {
        let spec = &context.spec;
        let owns = |group: usize| owner.agent().is_none_or(|agent| spec.agents[agent.0].group == group);
        let groups = || spec.groups.iter().enumerate().filter(|&(place, _)| owns(place));
        let is_signal = |name: &str| {
            let stem = folded(without_unit(name).0);
            let takes = |own: &String| own == name || folded(own) == stem && !names.contains(own);
            groups().any(|(_, group)| group.signals.iter().any(|signal| takes(&signal.name)))
                || context.headers.values().any(|header| header == name)
        };
        let called = |word: &str| {
            names
                .iter()
                .position(|name| folded(without_unit(name).0) == word && !is_signal(name))
                .map(ColumnId)
        };

        let chosen = best(ranks(&names, &context.options.time_columns));
        let time_is_chosen = !chosen.is_empty();
        let usual = best(names.iter().map(|name| names::time_rank(name).filter(|_| !is_signal(name))));
        let time = match if time_is_chosen { chosen } else { usual }[..] {
            [time] => time,
            [] => names
                .iter()
                .position(|name| name == "time")
                .map(ColumnId)
                .ok_or_else(|| no_time(context, &names))?,
            [first, second, ..] => {
                let (first, second) = (quote(&names[first.0]), quote(&names[second.0]));
                return Err(Error::new(
                    ErrorKind::Ambiguous,
                    format!("both {first} and {second} may hold the time"),
                )
                .with_help(text!["name one of them with ", Setting::TimeColumn]));
            }
        };
        let agent_column = context.options.agent_column.as_ref();
        let agent = given_column(Setting::AgentColumn, agent_column, &names)?.or_else(|| called("agent"));
        let by_signal = signal_and_value(context, &names)?;
        if agent.is_none() && owner.agent().is_none() && (by_signal.is_none() || agent_column.is_some()) {
            return Err(no_agent_column(context, &names));
        }
        let other = |is_called: fn(&str) -> bool| {
            (0..names.len())
                .find(|&column| column != time.0 && is_called(&names[column]) && !is_signal(&names[column]))
                .map(ColumnId)
        };
        let (date, zone_column) = (other(names::is_date), other(names::is_zone));
        let zones = [Some(time), date].into_iter().filter_map(|column| names::time_zone(&names[column?.0]));
        let zone = zones.min_by_key(|zone| matches!(zone.kind, ZoneKind::Vague));
        let unit = names::time_unit(&names[time.0]);
        let time_is_placed = time_is_chosen && placed_time(context) == Some(time);
        Ok(Self {
            names,
            time,
            date,
            agent,
            by_signal,
            unit,
            zone,
            mentioned_zone: None,
            zone_column,
            time_is_chosen,
            time_is_placed,
            sparse: false,
            is_positional: false,
            scope: scope.clone(),
            bindings: vec![None; spec.agents.len()],
        })
    }

    /// The layout of a file without a header: by the positions that are given, or else the time and
    /// then the signals as declared.
    pub fn positional(
        context: &Context,
        owner: Owner,
        scope: &Arc<Scope>,
        width: usize,
    ) -> Result<Self, Error> {
        let mut names: Vec<_> = (1..=width).map(|place| format!("#{place}")).collect();
        if let (None, Some(first)) = (placed_time(context), names.first_mut()) {
            *first = "time".into();
        }
        if placed_values(context, owner).is_some() {
            let mut layout = Self { is_positional: true, ..Self::named(context, owner, scope, names)? };
            owner
                .agent()
                .filter(|_| layout.agent.is_none())
                .map(|agent| layout.bind(context, agent))
                .transpose()?;
            return Ok(layout);
        }
        let agent = owner.agent().ok_or_else(|| no_agent_column(context, &[]))?;
        let mut layout = Self { is_positional: true, ..Self::named(context, owner, scope, names)? };
        let mut columns = (1..width).map(ColumnId);
        let mut binding = Binding::new();
        for id in context.signals(agent) {
            let (name, is_supplied) = (context.spec.signal_name(id), context.supplied.contains(&id));
            if context.headers.contains_key(&id) {
                let cause = match context.spec.signal(id).source {
                    SignalSource::Column(_) => {
                        text![format!("`{name}` is given a header, but the file has none")]
                    }
                    _ => {
                        text![Setting::Column, format!(" names a header for `{name}`, but the file has none")]
                    }
                };
                return Err(Error::new(ErrorKind::InvalidSetting, cause));
            }
            let column = if is_supplied { None } else { columns.next() };
            match column {
                Some(column) => layout.names[column.0].clone_from(&context.spec.signal(id).name),
                None if context.used.contains(&id) => {
                    let cause = format!("no column for `{name}`: the row has {}", counted(width, "cell"));
                    return Err(Error::new(ErrorKind::MissingColumn, cause).with_help(
                        "without a header, the columns are the time and then the signals as declared",
                    ));
                }
                None => {}
            }
            binding.push(column);
        }
        layout.bindings[agent.0] = Some(binding);
        Ok(layout)
    }

    /// The name of a column.
    pub fn name(&self, column: ColumnId) -> &str {
        &self.names[column.0]
    }

    /// Each column with its name.
    pub fn columns(&self) -> impl Iterator<Item = (ColumnId, &str)> {
        self.names.iter().enumerate().map(|(place, name)| (ColumnId(place), name.as_str()))
    }

    /// The unit of an agent's times: the source's, or else that of the options.
    pub fn time_unit(&self, context: &Context, agent: AgentId) -> StatedUnit {
        match (&self.unit, context.units[agent.0]) {
            (StatedUnit::Nothing | StatedUnit::Unclear(_), Some(unit)) => StatedUnit::Unit(unit),
            (stated, _) => stated.clone(),
        }
    }

    /// Finds the columns of an agent's signals, unless that has been done.
    pub fn bind(&mut self, context: &Context, agent: AgentId) -> Result<(), Error> {
        if self.bindings[agent.0].is_none() {
            let columns = context.signals(agent).map(|id| self.column_of(context, id));
            self.bindings[agent.0] = Some(columns.collect::<Result<_, _>>()?);
        }
        Ok(())
    }

    /// The columns that [`Self::bind`] found.
    pub fn binding(&self, agent: AgentId) -> &[Option<ColumnId>] {
        self.bindings[agent.0].as_deref().unwrap_or_default()
    }

    /// The columns that are known to hold signals.
    pub fn signal_columns(&self) -> impl Iterator<Item = ColumnId> {
        let bound = self.bindings.iter().flatten().flatten().flatten().copied();
        bound.chain(self.by_signal.into_iter().flat_map(|columns| [columns.name, columns.value]))
    }

    /// Whether rows of `agent` under this layout may have a signal for whose sake they are read.
    pub fn serves(&self, context: &Context, agent: AgentId) -> bool {
        let mut bound = context.signals(agent).zip(self.binding(agent));
        !self.scope.is_partial
            || self.sparse
            || context.has_only_times(agent)
            || bound.any(|(id, column)| column.is_some() && context.is_wanted(id))
    }

    fn column_of(&self, context: &Context, id: SignalId) -> Result<Option<ColumnId>, Error> {
        if self.by_signal.is_some() {
            return Ok(None);
        }
        if let Some((column, _)) =
            self.columns().find(|(_, name)| is_written_header(name, context.spec.signal(id)))
        {
            return Ok(Some(column));
        }
        let is_given = context.headers.contains_key(&id);
        let rank = |(column, name): (ColumnId, &str)| {
            let place = Some(column.0).filter(|_| !self.sparse);
            let rank = Candidate { name, place, stems: &self.scope.stems }.rank(context, id)?;
            Some((column == self.time && !is_given, rank))
        };
        let used = context.used.contains(&id);
        match best(self.columns().map(rank))[..] {
            [column] => Ok(Some(column)),
            [] if used && !self.sparse && !self.scope.is_partial => {
                Err(missing_column(context, id, &self.names))
            }
            [first, second, ..] if used => {
                let (names, place) = ([self.name(first), self.name(second)], format!("#{}", first.0 + 1));
                Err(two_columns(
                    context,
                    id,
                    names,
                    Some(&*place).filter(|_| names[0] == names[1] && !self.sparse),
                ))
            }
            _ => Ok(None),
        }
    }
}

/// The column of the time, if the options give its position.
pub fn placed_time(context: &Context) -> Option<ColumnId> {
    context.options.time_columns.iter().find_map(|header| position(header)).map(ColumnId)
}

/// The columns of the signals whose positions are given, unless no position says more than the order of
/// the declarations would.
pub fn placed_values(context: &Context, owner: Owner) -> Option<Vec<ColumnId>> {
    let own = context.headers.iter().filter(|(id, _)| owner.agent().is_none_or(|agent| agent == id.agent));
    let columns: Vec<_> = own.filter_map(|(_, header)| position(header)).map(ColumnId).collect();
    let others = [&context.options.agent_column, &context.options.signal_column];
    let has_others = others.into_iter().flatten().any(|header| position(header).is_some());
    (!columns.is_empty() || has_others || placed_time(context) > Some(ColumnId(0))).then_some(columns)
}

/// The column that the `header` of `setting` names, if there is one.
fn given_column(
    setting: Setting,
    header: Option<&String>,
    names: &[String],
) -> Result<Option<ColumnId>, Error> {
    let Some(header) = header else { return Ok(None) };
    match best(ranks(names, std::slice::from_ref(header)))[..] {
        [first, second, ..] => {
            let (first, second) = (quote(&names[first.0]), quote(&names[second.0]));
            Err(Error::new(ErrorKind::Ambiguous, text![setting, format!(" may mean {first} or {second}")])
                .with_help("name it by its position, as in #3"))
        }
        ref columns => Ok(columns.first().copied()),
    }
}

/// How well each of `names` fits one of the `headers` that the user gave.
fn ranks<'a>(names: &'a [String], headers: &'a [String]) -> impl Iterator<Item = Option<Rank>> {
    names.iter().enumerate().map(|(place, name)| {
        let candidate = Candidate { name, place: Some(place), stems: &[] };
        headers.iter().filter_map(|header| candidate.rank_for(header)).min()
    })
}

/// The columns of a table with a row for each signal, if `names` are those of one.
fn signal_and_value(context: &Context, names: &[String]) -> Result<Option<SignalColumns>, Error> {
    let (signal, value) = (context.options.signal_column.as_ref(), context.options.value_column.as_ref());
    let Some(name) = given_column(Setting::SignalColumn, signal, names)? else { return Ok(None) };
    match given_column(Setting::ValueColumn, value, names)? {
        Some(value) => Ok(Some(SignalColumns { name, value })),
        None => Err(no_such_column(Setting::ValueColumn, value.map_or("", String::as_str), names)),
    }
}

/// The columns of the lowest rank.
fn best<R: Copy + Ord>(ranks: impl Iterator<Item = Option<R>>) -> Vec<ColumnId> {
    let ranks: Vec<_> = ranks.collect();
    let lowest = ranks.iter().flatten().min().copied();
    (0..ranks.len()).filter(|&place| lowest.is_some() && ranks[place] == lowest).map(ColumnId).collect()
}

//! Which column holds the time, the agent and each signal.

pub mod names;
pub mod typos;

use skewmon_compiler::spec::{AgentId, SignalId};

use crate::cell::unit::StatedUnit;
use crate::cell::zone::{Zone, ZoneKind};
use crate::message::phrases::{counted, nearest, quote, quote_all};
use crate::message::{Error, ErrorKind, Position, Setting, SettingRef, text};
use crate::options::agent_names::file_stem;
use crate::options::context::Context;
use names::{folded, without_unit};

/// The place of a column in a layout and in its records, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ColumnId(pub usize);

/// Whose rows a source holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// One agent's.
    Agent(AgentId),
    /// Those of the agents that its `agent` column names, or without one, this agent's.
    ByColumn(Option<AgentId>),
}

impl Owner {
    /// The agent of rows that name none.
    pub fn agent(self) -> Option<AgentId> {
        match self {
            Self::Agent(agent) => Some(agent),
            Self::ByColumn(agent) => agent,
        }
    }
}

/// The column of each of an agent's signals, as declared.
pub type Binding = Vec<Option<ColumnId>>;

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
    /// Whether a signal may lack a column here and have one elsewhere in the file, as in JSON.
    pub sparse: bool,
    /// The bindings of the agents that have been asked for.
    bindings: Vec<Option<Binding>>,
}

impl Layout {
    /// Finds the time and the agent among `names`.
    pub fn named(context: &Context, owner: Owner, names: Vec<String>) -> Result<Self, Error> {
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

        let by_option = |name: &String| {
            context.options.time_columns.iter().filter_map(|wanted| likeness(name, wanted)).min()
        };
        let chosen = best(names.iter().map(by_option));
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
        let agent = called("agent");
        if agent.is_none() && owner.agent().is_none() {
            return Err(no_agent_column(context));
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
        Ok(Self {
            names,
            time,
            date,
            agent,
            unit,
            zone,
            mentioned_zone: None,
            zone_column,
            time_is_chosen,
            sparse: false,
            bindings: vec![None; spec.agents.len()],
        })
    }

    /// The layout of a file without a header: the time, then the signals as declared.
    pub fn positional(context: &Context, owner: Owner, width: usize) -> Result<Self, Error> {
        let spec = &context.spec;
        let agent = owner.agent().ok_or_else(|| no_agent_column(context))?;
        for id in context.signals(agent) {
            let name = spec.signal_name(id);
            if context.headers.contains_key(&id) {
                let cause =
                    text![Setting::Column, format!(" names a header for `{name}`, but the file has none")];
                return Err(Error::new(ErrorKind::InvalidSetting, cause));
            }
            if id.signal + 1 >= width && context.used.contains(&id) {
                return Err(Error::new(
                    ErrorKind::MissingColumn,
                    format!("no column for `{name}`: the row has {}", counted(width, "cell")),
                )
                .with_help("without a header, the columns are the time and then the signals as declared"));
            }
        }
        let declared = spec.group_of(agent).signals.iter().map(|signal| signal.name.clone());
        let names = ["time".into()].into_iter().chain(declared).chain(std::iter::repeat("other".into()));
        let mut bindings = vec![None; spec.agents.len()];
        let columns = context
            .signals(agent)
            .map(|id| Some(id.signal + 1).filter(|&column| column < width).map(ColumnId));
        bindings[agent.0] = Some(columns.collect());
        let (names, unit) = (names.take(width).collect(), StatedUnit::Nothing);
        Ok(Self {
            names,
            time: ColumnId(0),
            date: None,
            agent: None,
            unit,
            zone: None,
            mentioned_zone: None,
            zone_column: None,
            time_is_chosen: false,
            sparse: false,
            bindings,
        })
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
        self.bindings.iter().flatten().flatten().flatten().copied()
    }

    fn column_of(&self, context: &Context, id: SignalId) -> Result<Option<ColumnId>, Error> {
        let spec = &context.spec;
        let (own, given) = (&spec.signal(id).name, context.headers.get(&id));
        let rank = |(column, name): (ColumnId, &str)| match given {
            Some(header) => likeness(name, header),
            None if name != own
                && spec.group_of(id.agent).signals.iter().any(|other| other.name == *name) =>
            {
                None
            }
            None => {
                let rank = likeness(name, own)
                    .or_else(|| likeness(name, &spec.signal_name(id)).map(|rank| rank + 3));
                rank.map(|rank| if column == self.time { rank + 6 } else { rank })
            }
        };
        let used = context.used.contains(&id);
        match best(self.columns().map(rank))[..] {
            [column] => Ok(Some(column)),
            [] if used && !self.sparse => Err(missing_column(context, id, &self.names)),
            [first, second, ..] if used => {
                let (first, second) = (quote(&self.names[first.0]), quote(&self.names[second.0]));
                let cause = format!("both {first} and {second} may hold `{}`", spec.signal_name(id));
                Err(Error::new(ErrorKind::Ambiguous, cause)
                    .with_help(text!["rename one, or choose with ", column_setting(context, id, None)]))
            }
            _ => Ok(None),
        }
    }
}

/// How closely the header `name` matches `wanted`, from 0 for exactly.
pub fn likeness(name: &str, wanted: &str) -> Option<usize> {
    let loose = folded(wanted);
    let alike = |name| !loose.is_empty() && folded(name) == loose;
    [name == wanted, alike(name), alike(without_unit(name).0)].iter().position(|&matches| matches)
}

/// The columns of the lowest rank.
fn best(ranks: impl Iterator<Item = Option<usize>>) -> Vec<ColumnId> {
    let ranks: Vec<_> = ranks.collect();
    let lowest = ranks.iter().flatten().min().copied();
    (0..ranks.len()).filter(|&place| lowest.is_some() && ranks[place] == lowest).map(ColumnId).collect()
}

/// The setting that would give a signal the column `header`.
fn column_setting(context: &Context, id: SignalId, header: Option<&str>) -> SettingRef {
    SettingRef::column(file_stem(&context.spec, id.agent), &context.spec.signal(id).name, header)
}

/// Says that none of `names` is the column of a signal.
pub fn missing_column(context: &Context, id: SignalId, names: &[String]) -> Error {
    let wanted = context.header_of(id);
    let signal = context.spec.signal_name(id);
    let cause = format!("no column {} for `{signal}`; the columns are {}", quote(wanted), quote_all(names));
    let others: Vec<_> = names.iter().filter(|name| names::time_rank(name).is_none()).collect();
    // Exporters put a topic or a device in front of a name, as in `field.level`.
    let has_word = |name: &&&String| {
        name.split(|letter: char| !letter.is_alphanumeric()).any(|word| word.eq_ignore_ascii_case(wanted))
    };
    let near = others.iter().find(has_word).map(|name| name.as_str()).or_else(|| nearest(wanted, &others));
    Error::new(ErrorKind::MissingColumn, cause).with_help(match near {
        Some(near) => text!["if it is ", quote(near), ", pass ", column_setting(context, id, Some(near))],
        None => text!["name its column with ", column_setting(context, id, None)],
    })
}

fn no_time(context: &Context, names: &[String]) -> Error {
    let wanted = context.options.time_columns.first().map_or("time", String::as_str);
    let error = Error::new(
        ErrorKind::MissingColumn,
        format!("no time column {}; the columns are {}", quote(wanted), quote_all(names)),
    );
    error.with_help(match nearest(wanted, names) {
        Some(near) => text!["if it is ", quote(near), ", name it with ", Setting::TimeColumn],
        None => text!["name it with ", Setting::TimeColumn],
    })
}

fn no_agent_column(context: &Context) -> Error {
    let example =
        context.spec.agents.first().map_or("AGENT".into(), |_| file_stem(&context.spec, AgentId(0)));
    Error::new(
        ErrorKind::MissingAgentColumn,
        "the file has no `agent` column, and is not named after an agent",
    )
    .with_help(text!["if it is one agent's log, say whose, as in ", SettingRef::for_agent(example)])
}

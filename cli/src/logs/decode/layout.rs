//! Which column holds the time, the agent and each signal.

use skewmon_compiler::spec::{AgentId, SignalId};

use super::names::{self, folded, without_unit};
use crate::failure::{Message, counted, nearest, quote, quote_all};
use crate::logs::agents::file_stem;
use crate::logs::cell::unit::Stated;
use crate::logs::cell::zone::{Meaning, Zone};
use crate::logs::settings::Settings;
use crate::logs::sources::Owner;

/// The column of each of an agent's signals, as declared.
pub type Binding = Vec<Option<usize>>;

/// The meaning of a header, or of the keys of a JSON object.
#[derive(Clone, Debug)]
pub struct Layout {
    /// The columns' names.
    pub names: Vec<String>,
    /// The column of the time.
    pub time: usize,
    /// A column with the date that goes with a clock time.
    pub date: Option<usize>,
    /// The column that names the agent.
    pub agent: Option<usize>,
    /// What the file says about the unit of the time.
    pub unit: Stated,
    /// What the file says about the zone of the time.
    pub zone: Option<Zone>,
    /// A column that may hold each row's zone.
    pub zone_column: Option<usize>,
    /// The zone that a title or a comment mentions, and its line.
    pub mentioned_zone: Option<(u64, String)>,
    /// Whether `--time-column` chose the time.
    pub time_by_flag: bool,
    /// Whether a signal may lack a column here and have one elsewhere in the file, as in JSON.
    pub sparse: bool,
    /// The bindings of the agents that have been asked for.
    bindings: Vec<Option<Binding>>,
}

impl Layout {
    /// Finds the time and the agent among `names`.
    pub fn named(
        settings: &Settings,
        owner: Owner,
        names: Vec<String>,
        sparse: bool,
    ) -> Result<Self, Message> {
        let spec = settings.spec;
        let owns = |group: usize| owner.agent().is_none_or(|agent| spec.agents[agent.0].group == group);
        let groups = || spec.groups.iter().enumerate().filter(|&(place, _)| owns(place));
        let is_signal = |name: &str| {
            let stem = folded(without_unit(name).0);
            let takes = |own: &String| own == name || folded(own) == stem && !names.contains(own);
            groups().any(|(_, group)| group.signals.iter().any(|signal| takes(&signal.name)))
                || settings.headers.values().any(|&header| header == name)
        };
        let called = |word: &str| {
            names.iter().position(|name| folded(without_unit(name).0) == word && !is_signal(name))
        };

        let by_flag = |name: &String| {
            settings.flags.time_column.iter().filter_map(|wanted| likeness(name, wanted)).min()
        };
        let flagged = best(names.iter().map(by_flag));
        let time_by_flag = !flagged.is_empty();
        let usual = best(names.iter().map(|name| names::time_rank(name).filter(|_| !is_signal(name))));
        let time = match if time_by_flag { flagged } else { usual }[..] {
            [time] => time,
            [] => names.iter().position(|name| name == "time").ok_or_else(|| no_time(settings, &names))?,
            [first, second, ..] => {
                let (first, second) = (quote(&names[first]), quote(&names[second]));
                return Err(Message::new(format!("both {first} and {second} may hold the time"))
                    .help("name one of them with --time-column"));
            }
        };
        let agent = called("agent");
        if agent.is_none() && owner.agent().is_none() {
            return Err(no_agent_column(settings));
        }
        let other = |is_called: fn(&str) -> bool| {
            (0..names.len())
                .find(|&column| column != time && is_called(&names[column]) && !is_signal(&names[column]))
        };
        let (date, zone_column) = (other(names::is_date), other(names::is_zone));
        let zones = [Some(time), date].into_iter().filter_map(|column| names::time_zone(&names[column?]));
        let zone = zones.min_by_key(|zone| matches!(zone.meaning, Meaning::Vague));
        let unit = names::time_unit(&names[time]);
        Ok(Self {
            names,
            time,
            date,
            agent,
            unit,
            zone,
            mentioned_zone: None,
            zone_column,
            time_by_flag,
            sparse,
            bindings: vec![None; spec.agents.len()],
        })
    }

    /// The layout of a file without a header: the time, then the signals as declared.
    pub fn positional(settings: &Settings, owner: Owner, width: usize) -> Result<Self, Message> {
        let spec = settings.spec;
        let agent = owner.agent().ok_or_else(|| no_agent_column(settings))?;
        for id in settings.signals(agent) {
            let name = spec.signal_name(id);
            if settings.headers.contains_key(&id) {
                return Err(Message::new(format!(
                    "--column names a header for `{name}`, but the file has none"
                )));
            }
            if id.signal + 1 >= width && settings.used.contains(&id) {
                return Err(Message::new(format!(
                    "no column for `{name}`: the row has {}",
                    counted(width, "cell")
                ))
                .help("without a header, the columns are the time and then the signals as declared"));
            }
        }
        let declared = spec.group_of(agent).signals.iter().map(|signal| signal.name.clone());
        let names = ["time".into()].into_iter().chain(declared).chain(std::iter::repeat("other".into()));
        let mut bindings = vec![None; spec.agents.len()];
        let columns = settings.signals(agent).map(|id| Some(id.signal + 1).filter(|&column| column < width));
        bindings[agent.0] = Some(columns.collect());
        let (names, unit) = (names.take(width).collect(), Stated::Nothing);
        Ok(Self {
            names,
            time: 0,
            date: None,
            agent: None,
            unit,
            zone: None,
            mentioned_zone: None,
            zone_column: None,
            time_by_flag: false,
            sparse: false,
            bindings,
        })
    }

    /// Finds the columns of an agent's signals, unless that has been done.
    pub fn bind(&mut self, settings: &Settings, agent: AgentId) -> Result<(), Message> {
        if self.bindings[agent.0].is_none() {
            let columns = settings.signals(agent).map(|id| self.column_of(settings, id));
            self.bindings[agent.0] = Some(columns.collect::<Result<_, _>>()?);
        }
        Ok(())
    }

    /// The columns that [`Self::bind`] found.
    pub fn binding(&self, agent: AgentId) -> &[Option<usize>] {
        self.bindings[agent.0].as_deref().unwrap_or_default()
    }

    /// The columns that are known to hold signals.
    pub fn signal_columns(&self) -> impl Iterator<Item = usize> {
        self.bindings.iter().flatten().flatten().flatten().copied()
    }

    fn column_of(&self, settings: &Settings, id: SignalId) -> Result<Option<usize>, Message> {
        let spec = settings.spec;
        let (own, given) = (&spec.signal(id).name, settings.headers.get(&id));
        let rank = |(column, name): (usize, &String)| match given {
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
        let used = settings.used.contains(&id);
        match best(self.names.iter().enumerate().map(rank))[..] {
            [column] => Ok(Some(column)),
            [] if used && !self.sparse => Err(missing_column(settings, id, &self.names)),
            [first, second, ..] if used => {
                let (first, second) = (quote(&self.names[first]), quote(&self.names[second]));
                let cause = format!("both {first} and {second} may hold `{}`", spec.signal_name(id));
                Err(Message::new(cause)
                    .help(format!("rename one, or choose with {}", column_flag(settings, id, "HEADER"))))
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

/// The places of the lowest rank.
fn best(ranks: impl Iterator<Item = Option<usize>>) -> Vec<usize> {
    let ranks: Vec<_> = ranks.collect();
    let lowest = ranks.iter().flatten().min().copied();
    (0..ranks.len()).filter(|&place| lowest.is_some() && ranks[place] == lowest).collect()
}

fn column_flag(settings: &Settings, id: SignalId, header: &str) -> String {
    let value = format!("{}.{}={header}", file_stem(settings.spec, id.agent), settings.spec.signal(id).name);
    let plain = value.chars().all(|letter| letter.is_alphanumeric() || "._=-".contains(letter));
    if plain { format!("--column {value}") } else { format!("--column '{}'", value.escape_debug()) }
}

/// Says that none of `names` is the column of a signal.
pub fn missing_column(settings: &Settings, id: SignalId, names: &[String]) -> Message {
    let wanted = settings.headers.get(&id).copied().unwrap_or(&settings.spec.signal(id).name);
    let signal = settings.spec.signal_name(id);
    let cause = format!("no column {} for `{signal}`; the columns are {}", quote(wanted), quote_all(names));
    let others: Vec<_> = names.iter().filter(|name| names::time_rank(name).is_none()).collect();
    // Exporters put a topic or a device in front of a name, as in `field.level`.
    let has_word = |name: &&&String| {
        name.split(|letter: char| !letter.is_alphanumeric()).any(|word| word.eq_ignore_ascii_case(wanted))
    };
    let near = others.iter().find(has_word).map(|name| name.as_str()).or_else(|| nearest(wanted, &others));
    Message::new(cause).help(match near {
        Some(near) => format!("if it is {}, pass {}", quote(near), column_flag(settings, id, near)),
        None => format!("name its column with {}", column_flag(settings, id, "HEADER")),
    })
}

fn no_time(settings: &Settings, names: &[String]) -> Message {
    let wanted = settings.flags.time_column.first().map_or("time", String::as_str);
    let message =
        Message::new(format!("no time column {}; the columns are {}", quote(wanted), quote_all(names)));
    message.help(match nearest(wanted, names) {
        Some(near) => format!("if it is {}, name it with --time-column", quote(near)),
        None => "name it with --time-column".into(),
    })
}

fn no_agent_column(settings: &Settings) -> Message {
    let example =
        settings.spec.agents.first().map_or("AGENT".into(), |_| file_stem(settings.spec, AgentId(0)));
    Message::new("the file has no `agent` column, and is not named after an agent")
        .help(format!("if it is one agent's log, say whose, as in {example}=FILE"))
}

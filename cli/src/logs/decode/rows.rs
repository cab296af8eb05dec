//! From the cells of a line to a row: its agent, its time and its values.

use std::collections::BTreeSet;

use skewmon_compiler::spec::{AgentId, SignalId, SignalKind};
use skewmon_runtime::Time;

use super::layout::{Layout, missing_column};
use super::slips::misspelt_keys;
use super::split::Cells;
use super::timeline::Timeline;
use crate::failure::{Message, quote};
use crate::logs::cell::marks::Marks;
use crate::logs::cell::numeral::{Clue, Mark, Numeral};
use crate::logs::cell::time::TimeReader;
use crate::logs::cell::unit::Stated;
use crate::logs::cell::zone::Zone;
use crate::logs::cell::{self, hhmmss::Resemblance};
use crate::logs::notes::{Doubt, Notes, Oddity};
use crate::logs::settings::Settings;
use crate::logs::sources::Owner;

/// How many unknown agents or JSON keys are remembered for messages.
const MOST_NAMES: usize = 100;

/// The place of the time among the columns of [`Marks`].
pub const TIME_MARK: usize = 0;

/// What a file has shown about how it writes numbers and dates.
#[derive(Clone, Debug)]
pub struct Habits {
    /// Its decimal marks.
    pub marks: Marks,
    /// Its order of day and month.
    pub times: TimeReader,
}

impl Habits {
    /// Before anything is read.
    pub fn new(settings: &Settings) -> Self {
        let signals: usize = settings.spec.groups.iter().map(|group| group.signals.len()).sum();
        Self { marks: Marks::new(1 + signals, settings.flags.decimal), times: settings.time_reader() }
    }

    /// Whether a cell was refused that the rest of the file might settle.
    pub fn unsettled(&self) -> bool {
        self.marks.unsettled || self.times.unsettled
    }
}

/// What is known of one agent in one file.
#[derive(Clone, Debug, Default)]
pub struct Track {
    /// Its times so far.
    pub timeline: Timeline,
    /// Present if its first time was read as seconds, but may be a clock time.
    pub resemblance: Option<Resemblance>,
    /// Whether each signal has had a column.
    pub found: Vec<bool>,
    /// Whether each signal is in use.
    used: Vec<bool>,
    /// The place of its first signal among the columns of [`Marks`].
    pub first_mark: usize,
}

/// Reads the rows of one file, whatever its format.
pub struct RowReader<'a> {
    /// The spec and the flags.
    pub settings: &'a Settings<'a>,
    /// Whose rows the file holds.
    pub owner: Owner,
    /// How the file writes numbers and dates.
    pub habits: Habits,
    /// Its warnings.
    pub notes: Notes,
    /// Each agent's state.
    pub tracks: Vec<Track>,
    /// The values of the latest row, as declared. A Boolean is 0 or 1.
    pub values: Vec<Option<f64>>,
    /// Names in the `agent` column that the spec does not have.
    pub strangers: BTreeSet<String>,
    /// Whether `--time-column` chose the time.
    pub time_by_flag: bool,
    /// The names of the columns, or all keys so far.
    names: Vec<String>,
    /// What the `agent` column says in a file that is given as one agent's.
    own_name: Option<String>,
    /// Once a time has been taken at face value, the zone that the headers of such times name.
    pub face_zone: Option<Option<Zone>>,
    /// What the file has been warned of.
    pub(super) doubts: BTreeSet<Doubt>,
}

impl<'a> RowReader<'a> {
    /// A reader for `file`.
    pub fn new(settings: &'a Settings<'a>, file: &str, owner: Owner, habits: Habits) -> Self {
        let spec = settings.spec;
        let track = |agent: AgentId| {
            let earlier = &spec.groups[..spec.agents[agent.0].group];
            Track {
                timeline: Timeline::default(),
                resemblance: None,
                found: settings.signals(agent).map(|_| false).collect(),
                used: settings.signals(agent).map(|id| settings.used.contains(&id)).collect(),
                first_mark: 1 + earlier.iter().map(|group| group.signals.len()).sum::<usize>(),
            }
        };
        Self {
            settings,
            owner,
            habits,
            notes: Notes::new(file),
            tracks: (0..spec.agents.len()).map(AgentId).map(track).collect(),
            values: Vec::new(),
            strangers: BTreeSet::new(),
            time_by_flag: false,
            names: Vec::new(),
            own_name: None,
            face_zone: None,
            doubts: BTreeSet::new(),
        }
    }

    /// Takes note of a layout that rows are about to use.
    pub fn meet(&mut self, layout: &Layout) {
        self.time_by_flag |= layout.time_by_flag;
        for name in &layout.names {
            if self.names.len() < MOST_NAMES && !self.names.contains(name) {
                self.names.push(name.clone());
            }
        }
    }

    /// Reads a row into [`Self::values`]. A row of an agent that the spec lacks gives `None`.
    pub fn read(
        &mut self,
        layout: &mut Layout,
        cells: Cells,
        line: u64,
    ) -> Result<Option<(AgentId, Time)>, Message> {
        let Some(agent) = self.agent(layout, cells, line)? else { return Ok(None) };
        let is_new = layout.binding(agent).is_empty();
        layout.bind(self.settings, agent)?;
        if is_new && layout.sparse {
            self.doubt_keys(layout, agent, line);
        }
        // Every cell is read even after a fault, for what it shows of the file's habits.
        let mut outcome = self.time(layout, cells, agent, line);
        let binding = layout.binding(agent);
        let heartbeat = binding.iter().all(Option::is_none);
        self.values.clear();
        for (signal, &column) in binding.iter().enumerate() {
            let text = column.map_or("".into(), |column| cells.text(column));
            let value = self.value(SignalId { agent, signal }, &text);
            let track = &mut self.tracks[agent.0];
            track.found[signal] |= column.is_some();
            self.values.push(value.as_ref().ok().copied().flatten());
            match value {
                _ if !track.used[signal] => {}
                Ok(None) if !heartbeat => self.notes.count(Oddity::EmptyCell, line),
                Ok(Some(value)) if value.is_nan() => self.notes.count(Oddity::NotANumber, line),
                Ok(_) => {}
                Err(error) => {
                    let name = column.map_or("", |column| &layout.names[column]);
                    outcome = outcome.and(Err(error.at(format_args!("in column {}", quote(name)))));
                }
            }
        }
        let timeline = outcome?;
        self.tracks[agent.0].timeline = timeline;
        Ok(timeline.latest().map(|time| (agent, time)))
    }

    /// Checks that each signal in use had a column, for the agents that had rows.
    pub fn check_columns(&self) -> Result<(), Message> {
        let lacking = self.settings.used.iter().find(|id| {
            let track = &self.tracks[id.agent.0];
            track.timeline.latest().is_some() && !track.found[id.signal]
        });
        lacking.map_or(Ok(()), |&id| Err(missing_column(self.settings, id, &self.names)))
    }

    /// The unit of an agent's times: the file's, or else the flag's.
    pub fn unit(&self, layout: &Layout, agent: AgentId) -> Stated {
        match (&layout.unit, self.settings.units[agent.0]) {
            (Stated::Nothing | Stated::Unclear(_), Some(unit)) => Stated::Unit(unit),
            (stated, _) => stated.clone(),
        }
    }

    fn agent(&mut self, layout: &Layout, cells: Cells, line: u64) -> Result<Option<AgentId>, Message> {
        let Some(name) = layout.agent.map(|column| cells.text(column)) else { return Ok(self.owner.agent()) };
        if let Owner::Agent(agent) = self.owner {
            let first = self.own_name.get_or_insert_with(|| name.to_string());
            if *first != name && !name.is_empty() {
                let cause = format!("the file has rows of both {} and {}", quote(first), quote(&name));
                return Err(
                    Message::new(cause).help("give a file of several agents by itself, without AGENT=")
                );
            }
            return Ok(Some(agent));
        }
        if name.is_empty() {
            return Err(Message::new("the row names no agent"));
        }
        let agent = self.settings.names.find(&name);
        if agent.is_none() {
            self.notes.count(Oddity::UnknownAgent, line);
            if self.strangers.len() < MOST_NAMES {
                self.strangers.insert(name.into());
            }
        }
        Ok(agent)
    }

    /// Warns of keys that seem to be slips for those of signals which the row leaves out.
    fn doubt_keys(&mut self, layout: &Layout, agent: AgentId, line: u64) {
        for (key, wanted) in misspelt_keys(self.settings, layout, agent) {
            self.warn_once(Doubt::Key(wanted.into()), line, || {
                let (key, wanted) = (quote(key), quote(wanted));
                Message::new(format!("the key {key} went unread, and the row has no {wanted}"))
                    .help(format!("did you mean {wanted}?"))
            });
        }
    }

    /// Adds a warning, unless the file has had one of this kind.
    pub(super) fn warn_once(&mut self, doubt: Doubt, line: u64, warning: impl FnOnce() -> Message) {
        if self.doubts.insert(doubt) {
            self.notes.warn(line, warning());
        }
    }

    fn value(&mut self, id: SignalId, text: &str) -> Result<Option<f64>, Message> {
        let numeral = Numeral::parse(text);
        if numeral.is_none() && cell::is_missing(text) {
            return Ok(None);
        }
        let refusal = |cause: &str| Message::new(format!("{} {cause}", quote(text)));
        let value = match (self.settings.spec.signal(id).kind, numeral) {
            (SignalKind::Real, Some(numeral)) => {
                let column = self.tracks[id.agent.0].first_mark + id.signal;
                let value = numeral.real(self.habits.marks.settle(column, numeral.clue, text)?);
                value.is_finite().then_some(value).ok_or_else(|| refusal("is too large for a real"))?
            }
            (SignalKind::Real, None) => cell::non_finite(text).ok_or_else(|| refusal("is not a number"))?,
            (SignalKind::Bool, _) => {
                let number = numeral.map(|numeral| match numeral.clue {
                    Clue::None => numeral.real(Mark::Point),
                    Clue::Shows(mark) | Clue::Ambiguous(mark) => numeral.real(mark),
                });
                let value = number.or_else(|| cell::boolean(text.as_bytes()).map(f64::from));
                value.filter(|&value| value == 0.0 || value == 1.0).ok_or_else(|| {
                    refusal("is not a Boolean").help("write 0 or 1, false or true, no or yes, or off or on")
                })?
            }
        };
        Ok(Some(value))
    }
}

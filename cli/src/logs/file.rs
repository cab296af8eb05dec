//! Reads one file to its end.

use std::collections::{BTreeMap, BTreeSet};

use indicatif::ProgressBar;
use skewmon_compiler::spec::AgentId;

use super::Log;
use super::cell::time::Axis;
use super::collect::Collector;
use super::decode::Decoder;
use super::decode::rows::Habits;
use super::input::{self, Bytes, Input};
use super::lines::Lines;
use super::notes::Notes;
use super::settings::Settings;
use super::sources::Source;
use crate::failure::{Message, quote_all};

/// After this many tries in a row that gave nothing, the fast path is tried only once in so many.
const PATIENCE: u64 = 64;

/// What a file held.
pub struct Contents {
    /// The log of each agent that had rows.
    pub logs: Vec<(AgentId, Log)>,
    /// The warnings.
    pub notes: Notes,
    /// Names in the `agent` column that the spec does not have.
    pub strangers: BTreeSet<String>,
    /// Whether `--time-column` chose the time.
    pub time_by_flag: bool,
}

/// One file that is to be read.
pub struct FileReader<'a> {
    /// The spec and the flags.
    pub settings: &'a Settings<'a>,
    /// The file.
    pub source: &'a Source,
    /// What messages call it.
    pub name: &'a str,
    /// The value of `--sort`.
    pub sort: bool,
    /// Counts the bytes read.
    pub progress: &'a ProgressBar,
}

impl<'a> FileReader<'a> {
    /// Reads the file. If it has an ambiguous cell, the rest is searched for one that settles it.
    pub fn read(&self) -> Result<Contents, Message> {
        let mut input = Input::open(&self.source.path).map_err(|error| Message::io(self.name, &error))?;
        let mut decoder = self.decoder(Habits::new(self.settings));
        let contents = self.read_with(&mut input, &mut decoder);
        if contents.is_ok() || !decoder.rows.habits.unsettled() || !input.can_repeat() {
            return contents;
        }
        let habits = self.survey(&mut input)?;
        self.read_with(&mut input, &mut self.decoder(habits))
    }

    fn decoder(&self, habits: Habits) -> Decoder<'a> {
        Decoder::new(self.settings, self.name, self.source.owner, habits)
    }

    fn lines<'b>(&self, input: &'b mut Input) -> Result<Lines<'a, Bytes<'b>>, Message> {
        let text = input.bytes().and_then(|bytes| input::text(Box::new(self.progress.wrap_read(bytes))));
        Ok(Lines::new(self.name, text.map_err(|error| Message::io(self.name, &error))?))
    }

    fn survey(&self, input: &mut Input) -> Result<Habits, Message> {
        let (mut lines, mut decoder) = (self.lines(input)?, self.decoder(Habits::new(self.settings)));
        while let Some(line) = lines.next_line()? {
            // The reading that follows reports the faults that are left.
            let _ = decoder.decode(line, |_, _| Ok(()));
        }
        decoder.rows.habits.marks.rewind();
        Ok(decoder.rows.habits)
    }

    fn read_with(&self, input: &mut Input, decoder: &mut Decoder) -> Result<Contents, Message> {
        let mut lines = self.lines(input)?;
        let mut collectors = BTreeMap::<AgentId, Collector>::new();
        let mut misses = 0_u64;
        while let Some(line) = lines.next_line()? {
            decoder.decode(line, |row, notes| {
                let new = || Collector::new(self.settings, row.agent, self.sort);
                collectors.entry(row.agent).or_insert_with(new).push(row, notes)
            })?;
            misses += 1;
            if (misses < PATIENCE || misses.is_multiple_of(PATIENCE))
                && let Some(plan) = decoder.plan()
                && let Some(Collector { table, held, .. }) = collectors.get_mut(&plan.agent)
            {
                let waiting = lines.waiting();
                let (bytes, count) = plan.run(waiting, table, held);
                decoder.passed(&waiting[..bytes]);
                lines.skip(bytes, count);
                if count > 0 {
                    misses = 0;
                }
            }
        }
        decoder.finish()?;
        let logs = collectors
            .into_iter()
            .map(|(agent, collector)| Ok((agent, self.log(agent, collector, decoder)?)));
        let logs: Vec<_> = logs.collect::<Result<_, Message>>().map_err(|error| error.at(self.name))?;
        let rows = &decoder.rows;
        if logs.is_empty() {
            let strangers: Vec<_> = rows.strangers.iter().collect();
            let cause = match &strangers[..] {
                [] => "the log has no rows".into(),
                names => format!("the log has no rows of the spec's agents, only of {}", quote_all(names)),
            };
            return Err(Message::new(cause).at(self.name));
        }
        Ok(Contents {
            logs,
            notes: rows.notes.clone(),
            strangers: rows.strangers.clone(),
            time_by_flag: rows.time_by_flag,
        })
    }

    fn log(&self, agent: AgentId, mut collector: Collector, decoder: &mut Decoder) -> Result<Log, Message> {
        let track = &decoder.rows.tracks[agent.0];
        let passes_midnight = track.timeline.days > 0;
        if self.sort && passes_midnight {
            return Err(Message::new(
                "a clock time goes back by over 12 h, so it is either out of order or past midnight",
            )
            .help("if the rows are in order, leave out --sort; if not, the times need dates"));
        }
        collector.finish(&mut decoder.rows.notes)?;
        if let Some(signal) = collector.held.awaited() {
            let agent = &self.settings.spec.agents[agent.0].name;
            return Err(Message::new(format!("`{agent}.{}` has no value in any row", signal.name)));
        }
        if let Some(mut resemblance) = track.resemblance {
            for time in collector.table.times() {
                resemblance.see(time.as_nanos().saturating_sub(track.timeline.shift));
                if resemblance.is_refuted {
                    break;
                }
            }
            if let Some(warning) = resemblance.warning(&self.settings.spec.agents[agent.0].name) {
                decoder.rows.notes.warn_of_file(warning);
            }
        }
        Ok(Log {
            zone: decoder.rows.face_zone.clone().flatten(),
            table: collector.table,
            file: Some(self.name.into()),
            absent: self.settings.signals(agent).filter(|id| !track.found[id.signal]).collect(),
            axis: track.timeline.axis.unwrap_or(Axis::Offset),
            passes_midnight,
        })
    }
}

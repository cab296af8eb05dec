//! From lines to rows, with an error for each line that is lost.

use std::mem;

use skewmon_compiler::spec::AgentId;

use super::INPUT;
use super::intake::{Intake, Refusal};
use crate::failure::{Message, quote};
use crate::logs::decode::Decoder;
use crate::logs::decode::rows::{Habits, Track};
use crate::logs::lines::Line;
use crate::logs::notes::{Notes, Oddity};
use crate::logs::settings::Settings;
use crate::logs::sources::Owner;
use crate::output;

/// Decodes lines, and hands their rows to the stream.
pub struct Reading<'a> {
    /// Where the rows go.
    pub intake: Intake<'a>,
    /// How many lines were malformed or refused.
    pub lost: usize,
    decoder: Decoder<'a>,
    /// The warnings that wait for the end, to be counted by kind. The decoder holds only those of the current line.
    notes: Notes,
    /// Each agent's timeline as of its last accepted row.
    accepted: Vec<Track>,
    last_error: Option<Message>,
    has_met_stranger: bool,
}

impl<'a> Reading<'a> {
    /// Before the first line.
    pub fn new(settings: &'a Settings<'a>, intake: Intake<'a>) -> Self {
        let only_agent = (settings.spec.agents.len() == 1).then_some(AgentId(0));
        let decoder = Decoder::new(settings, INPUT, Owner::ByColumn(only_agent), Habits::new(settings));
        let (notes, accepted) = (Notes::new(INPUT), decoder.rows.tracks.clone());
        Self { intake, lost: 0, decoder, notes, accepted, last_error: None, has_met_stranger: false }
    }

    /// Reads a line. An error means that there is no use in reading on.
    pub fn take(&mut self, line: Line) -> Result<(), Message> {
        let (mut found, mut refusal) = (None, None);
        let decoded = self.decoder.decode(line, |row, notes| {
            found = Some((row.agent, row.values.iter().all(Option::is_none)));
            refusal = self.intake.take(row, notes).err();
            Ok(())
        });
        decoded.unwrap_or_else(|error| self.lose(&error));
        let is_refused = refusal.is_some();
        match refusal {
            Some(Refusal::Row(error)) => self.lose(&error.at_line(INPUT, line.number)),
            Some(Refusal::Stream(error)) => return Err(error.at_line(INPUT, line.number)),
            None => {}
        }

        let mut notes = mem::replace(&mut self.decoder.rows.notes, Notes::new(INPUT));
        notes.take_uncounted().iter().for_each(output::warning);
        let is_heartbeat = found.is_some_and(|(_, is_empty)| is_empty);
        if !is_heartbeat {
            self.notes.merge(notes);
        }
        match found {
            Some((agent, _)) if is_refused => {
                self.decoder.rows.tracks[agent.0].timeline = self.accepted[agent.0].timeline;
            }
            Some((agent, _)) => {
                let Track { timeline, resemblance, .. } = &mut self.decoder.rows.tracks[agent.0];
                if let (Some(resemblance), Some(time)) = (resemblance, timeline.latest()) {
                    resemblance.see(time.as_nanos().saturating_sub(timeline.shift));
                }
                let timeline = *timeline;
                let before = mem::replace(&mut self.accepted[agent.0].timeline, timeline);
                if is_heartbeat && timeline.days > before.days {
                    self.notes.count(Oddity::Midnight, line.number);
                }
            }
            None => self.pass_over(line),
        }
        Ok(())
    }

    /// Reports a line that went unread.
    pub fn lose(&mut self, error: &Message) {
        self.lost += 1;
        // A faulty header is blamed again for each row below it.
        if self.last_error.replace(error.clone()).as_ref() == Some(error) {
            return;
        }
        // The reader's advice to pass AGENT=FILE is for commands that take files.
        let is_for_files = error.help.as_ref().is_some_and(|help| help.ends_with("=FILE"));
        output::error(&if is_for_files {
            error.clone().help("name each row's agent")
        } else {
            error.clone()
        });
    }

    /// Prints the warnings, and checks what can be checked only at the end.
    pub fn finish(&mut self) -> Result<(), Message> {
        let (finished, columns) = (self.decoder.finish(), self.decoder.rows.check_columns());
        self.notes.merge(mem::replace(&mut self.decoder.rows.notes, Notes::new(INPUT)));
        for (sender, track) in self.intake.senders.iter().zip(&self.decoder.rows.tracks) {
            if let Some(warning) = track.resemblance.and_then(|resemblance| resemblance.warning(sender.name))
            {
                self.notes.warn_of_file(warning);
            }
        }
        self.warn();
        columns.map_err(|error| error.at(INPUT))?;
        finished.unwrap_or_else(|error| self.lose(&error));
        let (settings, tracks) = (self.decoder.rows.settings, &self.decoder.rows.tracks);
        for (agent, (sender, track)) in self.intake.senders.iter_mut().zip(tracks).enumerate() {
            let absent = settings.signals(AgentId(agent)).filter(|id| !track.found[id.signal]);
            sender.passes_midnight = track.timeline.days > 0;
            sender.absent = absent.map(|id| settings.spec.signal(id).name.as_str()).collect();
        }
        Ok(())
    }

    /// Deals with a line that held no row.
    fn pass_over(&mut self, line: Line) {
        // A stray quote must not swallow the rows behind it. To the decoder, this ends the cell's lines.
        let end = Line { bytes: b"", ended: false, ..line };
        self.decoder.decode(end, |_, _| Ok(())).unwrap_or_else(|error| self.lose(&error));

        if let Some(name) = self.decoder.rows.strangers.first().filter(|_| !self.has_met_stranger) {
            let message = self.decoder.rows.settings.names.unknown(name);
            let text = format!("the spec has no agent {}, so its rows go unread", quote(name));
            output::warning(&Message { text, ..message }.at_line(INPUT, line.number));
            self.has_met_stranger = true;
        }
    }

    fn warn(&mut self) {
        mem::replace(&mut self.notes, Notes::new(INPUT)).into_warnings().iter().for_each(output::warning);
    }
}

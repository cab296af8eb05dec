//! What `watch` prints: each report at once, and the verdicts at the end.

use std::io::{self, Write};
use std::ops::Range;
use std::process::ExitCode;
use std::time::Duration;

use serde::Serialize;
use skewmon_runtime::{Report, Time, Verdict};

use super::INPUT;
use super::intake::{Intake, Outcomes};
use crate::arguments::Format;
use crate::logs::cell::time::Axis;
use crate::output::json::{self, Seconds};
use crate::output::text;

/// How a stream ended.
pub struct Ending<'a> {
    /// The outcomes of the watched properties.
    pub outcomes: Outcomes<'a>,
    /// The stretch that the trace covered.
    pub extent: Range<Time>,
    /// The skew that was allowed for.
    pub skew: Duration,
    /// How many lines went unread.
    pub lost: usize,
}

#[derive(Serialize)]
#[serde(untagged)]
enum JsonLine<'a> {
    Violation { property: &'a str, from: Seconds, to: Option<Seconds>, certain: bool },
    Verdict { property: &'a str, verdict: String },
}

/// Prints to standard output, and remembers the verdicts.
pub struct News<'a> {
    format: Format,
    /// The value of `--verdicts`.
    has_json_verdicts: bool,
    /// The selected properties, as declared, with their verdicts so far.
    verdicts: Vec<(&'a str, Verdict)>,
    name_width: usize,
    has_printed: bool,
}

impl<'a> News<'a> {
    /// For the properties with these `names`.
    pub fn new(format: Format, has_json_verdicts: bool, names: Vec<&'a str>) -> Self {
        let name_width = text::widest(names.iter());
        let verdicts = names.into_iter().map(|name| (name, Verdict::Unknown)).collect();
        Self { format, has_json_verdicts, verdicts, name_width, has_printed: false }
    }

    /// The exit code for the verdicts so far.
    pub fn exit_code(&self) -> ExitCode {
        let count = |wanted| self.verdicts.iter().filter(|(_, verdict)| *verdict == wanted).count();
        ExitCode::from(match (count(Verdict::False), count(Verdict::Unknown)) {
            (0, 0) => 0,
            (0, _) => 3,
            _ => 1,
        })
    }

    /// Prints the reports that the stream holds.
    pub fn relay(&mut self, intake: &mut Intake<'a>) -> io::Result<()> {
        while let Some(report) = intake.stream.next_report() {
            if let Report::Verdict { property, verdict, .. } = report {
                self.settle(property, verdict);
            }
            self.report(report, intake.axis())?;
        }
        Ok(())
    }

    /// Prints the last violations, and then the verdicts.
    pub fn conclude(&mut self, intake: &mut Intake<'a>, ending: &Ending<'a>) -> io::Result<()> {
        ending.outcomes.iter().for_each(|(name, outcome)| self.settle(name, outcome.verdict()));
        while let Some(report) = intake.stream.next_report() {
            if !matches!(report, Report::Verdict { .. }) {
                self.report(report, intake.axis())?;
            }
        }
        flushed(|out| match self.format {
            Format::Text => self.summary(out, intake, ending),
            Format::Json => self.object(out, intake, ending),
        })
    }

    fn settle(&mut self, property: &str, verdict: Verdict) {
        self.verdicts.iter_mut().filter(|(name, _)| *name == property).for_each(|known| known.1 = verdict);
    }

    fn report(&mut self, report: Report, axis: Axis) -> io::Result<()> {
        let width = self.name_width;
        self.has_printed = true;
        flushed(|out| match (self.format, report) {
            (Format::Text, Report::Violation { property, from, to, certain, .. }) => {
                writeln!(out, "{property:width$}  {}", text::violation(from, to, certain, axis))
            }
            (Format::Text, Report::Verdict { property, verdict, .. }) => {
                let style = text::style(verdict);
                writeln!(out, "{property:width$}  is {style}{verdict}{style:#}, whatever follows")
            }
            (Format::Json, Report::Violation { property, from, to, certain, .. }) => {
                let (from, to) = (Seconds(from), to.map(Seconds));
                json::line(out, &JsonLine::Violation { property, from, to, certain })
            }
            (Format::Json, Report::Verdict { property, verdict, .. }) if self.has_json_verdicts => {
                json::line(out, &JsonLine::Verdict { property, verdict: verdict.to_string() })
            }
            _ => Ok(()),
        })
    }

    fn summary(&self, out: &mut dyn Write, intake: &Intake, ending: &Ending) -> io::Result<()> {
        if self.has_printed {
            writeln!(out)?;
        }
        let widths = (self.name_width, text::widest(self.verdicts.iter().map(|known| known.1.to_string())));
        for &(name, verdict) in &self.verdicts {
            let outcome = ending.outcomes.iter().find(|(watched, _)| *watched == name);
            let meaning = outcome
                .map_or("not watched: it looks ahead without a bound".into(), |(_, outcome)| {
                    text::meaning(outcome, ending.skew)
                });
            text::verdict(out, name, verdict, &meaning, widths)?;
        }
        writeln!(out)?;
        let logs = intake.senders.iter().filter_map(|sender| {
            Some(text::Log { agent: sender.name, span: sender.span?, rows: sender.rows, file: INPUT })
        });
        text::trace(out, &ending.extent, ending.skew, intake.axis(), logs)
    }

    fn object(&self, out: &mut dyn Write, intake: &Intake, ending: &Ending) -> io::Result<()> {
        let properties = self.verdicts.iter().filter_map(|&(name, _)| {
            let watched = ending.outcomes.iter().find(|(watched, _)| *watched == name);
            let unwatched = intake.stream.unwatched().iter().find(|reason| reason.property() == name);
            let watched = watched.map(|(_, outcome)| json::Property::new(name, outcome));
            watched.or(unwatched.map(|reason| json::Property::unknown(name, reason.to_string())))
        });
        let logs = intake.senders.iter().filter_map(|sender| {
            let (from, to) = sender.span.map(|(from, to)| (Seconds(from), Seconds(to)))?;
            let (agent, rows, absent) = (sender.name, sender.rows, sender.absent.clone());
            Some(json::Log { agent, file: INPUT, rows, from, to, absent })
        });
        let summary = json::Summary::new(properties.collect(), ending.skew, &ending.extent, logs.collect());
        json::line(out, &json::Summary { lost_lines: Some(ending.lost), ..summary })
    }
}

/// Writes whole lines to standard output at once. A closed pipe is an error here, since it ends the watch.
fn flushed(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut lines = Vec::new();
    write(&mut lines)?;
    let mut out = anstream::stdout().lock();
    out.write_all(&lines)?;
    out.flush()
}

//! What `watch` prints: each report at once, and the verdicts at the end.

use std::io::{self, Write};
use std::ops::Range;
use std::process::ExitCode;
use std::time::Duration;

use serde::Serialize;
use skewmon_compiler::spec::Spec;
use skewmon_logs::Axis;
use skewmon_logs::live::LiveReader;
use skewmon_runtime::{Outcome, Report, Stream, Time, Unwatched, Verdict};

use super::input::INPUT;
use crate::arguments::Format;
use crate::output::json::{self, Seconds};
use crate::output::text;

/// How a stream ended.
pub struct Ending<'a> {
    /// The spec.
    pub spec: &'a Spec,
    /// The outcomes of the watched properties.
    pub outcomes: Vec<(&'a str, Outcome)>,
    /// The stretch that the trace covered.
    pub extent: Range<Time>,
    /// The skew that was allowed for.
    pub skew: Duration,
    /// What has read the input.
    pub reader: &'a LiveReader,
}

#[derive(Serialize)]
#[serde(untagged)]
enum JsonLine<'a> {
    Violation { property: &'a str, from: Seconds, to: Option<Seconds>, certain: bool },
    Verdict { property: &'a str, verdict: String },
}

/// Prints to standard output, and remembers the verdicts.
pub struct WatchPrinter<'a> {
    format: Format,
    /// The value of `--verdicts`.
    has_json_verdicts: bool,
    /// The selected properties, as declared, with their verdicts so far.
    verdicts: Vec<(&'a str, Verdict)>,
    /// Their names, which the stream borrows.
    pub names: &'a [&'a str],
    unwatched: Vec<Unwatched<'a>>,
    name_width: usize,
    has_printed: bool,
}

impl<'a> WatchPrinter<'a> {
    /// For the properties with these `names`.
    pub fn new(
        format: Format,
        has_json_verdicts: bool,
        names: &'a [&'a str],
        unwatched: Vec<Unwatched<'a>>,
    ) -> Self {
        let name_width = text::widest(names.iter());
        let verdicts = names.iter().map(|&name| (name, Verdict::Unknown)).collect();
        Self { format, has_json_verdicts, verdicts, names, unwatched, name_width, has_printed: false }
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
    pub fn relay(&mut self, stream: &mut Stream, axis: Axis) -> io::Result<()> {
        while let Some(report) = stream.next_report(self.names) {
            if let Report::Verdict { property, verdict, .. } = report {
                self.settle(property, verdict);
            }
            self.report(report, axis)?;
        }
        Ok(())
    }

    /// Prints the last violations, and then the verdicts.
    pub fn conclude(&mut self, stream: &mut Stream, ending: &Ending) -> io::Result<()> {
        ending.outcomes.iter().for_each(|(name, outcome)| self.settle(name, outcome.verdict()));
        while let Some(report) = stream.next_report(self.names) {
            if !matches!(report, Report::Verdict { .. }) {
                self.report(report, ending.reader.axis())?;
            }
        }
        flushed(|out| match self.format {
            Format::Text => self.summary(out, ending),
            Format::Json => self.object(out, ending),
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

    fn summary(&self, out: &mut dyn Write, ending: &Ending) -> io::Result<()> {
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
        let logs = ending.reader.logs().into_iter().map(|log| text::Log {
            agent: &ending.spec.agents[log.agent.0].name,
            span: log.span,
            rows: log.rows,
            file: INPUT,
        });
        text::trace(out, &ending.extent, ending.skew, ending.reader.axis(), logs)
    }

    fn object(&self, out: &mut dyn Write, ending: &Ending) -> io::Result<()> {
        let properties = self.verdicts.iter().filter_map(|&(name, _)| {
            let watched = ending.outcomes.iter().find(|(watched, _)| *watched == name);
            let unwatched = self.unwatched.iter().find(|reason| reason.property() == name);
            let watched = watched.map(|(_, outcome)| json::Property::new(name, outcome));
            watched.or(unwatched.map(|reason| json::Property::unknown(name, reason.to_string())))
        });
        let logs = ending.reader.logs().into_iter().map(|log| json::Log {
            agent: &ending.spec.agents[log.agent.0].name,
            file: INPUT,
            rows: log.rows,
            from: Seconds(log.span.0),
            to: Seconds(log.span.1),
            absent: log.absent.iter().map(|&id| ending.spec.signal(id).name.as_str()).collect(),
        });
        let summary = json::Summary::new(properties.collect(), ending.skew, &ending.extent, logs.collect());
        json::line(out, &json::Summary { lost_lines: Some(ending.reader.lost_lines()), ..summary })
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

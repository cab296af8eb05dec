//! Monitoring lines of JSON or CSV as they arrive.

use std::fmt;
use std::sync::Arc;

use skewmon_logs::Axis;
use skewmon_logs::live::{LiveInput, LiveReader, Notice};
use skewmon_report::{EXIT_ERROR, Model, json, text};

use super::error::Error;
use super::live::Live;
use super::results::{Results, Streamed, StreamedLog};
use super::setup::Setup;
use crate::{Options, Report};

/// A live monitor that takes lines as `skewmon watch` does, from [`Monitor::watch`](super::Monitor::watch).
///
/// A line that is malformed or refused is lost, with a [`Notice`], and the watch goes on. After an error
/// there is no use in reading on.
#[derive(Debug)]
pub struct Watch {
    live: Live,
    reader: LiveReader,
    name: String,
    name_width: usize,
    /// The exit code of the results, once there are some.
    final_code: Option<u8>,
}

impl Watch {
    pub(super) fn new(setup: &Arc<Setup>, options: &Options, name: &str) -> Result<Self, Error> {
        let (live, skew) = (Live::new(setup, options)?, Model::of(options).largest_error());
        let reader =
            LiveReader::new(name, setup.spec.analysed(), setup.watched(), &setup.read_options, skew)?;
        Ok(Self {
            live,
            reader,
            name: name.into(),
            name_width: text::widest(setup.names()),
            final_code: None,
        })
    }

    /// Waits for the next line of `input`, and takes it. Says whether more may follow.
    ///
    /// # Errors
    ///
    /// If no later line could make a trace of the rows, or the watch is finished.
    pub fn read_line(&mut self, input: &mut LiveInput) -> Result<bool, Error> {
        self.check_open()?;
        Ok(self.reader.read_line(input, &mut self.live.engine)?)
    }

    /// Takes one whole line, or several. The last needs no line end.
    ///
    /// # Errors
    ///
    /// As for [`Self::read_line`].
    pub fn push_lines(&mut self, text: &str) -> Result<(), Error> {
        self.check_open()?;
        Ok(self.reader.push_lines(text, &mut self.live.engine)?)
    }

    /// Takes the oldest warning, or error about a lost line. They are kept until they are taken.
    pub fn next_notice(&mut self) -> Option<Notice> {
        self.reader.next_notice()
    }

    /// Takes the oldest report. Reports are kept until they are taken.
    pub fn next_report(&mut self) -> Option<ReportLine<'_>> {
        let report = self.live.next_report()?;
        Some(ReportLine { report, name_width: self.name_width, axis: self.reader.axis() })
    }

    /// How many lines were malformed or refused.
    pub fn lost_lines(&self) -> usize {
        self.reader.lost_lines()
    }

    /// [`Results::exit_code`] so far, with the verdicts that have been taken as reports.
    pub fn exit_code(&self) -> u8 {
        self.final_code.unwrap_or_else(|| if self.is_partial() { EXIT_ERROR } else { self.live.exit_code() })
    }

    /// Ends the trace. The last notices and violations can be taken afterwards.
    ///
    /// # Errors
    ///
    /// If the rows do not make a trace, as when an agent has sent none.
    pub fn finish(&mut self) -> Result<Results, Error> {
        self.reader.finish()?;
        let logs = self.reader.logs().into_iter();
        let logs = logs.map(|log| StreamedLog {
            agent: log.agent,
            rows: log.rows,
            span: log.span,
            absent: log.absent,
        });
        let rows = Streamed {
            name: self.name.clone(),
            axis: self.reader.axis(),
            logs: logs.collect(),
            lost_lines: self.lost_lines(),
            is_partial: self.is_partial(),
        };
        let results = self.live.finish(rows).map_err(|error| self.reader.explain(&error))?;
        self.final_code = Some(results.exit_code());
        Ok(results)
    }

    fn is_partial(&self) -> bool {
        self.lost_lines() > 0 || self.reader.has_broken_off()
    }

    fn check_open(&self) -> Result<(), Error> {
        if self.final_code.is_some() { Err(crate::Error::StreamFinished.into()) } else { Ok(()) }
    }
}

/// A report of a [`Watch`].
///
/// It is displayed as `skewmon watch` prints it, with times as the lines write them and no line end.
/// With `{:#}` it has ANSI colours.
#[derive(Clone, Copy, Debug)]
pub struct ReportLine<'a> {
    report: Report<'a>,
    name_width: usize,
    axis: Axis,
}

impl<'a> ReportLine<'a> {
    /// The report.
    pub fn report(&self) -> Report<'a> {
        self.report
    }

    /// One JSON object, on one line.
    pub fn to_json(&self) -> String {
        json::report(self.report)
    }
}

impl fmt::Display for ReportLine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        text::report(f, self.report, self.name_width, self.axis)
    }
}

//! `skewmon watch`

mod input;

use std::io::{self, ErrorKind, IsTerminal};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use skewmon::Report;
use skewmon::load::{self, Notice, ReportLine};

use crate::arguments::{Caveats, Format, Selection};
use crate::clock_flags::{self, SkewOrClocks};
use crate::failure::{Failure, Message, counted};
use crate::output;
use crate::read_flags::ReadFlags;
use input::INPUT;

const AFTER_HELP: &str = "\
The input is JSON Lines, or CSV with an `agent` column:
  {\"agent\": \"tank0\", \"time\": 1.25, \"level\": 7.5}
  {\"agent\": \"tank1\", \"time\": 1.3}                  a heartbeat

Examples:
  tail -n +1 -f plant.jsonl | skewmon watch plant.stl
  skewmon watch plant.stl --skew 50ms --format json < all.csv

At the end of input, or on Ctrl-C, it prints the final verdicts and exits as `check` does.
If a line was malformed or refused, the exit code is 2.";

/// Monitor rows from standard input as they arrive
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Watch {
    /// The spec, an .stl file
    spec: PathBuf,
    #[command(flatten)]
    clocks: SkewOrClocks,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    caveats: Caveats,
    /// How the results are printed
    #[arg(long, default_value = "text")]
    format: Format,
    /// With --format json, also print a line for each verdict as soon as it is settled
    #[arg(long)]
    verdicts: bool,
    /// How many rows of one agent may wait for a slower one [default: 1000000]
    #[arg(long, value_name = "ROWS")]
    backlog: Option<NonZeroUsize>,
    /// Where the trace starts; agents that no property reads are then not waited for
    /// [default: the latest first row]
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    start: Option<String>,
    #[command(flatten)]
    read: ReadFlags,
}

impl Watch {
    /// Prints violations as they are found, then the verdicts, and gives the exit code.
    pub fn run(&self) -> Result<ExitCode, Failure> {
        let mut monitor = self.selection.monitor(&self.spec, &self.clocks.overrides())?;
        self.caveats.apply(&mut monitor);
        clock_flags::require(&monitor, &self.spec)?;
        monitor.set_read_options(self.read.options(self.start.as_deref())?);
        monitor.options.backlog = self.backlog.map_or(monitor.options.backlog, NonZeroUsize::get);
        monitor.unwatched().for_each(|reason| output::warning(&Message::new(reason)));
        let mut watch = monitor.watch(INPUT)?;
        if io::stdin().is_terminal() {
            output::remark("reading rows from standard input; Ctrl-D ends it\n");
        }
        match self.follow(&mut watch) {
            Err(Halt::Input(failure)) => Err(failure),
            Err(Halt::Output(error)) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Message::io("standard output", &error).into())
            }
            Ok(()) | Err(Halt::Output(_)) => Ok(watch.exit_code().into()),
        }
    }

    /// Reads to the end of the input, and prints what there is to say on the way and at the end.
    fn follow(&self, watch: &mut load::Watch) -> Result<(), Halt> {
        let (mut input, mut has_printed) = (input::open()?, false);
        while with_notices(watch, |watch| watch.read_line(&mut input))? {
            while let Some(line) = watch.next_report() {
                self.print(line)?;
                has_printed = true;
            }
        }
        let results = with_notices(watch, load::Watch::finish)?;
        while let Some(line) = watch.next_report() {
            // The verdicts are about to be printed.
            if !is_verdict(line) {
                self.print(line)?;
                has_printed = true;
            }
        }
        output::flushed(|out| match self.format {
            Format::Text => write!(out, "{}{results:#}", if has_printed { "\n" } else { "" }),
            Format::Json => writeln!(out, "{}", results.to_json()),
        })?;
        if watch.lost_lines() > 0 {
            let lines = counted(watch.lost_lines(), "line");
            return Err(
                Message::new(format!("{lines} went unread, so the verdicts rest on partial input")).into()
            );
        }
        Ok(())
    }

    fn print(&self, line: ReportLine) -> io::Result<()> {
        output::flushed(|out| match self.format {
            Format::Text => writeln!(out, "{line:#}"),
            Format::Json if is_verdict(line) && !self.verdicts => Ok(()),
            Format::Json => writeln!(out, "{}", line.to_json()),
        })
    }
}

fn is_verdict(line: ReportLine) -> bool {
    matches!(line.report(), Report::Verdict { .. })
}

/// Takes a step, and prints the notices that it gave, even if it failed.
fn with_notices<T>(
    watch: &mut load::Watch,
    step: impl FnOnce(&mut load::Watch) -> Result<T, load::Error>,
) -> Result<T, Halt> {
    let result = step(watch);
    while let Some(notice) = watch.next_notice() {
        match notice {
            Notice::Error(error) => output::error(&error.into()),
            Notice::Warning(warning) => output::warning(&warning.into()),
        }
    }
    result.map_err(|error| Halt::Input(error.into()))
}

/// Why a watch does not end with the exit code for its final verdicts.
enum Halt {
    Input(Failure),
    Output(io::Error),
}

impl From<Message> for Halt {
    fn from(message: Message) -> Self {
        Self::Input(message.into())
    }
}

impl From<io::Error> for Halt {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

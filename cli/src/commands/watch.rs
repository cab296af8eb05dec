//! `skewmon watch`

mod input;
mod printer;

use std::borrow::Cow;
use std::io::{self, ErrorKind, IsTerminal};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use skewmon_compiler::runner::Runner;
use skewmon_compiler::spec::{SignalKind, Spec};
use skewmon_logs::live::{self, LiveReader, Notice};
use skewmon_runtime::{Options, Stream, Table, Unwatched};

use crate::arguments::{Format, Selection, Skew};
use crate::failure::{Failure, Message, counted};
use crate::read_flags::ReadFlags;
use crate::{output, spec_file};
use input::INPUT;
use printer::{Ending, WatchPrinter};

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
    skew: Skew,
    #[command(flatten)]
    selection: Selection,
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
        let spec = spec_file::load_with_skew(&self.spec, &self.skew)?;
        let (properties, params) = (self.selection.properties(&spec)?, self.selection.params(&spec)?);
        let skew = self.skew.of(&spec).map_err(|error| error.at(self.spec.display()))?;
        let read_options = self.read.options(self.start.as_deref())?;
        let mut options = Options::default();
        options.skew = Some(skew);
        options.start = live::start_time(&read_options)?;
        options.backlog = self.backlog.map_or(options.backlog, NonZeroUsize::get);

        let runners: Vec<_> = properties.iter().map(|property| Runner::new(&spec, property)).collect();
        let names: Vec<_> = properties.iter().map(|property| property.name.as_str()).collect();
        let plans = || runners.iter().map(|runner| &runner.plan.property);
        let mut stream = Stream::new(
            plans().cloned().map(Cow::Owned),
            runners[0].agents(),
            empty_tables(&spec),
            &params,
            &options,
        )
        .map_err(Message::new)?;
        let unwatched: Vec<_> =
            names.iter().zip(plans()).filter_map(|(name, plan)| Unwatched::find(name, plan)).collect();
        unwatched.iter().for_each(|reason| output::warning(&Message::new(reason)));
        if unwatched.len() == properties.len() {
            let message = Message::new("no property can be watched").at(self.spec.display());
            return Err(message.help("`skewmon check` takes any property, on a finished log").into());
        }

        let watched = properties.iter().filter(|p| unwatched.iter().all(|left| left.property() != p.name));
        let mut reader = LiveReader::new(INPUT, &spec, watched.copied(), &read_options, skew)?;
        let mut printer = WatchPrinter::new(self.format, self.verdicts, &names, unwatched);
        if io::stdin().is_terminal() {
            output::remark("reading rows from standard input; Ctrl-D ends it\n");
        }
        match follow(&spec, &mut reader, &mut stream, &mut printer, skew) {
            Ok(code) => Ok(code),
            Err(Halt::Input(message)) => Err(message.into()),
            Err(Halt::Output(error)) if error.kind() == ErrorKind::BrokenPipe => {
                Ok(if reader.lost_lines() > 0 {
                    ExitCode::from(crate::EXIT_ERROR)
                } else {
                    printer.exit_code()
                })
            }
            Err(Halt::Output(error)) => Err(Message::io("standard output", &error).into()),
        }
    }
}

/// Why there are no final verdicts.
enum Halt {
    Input(Message),
    Output(io::Error),
}

impl From<Message> for Halt {
    fn from(message: Message) -> Self {
        Self::Input(message)
    }
}

impl From<skewmon_logs::Error> for Halt {
    fn from(error: skewmon_logs::Error) -> Self {
        Self::Input(error.into())
    }
}

impl From<io::Error> for Halt {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// Reads to the end of the input, and prints what the stream has to say on the way.
fn follow(
    spec: &Spec,
    reader: &mut LiveReader,
    stream: &mut Stream,
    printer: &mut WatchPrinter,
    skew: Duration,
) -> Result<ExitCode, Halt> {
    let mut input = input::open()?;
    while with_notices(reader, |reader| reader.read_line(&mut input, stream))? {
        printer.relay(stream, reader.axis())?;
    }
    with_notices(reader, LiveReader::finish)?;

    let finished = stream.finish(printer.names).and_then(|outcomes| Ok((outcomes, stream.extent()?)));
    let (outcomes, extent) = finished.map_err(|error| reader.explain(&error))?;
    printer.conclude(stream, &Ending { spec, outcomes, extent, skew, reader })?;
    if reader.lost_lines() > 0 {
        let lines = counted(reader.lost_lines(), "line");
        return Err(
            Message::new(format!("{lines} went unread, so the verdicts rest on partial input")).into()
        );
    }
    Ok(if reader.has_broken_off() { ExitCode::from(crate::EXIT_ERROR) } else { printer.exit_code() })
}

/// Takes a step, and prints the notices that it gave, even if it failed.
fn with_notices<T>(reader: &mut LiveReader, step: impl FnOnce(&mut LiveReader) -> T) -> T {
    let result = step(reader);
    while let Some(notice) = reader.next_notice() {
        match notice {
            Notice::Error(error) => output::error(&error.into()),
            Notice::Warning(warning) => output::warning(&warning.into()),
        }
    }
    result
}

fn empty_tables(spec: &Spec) -> Vec<Table> {
    let groups = spec.agents.iter().map(|agent| &spec.groups[agent.group]);
    groups
        .map(|group| Table::new(group.count_of(SignalKind::Real), group.count_of(SignalKind::Bool)))
        .collect()
}

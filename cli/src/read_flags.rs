//! The flags that say how logs are read.

use clap::{Args, ValueEnum};
use skewmon_logs::phrases::quote;
use skewmon_logs::{DateOrder, DecimalSeparator, ReadOptions, Stamp};

use crate::failure::Message;

#[derive(Clone, Copy, Debug, ValueEnum)]
enum DecimalFlag {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum DateOrderFlag {
    /// 14/03/2026
    Dmy,
    /// 03/14/2026
    Mdy,
    /// 26/03/14
    Ymd,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum StampFlag {
    /// The message's header.stamp
    Header,
    /// When it was published
    Publish,
    /// When the recorder logged it
    Log,
}

/// How files are read, which needs no spec.
#[derive(Debug, Args)]
#[command(next_help_heading = "Reading logs")]
pub struct FileFlags {
    /// The column that holds the time, in the logs that have it
    #[arg(long, value_name = "HEADER")]
    time_column: Vec<String>,
    /// The unit of times whose header names none: ns, us, ms, s, min, h or d, or hhmmss for clock times
    #[arg(long, value_name = "[AGENT=]UNIT")]
    time_unit: Vec<String>,
    /// The column that says whose each row is, in place of `agent`
    #[arg(long, value_name = "HEADER")]
    agent_column: Option<String>,
    /// In a table with a row for each signal, the column that names the signal
    #[arg(long, value_name = "HEADER", requires = "value_column")]
    signal_column: Option<String>,
    /// The column with that signal's value
    #[arg(long, value_name = "HEADER", requires = "signal_column")]
    value_column: Option<String>,
    /// The decimal mark, where a number such as 1,234 leaves it open
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalFlag>,
    /// The order of day, month and year, where a date such as 03/04/2026 leaves it open
    #[arg(long, value_name = "ORDER")]
    date_order: Option<DateOrderFlag>,
    /// The zone of dates that have none, in the cell or the header: UTC, +02:00 or Europe/Berlin
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true, value_parser = time_zone)]
    time_zone: Option<String>,
    /// The date or clock time from which offsets count, and the day of clock times
    #[arg(long, value_name = "[AGENT=]TIME")]
    time_origin: Vec<String>,
    /// Which time of an MCAP message counts, in place of header.stamp or else the publish time
    #[arg(long, value_name = "TIME")]
    stamp: Option<StampFlag>,
}

/// How logs are read for the agents of a spec.
#[derive(Debug, Args)]
#[command(next_help_heading = "Reading logs")]
pub struct ReadFlags {
    /// The column that holds a signal, or #3 for the third; AGENT may be a whole array
    #[arg(long, value_name = "AGENT.SIGNAL=HEADER")]
    column: Vec<String>,
    /// The id by which the logs know an agent, in place of its name
    #[arg(long, value_name = "AGENT=ID")]
    agent: Vec<String>,
    /// What is added to an agent's times, such as 250ms or -3s
    #[arg(long, value_name = "AGENT=DURATION")]
    offset: Vec<String>,
    #[command(flatten)]
    files: FileFlags,
}

fn time_zone(name: &str) -> Result<String, String> {
    skewmon_logs::check_time_zone(name).map(|()| name.into()).map_err(|error| error.cause().to_string())
}

/// The two sides of a `flag`'s value, which is of the form `AGENT=what`.
fn pair<'a>(flag: &str, what: &str, text: &'a str) -> Result<(&'a str, &'a str), Message> {
    let malformed = || Message::new(format!("{} is not of the form AGENT={what}", quote(text))).at(flag);
    text.split_once('=').ok_or_else(malformed)
}

impl ReadFlags {
    /// The reader's options, with the value of `--start`.
    pub fn options(&self, start: Option<&str>) -> Result<ReadOptions, Message> {
        let mut options = self.files.options()?;
        for text in &self.column {
            let parts =
                text.split_once('=').and_then(|(signal, header)| Some((signal.split_once('.')?, header)));
            let ((agent, signal), header) = parts.ok_or_else(|| {
                Message::new(format!("{} is not of the form AGENT.SIGNAL=HEADER", quote(text))).at("--column")
            })?;
            options = options.column(agent, signal, header);
        }
        for text in &self.offset {
            let (agent, duration) = pair("--offset", "DURATION", text)?;
            options = options.offset(agent, duration);
        }
        for text in &self.agent {
            let (agent, id) = pair("--agent", "ID", text)?;
            options = options.agent(agent, id);
        }
        Ok(start.into_iter().fold(options, ReadOptions::start))
    }
}

impl FileFlags {
    /// The reader's options.
    pub fn options(&self) -> Result<ReadOptions, Message> {
        let mut options = self.time_column.iter().fold(ReadOptions::new(), ReadOptions::time_column);
        for text in &self.time_unit {
            options = match text.split_once('=') {
                Some((agent, unit)) => options.agent_time_unit(agent, unit.parse()?),
                None => options.time_unit(text.parse()?),
            };
        }
        let decimal = self.decimal.map(|flag| match flag {
            DecimalFlag::Point => DecimalSeparator::Point,
            DecimalFlag::Comma => DecimalSeparator::Comma,
        });
        let date_order = self.date_order.map(|flag| match flag {
            DateOrderFlag::Dmy => DateOrder::Dmy,
            DateOrderFlag::Mdy => DateOrder::Mdy,
            DateOrderFlag::Ymd => DateOrder::Ymd,
        });
        options = decimal.into_iter().fold(options, ReadOptions::decimal);
        options = date_order.into_iter().fold(options, ReadOptions::date_order);
        options = self.time_zone.iter().fold(options, ReadOptions::time_zone);
        for text in &self.time_origin {
            options = match text.split_once('=') {
                Some((agent, time)) => options.agent_time_origin(agent, time),
                None => options.time_origin(text),
            };
        }
        options = self.agent_column.iter().fold(options, ReadOptions::agent_column);
        options = self.signal_column.iter().fold(options, ReadOptions::signal_column);
        options = self.value_column.iter().fold(options, ReadOptions::value_column);
        let stamp = self.stamp.map(|flag| match flag {
            StampFlag::Header => Stamp::Header,
            StampFlag::Publish => Stamp::Publish,
            StampFlag::Log => Stamp::Log,
        });
        Ok(stamp.into_iter().fold(options, ReadOptions::stamp))
    }
}

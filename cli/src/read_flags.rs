//! The flags that say how logs are read.

use clap::{Args, ValueEnum};
use skewmon_logs::phrases::quote;
use skewmon_logs::{DateOrder, DecimalSeparator, ReadOptions};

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

/// How logs are read.
#[derive(Debug, Args)]
#[command(next_help_heading = "Reading logs")]
pub struct ReadFlags {
    /// The column that holds the time, in the logs that have it
    #[arg(long, value_name = "HEADER")]
    time_column: Vec<String>,
    /// The unit of times whose header names none: ns, us, ms, s, min, h or d, or hhmmss for clock times
    #[arg(long, value_name = "[AGENT=]UNIT")]
    time_unit: Vec<String>,
    /// The column that holds a signal; AGENT may be a whole array
    #[arg(long, value_name = "AGENT.SIGNAL=HEADER")]
    column: Vec<String>,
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
    #[arg(long, value_name = "TIME")]
    time_origin: Option<String>,
}

fn time_zone(name: &str) -> Result<String, String> {
    skewmon_logs::check_time_zone(name).map(|()| name.into()).map_err(|error| error.cause().to_string())
}

impl ReadFlags {
    /// The reader's options, with the value of `--start`.
    pub fn options(&self, start: Option<&str>) -> Result<ReadOptions, Message> {
        let mut options = self.time_column.iter().fold(ReadOptions::new(), ReadOptions::time_column);
        for text in &self.column {
            let parts =
                text.split_once('=').and_then(|(signal, header)| Some((signal.split_once('.')?, header)));
            let ((agent, signal), header) = parts.ok_or_else(|| {
                Message::new(format!("{} is not of the form AGENT.SIGNAL=HEADER", quote(text))).at("--column")
            })?;
            options = options.column(agent, signal, header);
        }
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
        options = self.time_origin.iter().fold(options, ReadOptions::time_origin);
        Ok(start.into_iter().fold(options, ReadOptions::start))
    }
}

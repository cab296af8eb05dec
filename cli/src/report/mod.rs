//! `--report`: one self-contained page with the verdicts, and a chart of each property.

mod chart;
mod outline;
mod page;
mod series;
mod track;

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use serde::Serialize;
use serde_json::value::RawValue;
use skewmon_compiler::runner::Runner;
use skewmon_logs::Axis;
use skewmon_runtime::Options;

use crate::failure::Message;
use crate::output::Results;
use chart::{Chart, Charts};
use series::Timing;

/// The size to which the page is thinned, less its script.
const MOST_BYTES: usize = 4_500_000;

/// A check, with all that went into it.
pub struct Subject<'a> {
    /// The spec's file.
    pub spec_path: &'a Path,
    /// The value of each param.
    pub params: &'a [f64],
    /// The options.
    pub options: &'a Options,
    /// What came of it.
    pub results: &'a Results<'a>,
}

/// What the script is given.
#[derive(Serialize)]
struct Data {
    axis: &'static str,
    start: String,
    length: i64,
    skew: u128,
    properties: Vec<Chart>,
    tracks: Vec<Box<RawValue>>,
}

/// Refuses a `path` that holds something else than a page, as when a log is taken for the flag's value.
pub fn check_target(path: &Path) -> Result<(), Message> {
    let refuse = |cause: &str| {
        Err(Message::new(cause).at(path.display()).help("name the page to write, as in --report report.html"))
    };
    if path.is_dir() || path.as_os_str() == "-" {
        return refuse("the report needs a file");
    }
    let is_page =
        path.extension().is_some_and(|end| ["html", "htm"].iter().any(|html| end.eq_ignore_ascii_case(html)));
    if !is_page && path.is_file() {
        let mut opening = Vec::new();
        let read =
            File::open(path).and_then(|file| file.take(page::OPENING.len() as u64).read_to_end(&mut opening));
        read.map_err(|error| Message::io(path.display(), &error))?;
        if !page::OPENING.as_bytes().starts_with(&opening) {
            return refuse("the report would overwrite this file, which is not a page");
        }
    }
    Ok(())
}

/// Writes the page to `path`, making its folder if need be.
pub fn write(path: &Path, subject: &Subject) -> Result<(), Message> {
    let written = render(subject).and_then(|page| {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::write(path, page)
    });
    written.map_err(|error| Message::io(path.display(), &error))
}

fn render(subject: &Subject) -> io::Result<Vec<u8>> {
    let Subject { results, params, options, .. } = *subject;
    let (tables, extent) = (results.trace.logs.tables(), &results.trace.extent);
    let logged = Timing::logged(results.spec, &tables, params, extent.clone());
    let (mut charts, mut properties) = (Charts::new(results, &logged), Vec::new());
    for (property, outcome) in &results.outcomes {
        let runner = Runner::new(results.spec, property);
        let input = runner.input(&tables, params, options).map_err(io::Error::other)?;
        properties
            .push(charts.chart(property, outcome, &runner.plan, input, options).map_err(io::Error::other)?);
    }

    let mut page = Vec::new();
    page::body(&mut page, subject)?;
    let taken = page.len() + serde_json::to_string(&properties)?.len();
    let data = Data {
        axis: match results.trace.logs.axis {
            Axis::Offset | Axis::Epoch => "seconds",
            Axis::Clock => "clock",
            Axis::Local => "local",
            Axis::Zoned => "utc",
        },
        start: extent.start.as_nanos().to_string(),
        length: logged.offset(extent.end),
        skew: results.skew.as_nanos(),
        properties,
        tracks: charts.tracks.pack(MOST_BYTES.saturating_sub(taken))?,
    };
    page::script(&mut page, &serde_json::to_string(&data)?)?;
    Ok(page)
}
